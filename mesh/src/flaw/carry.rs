//! Carrying the sets, surfaces and regions of an uncracked mesh over to a cracked one.

use super::patches::{sets_of_nodes, shared_sets};
use super::raise::Raised;
use super::remesh::Remesher;
use super::solid::Solid;
use super::tets::{Line, sorted};
use crate::{Face, Shape};
use std::collections::{BTreeMap, BTreeSet};

/// Where a node of a cracked mesh lies in the uncracked one. A node on the border of two faces has an origin in each.
#[derive(Clone, Debug)]
pub struct Origin {
    /// The node.
    pub node: usize,
    /// The old node that it is, or those of the old edge or face that it lies in, with their shape functions there.
    pub parents: Vec<(usize, f64)>,
}

/// Names the sets, surfaces and regions of a cracked mesh, and returns the origins of the nodes that have any.
pub(super) fn carry_over(solid: &Solid, remesher: &Remesher, raised: &mut Raised) -> Vec<Origin> {
    let (origins, faces) = trace(solid, remesher, raised);
    let (old, mesh) = (&solid.mesh, &mut raised.mesh);

    let sets = sets_of_nodes(old);
    let mut members = vec![BTreeSet::new(); old.sets.len()];
    for origin in &origins {
        for set in shared_sets(&sets, origin.parents.iter().map(|parent| parent.0)) {
            members[set].insert(origin.node);
        }
    }
    for ((name, old_nodes), mut nodes) in old.sets.iter().zip(members) {
        if let ([point], true) = (&old_nodes[..], nodes.len() != 1) {
            nodes = BTreeSet::from([mesh.nearest(old.nodes[*point])]);
        }
        mesh.sets.insert(name.clone(), nodes.into_iter().collect());
    }

    for (name, old_cells) in &old.regions {
        let is_inside = |cell: &usize| old_cells.binary_search(&raised.cells[*cell].origin).is_ok();
        let cells: Vec<_> = (0..mesh.cell_count()).filter(is_inside).collect();
        if old.cells_of_set(name).is_some() {
            let nodes: BTreeSet<_> = cells.iter().flat_map(|&cell| mesh.cell(cell)).copied().collect();
            mesh.sets.insert(name.clone(), nodes.into_iter().collect());
        }
        mesh.regions.insert(name.clone(), cells);
    }

    for (name, old_faces) in &old.surfaces {
        let corners = |face: &Face| sorted(std::array::from_fn(|corner| old.face_nodes(*face)[corner]));
        let mut new: Vec<_> =
            old_faces.iter().filter_map(|face| faces.get(&corners(face))).flatten().copied().collect();
        new.sort_unstable();
        mesh.surfaces.insert(name.clone(), new);
    }
    origins
}

/// The origins of the nodes, and the new faces that lie in each old one, by its corners.
fn trace(
    solid: &Solid,
    remesher: &Remesher,
    raised: &Raised,
) -> (Vec<Origin>, BTreeMap<[usize; 3], Vec<Face>>) {
    let (tets, skin, mesh) = (&remesher.tets, &solid.skin, &raised.mesh);
    let (mut origins, mut faces) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());

    // Where a crack lies in a plane of symmetry, its faces have left that plane's sets.
    let mut is_freed = vec![false; mesh.nodes.len()];
    let mut on_patches = Vec::new();
    let mut seen = BTreeSet::new();
    for (index, cell) in raised.cells.iter().enumerate() {
        for (side, corners) in cell.faces().into_iter().enumerate() {
            let (face, Some(facet)) = (Face { cell: index, side }, tets.facets_at(corners).next()) else {
                continue;
            };
            match facet.surface.patch {
                Some(patch) if seen.insert(sorted(corners)) => on_patches.push((face, patch)),
                None if tets.cells_at(corners).count() == 1 => {
                    mesh.face_nodes(face).into_iter().for_each(|node| is_freed[node] = true);
                }
                _ => {}
            }
        }
    }

    for (node, kept) in raised.kept.iter().enumerate().filter(|pair| !is_freed[pair.0]) {
        origins.extend(kept.map(|old| Origin { node, parents: vec![(old, 1.0)] }));
    }
    let is_new = |node: &usize| raised.kept[*node].is_none() || is_freed[*node];

    let mut placed = BTreeSet::new();
    for (face, patch) in on_patches {
        let nodes = mesh.face_nodes(face);
        let centre = nodes[3..].iter().map(|&node| mesh.nodes[node]).sum::<glam::DVec3>() / 3.0;
        let old = skin.faces[skin.project(patch, centre).face].nodes;
        faces.entry(sorted([old[0], old[1], old[2]])).or_default().push(face);

        for node in nodes.into_iter().filter(is_new).filter(|&node| placed.insert((node, patch))) {
            let foot = skin.project(patch, mesh.nodes[node]);
            let parents = skin.faces[foot.face].nodes.into_iter().zip(Shape::Triangle6.values(foot.place));
            origins.push(Origin { node, parents: parents.collect() });
        }
    }

    let mut placed = BTreeSet::new();
    for (cell, nodes) in raised.cells.iter().zip(mesh.cells()) {
        for ((edge, ends), &middle) in cell.edges().into_iter().zip(mesh.shape.edges()).zip(&nodes[4..]) {
            if tets.line(edge) != Some(Line::Ridge) {
                continue;
            }
            for node in [nodes[ends[0]], nodes[ends[1]], middle] {
                if raised.kept[node].is_none()
                    && !is_freed[node]
                    && placed.insert(node)
                    && let Some(foot) = solid.ridges.nearest(mesh.nodes[node])
                {
                    let values = Shape::Line3.values([foot.shares[0], foot.shares[1], 0.0, 0.0]);
                    origins.push(Origin { node, parents: foot.data.iter().copied().zip(values).collect() });
                }
            }
        }
    }
    (origins, faces)
}
