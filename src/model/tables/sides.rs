//! The sets that every part has: `left`, `right`, `bottom` and `top`, and in a solid `back` and `front`.

use glam::{DVec2, DVec3};
use karb_mesh::Mesh;
use karb_mesh::plate::Plate;

/// Each side, with the direction in which it faces.
const SIDES: [(&str, DVec3); 6] = [
    ("left", DVec3::NEG_X),
    ("right", DVec3::X),
    ("bottom", DVec3::NEG_Y),
    ("top", DVec3::Y),
    ("back", DVec3::NEG_Z),
    ("front", DVec3::Z),
];
/// Files round their coordinates to as few as five digits, so a flat side may be uneven by this share of the part's
/// size,
const UNEVEN: f64 = 1e-4;
/// and by this share of its distance from the origin.
const ROUNDING: f64 = 1e-5;
/// A face of a side looks outwards at a cosine above this.
const FACING: f64 = 0.999;
/// Where a part has no flat side, the set holds the nodes within this share of its size from the outermost.
const OUTERMOST: f64 = 1e-7;

/// Adds the sides whose names a mesh does not use itself.
pub(super) fn name_in_mesh(mesh: &mut Mesh) {
    let [low, high] = mesh.bounds();
    let (size, dimension) = (low.distance(high), mesh.shape.dimension());
    let faces: Vec<_> = mesh.surface(|_| true).into_iter().map(|face| mesh.face_nodes(face)).collect();
    for &(name, outwards) in &SIDES[..2 * dimension] {
        if mesh.sets.keys().any(|own| own.eq_ignore_ascii_case(name)) {
            continue;
        }
        let level = low.dot(outwards).max(high.dot(outwards));
        let depth = |node: usize| level - mesh.nodes[node].dot(outwards);
        let is_in_side = |nodes: &&Vec<usize>| {
            let normal =
                mesh.shape.face_shape().area_vector(&mesh.positions(nodes), [1.0 / dimension as f64; 4]);
            normal.normalize().dot(outwards) > FACING
                && nodes.iter().all(|&node| depth(node) <= UNEVEN * size + ROUNDING * level.abs())
        };

        let mut nodes: Vec<_> = faces.iter().filter(is_in_side).flatten().copied().collect();
        nodes.extend((0..mesh.nodes.len()).filter(|&node| depth(node) <= OUTERMOST * size));
        nodes.sort_unstable();
        nodes.dedup();
        mesh.sets.insert(name.to_owned(), nodes);
    }
}

/// Adds those names to the straight sides of an outline.
pub(super) fn name_in_outline(plate: &mut Plate) {
    let size = plate.size();
    for (name, outwards) in unused(plate) {
        let level = plate.outermost(outwards).dot(outwards);
        let is_outermost = |at: DVec2| level - at.dot(outwards) <= UNEVEN * size + ROUNDING * level.abs();
        for side in &mut plate.loops[0] {
            let [from, middle, to] = [0.0, 0.5, 1.0].map(|share| side.stroke.at(share));
            if [from, middle, to].into_iter().all(is_outermost)
                && (to - from).normalize().perp_dot(outwards).abs() > FACING
            {
                side.names.push(name.to_owned());
            }
        }
    }
}

/// The sides that an outline has no name for, each with its direction. They end in a corner or an arc, and stand for
/// its outermost point.
pub(super) fn unused(plate: &Plate) -> Vec<(&'static str, DVec2)> {
    let is_used = |name: &str| {
        plate.loops.iter().flatten().flat_map(|side| &side.names).any(|own| own.eq_ignore_ascii_case(name))
    };
    SIDES[..4]
        .iter()
        .filter(|side| !is_used(side.0))
        .map(|&(name, outwards)| (name, outwards.truncate()))
        .collect()
}
