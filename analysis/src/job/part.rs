//! A part: a way to mesh it, its metals and its supports. A built-in specimen is one too.

use super::loads::Support;
use super::metal::Metals;
use super::shapes::{NamedSet, Zone};
use glam::DVec3;
use karb_fatigue::rozumek_macha::Bar;
use karb_mesh::Mesh;
use karb_mesh::beam::{Beam, Portion};
use karb_mesh::files::HeldSet;
use karb_mesh::joints::{Joints, Link};
use karb_mesh::plate::Plate;
use serde::Serialize;

/// A part.
#[derive(Clone, Debug)]
pub struct Part {
    /// How it is meshed.
    pub geometry: Geometry,
    /// What the mesh leaves out.
    pub symmetry: Symmetry,
    /// What it is made of.
    pub metals: Metals,
    /// The sets that it has besides those of its geometry.
    pub sets: Vec<NamedSet>,
    /// How it is held.
    pub supports: Vec<Support>,
    /// The sets that are held only to keep it from drifting. They carry nothing, so a domain integral may take them in.
    pub idle_sets: Vec<String>,
    /// What joins its nodes to each other, and to reference points.
    pub joints: Joints,
    /// The shares of the nodes in the reactions on some labels, where those are not plain sums.
    pub reaction_shares: Vec<HeldSet>,
    /// Where it is kept from yielding.
    pub grips: Grips,
    /// The line along which its stresses are reported, in place of their largest.
    pub root: Option<NotchRoot>,
    /// If it is a panel with a centre crack: its gross stress at maximum load, which Newman's formula takes.
    pub panel_stress: Option<f64>,
    /// The closed forms that are known for its crack.
    pub closed_forms: Option<ClosedForms>,
}

impl Part {
    /// The whole of a part, with no supports yet.
    pub fn new(geometry: Geometry, metals: Metals) -> Self {
        Self {
            geometry,
            symmetry: Symmetry { portion: Portion::Whole, centre_line: None, seeks_half_turn: false },
            metals,
            sets: Vec::new(),
            supports: Vec::new(),
            idle_sets: Vec::new(),
            joints: Joints::default(),
            reaction_shares: Vec::new(),
            grips: Grips::default(),
            root: None,
            panel_stress: None,
            closed_forms: None,
        }
    }

    /// The sets that it holds or links as a whole, and that a new mesh must keep.
    pub fn attached_sets(&self) -> impl Iterator<Item = &String> {
        let is_whole = |support: &&Support| !support.by_node || support.frame.is_some();
        let held = self.supports.iter().filter(is_whole).map(|support| &support.set);
        held.chain(self.joints.links.iter().flat_map(Link::sets))
            .filter(|set| self.joints.point(set).is_none())
    }

    pub(crate) fn reports_reactions(&self) -> bool {
        self.supports.iter().any(|support| support.label.is_some())
    }
}

/// A way to mesh a part.
#[derive(Clone, Debug)]
pub enum Geometry {
    /// A section that is swept through the thickness, or along a crack front.
    Swept(Beam),
    /// A plane outline, which is filled with triangles.
    Outline(Plate),
    /// A mesh that is used as it is.
    Mesh(Box<Mesh>),
    /// None: the part is judged by the nominal stresses of its loading.
    Nominal,
}

impl Geometry {
    /// Whether its mesher marks the crack fronts itself, and its supports were laid out with it. In any other mesh
    /// the fronts are searched for, and the supports checked.
    pub(crate) fn is_made_to_measure(&self) -> bool {
        matches!(self, Self::Swept(_))
    }
}

/// The planes of symmetry beyond which nothing is meshed.
#[derive(Clone, Copy, Debug)]
pub struct Symmetry {
    /// How much is meshed, by the planes x = 0 and z = 0.
    pub portion: Portion,
    /// The y of a further plane.
    pub centre_line: Option<f64>,
    /// Whether a bar that is meshed whole is solved by its half, where a half turn about y leaves it as it is.
    pub seeks_half_turn: bool,
}

impl Symmetry {
    /// The planes, for a mesh of a dimension.
    pub fn mirrors(self, dimension: usize) -> Vec<Mirror> {
        let places = [
            (self.portion != Portion::Whole).then_some(0.0),
            self.centre_line,
            (self.portion == Portion::Quarter && dimension == 3).then_some(0.0),
        ];
        (0..3).filter_map(|axis| Some(Mirror { axis, at: places[axis]? })).collect()
    }
}

/// A plane of symmetry.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Mirror {
    /// The axis that is normal to it.
    pub axis: usize,
    /// Where it cuts that.
    pub at: f64,
}

impl Mirror {
    /// A point is in the plane if it is nearer than this, in mm.
    const ROUND_OFF: f64 = 1e-7;

    /// The image of a point.
    pub fn reflect(self, mut point: DVec3) -> DVec3 {
        point[self.axis] = 2.0 * self.at - point[self.axis];
        point
    }

    /// The image of a vector.
    pub fn flip(self, vector: DVec3) -> DVec3 {
        Self { at: 0.0, ..self }.reflect(vector)
    }

    /// Whether a point lies in it.
    pub fn holds(self, point: DVec3) -> bool {
        (point[self.axis] - self.at).abs() < Self::ROUND_OFF
    }

    /// Whether some points lie wholly on one side of it, and so lack their image.
    pub fn has_on_one_side(self, points: &[DVec3]) -> bool {
        let reach =
            |sign: f64| points.iter().any(|point| sign * (point[self.axis] - self.at) > Self::ROUND_OFF);
        reach(1.0) != reach(-1.0)
    }
}

/// Where cells stay elastic, because how a load is spread there must not decide where the part yields.
#[derive(Clone, Debug, Default)]
pub struct Grips {
    /// A cell with a node in one of these is gripped,
    pub zones: Vec<Zone>,
    /// unless it also has one in here.
    pub spared: Option<Zone>,
    /// Whether the cells at point loads and point supports are gripped. A force on a point makes any metal flow.
    pub at_points: bool,
}

/// The line across a part at which its nominal stresses apply.
#[derive(Clone, Debug)]
pub struct NotchRoot {
    /// The set of its nodes, which lie along z.
    pub set: String,
    /// Whether there is a notch, and so a K_t.
    pub is_notched: bool,
}

/// The formulas of Rozumek and Macha (2011) for a through crack.
#[derive(Clone, Copy, Debug)]
pub struct ClosedForms {
    /// Their bar, with a crack of any length.
    pub bar: Bar,
    /// Whether ΔJ can be evaluated: a tabulated curve has no exponent for its plastic term.
    pub has_j: bool,
}

impl ClosedForms {
    /// The bar with a crack of a length.
    pub fn at(&self, length: f64) -> Bar {
        Bar { crack: length, ..self.bar }
    }
}
