//! The fronts and the surfaces of cracks in a solid, as `.vtu` files.

use super::fields::grid;
use super::mirror::Mirrored;
use crate::{Error, FrontPoint, Step};
use karb_analysis::job::Mirror;
use karb_mesh::flaw::Crack;
use karb_mesh::{Mesh, Shape};
use karb_post::vtk::Field;
use std::collections::BTreeMap;

/// Some fronts as lines that carry J, K and, as far as they are known, their cycles.
pub(super) fn fronts(points: &[FrontPoint], steps: &[Step], mirrors: &[Mirror]) -> Result<Vec<u8>, Error> {
    let fronts = FrontPoint::whole_fronts(points, mirrors);
    let points = fronts.concat();
    let nodes = points.iter().map(FrontPoint::position).collect();
    let (mut connectivity, mut first) = (Vec::new(), 0);
    for front in &fronts {
        connectivity
            .extend((first..first + front.len() - 2).step_by(2).flat_map(|node| [node, node + 2, node + 1]));
        first += front.len();
    }
    type Column = (&'static str, fn(&FrontPoint) -> Option<f64>);
    let columns: [Column; 11] = [
        ("step", |point| Some(point.step as f64)),
        ("tip", |point| Some(point.tip as f64)),
        ("j_max_mpa_m", |point| Some(point.j_max_mpa_m)),
        ("j_min_mpa_m", |point| point.j_min_mpa_m),
        ("delta_j_mpa_m", |point| point.delta_j_mpa_m),
        ("k1_mpa_sqrt_m", |point| Some(point.k1_mpa_sqrt_m)),
        ("k2_mpa_sqrt_m", |point| Some(point.k2_mpa_sqrt_m)),
        ("k3_mpa_sqrt_m", |point| Some(point.k3_mpa_sqrt_m)),
        ("kink_deg", |point| Some(point.kink_deg)),
        ("twist_deg", |point| Some(point.twist_deg)),
        ("reliable", |point| Some(f64::from(point.reliable))),
    ];
    let field = |(name, value): Column| {
        Some(Field::scalar(name, points.iter().map(value).collect::<Option<Vec<_>>>()?))
    };
    let mut fields: Vec<_> = columns.into_iter().filter_map(field).collect();

    let cycles_of: BTreeMap<_, _> = steps.iter().filter_map(|row| Some((row.step, row.cycles?))).collect();
    // Growth that is followed cycle by cycle may end before the last steps.
    if let Some(&last) = cycles_of.values().next_back() {
        fields.push(Field::scalar(
            "cycles",
            points.iter().map(|point| *cycles_of.get(&point.step).unwrap_or(&last)),
        ));
    }
    grid(&Mesh::new(Shape::Line3, nodes, connectivity), fields)
}

/// The surfaces of some cracks, as flat triangles that carry the number of their crack.
pub(super) fn surface(cracks: &[Crack], mirrors: &[Mirror]) -> Result<Vec<u8>, Error> {
    let (mut nodes, mut numbers) = (Vec::new(), Vec::new());
    for (number, crack) in cracks.iter().enumerate() {
        for &[a, b, c] in &crack.faces {
            nodes.extend([a, b, c, a.midpoint(b), b.midpoint(c), c.midpoint(a)]);
        }
        numbers.resize(nodes.len(), number as f64);
    }
    let connectivity = (0..nodes.len()).collect();
    let mirrors: Vec<_> = mirrors.iter().copied().filter(|mirror| mirror.has_on_one_side(&nodes)).collect();
    let whole = Mirrored::new(&Mesh::new(Shape::Triangle6, nodes, connectivity), &mirrors, |_, _| false);
    grid(&whole.mesh, vec![Field::scalar("crack", whole.scalars(&numbers))])
}
