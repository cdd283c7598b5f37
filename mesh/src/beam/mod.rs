//! The notched beam.
//!
//! x runs along the beam from the notch, y up from the bottom, and z from mid-thickness. The notch is on
//! top, and a crack grows down from it in the plane x = 0.

mod crack;
mod part_through;
mod section;
mod through;
mod tube;

pub use crack::{Crack, CrackKind};

use crate::draft::Draft;
use crate::extrusion::extrude;
use crate::outline::Stroke;
use crate::{Mesh, MeshError, Sizing};
use glam::{DVec2, DVec3};
use section::Section;

/// Names of the node sets of a beam's mesh.
pub mod sets {
    /// The end at positive x.
    pub const LOADED_END: &str = "loaded-end";
    /// The end at negative x; empty in a half.
    pub const CLAMPED_END: &str = "clamped-end";
    /// The uncracked part of the plane x = 0.
    pub const LIGAMENT: &str = "ligament";
    /// Both crack faces, without the front.
    pub const CRACK_FACES: &str = "crack-faces";
    /// The line x = 0 at the bottom of the notch, or on top of a plain beam.
    pub const ROOT: &str = "root";
    /// The surface of the pin hole.
    pub const PIN: &str = "pin";
    /// The plane z = 0 of a quarter.
    pub const MID_THICKNESS: &str = "mid-thickness";
}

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
    fn strokes(&self) -> Vec<Stroke> {
        let Self { depth, radius, angle } = *self;
        let arc = |to| Stroke { from: DVec2::ZERO, to, centre: Some(DVec2::new(0.0, radius)) };
        let (sin, cos) = (0.5 * angle).sin_cos();
        let tangent = radius * DVec2::new(cos, 1.0 - sin);
        // A flank far shorter than the radius would force a sliver; the arc stands in for it.
        if depth <= tangent.y + 1e-3 * radius * cos {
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
    fn walls(&self) -> Vec<Stroke> {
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

    /// A checked mesh. If one fails or folds, finer ones are tried. A plane mesh takes through cracks only.
    pub fn mesh(&self, crack: Option<&Crack>, portion: Portion, sizing: Sizing) -> Result<Mesh, MeshError> {
        sizing.first_sound(|sizing| self.attempt(crack, portion, sizing))
    }

    /// A plane mesh of the half without a crack, whose plane of symmetry has even cells of a given size
    /// between two crack lengths. A crack is grown through it by letting go of nodes.
    pub fn mesh_with_strip(&self, lengths: [f64; 2], size: f64, sizing: Sizing) -> Result<Mesh, MeshError> {
        let [top, bottom] = lengths.map(|length| DVec2::new(0.0, self.datum() - length));
        sizing.first_sound(|sizing| {
            let section = Section::new(self, None, Some((Stroke::line(top, bottom), size)), sizing)?;
            self.complete(section.draft, Portion::Half, false, |_| DVec3::NEG_Y)
        })
    }

    fn attempt(&self, crack: Option<&Crack>, portion: Portion, sizing: Sizing) -> Result<Mesh, MeshError> {
        if let Some(crack) = crack.filter(|crack| crack.kind() != CrackKind::Through) {
            let (draft, tube) = part_through::mesh(self, crack, portion, sizing)?;
            return self.complete(draft, portion, true, |station| tube.advance(station));
        }
        let section = Section::new(self, crack.map(Crack::span_in_y), None, sizing)?;
        let mut draft = section.draft;
        if sizing.is_solid() {
            let radius = self.notch.filter(|_| crack.is_none()).map_or(f64::INFINITY, |notch| notch.radius);
            let detail = (2.0 * self.height).min(25.0 * radius);
            draft =
                extrude(&draft, self.thickness, detail, section.rosette, portion != Portion::Quarter, sizing);
            if let (Some(crack), Some(rosette)) = (crack, section.rosette) {
                through::bend_to_front(&mut draft, self, crack, rosette, sizing);
            }
        }
        self.complete(draft, portion, false, |_| DVec3::NEG_Y)
    }

    /// Turns the side x ≥ 0 into the mesh asked for.
    fn complete(
        &self,
        mut draft: Draft,
        portion: Portion,
        filled_by_gmsh: bool,
        advance: impl Fn(f64) -> DVec3,
    ) -> Result<Mesh, MeshError> {
        if portion == Portion::Whole {
            draft.mirror(0, |node| node.cracked, |station| station);
        }
        let front = draft.front(DVec3::X, portion != Portion::Whole, advance);
        let (faces, ligament) = (0..draft.nodes.len())
            .filter(|&node| draft.nodes[node].at.x == 0.0)
            .partition(|&node| draft.nodes[node].cracked);
        let mut mesh = draft.finish();
        mesh.fronts.extend(front);
        mesh.sets.insert(sets::CRACK_FACES.into(), faces);
        mesh.sets.insert(sets::LIGAMENT.into(), ligament);
        let near = |a: f64, b: f64| (a - b).abs() < 1e-11 * self.length;
        mesh.name_set(sets::LOADED_END, |at| near(at.x, 0.5 * self.length));
        mesh.name_set(sets::CLAMPED_END, |at| near(at.x, -0.5 * self.length));
        mesh.name_set(sets::ROOT, |at| at.x == 0.0 && near(at.y, self.net_height()));
        if let Some(pin) = self.pin {
            mesh.name_set(sets::PIN, |at| near(at.truncate().distance(pin.centre), pin.radius));
        }
        if portion == Portion::Quarter && mesh.shape.dimension() == 3 {
            mesh.name_set(sets::MID_THICKNESS, |at| near(at.z, 0.0));
        }
        if filled_by_gmsh {
            mesh.unfold();
        }
        mesh.check()?;
        Ok(mesh)
    }
}
