//! Outlines with `space = "3d"`.

use crate::common::{assert_close, solve};
use glam::{DVec2, DVec3};
use karb_mesh::Stroke;
use karb_mesh::plate::{Plate, Side};

const LUG: &str = r#"
material = { young = "70 GPa", poisson = 0.3 }
analysis = { space = "3d" }
support = [{ on = "left", fix = "x" }]
load.apply = [{ on = "pin", force = [10000, 0, 0] }]
probe = [{ at = [60, 25, 0] }, { at = [65, 20, 0] }]
[specimen]
kind = "outline"
thickness = 5
points = [[0, 5], { at = [60, 5], through = [75, 20], name = "nose" }, [60, 35], [0, 35]]
holes = [{ name = "pin", centre = [60, 20], diameter = 10 }]
"#;

#[test]
fn a_pin_bears_on_a_solid_lug_as_on_a_plane_one() {
    let solid = solve(LUG, &[]).summary;
    let plane = solve(&LUG.replace("\"3d\"", "\"plane-stress\"").replace(", 0] }", "] }"), &[]).summary;
    assert_close(solid.reactions[0].fx_n, -10000.0, 1e-6);
    assert_close(solid.probes[0].stress_mpa[0], plane.probes[0].stress_mpa[0], 0.06);
    // The cosine pressure peaks at 4/π of the mean bearing stress.
    assert_close(solid.probes[1].stress_mpa[0], -200.0 * 4.0 / std::f64::consts::PI, 0.06);
}

#[test]
fn regions_and_points_carry_over() {
    let model = r#"
    material = [{ young = "200 GPa", poisson = 0 }, { on = "soft", young = "50 GPa", poisson = 0 }]
    analysis = { space = "3d" }
    support = [{ on = "edge4", fix = "x" }, { on = "back", fix = "z" }, { at = [3.3, 4.1, 2], fix = "y" }]
    load.apply = [{ on = "right", traction = [100, 0, 0] }]
    probe = [{ at = [40, 5, 1] }]
    [specimen]
    kind = "outline"
    thickness = 4
    points = [[0, 0], [40, 0], [40, 10], [0, 10]]
    regions = [{ name = "soft", points = [[10, -1], [20, -1], [20, 11], [10, 11]] }]
    "#;
    let stretch = 100.0 * (30.0 / 200e3 + 10.0 / 50e3);
    assert_close(solve(model, &[]).summary.probes[0].displacement_mm[0], stretch, 1e-6);
}

#[test]
fn cells_are_well_shaped_and_follow_the_hole() {
    let side = |stroke, name: &str| Side { stroke, names: vec![name.into()] };
    let corners = [[-50.0, -25.0], [50.0, -25.0], [50.0, 25.0], [-50.0, 25.0]].map(DVec2::from);
    let mut plate = Plate::default();
    plate.loops.push((0..4).map(|i| side(Stroke::line(corners[i], corners[(i + 1) % 4]), "rim")).collect());
    plate.loops.push(Stroke::circle(DVec2::ZERO, 6.0).map(|arc| side(arc, "hole")).into());

    for (thickness, refinement, round_hole) in
        [(2.0, 1.0, 24), (6.0, 1.0, 24), (30.0, 1.0, 24), (6.0, 2.0, 48)]
    {
        let mesh = plate.extrude(thickness, refinement).unwrap();
        let wall: Vec<_> = mesh.set("hole").iter().map(|&node| mesh.nodes[node]).collect();
        assert!(wall.iter().all(|at| (at.truncate().length() - 6.0).abs() < 1e-9));
        assert_eq!(wall.iter().filter(|at| at.z == 0.5 * thickness).count(), 2 * round_hole);

        // The mean ratio is 1 for a regular tetrahedron, and 0 for a flat one.
        let mean_ratio = |cell: &[usize]| {
            let at: [DVec3; 4] = std::array::from_fn(|corner| mesh.nodes[cell[corner]]);
            let volume = (at[1] - at[0]).cross(at[2] - at[0]).dot(at[3] - at[0]) / 6.0;
            let squares: f64 = mesh.shape.edges().iter().map(|&[a, b]| at[a].distance_squared(at[b])).sum();
            12.0 * (3.0 * volume).powf(2.0 / 3.0) / squares
        };
        let worst = mesh.cells().map(mean_ratio).fold(1.0, f64::min);
        println!("{thickness} mm thick: {} cells, the worst of mean ratio {worst:.2}", mesh.cell_count());
        assert!(worst > 0.4, "{thickness}: {worst}");
    }
}
