//! Nothing in a result folder is lost.

use crate::common::{Scratch, without_growth};
use crate::releases::files_under;
use std::fs;
use std::os::unix::fs::symlink;

const PLATE: &str = include_str!("../releases/0.1.0/study/plate.inp");

/// A folder `project`, whose model names a deck and a history.
fn project() -> Scratch {
    let scratch = Scratch::new("");
    scratch.write("project/meshes/plate.inp", PLATE);
    scratch.write("project/flight.txt", "0\n1\n0.2\n0.8\n0\n");
    scratch.write(
        "project/model.toml",
        "specimen = { kind = 'file', file = 'meshes/plate.inp' }\nload.history = 'flight.txt'\n",
    );
    scratch
}

fn assert_no_full_paths(scratch: &Scratch, folder: &str) {
    let root = scratch.path("");
    for (path, bytes) in files_under(&scratch.path(folder)) {
        assert!(!String::from_utf8_lossy(&bytes).contains(root.to_str().unwrap()), "{}", path.display());
    }
}

#[test]
fn a_second_run_shelves_the_first_unless_told_to_overwrite() {
    let scratch = Scratch::new(without_growth());
    scratch.write("out/notes.txt", "mine");
    scratch.ok("run model.toml -o out --set crack={lengths=[3,4]}");
    let first = scratch.read("out/steps.csv");
    scratch.ok("run model.toml -o out");
    assert_eq!(scratch.read("out/earlier/1/steps.csv"), first);
    assert!(
        scratch.path("out/earlier/1/fields/step-0001.vtu").exists()
            && !scratch.path("out/fields/step-0001.vtu").exists()
    );
    scratch.ok("run model.toml -o out --overwrite");
    assert!(!scratch.path("out/earlier/2").exists());
    assert_eq!(scratch.read("out/notes.txt"), "mine");
}

#[test]
fn a_file_that_karb_did_not_write_is_never_replaced() {
    let scratch = Scratch::new(without_growth());
    let outcome = scratch.karb("run model.toml -o . --overwrite");
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.stderr.contains("`model.toml` that karb did not write"));
    assert_eq!(scratch.read("model.toml"), without_growth());
}

#[test]
fn each_step_is_on_disk_when_it_is_reported() {
    let scratch = Scratch::new(without_growth());
    let model = karb::Model::open_with(scratch.path("model.toml"), &["crack.end=4"]).unwrap();
    let mut reported = 0;
    let check = |progress: karb::Progress| {
        assert_eq!(scratch.read("out/steps.csv").lines().count(), progress.step.step + 2);
        assert!(scratch.path(&format!("out/fields/step-{:04}.vtu", progress.step.step)).exists());
        reported += 1;
    };
    let results = karb::Run::new(&model).folder(scratch.path("out")).on_progress(check).start().unwrap();
    assert_eq!(reported, results.steps.len());
}

