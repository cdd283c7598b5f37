//! The dimensions of a beam, and its outline.

use crate::outline::Stroke;
use glam::DVec2;

/// A flank shorter than this share of the root radius would force a sliver, so the arc stands in for it.
const SHORTEST_FLANK: f64 = 1e-3;

/// A bar of rectangular section.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beam {
    /// The extent in x.
    pub length: f64,
    /// The extent in y.
    pub height: f64,
    /// The extent in z.
    pub thickness: f64,
    /// The notch, which must be shallower than the beam and narrower than it is long.
    pub notch: Option<Notch>,
    /// The pin holes of a compact specimen. Crack lengths are then measured from the line through them.
    pub pin: Option<Pin>,
    /// The width of the flats, under the notch and on top of each end, that a bend specimen is loaded on.
    pub pad: Option<f64>,
}

/// A hole on the side x > 0, and its mirror image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pin {
    /// The centre.
    pub centre: DVec2,
    /// The radius.
    pub radius: f64,
}

/// A U or V notch with a round root.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Notch {
    /// From the top of the beam to the root.
    pub depth: f64,
    /// The radius of the root.
    pub radius: f64,
    /// The angle between the flanks in radians, from 0 for a U to below π.
    pub angle: f64,
}

/// How much of a beam is meshed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Portion {
    /// All of it.
    Whole,
    /// The side x ≥ 0.
    Half,
    /// The part of a solid with x ≥ 0 and z ≥ 0; of a plane mesh, the half.
    Quarter,
}

impl Notch {
    /// The outline on the side x ≥ 0 from the root to the top, with y measured from the root.
    pub(super) fn strokes(&self) -> Vec<Stroke> {
        let Self { depth, radius, angle } = *self;
        let arc = |to| Stroke { from: DVec2::ZERO, to, centre: Some(DVec2::new(0.0, radius)) };
        let (sin, cos) = (0.5 * angle).sin_cos();
        let tangent = radius * DVec2::new(cos, 1.0 - sin);

        if depth <= tangent.y + SHORTEST_FLANK * radius * cos {
            return vec![arc(DVec2::new((depth * (2.0 * radius - depth)).sqrt(), depth))];
        }
        let mouth = DVec2::new(tangent.x + (depth - tangent.y) * sin / cos, depth);
        vec![arc(tangent), Stroke::line(tangent, mouth)]
    }

    /// The width at the top of the beam.
    pub fn width(&self) -> f64 {
        self.strokes().last().map_or(0.0, |flank| 2.0 * flank.to.x)
    }
}

impl Beam {
    /// A bar without a notch.
    pub const fn plain(length: f64, height: f64, thickness: f64) -> Self {
        Self { length, height, thickness, notch: None, pin: None, pad: None }
    }

    /// The y from which crack lengths are measured, which is also the length that severs the bar.
    pub fn datum(&self) -> f64 {
        self.pin.map_or(self.height, |pin| pin.centre.y)
    }

    /// The depth of the notch; 0 without one.
    pub fn notch_depth(&self) -> f64 {
        self.notch.map_or(0.0, |notch| notch.depth)
    }

    /// The height of the section under the notch.
    pub fn net_height(&self) -> f64 {
        self.height - self.notch_depth()
    }

    /// The free outline of the side x ≥ 0, anticlockwise from the origin to the root.
    pub(super) fn walls(&self) -> Vec<Stroke> {
        let root = DVec2::new(0.0, self.net_height());
        let inwards = |stroke: Stroke| Stroke {
            from: stroke.to + root,
            to: stroke.from + root,
            centre: stroke.centre.map(|centre| centre + root),
        };
        let notch: Vec<_> = self.notch.iter().flat_map(Notch::strokes).map(inwards).rev().collect();
        let mouth = notch.first().map_or(root, |flank| flank.from);

        let mut corners = vec![
            DVec2::ZERO,
            DVec2::X * 0.5 * self.length,
            DVec2::new(0.5 * self.length, self.height),
            mouth,
        ];
        if let Some(pad) = self.pad {
            corners.insert(3, corners[2] - DVec2::X * pad);
            corners.insert(1, DVec2::X * 0.5 * pad);
        }
        corners.windows(2).map(|ends| Stroke::line(ends[0], ends[1])).chain(notch).collect()
    }
}
