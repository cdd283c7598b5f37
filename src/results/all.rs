//! The results of a run, together.

use super::front::FrontPoint;
use super::steps::Step;
use super::summary::Summary;
use super::tables::{CyclePoint, GrowthPoint, LoadPoint, OpeningPoint, Reaction, RootPoint};
use crate::unit_system::UnitSystem;
use serde::{Deserialize, Serialize};

/// The version of the result folder's layout.
pub(crate) const FORMAT: u32 = 1;

/// All that a run found.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Results {
    /// The content of `summary.json`.
    pub summary: Summary,
    /// The rows of `steps.csv`.
    pub steps: Vec<Step>,
    /// The rows of `front.csv`; empty in 2D.
    pub front: Vec<FrontPoint>,
    /// The rows of `root.csv`: one in 2D, and one for each node through the thickness in 3D.
    pub root: Vec<RootPoint>,
    /// The rows of `reactions.csv`: one for each support of a part, at each step.
    pub reactions: Vec<Reaction>,
    /// The rows of `growth.csv`, if the crack was grown cycle by cycle.
    pub growth: Vec<GrowthPoint>,
    /// The rows of `opening.csv`: the last cycle of a node-release analysis.
    pub opening: Vec<OpeningPoint>,
    /// The rows of `load_curve.csv`: J and the opening on the way up to the maximum load.
    pub load_curve: Vec<LoadPoint>,
    /// The rows of `cycle.csv`: the cycle on the critical plane of the point where a crack starts.
    pub cycle: Vec<CyclePoint>,
    /// The units in which it is displayed.
    #[serde(skip)]
    pub(crate) units: UnitSystem,
}
