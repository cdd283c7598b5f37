//! Cutting a file's elements into simplices.

use super::converted::AddedNode;
use super::kind::Kind;
use super::listing::{Element, Raw};
use super::middles::Middles;
use super::solids::{Body, Place, Solid, Vertex};
use crate::draft::edge;
use crate::files::ReadError;
use crate::hashing::IndexMap;
use glam::DVec3;

/// The second diagonal of a quadrilateral must be this much better, so that rounding does not choose.
const CLEARLY_BETTER: f64 = 1.001;

/// The shape functions of an eight-node quadrilateral at its centre, and half-way from there to its first corner.
const AT_CENTRE: [f64; 8] = [-0.25, -0.25, -0.25, -0.25, 0.5, 0.5, 0.5, 0.5];
const TOWARDS_CORNER: [f64; 8] = [0.0, -0.1875, -0.125, -0.1875, 0.5625, 0.1875, 0.1875, 0.5625];

/// A simplex cut from an element, the right way out.
pub(super) struct Cell {
    pub element: usize,
    /// A triangle repeats its first.
    pub corners: [usize; 4],
    /// Whether its element is inside out.
    pub is_turned: bool,
}

/// The cells of a part, with the file's node indices.
#[derive(Default)]
pub(super) struct Cells {
    pub cells: Vec<Cell>,
    /// The cells of each element.
    pub of_element: Vec<Vec<usize>>,
    /// The file's nodes, and then the added ones.
    pub nodes: Vec<DVec3>,
    pub added: Vec<AddedNode>,
    /// The mid-side node of each edge that has one.
    middles: Middles,
    /// The node at the centre of each face that is cut into four, by the face's sorted corners.
    pub centres: IndexMap<[usize; 4], usize>,
    /// How many linear elements were raised to quadratic.
    pub raised: usize,
    /// The kind of each element that was split, and its number of cells.
    pub split: Vec<(Kind, usize)>,
    /// How many solids are too long for their wall to bend as it should.
    pub too_thin: usize,
}

impl Cells {
    /// Cuts the elements of the highest dimension. An element that is listed twice counts once.
    pub fn cut(raw: &Raw) -> Result<Self, ReadError> {
        let dimension = raw.dimension();
        let of_element = vec![Vec::new(); raw.elements.len()];
        let mut cut = Self { of_element, nodes: raw.nodes.clone(), ..Self::default() };
        for element in raw.elements.iter().filter(|element| element.kind.dimension() > 1) {
            let middles = &element.nodes[element.kind.corners()..];
            for (&[a, b], &middle) in element.kind.edges().iter().zip(middles) {
                if cut.middles.get(element.nodes[a], element.nodes[b]).is_none() {
                    cut.middles.insert(element.nodes[a], element.nodes[b], middle);
                }
            }
        }

        let mut seen: IndexMap<Vec<usize>, usize> = IndexMap::default();
        let mut twins = Vec::new();
        let mut solids = Vec::new();
        for (index, element) in raw.elements.iter().enumerate() {
            if element.kind.dimension() != dimension {
                continue;
            }
            let element = element.reduced();
            let mut key = element.corners().to_vec();
            key.sort_unstable();
            let first = *seen.entry(key).or_insert(index);
            if first != index {
                twins.push((index, first));
                continue;
            }

            cut.raised += usize::from(element.is_linear());
            match element.kind {
                Kind::Quadrilateral if raw.is_revolved && cut.can_cross(&element) => {
                    cut.cross(index, &element)
                }
                Kind::Quadrilateral => cut.add_quadrilateral(index, &element)?,
                kind if kind.is_simplex() => cut.add_simplex(index, element.corners()),
                _ => solids.push(Solid::new(index, element, &raw.nodes)),
            }
        }
        drop(seen);

        if !solids.is_empty() {
            let given = cut.middles.clone();
            let body = Body::new(&raw.nodes, &given, solids, cut.cells.iter().map(|cell| cell.corners));
            cut.too_thin = body.too_thin;
            for solid in &body.solids {
                cut.add_solid(&body, solid)?;
            }
        }
        for (twin, first) in twins {
            cut.of_element[twin] = cut.of_element[first].clone();
        }
        Ok(cut)
    }

    /// The mid-side node of an edge, which is added if need be.
    pub fn middle(&mut self, a: usize, b: usize) -> usize {
        if let Some(middle) = self.middles.get(a, b) {
            return middle;
        }
        let middle = self.node(Place::Among(edge(a, b).map(|end| (end, 0.5)).into()));
        self.middles.insert(a, b, middle);
        middle
    }

    /// The node at a place, which is added unless the file has it.
    fn node(&mut self, place: Place) -> usize {
        let parents = match place {
            Place::Given(node) => return node,
            Place::Among(parents) => parents,
        };
        // Summed as differences, a coordinate that all parents share is kept to the last bit.
        let first = self.nodes[parents[0].0];
        let at = match parents[..] {
            [_, (end, _)] => first.midpoint(self.nodes[end]),
            _ => {
                first
                    + parents.iter().map(|&(node, weight)| (self.nodes[node] - first) * weight).sum::<DVec3>()
            }
        };
        let node = self.nodes.len();
        self.nodes.push(at);
        self.added.push(AddedNode { node, parents });
        node
    }

