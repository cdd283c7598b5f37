//! When a load of `[[load.apply]]` acts.

use super::cycles::Variation;
use crate::InputError;
use crate::syntax::units::ANGLE;
use crate::syntax::{Field, Table};
use karb_analysis::figures::figure;
use karb_analysis::job::Timing;
use std::f64::consts::TAU;

/// The keys that say so. A load takes one at most.
pub(super) const KEYS: [&str; 4] = ["steady", "before", "phase", "channel"];

/// When a load acts.
#[derive(Clone, Debug, Default)]
pub(super) struct When {
    /// `None` if it is put on and taken off before the crack exists.
    pub timing: Option<Timing>,
    /// Its maximum over the value that is given.
    pub factor: f64,
    /// Empty if it is as `[load]` says.
    pub words: String,
}

impl When {
    /// As `[load]` says.
    pub fn usual(variation: &Variation) -> Self {
        Self { timing: Some(Timing::InPhase), factor: variation.given.recip(), words: String::new() }
    }

    pub fn read(table: &Table, variation: &Variation) -> Result<Self, InputError> {
        let is_set = |key: &str| Ok::<_, InputError>(table.optional(key, Field::flag)? == Some(true));
        let phase = table.optional("phase", |field| field.within(ANGLE, -360.0..=360.0))?;
        let chosen = [is_set("steady")?, is_set("before")?, phase.is_some(), table.get("channel").is_some()];
        let keys: Vec<_> = KEYS.into_iter().zip(chosen).filter(|own| own.1).map(|own| own.0).collect();
        if let [first, second, ..] = keys[..] {
            let problem = format!("a load cannot have both `{first}` and `{second}`");
            return Err(table.error_at(
                second,
                problem,
                "keep one; a load that acts in two ways takes two tables",
            ));
        }

        let as_given = |timing, words: &str| Ok(Self { timing, factor: 1.0, words: words.into() });
        match (keys.first().copied(), phase.unwrap_or(0.0).rem_euclid(TAU)) {
            (Some("steady"), _) => as_given(Some(Timing::Steady), "steady"),
            (Some("before"), _) => as_given(None, "put on and taken off once, before there is a crack"),
            (_, 0.0) => match variation.channel_of(table)? {
                Some((channel, words)) => as_given(Some(Timing::Channel(channel)), words),
                None => Ok(Self::usual(variation)),
            },
            (_, lag) if variation.is_constant_amplitude() => Ok(Self {
                timing: Some(Timing::Lagging(lag)),
                words: format!("{}° late", figure(lag.to_degrees())),
                ..Self::usual(variation)
            }),
            _ => Err(table.error_at(
                "phase",
                "a phase needs a cycle of constant amplitude",
                "give [load] a `ratio` and no overloads; under a history, give this load its own `channel`",
            )),
        }
    }
}
