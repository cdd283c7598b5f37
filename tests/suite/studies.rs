//! `karb study` on the local cores. tests/slurm.sh covers Slurm.

use crate::common::{HEADLINE, Scratch, assert_close, solve};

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
