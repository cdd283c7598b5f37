//! From a beam and its crack to a checked mesh with named sets.

use super::section::Section;
use super::sizes::{Focus, Strip};
use super::{Beam, Crack, CrackKind, Portion, part_through, sets, through};
use crate::draft::Draft;
use crate::extrusion::Extrusion;
use crate::outline::Stroke;
use crate::plate::{Plate, Side};
use crate::{Mesh, MeshError, Sizing};
use glam::{DVec2, DVec3};

/// A thicker beam than this many heights has no thicker layers at its faces, since their effect reaches no further.
const DETAIL_IN_HEIGHTS: f64 = 2.0;

/// The same in root radii, where the stress at an uncracked notch is the result.
const DETAIL_IN_ROOT_RADII: f64 = 25.0;

/// The mesh into which a crack is cut has this share of the refinement, since no stress is read from it as it is.
const BEFORE_CUTTING: f64 = 0.55;

/// A node within this share of the beam's length of a face is on it. Only rounding puts it off.
const ON_FACE: f64 = 1e-11;

impl Beam {
    /// A checked mesh. If one fails or folds, finer ones are tried. A plane mesh takes through cracks only.
    pub fn mesh(&self, crack: Option<&Crack>, portion: Portion, sizing: Sizing) -> Result<Mesh, MeshError> {
        sizing.first_sound(|sizing| {
            let mesh = match crack {
                Some(crack) if crack.kind() != CrackKind::Through => {
                    self.filled_mesh(crack, portion, sizing)?
                }
                _ => self.swept_mesh(crack, portion, sizing)?,
            };
            mesh.check()?;
            Ok(mesh)
        })
    }

    /// A plane mesh of the half without a crack, whose plane of symmetry has even cells of a given size
    /// between two crack lengths. A crack is grown through it by letting go of nodes.
    pub fn mesh_with_strip(&self, lengths: [f64; 2], size: f64, sizing: Sizing) -> Result<Mesh, MeshError> {
        let [top, bottom] = lengths.map(|length| DVec2::new(0.0, self.datum() - length));
        let strip = Strip { line: Stroke::line(top, bottom), size };

        sizing.first_sound(|sizing| {
            let section = Section::new(self, sizing).mesh(Focus::Strip(strip))?;
            let mesh = self.complete(section, Portion::Half, |_| DVec3::NEG_Y);
            mesh.check()?;
            Ok(mesh)
        })
    }

    /// A coarse solid mesh of a beam without pin holes, into which a crack of any shape can be cut.
    pub fn solid_mesh(&self, portion: Portion, refinement: f64) -> Result<Mesh, MeshError> {
        let mut strokes = self.walls();
        if portion == Portion::Whole {
            let image = |at: DVec2| at.with_x(-at.x);
            let mirrored = |own: &Stroke| Stroke {
                from: image(own.to),
                to: image(own.from),
                centre: own.centre.map(image),
            };
            strokes.extend(self.walls().iter().rev().map(mirrored));
        } else {
            strokes.push(Stroke::line(DVec2::Y * self.net_height(), DVec2::ZERO));
        }
        let sides = strokes.into_iter().map(|stroke| Side { stroke, names: Vec::new() }).collect();
        let plate = Plate { loops: vec![sides], ..Plate::default() };

        let depth = if portion == Portion::Quarter { 0.5 * self.thickness } else { self.thickness };
        let mut mesh = plate.extrude(depth, BEFORE_CUTTING * refinement)?;
        mesh.nodes.iter_mut().for_each(|at| at.z += 0.5 * (self.thickness - depth));
        if portion != Portion::Whole {
            mesh.name_set(sets::LIGAMENT, |at| at.x.abs() < ON_FACE * self.length);
        }
        self.name_surfaces(&mut mesh, portion);
        Ok(mesh)
    }

    /// The mesh with a through crack or none: that of the side, swept through the thickness for a solid.
    fn swept_mesh(&self, crack: Option<&Crack>, portion: Portion, sizing: Sizing) -> Result<Mesh, MeshError> {
        let section = Section::new(self, sizing);
        let rosette = match crack {
            Some(crack) => Some(section.rosette_for(crack)?),
            None => None,
        };
        let mut draft = section.mesh(rosette.map_or(Focus::Root, Focus::Tip))?;

        if sizing.is_solid() {
            let mut detail = DETAIL_IN_HEIGHTS * self.height;
            if let (Some(notch), None) = (self.notch, crack) {
                detail = detail.min(DETAIL_IN_ROOT_RADII * notch.radius);
            }
            let whole = portion != Portion::Quarter;
            draft = Extrusion { thickness: self.thickness, detail, tube: rosette, whole }.of(&draft, sizing);

            if let (Some(crack), Some(rosette)) = (crack, rosette) {
                through::bend_to_front(&mut draft, self, crack, rosette, sizing);
            }
        }
        Ok(self.complete(draft, portion, |_| DVec3::NEG_Y))
    }

    /// The mesh with a surface or corner crack. Gmsh's cells know nothing of the curved edges, which can fold them.
    fn filled_mesh(&self, crack: &Crack, portion: Portion, sizing: Sizing) -> Result<Mesh, MeshError> {
        let (draft, tube) = part_through::mesh(self, crack, portion, sizing)?;
        let mut mesh = self.complete(draft, portion, |station| tube.advance(station));
        mesh.unfold();
        Ok(mesh)
    }

    /// Turns the side x ≥ 0 into the mesh asked for. `advance` gives the crack's direction at a station.
    fn complete(&self, mut draft: Draft, portion: Portion, advance: impl Fn(f64) -> DVec3) -> Mesh {
        if portion == Portion::Whole {
            draft.mirror(0, |node| node.cracked, |station| station);
        }
        let front = draft.front(DVec3::X, portion != Portion::Whole, advance);
        let in_crack_plane = (0..draft.nodes.len()).filter(|&node| draft.nodes[node].at.x == 0.0);
        let (faces, ligament) = in_crack_plane.partition(|&node| draft.nodes[node].cracked);

        let mut mesh = draft.finish();
        mesh.fronts.extend(front);
        mesh.sets.insert(sets::CRACK_FACES.into(), faces);
        mesh.sets.insert(sets::LIGAMENT.into(), ligament);
        self.name_surfaces(&mut mesh, portion);
        mesh
    }

    fn name_surfaces(&self, mesh: &mut Mesh, portion: Portion) {
        let near = |a: f64, b: f64| (a - b).abs() < ON_FACE * self.length;
        mesh.name_set(sets::LOADED_END, |at| near(at.x, 0.5 * self.length));
        mesh.name_set(sets::CLAMPED_END, |at| near(at.x, -0.5 * self.length));
        mesh.name_set(sets::ROOT, |at| at.x == 0.0 && near(at.y, self.net_height()));
        if let Some(pin) = self.pin {
            mesh.name_set(sets::PIN, |at| near(at.truncate().distance(pin.centre), pin.radius));
        }
        if portion == Portion::Quarter && mesh.shape.dimension() == 3 {
            mesh.name_set(sets::MID_THICKNESS, |at| near(at.z, 0.0));
        }
    }
}
