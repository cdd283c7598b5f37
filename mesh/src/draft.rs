//! A mesh in the making, whose nodes carry their place in relation to the crack.

use crate::front::middle_share;
use crate::hashing::IndexMap;
use crate::{Front, FrontPoint, Mesh, NearNode, Shape};
use glam::{DMat3, DVec3};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub at: DVec3,
    /// As [`NearNode::station`].
    pub station: f64,
    /// As [`NearNode::reach`].
    pub reach: f64,
    /// Whether the node is on a crack face, should it lie in the crack plane.
    pub cracked: bool,
}

impl Node {
    /// A node that no domain integral reaches.
    pub fn far(at: DVec3) -> Self {
        Self { at, station: 0.0, reach: 1.0, cracked: false }
    }

    pub fn on_front(&self) -> bool {
        self.reach == 0.0
    }

    /// The mid-side node of a straight edge.
    pub fn between(a: Self, b: Self) -> Self {
        let share = middle_share([a.on_front(), b.on_front()]);
        Self {
            at: a.at + (b.at - a.at) * share,
            station: 0.5 * (a.station + b.station),
            reach: a.reach + (b.reach - a.reach) * share,
            cracked: a.cracked || b.cracked,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub shape: Shape,
    pub nodes: Vec<Node>,
    pub connectivity: Vec<usize>,
}

/// An edge's key: its corners, the lower first.
pub(crate) fn edge(a: usize, b: usize) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

impl Draft {
    /// Raises straight cells to quadratic ones, and turns each the right way out. `middle` gives the node
    /// of an edge. The corners keep their numbers.
    pub fn raise<const CORNERS: usize>(
        mut nodes: Vec<Node>,
        cells: &[[usize; CORNERS]],
        mut middle: impl FnMut([usize; 2], [Node; 2]) -> Node,
    ) -> Self {
        let shape = if CORNERS == 3 { Shape::Triangle6 } else { Shape::Tetrahedron10 };
        let mut middles = IndexMap::with_capacity_and_hasher(2 * cells.len(), Default::default());
        let mut connectivity = Vec::with_capacity(cells.len() * shape.nodes());
        for &(mut cell) in cells {
            let side =
                |corner: usize| cell.get(corner).map_or(DVec3::Z, |&n| nodes[n].at - nodes[cell[0]].at);
            if side(1).cross(side(2)).dot(side(3)) < 0.0 {
                cell.swap(1, 2);
            }
            connectivity.extend(cell);

            for &[a, b] in shape.edges() {
                let key = edge(cell[a], cell[b]);
                connectivity.push(*middles.entry(key).or_insert_with(|| {
                    nodes.push(middle(key, key.map(|end| nodes[end])));
                    nodes.len() - 1
                }));
            }
        }
        Self { shape, nodes, connectivity }
    }

    /// Adds the mirror image in the plane through the origin normal to `axis`. Nodes on that plane are
    /// shared unless `apart` says otherwise, and `station` gives the station of an image.
    pub fn mirror(&mut self, axis: usize, apart: impl Fn(&Node) -> bool, station: impl Fn(f64) -> f64) {
        let mut images = Vec::with_capacity(self.nodes.len());
        for index in 0..self.nodes.len() {
            let mut node = self.nodes[index];
            if node.at[axis] == 0.0 && !apart(&node) {
                images.push(index);
            } else {
                node.at[axis] = 0.0 - node.at[axis];
                node.station = station(node.station);
                images.push(self.nodes.len());
                self.nodes.push(node);
            }
        }

        let order = self.shape.reversed();
        let mut mirrored = Vec::with_capacity(self.connectivity.len());
        for cell in self.connectivity.chunks_exact(order.len()) {
            mirrored.extend(order.iter().map(|&local| images[cell[local]]));
        }
        self.connectivity.extend(mirrored);
    }

    /// The crack front, if there is one. `normal` is that of the crack plane, and `advance` maps a station
    /// to [`FrontPoint::advance`]. Stations must rise along ahead × normal.
    pub fn front(&self, normal: DVec3, one_sided: bool, advance: impl Fn(f64) -> DVec3) -> Option<Front> {
        let mut chain: Vec<_> = (0..self.nodes.len()).filter(|&node| self.nodes[node].on_front()).collect();
        if chain.is_empty() {
            return None;
        }
        chain.sort_by(|&a, &b| self.nodes[a].station.total_cmp(&self.nodes[b].station));

        let line: Vec<_> = chain.iter().map(|&node| self.nodes[node].at).collect();
        let mut points = Vec::new();
        for (index, &node) in chain.iter().enumerate() {
            let along = tangent(&line, index);
            let frame = DMat3::from_cols(normal.cross(along), normal, along);
            points.push(FrontPoint { node, frame, advance: advance(self.nodes[node].station) });
        }

        let mut front = Front::new(points, one_sided);
        for (node, &Node { at, station, reach, cracked }) in self.nodes.iter().enumerate() {
            if reach < 1.0 {
                front.near.push(NearNode { node, station, reach, surface: DVec3::ZERO, angle: None });
            }
            if cracked && at.dot(normal) == 0.0 {
                front.face_nodes.push(node);
            }
        }
        Some(front)
    }

    pub fn finish(self) -> Mesh {
        Mesh::new(self.shape, self.nodes.iter().map(|node| node.at).collect(), self.connectivity)
    }
}

/// The unit tangent at a point of a line, from the parabola through it and its neighbours.
pub(crate) fn tangent(line: &[DVec3], index: usize) -> DVec3 {
    if line.len() < 3 {
        return DVec3::Z;
    }
    let middle = index.clamp(1, line.len() - 2);
    let (back, forth) = (line[middle] - line[middle - 1], line[middle + 1] - line[middle]);
    let (h0, h1) = (back.length(), forth.length());
    let offset = [-0.5 * h0, 0.5 * h0, 0.5 * h0 + h1][index + 1 - middle];
    (back / h0).lerp(forth / h1, offset / (0.5 * (h0 + h1))).normalize()
}
