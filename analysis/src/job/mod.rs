//! What is to be analysed, as plain data.

mod assessment;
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
mod stages;

pub use assessment::{Assessment, DiagramKind};
pub use channels::Channels;
pub use cracks::{Continuing, CrackPlan, Cracks, MOST_PATH_STEPS, PathPlan, SectionPlan};
pub use distribution::{Distribution, Lookup};
pub use flaws::{CutCracks, Ellipse, Flaw, FlawPlan, Ruler, Turn};
pub use growth::{Closure, Driver, Growth, HalfModel};
pub use initiation::{Criterion, Initiation};
pub use inner_loads::InnerLoad;
pub use loading::{Loading, Sequence, scaled};
pub use loads::{Action, Load, SNUG_PIN, Support};
pub use metal::{Metal, Metals};
pub use method::Method;
pub use part::{ClosedForms, Geometry, Grips, Mirror, NotchRoot, Part, Symmetry};
pub use pattern::{Pattern, Preload, Timing};
pub use shapes::{NamedSet, Selection, Zone};
pub use stages::Stage;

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
    /// The steps of its deck, if there are several.
    pub stages: Vec<Stage>,
    /// The assessment, if it is asked for and its metals have what it needs.
    pub assessment: Option<Assessment>,
    /// The stress at maximum load to which β refers.
    pub reference_stress: Option<f64>,
    /// The levels on the way up to the maximum load at which J and the opening are reported; often none.
    pub load_levels: usize,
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

    /// Whether the load at which its section collapses can be found: every metal has its strength, and the loads
    /// themselves are known.
    pub fn has_limit_load(&self) -> bool {
        self.part.metals.all().all(|metal| metal.yield_strength.is_some())
            && !self.loading.inner_loads().any(|load| matches!(load, InnerLoad::UncrackedStress(_)))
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