#[test]
fn a_folder_that_is_moved_with_its_inputs_still_works() {
    let scratch = project();
    for _ in 0..2 {
        scratch.ok("run project/model.toml -o project/out");
    }
    assert_no_full_paths(&scratch, "project/out");
    assert!(scratch.read("project/out/model.toml").contains("\"../meshes/plate.inp\""));

    fs::rename(scratch.path("project"), scratch.path("moved")).unwrap();
    let before = files_under(&scratch.path("moved/out"));
    for model in ["model.toml", "out/model.toml", "out/earlier/1/model.toml"] {
        let outcome = scratch.karb(&format!("run moved/{model} -o moved/out --resume"));
        assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""), "{model}");
    }
    assert!(files_under(&scratch.path("moved/out")) == before);

    let model = karb::Model::open(scratch.path("moved/out/model.toml")).unwrap();
    assert_eq!(karb::Model::parse(&model.to_toml()).unwrap().to_toml(), model.to_toml());

    scratch.write("moved/meshes/plate.inp", PLATE.replace("1600", "1700"));
    let outcome = scratch.karb("run moved/model.toml -o moved/out --resume");
    assert!(
        outcome.status == Some(2) && outcome.stderr.contains("plate.inp has changed"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn a_study_that_sweeps_files_is_moved_with_them() {
    let scratch = project();
    scratch.write("project/gusts.txt", "0\n2\n0\n1\n0\n");
    let sweep =
        format!("study.'load.history' = ['flight.txt', '{}']", scratch.path("project/gusts.txt").display());
    scratch.write("project/model.toml", scratch.read("project/model.toml") + &sweep);
    scratch.ok("study project/model.toml -o project/out");
    assert!(!scratch.read("project/out/model.toml").contains("/project/"));
    assert_no_full_paths(&scratch, "project/out/cases");

    fs::rename(scratch.path("project"), scratch.path("moved")).unwrap();
    let before = files_under(&scratch.path("moved/out"));
    let outcome = scratch.karb("study moved/out/model.toml -o moved/out");
    assert!(outcome.status == Some(0) && outcome.stderr.contains("of which 0 "), "{}", outcome.stderr);
    assert!(files_under(&scratch.path("moved/out")) == before);

    scratch.write("moved/gusts.txt", "0\n3\n0\n1\n0\n");
    assert!(scratch.karb("study moved/out/model.toml -o moved/out").stderr.contains("of which 1 "));
}

#[test]
fn the_stored_model_finds_its_files_through_links() {
    let scratch = project();
    fs::create_dir_all(scratch.path("disk/deep/results")).unwrap();
    symlink(scratch.path("disk/deep/results"), scratch.path("project/linked")).unwrap();
    scratch.ok("run project/model.toml -o project/linked/out");
    assert_eq!(scratch.karb("run project/linked/out/model.toml -o again").stderr, "");

    // Meshes that are shared stay behind when the project moves.
    fs::rename(scratch.path("project/meshes"), scratch.path("shared")).unwrap();
    symlink(scratch.path("shared"), scratch.path("project/meshes")).unwrap();
    scratch.ok("run project/model.toml -o project/out");
    fs::rename(scratch.path("project"), scratch.path("disk/moved")).unwrap();
    assert_eq!(scratch.karb("run disk/moved/out/model.toml -o again").stderr, "");
}

#[test]
fn a_finished_run_outlives_new_keys_and_changed_defaults() {
    let scratch = project();
    scratch.ok("run project/model.toml -o out --set analysis.symmetry=false");

    // The record of a build that lacked one key, had another, and filled a third in otherwise.
    let mut record = scratch.json("out/.karb-checkpoints/run.json");
    record["build"] = "another".into();
    let keys = record["model"]["keys"].as_object_mut().unwrap();
    keys.remove("analysis.solver").unwrap();
    keys.insert("analysis.withdrawn".into(), "true".into());
    keys.insert("analysis.load_steps".into(), "77".into());
    record["model"]["defaults"].as_array_mut().unwrap().push("analysis.withdrawn".into());
    scratch.write("out/.karb-checkpoints/run.json", record.to_string());

    let outcome = scratch.karb("run project/model.toml -o out --resume --set analysis.symmetry=false");
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    assert!(
        outcome.stderr.contains("another build") && outcome.stderr.contains("`analysis.load_steps` was 77")
    );
    assert!(!scratch.path("out/earlier").exists());
    assert_eq!(scratch.karb("run project/model.toml -o out --resume").status, Some(2));
}

#[test]
fn damaged_results_or_a_damaged_record_are_not_believed() {
    for (file, old, new) in [("finished.json", "\"dofs\":", "\"dofs\":9"), ("run.json", "{", "")] {
        let scratch = project();
        scratch.ok("run project/model.toml -o out");
        let dofs = format!("({} unknowns", scratch.json("out/summary.json")["dofs"]);
        let file = format!("out/.karb-checkpoints/{file}");
        scratch.write(&file, scratch.read(&file).replace(old, new));
        assert!(scratch.ok("run project/model.toml -o out --resume").contains(&dofs));
    }
}
