//! Searching all planes through a point for the one on which some measure is greatest.

use glam::DVec3;
use std::sync::LazyLock;

/// With so many normals over a hemisphere, every plane is within about 6° of one.
const GRID_SIZE: usize = 240;
/// The turn from one point of a sunflower to the next, which never repeats a direction.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
/// The most planes from which the search climbs.
const STARTS: usize = 6;
/// Starts are more than 14° apart, so that they lie on different peaks.
const LEAST_ANGLE_COSINE: f64 = 0.97;
/// The measures are quartic in the normal, so within 6° of a peak they fall by far less than this share.
const WORTH_CLIMBING: f64 = 0.2;
/// The first and the last step of a climb, in radians.
const FIRST_STEP: f64 = 0.08;
const LAST_STEP: f64 = 1e-4;
/// A gain below this share is rounding, and must not turn a plane that is exact by symmetry.
const LEAST_GAIN: f64 = 1e-10;

static GRID: LazyLock<Vec<DVec3>> = LazyLock::new(|| {
    let normal = |index: usize| {
        let height = (index as f64 + 0.5) / GRID_SIZE as f64;
        let (sin, cos) = (GOLDEN_ANGLE * index as f64).sin_cos();
        let radius = (1.0 - height * height).sqrt();
        DVec3::new(radius * cos, radius * sin, height)
    };
    (0..GRID_SIZE).map(normal).collect()
});

#[derive(Clone, Copy)]
struct Trial {
    normal: DVec3,
    value: f64,
}

impl Trial {
    fn beats(&self, other: &Self) -> bool {
        self.value > other.value + LEAST_GAIN * other.value.abs()
    }
}

/// The normal of the plane with the greatest measure. The search climbs from the best of a grid and of some likely
/// normals. Of planes that tie, `first` is kept.
pub(super) fn greatest(first: DVec3, likely: &[DVec3], measure: impl Fn(DVec3) -> f64) -> DVec3 {
    let trial = |normal: DVec3| Trial { normal, value: measure(normal) };
    let mut best = trial(first);
    let mut trials: Vec<_> =
        [first].iter().chain(likely).chain(GRID.iter()).map(|&normal| trial(normal)).collect();

    for _ in 0..STARTS {
        let Some(start) = trials.iter().copied().reduce(|a, b| if b.beats(&a) { b } else { a }) else {
            break;
        };
        if start.value < best.value - WORTH_CLIMBING * best.value.abs() {
            break;
        }
        let peak = climb(start, trial);
        if peak.beats(&best) {
            best = peak;
        }
        trials.retain(|other| other.normal.dot(start.normal).abs() < LEAST_ANGLE_COSINE);
    }
    best.normal
}

/// Tilts a plane while that gains, by ever smaller steps. The directions that are tried keep turning, since the
/// greatest of several instants has ridges along which fixed directions would stick.
fn climb(mut best: Trial, trial: impl Fn(DVec3) -> Trial) -> Trial {
    const DIRECTIONS: usize = 8;
    let (sin, cos) = GOLDEN_ANGLE.sin_cos();
    let mut direction = best.normal.any_orthonormal_vector();
    let (mut step, mut failures) = (FIRST_STEP, 0);

    while step > LAST_STEP {
        let tilted = trial((best.normal + step * direction).normalize());
        if tilted.beats(&best) {
            best = tilted;
            direction = direction.reject_from_normalized(best.normal).normalize();
            failures = 0;
            continue;
        }
        direction = cos * direction + sin * best.normal.cross(direction);
        failures += 1;
        if failures == DIRECTIONS {
            step *= 0.5;
            failures = 0;
        }
    }
    best
}
