//! What is to be analysed, as plain data.

mod channels;
mod cracks;
mod distribution;
mod flaws;
mod growth;
mod initiation;
mod inner_loads;
mod loading;
mod loads;
mod metal;
mod method;
mod part;
mod pattern;
mod pins;
mod shapes;

pub use channels::Channels;
pub use cracks::{CrackPlan, Cracks, MOST_PATH_STEPS, PathPlan, SectionPlan};
pub use distribution::{Distribution, Lookup};
pub use flaws::{CutCracks, Ellipse, Flaw, FlawPlan, Ruler, Turn};
pub use growth::{Closure, Driver, Growth, HalfModel};
pub use initiation::{Criterion, Initiation};
pub use inner_loads::InnerLoad;
pub use loading::{Loading, Sequence, scaled};
pub use loads::{Action, Load, SNUG_PIN, Support};
pub use metal::{Metal, Metals};
pub use method::Method;
pub use part::{ClosedForms, Geometry, Grips, NotchRoot, Part, Symmetry};
pub use pattern::{Pattern, Preload, Timing};
pub use shapes::{NamedSet, Selection, Zone};

use glam::DVec3;

/// A part under a loading, and what is asked of it.
#[derive(Clone, Debug)]
pub struct Job {
    /// The part, with its metals and supports.
    pub part: Part,
    /// Its loads, and how they vary.
    pub loading: Loading,
    /// How it is solved.
    pub method: Method,
    /// Its cracks, and the states in which they are solved.
    pub cracks: Option<CrackPlan>,
    /// Whether crack faces bear on each other.
    pub contact: bool,
    /// The law by which the cracks grow.
    pub growth: Option<Growth>,
    /// The criterion by which a crack starts.
    pub initiation: Option<Initiation>,
    /// The points at which the solution is reported.
    pub probes: Vec<DVec3>,
}

impl Job {
    /// The cracks as they are at first.
    pub fn first_cracks(&self) -> Cracks {
        self.cracks.as_ref().map_or(Cracks::AsMeshed, CrackPlan::first)
    }

    /// The J_max at which growth ends, if there is growth and a toughness.
    pub fn breaking_j(&self) -> Option<f64> {
        self.growth.as_ref().and(self.part.metals.main.toughness)
    }

    /// Whether the part is also solved without its cracks: for its stresses, its K_t, or the cycles to a crack.
    pub fn needs_uncracked(&self) -> bool {
        match &self.cracks {
            None => true,
            Some(CrackPlan::InMesh) => false,
            Some(CrackPlan::Flaws(plan)) if plan.was_cracked => false,
            Some(_) => {
                self.initiation.is_some() || self.part.root.as_ref().is_some_and(|root| root.is_notched)
            }
        }
    }

    /// Whether its cracks are advanced in their planes, whichever way they want to go.
    pub(crate) fn keeps_cracks_flat(&self) -> bool {
        match &self.cracks {
            Some(CrackPlan::Section(_)) => true,
            Some(CrackPlan::Paths(plan)) => plan.turn == Turn::None && self.growth.is_some(),
            Some(CrackPlan::Flaws(plan)) => plan.turn == Turn::None && self.growth.is_some(),
            Some(CrackPlan::InMesh) | None => false,
        }
    }

    /// Whether a cycle must be followed step by step until it is stable, which costs many times its first ramp.
    pub(crate) fn has_plastic_loop(&self) -> bool {
        self.method.plasticity && !self.loading.is_in_phase()
    }
}
