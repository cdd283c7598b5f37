//! A field at the stress points of each cell.
//!
//! A cell may be far larger than the detail of a field, as it is beside a weld. It then takes the linear field that is
//! nearest in the mean, which gives the same nodal forces as the field itself.

use glam::DVec3;
use karb_material::Tensor;
use karb_mesh::{QuadraturePoint, Shape};
use karb_solver::Problem;
use rayon::prelude::*;

/// A piece of a cell resolves a field if that is quadratic along its edges, to this share of its largest value anywhere.
const RESOLVED: f64 = 2e-3;
/// No detail is sought that is under this share of the part's size.
const FINEST_DETAIL: f64 = 1e-3;
/// An edge is searched for detail at so many points at least, and at most.
const SEARCHED: [f64; 2] = [2.0, 64.0];
/// A cell is halved at most so often.
const MOST_HALVINGS: i32 = 14;
/// Gauss's rule of three points from 0 to 1: each place with its weight.
const GAUSS: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];

/// A field as the cells have it.
pub(super) struct Sampled {
    /// At each stress point.
    pub at_points: Vec<Tensor>,
    /// At each node of each cell.
    pub at_nodes: Vec<Tensor>,
    /// The most that a cell's linear field misses it by at a node, over its largest value; and that node.
    pub misfit: (f64, usize),
    /// The length in which it would rise to its largest value, where it is steepest.
    pub detail: f64,
}

/// A rule over a cell or a face: Gauss's on so many panels each way, of a square or a cube that is folded into it.
pub(super) fn fine_rule(shape: Shape, panels: u32) -> Vec<QuadraturePoint> {
    let width = f64::from(panels).recip();
    let on_panel =
        |panel: u32| GAUSS.map(|(place, weight)| ((f64::from(panel) + place) * width, weight * width));
    let line: Vec<_> = (0..panels).flat_map(on_panel).collect();

    let mut rule = vec![QuadraturePoint { at: [1.0, 0.0, 0.0, 0.0], weight: 1.0 }];
    for corner in 1..shape.corners() {
        let mut longer = Vec::new();
        for (point, &(share, weight)) in
            rule.iter().flat_map(|point| line.iter().map(move |own| (point, own)))
        {
            let (mut at, left) = (point.at, point.at[0]);
            (at[0], at[corner]) = (left * (1.0 - share), left * share);
            longer.push(QuadraturePoint { at, weight: point.weight * weight * left });
        }
        rule = longer;
    }
    rule
}

fn weighted(values: &[Tensor], weights: impl IntoIterator<Item = f64>) -> Tensor {
    values.iter().zip(weights).fold(Tensor::ZERO, |sum, (&value, weight)| sum + value * weight)
}

/// Samples a field that is given by the cell and the place. The error is that of the first cell that has one.
pub(super) fn sample<E: Send>(
    problem: &Problem,
    field: impl Fn(usize, DVec3) -> Result<Tensor, E> + Sync,
) -> Result<Sampled, E> {
    let (mesh, shape) = (&problem.mesh, problem.mesh.shape);
    let at_nodes =
        by_cell(problem, |cell| mesh.cell(cell).iter().map(|&node| field(cell, mesh.nodes[node])).collect())?;
    let largest = at_nodes.iter().map(Tensor::size).fold(f64::MIN_POSITIVE, f64::max);
    let (detail, rule) = (detail(problem, &at_nodes, largest), fine_rule(shape, 1));

    let at_points = by_cell(problem, |cell| {
        let positions = mesh.positions(mesh.cell(cell));
        let place =
            |at: Point| positions.iter().zip(shape.values(at)).map(|(&node, value)| node * value).sum();
        let field = |at: Point| field(cell, place(at));
        let in_cell = InCell { shape, place: &place, field: &field, detail, tolerance: RESOLVED * largest };
        let whole = [0, 1, 2, 3].map(|corner| [0, 1, 2, 3].map(|own| f64::from(own == corner)));
        if in_cell.is_resolved(&whole, 1.0)? {
            return shape.stress_points().map(|point| field(point.at)).collect();
        }
        in_cell.project(whole, &rule)
    })?;

    let mut misfit = (0.0, 0);
    for (index, (&node, &value)) in mesh.connectivity.iter().zip(&at_nodes).enumerate() {
        let (cell, local) = (index / shape.nodes(), index % shape.nodes());
        let own = &at_points[cell * shape.corners()..][..shape.corners()];
        let miss = (weighted(own, shape.extrapolation(shape.node_position(local))) - value).size() / largest;
        if miss > misfit.0 {
            misfit = (miss, node);
        }
    }
    Ok(Sampled { at_points, at_nodes, misfit, detail })
}

