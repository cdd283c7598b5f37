//! Nothing in a result folder is lost.

use crate::common::{Scratch, without_growth};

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
