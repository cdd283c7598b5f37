//! Searching all planes through a point for the one on which some measure is greatest.

use glam::DVec3;
use std::f64::consts::TAU;
use std::sync::LazyLock;

/// With so many normals over a hemisphere, every plane is within about 6° of one.
const GRID_SIZE: usize = 240;
/// The turn from one point of a sunflower to the next, which never repeats a direction.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
/// No plane is further than this from one of the grid, in radians.
const GRID_REACH: f64 = 0.12;
/// So many times the promising planes are surrounded by others, at half the distance each time.
const HALVINGS: usize = 4;
/// The planes that surround one.
const AROUND: u32 = 6;
/// A measure is the greatest, over pairs of instants, of a smooth function. At an angle θ from its peak it has therefore
/// fallen by no more than a multiple of θ², which is taken to be this, as a share of the peak.
const STEEPEST_FALL: f64 = 12.0;
/// The most planes that are kept each time. More are promising only where a whole ring of planes ties.
const MOST_KEPT: usize = 40;
/// Of two planes that are closer than this share of the reach, only the better is kept.
const CROWDED: f64 = 0.7;
/// The most planes from which the search then climbs,
const STARTS: usize = 4;
/// and how far apart those are, in radians, so that they may lie on different peaks.
const STARTS_APART: f64 = 0.03;
/// The last step of a climb, in radians.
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

/// The normal of the plane with the greatest measure. Of planes that tie, `first` is kept, and then one of `likely`.
///
/// Peaks of nearly equal height may lie a few degrees apart, and a climb finds only one of them. So the search first
/// closes in on every plane of a grid near which the greatest could lie.
pub(super) fn greatest(first: DVec3, likely: &[DVec3], measure: impl Fn(DVec3) -> f64) -> DVec3 {
    let trial = |normal: DVec3| Trial { normal, value: measure(normal) };
    let given: Vec<_> = [first].iter().chain(likely).map(|&normal| trial(normal)).collect();
    let mut trials: Vec<_> = given.iter().copied().chain(GRID.iter().map(|&normal| trial(normal))).collect();

    let mut reach = GRID_REACH;
    for _ in 0..HALVINGS {
        let kept = promising(trials, reach, CROWDED * reach, MOST_KEPT);
        trials = kept.iter().flat_map(|kept| surrounding(kept.normal, CROWDED * reach)).map(trial).collect();
        trials.extend(kept);
        reach *= 0.5;
    }

    let peaks =
        promising(trials, reach, STARTS_APART, STARTS).into_iter().map(|start| climb(start, reach, trial));
    let best =
        given.into_iter().chain(peaks).reduce(|best, other| if other.beats(&best) { other } else { best });
    best.map_or(first, |best| best.normal)
}

/// The best trials within `reach` of which the greatest measure could lie, no two of them closer than `apart`.
fn promising(mut trials: Vec<Trial>, reach: f64, apart: f64, most: usize) -> Vec<Trial> {
    trials.sort_by(|a, b| b.value.total_cmp(&a.value));
    let least = trials[0].value - STEEPEST_FALL * reach * reach * trials[0].value.abs();
    let closest = apart.cos();

    let mut kept: Vec<Trial> = Vec::new();
    for trial in trials {
        if trial.value < least || kept.len() == most {
            break;
        }
        if kept.iter().all(|other| other.normal.dot(trial.normal).abs() < closest) {
            kept.push(trial);
        }
    }
    kept
}

/// Normals in a ring round one, at an angle from it.
fn surrounding(normal: DVec3, angle: f64) -> impl Iterator<Item = DVec3> {
    let (across, along) = normal.any_orthonormal_pair();
    (0..AROUND).map(move |index| {
        let (sin, cos) = (TAU * f64::from(index) / f64::from(AROUND)).sin_cos();
        (normal + angle * (cos * across + sin * along)).normalize()
    })
}

/// Tilts a plane while that gains, by ever smaller steps. The directions that are tried keep turning, since the
/// greatest of several instants has ridges along which fixed directions would stick.
fn climb(mut best: Trial, first_step: f64, trial: impl Fn(DVec3) -> Trial) -> Trial {
    const DIRECTIONS: usize = 8;
    let (sin, cos) = GOLDEN_ANGLE.sin_cos();
    let mut direction = best.normal.any_orthonormal_vector();
    let (mut step, mut failures) = (first_step, 0);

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