fn by_cell<E: Send>(
    problem: &Problem,
    values: impl Fn(usize) -> Result<Vec<Tensor>, E> + Send + Sync,
) -> Result<Vec<Tensor>, E> {
    let cells: Vec<_> = (0..problem.mesh.cell_count()).into_par_iter().map(values).collect();
    Ok(cells.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
}

/// The length in which a field would rise to its largest value, where the mesh finds it steepest.
fn detail(problem: &Problem, at_nodes: &[Tensor], largest: f64) -> f64 {
    let (mesh, [low, high]) = (&problem.mesh, problem.mesh.bounds());
    let mut shortest = low.distance(high);
    for (nodes, values) in mesh.cells().zip(at_nodes.chunks_exact(mesh.shape.nodes())) {
        for &[from, to] in mesh.shape.edges() {
            let length = mesh.nodes[nodes[from]].distance(mesh.nodes[nodes[to]]);
            shortest = shortest.min(length * largest / (values[from] - values[to]).size());
        }
    }
    shortest.max(FINEST_DETAIL * low.distance(high))
}

/// Barycentric coordinates in a cell.
type Point = [f64; 4];
/// The corners of a piece of a cell.
type Piece = [Point; 4];

fn between(from: Point, to: Point, share: f64) -> Point {
    std::array::from_fn(|i| from[i] + share * (to[i] - from[i]))
}

/// A field within one cell.
struct InCell<'a, E> {
    shape: Shape,
    place: &'a dyn Fn(Point) -> DVec3,
    field: &'a dyn Fn(Point) -> Result<Tensor, E>,
    /// As [`detail`].
    detail: f64,
    tolerance: f64,
}

impl<E> InCell<'_, E> {
    fn length(&self, piece: &Piece, [from, to]: [usize; 2]) -> f64 {
        (self.place)(piece[from]).distance((self.place)(piece[to]))
    }

    /// Whether a piece that is a share of the cell resolves the field. A narrow band must cross some of its edges.
    fn is_resolved(&self, piece: &Piece, share: f64) -> Result<bool, E> {
        for &[from, to] in self.shape.edges() {
            let at = |along: f64| (self.field)(between(piece[from], piece[to], along));
            let nodal = [at(0.0)?, at(1.0)?, at(0.5)?];
            let count = (self.length(piece, [from, to]) / self.detail).clamp(SEARCHED[0], SEARCHED[1]).ceil();
            for along in (0..count as u32).map(|step| (f64::from(step) + 0.5) / count) {
                let miss = at(along)? - weighted(&nodal, Shape::Line3.values([1.0 - along, along, 0.0, 0.0]));
                // The errors of many small pieces mostly cancel.
                if miss.size() * share.sqrt() > self.tolerance {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The values at the stress points of the nearest linear field. Pieces are halved until they resolve the field.
    fn project(&self, whole: Piece, rule: &[QuadraturePoint]) -> Result<Vec<Tensor>, E> {
        let corners = self.shape.corners();
        let of_one_point = rule.iter().map(|point| point.weight).sum::<f64>() / corners as f64;
        let (mut values, mut pieces) = (vec![Tensor::ZERO; corners], vec![(whole, 0)]);
        while let Some((piece, halvings)) = pieces.pop() {
            let share = 0.5_f64.powi(halvings);
            let edges = self.shape.edges().iter().map(|&edge| (self.length(&piece, edge), edge));
            let (length, [from, to]) = edges.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
            if halvings < MOST_HALVINGS && length > 0.5 * self.detail && !self.is_resolved(&piece, share)? {
                for end in [from, to] {
                    let mut half = piece;
                    half[end] = between(piece[from], piece[to], 0.5);
                    pieces.push((half, halvings + 1));
                }
                continue;
            }

            for point in rule {
                let at = std::array::from_fn(|i| {
                    (0..corners).map(|corner| point.at[corner] * piece[corner][i]).sum()
                });
                let value = (self.field)(at)? * (share * point.weight / of_one_point);
                for (sum, weight) in values.iter_mut().zip(self.shape.extrapolation(at)) {
                    *sum = *sum + value * weight;
                }
            }
        }
        Ok(values)
    }
}
