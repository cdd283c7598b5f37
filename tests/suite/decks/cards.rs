//! What each card of a deck means. CalculiX 2.20 gives the same values on the decks that it reads.

use super::plate::{PULL, folder, mentions, plate, reaction, solve};
use crate::common::assert_close;

#[test]
fn a_line_that_changes_nothing_is_passed_over() {
    let expands = "*EXPANSION\n1e-5\n*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 293\n";
    let ramped = PULL.replace("*DLOAD", "*DLOAD, AMPLITUDE=RAMP");
    for deck in [
        plate("*AMPLITUDE, NAME=RAMP\n0, 0, 1, 1\n", &[&ramped]),
        plate("*AMPLITUDE, NAME=RAMP\n0, 0, 2, 4\n", &[&ramped.replace("100", "50")]),
        plate(expands, &[&format!("{PULL}*TEMPERATURE\nALL, 293\n")]),
        plate("", &[&format!("{PULL}*TEMPERATURE\nALL, 500\n*DLOAD\nALL, GRAV, 0., 0, -1, 0\n")]),
        plate("*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL, OFFSET=0.\n1\n", &[PULL]),
        plate(
            "*MATERIAL, NAME=RUBBER\n*HYPERELASTIC\n1, 2\n*ORIENTATION, NAME=O\n1, 0, 0, 0, 1, 0\n",
            &[PULL],
        ),
        plate("*ELASTIC\n200000, 0.3, 20\n200000, 0.3, 400\n*SURFACE, NAME=UNUSED\nALL, SPOS\n", &[PULL]),
        plate("*ELEMENT, TYPE=T3D2, ELSET=EDGE\n11, 1, 2\n*BOUNDARY\nALL, 3, 6\n", &["", PULL, ""]),
        format!("A title\n{}", plate("", &[PULL]).replace('\n', ",,\n,,\n")),
    ] {
        let summary = solve(&deck, "");
        assert_close(summary.max_von_mises_mpa, 100.0, 1e-9);
        assert!(summary.warnings.is_empty(), "{deck}: {:?}", summary.warnings);
    }
}

#[test]
fn what_is_not_honoured_is_named() {
    let bar = "*ELEMENT, TYPE=T3D2, ELSET=BAR\n11, 1, 3\n*SOLID SECTION, ELSET=BAR, MATERIAL=STEEL\n25\n";
    let pulse = "*AMPLITUDE, NAME=PULSE, USER\n";
    for (deck, words) in [
        (plate("", &[PULL]).replace("*STATIC", "*STATIC, RIKS"), "RIKS"),
        (plate(bar, &[PULL]), "T3D2"),
        (plate(pulse, &["*CLOAD, AMPLITUDE=PULSE\n6, 1, 5\n"]), "USER"),
        (plate("*INITIAL CONDITIONS, TYPE=STRESS, USER\n", &[PULL]), "USER"),
        (plate("*RESTART, READ\n", &[PULL]), "*RESTART"),
        (plate("*ELEMENT, TYPE=CPS4, ELSET=ALL\n5, 1, 2, 5, 4\n", &[PULL]), "same nodes as element 1"),
        (plate("*ELEMENT, TYPE=CPS4\n1, 2, 3, 6, 5\n", &[PULL]), "element 1 is defined twice"),
        (plate("*ELEMENT, TYPE=CPS3\n5, 1, 2, 5, 4\n", &[PULL]), "3 nodes of TYPE=CPS3"),
        (plate("", &["*CLOAD\n6, 1, 2,5\n"]), "decimals take a point"),
        (plate("", &["*CLOAD\n6, 6, 25\n"]), "degree of freedom 6"),
        (plate("*NSET, NSET=A\nB\n*NSET, NSET=B\n6\n", &["*CLOAD\nA, 1, 5\n"]), "`B` is no node"),
    ] {
        // Materials of the model's own do not make any of these harmless.
        let outcome = folder(&deck, "[material]\nyoung = 200000\npoisson = 0.3").karb("check model.toml");
        assert!(outcome.status == Some(2) && outcome.stderr.contains(words), "{words}: {}", outcome.stderr);
    }
}

