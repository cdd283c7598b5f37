//! The critical size of the cracks, and the interval between inspections.

use super::life::{self, Passed};
use super::stop_criteria::Stop;
use crate::figures::figure;
use crate::job::{Assessment, Job};
use karb_fatigue::{Spline, bisect};

/// A mesh tells the length of a crack to this share.
const SAME_LENGTH: f64 = 0.01;

/// What an assessment comes to.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// The load that the first crack survives, over the limit load.
    pub reserve_factor: Option<f64>,
    /// The length of the longest crack when the part no longer survives the limit load.
    pub critical_length: Option<f64>,
    /// Its c then, if it has one.
    pub critical_half_length: Option<f64>,
    /// The cycles up to there.
    pub critical_cycles: Option<f64>,
    /// The length from which a crack is found.
    pub detectable: Option<f64>,
    /// The cycles up to there.
    pub detectable_cycles: Option<f64>,
    /// The cycles between inspections.
    pub interval: Option<f64>,
    /// The line of the diagram, for the first crack.
    pub line: Vec<[f64; 2]>,
    /// Why there is no interval, or else how it was found.
    pub statement: String,
}

/// Where a part fails.
#[derive(Clone, Copy)]
struct Critical {
    length: f64,
    half_length: Option<f64>,
    cycles: Option<f64>,
    /// The level of the overload that breaks it, if one does before the limit load would.
    overload: Option<f64>,
}

/// The states of a run, and the cycles up to those that it reached.
pub(super) struct Course<'a> {
    pub job: &'a Job,
    pub span: [f64; 2],
    pub states: &'a [Passed],
    /// Empty without a law.
    pub cycles: &'a [f64],
    pub stop: Stop,
    /// The length and the cycles at which growth ended.
    pub end: Option<[f64; 2]>,
}

