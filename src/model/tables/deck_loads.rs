//! The loading that a deck's steps come to.

use super::cycles::Variation;
use super::deck_conditions::Converter;
use super::deck_steps::Chosen;
use super::patterns::{self, Timed};
use super::timing::When;
use karb_analysis::figures::figure;
use karb_analysis::job::{Pattern, Stage, Support, Timing};
use karb_mesh::files::{Condition, DeckStage, HeldSet};

/// Some of a deck's loads and displacements.
#[derive(Default)]
pub(super) struct DeckLoads {
    /// The first patterns of the loading.
    pub patterns: Vec<Pattern>,
    /// The displacements of those.
    pub moved: Vec<Support>,
    /// Each load, to be put in words.
    pub listed: Vec<Timed>,
    /// The factors that are passed through on the way to the maximum.
    pub approach: Vec<Vec<f64>>,
}

impl DeckLoads {
    /// None.
    pub fn none() -> Self {
        Self { patterns: vec![Pattern::default()], ..Self::default() }
    }

    /// The loads of the chosen states. `factor` is the maximum over what the deck gives; the earlier steps matter only if
    /// the part `can_yield`.
    pub fn new(converter: &Converter, chosen: Chosen, factor: f64, can_yield: bool) -> Self {
        let stage = &converter.deck.stages[chosen.stage];
        let earlier = if can_yield { turning_states(stage, chosen.peak) } else { Vec::new() };
        let (mut loads, mut sources) = (Self::none(), vec![None]);
        for (own, conditions) in stage.patterns.iter().enumerate() {
            let base = chosen.base.map_or(0.0, |state| stage.states[state].factors[own]);
            let peak = base + (stage.states[chosen.peak].factors[own] - base) * factor;
            // Each pattern is given at its maximum, if it has one.
            let size = [peak, base].into_iter().find(|&end| end != 0.0).unwrap_or(1.0);
            let timing = match [base / size, peak / size] {
                [0.0, 1.0] if sources[0].is_none() => Timing::InPhase,
                ends => Timing::Linear(ends),
            };
            if peak == 0.0 && base == 0.0 && earlier.iter().all(|factors| factors[own] == 0.0) {
                continue;
            }
            let number = if timing == Timing::InPhase { 0 } else { sources.len() };
            sources.resize(sources.len().max(number + 1), None);
            sources[number] = Some((own, size));
            loads.add(converter, conditions, size, number, timing);
        }
        if loads.moved.is_empty() {
            // What is moved in other steps is still held in this one. Every pattern has all of it.
            let held = stage
                .patterns
                .iter()
                .take(1)
                .flatten()
                .filter(|own| matches!(own, Condition::Displacement { .. }));
            loads.moved.extend(held.filter_map(|condition| converter.convert(condition, 0.0).moved));
        }

        let scaled = |factors: &[f64]| {
            sources.iter().map(|own| own.map_or(0.0, |(own, size)| factors[own] / size)).collect()
        };
        loads.approach = earlier.into_iter().map(scaled).collect();
        loads
    }

    fn add(
        &mut self,
        converter: &Converter,
        conditions: &[Condition],
        size: f64,
        number: usize,
        timing: Timing,
    ) {
        self.patterns.resize_with(self.patterns.len().max(number + 1), Pattern::default);
        let pattern = &mut self.patterns[number];
        pattern.timing = timing;
        for applied in conditions.iter().map(|condition| converter.convert(condition, size)) {
            pattern.loads.extend(applied.outer.clone());
            pattern.inner.extend(applied.inner.clone());
            match applied.moved {
                Some(support) => self.moved.push(Support { pattern: number, ..support }),
                None => {
                    let when = When { timing: Some(timing), factor: size, words: timing_words(timing) };
                    self.listed.push(Timed { applied, is_from_deck: true, when });
                }
            }
        }
    }
}

fn timing_words(timing: Timing) -> String {
    match timing {
        Timing::Linear([0.0, 0.0]) => "in earlier steps only".into(),
        Timing::Linear([1.0, 1.0]) => "steady".into(),
        Timing::Linear([_, 0.0]) => "at the minimum, and none at the maximum".into(),
        Timing::Linear([base, _]) if base != 0.0 => {
            format!("and {} times as much at the minimum", figure(base))
        }
        _ => String::new(),
    }
}

/// The factors of the states before one, without those that lie straight on the way from one to the next.
fn turning_states(stage: &DeckStage, last: usize) -> Vec<&[f64]> {
    /// The cosine of a turn that is none.
    const STRAIGHT: f64 = 1.0 - 1e-10;
    let (rest, mut kept) = (vec![0.0; stage.patterns.len()], Vec::<&[f64]>::new());
    for pair in stage.states[..=last].windows(2) {
        let [from, own, to] = [kept.last().copied().unwrap_or(&rest), &pair[0].factors, &pair[1].factors];
        let sum = |term: &dyn Fn(f64, f64) -> f64| {
            (0..own.len()).map(|i| term(own[i] - from[i], to[i] - own[i])).sum::<f64>()
        };
        if sum(&|a, b| a * b) < STRAIGHT * (sum(&|a, _| a * a) * sum(&|_, b| b * b)).sqrt() {
            kept.push(&pair[0].factors);
        }
    }
    kept
}

/// The supports of a stage that stay still.
pub(super) fn still(converter: &Converter, stage: &DeckStage) -> Vec<Support> {
    stage.supports.iter().filter_map(|condition| converter.convert(condition, 0.0).moved).collect()
}

/// The shares of the nodes in those of a stage's reactions that none of the model's own supports has the name of.
pub(super) fn reaction_shares(stage: &DeckStage, supports: &[Support]) -> Vec<HeldSet> {
    let is_own = |name: &String| {
        supports.iter().any(|support| !support.by_node && support.label.as_ref() == Some(name))
    };
    stage.held_sets.iter().filter(|set| !is_own(&set.name)).cloned().collect()
}

/// Every step of a deck, unless it has only one, which ends at the chosen maximum. The model's `own_supports`, if any, take the place of the deck's.
pub(super) fn stages(
    converter: &Converter,
    chosen: Chosen,
    own_supports: &[Support],
    residual: &[Timed],
) -> Vec<Stage> {
    let stages = &converter.deck.stages;
    let states = &stages[0].states;
    if stages.len() == 1
        && states.iter().position(|state| state.is_end) == Some(chosen.peak)
        && chosen.peak + 1 == states.len()
    {
        return Vec::new();
    }
    let convert = |stage: &DeckStage| {
        let mut loads = DeckLoads::none();
        for (number, conditions) in stage.patterns.iter().enumerate() {
            loads.add(converter, conditions, 1.0, number, Timing::InPhase);
        }
        let mut supports =
            if own_supports.is_empty() { still(converter, stage) } else { own_supports.to_vec() };
        supports.append(&mut loads.moved);
        let mut loading = patterns::loading(residual, loads.patterns, &mut supports, &Variation::once());
        loading.approach = stage.states.iter().map(|state| state.factors.clone()).collect();
        let ends = stage.states.iter().map(|state| state.is_end.then(|| (state.step, state.name.clone())));
        Stage { reaction_shares: reaction_shares(stage, &supports), supports, loading, ends: ends.collect() }
    };
    stages.iter().map(convert).collect()
}