#[test]
fn loads_of_one_step_add_up_whatever_their_op() {
    for (cards, force) in [
        ("*DLOAD\n2, P2, -100\n*DLOAD, OP=NEW\n4, P2, -100\n", 1000.0),
        ("*CLOAD\n3, 1, 100\n*CLOAD, OP=NEW\n9, 1, 100\n", 200.0),
        ("*DLOAD\nEND, P2, -100\n*DSLOAD, OP=NEW\nEND, P, -50\n", 1500.0),
    ] {
        assert_close(reaction(&solve(&plate("", &[cards]), ""), "LEFT"), -force, 1e-9);
    }
}

#[test]
fn a_set_is_whole_before_it_is_used() {
    let sides = "*NSET, NSET=SIDES\n1, 2, 3\n*BOUNDARY\nSIDES, 2, 2\n*NSET, NSET=SIDES\n7, 8, 9\n";
    let summary = solve(&plate(sides, &["*BOUNDARY\nEND, 1, 1, 0.01\n"]), "");
    assert_close(reaction(&summary, "LEFT"), -1000.0 / 0.91, 1e-9);
}

#[test]
fn a_repeated_definition_means_what_it_does_to_calculix() {
    let soft = "*ELASTIC\n100000, 0.3\n";
    for (model, force) in [
        ("*NODE\n3, 40, 0\n6, 40, 5\n9, 40, 10\n".to_owned(), 500.0),
        (soft.to_owned(), 500.0),
        (format!("*MATERIAL, NAME=STEEL\n{soft}"), 1000.0),
        (format!("*MATERIAL, NAME=SOFT\n{soft}*SOLID SECTION, ELSET=ALL, MATERIAL=SOFT\n3\n"), 1500.0),
    ] {
        let summary = solve(&plate(&model, &["*BOUNDARY\nEND, 1, 1, 0.01\n"]), "");
        assert_close(reaction(&summary, "LEFT"), -force, 1e-9);
        assert_eq!(mentions(&summary.warnings, "defines STEEL again"), model.contains("NAME=STEEL"));
    }
}

#[test]
fn a_member_that_is_listed_twice_is_loaded_twice_by_calculix_but_not_by_abaqus() {
    let deck = plate("*ELSET, ELSET=END\n2, 4\n", &[PULL]);
    let summary = solve(&deck, "");
    assert_close(reaction(&summary, "LEFT"), -2000.0, 1e-9);
    assert!(mentions(&summary.warnings, "more than once"));

    let summary = solve(&format!("*PART, NAME=P\n*END PART\n{deck}"), "");
    assert_close(reaction(&summary, "LEFT"), -1000.0, 1e-9);
    assert!(summary.warnings.is_empty());
}

#[test]
fn a_model_that_hardens_a_decks_isotropic_metal_kinematically_is_flagged_if_it_is_cycled() {
    let deck = plate("*PLASTIC\n80, 0\n180, 0.01\n", &[PULL]);
    let cycled = "[load]\nratio = -1\ngiven_as = 'maximum'";
    let stored = "[material]\non = 'ALL'\nyoung = 200000\npoisson = 0.3\ncurve = [[80, 0], [180, 0.01]]";
    assert!(mentions(&solve(&deck, &format!("{cycled}\n{stored}")).warnings, "isotropically"));
    assert!(!mentions(&solve(&deck, stored).warnings, "isotropically"));
    assert!(!mentions(&solve(&deck, cycled).warnings, "isotropically"));
    let own = format!("{cycled}\n[material]\nyoung = 200000\npoisson = 0.3\ncurve = [[90, 0], [190, 0.01]]");
    assert!(!mentions(&solve(&deck, &own).warnings, "isotropically"));
}
