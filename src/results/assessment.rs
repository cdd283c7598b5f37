//! The assessment in `summary.json`.

use crate::unit_system::UnitSystem;
use karb_analysis::figures::figure;
use karb_analysis::growth::Verdict;
use serde::{Deserialize, Serialize};

/// What a damage-tolerance assessment comes to. Lengths are those of the longest crack.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Assessment {
    /// The load that the first crack survives, over the limit load.
    pub reserve_factor: Option<f64>,
    /// The length at which the part no longer survives the limit load.
    pub critical_a_mm: Option<f64>,
    /// The cycles up to there.
    pub critical_cycles: Option<f64>,
    /// The length from which a crack is found.
    pub detectable_a_mm: Option<f64>,
    /// The cycles up to there.
    pub detectable_cycles: Option<f64>,
    /// The cycles between inspections.
    pub interval_cycles: Option<f64>,
    /// How the interval was found, or why there is none.
    pub statement: String,
    /// The line of the diagram for the first crack, as L_r and K_r.
    pub line: Vec<[f64; 2]>,
    /// The c of a critical crack that has one. Once it has gone through a specimen's depth, this is what tells its size.
    pub critical_c_mm: Option<f64>,
}

impl Assessment {
    pub(super) fn new(verdict: Verdict) -> Self {
        Self {
            reserve_factor: verdict.reserve_factor,
            critical_a_mm: verdict.critical_length,
            critical_cycles: verdict.critical_cycles,
            detectable_a_mm: verdict.detectable,
            detectable_cycles: verdict.detectable_cycles,
            interval_cycles: verdict.interval,
            statement: verdict.statement,
            line: verdict.line,
            critical_c_mm: verdict.critical_half_length,
        }
    }

    pub(super) fn findings(
        &self,
        units: &UnitSystem,
    ) -> impl Iterator<Item = (&'static str, String)> + use<> {
        let after =
            self.critical_cycles.map_or(String::new(), |cycles| format!(", after {cycles:.0} cycles"));
        let across = self.critical_c_mm.map_or(String::new(), |c| format!(", c = {}", units.amount(c, "mm")));
        let interval =
            self.interval_cycles.map_or(String::new(), |cycles| format!("{:.0} cycles: ", cycles.floor()));
        [
            self.reserve_factor.map(|factor| {
                ("reserve factor", format!("{} on the limit load, with the first crack", figure(factor)))
            }),
            self.critical_a_mm.map(|length| {
                ("critical size", format!("a = {}{across}{after}", units.amount(length, "mm")))
            }),
            Some(("interval", interval + &units.text(&self.statement))),
        ]
        .into_iter()
        .flatten()
    }
}