    fn add_cell(&mut self, cell: Cell) {
        self.of_element[cell.element].push(self.cells.len());
        self.cells.push(cell);
    }

    fn add_simplex(&mut self, element: usize, listed: &[usize]) {
        let is_turned = self.volume(listed) < 0.0;
        let mut corners = std::array::from_fn(|corner| listed[corner % listed.len()]);
        if is_turned {
            corners.swap(1, 2);
        }
        self.add_cell(Cell { element, corners, is_turned });
    }

    /// Whether a quadrilateral has eight nodes, and is convex.
    fn can_cross(&self, Element { nodes, .. }: &Element) -> bool {
        let turns = [0, 1, 2, 3].map(|first| self.volume(&[0, 1, 2].map(|i| nodes[(first + i) % 4])));
        nodes.len() == AT_CENTRE.len() && turns.iter().all(|turn| turn * turns[0] > 0.0)
    }

    /// Cuts an eight-node quadrilateral along both diagonals.
    fn cross(&mut self, index: usize, Element { nodes, .. }: &Element) {
        let among = |first: usize, weights: [f64; 8]| {
            Place::Among((0..8).map(|own| (nodes[own / 4 * 4 + (first + own) % 4], weights[own])).collect())
        };
        let centre = self.node(among(0, AT_CENTRE));
        for corner in 0..4 {
            let middle = self.node(among(corner, TOWARDS_CORNER));
            self.middles.insert(nodes[corner], centre, middle);
            self.add_simplex(index, &[nodes[corner], nodes[(corner + 1) % 4], centre]);
        }
        self.split.push((Kind::Quadrilateral, 4));
    }

    /// Cuts a quadrilateral along the diagonal that gives the more even halves.
    fn add_quadrilateral(&mut self, index: usize, element: &Element) -> Result<(), ReadError> {
        let nodes = match element.distinct(&[0, 1, 2, 3])[..] {
            [_, _, _, _] => &element.nodes,
            [a, b, c] => {
                self.add_simplex(index, &[a, b, c]);
                return Ok(());
            }
            _ => return Err(element.folded()),
        };
        let halves = |first: usize| [first, first + 2].map(|start| [0, 1, 2].map(|i| nodes[(start + i) % 4]));
        let merit = |first: usize| {
            let [a, b] = halves(first).map(|half| self.volume(&half));
            a * b / self.nodes[nodes[first]].distance_squared(self.nodes[nodes[first + 2]])
        };
        let first = usize::from(merit(1) > CLEARLY_BETTER * merit(0));

        // The new node lies inside, so every node of the element is its parent, even one with no weight.
        let weights: &[f64] = match (nodes.len(), first) {
            (4, 0) => &[0.5, 0.0, 0.5, 0.0],
            (4, _) => &[0.0, 0.5, 0.0, 0.5],
            _ => &AT_CENTRE,
        };
        let centre = match element.centre() {
            Some(given) => given,
            None => self.node(Place::Among(nodes.iter().copied().zip(weights.iter().copied()).collect())),
        };
        self.middles.insert(nodes[first], nodes[first + 2], centre);
        for half in halves(first) {
            self.add_simplex(index, &half);
        }
        self.split.push((Kind::Quadrilateral, 2));
        Ok(())
    }

    fn add_solid(&mut self, body: &Body, solid: &Solid) -> Result<(), ReadError> {
        let element = &solid.element;
        let tetrahedra = body.tetrahedra(solid);
        if tetrahedra.is_empty() {
            return Err(element.folded());
        }
        self.split.push((element.kind, tetrahedra.len()));
        self.of_element[solid.index].reserve_exact(tetrahedra.len());

        let mut centre = None;
        for vertices in tetrahedra {
            let corners = vertices.map(|vertex| match vertex {
                Vertex::Corner(corner) => element.nodes[corner],
                Vertex::Side(side) => self.side_centre(body, solid, side),
                Vertex::Centre => *centre.get_or_insert_with(|| self.node(body.vertex(solid, vertex))),
            });
            for &[a, b] in Kind::Tetrahedron.edges() {
                if self.middles.get(corners[a], corners[b]).is_none()
                    && let Some(place) = body.middle(solid, [vertices[a], vertices[b]])
                {
                    let middle = self.node(place);
                    self.middles.insert(corners[a], corners[b], middle);
                }
            }
            self.add_cell(Cell { element: solid.index, corners, is_turned: solid.is_inside_out });
        }
        Ok(())
    }

    fn side_centre(&mut self, body: &Body, solid: &Solid, side: usize) -> usize {
        let mut key =
            std::array::from_fn(|corner| solid.element.nodes[solid.element.kind.sides()[side][corner]]);
        key.sort_unstable();
        if let Some(&centre) = self.centres.get(&key) {
            return centre;
        }
        let centre = self.node(body.vertex(solid, Vertex::Side(side)));
        self.centres.insert(key, centre);
        centre
    }

    /// A multiple of a simplex's area or volume, which is negative if it is inside out.
    fn volume(&self, corners: &[usize]) -> f64 {
        let side = |corner: usize| match corners.get(corner) {
            Some(&node) => self.nodes[node] - self.nodes[corners[0]],
            None => DVec3::Z,
        };
        side(1).cross(side(2)).dot(side(3))
    }
}
