//! The surfaces, lines and points of an uncracked mesh that every mesh of it must keep.
//!
//! A patch is a smooth piece of the surface, or of the border between two regions, that is held and loaded alike
//! throughout. The seams of a CAD model are no borders of patches, so a crack may run along or close to them.

use super::tets::sorted;
use crate::detect::sliding_faces;
use crate::{DisjointSets, Face, Mesh, Restraints, Shape};
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};

/// Two faces meet in a sharp edge if they differ by more than this many degrees. A mesh of flat facets has up to
/// about this between those of one curved surface.
const SHARP: f64 = 32.0;
/// If they are in different sets, as two faces of a CAD model are, this many are enough.
const SHARP_BETWEEN_SETS: f64 = 8.0;

/// What is attached to a mesh, and so must keep its borders exactly.
#[derive(Clone, Debug)]
pub struct Attachments {
    /// The sets that are held or loaded as a whole.
    pub sets: Vec<String>,
    /// The regions that have a material of their own.
    pub regions: Vec<String>,
    /// How the nodes are held. Its obstacles are the nodes that are loaded one by one.
    pub restraints: Restraints,
}

/// A face of the mesh that lies in a patch.
#[derive(Clone, Debug)]
pub(super) struct KeptFace {
    pub nodes: [usize; 6],
    pub is_outer: bool,
    /// Whether it slides on a plane of symmetry.
    pub slides: bool,
    pub patch: usize,
    /// The smooth face of the part that it is in, which may have many patches.
    pub smooth_face: usize,
}

pub(super) struct Patches {
    pub faces: Vec<KeptFace>,
    /// The edges that must stay, each as its ends and its mid-side node.
    pub ridges: Vec<[usize; 3]>,
    /// The corner nodes that must stay.
    pub pinned: Vec<usize>,
}

/// What one set, or one group of nodes, covers.
struct Cover {
    nodes: Vec<usize>,
    faces: Vec<Face>,
}

impl Patches {
    pub fn new(mesh: &Mesh, attached: &Attachments) -> Self {
        let (zones, covers) = (zones(mesh, attached), covers(mesh, attached));
        let mut faces = kept_faces(mesh, &zones, &covers);
        for face in sliding_faces(mesh, &attached.restraints) {
            faces.entry(key(mesh, face)).and_modify(|kept| kept.0.slides = true);
        }
        let (mut faces, marks): (Vec<_>, Vec<_>) = faces.into_values().unzip();

        let mut meeting: BTreeMap<[usize; 3], Vec<(usize, usize)>> = BTreeMap::new();
        for (index, face) in faces.iter().enumerate() {
            for side in 0..3 {
                let [a, b] = sorted([face.nodes[side], face.nodes[(side + 1) % 3]]);
                meeting.entry([a, b, face.nodes[3 + side]]).or_default().push((index, side));
            }
        }

        let sets = sets_of_faces(mesh, &faces);
        let (mut patches, mut smooth) = (DisjointSets::new(faces.len()), DisjointSets::new(faces.len()));
        let mut ridges = BTreeSet::new();
        for (edge, at_edge) in meeting {
            let is_smooth = |(a, side_a): (usize, usize), (b, side_b): (usize, usize)| {
                let cosine = normal(mesh, &faces[a], side_a).dot(normal(mesh, &faces[b], side_b));
                let angle = if sets[a] == sets[b] { SHARP } else { SHARP_BETWEEN_SETS };
                (if faces[a].is_outer { cosine } else { cosine.abs() }) > angle.to_radians().cos()
            };
            if let [a, b] = at_edge.iter().copied().filter(|at| faces[at.0].is_outer).collect::<Vec<_>>()[..]
                && is_smooth(a, b)
            {
                smooth.join(a.0, b.0);
            }
            match at_edge[..] {
                [a, b] if marks[a.0] == marks[b.0] && is_smooth(a, b) => patches.join(a.0, b.0),
                _ => drop(ridges.insert(edge)),
            }
        }

        let mut numbers = BTreeMap::new();
        for (index, face) in faces.iter_mut().enumerate() {
            let next = numbers.len();
            face.patch = *numbers.entry(patches.lowest(index)).or_insert(next);
            face.smooth_face = smooth.lowest(index);
        }
        let mut pinned = keep_edges_and_points(mesh, &covers, &mut ridges);
        pinned.extend(bends(mesh, &ridges));
        Self { faces, ridges: ridges.into_iter().collect(), pinned }
    }
}

