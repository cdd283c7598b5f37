//! Hexahedra, wedges and pyramids keep their meaning when they are split. Right values are exact fields of elasticity,
//! unless a test says otherwise.

use super::block::{Block, Filling};
use super::plate::{folder, mentions, solve, solve_file};
use crate::common::{Scratch, assert_close};
use glam::DVec3;
use karb::Summary;
use karb_mesh::Mesh;
use karb_mesh::files::{Condition, Deck, read_deck, read_msh};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

const LINEAR: (bool, bool) = (false, false);
const QUADRATIC: (bool, bool) = (true, false);
const CURVED: (bool, bool) = (true, true);
const WITH_QUADRILATERALS: [Filling; 5] = [
    Filling::Brick,
    Filling::Wedges,
    Filling::CollapsedWedges,
    Filling::Pyramids,
    Filling::CollapsedPyramids,
];

fn read(deck: &str) -> (Mesh, Deck) {
    read_deck(deck, &mut |_| Err(String::new())).unwrap()
}

fn volume(mesh: &Mesh) -> f64 {
    let of_cell = |nodes: &[usize]| -> f64 {
        let jacobian = |at| mesh.shape.jacobian(&mesh.positions(nodes), at).determinant();
        mesh.shape.stress_points().map(|point| jacobian(point.at) * point.weight).sum()
    };
    mesh.cells().map(of_cell).sum()
}

fn area(mesh: &Mesh) -> f64 {
    mesh.surface(|_| true).into_iter().map(|face| 0.5 * mesh.face_normal(face).length()).sum()
}

/// A cube of side 10, whose nodes are moved about within its faces and within it.
fn distorted(at: DVec3) -> DVec3 {
    let waves = DVec3::new(
        (7.0 * at.y + 3.0 * at.z).sin(),
        (5.0 * at.z + 2.0 * at.x).cos(),
        (4.0 * at.x - 6.0 * at.y).sin(),
    );
    10.0 * at + 4.0 * at * (1.0 - at) * waves
}

/// Supports on the three planes through the origin.
fn sliding(block: &Block) -> String {
    let lines = [0, 1, 2].map(|axis| block.lines(|at| at[axis].abs() < 1e-9, &(axis + 1).to_string()));
    format!("*BOUNDARY\n{}", lines.concat())
}

fn assert_uniform(summary: &Summary) {
    assert_close(summary.max_von_mises_mpa, 100.0, 1e-6);
    assert!(
        !mentions(&summary.notes, "point force") && !mentions(&summary.notes, "uneven"),
        "{:?}",
        summary.notes
    );
}

#[test]
fn nodal_forces_give_a_uniform_stress_in_distorted_solids_of_every_kind() {
    for order in [LINEAR, QUADRATIC] {
        for filling in WITH_QUADRILATERALS {
            // Wedges need whole columns, and everything else may be mixed.
            let mixed = |[i, j, _]: [usize; 3]| if (i + j) % 2 == 0 { filling } else { Filling::Brick };
            let block = Block::new([2, 2, 2], mixed, order, distorted);
            let step = format!("{}*CLOAD\n{}", sliding(&block), block.end_forces(|_| 100.0));
            assert_uniform(&solve(&block.deck(&step), ""));
        }
    }
}

#[test]
fn a_uniform_stress_is_exact_under_a_warped_face() {
    for order in [LINEAR, QUADRATIC] {
        let warped = |at: DVec3| distorted(at) + DVec3::X * 2.0 * at.element_product();
        let block = Block::new([2, 2, 2], |_| Filling::Brick, order, warped);
        let step = format!("{}*CLOAD\n{}", sliding(&block), block.end_forces(|_| 100.0));
        assert_uniform(&solve(&block.deck(&step), ""));
    }
}

