//! The elements of a problem with their material state: from displacements to forces and tangents.

use crate::Problem;
use crate::element::{self, Element, Tangent, for_shape, tensor_at};
use crate::graph::Graph;
use crate::instructions::Instructions;
use crate::ties::Ties;
use karb_material::{History, Lanes, PointState};
use rayon::prelude::*;

/// Cells or nodes to a parallel task: enough to outweigh its cost.
pub(crate) const GRAIN: usize = 64;

#[derive(Clone, Debug, Default)]
struct Cell {
    histories: [History; 4],
    /// Whether any point flowed at the displacement last tried.
    flowing: bool,
    /// The tangent in the matrix, where it is not the elastic one.
    tangent: Option<Box<Tangent>>,
}

pub(crate) struct Body<'a> {
    pub problem: &'a Problem,
    pub incidence: Graph,
    pub ties: Ties<'a>,
    pub geometry: Vec<Lanes>,
    /// The instruction set of the kernels.
    pub simd: Instructions,
    cells: Vec<Cell>,
    elastic_tangents: Vec<Tangent>,
    /// The force of each cell on each of its nodes.
    cell_forces: Vec<f64>,
}

/// What a trial displacement does to the body as a whole.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Survey {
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
        // A third of the cells with a tangent and a history of a dozen layers is typical near a crack.
        let plastic = if problem.can_yield() { (size_of::<Tangent>() + points * 12 * 48) / 3 } else { 0 };
        let cell = element::stride(mesh.shape) * size_of::<Lanes>()
            + size_of::<Cell>()
            + 4 * points * size_of::<PointState>();
        (mesh.cell_count() * (cell + plastic + 40 * mesh.shape.nodes()) + 200 * mesh.dofs()) as u64
    }

    pub fn new(problem: &'a Problem, simd: Instructions) -> Self {
        let mesh = &problem.mesh;
        let stride = element::stride(mesh.shape);
        let mut geometry = vec![Lanes::ZERO; mesh.cell_count() * stride];
        geometry.par_chunks_mut(stride).with_min_len(GRAIN).enumerate().for_each(|(cell, geometry)| {
            element::measure(
                mesh.shape,
                &mesh.positions(mesh.cell(cell)),
                problem.space.thickness(),
                geometry,
            );
        });
        let state = problem.space.stress_state();
        Self {
            problem,
            incidence: Graph::incidence(mesh),
            ties: Ties::new(problem),
            geometry,
            simd,
            cells: vec![Cell::default(); mesh.cell_count()],
            elastic_tangents: problem
                .materials
                .iter()
                .map(|m| Tangent::uniform(&m.elastic_tangent(state)))
                .collect(),
            cell_forces: vec![0.0; mesh.connectivity.len() * mesh.shape.dimension()],
        }
    }

    /// The tangent of a cell as of the last call of [`Self::linearise`]; at first the elastic one.
    #[inline(always)]
    pub fn tangent(&self, cell: usize) -> &Tangent {
        self.cells[cell].tangent.as_deref().unwrap_or(&self.elastic_tangents[self.problem.regions[cell]])
    }

    /// A node's place in the first cell that has it.
    pub fn local(&self, node: usize) -> usize {
        self.incidence.of(node).first().map_or(0, |&place| place as usize % self.problem.mesh.shape.nodes())
    }

    pub fn is_corner(&self, node: usize) -> bool {
        self.local(node) < self.problem.mesh.shape.corners()
    }

    /// Zeroes the entries of prescribed unknowns.
    pub fn drop_prescribed(&self, vector: &mut [f64]) {
        let nodes = vector.chunks_exact_mut(self.problem.mesh.shape.dimension()).zip(&self.problem.fixed);
        for (values, fixed) in nodes.filter(|(_, fixed)| **fixed != [false; 3]) {
            values.iter_mut().zip(fixed).filter(|(_, fixed)| **fixed).for_each(|(value, _)| *value = 0.0);
        }
    }

    /// For each node, ∫|∇N| dV: the area over which a stress acts on it.
    pub fn nodal_areas(&self) -> Vec<f64> {
        let mesh = &self.problem.mesh;
        let mut areas = vec![0.0; mesh.nodes.len()];
        for (nodes, geometry) in mesh.cells().zip(self.geometry.chunks_exact(element::stride(mesh.shape))) {
            for (&node, gradient) in nodes.iter().zip(geometry[1..].chunks_exact(mesh.shape.dimension())) {
                let square = gradient.iter().fold(Lanes::ZERO, |sum, &slope| sum + slope * slope);
                areas[node] += (Lanes(square.0.map(f64::sqrt)) * geometry[0]).sum();
            }
        }
        areas
    }

    /// The forces of the cells and the ties at a trial displacement.
    pub fn forces(&mut self, displacement: &[f64], forces: &mut [f64]) -> Survey {
        let survey = self.stress_forces(displacement, forces);
        let as_elastic = self.ties.add_forces(displacement, forces);
        Survey { nonlinear: survey.nonlinear || !as_elastic, ..survey }
    }

    /// The forces of the cells alone.
    pub fn stress_forces(&mut self, displacement: &[f64], forces: &mut [f64]) -> Survey {
        let survey = for_shape!(self.problem.mesh.shape, self.cell_forces(displacement));
        for_shape!(self.problem.mesh.shape, self.gather(forces));
        survey
    }

    fn cell_forces<const D: usize, const N: usize>(&mut self, displacement: &[f64]) -> Survey {
        let (problem, geometry, simd) = (self.problem, &self.geometry, self.simd);
        let cells = self.cells.par_iter_mut().zip(self.cell_forces.par_chunks_mut(N * D));
        let surveys = cells.enumerate().with_min_len(GRAIN).map(|(index, (cell, forces))| {
            simd.run(
                #[inline(always)]
                || {
                    let element = Element::<D, N>::of(geometry, index);
                    let gradient = element.displacement_gradient(problem.mesh.cell(index), displacement);
                    let (material, state) = (problem.material(index), problem.space.stress_state());
                    let mut stress = [[Lanes::ZERO; D]; D];
                    let mut survey = Survey::default();
                    cell.flowing = false;
                    for point in 0..=D {
                        let response =
                            material.respond(tensor_at(&gradient, point), state, &cell.histories[point]);
                        cell.flowing |= response.flowing;
                        survey.nonlinear |= response.flowing || cell.histories[point].has_yielded();
                        survey.peak_stress = survey.peak_stress.max(response.stress.von_mises());
                        for i in 0..D {
                            for j in 0..D {
                                stress[i][j].0[point] = response.stress.get(i, j);
                            }
                        }
                    }
                    element.forces(&stress, forces);
                    survey
                },
            )
        });
        surveys.reduce(Survey::default, |a, b| Survey {
            peak_stress: a.peak_stress.max(b.peak_stress),
            nonlinear: a.nonlinear || b.nonlinear,
        })
    }

    fn gather<const D: usize, const N: usize>(&self, forces: &mut [f64]) {
        let shares = self.cell_forces.as_chunks::<D>().0;
        let nodes = forces.as_chunks_mut::<D>().0.par_iter_mut();
        nodes.enumerate().with_min_len(32 * GRAIN).for_each(|(node, force)| {
            *force = [0.0; D];
            for &place in self.incidence.of(node) {
                (0..D).for_each(|axis| force[axis] += shares[place as usize][axis]);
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
                    let gradient = element.displacement_gradient(self.problem.mesh.cell(index), displacement);
                    element.forces(&self.tangent(index).apply(&gradient), forces);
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
        let (problem, geometry, elastic, simd) =
            (self.problem, &self.geometry, &self.elastic_tangents, self.simd);
        let update = |(index, cell): (usize, &mut Cell)| {
            if !cell.flowing {
                return cell.tangent.take().is_some();
            }
            let tangent =
                cell.tangent.get_or_insert_with(|| Box::new(elastic[problem.regions[index]].clone()));
            simd.run(
                #[inline(always)]
                || {
                    let element = Element::<D, N>::of(geometry, index);
                    let gradient = element.displacement_gradient(problem.mesh.cell(index), displacement);
                    let (material, state) = (problem.material(index), problem.space.stress_state());
                    for point in 0..=D {
                        let history = &cell.histories[point];
                        let response = material.respond(tensor_at(&gradient, point), state, history);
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
    }

    fn commit_cells<const D: usize, const N: usize>(
        &mut self,
        displacement: &[f64],
        points: &mut [PointState],
    ) {
        let (problem, geometry, simd) = (self.problem, &self.geometry, self.simd);
        let cells = self.cells.par_iter_mut().zip(points.par_chunks_mut(D + 1));
        cells.enumerate().with_min_len(GRAIN).for_each(|(index, (cell, states))| {
            simd.run(
                #[inline(always)]
                || {
                    let element = Element::<D, N>::of(geometry, index);
                    let gradient = element.displacement_gradient(problem.mesh.cell(index), displacement);
                    let (material, state) = (problem.material(index), problem.space.stress_state());
                    for point in 0..=D {
                        let history = &mut cell.histories[point];
                        let response = material.respond(tensor_at(&gradient, point), state, history);
                        states[point] = material.commit(&response, history);
                    }
                },
            );
        });
    }
}
