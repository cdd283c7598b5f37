//! The space that some vectors take up.

use glam::DVec3;

/// Orthonormal directions, such that no vector reaches further than `least` out of the space that they span.
pub(super) fn directions(vectors: &[DVec3], least: f64) -> Vec<DVec3> {
    let mut found: Vec<DVec3> = Vec::new();
    while found.len() < 3 {
        let rest =
            |&vector: &DVec3| found.iter().fold(vector, |rest, &known| rest.reject_from_normalized(known));
        match vectors.iter().map(rest).max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())) {
            Some(longest) if longest.length() > least => found.push(longest.normalize()),
            _ => break,
        }
    }
    found
}

/// Whether the convex hull of some vectors comes within `leeway` of the origin.
///
/// Gilbert's algorithm (1966): a point of the hull moves towards whichever vector brings it nearer.
pub(super) fn surround_origin(vectors: &[DVec3], leeway: f64) -> bool {
    const MOST_STEPS: usize = 2000;
    let Some(&(mut nearest)) = vectors.first() else { return false };
    for _ in 0..MOST_STEPS {
        if nearest.length() <= leeway {
            return true;
        }
        let is_further_back = |a: &DVec3, b: &DVec3| a.dot(nearest).total_cmp(&b.dot(nearest));
        let support = vectors.iter().copied().min_by(is_further_back).unwrap_or(nearest);
        if support.dot(nearest) > leeway * nearest.length() {
            return false;
        }
        let way = support - nearest;
        nearest += way * (-nearest.dot(way) / way.length_squared()).clamp(0.0, 1.0);
    }
    false
}
