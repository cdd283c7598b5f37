//! The loads of a part, sorted by when they act.

use super::cycles::Variation;
use super::load_kinds::Applied;
use super::timing::When;
use super::varying::read_stress;
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::Table;
use karb_analysis::job::{Distribution, InnerLoad, Loading, Pattern, Preload, Support, Timing};

/// One load, and when it acts.
pub(crate) struct Timed {
    pub applied: Applied,
    pub is_from_deck: bool,
    pub(super) when: When,
}

impl Timed {
    /// The load in words, with how it varies if that is not as `[load]` says.
    pub fn words(&self) -> String {
        match self.when.words.as_str() {
            "" => self.applied.words.clone(),
            when => format!("{}, {when}", self.applied.words),
        }
    }

    /// Whether it rises and falls.
    pub(super) fn varies(&self) -> bool {
        self.when.timing.is_some_and(|timing| !timing.is_constant() && timing != Timing::Linear([1.0; 2]))
    }
}

/// `[residual_stress]`.
pub(super) fn read_residual(
    top: &mut Table,
    dimension: usize,
    context: &mut Context,
) -> Result<Option<Timed>, InputError> {
    top.table("residual_stress", |table| {
        let varying = read_stress(table, dimension, context)?;
        let load = InnerLoad::residual(Distribution::scaled(varying.at, 1.0));
        Ok(residual(load, format!("a residual stress of {}", varying.words)))
    })
}

/// A residual stress as one of the loads.
pub(super) fn residual(load: InnerLoad, words: String) -> Timed {
    Timed {
        applied: Applied::within(load, words),
        is_from_deck: false,
        when: When { timing: Some(Timing::Residual), factor: 1.0, words: "there before any load".into() },
    }
}

/// Adds each load to the pattern of its timing, of which the first is there already. Displacements are added to the
/// supports.
pub(super) fn loading(
    loads: &[Timed],
    mut patterns: Vec<Pattern>,
    supports: &mut Vec<Support>,
    variation: &Variation,
) -> Loading {
    let mut before = None;
    for Timed { applied, when, .. } in loads {
        let Applied { outer, inner, moved, .. } = applied.clone();
        let pattern = if let Some(timing) = when.timing {
            let number =
                patterns.iter().position(|pattern| pattern.timing == timing).unwrap_or(patterns.len());
            if number == patterns.len() {
                patterns.push(Pattern { timing, ..Pattern::default() });
            }
            supports.extend(moved.map(|support| Support { pattern: number, ..support }));
            &mut patterns[number]
        } else {
            let before: &mut Preload = before.get_or_insert_default();
            before.supports.extend(moved);
            &mut before.pattern
        };
        pattern.loads.extend(outer);
        pattern.inner.extend(inner);
    }

    let mut loading = variation.loading(patterns);
    loading.before = before;
    loading
}

/// The size of the loads that vary, if they are all even tractions or pressures of one size.
pub(super) fn common_stress(loads: &[Timed]) -> Option<f64> {
    let mut sizes = loads.iter().filter(|load| load.varies()).map(|load| load.applied.even_stress);
    let first = sizes.next()??;
    sizes.all(|size| size == Some(first)).then_some(first)
}
