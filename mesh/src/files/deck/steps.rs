//! A deck's supports and loads, step by step.

use super::amplitudes::{StepTime, final_factor};
use super::cards::{Card, parse_number};
use super::contents::Deck;
use super::loading::{Load, Loading, Target};
use super::loads::{Dialect, LoadCard};
use super::sets::Sets;
use super::temperatures::Temperatures;
use crate::files::ReadError;
use crate::files::raw::Converted;
use std::collections::HashSet;

/// The keywords that are read here even outside a step.
pub(super) const KEYWORDS: [&str; 3] = ["STEP", "BOUNDARY", "INITIALCONDITIONS"];

/// Reads the cards of the steps in turn.
pub(super) struct Steps<'a> {
    /// Every card outside the deck's parts.
    all: &'a [&'a Card],
    amplitudes: Vec<&'a Card>,
    sets: &'a Sets,
    part: &'a Converted,
    dialect: Dialect,
    temperatures: Temperatures,
    current: Loading,
    finished: Vec<Loading>,
    /// The number of the step that is being read, from 1.
    step: usize,
    is_open: bool,
    time: StepTime,
    /// The keywords that this step has had a card of.
    seen: HashSet<&'a str>,
    /// Whether supports from before this step are still in force.
    has_old_supports: bool,
}

impl<'a> Steps<'a> {
    pub fn new(all: &'a [&'a Card], sets: &'a Sets, part: &'a Converted, dialect: Dialect) -> Self {
        Self {
            all,
            amplitudes: all.iter().copied().filter(|card| card.keyword == "AMPLITUDE").collect(),
            sets,
            part,
            dialect,
            temperatures: Temperatures::new(all),
            current: Loading::default(),
            finished: Vec::new(),
            step: 0,
            is_open: false,
            time: StepTime { start: 0.0, period: first_period(all) },
            seen: HashSet::new(),
            has_old_supports: false,
        }
    }

    pub fn is_open(&self) -> bool {
        self.is_open
    }

    pub fn read(&mut self, card: &'a Card, deck: &mut Deck) -> Result<(), ReadError> {
        match card.keyword.as_str() {
            "STEP" => self.open(card, deck),
            "STATIC" => self.read_static(card, deck),
            "BOUNDARY" | "CLOAD" | "DLOAD" | "DSLOAD" => self.read_loads(card, deck),
            "INITIALCONDITIONS" => self.temperatures.read_initial(card, self.sets),
            "TEMPERATURE" => self.temperatures.check(card, self.sets),
            "ENDSTEP" => {
                self.is_open = false;
                self.finished.push(self.current.clone());
                Ok(())
            }
            _ => Err(card.unsupported()),
        }
    }

    /// What is in force at the end of each step.
    pub fn finish(mut self) -> Vec<Loading> {
        if self.is_open || self.finished.is_empty() {
            self.finished.push(self.current);
        }
        self.finished
    }

    fn count(&self, keyword: &str) -> usize {
        self.all.iter().filter(|card| card.keyword == keyword).count()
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
        self.has_old_supports = !self.current.displacements.is_empty();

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
        let heading = self.all[0];
        heading.keyword == "HEADING"
            && heading.rows.first().is_some_and(|row| row.field(0).starts_with("karb:"))
            && self.all.iter().any(|card| card.word("HARDENING") == "KINEMATIC")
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
            "TYPE=DISPLACEMENT",
            "FOLLOWER",
            "LOADCASE=1",
        ])?;
        let keyword = match (self.dialect, card.keyword.as_str()) {
            (Dialect::CalculiX, "DSLOAD") => "DLOAD",
            (_, keyword) => keyword,
        };
        let is_first = self.seen.insert(keyword);
        if card.word("OP") == "NEW" && self.is_open {
            self.renew(card, keyword, is_first, deck);
        }

        let lines = LoadCard {
            card,
            sets: self.sets,
            part: self.part,
            dialect: self.dialect,
            expands: self.temperatures.expands,
            step: self.step,
            factor: final_factor(card, &self.amplitudes, self.time),
        };
        lines.apply(&mut self.current, deck)
    }

    /// `OP=NEW` drops what earlier steps left of a keyword, but only on the step's first card of that keyword.
    fn renew(&mut self, card: &Card, keyword: &str, is_first: bool, deck: &mut Deck) {
        let step = self.step;
        let is_old = |target: &Target, load: &Load| {
            let own = match target {
                Target::Node(_) => "CLOAD",
                Target::ElementFace(_) => "DLOAD",
                Target::SurfaceFace(_) => "DSLOAD",
            };
            own == keyword && load.step < step && load.value != 0.0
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
            self.current.displacements.clear();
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

/// The period of the first step, in which the cards before it act.
fn first_period(all: &[&Card]) -> f64 {
    let procedure = all.iter().find(|card| card.keyword == "STATIC");
    match procedure.and_then(|card| card.rows.first()).map(|row| row.number(1)) {
        Some(Ok(period)) if period > 0.0 => period,
        _ => 1.0,
    }
}
