//! The solid mesh of a beam with a surface or corner crack: a regular tube, and Gmsh's cells round it.
//!
//! The near side is that of least z, which in a quarter is the mid-thickness plane. The front runs towards
//! the far side, and ends on the root.

use super::sizes::cracked_background;
use super::skin::{Chain, Skin, joined, reversed};
use super::tube::Tube;
use super::{Beam, Crack, CrackKind, Portion};
use crate::draft::{Draft, Node};
use crate::outline::Stroke;
use crate::{MeshError, Sizing, gmsh};
use glam::{DVec2, DVec3, Vec3Swizzles};

/// The points of each element of the front from which the distance to it is measured.
const SAMPLES_PER_SEGMENT: usize = 4;

/// Gmsh's cells are less regular than swept ones, and grow from the front at this share of their rate.
const GROWTH_SHARE: f64 = 0.9;

/// Cells are sized as if this many radii further from the front, since the rim's triangles are longer than wide.
const RIM_OFFSET: f64 = 0.5;

/// Meshes the side x ≥ 0.
pub(super) fn mesh<'a>(
    beam: &Beam,
    crack: &'a Crack,
    portion: Portion,
    sizing: Sizing,
) -> Result<(Draft, Tube<'a>), MeshError> {
    let tube = Tube::new(beam, crack, portion, sizing)?;
    let mut nodes = tube.corners();
    let mut cells = tube.cells();

    let size = size_field(beam, &tube, sizing);
    let mut skin = Skin::new(nodes.iter().map(|node| node.at).collect(), &size);
    for cell in &cells {
        let on_rim: Vec<_> = cell.iter().copied().filter(|&corner| tube.on_rim(corner)).collect();
        if let [a, b, c] = on_rim[..] {
            skin.triangles.push([a, b, c]);
        }
    }
    let crack_face = enclose(&mut skin, beam, &tube, crack.kind(), portion)?;

    cells.extend(gmsh::tetrahedralise(&mut skin.points, &skin.triangles, &size)?);
    nodes.extend(skin.points[nodes.len()..].iter().map(|&at| Node::far(at)));
    for &node in crack_face.as_flattened() {
        nodes[node].cracked = true;
    }

    let draft = Draft::raise(nodes, &cells, |ends, [a, b]| {
        let mut middle = Node::between(a, b);
        if let Some(in_tube) = tube.middle(ends) {
            middle.at = in_tube;
        } else if let Some(&on_notch) = skin.curved.get(&ends) {
            middle.at = on_notch;
        }
        middle
    });
    Ok((draft, tube))
}

/// The element size at any point outside the tube.
fn size_field(beam: &Beam, tube: &Tube, sizing: Sizing) -> impl Fn(DVec3) -> f64 + use<> {
    let (beam, radius) = (*beam, tube.radius);
    let mut front = Vec::new();
    for sample in 0..=SAMPLES_PER_SEGMENT * tube.segments {
        front.push(tube.position(sample as f64 / SAMPLES_PER_SEGMENT as f64, DVec2::ZERO));
    }

    move |at| {
        let distance =
            front.iter().map(|point| point.distance_squared(at)).fold(f64::INFINITY, f64::min).sqrt();
        let near_front = GROWTH_SHARE * sizing.growth() * (distance.max(radius) + RIM_OFFSET * radius);
        near_front.min(cracked_background(&beam, sizing, at.xy()))
    }
}

/// Something of which each side of the beam has one.
#[derive(Clone, Copy)]
struct Sides<T> {
    near: T,
    far: T,
}