fn key(mesh: &Mesh, face: Face) -> [usize; 3] {
    sorted(std::array::from_fn(|corner| mesh.cell(face.cell)[mesh.shape.faces()[face.side][corner]]))
}

/// The normal of a face in the middle of one of its sides.
fn normal(mesh: &Mesh, face: &KeptFace, side: usize) -> DVec3 {
    let at = Shape::Triangle6.node_position(3 + side);
    Shape::Triangle6.area_vector(&mesh.positions(&face.nodes), at).normalize_or_zero()
}

/// For each cell, a number that it shares with those in the same attached regions.
fn zones(mesh: &Mesh, attached: &Attachments) -> Vec<usize> {
    let regions = attached.regions.iter().filter_map(|name| mesh.regions.get(name).map(Vec::as_slice));
    let (mut zones, mut numbers) = (vec![0; mesh.cell_count()], BTreeMap::new());
    for (index, cells) in
        regions.chain(attached.sets.iter().filter_map(|set| mesh.cells_of_set(set))).enumerate()
    {
        for &cell in cells {
            let next = numbers.len() + 1;
            zones[cell] = *numbers.entry((zones[cell], index)).or_insert(next);
        }
    }
    zones
}

fn covers(mesh: &Mesh, attached: &Attachments) -> Vec<Cover> {
    let mut covers = Vec::new();
    let mut in_volume = vec![false; mesh.nodes.len()];
    for set in &attached.sets {
        if mesh.cells_of_set(set).is_some() {
            mesh.set(set).iter().for_each(|&node| in_volume[node] = true);
        } else {
            covers.push(Cover { nodes: mesh.set(set).to_vec(), faces: mesh.faces_in_set(set) });
        }
    }

    let Restraints { fixed, obstacles, .. } = &attached.restraints;
    let held = [0, 1, 2].map(|axis| fixed.iter().map(|axes| axes[axis]).collect::<Vec<_>>());
    for marked in held.iter().chain([obstacles]) {
        // An even traction puts no force on the corners of a face.
        let is_covered = |face: &Face| {
            let unloaded_corners = if std::ptr::eq(marked, obstacles) { 3 } else { 0 };
            mesh.face_nodes(*face)[unloaded_corners..].iter().all(|&node| marked[node])
        };
        let nodes: Vec<_> = (0..marked.len()).filter(|&node| marked[node] && !in_volume[node]).collect();
        if !nodes.is_empty() {
            covers.push(Cover {
                nodes,
                faces: mesh.surface(|_| true).into_iter().filter(is_covered).collect(),
            });
        }
    }
    covers
}

/// What tells one patch from the next: the zones on its sides, and the covers that it is in.
#[derive(PartialEq, Eq)]
struct Marks {
    zones: [Option<usize>; 2],
    covers: Vec<usize>,
}

