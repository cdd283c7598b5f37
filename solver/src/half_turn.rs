//! A long bar that a half turn about y leaves as it is, solved on one side of its middle.
//!
//! Bending is even about the planes x = 0 and z = 0, and torsion is odd about both. So the two together keep neither plane,
//! but they do keep the half turn, whatever yields. Only the clamp breaks it, and by Saint-Venant's principle that may be
//! traded for the image of the load on the other end.

use crate::problem::{Constraint, Problem, Space};
use glam::{DMat3, DVec3};
use karb_material::PointState;
use karb_mesh::Mesh;
use rayon::prelude::*;

/// What the half turn does to a vector.
const TURN: DVec3 = DVec3::new(-1.0, 1.0, -1.0);
/// The least length of a bar over its greatest breadth. What a clamp adds has then fallen a thousandfold at the middle.
const SLENDERNESS: f64 = 5.0;
/// Places that differ by less than this share of the length are the same, and so are loads.
const ROUND_OFF: f64 = 1e-9;

/// A node or a cell of the half, which one of the whole is, or is the image of.
#[derive(Clone, Copy)]
struct Source {
    index: usize,
    is_turned: bool,
}

/// The side x ≥ 0 of a bar along x, which is clamped at one end and loaded at the other.
pub struct HalfTurn<'a> {
    pub(crate) half: Problem,
    pub(crate) whole: &'a Problem,
    nodes: Vec<Source>,
    cells: Vec<Source>,
    /// The nodes of the whole that are clamped.
    clamp: Vec<usize>,
}

impl<'a> HalfTurn<'a> {
    /// `None` unless the problem is such a bar, and its mesh, its metals and its loads have that symmetry.
    pub fn of(whole: &'a Problem) -> Option<Self> {
        let (clamp, mesh) = (clamped_end(whole)?, &whole.mesh);
        let pairs = paired_cells(whole)?;

        let (mut sources, mut kept, mut connectivity) =
            (vec![None; mesh.nodes.len()], Vec::new(), Vec::new());
        for &node in pairs.iter().flat_map(|pair| mesh.cell(pair[0])) {
            let source = sources[node].get_or_insert_with(|| {
                kept.push(node);
                Source { index: kept.len() - 1, is_turned: false }
            });
            connectivity.push(source.index);
        }

        // A node that both sides share is the image of another in the middle plane, or of itself.
        let (mut cells, mut twins) = (vec![None; mesh.cell_count()], Vec::new());
        for (index, (&[cell, image], own)) in
            pairs.iter().zip(connectivity.chunks(mesh.shape.nodes())).enumerate()
        {
            cells[cell] = Some(Source { index, is_turned: false });
            cells[image] = Some(Source { index, is_turned: true });
            for (&node, &index) in mesh.cell(image).iter().zip(own) {
                let first = *sources[node].get_or_insert(Source { index, is_turned: true });
                if !first.is_turned {
                    twins.push([index.min(first.index), index.max(first.index)]);
                }
            }
        }
        twins.sort_unstable();
        twins.dedup();

        let half_mesh =
            Mesh::new(mesh.shape, kept.iter().map(|&node| mesh.nodes[node]).collect(), connectivity);
        let mut half = Problem::new(half_mesh, Space::Solid, whole.materials[0].clone());
        half.materials.clone_from(&whole.materials);
        half.regions = pairs.iter().map(|pair| whole.regions[pair[0]]).collect();
        for load in &whole.loads {
            let own = half.add_load();
            own.forces = kept.iter().map(|&node| load.forces[node]).collect();
            own.collapse_travel = 0.5 * load.collapse_travel;
        }
        join_twins(&mut half, &twins)?;
        let (nodes, cells) =
            (sources.into_iter().collect::<Option<_>>()?, cells.into_iter().collect::<Option<_>>()?);
        Some(Self { half, whole, nodes, cells, clamp })
    }

    fn vectors(&self, of_half: &[DVec3]) -> Vec<DVec3> {
        let vector =
            |own: &Source| if own.is_turned { TURN * of_half[own.index] } else { of_half[own.index] };
        self.nodes.iter().map(vector).collect()
    }

    /// The displacements of the whole, with the clamped end at rest in the mean.
    pub(crate) fn displacement(&self, of_half: &[DVec3]) -> Vec<DVec3> {
        let (mut displacement, places) = (self.vectors(of_half), &self.whole.mesh.nodes);
        let mean = |values: &[DVec3]| {
            self.clamp.iter().map(|&node| values[node]).sum::<DVec3>() / self.clamp.len() as f64
        };
        let (centre, shift) = (mean(places), mean(&displacement));

        let (mut inertia, mut moment) = (DMat3::ZERO, DVec3::ZERO);
        for &node in &self.clamp {
            let arm = places[node] - centre;
            inertia += DMat3::IDENTITY * arm.length_squared()
                - DMat3::from_cols(arm * arm.x, arm * arm.y, arm * arm.z);
            moment += arm.cross(displacement[node]);
        }
        let rotation = inertia.inverse() * moment;
        for (own, &at) in displacement.iter_mut().zip(places) {
            *own -= shift + rotation.cross(at - centre);
        }
        displacement
    }

