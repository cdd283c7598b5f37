//! A deck's supports and loads, step by step.

use super::amplitudes::{Amplitude, StepTime};
use super::cards::{Card, parse_number};
use super::contents::{Deck, DeckPart, DeckState};
use super::joining::Joining;
use super::loading::{Dof, Load, Loading, Target, Values};
use super::loads::{Dialect, LoadCard};
use super::refusals::refusal;
use super::sets::Sets;
use super::temperatures::Temperatures;
use crate::files::ReadError;
use crate::files::raw::Converted;
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::rc::Rc;

/// The keywords that are read here even outside a step.
pub(super) const KEYWORDS: [&str; 2] = ["STEP", "BOUNDARY"];
/// Those that belong in one.
pub(super) const IN_STEPS: [&str; 6] = ["CLOAD", "DLOAD", "DSLOAD", "TEMPERATURE", "STATIC", "ENDSTEP"];
/// The most times at which the loads of one step are taken.
const MOST_TIMES: usize = 2000;

/// Steps that follow each other under the same supports.
#[derive(Default)]
pub(super) struct Run {
    /// What each name holds.
    pub held: BTreeMap<String, BTreeSet<Dof>>,
    /// The set that each load was last given by.
    pub labels: BTreeMap<Target, Rc<str>>,
    /// Their states, as yet without factors, and the values of each.
    pub states: Vec<DeckState>,
    pub values: Vec<Values>,
}

/// What the steps of a deck refer to.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    /// Every card outside the deck's parts.
    pub all: &'a [&'a Card],
    pub sets: &'a Sets,
    pub part: &'a Converted,
    pub joining: &'a Joining,
    pub temperatures: &'a Temperatures,
    pub dialect: Dialect,
}

/// Reads the cards of the steps in turn.
pub(super) struct Steps<'a> {
    setting: Setting<'a>,
    amplitudes: Vec<&'a Card>,
    current: Loading,
    /// The values at the end of the step before.
    before: Values,
    runs: Vec<Run>,
    load_axes: Vec<[DVec3; 2]>,
    /// The number of the step that is being read, from 1.
    step: usize,
    name: String,
    is_open: bool,
    time: StepTime,
    /// The keywords that this step has had a card of.
    seen: HashSet<&'a str>,
    /// Whether supports from before this step are still in force.
    has_old_supports: bool,
}

impl<'a> Steps<'a> {
    pub fn new(setting: Setting<'a>) -> Self {
        Self {
            setting,
            amplitudes: setting.all.iter().copied().filter(|card| card.keyword == "AMPLITUDE").collect(),
            current: Loading::default(),
            before: Values::new(),
            runs: Vec::new(),
            load_axes: Vec::new(),
            step: 0,
            name: String::new(),
            is_open: false,
            time: StepTime { start: 0.0, period: 1.0 },
            seen: HashSet::new(),
            has_old_supports: false,
        }
    }

    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// What cannot be honoured becomes an objection.
    pub fn read(&mut self, card: &'a Card, deck: &mut Deck) {
        let outcome = match card.keyword.as_str() {
            "STEP" => self.open(card, deck),
            "STATIC" => self.read_static(card, deck),
            "TEMPERATURE" if !self.setting.temperatures.expands() => Ok(()),
            "BOUNDARY" | "CLOAD" | "DLOAD" | "DSLOAD" | "TEMPERATURE" => self.read_loads(card, deck),
            "ENDSTEP" => self.close(card),
            _ => Err(refusal(card)),
        };
        outcome.unwrap_or_else(|error| deck.object(DeckPart::Loading, error));
    }

    /// The runs of steps, of which there is at least one, and the axes of spin.
    pub fn finish(mut self, deck: &mut Deck) -> (Vec<Run>, Vec<[DVec3; 2]>) {
        if self.is_open || self.runs.is_empty() {
            let last = self.setting.all[self.setting.all.len() - 1];
            self.close(last).unwrap_or_else(|error| deck.object(DeckPart::Loading, error));
        }
        (self.runs, self.load_axes)
    }

