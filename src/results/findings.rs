//! The main findings of a run, in words.

use super::all::Results;
use super::events::EventKind;
use super::summary::{Estimate, StopReason};
use crate::unit_system::UnitSystem;
use karb_analysis::figures::{figure, spot, tuple};

/// The most reactions, load steps or events that are listed.
const MOST_LISTED: usize = 12;

/// A label, and what there is to say of it.
type Finding = (&'static str, String);

impl Results {
    /// The main findings.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        [self.stresses(), self.readings(), self.first_crack(), self.course(), self.outcome()].concat()
    }

    /// Whether the rows are of more than one tip or front.
    pub(crate) fn has_several_tips(&self) -> bool {
        self.steps.iter().any(|row| row.tip > 0)
    }

    fn vector(&self, values: &[f64], unit: &str) -> String {
        let (name, size) = self.units.unit(unit);
        format!("{} {name}", tuple(&values.iter().map(|value| value / size).collect::<Vec<_>>()))
    }

    fn position(&self, at: &[f64]) -> String {
        self.units.text(&spot(at))
    }

    fn stresses(&self) -> Vec<Finding> {
        let (summary, units) = (&self.summary, &self.units);
        let from = |low: Option<f64>, size: f64| {
            low.map_or(String::new(), |low| format!("{} to ", figure(low / size)))
        };
        let span = |low: Option<f64>, high: f64| from(low, units.unit("MPa").1) + &units.amount(high, "MPa");

        let mut lines = Vec::new();
        if let Some(high) = summary.nominal_stress_max_mpa {
            lines.push(("nominal stress", span(summary.nominal_stress_min_mpa, high)));
        }
        if let Some(shear) = summary.nominal_shear_mpa {
            lines.push(("nominal shear", format!("{}, as the load is given", units.amount(shear, "MPa"))));
        }
        if let Some(kt) = summary.kt {
            let given = summary.kt_given.map_or(String::new(), |given| format!("; the model gives {given}"));
            lines.push(("K_t", format!("{} by finite elements{given}", figure(kt))));
        }
        lines.extend(summary.kt_torsion.map(|kt| ("K_t in torsion", figure(kt))));
        if let Some(root) = &summary.root {
            let stress = span(root.stress_min_mpa, root.stress_max_mpa);
            let strain = from(root.strain_min, 1.0) + &figure(root.strain_max);
            lines.push(("uncracked root", format!("{stress}, strain {strain}")));
            if let Some(strain) = root.neuber_strain_max {
                let range =
                    root.neuber_strain_range.map(|range| format!(", with a range of {}", figure(range)));
                lines.push((
                    "by Neuber",
                    format!("a root strain of {}{}", figure(strain), range.unwrap_or_default()),
                ));
            }
        }
        if let Some(peak) = &summary.peak {
            let direction = tuple(&peak.principal_direction.map(|cosine| (cosine * 1e3).round() / 1e3));
            lines.push(("principal", format!("{}, along {direction}", peak.principal.words(units))));
            lines.push(("von Mises", peak.von_mises.words(units)));
        } else if let Some(stress) = summary.max_von_mises_mpa {
            lines.push(("von Mises", format!("at most {}", units.amount(stress, "MPa"))));
        }
        lines
    }

    /// The reactions, the steps of a deck and the probes.
    fn readings(&self) -> Vec<Finding> {
        let (summary, units, mut lines) = (&self.summary, &self.units, Vec::new());
        for reaction in summary.reactions.iter().take(MOST_LISTED) {
            let forces =
                [reaction.fx_n, reaction.fy_n, reaction.fz_n].map(|force| (force * 1e3).round() / 1e3);
            let moments = [reaction.mx_n_m, reaction.my_n_m, reaction.mz_n_m].into_iter().flatten();
            let moments: Vec<_> = moments.map(|own| (own * 1e6).round() / 1e6).collect();
            let moment = if moments.is_empty() {
                String::new()
            } else {
                format!(" and {}", self.vector(&moments, "N·m"))
            };
            lines.push(("reaction", format!("{}{moment} on {}", self.vector(&forces, "N"), reaction.on)));
        }
        for step in summary.load_steps.iter().take(MOST_LISTED) {
            let (moved, stress) =
                (units.amount(step.max_displacement_mm, "mm"), units.amount(step.max_von_mises_mpa, "MPa"));
            let name = format!("{} {}", step.load_step, step.name);
            lines.push((
                "load step",
                format!("{}: at most {moved}, and {stress} by von Mises", name.trim_end()),
            ));
        }
        for probe in &summary.probes {
            lines.push((
                "stress",
                format!("{} at {}", self.vector(&probe.stress_mpa, "MPa"), self.position(&probe.at_mm)),
            ));
        }
        lines
    }

    fn first_crack(&self) -> Vec<Finding> {
        let is_lead = |tip: usize| self.summary.lead_tip.is_none_or(|lead| tip == lead);
        let Some(step) = self.steps.iter().find(|row| is_lead(row.tip)) else { return Vec::new() };
        let [length, k, j] =
            ["mm", "MPa√m", "MPa·m"].map(|unit| move |value: f64| self.units.amount(value, unit));

        let worst = step.k1_max_mpa_sqrt_m.zip(step.j_worst_mpa_m);
        let crack = format!(
            "{}a = {}: K_I = {}, J_max = {}{}{}",
            if self.has_several_tips() { format!("tip {}, ", step.tip) } else { String::new() },
            length(step.a_mm),
            k(step.k1_mpa_sqrt_m),
            j(step.j_max_mpa_m),
            step.delta_j_mpa_m.map_or(String::new(), |range| format!(", ΔJ = {}", j(range))),
            if worst.is_some() { ", as means over the front" } else { "" }
        );
        let mut lines = vec![("first crack", crack)];
        if let (Some(a), Some(c), Some(at_a), Some(at_c)) =
            (step.depth_mm, step.c_mm, step.k_a_mpa_sqrt_m, step.k_c_mpa_sqrt_m)
        {
            let [a, c, at_a, at_c] = [length(a), length(c), k(at_a), k(at_c)];
            lines.push(("its shape", format!("depth a = {a} with K_a = {at_a}; c = {c} with K_c = {at_c}")));
        }
        if let Some((opening, energy)) = worst {
            lines.push((
                "at its worst",
                format!(
                    "K_I = {}, J_max = {}, over the reliable points of that front",
                    k(opening),
                    j(energy)
                ),
            ));
        }
        let modes = self.modes(step);
        if modes.is_mixed() {
            let tearing = modes.k3.map_or(String::new(), |tearing| format!(", K_III = {}", k(tearing)));
            let largest = if worst.is_some() { ", each at its largest along the front" } else { "" };
            let kink = figure(modes.kink_deg);
            lines.push((
                "other modes",
                format!("K_II = {}{tearing}, and a kink of {kink}°{largest}", k(modes.k2)),
            ));
        }
        lines
    }

    /// What happens from initiation on.
    fn course(&self) -> Vec<Finding> {
        let (summary, mut lines) = (&self.summary, Vec::new());
        let length = |value: f64| self.units.amount(value, "mm");
        if let Some(block) = &summary.equivalent {
            let words = format!(
                "δ_eq = {:.3}, R_eq = {:.3}, α_eq = {:.3}, under the closure formula `{}`",
                block.delta, block.ratio, block.alpha, block.closure
            );
            lines.push(("equivalent", words));
        }
        for overload in &summary.retardation {
            let [at, affected, slowest] =
                [overload.at_mm, overload.affected_length_mm, overload.slowest_after_mm].map(length);
            let (cycles, delay) = (overload.affected_cycles, overload.delay_cycles);
            lines.push(("overload", format!("at {at}: a_d = {affected}, N_d = {cycles:.0} cycles, {delay:.0} of them delay; slowest after {slowest}")));
        }
        if let Some((life, found)) = summary.initiation_cycles.zip(summary.initiation.as_ref()) {
            let place = found.at_mm.map_or(String::new(), |at| format!(" at {}", self.position(&at)));
            let (life, angle) = (figure(life), found.plane_angle_deg);
            lines.push((
                "initiation",
                format!("{life} cycles{place}, on a plane whose normal is {angle:.1}° from x"),
            ));
        }
        for event in summary.events.iter().take(MOST_LISTED) {
            let cycles = event.cycles.map_or(String::new(), |cycles| format!(", after {cycles:.0} cycles"));
            let (size, place) = (length(event.a_mm), self.position(&event.at_mm));
            lines.push((
                event.kind.words(),
                format!("by step {}, at a = {size}{cycles}, near {place}", event.step),
            ));
        }
        lines
    }

    fn outcome(&self) -> Vec<Finding> {
        let (summary, units, mut lines) = (&self.summary, &self.units, Vec::new());
        let blocks =
            summary.life_blocks.map_or(String::new(), |blocks| format!(", or {} blocks", figure(blocks)));
        lines.extend(summary.life_cycles.map(|life| ("life", format!("{life:.0} cycles{blocks}"))));
        lines
            .extend(summary.total_life_cycles.map(|life| ("total life", format!("{} cycles", figure(life)))));
        lines.extend(summary.assessment.iter().flat_map(|assessment| assessment.findings(units)));
        for estimate in &summary.convergence {
            let label = if estimate.diverges { "not converged" } else { "converged" };
            lines.push((label, describe_estimate(estimate, units)));
        }
        if let Some(reason) = summary.stop_reason {
            let words = match reason {
                StopReason::End => "end: all that was asked for is done",
                StopReason::Toughness => "toughness: the specimen breaks",
                StopReason::Collapse => "collapse: the section cannot carry the load",
                StopReason::Arrest => "arrest: the crack does not grow",
                StopReason::Boundary => "boundary: the crack reaches a surface",
            };
            let size = summary.final_crack_mm.map(|a| format!(", at a = {}", units.amount(a, "mm")));
            lines.push(("stopped by", words.to_owned() + &size.unwrap_or_default()));
            let last = self
                .steps
                .last()
                .filter(|row| (row.is_through() || Some(row.a_mm) == summary.final_crack_mm) && row.step > 0);
            if let Some((depth, c)) = last.and_then(|row| Some((row.depth_mm, row.c_mm?))) {
                let depth = depth
                    .map_or("through the depth".into(), |a| format!("depth a = {}", units.amount(a, "mm")));
                lines.push(("last shape", format!("{depth}, c = {}", units.amount(c, "mm"))));
            }
        }
        lines
    }
}

