//! The elements of a problem with their material state: from displacements to forces and tangents.

use crate::constraints::stand_ins;
use crate::element::{self, Element, Geometry, Tangent, for_shape};
use crate::graph::Graph;
use crate::instructions::Instructions;
use crate::problem::Problem;
use crate::ties::Ties;
use karb_material::{History, Lanes, Material, PointState, Tensor};
use rayon::prelude::*;

/// Cells or nodes to a parallel task: enough to outweigh its cost.
pub(crate) const GRAIN: usize = 64;
/// Nodes to a parallel task that only adds up their forces.
const GATHER_GRAIN: usize = 32 * GRAIN;

/// The bytes of the history of a point near a crack, which typically has a dozen layers of six components.
const HISTORY_BYTES: usize = 12 * 6 * size_of::<f64>();
/// About one cell in this many yields, and so holds a tangent and histories.
const CELLS_TO_ONE_PLASTIC: usize = 3;
/// The solutions that a load cycle keeps.
const KEPT_STATES: usize = 4;
/// The bytes for each node of each cell: the connectivity, the incidence and the force.
const CELL_NODE_BYTES: usize = 40;
/// The bytes for each unknown, in the vectors of Newton's method and of the predictor.
const UNKNOWN_BYTES: usize = 200;

#[derive(Clone, Debug, Default)]
struct Cell {
    histories: [History; 4],
    /// Whether any point flowed at the displacement last tried.
    flowing: bool,
    /// The tangent in the matrix, where it is not the elastic one.
    tangent: Option<Box<Tangent>>,
}

/// The cells and ties of a problem, with what they remember.
pub(crate) struct Body<'a> {
    pub problem: &'a Problem,
    pub incidence: Graph,
    pub ties: Ties<'a>,
    pub geometry: Geometry,
    /// The instruction set of the kernels.
    pub simd: Instructions,
    cells: Vec<Cell>,
    elastic_tangents: Vec<Tangent>,
    /// The force of each cell on each of its nodes.
    cell_forces: Vec<f64>,
    initial: InitialStrains,
    prescribed: Vec<usize>,
}

/// What is taken off the strain at each stress point before the material sees it; empty if nothing is.
#[derive(Default)]
struct InitialStrains(Vec<Tensor>);

impl InitialStrains {
    #[inline(always)]
    fn of<const D: usize>(&self, cell: usize) -> &[Tensor] {
        self.0.get(cell * (D + 1)..(cell + 1) * (D + 1)).unwrap_or(&[])
    }
}

/// What a trial displacement does to the body as a whole.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StressSummary {
    /// The largest von Mises stress.
    pub peak_stress: f64,
    /// Whether any point has a plastic strain, or any tie acts otherwise than in the elastic solution.
    pub nonlinear: bool,
}

impl<'a> Body<'a> {
    /// The bytes of the geometry, the histories, the vectors and the states that a cycle keeps.
    pub fn memory(problem: &Problem) -> u64 {
        let mesh = &problem.mesh;
        let points = mesh.shape.corners();

        let mut cell = element::stride(mesh.shape) * size_of::<Lanes>()
            + size_of::<Cell>()
            + KEPT_STATES * points * size_of::<PointState>()
            + CELL_NODE_BYTES * mesh.shape.nodes();
        if problem.can_yield() {
            cell += (size_of::<Tangent>() + points * HISTORY_BYTES) / CELLS_TO_ONE_PLASTIC;
        }
        (mesh.cell_count() * cell + UNKNOWN_BYTES * mesh.dofs()) as u64
    }

    pub fn new(problem: &'a Problem, simd: Instructions) -> Self {
        let mesh = &problem.mesh;
        let mut cells = vec![Cell::default(); mesh.cell_count()];
        for (cell, pasts) in cells.iter_mut().zip(problem.past.chunks_exact(mesh.shape.corners())) {
            for (history, past) in cell.histories.iter_mut().zip(pasts) {
                history.clone_from(&past.history);
            }
        }

        let (state, dimension) = (problem.space.stress_state(), mesh.shape.dimension());
        let elastic_tangent = |material: &Material| Tangent::uniform(&material.elastic_tangent(state));
        let (incidence, geometry) = (Graph::incidence(mesh), Geometry::new(problem, GRAIN));
        Self {
            problem,
            ties: Ties::new(problem, stand_ins(problem, &incidence, &geometry)),
            incidence,
            geometry,
            simd,
            cells,
            elastic_tangents: problem.materials.iter().map(elastic_tangent).collect(),
            cell_forces: vec![0.0; mesh.connectivity.len() * mesh.shape.dimension()],
            initial: InitialStrains::default(),
            prescribed: (0..mesh.dofs())
                .filter(|unknown| problem.fixed[unknown / dimension][unknown % dimension])
                .collect(),
        }
    }

    /// Takes the initial strains of some load factors.
    pub fn set_factors(&mut self, factors: &[f64]) {
        let problem = self.problem;
        let points = problem.loads.iter().map(|load| load.inner.strain.len()).max().unwrap_or(0);
        let at = |point: usize| {
            let earlier = problem.past.get(point).map_or(Tensor::ZERO, |past| past.plastic_strain);
            problem.initial_strain(factors, point) - earlier
        };
        self.initial = InitialStrains((0..points).map(at).collect());
    }

