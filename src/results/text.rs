//! Results as text for people.

use crate::{Assessment, Estimate, EventKind, Results, Step, StopReason};
use karb_analysis::figures::{figure, place, tuple};
use std::fmt;

/// The most rows of the table of steps; the rest are in `steps.csv`.
const MOST_ROWS: usize = 12;
/// The most tips that are all shown at a step.
const MOST_TIPS: usize = 2;

impl Results {
    fn has_several_tips(&self) -> bool {
        self.steps.iter().any(|row| row.tip > 0)
    }

    /// The main findings, each with a label.
    pub(crate) fn findings(&self) -> Vec<(&'static str, String)> {
        let summary = &self.summary;
        let span = |low: Option<f64>, high: f64| {
            low.map_or(figure(high), |low| format!("{} to {}", figure(low), figure(high)))
        };
        let mut lines = Vec::new();
        lines.extend(
            summary.nominal_stress_max_mpa.map(|high| {
                ("nominal stress", format!("{} MPa", span(summary.nominal_stress_min_mpa, high)))
            }),
        );
        lines.extend(
            summary
                .nominal_shear_mpa
                .map(|shear| ("nominal shear", format!("{} MPa, as the load is given", figure(shear)))),
        );
        lines.extend(summary.kt.map(|kt| {
            let given = summary.kt_given.map_or(String::new(), |given| format!("; the model gives {given}"));
            ("K_t", format!("{} by finite elements{given}", figure(kt)))
        }));
        lines.extend(summary.kt_torsion.map(|kt| ("K_t in torsion", figure(kt))));
        lines.extend(summary.root.as_ref().map(|root| {
            let (stress, strain) =
                (span(root.stress_min_mpa, root.stress_max_mpa), span(root.strain_min, root.strain_max));
            ("uncracked root", format!("{stress} MPa, strain {strain}"))
        }));
        lines.extend(summary.root.as_ref().and_then(|root| {
            let range = root
                .neuber_strain_range
                .map_or(String::new(), |range| format!(", with a range of {}", figure(range)));
            Some(("by Neuber", format!("a root strain of {}{range}", figure(root.neuber_strain_max?))))
        }));
        if let Some(peak) = &summary.peak {
            let direction = tuple(&peak.principal_direction.map(|cosine| (cosine * 1e3).round() / 1e3));
            lines.push(("principal", format!("{}, along {direction}", peak.principal.words())));
            lines.push(("von Mises", peak.von_mises.words()));
        } else if let Some(stress) = summary.max_von_mises_mpa {
            lines.push(("von Mises", format!("at most {} MPa", figure(stress))));
        }
        for reaction in summary.reactions.iter().take(MOST_ROWS) {
            let forces =
                [reaction.fx_n, reaction.fy_n, reaction.fz_n].map(|force| (force * 1e3).round() / 1e3);
            let moments: Vec<_> = [reaction.mx_n_m, reaction.my_n_m, reaction.mz_n_m]
                .into_iter()
                .flatten()
                .map(|own| (own * 1e6).round() / 1e6)
                .collect();
            let moment =
                if moments.is_empty() { String::new() } else { format!(" and {} N·m", tuple(&moments)) };
            lines.push(("reaction", format!("{} N{moment} on {}", tuple(&forces), reaction.on)));
        }
        for step in summary.load_steps.iter().take(MOST_ROWS) {
            let [moved, stress] = [step.max_displacement_mm, step.max_von_mises_mpa].map(figure);
            let name = format!("{} {}", step.load_step, step.name);
            lines.push((
                "load step",
                format!("{}: at most {moved} mm, and {stress} MPa by von Mises", name.trim_end()),
            ));
        }
        lines.extend(
            summary.probes.iter().map(|probe| {
                ("stress", format!("{} MPa at {}", tuple(&probe.stress_mpa), tuple(&probe.at_mm)))
            }),
        );
        if let Some(step) = self.steps.iter().find(|row| summary.lead_tip.is_none_or(|tip| row.tip == tip)) {
            let range =
                step.delta_j_mpa_m.map_or(String::new(), |range| format!(", ΔJ = {} MPa·m", figure(range)));
            let [length, k, j] = [step.a_mm, step.k1_mpa_sqrt_m, step.j_max_mpa_m].map(figure);
            let worst = step.k1_max_mpa_sqrt_m.zip(step.j_worst_mpa_m);
            let tip = if self.has_several_tips() { format!("tip {}, ", step.tip) } else { String::new() };
            let means = if worst.is_some() { ", as means over the front" } else { "" };
            lines.push((
                "first crack",
                format!("{tip}a = {length} mm: K_I = {k} MPa√m, J_max = {j} MPa·m{range}{means}"),
            ));
            if let Some((k, j)) = worst {
                let [k, j] = [k, j].map(figure);
                lines.push((
                    "at its worst",
                    format!("K_I = {k} MPa√m, J_max = {j} MPa·m, over the reliable points"),
                ));
            }
        }
        lines.extend(summary.equivalent.as_ref().map(|block| {
            (
                "equivalent",
                format!(
                    "δ_eq = {:.3}, R_eq = {:.3}, α_eq = {:.3}, under the closure formula `{}`",
                    block.delta, block.ratio, block.alpha, block.closure
                ),
            )
        }));
        for overload in &summary.retardation {
            let [at, length, slowest] =
                [overload.at_mm, overload.affected_length_mm, overload.slowest_after_mm].map(figure);
            let (cycles, delay) = (overload.affected_cycles, overload.delay_cycles);
            lines.push(("overload", format!("at {at} mm: a_d = {length} mm, N_d = {cycles:.0} cycles, {delay:.0} of them delay; slowest after {slowest} mm")));
        }
        lines.extend(summary.initiation_cycles.zip(summary.initiation.as_ref()).map(|(life, found)| {
            let place = found.at_mm.map_or(String::new(), |at| format!(" at {}", place(&at)));
            (
                "initiation",
                format!(
                    "{} cycles{place}, on a plane whose normal is {:.1}° from x",
                    figure(life),
                    found.plane_angle_deg
                ),
            )
        }));
        for event in summary.events.iter().take(MOST_ROWS) {
            let kind = match event.kind {
                EventKind::BreakThrough => "break-through",
                EventKind::LinkUp => "link-up",
                EventKind::Material => "other material",
                EventKind::Hole => "into a hole",
            };
            let cycles = event.cycles.map_or(String::new(), |cycles| format!(", after {cycles:.0} cycles"));
            lines.push((
                kind,
                format!(
                    "by step {}, at a = {} mm{cycles}, near {}",
                    event.step,
                    figure(event.a_mm),
                    place(&event.at_mm)
                ),
            ));
        }
        let blocks =
            summary.life_blocks.map_or(String::new(), |blocks| format!(", or {} blocks", figure(blocks)));
        lines.extend(summary.life_cycles.map(|life| ("life", format!("{life:.0} cycles{blocks}"))));
        lines
            .extend(summary.total_life_cycles.map(|life| ("total life", format!("{} cycles", figure(life)))));
        lines.extend(summary.assessment.iter().flat_map(Assessment::findings));
        for estimate in &summary.convergence {
            lines.push((
                if estimate.diverges { "not converged" } else { "converged" },
                describe_estimate(estimate),
            ));
        }
        lines.extend(summary.stop_reason.map(|reason| {
            let words = match reason {
                StopReason::End => "end: all that was asked for is done",
                StopReason::Toughness => "toughness: the specimen breaks",
                StopReason::Collapse => "collapse: the section cannot carry the load",
                StopReason::Arrest => "arrest: the crack does not grow",
                StopReason::Boundary => "boundary: the crack reaches a surface",
            };
            (
                "stopped by",
                words.to_owned()
                    + &summary.final_crack_mm.map_or(String::new(), |a| format!(", at a = {} mm", figure(a))),
            )
        }));
        lines
    }
}

