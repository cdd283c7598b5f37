//! Loads that cannot be honoured are refused by name.

use super::{FROM_ZERO, HOLED, STRIP, loaded, pull};
use crate::common::Scratch;

#[track_caller]
fn assert_refused(command: &str, model: &str, words: &str) {
    let scratch = Scratch::new(model);
    scratch.write("short.csv", "x,yy\n0,100\n10,-100\n");
    scratch.write("flight.csv", "a,b\n1,0\n0,1\n1,1\n0,0\n");
    let outcome = scratch.karb(command);
    assert!(outcome.status == Some(2) && outcome.stderr.contains(words), "{model}\n{}", outcome.stderr);
}

#[test]
fn a_load_that_cannot_act_is_an_error_with_a_cure() {
    let (ends, cycled) = (pull(10.0, ""), format!("{STRIP}{FROM_ZERO}"));
    let history = format!("{STRIP}load.history = 'flight.csv'");
    let revolved = STRIP.replace("thickness = 1,", "") + "analysis.space = 'axisymmetric'";
    let cases = [
        (loaded(HOLED, &["{ temperature = 50 }"]), "has no `expansion`"),
        (loaded(HOLED, &["{ spin.speed = '100 rpm' }"]), "has no `density`"),
        (loaded(HOLED, &["{ on = 'crack', pressure = 1 }"]), "the part has none"),
        (loaded(STRIP, &["{ on = 'crack', force = [0, 1] }"]), "cannot act on the faces of a crack"),
        (loaded(STRIP, &["{ on = 'crack', pressure = 1, before = true }"]), "before there is a crack"),
        (loaded(STRIP, &["{ stress.yy = 1 }"]), "plasticity = false"),
        (loaded(STRIP, &[&pull(1.0, ", phase = 90")]), "a phase needs a cycle"),
        (loaded(STRIP, &[&pull(1.0, ", channel = 2")]), "a channel is a column of a history"),
        (loaded(STRIP, &["{ temperature.formula = 'sqrt(x - 5)' }"]), "has no finite value at"),
        (loaded(&cycled, &[&pull(1.0, ", steady = true")]), "nothing follows it"),
        (loaded(&cycled, &[&pull(1.0, ", steady = true, phase = 3")]), "both `steady` and `phase`"),
        (loaded(&history, &[&pull(1.0, ", channel = 'a'"), &ends]), "another has none"),
        (loaded(&history, &[&pull(1.0, ", channel = 'c'")]), "has no column c"),
        (format!("{STRIP}residual_stress.yy.file = 'short.csv'"), "short.csv"),
        (loaded(&revolved, &["{ on = 'top', moment = '1 N*m' }"]), "not the same all round the axis"),
        (loaded(&revolved.replace("[0, 30]]", "[-1, 30]]"), &[&ends]), "across the axis"),
        (
            loaded(&format!("{STRIP}analysis.space = 'axisymmetric'"), &[&ends]),
            "`specimen.thickness` does not apply",
        ),
    ];
    for (model, words) in cases {
        assert_refused("check model.toml", &model, words);
    }
}

#[test]
fn export_names_what_a_deck_cannot_hold() {
    let preloaded = loaded(HOLED, &["{ on = 'hole', pressure = 400, before = true }"]);
    assert_refused("export model.toml -o part.inp", &preloaded, "load.apply.before");
    let imported = loaded(&format!("{HOLED}analysis.plasticity = false"), &["{ stress.yy = 1 }"]);
    assert_refused("export model.toml -o part.inp", &imported, "load.apply.stress");
}
