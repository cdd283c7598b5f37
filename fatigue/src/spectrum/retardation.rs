//! The slowing of a crack within the plastic zone of an earlier, higher peak.

use crate::rainflow::Counted;
use std::f64::consts::PI;

/// A model of retardation, with the size of the zone: r = (K_max/σ_y)²/(απ).
#[derive(Clone, Copy, Debug)]
pub struct Retardation {
    /// What happens within the zone.
    pub model: RetardationModel,
    /// σ_y.
    pub yield_strength: f64,
    /// α: 2 in plane stress, and 6 in plane strain.
    pub constraint: f64,
}

/// What happens to a cycle whose own zone ends within that of an overload.
#[derive(Clone, Copy, Debug)]
pub enum RetardationModel {
    /// Wheeler (1972): its rate is multiplied by (r/(what is left of the overload's zone))^m.
    Wheeler {
        /// m.
        exponent: f64,
    },
    /// Willenborg, Engle and Wood (1971), as Gallagher (1974) generalised it. Both ends of the cycle are lowered by
    /// φ (K_req − K_max), where K_req would reach the end of the zone, and φ = (1 − K_th/K_max)/(shut-off − 1).
    Willenborg {
        /// The overload over the peak at which growth stops.
        shut_off: f64,
    },
}

impl Retardation {
    /// The size of the zone of a K.
    pub fn zone(&self, k: f64) -> f64 {
        (k.max(0.0) / self.yield_strength).powi(2) / (self.constraint * PI)
    }

    /// A cycle as it acts, and the factor on its rate, with some of an earlier zone `left` ahead of the tip. `intensity`
    /// is the K of a load of 1, and `threshold` that of K_max.
    pub fn apply(&self, cycle: Counted, intensity: f64, left: f64, threshold: f64) -> (Counted, f64) {
        let own = self.zone(cycle.max * intensity);
        if own >= left || own == 0.0 {
            return (cycle, 1.0);
        }
        match self.model {
            RetardationModel::Wheeler { exponent } => (cycle, (own / left).powf(exponent)),
            RetardationModel::Willenborg { shut_off } => {
                let share = (1.0 - threshold / (cycle.max * intensity)).max(0.0) / (shut_off - 1.0);
                let lowering = share * cycle.max * ((left / own).sqrt() - 1.0);
                // A valley is lowered no further than to zero.
                let min = (cycle.min - lowering).max(cycle.min.min(0.0));
                (Counted { max: cycle.max - lowering, min, ..cycle }, 1.0)
            }
        }
    }
}
