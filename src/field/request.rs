//! What a model asks of a file, and what it gets.

use super::components::{AXIS_NAMES, Rank, Values};
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::{Kind, TEMPERATURE};
use glam::DVec3;
use karb_analysis::figures::figure;
use std::panic::RefUnwindSafe;
use std::path::Path;

/// A field that is wanted from a file.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub path: &'a Path,
    /// The table that names the file, and holds its options.
    pub keys: &'a Table<'a>,
    pub rank: Rank,
    pub kind: Kind,
    /// That of the part.
    pub dimension: usize,
}

/// The values at a place, in karb's units; `None` where the file has none.
pub(super) type Lookup = Box<dyn Fn(DVec3) -> Option<Values> + Send + Sync + RefUnwindSafe>;

/// A field that was read.
pub(super) struct Found {
    pub at: Lookup,
    /// What was read, and how.
    pub words: String,
    /// The places that have values, to follow "it covers ".
    pub extent: String,
    pub warnings: Vec<String>,
}

impl Request<'_> {
    /// The name of the file, without its folder.
    pub(super) fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// An error in the file as a whole.
    pub(super) fn error(&self, problem: impl Into<String>, cure: impl Into<String>) -> InputError {
        InputError::new(problem, self.path.display(), cure)
    }

    /// Refuses every key but these and those of any file.
    pub(super) fn allow(&self, keys: &[&str]) -> Result<(), InputError> {
        let mut all = [&["file", "unit", "length_unit"], keys].concat();
        if self.kind.is(TEMPERATURE) {
            all.push("stress_free");
        }
        self.keys.allow(&all)
    }
}

/// The least and the greatest coordinates of some places.
pub(super) fn bounds(places: impl IntoIterator<Item = DVec3>) -> [DVec3; 2] {
    let widen = |[low, high]: [DVec3; 2], place| [low.min(place), high.max(place)];
    places.into_iter().fold([DVec3::INFINITY, DVec3::NEG_INFINITY], widen)
}

/// Bounds along some axes, for a message.
pub(super) fn bounds_in_words([low, high]: [DVec3; 2], axes: &[usize]) -> String {
    let round = |value: f64| figure((value * 1e6).round() / 1e6);
    let along =
        |&axis: &usize| format!("{} from {} to {}", AXIS_NAMES[axis], round(low[axis]), round(high[axis]));
    axes.iter().map(along).collect::<Vec<_>>().join(", ") + " mm"
}
