//! How fine the detail of the loads is round a crack front. The cells there are sized by the crack, which may be far
//! longer than a weld is wide.

use crate::job::{Cracks, InnerLoad, Loading};
use glam::DVec3;
use karb_material::Tensor;
use karb_mesh::Mesh;
use std::f64::consts::TAU;

/// A load is read along so many rays from a point,
const RAYS: u32 = 8;
/// at so many distances, each this share of the one before.
const DISTANCES: (i32, f64) = (24, 0.75);
/// A front is too coarse if the cells at it are over this share of the detail.
const LARGEST_CELL: f64 = 0.35;
/// A front is judged at one in so many of its points.
const JUDGED: usize = 4;

/// The value of a load at a place, if it has one there.
fn value_of(load: &InnerLoad, at: DVec3) -> Option<Tensor> {
    match load {
        InnerLoad::FacePressure(scalar) | InnerLoad::Temperature { rise: scalar, .. } => {
            scalar.at(at).ok().map(|value| Tensor::IDENTITY * value)
        }
        InnerLoad::FaceTraction { traction, .. } => {
            traction.at(at).ok().map(|own| Tensor::new([own.x, own.y, own.z, 0.0, 0.0, 0.0]))
        }
        InnerLoad::UncrackedStress(stress) | InnerLoad::ResidualStress { stress, .. } => stress.at(at).ok(),
        InnerLoad::Acceleration { .. } => None,
    }
}

/// The radius round a point within which no load has finer detail than that radius. The rays run out to `size`, in the
/// plane of two axes. A load has detail where it bends; an even slope has none.
fn near(loading: &Loading, centre: DVec3, [first, second]: [DVec3; 2], size: f64) -> f64 {
    let (count, share) = DISTANCES;
    let distances: Vec<_> = (0..count).map(|step| size * share.powi(step)).collect();
    let mut detail = f64::INFINITY;
    for load in loading.patterns.iter().flat_map(|pattern| &pattern.inner) {
        let ray = |number: u32| {
            let (sin, cos) = (TAU * f64::from(number) / f64::from(RAYS)).sin_cos();
            distances
                .iter()
                .map(|&distance| value_of(load, centre + (first * cos + second * sin) * distance))
                .collect()
        };
        let rays: Vec<Vec<_>> = (0..RAYS).map(ray).collect();
        let largest = rays.iter().flatten().flatten().map(Tensor::size).fold(f64::MIN_POSITIVE, f64::max);
        for (values, at) in rays.iter().flat_map(|ray| ray.windows(3).zip(distances.windows(3))) {
            let &[Some(far), Some(middle), Some(near)] = values else { continue };
            let change_of_slope =
                (far - middle) * (at[0] - at[1]).recip() - (middle - near) * (at[1] - at[2]).recip();
            let bend = change_of_slope.size() / (at[0] - at[2]);
            detail = detail.min((largest / bend).sqrt().max(at[2]));
        }
    }
    detail
}

/// The least of that at the tips of some paths; infinite for any other cracks.
pub(super) fn at_tips(loading: &Loading, cracks: &Cracks) -> f64 {
    let Cracks::Paths { plate, paths } = cracks else { return f64::INFINITY };
    let tips = paths.iter().flat_map(|path| (0..2).filter(|&end| path.tips[end]).map(|end| path.end(end).0));
    tips.map(|tip| near(loading, tip.extend(0.0), [DVec3::X, DVec3::Y], plate.size()))
        .fold(f64::INFINITY, f64::min)
}

/// Flags the fronts whose cells are too large for the detail of the loads.
pub(super) fn flag_coarse_fronts(mesh: &mut Mesh, loading: &Loading) {
    if loading.inner_loads().next().is_none() {
        return;
    }
    let mut cell_sizes = vec![0.0_f64; mesh.nodes.len()];
    for corners in mesh.cells().map(|nodes| &nodes[..mesh.shape.corners()]) {
        for &node in corners {
            let distances = corners.iter().map(|&other| mesh.nodes[other].distance(mesh.nodes[node]));
            let shortest = distances.filter(|&distance| distance > 0.0).fold(f64::INFINITY, f64::min);
            cell_sizes[node] = cell_sizes[node].max(shortest);
        }
    }

    let [low, high] = mesh.bounds();
    for front in &mut mesh.fronts {
        front.coarse |= front.points.iter().step_by(JUDGED).any(|point| {
            let axes = [point.frame.x_axis, point.frame.y_axis];
            cell_sizes[point.node]
                > LARGEST_CELL * near(loading, mesh.nodes[point.node], axes, low.distance(high))
        });
    }
}
