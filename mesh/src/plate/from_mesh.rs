//! The plate that a plane mesh covers, with its sets and its regions.

use super::mesh_boundary::{Boundary, Edge, free_edges};
use super::{CrackPath, Plate, Region, Side};
use crate::{Mesh, MeshError};
use std::collections::BTreeSet;

/// Two sides whose directions differ by less than this, in radians, are in line.
const IN_LINE: f64 = 1e-6;

impl Plate {
    /// The part that a plane mesh covers, and the cracks at its fronts.
    ///
    /// The sets in `kept` survive remeshing: as regions, as sides or inner lines where they cover edges, and
    /// otherwise as points. Those marked true stay single points throughout. The named `regions` survive too.
    pub fn from_mesh(
        mesh: &Mesh,
        kept: &[(&str, bool)],
        regions: &[&str],
    ) -> Result<(Self, Vec<CrackPath>), MeshError> {
        let Boundary { rings, cracks } = Boundary::of(mesh)?;
        let mut plate = Self::default();

        let side_sets: Vec<_> =
            kept.iter().filter(|(_, pointwise)| !pointwise).map(|&(name, _)| name).collect();
        for ring in &rings {
            plate.loops.push(sides_of(mesh, ring, &side_sets));
        }

        for name in regions {
            plate.regions.push(region_of(mesh, name));
        }
        for &(name, pointwise) in kept {
            if pointwise {
                plate.keep_points(mesh, name, mesh.set(name).iter().copied().collect());
            } else if mesh.cells_of_set(name).is_some() {
                plate.regions.push(region_of(mesh, name));
            } else {
                plate.keep_lines_and_points(mesh, name, &rings);
            }
        }
        Ok((plate, cracks))
    }

    /// Keeps what the sides do not hold of a set: its inner edges as lines, and its other nodes as points.
    fn keep_lines_and_points(&mut self, mesh: &Mesh, name: &str, rings: &[Vec<Edge>]) {
        let mut off_sides: BTreeSet<_> = mesh.set(name).iter().copied().collect();
        for &edge in rings.iter().flatten() {
            if covers(mesh, name, edge) {
                remove_nodes(&mut off_sides, edge);
            }
        }

        let mut lone_nodes = off_sides.clone();
        for [from, to, middle] in mesh.edges_in_set(name) {
            if !off_sides.contains(&middle) {
                continue;
            }
            let edge = Edge { from, to, middle };
            for stroke in edge.strokes(mesh) {
                self.lines.push(Side { stroke, names: vec![name.to_owned()] });
            }
            remove_nodes(&mut lone_nodes, edge);
        }
        self.keep_points(mesh, name, lone_nodes);
    }

    fn keep_points(&mut self, mesh: &Mesh, name: &str, nodes: BTreeSet<usize>) {
        for node in nodes {
            self.points.push((mesh.nodes[node].truncate(), name.to_owned()));
        }
    }
}

/// The sides along a ring, each with the names of those of `sets` that cover it.
fn sides_of(mesh: &Mesh, ring: &[Edge], sets: &[&str]) -> Vec<Side> {
    let mut sides: Vec<Side> = Vec::new();
    for (index, &edge) in ring.iter().enumerate() {
        let names: Vec<_> =
            sets.iter().filter(|name| covers(mesh, name, edge)).map(|&name| name.to_owned()).collect();

        // Ending at the next edge's start closes the mouth of a crack that was taken out.
        let closed = Edge { to: ring[(index + 1) % ring.len()].from, ..edge };
        for stroke in closed.strokes(mesh) {
            let side = Side { stroke, names: names.clone() };
            match sides.last_mut() {
                Some(last) if continues(last, &side) => last.stroke.to = stroke.to,
                _ => sides.push(side),
            }
        }
    }
    sides
}

/// Whether a side runs straight on from another, with the same names, so that the two can be one.
fn continues(first: &Side, second: &Side) -> bool {
    let direction = |side: &Side| (side.stroke.to - side.stroke.from).normalize();
    let straight = first.stroke.centre.is_none() && second.stroke.centre.is_none();
    straight && first.names == second.names && (direction(first) - direction(second)).length() < IN_LINE
}

fn region_of(mesh: &Mesh, name: &str) -> Region {
    let mut connectivity = Vec::new();
    for &cell in mesh.regions.get(name).into_iter().flatten() {
        connectivity.extend(mesh.cell(cell));
    }
    let part = Mesh::new(mesh.shape, mesh.nodes.clone(), connectivity);

    let outline = free_edges(&part).into_iter().flat_map(|edge| edge.strokes(mesh)).collect();
    Region { name: name.to_owned(), outline, is_set: mesh.cells_of_set(name).is_some() }
}

/// Whether a set holds all the nodes of an edge.
fn covers(mesh: &Mesh, name: &str, edge: Edge) -> bool {
    edge.nodes().iter().all(|node| mesh.set(name).binary_search(node).is_ok())
}

fn remove_nodes(nodes: &mut BTreeSet<usize>, edge: Edge) {
    for node in edge.nodes() {
        nodes.remove(&node);
    }
}
