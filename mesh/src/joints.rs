//! What joins the nodes of a mesh to each other, and to reference points.

use glam::{DMat3, DVec3};

/// The motions of a reference point: three displacements, and then three rotations.
pub const POINT_MOTIONS: usize = 6;
/// The source of an equation that only keeps a node of karb's own between those that the user has bound.
pub const BETWEEN: &str = "a node between those of an equation";
/// The spread of some nodes about an axis counts if it is over this share of the whole.
const SPREAD: f64 = 1e-9;

/// All the joints of a part.
#[derive(Clone, Debug, Default)]
pub struct Joints {
    /// The points that belong to no cell, or that turn.
    pub points: Vec<ReferencePoint>,
    /// What joins whole sets.
    pub links: Vec<Link>,
    /// What joins single nodes.
    pub equations: Vec<Equation>,
    /// The nodes that are joined or held one by one, sorted. A new node between them only follows them.
    pub bound: Vec<usize>,
}

/// A point that can be held, loaded and linked to.
#[derive(Clone, Debug)]
pub struct ReferencePoint {
    /// The names that stand for it.
    pub names: Vec<String>,
    /// Where it is.
    pub at: DVec3,
}

/// Local axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frame {
    /// The same three everywhere, as columns.
    Rectangular(DMat3),
    /// Outwards from an axis, round it, and along it.
    Cylindrical {
        /// A point on the axis.
        through: DVec3,
        /// The unit vector along it.
        axis: DVec3,
    },
}

/// A joint of a whole set.
#[derive(Clone, Debug)]
pub enum Link {
    /// The set moves with a point as a rigid body does.
    Rigid {
        /// The set.
        set: String,
        /// The number of the point.
        point: usize,
        /// The axes along which it does so.
        axes: [bool; 3],
        /// Where those lie.
        frame: Frame,
    },
    /// A point has the mean motion of the set, so that a load on it is spread and stiffens nothing.
    Distributing {
        /// The set.
        set: String,
        /// The number of the point.
        point: usize,
        /// Whether it has the mean rotation too.
        turns: bool,
    },
    /// The nodes of one set stay on the faces of another.
    Tie {
        /// The first.
        follower: String,
        /// The second.
        leader: String,
        /// How far off a node may lie; if `None`, a share of the size of the face.
        tolerance: Option<f64>,
        /// Whether such a node is first moved on to the face.
        adjusts: bool,
    },
}

/// One motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Freedom {
    /// That of a node along an axis.
    Node(usize, usize),
    /// One of the [`POINT_MOTIONS`] of a point.
    Point(usize, usize),
}

/// A weighted sum of motions that stays zero, or that stretches a spring.
#[derive(Clone, Debug)]
pub struct Equation {
    /// The motions, each with its weight.
    pub terms: Vec<(Freedom, f64)>,
    /// The stiffness, if it is a spring.
    pub stiffness: Option<f64>,
    /// What it comes from, for a message.
    pub source: std::sync::Arc<str>,
}

impl Frame {
    /// x, y and z.
    pub const GLOBAL: Self = Self::Rectangular(DMat3::IDENTITY);

    /// The three axes at a place, as columns.
    pub fn at(&self, place: DVec3) -> DMat3 {
        match *self {
            Self::Rectangular(axes) => axes,
            Self::Cylindrical { through, axis } => {
                let offset = place - through;
                let outwards = offset.reject_from_normalized(axis);
                let is_on_axis = outwards.length() <= 1e-12 * offset.length();
                let outwards = if is_on_axis { axis.any_orthonormal_vector() } else { outwards.normalize() };
                DMat3::from_cols(outwards, axis.cross(outwards), axis)
            }
        }
    }

    /// The same with every length multiplied by a factor.
    pub fn scaled(self, factor: f64) -> Self {
        match self {
            Self::Cylindrical { through, axis } => Self::Cylindrical { through: through * factor, axis },
            rectangular => rectangular,
        }
    }
}

impl Link {
    /// The sets that it joins.
    pub fn sets(&self) -> Vec<&String> {
        match self {
            Self::Rigid { set, .. } | Self::Distributing { set, .. } => vec![set],
            Self::Tie { follower, leader, .. } => vec![follower, leader],
        }
    }
}

impl Joints {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.points.is_empty() && self.links.is_empty() && self.equations.is_empty()
    }

    /// The number of the point that a name stands for.
    pub fn point(&self, name: &str) -> Option<usize> {
        self.points.iter().position(|point| point.names.iter().any(|own| own == name))
    }

    /// Converts from other units, given the size of their length and of their force.
    pub fn scale(&mut self, length: f64, force: f64) {
        self.points.iter_mut().for_each(|point| point.at *= length);
        for link in &mut self.links {
            match link {
                Link::Rigid { frame, .. } => *frame = frame.scaled(length),
                Link::Tie { tolerance, .. } => *tolerance = tolerance.map(|own| own * length),
                Link::Distributing { .. } => {}
            }
        }
        for Equation { terms, stiffness, .. } in &mut self.equations {
            for (_, weight) in terms.iter_mut().filter(|term| matches!(term.0, Freedom::Point(_, 3..))) {
                *weight *= length;
            }
            *stiffness = stiffness.map(|own| own * force / length);
        }
    }
}

/// For each of some places, given with their weights, what its displacement adds to the mean displacement at a point and
/// to the mean rotation. A rotation that they cannot tell, as about a line through them all, is zero.
pub fn mean_motion(places: &[(DVec3, f64)], at: DVec3) -> Vec<[DMat3; 2]> {
    let total: f64 = places.iter().map(|place| place.1).sum();
    let centre = places.iter().map(|&(place, weight)| place * weight).sum::<DVec3>() / total;
    let crossing =
        |arm: DVec3| DMat3::from_cols(arm.cross(DVec3::X), arm.cross(DVec3::Y), arm.cross(DVec3::Z));
    let inertia: DMat3 = places
        .iter()
        .map(|&(place, weight)| crossing(place - centre) * crossing(centre - place) * weight)
        .sum();

    // Only the axis of a straight line has no inertia. The inverse leaves that out.
    let trace = inertia.x_axis.x + inertia.y_axis.y + inertia.z_axis.z;
    let inverse = if trace <= 0.0 {
        DMat3::ZERO
    } else if inertia.determinant() > SPREAD * trace.powi(3) {
        inertia.inverse()
    } else {
        inertia * (2.0 / trace).powi(2)
    };
    let share = |&(place, weight): &(DVec3, f64)| {
        let rotation = inverse * crossing(place - centre) * weight;
        [DMat3::IDENTITY * (weight / total) + crossing(centre - at) * rotation, rotation]
    };
    places.iter().map(share).collect()
}
