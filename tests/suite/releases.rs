//! Work that was stored with an earlier release.
//!
//! `tests/releases/VERSION` holds folders as that release wrote them. They are never made anew.

mod api;
mod api_fields;

use crate::common::{Scratch, assert_close};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

const FINISHED_RUNS: [&str; 3] = ["beam", "part", "history"];

/// The content of every file under a folder, by its path from there.
pub fn files_under(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = PathBuf::from(path.file_name().unwrap());
        if path.is_dir() {
            files.extend(files_under(&path).into_iter().map(|(inner, bytes)| (name.join(inner), bytes)));
        } else {
            files.insert(name, fs::read(&path).unwrap());
        }
    }
    files
}

/// A copy of a model, its inputs and the folder `out` that release 0.1.0 wrote for it, in `/home/analyst/work`.
fn stored(name: &str) -> Scratch {
    let scratch = Scratch::new("");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases/0.1.0").join(name);
    for (path, bytes) in files_under(&folder) {
        scratch.write(path.to_str().unwrap(), bytes);
    }
    scratch
}

fn edit(scratch: &Scratch, file: &str, old: &str, new: &str) {
    let text = scratch.read(file);
    assert!(text.contains(old), "{file} lacks {old}");
    scratch.write(file, text.replace(old, new));
}

#[test]
fn a_finished_run_opens_as_it_is_after_a_move() {
    for name in FINISHED_RUNS {
        for model in ["model.toml", "out/model.toml"] {
            let scratch = stored(name);
            let before = files_under(&scratch.path("out"));
            let outcome = scratch.karb(&format!("run {model} -o out --resume"));
            assert_eq!(outcome.status, Some(0), "{name}, {model}: {}", outcome.stderr);
            assert!(outcome.stderr.contains("those of an earlier release"), "{}", outcome.stderr);
            assert!(files_under(&scratch.path("out")) == before, "{name}, {model}");
        }
    }
}

#[test]
fn every_stored_value_is_returned() {
    fn assert_holds(returned: &serde_json::Value, stored: &serde_json::Value) {
        if let Some(fields) = stored.as_object() {
            fields.iter().for_each(|(key, value)| assert_holds(&returned[key], value));
        } else if let Some(items) = stored.as_array() {
            items.iter().enumerate().for_each(|(index, item)| assert_holds(&returned[index], item));
        } else {
            assert_eq!(returned, stored);
        }
    }

    for name in FINISHED_RUNS {
        let scratch = stored(name);
        let model = karb::Model::open(scratch.path("model.toml")).unwrap();
        let results = karb::Run::new(&model).folder(scratch.path("out")).resume(true).start().unwrap();
        assert!(results.summary.warnings.last().unwrap().contains("earlier release"));
        let stored = scratch.json("out/.karb-checkpoints/finished.json");
        assert_holds(&serde_json::to_value(results).unwrap(), &stored);
    }
}

#[test]
fn a_change_to_the_model_or_to_an_input_is_noticed() {
    for (name, file, old, new, named) in [
        ("beam", "model.toml", "8 N*m", "9 N*m", "load.bending"),
        ("beam", "model.toml", "refinement = 0.25", "", "analysis.refinement"),
        ("beam", "model.toml", "[crack]\nlengths = [4]", "", "crack"),
        ("beam", "model.toml", "height = 16", "height = 16\nlength = 80", "specimen.length"),
        ("beam", "model.toml", "[crack]", "[[probe]]\nat = [0, 0]\n[crack]", "probe"),
        ("part", "meshes/plate.inp", "1600", "1700", "plate.inp"),
        ("part", "meshes/nodes.inp", ", 20,", ", 21,", "nodes.inp"),
        ("history", "flight.txt", "0.8", "0.7", "flight.txt"),
    ] {
        let scratch = stored(name);
        let before = files_under(&scratch.path("out"));
        edit(&scratch, file, old, new);
        let outcome = scratch.karb("run model.toml -o out --resume");
        assert_eq!(outcome.status, Some(2), "{new}");
        assert!(
            outcome.stderr.contains("not of this model") && outcome.stderr.contains(named),
            "{}",
            outcome.stderr
        );
        assert!(files_under(&scratch.path("out")) == before);
    }
}