    /// Takes the values at the end of the step, and wherever an amplitude bends within it.
    fn close(&mut self, card: &Card) -> Result<(), ReadError> {
        self.is_open = false;
        let held = |held: &BTreeMap<String, BTreeSet<Dof>>| {
            held.values().flatten().copied().collect::<BTreeSet<_>>()
        };
        if self.runs.last().is_none_or(|run| held(&run.held) != held(&self.current.held)) {
            self.runs.push(Run::default());
        }

        let mut times = self.times();
        let is_too_long = times.len() > MOST_TIMES;
        times.drain(..if is_too_long { times.len() - 1 } else { 0 });
        let (Setting { part, temperatures, .. }, last) = (self.setting, self.runs.len() - 1);
        let run = &mut self.runs[last];
        for &time in &times {
            let value = |(&target, load): (&Target, &Load)| {
                let at_first =
                    if let Target::Temperature(node) = target { temperatures.initial[node] } else { 0.0 };
                (target, load.at(self.time, time, self.before.get(&target).copied().unwrap_or(at_first)))
            };
            let mut values: Values = self.current.loads.iter().map(value).collect();
            let is_end = time == self.time.period;
            if is_end {
                self.before.clone_from(&values);
            }
            temperatures.convert(&mut values, part);
            run.values.push(values);
            run.states.push(DeckState {
                step: self.step.max(1),
                name: self.name.clone(),
                is_end,
                factors: Vec::new(),
            });
        }

        for (name, dofs) in &self.current.held {
            run.held.entry(name.clone()).or_default().extend(dofs);
        }
        let loads = self.current.loads.range(..Target::Temperature(0));
        run.labels.extend(loads.map(|(&target, load)| (target, Rc::clone(&load.label))));
        self.current.loads.values_mut().for_each(|load| load.end_step(self.time));
        if is_too_long {
            let problem = format!("ends a step whose amplitudes have more than {MOST_TIMES} points");
            return Err(
                card.error(&problem, "give the peak load, and its variation by `history` in a model file")
            );
        }
        Ok(())
    }

