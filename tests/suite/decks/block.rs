//! Decks of a block of solids, for any kind of element and any shape.

use glam::DVec3;
use std::collections::BTreeMap;
use std::fmt::Write;

const CORNERS: [[usize; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
const SIDES: [[usize; 4]; 6] =
    [[0, 1, 2, 3], [4, 7, 6, 5], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]];
/// Places are counted in quarters of a box, so that the middles of a pyramid's edges have whole numbers.
pub const STEPS: usize = 4;

/// What fills one box of a block.
#[derive(Clone, Copy, Debug)]
pub enum Filling {
    Brick,
    Wedges,
    /// Two wedges, each written as a brick with repeated nodes.
    CollapsedWedges,
    Pyramids,
    CollapsedPyramids,
    /// Twelve, each written as a brick.
    CollapsedTetrahedra,
}

impl Filling {
    /// The corners of each element. Number 8 is the centre of the box.
    fn elements(self) -> Vec<Vec<usize>> {
        let halves = |[a, b, c, d]: [usize; 4]| [[a, b, c], [a, c, d]];
        match self {
            Self::Brick => vec![(0..8).collect()],
            Self::Wedges => vec![vec![0, 1, 2, 4, 5, 6], vec![0, 2, 3, 4, 6, 7]],
            Self::CollapsedWedges => vec![vec![0, 1, 2, 0, 4, 5, 6, 4], vec![0, 2, 3, 3, 4, 6, 7, 7]],
            Self::Pyramids => SIDES.map(|side| [&side[..], &[8]].concat()).into(),
            Self::CollapsedPyramids => SIDES.map(|side| [side, [8; 4]].concat()).into(),
            Self::CollapsedTetrahedra => {
                SIDES.into_iter().flat_map(halves).map(|[a, b, c]| vec![a, b, c, c, 8, 8, 8, 8]).collect()
            }
        }
    }
}

/// The corners of each edge of an element with some corners.
fn edges(corners: usize) -> Vec<[usize; 2]> {
    let ring =
        |first: usize, count: usize| (0..count).map(move |own| [first + own, first + (own + 1) % count]);
    let half = corners / 2;
    match corners {
        5 => ring(0, 4).chain((0..4).map(|own| [own, 4])).collect(),
        _ => ring(0, half).chain(ring(half, half)).chain((0..half).map(|own| [own, own + half])).collect(),
    }
}

pub struct Block {
    pub counts: [usize; 3],
    /// The number and the position of the node at each place.
    pub nodes: BTreeMap<[usize; 3], (usize, DVec3)>,
    elements: String,
}

impl Block {
    /// `shape` takes a point of the unit cube. With `is_curved` it also places the mid-side nodes. The elements of the box
    /// at i, j and k are in the sets `Ii`, `Jj` and `Kk`.
    pub fn new(
        counts: [usize; 3],
        filling: impl Fn([usize; 3]) -> Filling,
        (is_quadratic, is_curved): (bool, bool),
        shape: impl Fn(DVec3) -> DVec3,
    ) -> Self {
        let at = |place: [usize; 3]| {
            shape(DVec3::from([0, 1, 2].map(|axis| place[axis] as f64 / (STEPS * counts[axis]) as f64)))
        };
        let mut block = Self { counts, nodes: BTreeMap::new(), elements: String::new() };
        let mut label = 0;
        for number in 0..counts.iter().product() {
            let [i, j, k] =
                [number % counts[0], number / counts[0] % counts[1], number / (counts[0] * counts[1])];
            let place = |corner: usize| {
                let offset = CORNERS.get(corner).map_or([STEPS / 2; 3], |own| own.map(|step| step * STEPS));
                [0, 1, 2].map(|axis| STEPS * [i, j, k][axis] + offset[axis])
            };
            for corners in filling([i, j, k]).elements() {
                let mut nodes: Vec<_> =
                    corners.iter().map(|&own| block.node(place(own), at(place(own)))).collect();
                for ends in edges(corners.len()).into_iter().filter(|_| is_quadratic) {
                    let [start, end] = ends.map(|end| place(corners[end]));
                    let middle = [0, 1, 2].map(|axis| start[axis].midpoint(end[axis]));
                    nodes.push(
                        block.node(middle, if is_curved { at(middle) } else { at(start).midpoint(at(end)) }),
                    );
                }
                label += 1;
                let list: Vec<_> = nodes.iter().map(usize::to_string).collect();
                let (count, list) = (nodes.len(), list.join(", "));
                writeln!(block.elements, "*ELEMENT, TYPE=C3D{count}, ELSET=ALL\n{label}, {list}").unwrap();
                for set in [format!("I{i}"), format!("J{j}"), format!("K{k}")] {
                    writeln!(block.elements, "*ELSET, ELSET={set}\n{label}").unwrap();
                }
            }
        }
        block
    }

    /// Nodes that the shape puts at one position are one, which closes a ring.
    fn node(&mut self, place: [usize; 3], at: DVec3) -> usize {
        let first_of_ring =
            self.nodes.get(&[place[0], 0, place[2]]).filter(|own| own.1.distance(at) < 1e-9).copied();
        let next = self.nodes.len() + 1;
        self.nodes.entry(place).or_insert(first_of_ring.unwrap_or((next, at))).0
    }

    /// A line for each node whose position passes a test, with some more fields.
    pub fn lines(&self, test: impl Fn(DVec3) -> bool, fields: &str) -> String {
        self.nodes
            .values()
            .filter(|node| test(node.1))
            .map(|node| format!("{}, {fields}\n", node.0))
            .collect()
    }

    /// A deck of steel, with the cards of its step.
    pub fn deck(&self, step: &str) -> String {
        let line = |(number, at): &(usize, DVec3)| format!("{number}, {}, {}, {}\n", at.x, at.y, at.z);
        format!(
            "*NODE\n{}{}*MATERIAL, NAME=STEEL\n*ELASTIC\n200000, 0.3\n*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL
             *STEP\n*STATIC\n{step}*END STEP\n",
            self.nodes.values().map(line).collect::<String>(),
            self.elements
        )
    }

    /// The lines of `*CLOAD` for a traction along x on the quadrilaterals at the end of the first axis, by Gauss's rule.
    pub fn end_forces(&self, traction: impl Fn(DVec3) -> f64) -> String {
        let points = [(-(0.6_f64.sqrt()), 5.0 / 9.0), (0.0, 8.0 / 9.0), (0.6_f64.sqrt(), 5.0 / 9.0)];
        let mut lines = String::new();
        for number in 0..self.counts[1] * self.counts[2] {
            let [j, k] = [number % self.counts[1], number / self.counts[1]];
            let mut nodes = Vec::new();
            for [a, b] in [[0, 0], [2, 0], [2, 2], [0, 2], [1, 0], [2, 1], [1, 2], [0, 1]] {
                let place = [STEPS * self.counts[0], STEPS * j + STEPS / 2 * a, STEPS * k + STEPS / 2 * b];
                nodes.extend(self.nodes.get(&place).map(|&node| (node, [a as f64 - 1.0, b as f64 - 1.0])));
            }
            let value = |own: [f64; 2], u: f64, v: f64| face_function(nodes.len(), own, u, v);
            let at =
                |u: f64, v: f64| nodes.iter().map(|&((_, at), own)| at * value(own, u, v)).sum::<DVec3>();

            for &((node, _), own) in &nodes {
                let mut force = 0.0;
                for ((u, first), (v, second)) in points.into_iter().flat_map(|u| points.map(|v| (u, v))) {
                    let area = (at(u + 0.5, v) - at(u - 0.5, v)).cross(at(u, v + 0.5) - at(u, v - 0.5)).x;
                    force += value(own, u, v) * traction(at(u, v)) * area * first * second;
                }
                writeln!(lines, "{node}, 1, {force}").unwrap();
            }
        }
        lines
    }
}

/// The shape function of the node at `[a, b]` of a quadrilateral with four or eight.
fn face_function(count: usize, [a, b]: [f64; 2], u: f64, v: f64) -> f64 {
    let bilinear = 0.25 * (1.0 + a * u) * (1.0 + b * v);
    match (count, a, b) {
        (4, ..) => bilinear,
        (_, 0.0, _) => 2.0 * bilinear * (1.0 - u * u),
        (_, _, 0.0) => 2.0 * bilinear * (1.0 - v * v),
        _ => bilinear * (a * u + b * v - 1.0),
    }
}