#[test]
fn a_pressure_acts_on_the_whole_face_of_bricks_that_meet_tetrahedra() {
    for order in [LINEAR, QUADRATIC] {
        let filling = |own| if own == [0, 0, 0] { Filling::CollapsedTetrahedra } else { Filling::Brick };
        let block = Block::new([2, 2, 2], filling, order, |at| 10.0 * at);
        let deck = block.deck(&format!("{}*DLOAD\nI1, P4, -100\n", sliding(&block)));
        assert_close(area(&read(&deck).0), 600.0, 1e-12);
        assert_uniform(&solve(&deck, ""));
    }
}

#[test]
fn the_nodal_forces_of_a_linear_traction_give_pure_bending() {
    for order in [LINEAR, QUADRATIC] {
        let block = Block::new([2, 2, 2], |_| Filling::Brick, order, distorted);
        let (root, origin) =
            (block.lines(|at| at.x == 0.0, "1"), block.lines(|at| at == DVec3::ZERO, "2, 3"));
        let turning = block.lines(|at| at == 10.0 * DVec3::Y, "3");
        let step =
            format!("*BOUNDARY\n{root}{origin}{turning}*CLOAD\n{}", block.end_forces(|at| 10.0 * at.z));
        assert_uniform(&solve(&block.deck(&step), ""));
    }
}

#[test]
fn any_nodal_forces_keep_their_resultant_and_its_moment_on_curved_bricks() {
    let bent = |at: DVec3| distorted(at) + DVec3::new((2.0 * at.y * at.z).sin(), at.x * at.x, 0.0);
    for order in [LINEAR, CURVED] {
        let block = Block::new([2, 2, 2], |_| Filling::Brick, order, bent);
        for least in [9.9, -1.0] {
            let loaded = || block.nodes.values().filter(|node| node.1.x > least);
            let (mesh, deck) =
                read(&block.deck(&format!("*CLOAD\n{}", block.lines(|at| at.x > least, "2, 7"))));
            let mut force = -7.0 * DVec3::Y * loaded().count() as f64;
            let mut moment = loaded().map(|node| node.1.cross(-7.0 * DVec3::Y)).sum::<DVec3>();
            for condition in deck.loads() {
                let Condition::NodalForce(set, axis, value) = condition else { continue };
                for &node in mesh.set(set) {
                    force += DVec3::AXES[*axis] * value;
                    moment += mesh.nodes[node].cross(DVec3::AXES[*axis] * value);
                }
            }
            assert!(force.length() < 1e-8 && moment.length() < 1e-7, "{force} {moment}");
            assert!(mentions(&deck.notes, "is spread"));
        }
    }
}

/// A plate of 100 × 100 × 1 with clamped edges sinks by 0.00126 q a⁴/D (Timoshenko and Woinowsky-Krieger). On this mesh
/// CalculiX's C3D20 gives 89% of that, and six tetrahedra to a brick would give 5%.
#[test]
fn one_brick_through_a_thin_plate_bends_as_far_as_it_did() {
    let block = Block::new([8, 8, 1], |_| Filling::Brick, QUADRATIC, |at| at * DVec3::new(100.0, 100.0, 1.0));
    let edges = block.lines(|at| at.x % 100.0 == 0.0 || at.y % 100.0 == 0.0, "1, 3");
    let probes = "[[probe]]\nat = [50, 50, 0]\n[[probe]]\nat = [25, 30, 0]\n[[probe]]\nat = [75, 30, 0]";
    let summary = solve(&block.deck(&format!("*BOUNDARY\n{edges}*DLOAD\nALL, P2, 0.001\n")), probes);

    let sinking = |probe: usize| -summary.probes[probe].displacement_mm[2];
    let exact = 0.00126 * 0.001 * 1e8 * 12.0 * 0.91 / 200_000.0;
    assert!((0.92..1.0).contains(&(sinking(0) / exact)), "{}", sinking(0) / exact);
    assert_close(sinking(1), sinking(2), 1e-6);
    assert!(mentions(&summary.notes, "hexahedra (64) are each split into 24 tetrahedra"));
    assert!(mentions(&summary.warnings, "as long as their wall is thick"));
}

