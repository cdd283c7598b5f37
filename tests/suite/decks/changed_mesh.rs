//! A mesh that is raised to quadratic, or split, keeps its meaning. Right values are exact fields of elasticity.

use super::plate::{PULL, folder, mentions, plate, reaction, solve};
use crate::common::assert_close;
use karb_mesh::files::{Condition, read_deck};

/// The x coordinate, the y coordinate and the force of each node that a deck loads along x, after conversion.
fn raised_forces(deck: &str) -> Vec<[f64; 3]> {
    let (mesh, deck) = read_deck(deck, &mut |_| Err(String::new())).unwrap();
    let mut forces = Vec::new();
    for condition in deck.loads().cloned() {
        if let Condition::NodalForce(set, 0, force) = condition {
            let rounded = (force * 1e6).round() / 1e6;
            forces
                .extend(mesh.set(&set).iter().map(|&node| [mesh.nodes[node].x, mesh.nodes[node].y, rounded]));
        }
    }
    forces.retain(|force| force[2] != 0.0);
    forces.sort_by(|a, b| a.partial_cmp(b).unwrap());
    forces
}

#[test]
fn the_nodal_forces_of_a_uniform_traction_give_a_uniform_stress() {
    let summary =
        solve(&plate("", &["*CLOAD\n3, 1, 250\n6, 1, 500\n9, 1, 250\n"]), "[[probe]]\nat = [20, 2.5]");
    assert_close(summary.max_von_mises_mpa, 100.0, 1e-9);
    assert_close(summary.probes[0].displacement_mm[0], 0.01, 1e-9);
    assert!(mentions(&summary.notes, "the mesh was changed") && summary.warnings.is_empty());
}

#[test]
fn the_nodal_forces_of_a_linear_traction_give_pure_bending() {
    // From −120 to 120 MPa, with no line for the node on the neutral axis.
    let summary = solve(&plate("", &["*CLOAD\n3, 1, -200\n9, 1, 200\n"]), "");
    assert_close(summary.max_von_mises_mpa, 120.0, 1e-9);
}

/// u = 0.0005 (x + y) and v = 0. The one force cannot tell σ_xx from σ_xy.
#[test]
fn prescribed_displacements_settle_what_the_forces_leave_open() {
    let (along, shear) = (100.0 / 0.91_f64, 100.0 / 2.6_f64);
    let deck = format!(
        "*NODE, NSET=ALL\n1, 0, 0\n2, 10, 0\n3, 10, 10\n4, 0, 10\n*ELEMENT, TYPE=CPS4, ELSET=ALL\n1, 1, 2, 3, 4
         *MATERIAL, NAME=STEEL\n*ELASTIC\n200000, 0.3\n*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL
         *STEP\n*STATIC\n*BOUNDARY\nALL, 2\n1, 1\n4, 1, 1, 0.005\n2, 1, 1, 0.005\n*CLOAD\n3, 1, {}\n*END STEP",
        5.0 * (along + shear)
    );
    assert_close(
        solve(&deck, "").max_von_mises_mpa,
        (0.79 * along.powi(2) + 3.0 * shear.powi(2)).sqrt(),
        1e-6,
    );
}

#[test]
fn a_point_force_stays_one() {
    let deck = plate("", &["*CLOAD\nEND, 1, 0\n6, 1, 300\n9, 2, 50\n"]);
    assert_eq!(raised_forces(&deck), [[20.0, 5.0, 300.0]]);
    assert!(mentions(&solve(&deck, "").notes, "stays a point force"));
}

#[test]
fn forces_on_an_edge_are_spread_beside_a_point_force_and_inside_the_part() {
    // Simpson's weights: 1, 4 and 1 sixths of the 600 N on an edge.
    assert_eq!(
        raised_forces(&plate("", &["*CLOAD\n2, 1, 300\n5, 1, 300\n9, 1, 70\n"])),
        [[10.0, 0.0, 100.0], [10.0, 2.5, 400.0], [10.0, 5.0, 100.0], [20.0, 10.0, 70.0]]
    );
}

#[test]
fn any_nodal_forces_keep_their_resultant_and_its_moment() {
    for lines in ["END, 1, 100\n", "3, 1, 10\n6, 1, 700\n9, 1, -30\n8, 1, 55\n", "ALL, 1, 20\n9, 1, 3\n"] {
        let deck = plate("", &[&format!("*CLOAD\n{lines}")]);
        let mut expected = [0.0; 2];
        for line in lines.lines() {
            let force: f64 = line.rsplit(' ').next().unwrap().parse().unwrap();
            let (count, height) = match line.split(',').next().unwrap() {
                "END" => (3.0, 5.0),
                "ALL" => (9.0, 5.0),
                node => (1.0, f64::from((node.parse::<u8>().unwrap() - 1) / 3) * 5.0),
            };
            expected = [expected[0] + count * force, expected[1] + count * force * height];
        }

        let forces = raised_forces(&deck);
        assert!(forces.iter().any(|force| force[1] == 2.5), "{lines}");
        assert_close(forces.iter().map(|force| force[2]).sum::<f64>(), expected[0], 1e-6);
        assert_close(forces.iter().map(|force| force[2] * force[1]).sum::<f64>(), expected[1], 1e-6);
    }
}

#[test]
fn a_node_that_is_held_twice_counts_for_both_sets() {
    let summary = solve(&plate("", &[PULL]), "");
    assert_close(reaction(&summary, "LEFT"), -1000.0, 1e-9);
    assert_close(reaction(&summary, "nodes"), -250.0, 1e-9);

    let supports = "[[support]]\nat = [0, 0]\nfix = ['x', 'y']\n[[support]]\non = 'LEFT'\nfix = 'x'";
    assert_close(reaction(&solve(&plate("", &[PULL]), supports), "LEFT"), -1000.0, 1e-9);
}

/// Half of a beam in pure bending, u = κ x y. One set holds two sides that meet, and so both ends of a diagonal.
#[test]
fn the_centre_of_a_split_quadrilateral_is_not_held_by_its_corners() {
    for corners in ["1, 2, 3, 4, 5, 6, 7, 8", "2, 3, 4, 1, 6, 7, 8, 5"] {
        let deck = format!(
            "*NODE\n1, 0, 0\n2, 20, 0\n3, 20, 10\n4, 0, 10\n5, 10, 0\n6, 20, 5\n7, 10, 10\n8, 0, 5
             *ELEMENT, TYPE=CPS8, ELSET=ALL\n1, {corners}\n*NSET, NSET=HELD\n1, 2, 4, 5, 8
             *MATERIAL, NAME=STEEL\n*ELASTIC\n200000, 0.3\n*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL\n0.1
             *STEP\n*STATIC\n*BOUNDARY\nHELD, 1, 1\n1, 2, 2\n6, 1, 1, 0.005\n3, 1, 1, 0.01\n*END STEP"
        );
        let own_supports = "[[support]]\non = 'HELD'\nfix = 'x'\n[[support]]\nat = [0, 0]\nfix = 'y'";
        for keys in ["", own_supports] {
            let summary = solve(&deck, keys);
            assert_close(summary.max_von_mises_mpa, 100.0, 1e-9);
            assert_close(reaction(&summary, "HELD"), -50.0, 1e-9);
        }
    }
}

#[test]
fn a_mesh_that_is_solved_as_it_is_has_no_note() {
    let scratch = folder(&plate("", &[PULL]), "");
    assert!(scratch.ok("check part.inp").contains("the mesh was changed"));
    scratch.ok("export part.inp -o quadratic.inp");
    assert!(!scratch.ok("check quadratic.inp").contains("the mesh was changed"));
}
