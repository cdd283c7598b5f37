//! Flaws in a solid, and how they are grown.

use glam::DVec3;
use karb_mesh::flaw::{Crack, FrontLine, Solid};
use std::sync::Arc;

/// Flaws that do not grow are solved once, not twice in each of many steps, and so can afford this much finer a mesh.
const SOLVED_ONCE: f64 = 1.35;

/// How a tip, or a point of a front, chooses its direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    /// Across the largest hoop stress.
    MaxHoopStress,
    /// To release the most energy; in a plane part only.
    MaxEnergy,
    /// By Richard's rule, in which mode III lessens the kink.
    Richard,
    /// Straight on.
    None,
}

/// The cracks of a solid that is meshed anew at each step.
#[derive(Clone, Debug)]
pub struct FlawPlan {
    /// The part without them.
    pub solid: Arc<Solid>,
    /// The cracks at first.
    pub flaws: Vec<Flaw>,
    /// Whether the part's own mesh held some of them, so that there is no uncracked part to solve.
    pub was_cracked: bool,
    /// How their fronts turn.
    pub turn: Turn,
    /// The advance of the fastest point from one step to the next; chosen at each step if `None`.
    pub increment: Option<f64>,
    /// The number of steps after the first; until the end if `None`.
    pub steps: Option<usize>,
    /// The lengths of the longest front at which there must be a step, rising.
    pub lengths: Vec<f64>,
    /// Whether there are no other steps than those.
    pub only_at_lengths: bool,
    /// Whether growth ends at the last of them.
    pub has_end: bool,
    /// How the length of a front is measured.
    pub ruler: Ruler,
}

/// A flaw as it is given.
#[derive(Clone, Debug)]
pub enum Flaw {
    /// One whose place and shape are known.
    Placed(Crack),
    /// An ellipse that takes its centre or its normal from the stresses of the uncracked part.
    Floating(Ellipse),
}

/// An elliptical flaw.
#[derive(Clone, Copy, Debug)]
pub struct Ellipse {
    /// Its centre; `None` for the hot spot.
    pub centre: Option<DVec3>,
    /// Its unit normal; `None` for the direction of the largest principal stress.
    pub normal: Option<DVec3>,
    /// The direction of its first semi-axis, as far as that lies in its plane; `None` for a circle.
    pub axis: Option<DVec3>,
    /// The lengths of its semi-axes.
    pub semi_axes: [f64; 2],
}

impl Ellipse {
    /// An axis must be further from the normal than this sine.
    const LEAST_SINE: f64 = 0.1;

    /// The flaw at a centre and with a unit normal; `None` if its axis runs along that.
    pub fn at(&self, centre: DVec3, normal: DVec3) -> Option<Crack> {
        let axis = self.axis.map_or(normal.any_orthonormal_vector(), DVec3::normalize);
        let first =
            Some(axis.reject_from_normalized(normal)).filter(|first| first.length() > Self::LEAST_SINE)?;
        let [first, second] = [first, normal.cross(first)].map(DVec3::normalize);
        Some(Crack::ellipse(centre, [first * self.semi_axes[0], second * self.semi_axes[1]]))
    }
}

/// How the length of a front is measured.
#[derive(Clone, Copy, Debug)]
pub enum Ruler {
    /// As its mean distance from the centre of its crack.
    FromCentre,
    /// As its mean depth below a value of y, as that of a specimen's through crack is.
    MeanBelow(f64),
    /// As its greatest depth below a value of y.
    DeepestBelow(f64),
}

impl Ruler {
    /// The length of one front of a crack.
    pub fn length(self, crack: &Crack, front: &FrontLine) -> f64 {
        match self {
            Self::FromCentre => front.mean_distance(crack.centre.unwrap_or_default()),
            Self::MeanBelow(datum) => {
                let (mut area, mut width) = (0.0, 0.0);
                for pair in front.points.windows(2) {
                    let piece = (pair[1].at.z - pair[0].at.z).abs();
                    area += piece * (datum - 0.5 * (pair[0].at.y + pair[1].at.y));
                    width += piece;
                }
                area / width.max(f64::MIN_POSITIVE)
            }
            Self::DeepestBelow(datum) => {
                front.points.iter().map(|point| datum - point.at.y).fold(0.0, f64::max)
            }
        }
    }

    /// The length of the longest front of some cracks.
    pub fn longest(self, cracks: &[Crack]) -> f64 {
        let lengths =
            cracks.iter().flat_map(|crack| crack.fronts.iter().map(move |front| self.length(crack, front)));
        lengths.fold(0.0, f64::max)
    }
}

/// One state of the cracks in a solid.
#[derive(Clone, Debug)]
pub struct CutCracks {
    /// The part without them.
    pub solid: Arc<Solid>,
    /// The flaws, or the cracks of the state before with the advance of each point of their fronts.
    pub cracks: Vec<Crack>,
    /// How their fronts turn.
    pub turn: Turn,
    /// How their lengths are measured.
    pub ruler: Ruler,
    /// The length that the longest front has been brought to, if any.
    pub length: Option<f64>,
    /// The factor on the job's refinement.
    pub fineness: f64,
}

impl FlawPlan {
    /// The flaws; `None` until they all have their place.
    pub fn first(&self) -> Option<CutCracks> {
        let placed = |flaw: &Flaw| if let Flaw::Placed(crack) = flaw { Some(crack.clone()) } else { None };
        let cracks = self.flaws.iter().map(placed).collect::<Option<_>>()?;
        let length = self.lengths.first().copied().filter(|_| !matches!(self.ruler, Ruler::FromCentre));
        let fineness = if self.steps == Some(0) { SOLVED_ONCE } else { 1.0 };
        Some(CutCracks { length, fineness, ..self.cracks(cracks) })
    }

    pub(crate) fn cracks(&self, cracks: Vec<Crack>) -> CutCracks {
        CutCracks {
            solid: Arc::clone(&self.solid),
            cracks,
            turn: self.turn,
            ruler: self.ruler,
            length: None,
            fineness: 1.0,
        }
    }
}
