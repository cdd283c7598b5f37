//! Where a scale of stress ends. At a crack or a point load the stress has no limit, so its peak would only show the mesh.

use super::cells::bounds;
use karb_mesh::Mesh;

/// The scale covers these shares of the area: close to the crack or the peak, and of the whole surface.
const COVERED_NEARBY: f64 = 0.97;
const COVERED_OVERALL: f64 = 0.99;
/// "Close" is within this share of the part's least size, or within the extent of a front.
const NEARBY: f64 = 0.25;
/// The peak of an uncracked part is shown if it is within this factor of the stress round it.
const SMOOTH_PEAK: f64 = 2.5;

/// The top of the scale, for the nodal values on some triangles.
pub(super) fn top(mesh: &Mesh, triangles: &[&[usize]], values: &[f64]) -> f64 {
    let nodes = triangles.iter().copied().flatten().copied();
    let Some(peak) = nodes.max_by(|&a, &b| values[a].total_cmp(&values[b])) else { return 1.0 };
    let [low, high] = mesh.bounds();
    let least = (high - low).to_array()[..mesh.shape.dimension()].iter().copied().fold(f64::MAX, f64::min);

    let spots: Vec<_> = if mesh.fronts.is_empty() {
        vec![(mesh.nodes[peak], NEARBY * least)]
    } else {
        let extents =
            mesh.fronts.iter().map(|front| bounds(front.points.iter().map(|point| mesh.nodes[point.node])));
        extents
            .map(|[from, to]| {
                (from.midpoint(to), if from == to { NEARBY * least } else { from.distance(to) })
            })
            .collect()
    };

    let (mut nearby, mut overall) = (Vec::new(), Vec::new());
    for nodes in triangles {
        let [a, b, c] = [0, 1, 2].map(|corner| mesh.nodes[nodes[corner]]);
        let sample =
            (nodes[3..].iter().map(|&node| values[node]).sum::<f64>() / 3.0, (b - a).cross(c - a).length());
        overall.push(sample);
        if spots.iter().any(|&(centre, reach)| centre.distance((a + b + c) / 3.0) < reach) {
            nearby.push(sample);
        }
    }
    let top = covering(nearby, COVERED_NEARBY).max(covering(overall, COVERED_OVERALL));
    let is_smooth = mesh.fronts.is_empty() && values[peak] < SMOOTH_PEAK * top;
    if is_smooth { values[peak] } else { top }.max(f64::from(f32::MIN_POSITIVE))
}

/// The value that a share of the area stays under. Each sample is a value and an area.
fn covering(mut samples: Vec<(f64, f64)>, share: f64) -> f64 {
    samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * samples.iter().map(|sample| sample.1).sum::<f64>();
    for (value, area) in samples {
        left -= area;
        if left <= 0.0 {
            return value;
        }
    }
    0.0
}
