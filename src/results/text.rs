//! Results as text for people.

use crate::{Results, Step};
use karb_analysis::figures::figure;
use std::fmt;

/// The most rows of the table of steps; the rest are in `steps.csv`.
const MOST_ROWS: usize = 12;
/// The most tips that are all shown at a step.
const MOST_TIPS: usize = 2;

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
            let [length, j, k] = ["mm", "MPa·m", "MPa√m"].map(|unit| self.units.unit(unit));
            row(["", "", length.0, "", j.0, j.0, j.0, k.0, k.0, k.0].map(String::from))?;
            let decimals = if self.units.is_us() { 4 } else { 3 };
            let last = self.steps[self.steps.len() - 1].step;
            let stride = (last + 1).div_ceil(MOST_ROWS);
            // Of many tips, only the one that is driven hardest is shown.
            let drive = |row: &&Step| row.delta_j_mpa_m.unwrap_or(row.j_max_mpa_m);
            let shown = self.steps.chunk_by(|a, b| a.step == b.step).flat_map(|rows| match rows.len() {
                ..=MOST_TIPS => rows.iter().collect::<Vec<_>>(),
                _ => rows.iter().max_by(|a, b| drive(a).total_cmp(&drive(b))).into_iter().collect(),
            });
            for step in shown.filter(|step| step.step % stride == 0 || step.step == last) {
                let j =
                    |value: Option<f64>| value.map_or(String::new(), |value| format!("{:.3e}", value / j.1));
                row([
                    format!("{}{}", if step.flags.is_empty() { "" } else { "! " }, step.step),
                    step.tip.to_string(),
                    format!("{:.decimals$}", step.a_mm / length.1),
                    step.cycles.map_or(String::new(), |cycles| {
                        if cycles < 1e9 { format!("{cycles:.0}") } else { figure(cycles) }
                    }),
                    j(Some(step.j_max_mpa_m)),
                    j(step.j_min_mpa_m),
                    j(step.delta_j_mpa_m),
                    figure(step.k1_mpa_sqrt_m / k.1),
                    figure((step.k2_mpa_sqrt_m / k.1 * 1e3).round() / 1e3),
                    step.delta_k_mpa_sqrt_m.map_or(String::new(), |range| figure(range / k.1)),
                ])?;
            }
            if !self.front.is_empty() {
                writeln!(f, "{:5}J and K are means over the front", "")?;
            }
            writeln!(f)?;
        }
        self.findings().iter().try_for_each(|(label, text)| writeln!(f, "  {label:<16}{text}"))?;
        self.summary
            .notes
            .iter()
            .try_for_each(|note| writeln!(f, "  {:<16}{}", "note", self.units.text(note)))
    }
}