#[test]
fn a_large_mesh_is_split_coarsely_unless_it_is_a_thin_wall() {
    for (counts, cells) in [([11, 11, 11], 5), ([33, 33, 1], 24)] {
        let size = DVec3::from(counts.map(|count| count as f64));
        let (mesh, _) = read(&Block::new(counts, |_| Filling::Brick, LINEAR, |at| at * size).deck(""));
        assert_eq!(mesh.cell_count(), cells * counts.iter().product::<usize>());
        assert!(mesh.warnings.is_empty());
    }
}

#[test]
fn a_coarse_split_of_mixed_solids_conforms_and_keeps_a_uniform_stress() {
    let filling = |[i, j, _]: [usize; 3]| WITH_QUADRILATERALS[(i * j + i) % WITH_QUADRILATERALS.len()];
    let block = Block::new([8, 8, 6], filling, LINEAR, distorted);
    let deck = block.deck(&format!("{}*CLOAD\n{}", sliding(&block), block.end_forces(|_| 100.0)));
    let (mesh, _) = read(&deck);
    assert_close(area(&mesh), 600.0, 1e-9);
    assert_close(volume(&mesh), 1000.0, 1e-9);
    assert_close(solve(&deck, "").max_von_mises_mpa, 100.0, 1e-4);
}

/// Lamé's hoop and radial stresses at the bore of a tube of radii 10 and 20 are 5/3 and −1 of the pressure.
#[test]
fn curved_faces_stay_curved() {
    let tube = |at: DVec3| {
        let (sine, cosine) = (FRAC_PI_2 * at.y).sin_cos();
        (10.0 * (1.0 + at.x) * DVec3::new(cosine, sine, 0.0)).with_z(2.0 * at.z)
    };
    let block = Block::new([4, 4, 1], |_| Filling::Brick, CURVED, tube);
    let deck = block.deck(&format!("{}*DLOAD\nI0, P6, 100\n", sliding(&block)));
    assert_close(volume(&read(&deck).0), 150.0 * PI, 1e-4);
    let probe = &solve(&deck, "[[probe]]\nat = [10, 0, 1]").probes[0];
    assert_close(probe.displacement_mm[0], 10.0 * 100.0 * (5.0 / 3.0 + 0.3) / 200_000.0, 1e-3);
}

#[test]
fn strongly_twisted_or_bent_bricks_are_not_refused_but_folded_ones_are() {
    let twisted = |at: DVec3| {
        let (across, (sine, cosine)) = ((at - 0.5) * DVec3::new(1.0, 10.0, 0.2), at.x.sin_cos());
        DVec3::new(10.0 * at.x, across.y * cosine - across.z * sine, across.y * sine + across.z * cosine)
    };
    let arched =
        |at: DVec3| (DVec3::new(at.x.sin(), 0.0, at.x.cos()) * (50.0 + 0.1 * at.z)).with_y(10.0 * at.y);
    read(&Block::new([1; 3], |_| Filling::Brick, LINEAR, twisted).deck(""));
    read(&Block::new([2, 1, 3], |_| Filling::Brick, CURVED, twisted).deck(""));
    assert_close(
        volume(&read(&Block::new([1; 3], |_| Filling::Brick, CURVED, arched).deck("")).0),
        50.0,
        0.01,
    );

    let folded = |at: DVec3| if at.x == 0.5 { at.with_x(1.2) } else { at };
    let deck = Block::new([2, 1, 1], |_| Filling::Brick, LINEAR, folded).deck("");
    assert!(read_deck(&deck, &mut |_| Err(String::new())).err().unwrap().problem.contains("is folded"));
}

