//! Cracks that are cut into a plate with a hole, against the areas and the volume that they must leave.

use glam::{DVec2, DVec3};
use karb_mesh::flaw::{Attachments, Crack, Solid};
use karb_mesh::plate::{Plate, Side};
use karb_mesh::{Mesh, Restraints, Stroke};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

const RADIUS: f64 = 3.0;
const THICKNESS: f64 = 4.0;
const HALF_WIDTH: f64 = 12.0;

fn holed_plate() -> Solid {
    let corner = |index: u32| DVec2::from_angle(FRAC_PI_2 * f64::from(index));
    let side = |index: u32| {
        let [from, to] = [index, index + 1].map(|end| corner(end).rotate(DVec2::splat(HALF_WIDTH)).round());
        Side { stroke: Stroke::line(from, to), names: Vec::new() }
    };
    let half = |side: f64| {
        Stroke::through(DVec2::X * side * RADIUS, DVec2::NEG_Y * side * RADIUS, DVec2::NEG_X * side * RADIUS)
    };
    let bore =
        [1.0, -1.0].into_iter().flat_map(half).map(|stroke| Side { stroke, names: vec!["bore".into()] });
    let mut plate = Plate::default();
    plate.loops = vec![(0..4).map(side).collect(), bore.collect()];
    let mesh = plate.extrude(THICKNESS, 1.0).unwrap();
    let restraints = Restraints::none(&mesh);
    Solid::new(mesh, &Attachments { sets: vec!["bore".into()], regions: Vec::new(), restraints })
}

fn volume(mesh: &Mesh) -> f64 {
    let of_cell = |nodes: &[usize]| -> f64 {
        let points = mesh.shape.stress_points();
        points
            .map(|point| mesh.shape.jacobian(&mesh.positions(nodes), point.at).determinant() * point.weight)
            .sum()
    };
    mesh.cells().map(of_cell).sum()
}

fn area(mesh: &Mesh, set: &str) -> f64 {
    let (shape, mut area) = (mesh.shape.face_shape(), 0.0);
    for face in mesh.faces(set) {
        for point in shape.face_points() {
            area +=
                shape.area_vector(&mesh.positions(&mesh.face_nodes(face)), point.at).length() * point.weight;
        }
    }
    area
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// A flaw in a plane through the axis of the hole is a quarter of an ellipse.
    #[test]
    fn a_corner_flaw_has_its_area_and_leaves_the_bore_round(angle in 0.0..TAU, a in 0.3..2.5_f64, aspect in 0.7..1.4_f64) {
        let outwards = DVec2::from_angle(angle).extend(0.0);
        let centre = outwards * RADIUS + DVec3::Z * 0.5 * THICKNESS;
        let flaw = Crack::ellipse(centre, [outwards * a * aspect, DVec3::Z * a]);
        let cracked = holed_plate().cracked(&[flaw], 1.0).unwrap();
        let mesh = &cracked.mesh;

        prop_assert_eq!((cracked.cracks.len(), mesh.fronts.len()), (1, 1));
        prop_assert!((cracked.cracks[0].area() / (0.25 * PI * a * a * aspect) - 1.0).abs() < 0.005);
        prop_assert!(mesh.check().is_ok() && !mesh.facing_nodes().is_empty());

        let whole = THICKNESS * (4.0 * HALF_WIDTH * HALF_WIDTH - PI * RADIUS * RADIUS);
        prop_assert!((volume(mesh) / whole - 1.0).abs() < 2e-5);
        prop_assert!((area(mesh, "bore") / (TAU * RADIUS * THICKNESS) - 1.0).abs() < 2e-4);
        for &node in mesh.set("bore") {
            prop_assert!((mesh.nodes[node].truncate().length() / RADIUS - 1.0).abs() < 1e-3);
        }
    }
}
