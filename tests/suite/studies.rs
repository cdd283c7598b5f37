//! `karb study` on the local cores, and with a stand-in for `sbatch`. tests/slurm.sh covers Slurm itself.

use crate::common::{HEADLINE, Outcome, Scratch, assert_close, solve};
use std::os::unix::fs::PermissionsExt;

/// Four cases that need no mesh.
const ROUND_BARS: &str = "
    specimen = { kind = 'round-bar', diameter = 10 }
    material.name = 'AlCu4Mg1'
    load = { stress = 150, ratio = -1, given_as = 'amplitude' }
    initiation = { criterion = 'energy', bending = { a = 20.7, m = 6.8 }, torsion = { a = 23.7, m = 8.8 } }
    study = { 'load.stress' = [140, 150, 160, 170] }
";

/// Writes its arguments to `arguments` in its working folder, and runs the tasks of the last `--array`.
const SBATCH: &str = r#"#!/bin/sh
printf '%s\n' "$@" >arguments
for word; do
  case $word in --array=0-*) last=${word#*0-} ;; esac
done
for task in $(seq 0 "${last%\%*}"); do SLURM_ARRAY_TASK_ID=$task sh "$word"; done
echo 1
"#;

fn with_sbatch() -> Scratch {
    let scratch = Scratch::new(ROUND_BARS);
    scratch.write("bin/sbatch", SBATCH);
    std::fs::set_permissions(scratch.path("bin/sbatch"), PermissionsExt::from_mode(0o755)).unwrap();
    scratch
}

fn submit(scratch: &Scratch, variables: &str, options: &str) -> Outcome {
    let before = format!("export PATH=\"$PWD/bin:$PATH\" {variables}");
    scratch.in_shell(&before, &format!("study model.toml -o out --slurm -- {options}"))
}

/// The words of the last call of `sbatch` that start in some way.
fn passed(scratch: &Scratch, start: &str) -> Vec<String> {
    scratch.read("arguments").lines().filter(|word| word.starts_with(start)).map(String::from).collect()
}

#[test]
fn a_failed_case_leaves_the_rest_and_a_second_call_runs_only_what_is_missing() {
    let scratch = Scratch::new(format!("{HEADLINE}[study]\n'crack.end' = [3, 99, 4]\n"));
    let outcome = scratch.karb("study model.toml -o out");
    assert!(outcome.status == Some(1) && outcome.stderr.contains("error: case 2"), "{}", outcome.stderr);
    let table = scratch.read("out/study.csv");
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let column = reader.headers().unwrap().iter().position(|name| name == "life_cycles").unwrap();
    let lives: Vec<_> = reader.records().map(|row| row.unwrap()[column].parse::<f64>().ok()).collect();
    assert_eq!(lives[1], None);
    assert_close(lives[2], solve(HEADLINE, &["crack.end=4"]).summary.life_cycles, 1e-12);

    std::fs::remove_dir_all(scratch.path("out/cases/0001")).unwrap();
    assert!(scratch.karb("study model.toml -o out").stderr.contains("of which 1 "));
    assert_eq!(scratch.read("out/study.csv"), table);
}

#[test]
fn the_stored_model_of_a_study_gives_each_material_its_own_constants() {
    let scratch = Scratch::new(include_str!("../releases/0.1.0/study/model.toml"));
    scratch.write("plate.inp", include_str!("../releases/0.1.0/study/plate.inp"));
    scratch.ok("study model.toml -o out");
    scratch.ok("study out/model.toml -o again");
    assert_eq!(scratch.read("again/cases/0002/model.toml"), scratch.read("out/cases/0002/model.toml"));
    assert_ne!(scratch.read("again/cases/0002/model.toml"), scratch.read("out/cases/0001/model.toml"));
}

#[test]
fn a_limit_on_the_tasks_at_once_reaches_sbatch_however_it_is_written() {
    for (variables, options) in [
        ("", "--array=0-3%2"),
        ("", "--array 1-4%2"),
        ("", "--arr=%2"),
        ("", "-a 0-99%2"),
        ("", "-Qa0-3%2"),
        ("", "--array=%3 --requeue --array=%2"),
        ("SBATCH_ARRAY_INX=0-3%2", "--mem=1G"),
    ] {
        let scratch = with_sbatch();
        assert_eq!(submit(&scratch, variables, options).status, Some(0), "{options}");
        assert_eq!(passed(&scratch, "--ar"), ["--array=0-3%2"], "{options}");
        assert!(passed(&scratch, "-a").is_empty() && passed(&scratch, "-Q").is_empty());

        std::fs::remove_dir_all(scratch.path("out/cases/0003")).unwrap();
        assert_eq!(submit(&scratch, variables, options).status, Some(0), "{options}");
        assert_eq!(passed(&scratch, "--ar"), ["--array=0-0%2"], "{options}");
    }
}

#[test]
fn other_options_reach_sbatch_and_karb_overrides_none() {
    let scratch = with_sbatch();
    let options = "-p short -Aalloys -c 4 --comment wrap --exclusive --output=logs/%a.out";
    assert_eq!(submit(&scratch, "SBATCH_JOB_NAME=mine", options).status, Some(0));
    assert!(passed(&scratch, "").join(" ").contains(options));
    assert_eq!(passed(&scratch, "--output"), ["--output=logs/%a.out"]);
    assert!(passed(&scratch, "--job-name").is_empty());
}

#[test]
fn an_option_that_would_keep_a_case_from_running_is_refused_by_name() {
    let scratch = with_sbatch();
    for (options, named) in [
        ("--array=0-1", "--array=0-1"),
        ("--array=2-5%2", "--array=2-5%2"),
        ("--array=0,2", "--array=0,2"),
        ("--array=0-7:2", "--array=0-7:2"),
        ("--array=0-3%0", "--array=0-3%0"),
        ("--array", "--array"),
        ("--wrap hostname", "--wrap"),
        ("--test", "--test"),
        ("-HV", "-V"),
        ("--requeue mine.sh", "mine.sh"),
        ("-c 2 : -c 4", "`:`"),
        ("-p", "-p"),
    ] {
        let outcome = submit(&scratch, "", options);
        assert!(outcome.status == Some(2) && outcome.stderr.contains(named), "{options}: {}", outcome.stderr);
        assert!(!scratch.path("arguments").exists());
    }
}
