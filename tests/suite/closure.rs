//! Contact, closure and load histories.

use crate::common::{Scratch, assert_close, solve};

const CONTACT: &str = include_str!("../../models/contact.toml");
const NODE_RELEASE: &str = include_str!("../../models/node-release.toml");
const OVERLOAD: &str = include_str!("../../models/gabra-abd-el-salam/mt-overload.toml");
const BLOCK: &str = include_str!("../../models/gabra-abd-el-salam/mt-c6.toml");

#[test]
fn an_elastic_crack_is_open_for_exactly_the_positive_half_of_a_reversed_cycle() {
    for space in ["plane-stress", "3d"] {
        let settings = ["analysis.plasticity=false", "crack.lengths=[5]", &format!("analysis.space={space}")];
        let step = &solve(CONTACT, &settings).steps[0];
        assert_close(step.delta_j_eff_mpa_m, step.j_max_mpa_m, 0.005);
        assert!(
            step.opening_load.unwrap().abs() < 0.005 && step.closing_load.unwrap().abs() < 0.005,
            "{step:?}"
        );
        assert!(step.overlap_mm.unwrap() < 1e-4 * step.max_displacement_mm);
        assert!(step.j_min_mpa_m.unwrap().abs() < 0.002 * step.j_max_mpa_m);
        if space != "3d" {
            assert_close(step.delta_j_eff_mpa_m, step.k1_mpa_sqrt_m.powi(2) / 72e3, 0.02);
        }
    }
}

#[test]
fn a_blunted_crack_shuts_only_below_zero_load() {
    let step = &solve(CONTACT, &["crack.lengths=[5]"]).steps[0];
    assert!((-0.2..0.0).contains(&step.closing_load.unwrap()), "{step:?}");
    assert!(step.delta_j_eff_mpa_m.unwrap() > step.j_max_mpa_m);
}

#[test]
fn node_release_settles_near_elbers_level_and_delays_its_retardation() {
    let results = solve(NODE_RELEASE, &["load.overloads=[{at=12,factor=1.4}]", "crack.end=16"]);
    let before = results.growth.iter().rfind(|point| point.a_mm < 11.9).unwrap();
    assert!((before.opening_load.unwrap() - 0.5).abs() < 0.05, "{before:?}");
    let retardation = &results.summary.retardation[0];
    assert!(retardation.slowest_after_mm > 0.2 && retardation.slowest_share < 0.7, "{retardation:?}");
}

#[test]
fn after_an_overload_the_strip_yield_rate_falls_late_and_recovers() {
    let (results, calm) = (solve(OVERLOAD, &[]), solve(OVERLOAD, &["load.overloads=[]"]));
    let retardation = &results.summary.retardation[0];
    assert!(retardation.slowest_after_mm > 0.1 && retardation.slowest_share < 0.2, "{retardation:?}");
    assert!(retardation.affected_length_mm > 2.0 * retardation.slowest_after_mm);
    assert_close(results.steps.last().unwrap().opening_load, calm.steps.last().unwrap().opening_load, 0.02);
    assert_close(
        results.summary.life_cycles,
        calm.summary.life_cycles.unwrap() + retardation.delay_cycles,
        0.02,
    );
}

#[test]
fn a_history_file_gives_the_life_of_the_same_blocks() {
    let by_blocks = solve(BLOCK, &[]).summary;
    let line = BLOCK.lines().find(|line| line.starts_with("blocks")).unwrap();
    let scratch = Scratch::new(BLOCK.replace(line, "history = 'load.csv'\ncolumn = 'load'"));
    let rows = ["0,01", "1"].into_iter().chain(["0,63", "1"].repeat(5)).enumerate();
    scratch.write(
        "load.csv",
        rows.fold("time;load\r\n".to_owned(), |text, (at, load)| format!("{text}{at};{load}\r\n")),
    );
    scratch.ok("run model.toml -o out");
    let summary = scratch.json("out/summary.json");
    assert_close(summary["life_cycles"].as_f64(), by_blocks.life_cycles, 1e-3);
    assert_close(summary["life_blocks"].as_f64(), by_blocks.life_cycles.unwrap() / 6.0, 1e-3);
}

#[test]
fn compressive_blocks_and_blocks_below_the_threshold_arrest() {
    for setting in ["load.blocks=[{cycles=5,max=-0.1,min=-1}]", "growth.threshold='30 MPa*m^0.5'"] {
        assert_eq!(solve(BLOCK, &[setting]).summary.stop_reason, Some(karb::StopReason::Arrest), "{setting}");
    }
}

#[test]
fn walker_with_a_gamma_of_one_and_a_table_of_the_same_rates_are_paris() {
    let model = include_str!("../../models/virkler.toml");
    let paris = solve(model, &["growth.c=1e-10", "growth.m=3"]).summary.life_cycles;
    let units = "rate_unit='m/cycle',k_unit='MPa*m^0.5'";
    for law in ["law='walker',c=1e-10,m=3,gamma=1", "law='table',rates=[[0.2,1,1e-10],[0.2,100,1e-4]]"] {
        assert_close(solve(model, &[&format!("growth={{{law},{units}}}")]).summary.life_cycles, paris, 2e-3);
    }
}

#[test]
fn whole_numbers_between_commas_are_not_taken_for_one_rising_column() {
    let line = BLOCK.lines().find(|line| line.starts_with("blocks")).unwrap();
    let scratch = Scratch::new(BLOCK.replace(line, "history = 'load.csv'"));
    scratch.write("load.csv", "0,100\n1,20\n2,80\n3,10\n4,90\n");
    let outcome = scratch.karb("check model.toml");
    assert!(outcome.status == Some(2) && outcome.stderr.contains("only rises"), "{}", outcome.stderr);
}

#[test]
fn an_arrest_after_an_overload_counts_no_idle_cycles() {
    let results = solve(OVERLOAD, &["growth.threshold='4 MPa*m^0.5'"]);
    assert_eq!(results.summary.stop_reason, Some(karb::StopReason::Arrest));
    assert!(results.growth.len() > 2 && results.growth.iter().all(|point| point.cycles < 1e8));
}
