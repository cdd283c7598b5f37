//! Runs that are killed, or that cannot write, and their resumption.

use crate::common::{HEADLINE, Scratch};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

const RUN: &str = "run model.toml --set analysis.refinement=1.5 --threads 1 -o";

/// Starts a run into `out`, and returns once it has some steps on disk.
fn under_way(scratch: &Scratch) -> Child {
    // Tests that were started in the background would hand on their deafness to Ctrl-C.
    let mut command = Command::new("env");
    command
        .args(["--default-signal=INT", env!("CARGO_BIN_EXE_karb")])
        .current_dir(scratch.path(""))
        .args(RUN.split(' '))
        .arg("out")
        .stdout(Stdio::null())
        .stderr(Stdio::null());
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
