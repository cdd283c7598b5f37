//! Pins that change sides in their holes.
//!
//! A pin can only push. Where the forces on it add up to one of the other sign, a pattern that presses on both sides of
//! the hole at once is added, by just enough to leave no pull on either.

use super::loads::{Action, Load};
use super::pattern::{Pattern, Timing};
use glam::DVec3;

/// Two forces lie along one line if the sine between them is under this.
const IN_LINE: f64 = 1e-6;

/// How much of the force on some pins each pattern gives, with its sign.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PinShares(Vec<f64>);

impl PinShares {
    /// The force on the pins under some factors.
    pub fn force(&self, factors: &[f64]) -> f64 {
        self.0.iter().zip(factors).map(|(share, factor)| share * factor).sum()
    }

    /// The factor on the pattern that presses on both sides.
    pub fn reversal(&self, factors: &[f64]) -> f64 {
        let on_side = |sign: f64| -> f64 {
            self.0.iter().zip(factors).map(|(share, factor)| (sign * share).max(0.0) * factor).sum()
        };
        0.0 - on_side(1.0).min(on_side(-1.0))
    }
}

/// The forces along one line on the pin of one hole.
struct Pin<'a> {
    set: &'a str,
    force: DVec3,
    half_angle: f64,
    shares: PinShares,
}

/// For each way in which the forces on pins vary, the loads that press on both sides of their holes.
pub(super) fn reversals(patterns: &[Pattern]) -> Vec<(PinShares, Pattern)> {
    let mut pins: Vec<Pin> = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        for load in &pattern.loads {
            let Action::Bearing { force, half_angle } = load.action else { continue };
            let Some(direction) = force.try_normalize() else { continue };
            let is_same = |pin: &&mut Pin| {
                pin.set == load.set
                    && pin.shares.0[index] == 0.0
                    && pin.force.normalize().cross(direction).length() < IN_LINE
            };
            if let Some(pin) = pins.iter_mut().find(is_same) {
                pin.shares.0[index] = force.dot(pin.force) / pin.force.length_squared();
            } else {
                let shares = PinShares((0..patterns.len()).map(|other| f64::from(other == index)).collect());
                pins.push(Pin { set: &load.set, force, half_angle, shares });
            }
        }
    }

    let mut groups: Vec<(PinShares, Pattern)> = Vec::new();
    for Pin { set, force, half_angle, shares } in pins {
        let loads = [force, -force].map(|force| Load::on(set, Action::Bearing { force, half_angle }));
        match groups.iter_mut().find(|group| group.0 == shares) {
            Some((_, pattern)) => pattern.loads.extend(loads),
            None => {
                let (loads, timing) = (loads.into(), Timing::Reversal);
                groups.push((
                    shares,
                    Pattern { loads, timing, collapse_moment: Some(0.0), ..Pattern::default() },
                ));
            }
        }
    }
    groups
}
