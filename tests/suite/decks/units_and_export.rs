//! A deck's units, and the decks that karb writes.

use super::plate::{PULL, folder, mentions, plate, reaction, solve, solve_file};
use crate::common::assert_close;

/// By the definitions of the pound, standard gravity and the inch.
const POUND: f64 = 0.453_592_37 * 9.806_65;
const PSI: f64 = POUND / (25.4 * 25.4);

/// Steel at 10,000 psi, half as a pressure and half as nodal forces.
fn inch_deck() -> String {
    let loads = "*DLOAD\nEND, P2, -5000\n*CLOAD\n3, 1, 12500\n6, 1, 25000\n9, 1, 12500\n";
    plate("*ELASTIC\n29e6, 0.3\n", &[loads])
}

#[test]
fn a_deck_in_inches_is_in_pounds_and_is_stored_so() {
    let scratch = folder(&inch_deck(), "unit = 'in'\n[[probe]]\nat = ['20 in', '0 in']");
    scratch.ok("run model.toml -o out");
    for model in ["model.toml", "out/model.toml"] {
        let summary = solve_file(&scratch, model);
        assert_close(summary.max_von_mises_mpa, 1e4 * PSI, 1e-9);
        assert_close(reaction(&summary, "LEFT"), -1e5 * POUND, 1e-9);
        assert_close(summary.probes[0].displacement_mm[0], 508.0 * 1e4 / 29e6, 1e-9);
        assert!(summary.warnings.is_empty(), "{:?}", summary.warnings);
    }
}

#[test]
fn the_unit_of_force_can_be_given() {
    let summary = solve(&plate("*ELASTIC\n200, 0.3\n", &["*DLOAD\nEND, P2, -0.1\n"]), "force_unit = 'kN'");
    assert_close(reaction(&summary, "LEFT"), -1000.0, 1e-9);
    assert!(summary.warnings.is_empty(), "{:?}", summary.warnings);
}

#[test]
fn a_stored_model_whose_materials_are_in_newtons_keeps_them_and_warns() {
    let stored = format!("unit = 'in'\n[[material]]\non = 'ALL'\nyoung = {}\npoisson = 0.3", 29e6 / 645.16);
    let summary = solve(&inch_deck(), &stored);
    assert_close(reaction(&summary, "LEFT"), -1e5, 1e-9);
    assert!(mentions(&summary.warnings, "4.448 times too low"));
}

#[test]
fn only_kinematic_hardening_is_exported_with_nlgeom_and_it_reads_back_clean() {
    let deck = plate("*PLASTIC, HARDENING=KINEMATIC\n80, 0\n180, 0.01\n", &[PULL]);
    for (keys, steps_with_nlgeom) in [("", 0), ("[load]\nratio = -1\ngiven_as = 'maximum'", 2)] {
        let scratch = folder(&deck, keys);
        scratch.ok("export model.toml -o out.inp");
        assert_eq!(scratch.read("out.inp").matches("*STEP, INC=1000, NLGEOM").count(), steps_with_nlgeom);
        let summary = solve_file(&scratch, "out.inp");
        assert_close(summary.max_von_mises_mpa, 100.0, 1e-3);
        assert!(summary.warnings.is_empty(), "{:?}", summary.warnings);
    }
    assert!(mentions(&solve(&deck.replace("*STEP", "*STEP, NLGEOM"), "").warnings, "NLGEOM"));
}

#[test]
fn a_bent_curve_is_exported_with_a_caution_and_reads_back_clean() {
    let deck = plate("*PLASTIC, HARDENING=KINEMATIC\n80, 0\n95, 0.001\n180, 0.01\n", &[PULL]);
    let scratch = folder(&deck, "[load]\nratio = -1\ngiven_as = 'maximum'");
    scratch.ok("export model.toml -o out.inp");
    let exported = scratch.read("out.inp");
    assert!(exported.contains("MULTILINEAR KINEMATIC") && exported.contains("only its first step"));
    assert!(!exported.contains("NLGEOM") && solve_file(&scratch, "out.inp").warnings.is_empty());
}

#[test]
fn exported_sets_with_like_names_stay_apart() {
    let scratch = folder(&plate("*NSET, NSET=A-B\n1\n*NSET, NSET=A_B\n2\n", &[PULL]), "");
    scratch.ok("export model.toml -o out.inp");
    let exported = scratch.read("out.inp");
    assert!(exported.contains("NSET=A_B\n1\n") && exported.contains("NSET=A_B_2\n2\n"));
}