#[test]
fn a_broken_off_run_keeps_its_files_and_is_computed_again() {
    for model in ["model.toml", "out/model.toml"] {
        let scratch = stored("broken-off");
        let mut before = files_under(&scratch.path("out"));
        let outcome = scratch.karb(&format!("run {model} -o out --resume"));
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
        assert!(outcome.stderr.contains("cannot be used") && outcome.stderr.contains("out/earlier/1"));
        before.remove(Path::new(".karb"));
        assert!(files_under(&scratch.path("out/earlier/1")) == before);

        scratch.ok("run model.toml -o whole");
        assert_eq!(scratch.read("out/steps.csv"), scratch.read("whole/steps.csv"));
        assert!(!scratch.karb("run model.toml -o out --resume").stderr.contains("release"));
    }
}

#[test]
fn results_that_are_cut_short_are_computed_again() {
    let scratch = stored("part");
    let finished = scratch.read("out/.karb-checkpoints/finished.json");
    scratch.write("out/.karb-checkpoints/finished.json", &finished[..finished.len() / 2]);
    scratch.ok("run out/model.toml -o out --resume");
    // 2400 N on 12 mm × 2 mm.
    assert_close(scratch.json("out/summary.json")["max_von_mises_mpa"].as_f64(), 100.0, 1e-9);
    assert!(scratch.path("out/earlier/1/summary.json").exists());
}

#[test]
fn a_finished_study_is_gathered_without_a_run_or_a_write() {
    for model in ["model.toml", "out/model.toml"] {
        let scratch = stored("study");
        let before = files_under(&scratch.path("out"));
        let outcome = scratch.karb(&format!("study {model} -o out"));
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
        assert!(outcome.stderr.contains("of which 0 "), "{model}: {}", outcome.stderr);
        assert!(outcome.stderr.contains("all cases: these results are those of an earlier release"));
        assert!(outcome.stdout.contains("18G2A"));
        assert!(files_under(&scratch.path("out")) == before, "{model}");
    }
}

#[test]
fn a_broken_off_study_runs_what_is_missing_and_says_which_cases_are_older() {
    let scratch = stored("study");
    fs::remove_file(scratch.path("out/cases/0002/.karb-checkpoints/finished.json")).unwrap();
    edit(&scratch, "out/cases/0002/summary.json", "\"end\"", "null");
    let (finished, table) = (files_under(&scratch.path("out/cases/0001")), scratch.read("out/study.csv"));

    let outcome = scratch.karb("study out/model.toml -o out");
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("of which 1 ") && outcome.stderr.contains("case 2: the checkpoints"));
    assert!(
        scratch.read("out/report.html").contains("case 1: these results are those of an earlier release")
    );
    assert!(files_under(&scratch.path("out/cases/0001")) == finished);
    assert_eq!(scratch.read("out/earlier/1/study.csv"), table);
    assert!(scratch.path("out/cases/0002/earlier/1/summary.json").exists());
    assert!(scratch.karb("study model.toml -o out").stderr.contains("of which 0 "));
}

#[test]
fn an_edit_to_a_stored_study_is_noticed() {
    let scratch = stored("study");
    edit(&scratch, "out/model.toml", "young = 72000", "young = 71000");
    assert!(scratch.karb("study out/model.toml -o out").stderr.contains("of which 2 "));
}

#[test]
fn a_stored_study_gives_each_material_its_own_constants_in_another_folder() {
    let scratch = stored("study");
    scratch.ok("study out/model.toml -o again");
    let yield_strength = |folder: &str| {
        let model = scratch.read(&format!("{folder}/cases/0002/model.toml"));
        model.lines().find(|line| line.starts_with("yield_strength")).unwrap().to_owned()
    };
    assert_eq!(yield_strength("again"), yield_strength("out"));
}
