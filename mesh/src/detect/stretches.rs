//! The distance to many points, without a look at each.

use glam::DVec3;

/// The points of one stretch.
const POINTS: usize = 24;

/// Some points that lie together, and the box round them.
pub(super) struct Stretch {
    points: Vec<DVec3>,
    low: DVec3,
    high: DVec3,
}

impl Stretch {
    /// Some points of a plane in stretches, those nearest to a centre first.
    pub fn all(points: &[DVec3], centre: DVec3) -> Vec<Self> {
        let (mut pending, mut stretches) = (vec![points.to_vec()], Vec::new());
        while let Some(mut points) = pending.pop() {
            let (low, high) =
                points.iter().fold((DVec3::MAX, DVec3::MIN), |(low, high), &at| (low.min(at), high.max(at)));
            if points.len() <= POINTS {
                stretches.extend((!points.is_empty()).then_some(Self { points, low, high }));
                continue;
            }
            let (axis, middle) = ((high - low).max_position(), points.len() / 2);
            points.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis]));
            pending.push(points.split_off(middle));
            pending.push(points);
        }
        stretches.sort_by(|a, b| a.to_box(centre).total_cmp(&b.to_box(centre)));
        stretches
    }

    fn to_box(&self, at: DVec3) -> f64 {
        at.distance_squared(at.clamp(self.low, self.high))
    }

    /// The square of the distance from a place to the nearest point, if that is under the `least` so far.
    pub fn nearer(&self, at: DVec3, least: f64) -> f64 {
        if self.to_box(at) >= least {
            least
        } else {
            self.points.iter().map(|own| own.distance_squared(at)).fold(least, f64::min)
        }
    }
}
