//! Initial conditions and temperatures that cause no stress.

use super::cards::Card;
use super::sets::{Of, Sets};
use crate::files::ReadError;
use std::collections::HashMap;

pub(super) struct Temperatures {
    /// Whether any material of the deck has a thermal expansion.
    pub expands: bool,
    /// By the deck's node index.
    initial: HashMap<usize, f64>,
}

impl Temperatures {
    pub fn new(cards: &[&Card]) -> Self {
        let is_expansion = |card: &&Card| {
            let is_zero = card.allow(&["ZERO", "TYPE=ISO"]).is_ok()
                && card.rows.iter().all(|row| row.number(0).is_ok_and(|coefficient| coefficient == 0.0));
            card.keyword == "EXPANSION" && !is_zero
        };
        Self { expands: cards.iter().any(is_expansion), initial: HashMap::new() }
    }

    /// Reads `*INITIAL CONDITIONS`.
    pub fn read_initial(&mut self, card: &Card, sets: &Sets) -> Result<(), ReadError> {
        match card.word("TYPE").as_str() {
            "TEMPERATURE" => {
                for row in &card.rows {
                    let temperature = row.number(1)?;
                    let nodes = sets.find(Of::Nodes, "", row.field(0), row)?;
                    self.initial.extend(nodes.members.keys().map(|&node| (node, temperature)));
                }
                Ok(())
            }
            "VELOCITY" => Ok(()),
            _ => card.allow(&[]),
        }
    }

    /// Refuses a `*TEMPERATURE` that would make a material expand.
    pub fn check(&self, card: &Card, sets: &Sets) -> Result<(), ReadError> {
        if !self.expands {
            return Ok(());
        }
        card.allow(&["OP", "INPUT"])?;
        for row in &card.rows {
            let temperature = row.number(1)?;
            let nodes = sets.find(Of::Nodes, "", row.field(0), row)?;
            if nodes.members.keys().any(|node| self.initial.get(node) != Some(&temperature)) {
                return Err(card.error(
                    "differs from the initial temperature, and thermal strain is not supported",
                    "remove it, or *EXPANSION, if it does not matter",
                ));
            }
        }
        Ok(())
    }
}