/// A cube of side 10: hexahedra, wedges, and tetrahedra with pyramids beside them.
const MIXED_SCRIPT: &str = "
Point(1) = {0, 0, 0, 5}; Point(2) = {10, 0, 0, 5}; Point(3) = {10, 5, 0, 5}; Point(4) = {0, 5, 0, 5};
Point(5) = {10, 10, 0, 5}; Point(6) = {0, 10, 0, 5};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {3, 5}; Line(6) = {5, 6}; Line(7) = {6, 4};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1}; Transfinite Surface{1}; Recombine Surface{1};
Curve Loop(2) = {-3, 5, 6, 7}; Plane Surface(2) = {2};
lower[] = Extrude {0, 0, 5} { Surface{1, 2}; Layers{2}; Recombine; };
Extrude {0, 0, 5} { Surface{lower[0], lower[6]}; }
";
const PULLED: &str = "material = { young = 200000, poisson = 0.3 }
    support = [{ on = 'left', fix = 'x' }, { on = 'bottom', fix = 'y' }, { on = 'back', fix = 'z' }]
    load.apply = [{ on = 'right', pressure = -100 }]";

#[test]
fn a_script_may_recombine_its_solids() {
    let scratch = Scratch::new(format!("specimen = {{ kind = 'file', file = 'part.geo' }}\n{PULLED}"));
    scratch.write("part.geo", MIXED_SCRIPT);
    assert_close(solve_file(&scratch, "model.toml").max_von_mises_mpa, 100.0, 1e-6);
}

/// Each node of one element lies amid some of its corners, in the order of Gmsh's manual.
#[test]
fn gmshs_solids_of_every_order_have_their_volumes() {
    let cube = "000 200 220 020 002 202 222 022";
    let hexahedron =
        "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567";
    let wedge = "0 1 2 3 4 5 01 02 03 12 14 25 34 35 45 0134 0235 1245";
    let pyramid = "0 1 2 3 4 01 03 04 12 14 23 24 34 0123";
    for (corners, nodes, types, expected) in [
        (cube, hexahedron, [(5, 8), (17, 20), (12, 27)], 8.0),
        ("000 200 020 002 202 022", wedge, [(6, 6), (18, 15), (13, 18)], 4.0),
        ("000 200 220 020 113", pyramid, [(7, 5), (19, 13), (14, 14)], 4.0),
    ] {
        let digits = |word: &str| word.bytes().map(|digit| usize::from(digit - b'0')).collect::<Vec<_>>();
        let corners: Vec<_> = corners.split(' ').map(digits).collect();
        for (code, count) in types {
            let (mut lines, mut list) = (String::new(), String::new());
            for (number, own) in (1..=count).zip(nodes.split(' ').map(digits)) {
                let mean = |axis: usize| {
                    own.iter().map(|&corner| corners[corner][axis]).sum::<usize>() as f64 / own.len() as f64
                };
                lines += &format!("{number} {} {} {}\n", mean(0), mean(1), mean(2));
                list += &format!(" {number}");
            }
            let file = format!(
                "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{count}\n{lines}$EndNodes\n$Elements\n1\n1 {code} 2 1 1{list}\n$EndElements\n"
            );
            let mesh = read_msh(file.as_bytes()).unwrap();
            assert_close(volume(&mesh), expected, 1e-12);
            let is_straight = |cell: &[usize]| {
                let mut edges = mesh.shape.edges().iter().zip(&cell[4..]);
                edges.all(|(&[a, b], &own)| {
                    mesh.nodes[cell[a]].midpoint(mesh.nodes[cell[b]]).distance(mesh.nodes[own]) < 1e-9
                })
            };
            assert!(mesh.cells().all(is_straight), "{code}");
        }
    }
}

#[test]
fn a_bore_of_flat_brick_faces_is_listed_as_one_cylinder() {
    let ring = |at: DVec3| {
        let (sine, cosine) = (TAU * at.y).sin_cos();
        (5.0 * (1.0 + at.x) * DVec3::new(cosine, sine, 0.0)).with_z(5.0 * at.z)
    };
    let deck = Block::new([2, 24, 2], |_| Filling::Brick, LINEAR, ring).deck("");
    let listing = folder(&deck, "").ok("check part.inp");
    assert_eq!(
        (listing.matches(": cylinder").count(), listing.matches(": plane").count()),
        (2, 2),
        "{listing}"
    );
}
