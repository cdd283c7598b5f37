//! The commands, and the files that they write.

use crate::common::{HEADLINE, Scratch};
use std::path::Path;

#[test]
fn a_run_writes_the_agreed_keys_and_columns() {
    let scratch = Scratch::new(HEADLINE);
    assert!(scratch.ok("run model.toml --timings").contains("factorising"));
    let summary = scratch.json("model-results/summary.json");
    assert_eq!((&summary["format"], &summary["stop_reason"]), (&1.into(), &"toughness".into()));
    for key in ["kt", "nominal_stress_mpa", "life_cycles", "dofs", "seconds"] {
        assert!(summary[key].as_f64().unwrap() > 0.0, "{key}");
    }
    let table = scratch.read("model-results/steps.csv");
    assert!(table.starts_with(
        "step,tip,a_mm,cycles,j_max_mpa_m,j_min_mpa_m,delta_j_mpa_m,delta_j_star_mpa_m,delta_k_mpa_sqrt_m,\
         k1_mpa_sqrt_m,k2_mpa_sqrt_m,da_dn_m,j_spread,tip_x_mm,tip_y_mm,"
    ));
    assert_eq!(
        scratch.read("model-results/fields.pvd").matches("<DataSet").count(),
        table.lines().count() - 1
    );
    let fields = scratch.read("model-results/fields/step-0003.vtu");
    for word in ["vtkZLibDataCompressor", "\"von_mises\"", "\"plastic_strain_range\""] {
        assert!(fields.contains(word), "{word}");
    }
}

#[test]
fn the_stored_model_repeats_the_run_on_any_number_of_threads() {
    for settings in ["crack.end=4", "analysis={space='3d',refinement=0.6} --set crack.end=2.5"] {
        let scratch = Scratch::new(HEADLINE);
        scratch.ok(&format!("run model.toml -o first --threads 1 --set {settings}"));
        assert!(scratch.read("first/model.toml").contains("cyclic_exponent = 0.033"));
        scratch.ok("run first/model.toml -o second --threads 3");
        for file in ["steps.csv", "model.toml", "fields/step-0001.vtu"] {
            assert!(
                scratch.read(&format!("first/{file}")) == scratch.read(&format!("second/{file}")),
                "{file}"
            );
        }
    }
}

#[test]
fn check_says_what_was_understood() {
    let words = Scratch::new(HEADLINE).ok("check model.toml");
    assert!(words.contains("bending from 0 to 31.28 N·m (R = 0)") && words.contains("unknowns"), "{words}");
}

#[test]
fn new_prints_the_headline_model() {
    assert_eq!(Scratch::new("").ok("new"), HEADLINE);
}

#[test]
fn every_shipped_model_is_understood() {
    fn visit(path: &Path) -> usize {
        if path.is_dir() {
            return path.read_dir().unwrap().map(|entry| visit(&entry.unwrap().path())).sum();
        }
        if path.extension().is_none_or(|extension| extension != "toml") {
            return 0;
        }
        assert!(karb::Model::open(path).unwrap().describe().unwrap().contains("specimen"), "{path:?}");
        1
    }
    assert!(visit(&Path::new(env!("CARGO_MANIFEST_DIR")).join("models")) > 20);
}

#[test]
fn mesh_writes_three_formats_and_overwrites_nothing_unasked() {
    let scratch = Scratch::new(HEADLINE);
    for (file, word) in [("a.vtu", "UnstructuredGrid"), ("a.msh", "$Elements"), ("a.inp", "TYPE=CPS6")] {
        scratch.write(file, "mine");
        assert_eq!(scratch.karb(&format!("mesh model.toml -o {file}")).status, Some(2));
        assert_eq!(scratch.read(file), "mine");
        scratch.ok(&format!("mesh model.toml -o {file} --overwrite"));
        assert!(scratch.read(file).contains(word));
    }
}

#[test]
fn the_deck_carries_the_moment_and_keeps_a_title_as_text() {
    let scratch = Scratch::new(HEADLINE.replace("title = \"", "title = \"x\\n*INCLUDE "));
    scratch.ok("export model.toml -o job.inp");
    let deck = scratch.read("job.inp");
    assert!(!deck.contains("\n*INCLUDE") && deck.contains("HARDENING=MULTILINEAR KINEMATIC"));
    let rows = |keyword: &str| -> Vec<Vec<f64>> {
        let block = deck.split(keyword).nth(1).unwrap().split('*').next().unwrap();
        block
            .lines()
            .skip(1)
            .map(|line| line.split(", ").map(|field| field.parse().unwrap()).collect())
            .collect()
    };
    let nodes = rows("*NODE, ");
    let moment: f64 = rows("*CLOAD").iter().map(|load| load[2] * nodes[load[0] as usize - 1][2]).sum();
    assert!((moment - 31_280.0).abs() < 1e-3, "{moment}");
}
