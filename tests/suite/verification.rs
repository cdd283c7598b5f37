//! Every row of `karb verify` passes. The sources and tolerances stand beside the rows.

use crate::common::Scratch;

#[test]
fn every_reference_value_is_met() {
    let table = Scratch::new("").ok("verify --full");
    let rows = table.lines().filter(|line| line.ends_with("  ok")).count();
    assert!(rows >= 100, "{table}");
    assert!(table.ends_with(&format!("{rows} passed, 0 failed\n")), "{table}");
}
