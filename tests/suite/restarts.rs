//! Runs that are killed, or that cannot write, and their resumption.

use crate::common::{HEADLINE, Scratch};
use crate::releases::files_under;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

const RUN: &str = "run model.toml --set analysis.refinement=1.5 --threads 1 -o";

fn under_way(scratch: &Scratch) -> Child {
    started(scratch, RUN)
}

/// Starts a run into `out`, and returns once it has some steps on disk. The arguments end in `-o`.
pub fn started(scratch: &Scratch, arguments: &str) -> Child {
    // Tests that were started in the background would hand on their deafness to Ctrl-C.
    let mut command = Command::new("env");
    command
        .args(["--default-signal=INT", env!("CARGO_BIN_EXE_karb")])
        .current_dir(scratch.path(""))
        .args(arguments.split(' '))
        .arg("out")
        .stdout(Stdio::null())
        .stderr(std::fs::File::create(scratch.path("log")).unwrap());
    let mut child = command.spawn().unwrap();
    while !scratch.path("out/fields/step-0002.vtu").exists() {
        assert!(child.try_wait().unwrap().is_none(), "the run ended early");
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success()
    );
}

fn assert_resumes(scratch: &Scratch) {
    assert!(scratch.json("out/summary.json")["stop_reason"].is_null());
    for file in
        std::fs::read_dir(scratch.path("out/fields")).into_iter().flatten().map(|file| file.unwrap().path())
    {
        let is_whole = || std::fs::read_to_string(&file).unwrap().trim_end().ends_with("</VTKFile>");
        assert!(file.extension().is_none_or(|extension| extension != "vtu") || is_whole());
    }
    let changed = scratch.karb(&format!("{RUN} out --resume --set load.ratio=0.1"));
    assert_eq!(changed.status, Some(2), "{}", changed.stderr);
    scratch.ok(&format!("{RUN} out --resume"));
    scratch.ok(&format!("{RUN} whole"));
    for file in ["steps.csv", "fields.pvd", "fields/step-0001.vtu"] {
        assert_eq!(scratch.read(&format!("out/{file}")), scratch.read(&format!("whole/{file}")), "{file}");
    }
}

#[test]
fn a_killed_run_resumes_to_the_same_answer() {
    for name in ["INT", "KILL", "TERM"] {
        let scratch = Scratch::new(HEADLINE);
        let mut child = under_way(&scratch);
        signal(&child, name);
        assert!(!child.wait().unwrap().success());
        assert_eq!(scratch.read("log").contains(" out --resume"), name != "KILL");
        assert_resumes(&scratch);
    }
}

#[test]
fn a_run_that_cannot_write_fails_cleanly_and_resumes() {
    let scratch = Scratch::new(HEADLINE);
    // A limit on the size of files makes writes fail part way. tests/full-disk.sh fills a real disk.
    let outcome = scratch.in_shell("trap '' XFSZ; ulimit -f 40", &format!("{RUN} out"));
    assert!(outcome.status == Some(1) && outcome.stderr.contains("--resume"), "{}", outcome.stderr);
    assert_resumes(&scratch);
}

#[test]
fn two_runs_cannot_share_a_folder() {
    let scratch = Scratch::new(HEADLINE);
    let mut child = under_way(&scratch);
    signal(&child, "STOP");
    let second = scratch.karb(&format!("{RUN} out --overwrite"));
    signal(&child, "CONT");
    assert!(child.wait().unwrap().success());
    assert!(second.status == Some(2) && second.stderr.contains("another"), "{}", second.stderr);
}

#[test]
fn output_that_is_lost_is_a_failure_and_no_panic() {
    let scratch = Scratch::new("");
    assert_eq!(scratch.in_shell(":", "new >/dev/full").status, Some(1));
    assert_eq!(scratch.in_shell(":", "run model.toml 2>/dev/full").status, Some(2));
}

/// A run that has solved two steps, and then failed to write the fields of the second.
fn broken_off() -> Scratch {
    let scratch = Scratch::new(include_str!("../releases/0.1.0/broken-off/model.toml"));
    let model = karb::Model::open(scratch.path("model.toml")).unwrap();
    let block = |_: karb::Progress| scratch.write("out/fields/step-0001.vtu", "in the way");
    assert!(karb::Run::new(&model).folder(scratch.path("out")).on_progress(block).start().is_err());
    std::fs::remove_file(scratch.path("out/fields/step-0001.vtu")).unwrap();
    scratch
}

/// Resumes, checks the answer against an unbroken run's, and returns what karb said.
fn remarks_on_resuming(scratch: &Scratch) -> String {
    let outcome = scratch.karb("run model.toml -o out --resume");
    scratch.ok("run model.toml -o whole");
    assert_eq!(scratch.read("out/steps.csv"), scratch.read("whole/steps.csv"));
    outcome.stderr
}

#[test]
fn sound_checkpoints_are_used_and_a_damaged_one_is_computed_again() {
    assert!(!remarks_on_resuming(&broken_off()).contains("checkpoints"));

    let scratch = broken_off();
    let mut bytes = std::fs::read(scratch.path("out/.karb-checkpoints/uncracked")).unwrap();
    bytes[40] ^= 1;
    scratch.write("out/.karb-checkpoints/uncracked", bytes);
    assert!(remarks_on_resuming(&scratch).contains("1 of the checkpoints"));
}

#[test]
fn the_checkpoints_of_another_build_are_kept_but_not_used() {
    let scratch = broken_off();
    let mut record = scratch.json("out/.karb-checkpoints/run.json");
    record["build"] = "another".into();
    scratch.write("out/.karb-checkpoints/run.json", record.to_string());
    let checkpoints = files_under(&scratch.path("out/.karb-checkpoints"));

    assert!(remarks_on_resuming(&scratch).contains("the checkpoints of another build"));
    assert!(files_under(&scratch.path("out/earlier/1/.karb-checkpoints")) == checkpoints);
}

#[test]
fn the_model_of_a_folder_resumes_in_that_folder() {
    let scratch = broken_off();
    assert!(scratch.ok("run out/model.toml --resume").contains("results in      out ("));
    assert!(!scratch.path("model-results").exists());
}