    /// The history of each stress point.
    pub fn histories(&self) -> Vec<History> {
        let points = self.problem.mesh.shape.corners();
        self.cells.iter().flat_map(|cell| &cell.histories[..points]).cloned().collect()
    }

    /// Gives each stress point a history.
    pub fn set_histories(&mut self, histories: &[History]) {
        for (cell, own) in
            self.cells.iter_mut().zip(histories.chunks_exact(self.problem.mesh.shape.corners()))
        {
            cell.histories[..own.len()].clone_from_slice(own);
        }
    }

    /// The tangent of a cell as of the last call of [`Self::linearise`]; at first the elastic one.
    #[inline(always)]
    pub fn tangent(&self, cell: usize) -> &Tangent {
        self.cells[cell].tangent.as_deref().unwrap_or(&self.elastic_tangents[self.problem.regions[cell]])
    }

    /// Whether that tangent is not the elastic one.
    pub fn is_flowing(&self, cell: usize) -> bool {
        self.cells[cell].tangent.is_some()
    }

    /// A node's place in the first cell that has it.
    pub fn local(&self, node: usize) -> usize {
        match self.incidence.of(node).first() {
            Some(&place) => place as usize % self.problem.mesh.shape.nodes(),
            None => 0,
        }
    }

    pub fn is_corner(&self, node: usize) -> bool {
        self.local(node) < self.problem.mesh.shape.corners()
    }

    /// Leaves forces on the free unknowns alone. Those on followers go to their leaders.
    pub fn drop_prescribed(&self, vector: &mut [f64]) {
        self.problem.hand_on(vector);
        for &unknown in &self.prescribed {
            vector[unknown] = 0.0;
        }
    }

    /// For each node, ∫|∇N| dV: the area over which a stress acts on it.
    pub fn nodal_areas(&self) -> Vec<f64> {
        let mesh = &self.problem.mesh;
        let mut areas = vec![0.0; mesh.nodes.len()];
        for (nodes, geometry) in
            mesh.cells().zip(self.geometry.cells.chunks_exact(element::stride(mesh.shape)))
        {
            for (&node, gradient) in nodes.iter().zip(geometry[1..].chunks_exact(mesh.shape.dimension())) {
                let square = gradient.iter().fold(Lanes::ZERO, |sum, &slope| sum + slope * slope);
                areas[node] += (Lanes(square.0.map(f64::sqrt)) * geometry[0]).sum();
            }
        }
        areas
    }

    /// The forces of the cells and the ties at a trial displacement.
    pub fn forces(&mut self, displacement: &[f64], forces: &mut [f64]) -> StressSummary {
        let summary = self.stress_forces(displacement, forces);
        let as_elastic = self.ties.add_forces(displacement, forces);
        StressSummary { nonlinear: summary.nonlinear || !as_elastic, ..summary }
    }

    /// The forces of the cells alone.
    pub fn stress_forces(&mut self, displacement: &[f64], forces: &mut [f64]) -> StressSummary {
        let summary = for_shape!(self.problem.mesh.shape, self.cell_forces(displacement));
        for_shape!(self.problem.mesh.shape, self.gather(forces));
        summary
    }

    fn cell_forces<const D: usize, const N: usize>(&mut self, displacement: &[f64]) -> StressSummary {
        let (problem, geometry, initial, simd) = (self.problem, &self.geometry, &self.initial, self.simd);
        let cells = self.cells.par_iter_mut().zip(self.cell_forces.par_chunks_mut(N * D));
        let summaries = cells.enumerate().with_min_len(GRAIN).map(|(index, (cell, forces))| {
            simd.run(
                #[inline(always)]
                || {
                    let element = Element::<D, N>::of(geometry, index);
                    let strains =
                        element.strains(problem.mesh.cell(index), displacement, initial.of::<D>(index));
                    let (material, state) = (problem.material(index), problem.space.stress_state());

                    let (mut stress, mut hoop_stress) = ([[Lanes::ZERO; D]; D], Lanes::ZERO);
                    let mut summary = StressSummary::default();
                    cell.flowing = false;
                    for point in 0..=D {
                        let response = material.respond(strains[point], state, &cell.histories[point]);
                        cell.flowing |= response.flowing;
                        summary.nonlinear |= response.flowing || cell.histories[point].has_yielded();
                        summary.peak_stress = summary.peak_stress.max(response.stress.von_mises());
                        hoop_stress.0[point] = response.stress.get(2, 2);
                        for i in 0..D {
                            for j in 0..D {
                                stress[i][j].0[point] = response.stress.get(i, j);
                            }
                        }
                    }

                    element.forces(&stress, forces);
                    element.add_hoop_forces(hoop_stress, forces);
                    summary
                },
            )
        });

        summaries.reduce(StressSummary::default, |a, b| StressSummary {
            peak_stress: a.peak_stress.max(b.peak_stress),
            nonlinear: a.nonlinear || b.nonlinear,
        })
    }

