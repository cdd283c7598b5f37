//! Records of crack length against cycles.

use super::shared::{PANEL, assert_refused};
use crate::common::{Outcome, Scratch, assert_close};

/// The cycles at 5, 6, 7 … mm in the panel, by Paris's law with C = 1e-10, m = 3 and Feddersen's K.
const CYCLES: [u32; 6] = [0, 4401, 7814, 10558, 12824, 14735];

/// A line for each reading, from a pattern with `{n}` and `{a}`.
fn readings(pattern: &str) -> String {
    let line = |(length, cycles): (u32, u32)| {
        pattern.replace("{n}", &cycles.to_string()).replace("{a}", &length.to_string()) + "\n"
    };
    (5..).zip(CYCLES).map(line).collect()
}

fn fit_record(data: &str) -> (Scratch, Outcome) {
    let scratch = Scratch::new(format!("{PANEL}load = {{ stress = 100, ratio = 0, given_as = 'maximum' }}"));
    scratch.write("data", data);
    let outcome = scratch.karb("fit data --model model.toml --law paris -o out");
    (scratch, outcome)
}

#[test]
fn records_of_crack_length_give_their_constants_back() {
    for data in [
        format!(
            "Specimen,MT-4\nWidth (mm),200\nPmax (kN),40\n\nCycles,Crack length (mm)\n{}",
            readings("{n},{a}")
        ),
        format!("Cycles,Force (N),Crack length (mm),COD (mm)\n{}", readings("{n},400{a},{a},0.{a}")),
        format!("Specimen,Cycles,a (mm)\n{}", readings("A,{n},{a}\nB,{n},{a}")),
        format!("a (mm),1,2\n{}", readings("{a},{n},{n}")),
        "Cycles;a [mm]\n0;5\n4.401;6\n7.814;7\n10.558;8\n12.824;9\n14.735;10\n".into(),
    ] {
        let (scratch, outcome) = fit_record(&data);
        assert_eq!(outcome.status, Some(0), "{data}{}", outcome.stderr);
        let fit = &scratch.json("out/summary.json")["fit"];
        assert_close(fit["c"].as_f64(), 1e-10, 0.06);
        assert_close(fit["m"].as_f64(), 3.0, 0.01);
    }
}

#[test]
fn a_record_of_something_else_is_refused() {
    for (header, cause) in [
        ("Cycles,Crack extension (mm)", "growth from some earlier length"),
        ("Cycles,Δa (mm)", "growth from some earlier length"),
        ("Cycles,Total crack length (mm)", "tip to tip"),
        ("CycleCount,Crack length\nsegments,mm", "half cycles"),
        ("kcycles,a (mm)", "a multiple"),
        ("Time (s),a (mm)", "which column holds the cycles"),
        ("Cycles,Displacement (mm)", "which column holds the length"),
    ] {
        assert_refused(&fit_record(&format!("{header}\n{}", readings("{n},{a}"))).1, cause);
    }
}

/// The model has R = 0 and 100 MPa, which is 40 kN.
#[test]
fn a_ratio_or_a_load_beside_the_lengths_must_be_the_models() {
    let warnings = |headers: &str, cells: &str| {
        let rows = readings(&format!("{{n}},{{a}},{cells}"));
        let (_, outcome) = fit_record(&format!("Cycles,a (mm),{headers}\n{rows}"));
        assert_eq!(outcome.status, Some(0), "{headers}{}", outcome.stderr);
        outcome.stderr
    };

    let agreeing = "R,Pmax (kN),Pmin (N),Load,Stress amplitude (MPa),Frequency (Hz),Opening load (kN)";
    let printed = warnings(agreeing, "0.005,40.2,{a},40,50,{a},{a}");
    assert!(!printed.contains("warning"), "{printed}");

    let printed = warnings("R,Pmax (kN),Force range (kN),Max stress (MPa),Load", "0.5,{a},20,50,33");
    for conflict in [
        "\"R\" is 0.5, but every ΔK was found with the model's R = 0",
        "\"Pmax (kN)\" varies from 5 to 10",
        "\"Force range (kN)\" is 20, but every ΔK was found with the model's load, from 0 to 40000 N",
        "\"Max stress (MPa)\" is 50",
        "\"Load\" is 33",
    ] {
        assert!(printed.contains(conflict), "{conflict}: {printed}");
    }
}
