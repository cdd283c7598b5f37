//! How much of the sliding and tearing modes a front has.

use super::all::Results;
use super::front::FrontPoint;
use super::steps::Step;

/// A mode matters from this share of the largest K.
const MATTERS: f64 = 0.05;

/// The modes of one tip or front at maximum load. Along a front they change sign, so each is its largest size there.
pub(crate) struct Modes {
    pub k1: f64,
    pub k2: f64,
    /// `None` in a plane part.
    pub k3: Option<f64>,
    pub kink_deg: f64,
}

impl Modes {
    pub fn slides(&self) -> bool {
        self.k2.abs() > MATTERS * self.k1.abs()
    }

    pub fn tears(&self) -> bool {
        self.k3.is_some_and(|k3| k3 > MATTERS * self.k1.abs())
    }

    pub fn is_mixed(&self) -> bool {
        self.slides() || self.tears()
    }
}

impl Results {
    /// The points of the front of a row; none in a plane part.
    pub(crate) fn front_of(&self, row: &Step) -> &[FrontPoint] {
        let place = |point: &FrontPoint| (point.step, point.tip);
        let first = self.front.partition_point(|point| place(point) < (row.step, row.tip));
        &self.front[first..self.front.partition_point(|point| place(point) <= (row.step, row.tip))]
    }

    /// Whether the modes of any row pass a test.
    pub(crate) fn any_modes(&self, test: fn(&Modes) -> bool) -> bool {
        self.steps.iter().any(|row| test(&self.modes(row)))
    }

    pub(crate) fn modes(&self, row: &Step) -> Modes {
        let largest = |value: fn(&FrontPoint) -> f64| {
            self.front_of(row)
                .iter()
                .filter(|point| point.reliable)
                .map(|point| value(point).abs())
                .reduce(f64::max)
        };
        Modes {
            k1: row.k1_max_mpa_sqrt_m.unwrap_or(row.k1_mpa_sqrt_m),
            k2: largest(|point| point.k2_mpa_sqrt_m).unwrap_or(row.k2_mpa_sqrt_m),
            k3: largest(|point| point.k3_mpa_sqrt_m),
            kink_deg: largest(|point| point.kink_deg).or(row.kink_deg).unwrap_or(0.0),
        }
    }
}