impl Course<'_> {
    fn length(&self, state: usize) -> f64 {
        self.states[state].solution.longest()
    }

    fn strength(&self, state: usize) -> f64 {
        self.states[state].solution.margins.weakest().map_or(0.0, |margin| margin.residual_strength)
    }

    /// The share of the way to a state at which the strength has fallen to a load. Over a leap it falls at once.
    fn share_at(&self, to: usize, load: f64) -> f64 {
        let progress = |state: usize| self.states[state].solution.progress;
        let falls_to = |state: usize| {
            self.states[state].leap.is_none() && self.strength(state) < self.strength(state - 1)
        };
        if !falls_to(to) {
            return 0.0;
        }
        let first = if to > 1 && falls_to(to - 1) { to - 2 } else { to - 1 };
        let last = if to + 1 < self.states.len() && falls_to(to + 1) { to + 1 } else { to };
        let curve =
            Spline::new((first..=last).map(|state| [progress(state), self.strength(state)]).collect());
        bisect([0.0, 1.0], |share| {
            curve.at(progress(to - 1) + share * (progress(to) - progress(to - 1))) > load
        })
    }

    /// The cycles up to a share of the way to a state. Within a step they are spread as under a constant amplitude.
    fn cycles_at(&self, to: usize, share: f64) -> Option<f64> {
        let (law, before) = (&self.job.growth.as_ref()?.law, *self.cycles.get(to.max(1) - 1)?);
        if to == 0 || self.states[to].leap.is_some() {
            return self.cycles.get(to).copied();
        }
        let [part, whole] =
            [share, 1.0].map(|share| life::cycles_within(law, self.span, self.states, to, share));
        let spent = if (part / whole).is_finite() { part / whole } else { share };
        Some(before + spent * (self.cycles.get(to)? - before)).filter(|cycles| cycles.is_finite())
    }

    /// The first state in which the crack has some length, and the share of the way to that state at which it does.
    fn reaching(&self, length: f64) -> Option<(usize, f64)> {
        let to = (0..self.states.len()).find(|&state| self.length(state) >= length)?;
        let Some(from) = to.checked_sub(1) else { return Some((0, 0.0)) };
        Some((to, (length - self.length(from)) / (self.length(to) - self.length(from))))
    }

    /// The largest c in a state.
    fn half_length(&self, state: usize) -> Option<f64> {
        let solution = &self.states[state].solution;
        (0..solution.fronts.len()).filter_map(|front| solution.half_length(front)).reduce(f64::max)
    }

    /// The crack at a share of the way to a state.
    fn critical_at(&self, to: usize, share: f64) -> Critical {
        let (from, between) = (to.saturating_sub(1), |(a, b): (f64, f64)| a + share * (b - a));
        // One crack may overtake another within the step.
        let tracks = self.states[from].tracks.iter().zip(&self.states[to].tracks);
        let is_by_track = self.states[to].leap.is_none() && self.states[to].tracks.len() > 1;
        let longest =
            tracks.map(|(a, b)| between((a.length, b.length))).reduce(f64::max).filter(|_| is_by_track);
        Critical {
            length: longest.unwrap_or_else(|| between((self.length(from), self.length(to)))),
            half_length: self.half_length(from).zip(self.half_length(to)).map(between),
            cycles: self.cycles_at(to, share),
            overload: None,
        }
    }

    /// Where the limit load is no longer survived. A part that has broken under its own load was critical by then.
    fn under_limit_load(&self, limit_load: f64) -> Option<Critical> {
        let reached = if self.cycles.is_empty() { self.states.len() } else { self.cycles.len() };
        if let Some(to) = (1..reached).find(|&state| self.strength(state) <= limit_load) {
            return Some(self.critical_at(to, self.share_at(to, limit_load)));
        }
        let [length, cycles] = self.end.filter(|_| matches!(self.stop, Stop::Toughness | Stop::Collapse))?;
        let half_length = self.half_length(reached.min(self.states.len() - 1));
        Some(Critical { length, half_length, cycles: Some(cycles), overload: None })
    }

    /// The same, unless an overload is not survived before that.
    fn critical(&self, limit_load: f64) -> Option<Critical> {
        let fatal =
            self.job.loading.overloads.iter().enumerate().filter_map(|(index, &(length, overload))| {
                let (to, share) = self.reaching(length)?;
                let reserve =
                    |state: usize| self.states[state].solution.margins.overloads.get(index).copied();
                let (before, after) = (reserve(to.saturating_sub(1))?, reserve(to)?);
                let found = Critical { overload: Some(overload.max), ..self.critical_at(to, share) };
                (before + share * (after - before) <= 1.0 && found.cycles.is_some()).then_some(found)
            });
        self.under_limit_load(limit_load)
            .into_iter()
            .chain(fatal)
            .min_by(|a, b| a.length.total_cmp(&b.length))
    }

    pub fn assess(&self, assessment: &Assessment) -> Verdict {
        let mut verdict = Verdict::default();
        verdict.statement = match self.fill(assessment, &mut verdict) {
            Ok(words) => words,
            Err(reason) => format!("there is no interval: {reason}"),
        };
        verdict
    }

    /// Fills in a verdict as far as it can. Returns how the interval was found, or why there is none.
    fn fill(&self, assessment: &Assessment, verdict: &mut Verdict) -> Result<String, String> {
        let first = self.states.first().ok_or("the part collapses at once, under its own maximum load")?;
        let (start, last) = (self.length(0), self.states.len() - 1);
        verdict.line.clone_from(&first.solution.margins.line);
        verdict.reserve_factor = Some(self.strength(0) / assessment.limit_load);
        if self.strength(0) <= assessment.limit_load
            || (last == 0 && matches!(self.stop, Stop::Toughness | Stop::Collapse))
        {
            return Err(format!(
                "the part fails at once, since its first crack of {} mm is critical already",
                figure(start)
            ));
        }

        let Critical { length: critical, half_length, cycles, overload } =
            self.critical(assessment.limit_load).ok_or_else(|| {
                let reached = figure(self.end.map_or(self.length(last), |end| end[0]));
                match self.stop {
                    Stop::Arrest => {
                        format!("the crack stops growing at {reached} mm, short of a critical size")
                    }
                    _ => format!("the crack is not yet critical at {reached} mm, where the run ends"),
                }
            })?;
        (verdict.critical_length, verdict.critical_cycles) = (Some(critical), cycles);
        verdict.critical_half_length = half_length;
        let cycles = cycles.ok_or("the model has no [growth] to count the cycles by")?;

        let detectable = assessment.detectable.unwrap_or(start);
        verdict.detectable = Some(detectable);
        let [found_at, critical_at] = [detectable, critical].map(figure);
        if detectable < (1.0 - SAME_LENGTH) * start {
            return Err(format!(
                "the first crack, of {} mm, is longer than the detectable {found_at} mm; start it at that length",
                figure(start)
            ));
        }
        let found = self
            .reaching(detectable)
            .filter(|_| detectable < critical)
            .and_then(|(to, share)| self.cycles_at(to, share))
            .filter(|&found| found < cycles)
            .ok_or_else(|| {
                format!(
                    "the crack is critical at {critical_at} mm, before it can be detected at {found_at} mm"
                )
            })?;

        verdict.detectable_cycles = Some(found);
        verdict.interval = Some((cycles - found) / assessment.inspections);
        let across = half_length.map_or(String::new(), |c| format!(", with c = {} mm", figure(c)));
        let cause = overload.map_or(String::new(), |level| {
            format!("; there the part does not survive its overload of {} times the maximum", figure(level))
        });
        Ok(format!(
            "the crack takes {:.0} cycles from the detectable {found_at} mm to the critical {critical_at} mm{across}, which leaves room for {} inspections{cause}",
            cycles - found,
            assessment.inspections
        ))
    }
}