    /// Adds up the forces of the cells at each node.
    fn gather<const D: usize, const N: usize>(&self, forces: &mut [f64]) {
        let shares = self.cell_forces.as_chunks::<D>().0;
        let nodes = forces.as_chunks_mut::<D>().0.par_iter_mut();
        nodes.enumerate().with_min_len(GATHER_GRAIN).for_each(|(node, force)| {
            *force = [0.0; D];
            for &place in self.incidence.of(node) {
                for axis in 0..D {
                    force[axis] += shares[place as usize][axis];
                }
            }
        });
    }

    /// The product of the matrix, before any unknown is prescribed, and a displacement.
    pub fn linear_forces(&mut self, displacement: &[f64], forces: &mut [f64]) {
        self.linear_stress_forces(displacement, forces);
        self.ties.add_linear_forces(displacement, forces);
    }

    /// The forces of the cells alone, under their current tangents.
    pub fn linear_stress_forces(&mut self, displacement: &[f64], forces: &mut [f64]) {
        for_shape!(self.problem.mesh.shape, self.linear_cell_forces(displacement));
        for_shape!(self.problem.mesh.shape, self.gather(forces));
    }

    fn linear_cell_forces<const D: usize, const N: usize>(&mut self, displacement: &[f64]) {
        let mut cell_forces = std::mem::take(&mut self.cell_forces);
        cell_forces.par_chunks_mut(N * D).enumerate().with_min_len(GRAIN).for_each(|(index, forces)| {
            self.simd.run(
                #[inline(always)]
                || {
                    let element = Element::<D, N>::of(&self.geometry, index);
                    let (nodes, tangent) = (self.problem.mesh.cell(index), self.tangent(index));
                    let gradient = element.displacement_gradient(nodes, displacement);
                    let Some(hoop) = element.hoop_strain(nodes, displacement) else {
                        return element.forces(&tangent.apply(&gradient), forces);
                    };
                    let (stress, hoop_stress) = tangent.apply_to_ring(&gradient, hoop);
                    element.forces(&stress, forces);
                    element.add_hoop_forces(hoop_stress, forces);
                },
            );
        });
        self.cell_forces = cell_forces;
    }

    /// Takes the tangents at the displacement last passed to [`Self::forces`]. Returns for each cell
    /// whether its tangent has changed.
    pub fn linearise(&mut self, displacement: &[f64]) -> Vec<bool> {
        for_shape!(self.problem.mesh.shape, self.cell_tangents(displacement))
    }

    fn cell_tangents<const D: usize, const N: usize>(&mut self, displacement: &[f64]) -> Vec<bool> {
        let (problem, geometry, initial, simd) = (self.problem, &self.geometry, &self.initial, self.simd);
        let elastic = &self.elastic_tangents;
        let update = |(index, cell): (usize, &mut Cell)| {
            if !cell.flowing {
                let was_plastic = cell.tangent.take().is_some();
                return was_plastic;
            }

            let tangent =
                cell.tangent.get_or_insert_with(|| Box::new(elastic[problem.regions[index]].clone()));
            simd.run(
                #[inline(always)]
                || {
                    let element = Element::<D, N>::of(geometry, index);
                    let strains =
                        element.strains(problem.mesh.cell(index), displacement, initial.of::<D>(index));
                    let (material, state) = (problem.material(index), problem.space.stress_state());
                    for point in 0..=D {
                        let history = &cell.histories[point];
                        let response = material.respond(strains[point], state, history);
                        tangent.set::<D>(point, &material.tangent(&response, state, history));
                    }
                },
            );
            true
        };
        self.cells.par_iter_mut().enumerate().with_min_len(GRAIN).map(update).collect()
    }

    /// Accepts a displacement as converged: moves every history on, and writes the state of every point.
    pub fn commit(&mut self, displacement: &[f64], points: &mut [PointState]) {
        for_shape!(self.problem.mesh.shape, self.commit_cells(displacement, points));
        for (state, past) in points.iter_mut().zip(&self.problem.past) {
            *state = state.without(past);
        }
    }

    fn commit_cells<const D: usize, const N: usize>(
        &mut self,
        displacement: &[f64],
        points: &mut [PointState],
    ) {
        let (problem, geometry, initial, simd) = (self.problem, &self.geometry, &self.initial, self.simd);
        let cells = self.cells.par_iter_mut().zip(points.par_chunks_mut(D + 1));
        cells.enumerate().with_min_len(GRAIN).for_each(|(index, (cell, states))| {
            simd.run(
                #[inline(always)]
                || {
                    let element = Element::<D, N>::of(geometry, index);
                    let strains =
                        element.strains(problem.mesh.cell(index), displacement, initial.of::<D>(index));
                    let (material, state) = (problem.material(index), problem.space.stress_state());
                    for point in 0..=D {
                        let history = &mut cell.histories[point];
                        let response = material.respond(strains[point], state, history);
                        states[point] = material.commit(&response, history);
                    }
                },
            );
        });
    }
}
