//! Which of a deck's steps is the load, or which two are the ends of the cycle: `step` and `cycle` of `[load]`.

use crate::InputError;
use crate::model::context::Context;
use crate::syntax::{Field, Table, Value, suggest};
use karb_mesh::files::{Deck, DeckState};

/// The keys that say so.
pub(super) const KEYS: [&str; 2] = ["step", "cycle"];
/// Values that agree to this share are the same: decks have about six digits.
const ROUNDING: f64 = 1e-5;

/// The states of one stage of a deck that are analysed.
#[derive(Clone, Copy)]
pub(super) struct Chosen {
    pub stage: usize,
    /// The state at the maximum.
    pub peak: usize,
    /// That at the minimum, if the deck gives the cycle and it is no multiple of the peak.
    pub base: Option<usize>,
    /// The minimum over the maximum, if the deck gives the cycle. It is 0 if there is a base.
    pub ratio: Option<f64>,
}

/// What the choice depends on, besides its keys.
#[derive(Clone, Copy)]
pub(super) struct Choosing<'a> {
    pub deck: &'a Deck,
    /// Whether the model says how the load varies.
    pub has_own_cycle: bool,
    /// Whether a life is asked for.
    pub counts_cycles: bool,
    pub can_yield: bool,
}

fn is_loaded(state: &DeckState) -> bool {
    state.factors.iter().any(|&factor| factor != 0.0)
}

/// The first stage that has a load.
pub(super) fn first_loaded(deck: &Deck) -> usize {
    deck.stages.iter().position(|stage| stage.states.iter().any(is_loaded)).unwrap_or(0)
}

/// The loads of one state over those of another, if all are in one proportion.
fn proportion(state: &DeckState, other: &DeckState) -> Option<f64> {
    let pairs = || other.factors.iter().zip(&state.factors);
    let (largest, own) =
        pairs().max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).filter(|pair| *pair.0 != 0.0)?;
    let ratio = own / largest + 0.0;
    pairs().all(|(other, own)| (own - ratio * other).abs() <= ROUNDING * largest.abs()).then_some(ratio)
}

/// The places of the first highest and the first lowest of some levels.
fn extremes(levels: &[f64]) -> [usize; 2] {
    let (high, low) =
        levels.iter().fold((f64::MIN, f64::MAX), |(high, low), &own| (high.max(own), low.min(own)));
    [high, low]
        .map(|end| levels.iter().position(|own| (own - end).abs() <= ROUNDING * end.abs()).unwrap_or(0))
}

/// Each of some states as a multiple of the first that has a load, if they all are one.
fn levels(states: &[DeckState]) -> Option<Vec<f64>> {
    let first = states.iter().find(|state| is_loaded(state))?;
    states.iter().map(|state| proportion(state, first)).collect()
}

