//! What the lives themselves say about run-outs.

use crate::sheet::Sheet;

/// No laboratory sets its limit of cycles below this.
const LOWEST_CAP: f64 = 1e6;
/// The usual limit. Even a single life of exactly so many cycles, or a round number more, is no chance.
const USUAL_CAP: f64 = 1e7;
/// A resonant machine runs past its limit by up to this share before it stops.
const OVERRUN: f64 = 0.01;
const HOW_TO_SETTLE: &str = "a column `runout` of 1 and 0 would settle it";

/// The round number of cycles, such as 2·10⁶ or 10⁷, at which a life may have been cut off.
fn cap_under(life: f64) -> Option<f64> {
    let decade = 10_f64.powi(format!("{life:.0}").len() as i32 - 1);
    let cap = (life / decade).floor() * decade;
    (cap >= LOWEST_CAP && life <= cap * (1.0 + OVERRUN)).then_some(cap)
}

/// The rows that ran out with no mark: those whose outcome is open, at a round cap that no life
/// passes. Lives that only may have been cut off are reported, and stay failures.
pub(super) fn rows_at_cap(sheet: &Sheet, lives: &[Option<f64>], is_open: &[bool]) -> Vec<usize> {
    let lines = sheet.lines();
    let lines_of = |rows: &[usize]| rows.iter().map(|&row| lines[row]).collect::<Vec<_>>();
    let open_rows = |test: &dyn Fn(f64) -> bool| -> Vec<usize> {
        (0..lives.len()).filter(|&row| is_open[row] && lives[row].is_some_and(test)).collect()
    };
    let longest = lives.iter().flatten().copied().fold(0.0, f64::max);

    let cap = cap_under(longest);
    let mut at_cap = open_rows(&|life| cap.is_some() && cap_under(life) == cap);
    let is_marked_elsewhere = lives.iter().zip(is_open).any(|(life, open)| !open && *life == cap);
    // Where other lives are round too, they were read off a curve.
    let round_lives =
        lives.iter().flatten().filter(|&&life| life % 10_f64.powf(life.log10().floor()) == 0.0).count();
    let is_lone_limit = cap == Some(longest) && longest >= USUAL_CAP && round_lives == 1;
    if at_cap.len() < 2 && !is_marked_elsewhere && !is_lone_limit {
        at_cap.clear();
    }
    if let Some(cap) = cap {
        let what = format!("no mark says so, but a life that ends at {cap} cycles was taken for a run-out");
        sheet.warn_of_lines(&lines_of(&at_cap), &format!("{what}; {HOW_TO_SETTLE}"));
    }

    let is_suspect = |life: f64| {
        let is_shared = || lives.iter().filter(|other| **other == Some(life)).count() > 1;
        let is_round = cap_under(life) == Some(life);
        let is_longest = life == longest;
        (is_round && is_longest) || ((is_round || is_longest) && is_shared())
    };
    let mut suspects = open_rows(&is_suspect);
    suspects.retain(|row| !at_cap.contains(row));
    let what = "a life that looks like a limit of cycles was fitted as a failure";
    sheet.warn_of_lines(&lines_of(&suspects), &format!("{what}; {HOW_TO_SETTLE}"));
    at_cap
}

/// Warns if the tests that are marked as run-outs are the short ones.
pub(super) fn warn_if_reversed(sheet: &Sheet, lives: &[Option<f64>], ran_out: &[bool]) {
    let mean_logarithm = |wanted: bool| {
        let own = lives.iter().zip(ran_out).filter(|(_, ran_out)| **ran_out == wanted);
        let logarithms: Vec<_> =
            own.filter_map(|(life, _)| life.filter(|&life| life > 0.0)).map(f64::ln).collect();
        (!logarithms.is_empty()).then(|| logarithms.iter().sum::<f64>() / logarithms.len() as f64)
    };
    if let (Some(run_outs), Some(failures)) = (mean_logarithm(true), mean_logarithm(false))
        && run_outs < failures
    {
        sheet.warn(
            "the run-outs are shorter than the failures; if the flags are the other way round, name their column \
             with --column failed="
                .into(),
        );
    }
}

/// Warns of any of these columns that has one mark on the longest lives, and another on all the rest.
pub(super) fn warn_of_unknown_flags(sheet: &Sheet, lives: &[Option<f64>], columns: &[usize]) {
    let mut rows: Vec<_> = (0..lives.len()).filter(|&row| lives[row].is_some()).collect();
    rows.sort_by(|&a, &b| lives[a].unwrap_or(0.0).total_cmp(&lives[b].unwrap_or(0.0)));

    for &column in columns {
        let texts = sheet.texts(column);
        let groups: Vec<_> = rows.chunk_by(|&a, &b| texts[a] == texts[b]).collect();
        if let [shorter, longer] = groups[..]
            && longer.len() < shorter.len()
            && lives[longer[0]] >= Some(LOWEST_CAP)
        {
            let title = sheet.title(column);
            sheet.warn(format!(
                "{title} sets the longest lives apart, but they were fitted as failures; {HOW_TO_SETTLE}"
            ));
        }
    }
}