impl EventKind {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::BreakThrough => "break-through",
            Self::LinkUp => "link-up",
            Self::Material => "other material",
            Self::Hole => "into a hole",
        }
    }
}

fn describe_estimate(
    Estimate { quantity, value, error, values, diverges }: &Estimate,
    units: &UnitSystem,
) -> String {
    let (name, unit) = match quantity.as_str() {
        "kt" => ("K_t", ""),
        "j_max_mpa_m" => ("the first J_max", "MPa·m"),
        "delta_j_mpa_m" => ("the first ΔJ", "MPa·m"),
        "life_cycles" => ("the life", "cycles"),
        "max_principal_mpa" => ("the peak principal stress", "MPa"),
        "max_von_mises_mpa" => ("the peak von Mises stress", "MPa"),
        _ => ("initiation", "cycles"),
    };
    let (unit, size) = units.unit(unit);
    let (unit, value, error) = (format!(" {unit}"), value / size, error / size);
    let unit = unit.trim_end();
    if *diverges {
        let values: Vec<_> = values.iter().map(|&value| figure(value / size)).collect();
        return format!("{name} is {}{unit} on ever finer meshes", values.join(", then "));
    }
    // Down to the second digit of the error.
    let decimals = (1.0 - error.max(1e-7 * value.abs()).log10().floor()).clamp(0.0, 12.0) as usize;
    format!(
        "{name} is {value:.decimals$} ± {error:.decimals$}{unit} ({:.3}%)",
        100.0 * error / value.abs().max(f64::MIN_POSITIVE)
    )
}