impl Choosing<'_> {
    /// Reads the choice from `[load]`, or makes it.
    pub fn read(self, table: &mut Table, context: &mut Context) -> Result<Chosen, InputError> {
        let (chosen, field) = match (table.get("step"), table.get("cycle")) {
            (Some(_), Some(field)) => return Err(field.error("`cycle` names its own steps", "remove `step`")),
            (Some(field), None) => {
                let (stage, peak) = self.end_of(&field)?;
                (Chosen { stage, peak, base: None, ratio: None }, field)
            }
            (None, Some(field)) => (self.read_cycle(&field)?, field),
            (None, None) if self.has_own_cycle => return Ok(self.first_load(context)),
            (None, None) => {
                return Ok(self.own_cycle(table, context).unwrap_or_else(|| self.last_load(context)));
            }
        };
        if self.can_yield && chosen.stage > first_loaded(self.deck) {
            return Err(field.error(
                "the supports change before this step, and what has yielded until then cannot be carried into a cycle or a crack",
                "choose an earlier step, or set plasticity = false in [analysis]; load_steps.csv has every step",
            ));
        }
        Ok(chosen)
    }

    fn step_count(self) -> usize {
        self.deck.stages.iter().flat_map(|stage| &stage.states).last().map_or(1, |state| state.step)
    }

    /// The stage and the state at the end of the step that a field numbers or names.
    fn end_of(self, field: &Field) -> Result<(usize, usize), InputError> {
        let number = field.text().is_err().then(|| field.count(1..=self.step_count())).transpose()?;
        let name = field.text().map_or("", str::trim);
        let is_meant = |state: &DeckState| {
            state.is_end
                && (number == Some(state.step) || (!name.is_empty() && state.name.eq_ignore_ascii_case(name)))
        };
        for (index, stage) in self.deck.stages.iter().enumerate() {
            if let Some(state) = stage.states.iter().position(is_meant) {
                return Ok((index, state));
            }
        }
        let states = self.deck.stages.iter().flat_map(|stage| &stage.states);
        let names: Vec<_> =
            states.filter(|own| own.is_end && !own.name.is_empty()).map(|own| own.name.as_str()).collect();
        let by_number = format!("give its number, from 1 to {}", self.step_count());
        let cure =
            if names.is_empty() { by_number } else { format!("{}; or {by_number}", suggest(name, &names)) };
        Err(field.error(format!("the deck has no step named {name:?}"), cure))
    }

    /// Two steps, or one whose amplitudes hold the cycle.
    fn read_cycle(self, field: &Field) -> Result<Chosen, InputError> {
        let items =
            if matches!(field.node.value, Value::List(_)) { field.list()? } else { vec![field.clone()] };
        let (stage, [valley, peak]) = match &items[..] {
            [step] => self.extremes_within(step)?,
            [first, second] => {
                let [(stage, first), (other, second)] = [self.end_of(first)?, self.end_of(second)?];
                if stage != other {
                    return Err(field.error(
                        "the supports change between these steps, so they make no cycle",
                        "hold the same nodes along the same axes in both",
                    ));
                }
                (stage, [first, second])
            }
            _ => {
                return Err(field.error(
                    "a cycle has two ends",
                    "write cycle = [1, 2], with the numbers or the names of the steps",
                ));
            }
        };

        let states = &self.deck.stages[stage].states;
        let is_larger =
            proportion(&states[peak], &states[valley]).is_some_and(|ratio| ratio.abs() < 1.0 - ROUNDING);
        let [valley, peak] = if is_larger { [peak, valley] } else { [valley, peak] };
        match proportion(&states[valley], &states[peak]) {
            ratio
                if !is_loaded(&states[peak])
                    || ratio.is_some_and(|ratio| (ratio - 1.0).abs() <= ROUNDING) =>
            {
                Err(field.error(
                    "the loads are the same at both ends of this cycle",
                    "name two steps whose loads differ",
                ))
            }
            Some(ratio) if !self.has_own_cycle => Ok(Chosen { stage, peak, base: None, ratio: Some(ratio) }),
            _ => Ok(Chosen { stage, peak, base: Some(valley), ratio: Some(0.0) }),
        }
    }

    /// The lowest and the highest state of a step, which starts where the one before it ends.
    fn extremes_within(self, field: &Field) -> Result<(usize, [usize; 2]), InputError> {
        let (stage, end) = self.end_of(field)?;
        let states = &self.deck.stages[stage].states[..=end];
        let start = states[..end].iter().rposition(|state| state.is_end).unwrap_or(0);
        let change = |state: &DeckState| {
            let mut change = state.clone();
            change.factors.iter_mut().zip(&states[start].factors).for_each(|(own, first)| *own -= first);
            change
        };
        match levels(&states[start..].iter().map(change).collect::<Vec<_>>()) {
            Some(levels) => {
                let [high, low] = extremes(&levels);
                Ok((stage, [start + low, start + high]))
            }
            None => Err(field.error(
                "the loads of this step do not rise and fall together",
                "name two steps, as in cycle = [1, 2]; or give each load a `channel` of a history",
            )),
        }
    }

    /// The first step that has a load, which the model's own cycle scales.
    fn first_load(self, context: &mut Context) -> Chosen {
        let stage = first_loaded(self.deck);
        let states = &self.deck.stages[stage].states;
        let first = states.iter().position(is_loaded).unwrap_or(0);
        let end = first + states[first..].iter().position(|state| state.is_end).unwrap_or(0);
        let peak = levels(&states[..=end]).map_or(end, |levels| extremes(&levels)[0]);

        let is_within =
            |state: &DeckState| proportion(state, &states[peak]).is_some_and(|ratio| ratio <= 1.0 + ROUNDING);
        if stage + 1 < self.deck.stages.len() || !states[peak + 1..].iter().all(is_within) {
            context.warnings.push(format!(
                "the cycle of [load] scales step {} of the deck, though later steps have other or larger loads; load.step or load.cycle chooses",
                states[peak].step
            ));
        }
        Chosen { stage, peak, base: None, ratio: None }
    }

    /// The peak and the valley of a deck that only scales one load.
    fn own_cycle(self, table: &mut Table, context: &mut Context) -> Option<Chosen> {
        let stage = first_loaded(self.deck);
        let states = &self.deck.stages[stage].states;
        let levels = levels(states).filter(|_| stage + 1 == self.deck.stages.len())?;
        let peak = extremes(&levels)[0];
        let highest = levels[peak];
        let Some(turn) = levels.windows(2).position(|pair| pair[1] < pair[0] - ROUNDING * highest) else {
            return Some(Chosen { stage, peak, base: None, ratio: None });
        };
        let lowest = levels[turn + extremes(&levels[turn..])[1]];
        let ratio = lowest / highest + 0.0;

        let mut turning = levels[turn.saturating_sub(1)..].to_vec();
        turning.dedup();
        let is_other =
            |level: f64| [highest, lowest].iter().all(|end| (level - end).abs() > ROUNDING * highest);
        let is_turn = |three: &&[f64]| (three[1] - three[0]) * (three[2] - three[1]) < 0.0;
        if is_other(levels[turn]) || turning.windows(3).filter(is_turn).any(|three| is_other(three[1])) {
            let remarks = if self.counts_cycles { &mut context.warnings } else { &mut context.notes };
            remarks.push(
                "the deck's load turns at more than two levels, and its cycle is taken from the highest to the lowest; load.cycle chooses another, and load.history counts them all".into(),
            );
        }
        // The stored model then says so, where that reads back the same.
        if peak == self.first_load(&mut Context::default()).peak {
            table.or("ratio", ratio);
            table.or("given_as", "maximum");
        }
        Some(Chosen { stage, peak, base: None, ratio: Some(ratio) })
    }

    /// The last state that has a load. A part that may yield is followed only while its supports stay the same.
    fn last_load(self, context: &mut Context) -> Chosen {
        let stages = &self.deck.stages;
        let last = stages.iter().rposition(|stage| stage.states.iter().any(is_loaded));
        let stage = last.filter(|_| !self.can_yield).unwrap_or(first_loaded(self.deck));
        let states = &stages[stage].states;
        let peak = states.iter().rposition(is_loaded).unwrap_or(0);
        if states.iter().any(|state| !state.is_end) {
            context.warnings.push(format!(
                "the summary and any crack are of the end of step {}, though amplitudes may take the loads higher on the way; load.cycle takes the extremes within a step",
                states[peak].step
            ));
        } else if self.step_count() > 1 {
            context.notes.push(format!(
                "the summary and any crack are of step {} of the deck's {}; load.step chooses another, and load.cycle two as the ends of a cycle",
                states[peak].step,
                self.step_count()
            ));
        }
        Chosen { stage, peak, base: None, ratio: None }
    }
}
