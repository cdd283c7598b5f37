//! The elastic plate of the strip-yield model, and the rigid-plastic bars between its crack faces.
//!
//! Stresses are held over the flow stress σ_0, and the lengths of bars times E/σ_0.

use std::f64::consts::FRAC_PI_2;

/// Each correction of a stress is overdone by this factor, which saves sweeps.
const OVER_RELAXATION: f64 = 1.4;
/// The stresses are found once a sweep changes none by this share of the flow stress.
const TOLERANCE: f64 = 1e-3;
/// Far more sweeps than that takes; this ends the search on a load that is not finite.
const MOST_SWEEPS: usize = 2000;
/// The stress at which a bar yields in compression.
const COMPRESSIVE_YIELD: f64 = -1.0;

/// A strip of yielded material, placed by its distance from the centre of the crack.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bar {
    pub from: f64,
    pub to: f64,
    /// Its plastic stretch across the crack.
    pub length: f64,
}

impl Bar {
    pub fn centre(&self) -> f64 {
        0.5 * (self.from + self.to)
    }
}

/// The elastic plate round the bars, cut to the end of the last.
pub(super) struct Plate {
    /// The opening at each bar under a unit remote stress.
    remote: Vec<f64>,
    /// By row: the closing at a bar under a unit stress in each bar.
    influence: Vec<f64>,
}

impl Plate {
    pub fn new(bars: &[Bar]) -> Self {
        let end = bars[bars.len() - 1].to;
        let mut edges = Vec::with_capacity(bars.len() + 1);
        edges.push(bars[0].from);
        edges.extend(bars.iter().map(|bar| bar.to));
        let angles: Vec<_> = edges.iter().map(|edge| (edge / end).asin()).collect();

        let mut remote = Vec::with_capacity(bars.len());
        let mut influence = Vec::with_capacity(bars.len().pow(2));
        let term = |b: f64, x: f64| (b - x) * ((end * end - b * x) / (end * (b - x).abs())).max(1.0).acosh();
        for x in bars.iter().map(Bar::centre) {
            let root = (end * end - x * x).sqrt();
            remote.push(2.0 * root);

            // The closing at x under a unit stress from the centre out to an edge, on both halves of the crack.
            let up_to = |edge: usize| {
                (term(edges[edge], x) + term(edges[edge], -x) + 2.0 * root * angles[edge]) / FRAC_PI_2
            };
            let mut inner = up_to(0);
            for edge in 1..edges.len() {
                let outer = up_to(edge);
                influence.push(outer - inner);
                inner = outer;
            }
        }
        Self { remote, influence }
    }

    /// Finds the stresses in the bars under a remote stress, by projected Gauss-Seidel, and lets those yield
    /// that must. The first `wake` bars are broken, and the others yield in tension at `constraint`.
    pub fn load(&self, bars: &mut [Bar], stresses: &mut [f64], wake: usize, remote: f64, constraint: f64) {
        let count = bars.len();
        let row = |index: usize| &self.influence[index * count..][..count];
        let opening = |index: usize, stresses: &[f64]| {
            let closing: f64 =
                row(index).iter().zip(stresses).map(|(influence, stress)| influence * stress).sum();
            remote * self.remote[index] - closing
        };

        for _ in 0..MOST_SWEEPS {
            let mut change: f64 = 0.0;
            for index in 0..count {
                let gap = opening(index, stresses) - bars[index].length;
                let wanted = stresses[index] + OVER_RELAXATION * gap / row(index)[index];
                let stress = wanted.clamp(COMPRESSIVE_YIELD, if index < wake { 0.0 } else { constraint });
                change = change.max((stress - stresses[index]).abs());
                stresses[index] = stress;
            }
            if change < TOLERANCE {
                break;
            }
        }

        for index in 0..count {
            if stresses[index] == COMPRESSIVE_YIELD || stresses[index] == constraint {
                bars[index].length = opening(index, stresses).max(0.0);
            }
        }
    }
}
