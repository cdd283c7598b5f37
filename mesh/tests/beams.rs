//! Meshes of seeded random beams are sound, and fill the volume that geometry gives.

use karb_mesh::beam::{Beam, Crack, CrackKind, Notch, Portion};
use karb_mesh::files::{write_inp, write_msh};
use karb_mesh::{Mesh, MeshError, Sizing};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn volume(mesh: &Mesh) -> f64 {
    let cell = |nodes| -> f64 {
        let positions = mesh.positions(nodes);
        mesh.shape
            .stress_points()
            .map(|point| point.weight * mesh.shape.jacobian(&positions, point.at).determinant())
            .sum()
    };
    mesh.cells().map(cell).sum()
}

/// The area of a notch: a circular segment, and a trapezium above it.
fn notch_area(Notch { depth, radius, angle }: Notch) -> f64 {
    let rise = depth.min(radius * (1.0 - (0.5 * angle).sin()));
    let half_angle = (1.0 - rise / radius).acos();
    let segment = radius * radius * (half_angle - 0.5 * (2.0 * half_angle).sin());
    segment + (depth - rise) * (2.0 * radius * half_angle.sin() + (depth - rise) * (0.5 * angle).tan())
}

fn beam() -> impl Strategy<Value = Beam> {
    (0.02..6.0, -2.0..1.0_f64, prop_oneof![Just(0.0), 0.0..2.4], 2.0..20.0).prop_map(
        |(depth, radius, angle, thickness)| Beam {
            notch: Some(Notch { depth, radius: 10_f64.powf(radius), angle }),
            ..Beam::plain(70.0, 10.0, thickness)
        },
    )
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

fn assert_filled(beam: &Beam, mesh: &Mesh, thickness: f64) {
    let notch = notch_area(beam.notch.unwrap());
    let missing = beam.length * beam.height - volume(mesh) / thickness;
    assert!((missing - notch).abs() < 5e-3 * notch + 1e-6, "{missing} for {notch}");
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn plane_meshes(beam in beam(), share in -3.0..-0.01_f64, cracked: bool) {
        let crack = Crack::new(&beam, CrackKind::Through, beam.notch_depth() + 10_f64.powf(share) * beam.net_height(), 1.0);
        assert_filled(&beam, &beam.mesh(cracked.then_some(&crack), Portion::Whole, Sizing::plane(1.0)).unwrap(), 1.0);
    }
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn curved_through_fronts(beam in beam(), share in 0.02..0.6, bow in 0.0..0.25, lean in -0.5..0.5) {
        let straight = Crack::new(&beam, CrackKind::Through, beam.notch_depth() + share * beam.net_height(), 1.0);
        let crack = straight.advanced(|s| bow * beam.net_height().min(beam.thickness) * (4.0 * s * (1.0 - s) + lean * s + 0.5) / 1.5);
        assert_filled(&beam, &beam.mesh(Some(&crack), Portion::Whole, Sizing::solid(0.7)).unwrap(), beam.thickness);
    }

    #[test]
    fn part_through_cracks(beam in beam(), share in 0.1..0.8, aspect in 0.3..1.5, corner: bool) {
        let depth = share * beam.net_height().min(0.5 * beam.thickness * aspect);
        let crack = Crack::new(&beam, if corner { CrackKind::Corner } else { CrackKind::Surface }, beam.notch_depth() + depth, aspect);
        let beam = Beam { notch: beam.notch.map(|notch| Notch { radius: notch.radius.max(0.1), ..notch }), ..beam };
        assert_filled(&beam, &beam.mesh(Some(&crack), Portion::Half, Sizing::solid(0.7)).unwrap(), 0.5 * beam.thickness);
    }
}

const PLAIN: Beam = Beam::plain(20.0, 10.0, 4.0);

#[test]
fn a_folded_cell_is_named() {
    let mut mesh = PLAIN.mesh(None, Portion::Half, Sizing::plane(1.0)).unwrap();
    mesh.connectivity.swap(6 * 3, 6 * 3 + 1);
    assert!(matches!(mesh.check(), Err(MeshError::Folded { cell: 3, .. })));
}

#[test]
fn in_each_file_every_mid_side_node_lies_on_its_own_edge() {
    let mesh = PLAIN.mesh(None, Portion::Half, Sizing::solid(1.0)).unwrap();
    let (mut msh, mut inp) = (Vec::new(), Vec::new());
    write_msh(&mut msh, &mesh).unwrap();
    write_inp(&mut inp, &mesh, "C3D10").unwrap();
    // The edges of nodes 5 to 10, from each format's manual, and the fields of an element's line.
    let gmsh = (msh, [[0, 1], [1, 2], [0, 2], [0, 3], [2, 3], [1, 3]], 15);
    let abaqus = (inp, [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]], 11);
    for (bytes, edges, fields) in [gmsh, abaqus] {
        let text = String::from_utf8(bytes).unwrap();
        let numbers = |line: &str| {
            line.split([' ', ','])
                .filter(|word| !word.is_empty())
                .map(str::parse)
                .collect::<Result<Vec<usize>, _>>()
                .ok()
        };
        let cells: Vec<_> = text
            .lines()
            .filter_map(numbers)
            .filter(|row| row.len() == fields)
            .take(mesh.cell_count())
            .collect();
        assert_eq!(cells.len(), mesh.cell_count());
        for row in cells {
            let at = |local: usize| mesh.nodes[row[fields - 10 + local] - 1];
            assert!(
                edges.iter().enumerate().all(|(k, &[a, b])| at(4 + k).distance(0.5 * (at(a) + at(b))) < 1e-9)
            );
        }
    }
}
