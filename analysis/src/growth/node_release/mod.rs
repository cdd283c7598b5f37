//! Plasticity-induced closure by finite elements: the crack is grown through its own wake, one element in
//! each cycle, with contact behind it.
//!
//! Only short stretches can be grown so: one from the start until the level has settled, and one round each
//! overload. Between them the settled levels are interpolated.

mod wake;

pub use wake::CrackOpening;

use crate::Failure;
use crate::figures::figure;
use crate::job::{HalfModel, Method};
use karb_fatigue::Spline;
use karb_fatigue::rainflow::Counted;
use std::f64::consts::PI;
use wake::Stretch;

/// Elements in Dugdale's plastic zone, at a refinement of 1.
const CELLS: f64 = 12.0;
/// The level has settled once the crack has grown this many plastic zones.
const SETTLING: f64 = 3.0;
/// A later stretch starts without a wake, which the real crack does not. Its levels count after this many zones.
const BUILDING_UP: f64 = 2.5;
/// An overload is followed for this many of its own plastic zones.
const AFTER_OVERLOAD: f64 = 1.5;
/// The settled level is the mean of this many cycles.
const LAST_CYCLES: usize = 6;
const MOST_CYCLES: f64 = 1500.0;
/// The smallest element, as a share of the crack's last length.
const SMALLEST: f64 = 1e-6;

/// The crack whose levels are wanted.
pub(super) struct Crack<'a> {
    /// Its first length and its last.
    pub lengths: [f64; 2],
    /// The load level that opens it.
    pub peak_level: f64,
    /// Its K then, against its length.
    pub intensity: &'a dyn Fn(f64) -> f64,
}

/// Opening loads over the peak, against the crack length.
pub(super) struct Levels {
    pub disturbed: Spline,
    /// Without the overloads.
    pub settled: Spline,
    pub last_cycle: Vec<CrackOpening>,
}

pub(super) fn levels(
    half: &HalfModel,
    method: &Method,
    crack: &Crack,
    overloads: &[(f64, Counted)],
    warnings: &mut Vec<String>,
) -> Result<Levels, Failure> {
    let [start, end] = crack.lengths;
    let flow_stress = half.part.metals.main.flow_stress.unwrap_or(f64::INFINITY);
    let zone = |length: f64| PI / 8.0 * ((crack.intensity)(length) / flow_stress).powi(2);

    let (mut disturbed, mut settled, mut last_cycle) = (Vec::new(), Vec::new(), Vec::new());
    for (index, [from, to]) in stretches(start, overloads, zone).into_iter().enumerate() {
        if to > end {
            let [to, end] = [to, end].map(figure);
            warnings.push(format!("node release needs to grow the crack to {to} mm for its level to settle, but it ends at {end} mm"));
        }
        let stretch = Stretch {
            from,
            to: to.min(end),
            zone: zone(from),
            size: zone(from) / (CELLS * method.refinement),
        };
        if (stretch.to - from) / stretch.size > MOST_CYCLES || stretch.size < SMALLEST * end {
            return Err(Failure::Analysis("node release would take too many cycles or too small elements here; use closure = \"strip-yield\"".into()));
        }
        let mut grown = wake::release_nodes(half, method, &stretch, crack.peak_level, overloads)?;
        last_cycle = grown.last_cycle;

        if index > 0 {
            grown.levels.retain(|&[length, _]| length >= from + BUILDING_UP * stretch.zone);
        }
        let first_overload =
            overloads.iter().map(|&(at, _)| at).find(|&at| at >= from).unwrap_or(f64::INFINITY);
        let calm = &grown.levels[..grown.levels.partition_point(|&[length, _]| length < first_overload)];
        disturbed.extend(&grown.levels);
        settled.extend(calm);

        // Beyond the stretch, both curves go on at its settled level.
        let tail = &calm[calm.len().saturating_sub(LAST_CYCLES)..];
        if !tail.is_empty() {
            let level = tail.iter().map(|&[_, level]| level).sum::<f64>() / tail.len() as f64;
            for curve in [&mut disturbed, &mut settled] {
                let [last_length, _]: [f64; 2] = curve[curve.len() - 1];
                curve.push([last_length + 0.5 * stretch.size, level]);
            }
        }
    }

    let held_to_end = |mut curve: Vec<[f64; 2]>| {
        curve.dedup_by(|next, last| next[0] <= last[0]);
        let [length, level] = curve.last().copied().unwrap_or([start, 0.0]);
        curve.push([length + end, level]);
        Spline::new(curve)
    };
    Ok(Levels { disturbed: held_to_end(disturbed), settled: held_to_end(settled), last_cycle })
}

/// The first and last length of each stretch. Those that would overlap are one.
fn stretches(start: f64, overloads: &[(f64, Counted)], zone: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    let mut stretches = vec![[start, start + SETTLING * zone(start)]];
    for &(at, cycle) in overloads {
        let (from, to) =
            ((at - SETTLING * zone(at)).max(start), at + AFTER_OVERLOAD * cycle.max.powi(2) * zone(at));
        match stretches.last_mut() {
            Some([_, last_end]) if from <= *last_end => *last_end = last_end.max(to),
            _ => stretches.push([from, to]),
        }
    }
    stretches
}