fn kept_faces(mesh: &Mesh, zones: &[usize], covers: &[Cover]) -> BTreeMap<[usize; 3], (KeptFace, Marks)> {
    let sides = (0..mesh.cell_count()).flat_map(|cell| (0..4).map(move |side| Face { cell, side }));
    let mut all: Vec<_> = sides.map(|face| (key(mesh, face), zones[face.cell], face)).collect();
    all.sort_unstable();

    let mut covered: BTreeMap<[usize; 3], Vec<usize>> = BTreeMap::new();
    for (index, cover) in covers.iter().enumerate() {
        for &face in &cover.faces {
            covered.entry(key(mesh, face)).or_default().push(index);
        }
    }

    let mut kept = BTreeMap::new();
    for twins in all.chunk_by(|a, b| a.0 == b.0) {
        let ((corners, zone, face), beyond) = (twins[0], twins.get(1).map(|twin| twin.1));
        let marks =
            Marks { zones: [Some(zone), beyond], covers: covered.remove(&corners).unwrap_or_default() };
        if beyond != Some(zone) || !marks.covers.is_empty() {
            let nodes =
                std::array::from_fn(|local| mesh.cell(face.cell)[mesh.shape.faces()[face.side][local]]);
            let is_outer = beyond.is_none();
            kept.insert(
                corners,
                (KeptFace { nodes, is_outer, slides: false, patch: 0, smooth_face: 0 }, marks),
            );
        }
    }
    kept
}

/// For each node, the numbers of the mesh's sets that hold it, rising.
pub(super) fn sets_of_nodes(mesh: &Mesh) -> Vec<Vec<usize>> {
    let mut sets = vec![Vec::new(); mesh.nodes.len()];
    for (number, nodes) in mesh.sets.values().enumerate() {
        for &node in nodes {
            sets[node].push(number);
        }
    }
    sets
}

/// The sets that hold all of some nodes, given the sets of each.
pub(super) fn shared_sets(sets: &[Vec<usize>], nodes: impl Iterator<Item = usize> + Clone) -> Vec<usize> {
    let mut shared = nodes.clone().next().map_or(Vec::new(), |first| sets[first].clone());
    shared.retain(|set| nodes.clone().all(|node| sets[node].binary_search(set).is_ok()));
    shared
}

fn sets_of_faces(mesh: &Mesh, faces: &[KeptFace]) -> Vec<Vec<usize>> {
    let sets = sets_of_nodes(mesh);
    faces.iter().map(|face| shared_sets(&sets, face.nodes.into_iter())).collect()
}

/// Adds the edges that are attached without any face to the ridges, and returns the ends of what is left.
fn keep_edges_and_points(mesh: &Mesh, covers: &[Cover], ridges: &mut BTreeSet<[usize; 3]>) -> Vec<usize> {
    let mut pinned = Vec::new();
    for cover in covers {
        let mut left: BTreeSet<_> = cover.nodes.iter().copied().collect();
        for node in cover.faces.iter().flat_map(|&face| mesh.face_nodes(face)) {
            left.remove(&node);
        }
        if left.is_empty() {
            continue;
        }

        let mut on_lines = BTreeSet::new();
        for nodes in mesh.cells() {
            for (&middle, ends) in nodes[4..].iter().zip(mesh.shape.edges()).filter(|at| left.contains(at.0))
            {
                let [a, b] = sorted(ends.map(|end| nodes[end]));
                if [a, b].iter().all(|end| cover.nodes.binary_search(end).is_ok()) {
                    ridges.insert([a, b, middle]);
                    on_lines.extend([a, b, middle]);
                } else {
                    pinned.extend([a, b]);
                }
            }
        }
        pinned.extend(left.difference(&on_lines));
    }
    pinned
}

/// The nodes at which a ridge turns sharply.
fn bends(mesh: &Mesh, ridges: &BTreeSet<[usize; 3]>) -> Vec<usize> {
    let mut leaving: BTreeMap<usize, Vec<DVec3>> = BTreeMap::new();
    for &[a, b, middle] in ridges {
        for (own, other) in [(a, b), (b, a)] {
            let [own_at, other_at, middle_at] = [own, other, middle].map(|node| mesh.nodes[node]);
            leaving.entry(own).or_default().push(4.0 * middle_at - 3.0 * own_at - other_at);
        }
    }
    let is_bent = |ways: &[DVec3]| matches!(ways, [a, b] if a.angle_between(-*b) > SHARP.to_radians());
    leaving.into_iter().filter(|(_, ways)| is_bent(ways)).map(|(node, _)| node).collect()
}