    /// The states of the stress points of the whole.
    pub(crate) fn points(&self, of_half: &[PointState]) -> Vec<PointState> {
        let count = self.whole.mesh.shape.corners();
        let state = |point: usize| {
            let cell = self.cells[point / count];
            let mut state = of_half[cell.index * count + point % count];
            if cell.is_turned {
                for tensor in [&mut state.stress, &mut state.strain, &mut state.plastic_strain] {
                    *tensor = tensor.reflected(TURN);
                }
            }
            state
        };
        (0..self.cells.len() * count).into_par_iter().map(state).collect()
    }

    /// The forces of the clamp, which are the images of the loads.
    pub(crate) fn reactions(&self, factors: &[f64]) -> Vec<DVec3> {
        let mut reactions = vec![DVec3::ZERO; self.nodes.len()];
        for (load, &factor) in self.half.loads.iter().zip(factors) {
            for &node in &self.clamp {
                reactions[node] += TURN * load.forces[self.nodes[node].index] * factor;
            }
        }
        reactions
    }
}

/// The nodes at the near end of a slender solid that is held there alone, if all that acts on it are forces at the far end
/// which their own images would balance.
fn clamped_end(problem: &Problem) -> Option<Vec<usize>> {
    let Problem { mesh, fixed, loads, .. } = problem;
    let [low, high] = mesh.bounds();
    let size = high - low;
    let is_plain = problem.ties.is_empty() && problem.constraints.is_empty() && problem.past.is_empty();
    if problem.space != Space::Solid || !is_plain || size.x < SLENDERNESS * size.y.max(size.z) {
        return None;
    }

    let is_at = |node: usize, x: f64| (mesh.nodes[node].x - x).abs() <= ROUND_OFF * size.x;
    let nodes = || 0..mesh.nodes.len();
    for load in loads {
        let loaded = || nodes().filter(|&node| load.forces[node] != DVec3::ZERO);
        let total: f64 = loaded().map(|node| load.forces[node].length()).sum();
        let force: f64 = loaded().map(|node| load.forces[node].y).sum();
        let moment: f64 = loaded().map(|node| mesh.nodes[node].cross(load.forces[node]).y).sum();
        let is_balanced = force.abs().max(moment.abs() / size.x) <= ROUND_OFF * total;
        let is_still = load.motion.iter().all(|&motion| motion == DVec3::ZERO);
        if !(is_balanced && is_still && load.inner.is_empty() && loaded().all(|node| is_at(node, high.x))) {
            return None;
        }
    }
    let is_clamped = nodes().all(|node| fixed[node] == [is_at(node, low.x); 3]);
    is_clamped.then(|| nodes().filter(|&node| fixed[node][0]).collect())
}

/// Each cell with x > 0, in the mesh's order, and its image, which has its nodes in the same order.
fn paired_cells(problem: &Problem) -> Option<Vec<[usize; 2]>> {
    let mesh = &problem.mesh;
    let side = |turn: DVec3| {
        let centres = (0..mesh.cell_count()).map(|cell| (turn * mesh.centre(cell), cell));
        let mut cells: Vec<_> = centres.filter(|(centre, _)| centre.x > 0.0).collect();
        // Mirroring leaves x and z exact. Adding zero takes the sign off a zero.
        let key = |centre: DVec3| [centre.x, centre.z + 0.0, centre.y];
        cells.sort_unstable_by(|a, b| key(a.0).partial_cmp(&key(b.0)).unwrap_or(std::cmp::Ordering::Equal));
        cells
    };
    let (own, images) = rayon::join(|| side(DVec3::ONE), || side(TURN));
    let mut pairs: Vec<_> = own.iter().zip(&images).map(|(own, image)| [own.1, image.1]).collect();
    pairs.sort_unstable();

    let near = ROUND_OFF * mesh.bounds()[1].x;
    let is_image = |&[cell, image]: &[usize; 2]| {
        let mut nodes = mesh.cell(cell).iter().zip(mesh.cell(image));
        problem.regions[cell] == problem.regions[image]
            && nodes.all(|(&a, &b)| mesh.nodes[a].abs_diff_eq(TURN * mesh.nodes[b], near))
    };
    (2 * pairs.len() == mesh.cell_count() && pairs.iter().all(is_image)).then_some(pairs)
}

/// Makes each node of the middle plane move as the image of its twin. One pair is also kept from moving along y and from
/// turning about it, which takes no force.
fn join_twins(half: &mut Problem, twins: &[[usize; 2]]) -> Option<()> {
    let mut is_corner = vec![false; half.mesh.nodes.len()];
    half.mesh
        .cells()
        .flat_map(|nodes| &nodes[..half.mesh.shape.corners()])
        .for_each(|&node| is_corner[node] = true);
    let outermost = |pair: &&[usize; 2]| (half.mesh.nodes[pair[0]].z.abs(), -half.mesh.nodes[pair[0]].y);
    let corners = twins.iter().filter(|pair| is_corner[pair[0]] && pair[0] != pair[1]);
    let held = *corners
        .max_by(|a, b| outermost(a).partial_cmp(&outermost(b)).unwrap_or(std::cmp::Ordering::Equal))?;
    half.fix(&held, &[0, 1]);

    for &[leader, follower] in twins {
        if leader == follower {
            half.fix(&[leader], &[0, 2]);
            continue;
        }
        for axis in (0..3).filter(|&axis| !half.fixed[follower][axis]) {
            half.constraints.push(Constraint {
                follower: 3 * follower + axis,
                leaders: vec![(3 * leader + axis, TURN[axis])],
            });
        }
    }
    Some(())
}