/// Meshes the beam's faces round the tube, and returns the triangles of the crack face.
fn enclose(
    skin: &mut Skin,
    beam: &Beam,
    tube: &Tube,
    kind: CrackKind,
    portion: Portion,
) -> Result<Vec<[usize; 3]>, MeshError> {
    let is_quarter = portion == Portion::Quarter;
    let z = Sides { near: if is_quarter { 0.0 } else { -0.5 * beam.thickness }, far: 0.5 * beam.thickness };

    // The corners of the outline, and the lines across the thickness at all but the root.
    let walls = beam.walls();
    let mut corners = Vec::new();
    for point in [DVec2::ZERO].into_iter().chain(walls.iter().map(|wall| wall.to)) {
        corners.push(Sides { near: skin.add(point.extend(z.near)), far: skin.add(point.extend(z.far)) });
    }
    let (bottom, root) = (corners[0], corners[walls.len()]);
    let mut across: Vec<_> =
        corners[..walls.len()].iter().map(|ends| skin.line(ends.near, ends.far)).collect();

    // The lines in the plane x = 0.
    let last_rim = tube.rim(tube.segments);
    let root_beyond_tube = skin.line(last_rim[0], root.far);
    let far_edge = skin.line(root.far, bottom.far);
    let start = if kind == CrackKind::Surface && !is_quarter {
        FrontStart::on_root(skin, tube, root.near, bottom.near)
    } else {
        FrontStart::on_near_side(skin, tube, root.near, bottom.near)
    };
    across.push(joined(&[&start.root_line, &reversed(&last_rim), &root_beyond_tube]));

    // The walls, and then the sides, whose outlines they complete.
    let mut outlines = Sides { near: start.near_edge, far: far_edge.clone() };
    for (index, &wall) in walls.iter().enumerate() {
        let (from, to) = (corners[index], corners[index + 1]);
        let near = wall_edge(skin, [from.near, to.near], wall, z.near);
        let far = wall_edge(skin, [from.far, to.far], wall, z.far);
        skin.wall(&joined(&[&near, &across[index + 1], &reversed(&far), &reversed(&across[index])]), wall)?;
        outlines.near.extend(&near[1..]);
        outlines.far.extend(&far[1..]);
    }
    skin.face(&outlines.near, DVec3::truncate, |flat| flat.extend(z.near))?;
    skin.face(&outlines.far, DVec3::truncate, |flat| flat.extend(z.far))?;

    // The ligament ahead of the tube, and the crack face behind it.
    let (ahead, behind) = (tube.along_rim(0), tube.along_rim(last_rim.len() - 1));
    let ligament =
        joined(&[&ahead, &root_beyond_tube, &far_edge, &reversed(&across[0]), &start.ligament_edge]);
    let lift = |flat: DVec2| DVec3::new(0.0, flat.x, flat.y);
    skin.face(&ligament, DVec3::yz, lift)?;
    skin.face(&joined(&[&behind, &start.crack_edge]), DVec3::yz, lift)
}

/// Divides the edge in which a wall meets the side at `z`.
fn wall_edge(skin: &mut Skin, ends: [usize; 2], wall: Stroke, z: f64) -> Chain {
    skin.path(ends, wall.length(), |share| wall.at(share).extend(z))
}

/// The lines that depend on where the front starts.
struct FrontStart {
    /// Along the root, from the near side to the back of the tube's last section.
    root_line: Chain,
    /// Down the near side, from the root to the bottom.
    near_edge: Chain,
    /// From the bottom of the near side to the point ahead of the tube's first section.
    ligament_edge: Chain,
    /// From the back of the tube's last section to that of its first.
    crack_edge: Chain,
}

impl FrontStart {
    /// For the whole of a surface crack. `root` and `bottom` are corners of the near side.
    fn on_root(skin: &mut Skin, tube: &Tube, root: usize, bottom: usize) -> Self {
        let (first_rim, last_rim) = (tube.rim(0), tube.rim(tube.segments));
        let back = first_rim.len() - 1;

        let root_before_tube = skin.line(root, first_rim[0]);
        let near_edge = skin.line(root, bottom);
        let mouth = skin.line(first_rim[back], last_rim[back]);
        Self {
            root_line: joined(&[&root_before_tube, &first_rim, &mouth]),
            ligament_edge: joined(&[&reversed(&near_edge), &root_before_tube]),
            crack_edge: reversed(&mouth),
            near_edge,
        }
    }

    /// For a corner crack, or half of a surface crack.
    fn on_near_side(skin: &mut Skin, tube: &Tube, root: usize, bottom: usize) -> Self {
        let (first_rim, last_rim) = (tube.rim(0), tube.rim(tube.segments));
        let back = first_rim.len() - 1;

        let above_tube = skin.line(root, first_rim[back]);
        let below_tube = skin.line(first_rim[0], bottom);
        let mouth = skin.line(root, last_rim[back]);
        Self {
            near_edge: joined(&[&above_tube, &reversed(&first_rim), &below_tube]),
            ligament_edge: reversed(&below_tube),
            crack_edge: joined(&[&reversed(&mouth), &above_tube]),
            root_line: mouth,
        }
    }
}