    /// An amplitude that starts from another value than its load had makes a jump at the start of the step.
    fn times(&self) -> Vec<f64> {
        let (mut times, mut seen) = (vec![self.time.period], HashSet::new());
        for (target, load) in self.current.loads.iter().filter(|own| !own.1.varying.is_empty()) {
            let before = self.before.get(target).copied().unwrap_or(0.0);
            if load.at(self.time, 0.0, before) != before {
                times.push(0.0);
            }
            for (_, amplitude) in load.varying.iter().filter(|own| seen.insert(Rc::as_ptr(&own.1))) {
                times.extend(amplitude.bends(self.time).take(MOST_TIMES + 1));
            }
        }
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    fn count(&self, keyword: &str) -> usize {
        self.setting.all.iter().filter(|card| card.keyword == keyword).count()
    }

    fn open(&mut self, card: &Card, deck: &mut Deck) -> Result<(), ReadError> {
        if self.is_open {
            return Err(card.error("starts inside another step", "close that one with *END STEP"));
        }
        self.is_open = true;
        self.step += 1;
        let start = if self.step == 1 { 0.0 } else { self.time.start + self.time.period };
        self.time = StepTime { start, period: 1.0 };
        self.seen.clear();
        self.has_old_supports = !self.current.held.is_empty();
        self.name = card.get("NAME").unwrap_or_default().to_owned();

        if card.get("NLGEOM").is_some() && card.word("NLGEOM") != "NO" && !self.is_exported() {
            deck.warn("*STEP asks for NLGEOM, but karb assumes small displacements".into());
        }
        let mut allowed = vec![
            "NAME",
            "NLGEOM",
            "INC",
            "INCF",
            "AMPLITUDE",
            "UNSYMM",
            "EXTRAPOLATION",
            "CONVERTSDI",
            "SOLVER",
        ];
        // A perturbation of an elastic part that has no other load is a plain step.
        if card.get("PERTURBATION").is_some()
            && self.count("STEP") == 1
            && self.count("PLASTIC") + self.count("DEFORMATIONPLASTICITY") == 0
        {
            allowed.push("PERTURBATION");
        }
        card.allow(&allowed)
    }

    /// Whether karb wrote the deck. Its NLGEOM is then only what CalculiX needs for kinematic hardening.
    fn is_exported(&self) -> bool {
        let heading = self.setting.all[0];
        heading.keyword == "HEADING"
            && heading.rows.first().is_some_and(|row| row.field(0).starts_with("karb:"))
            && self.setting.all.iter().any(|card| card.word("HARDENING") == "KINEMATIC")
    }

    fn read_static(&mut self, card: &Card, deck: &mut Deck) -> Result<(), ReadError> {
        card.allow(&[
            "SOLVER",
            "DIRECT",
            "LONGTERM",
            "TOTALTIMEATSTART",
            "STABILIZE",
            "FACTOR",
            "ALLSDTOL",
            "CONTINUE",
        ])?;
        if card.get("STABILIZE").is_some() {
            deck.warn("*STATIC asks for STABILIZE, but karb adds no damping".into());
        }

        if let Some(start) = card.get("TOTALTIMEATSTART").and_then(parse_number) {
            self.time.start = start;
        }
        if let Some(row) = card.rows.first()
            && row.number(1)? > 0.0
        {
            self.time.period = row.number(1)?;
        }
        Ok(())
    }

    fn read_loads(&mut self, card: &'a Card, deck: &mut Deck) -> Result<(), ReadError> {
        card.allow(&[
            "OP=NEW",
            "OP=MOD",
            "INPUT",
            "AMPLITUDE",
            "TIMEDELAY",
            "CONSTANTRESULTANT",
            "TYPE=DISPLACEMENT",
            "FOLLOWER",
            "LOADCASE=1",
        ])?;
        let keyword = match (self.setting.dialect, card.keyword.as_str()) {
            (Dialect::CalculiX, "DSLOAD") => "DLOAD",
            (_, keyword) => keyword,
        };
        let is_first = self.seen.insert(keyword);
        if card.word("OP") == "NEW" && self.is_open {
            self.renew(card, keyword, is_first, deck);
        }

        let Setting { sets, part, joining, temperatures, dialect, .. } = self.setting;
        let mut lines = LoadCard {
            card,
            sets,
            part,
            joining,
            dialect,
            expands: temperatures.expands(),
            step: self.step,
            amplitude: Amplitude::of(card, &self.amplitudes).map(|amplitude| amplitude.map(Rc::new)),
            load_axes: &mut self.load_axes,
        };
        for error in lines.apply(&mut self.current, deck) {
            deck.object(DeckPart::Loading, error);
        }
        Ok(())
    }

    /// `OP=NEW` drops what earlier steps left of a keyword, but only on the step's first card of that keyword.
    fn renew(&mut self, card: &Card, keyword: &str, is_first: bool, deck: &mut Deck) {
        let (step, is_abaqus) = (self.step, self.setting.dialect == Dialect::Abaqus);
        let is_old = |target: &Target, load: &Load| {
            let is_kept = keyword != "TEMPERATURE" && load.is_zero();
            target.keyword(is_abaqus && load.by_surface) == keyword && load.step < step && !is_kept
        };

        if !is_first {
            let keeps_loads = self.current.loads.iter().any(|(target, load)| is_old(target, load));
            if keeps_loads || (keyword == "BOUNDARY" && self.has_old_supports) {
                deck.warn(format!(
                    "as in CalculiX, OP=NEW of {} removes nothing, since it is not the step's first such card",
                    card.cited()
                ));
            }
            return;
        }

        if keyword == "BOUNDARY" {
            self.current.loads.retain(|target, _| !matches!(target, Target::Held(_)));
            self.current.held.clear();
            self.has_old_supports = false;
            return;
        }
        let by_surface = card.keyword == "DSLOAD";
        let is_other =
            |(target, load): (&Target, &Load)| is_old(target, load) && load.by_surface != by_surface;
        if self.current.loads.iter().any(is_other) {
            deck.warn(format!(
                "as in CalculiX, OP=NEW of {} removes the pressures of both *DLOAD and *DSLOAD; Abaqus would \
                 remove those of its own keyword",
                card.cited()
            ));
        }
        self.current.loads.retain(|target, load| !is_old(target, load));
    }
}