fn describe_estimate(Estimate { quantity, value, error, values, diverges }: &Estimate) -> String {
    let (name, unit) = match quantity.as_str() {
        "kt" => ("K_t", ""),
        "j_max_mpa_m" => ("the first J_max", " MPa·m"),
        "delta_j_mpa_m" => ("the first ΔJ", " MPa·m"),
        "life_cycles" => ("the life", " cycles"),
        "max_principal_mpa" => ("the peak principal stress", " MPa"),
        "max_von_mises_mpa" => ("the peak von Mises stress", " MPa"),
        _ => ("initiation", " cycles"),
    };
    if *diverges {
        let values: Vec<_> = values.iter().map(|&value| figure(value)).collect();
        return format!("{name} is {}{unit} on ever finer meshes", values.join(", then "));
    }
    // Down to the second digit of the error.
    let decimals = (1.0 - error.max(1e-7 * value.abs()).log10().floor()).clamp(0.0, 12.0) as usize;
    format!(
        "{name} is {value:.decimals$} ± {error:.decimals$}{unit} ({:.3}%)",
        100.0 * error / value.abs().max(f64::MIN_POSITIVE)
    )
}

/// A short summary: some of the steps, then the findings.
impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.summary.title.is_empty() {
            writeln!(f, "{}\n", self.summary.title)?;
        }
        if !self.steps.is_empty() {
            let has_tips = self.has_several_tips();
            let mut row = |cells: [String; 10]| {
                let cell = |(column, cell): (usize, &String)| match column {
                    1 if has_tips => format!("{cell:>5}"),
                    1 => String::new(),
                    _ => format!("{cell:>11}"),
                };
                let line: String = cells.iter().enumerate().map(cell).collect();
                writeln!(f, "{}", line[5..].trim_end())
            };
            row(
                ["step", "tip", "a", "cycles", "J_max", "J_min", "ΔJ", "K_I", "K_II", "ΔK"].map(String::from)
            )?;
            row(["", "", "mm", "", "MPa·m", "MPa·m", "MPa·m", "MPa√m", "MPa√m", "MPa√m"].map(String::from))?;
            let last = self.steps[self.steps.len() - 1].step;
            let stride = (last + 1).div_ceil(MOST_ROWS);
            // Of many tips, only the one that is driven hardest is shown.
            let drive = |row: &&Step| row.delta_j_mpa_m.unwrap_or(row.j_max_mpa_m);
            let shown = self.steps.chunk_by(|a, b| a.step == b.step).flat_map(|rows| match rows.len() {
                ..=MOST_TIPS => rows.iter().collect::<Vec<_>>(),
                _ => rows.iter().max_by(|a, b| drive(a).total_cmp(&drive(b))).into_iter().collect(),
            });
            for step in shown.filter(|step| step.step % stride == 0 || step.step == last) {
                let j = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.3e}"));
                row([
                    format!("{}{}", if step.flags.is_empty() { "" } else { "! " }, step.step),
                    step.tip.to_string(),
                    format!("{:.3}", step.a_mm),
                    step.cycles.map_or(String::new(), |cycles| {
                        if cycles < 1e9 { format!("{cycles:.0}") } else { figure(cycles) }
                    }),
                    j(Some(step.j_max_mpa_m)),
                    j(step.j_min_mpa_m),
                    j(step.delta_j_mpa_m),
                    figure(step.k1_mpa_sqrt_m),
                    figure((step.k2_mpa_sqrt_m * 1e3).round() / 1e3),
                    step.delta_k_mpa_sqrt_m.map_or(String::new(), figure),
                ])?;
            }
            writeln!(f)?;
        }
        self.findings().iter().try_for_each(|(label, text)| writeln!(f, "  {label:<16}{text}"))?;
        self.summary.notes.iter().try_for_each(|note| writeln!(f, "  {:<16}{note}", "note"))
    }
}
