//! Putting temperatures, accelerations and residual stresses into the cells of a part.

use super::fault::{Fault, Subject};
use super::materials::Materials;
use super::sampling::{Sampled, fine_rule, sample};
use crate::job::{Distribution, InnerLoad, Metal, Metals};
use glam::DVec3;
use karb_material::{History, Past, Tensor};
use karb_solver::{Inner, Problem, Space};
use rayon::prelude::*;
use std::ops::Add;

/// Two initial strains at one node are alike if they differ by less than this.
const SAME_STRAIN: f64 = 1e-12;

/// The cells of a problem, with their metals.
#[derive(Clone, Copy)]
pub(super) struct Body<'a> {
    pub problem: &'a Problem,
    pub materials: &'a Materials,
    pub metals: &'a Metals,
    /// Whether it is the part's own mesh.
    pub is_first_mesh: bool,
}

/// What a load adds to a pattern.
#[derive(Default)]
pub(super) struct Added {
    pub inner: Inner,
    /// The past of each stress point; empty unless it is a residual stress in a metal that may yield.
    pub past: Vec<Past>,
    /// As [`Sampled::misfit`].
    pub misfit: (f64, usize),
    /// As [`Sampled::detail`], if it has an initial strain.
    pub detail: Option<f64>,
}

impl Added {
    fn strain(Sampled { at_points, at_nodes, misfit, detail }: Sampled) -> Self {
        let mut inner = Inner::default();
        (inner.strain, inner.strain_at_nodes) = (at_points, at_nodes);
        Self { inner, past: Vec::new(), misfit, detail: Some(detail) }
    }

    /// Adds it to one of a problem's patterns.
    pub fn add_to(self, problem: &mut Problem, pattern: usize) {
        let (sum, own) = (&mut problem.loads[pattern].inner, self.inner);
        add(&mut sum.forces, own.forces);
        add(&mut sum.body_force, own.body_force);
        add(&mut sum.strain, own.strain);
        add(&mut sum.strain_at_nodes, own.strain_at_nodes);
        sum.face_tractions.extend(own.face_tractions);
        sum.face_tractions.sort_by_key(|loaded| loaded.0);
        if !self.past.is_empty() {
            problem.past = self.past;
        }
    }
}

/// Adds one list to another. An empty one is zero.
fn add<T: Copy + Add<Output = T>>(sum: &mut Vec<T>, values: Vec<T>) {
    if sum.is_empty() {
        *sum = values;
    } else {
        sum.iter_mut().zip(values).for_each(|(sum, value)| *sum = *sum + value);
    }
}

impl Body<'_> {
    /// What a load does within the cells; nothing if it acts on the faces of cracks.
    pub fn load(&self, load: &InnerLoad) -> Result<Added, Fault> {
        match load {
            InnerLoad::Temperature { regions, rise } => self.heat(regions, rise),
            InnerLoad::Acceleration { regions, field } => self.accelerate(regions, field),
            InnerLoad::ResidualStress { stress, histories, at_points } => self
                .prestress(stress, histories.as_ref(), at_points.as_deref())
                .map_err(|fault| fault.of(Subject::ResidualStress)),
            _ => Ok(Added::default()),
        }
    }

    /// The initial strain and the forces under which an uncracked part has a stress, and does not move.
    pub fn impose(&self, stress: &Distribution<Tensor>) -> Result<Added, Fault> {
        let mut added = Added::strain(self.strain_of(stress)?);
        added.inner.forces = self.problem.restraining_forces(&added.inner.strain);
        Ok(added)
    }

    /// A constant of the metal in each cell of some regions, or of the whole part; `None` in any other cell.
    pub fn constants(
        &self,
        regions: &[String],
        constant: fn(&Metal) -> Option<f64>,
        missing: Fault,
    ) -> Result<Vec<Option<f64>>, Fault> {
        let mesh = &self.problem.mesh;
        let mut is_inside = vec![regions.is_empty(); mesh.cell_count()];
        for &cell in regions.iter().filter_map(|name| mesh.regions.get(name)).flatten() {
            is_inside[cell] = true;
        }

        let mut constants = vec![None; mesh.cell_count()];
        for cell in (0..mesh.cell_count()).filter(|&cell| is_inside[cell]) {
            let metal = self.metals.get(self.materials.role(self.problem.regions[cell]).metal);
            constants[cell] = Some(constant(metal).ok_or_else(|| missing.clone().of(Subject::Metals))?);
        }
        Ok(constants)
    }

    fn heat(&self, regions: &[String], rise: &Distribution<f64>) -> Result<Added, Fault> {
        let missing = Fault::new(
            "a temperature acts on a material that has no `expansion`",
            "add it, such as: expansion = 1.2e-5",
        );
        let expansions = self.constants(regions, |metal| metal.expansion, missing)?;
        let strain = |cell: usize, place: DVec3| match expansions[cell] {
            Some(expansion) => Ok(Tensor::IDENTITY * (expansion * rise.at(place)?)),
            None => Ok(Tensor::ZERO),
        };
        Ok(Added::strain(sample(self.problem, strain).map_err(Fault::uncovered)?))
    }

    fn accelerate(&self, regions: &[String], field: &Distribution<DVec3>) -> Result<Added, Fault> {
        let missing = Fault::new(
            "a spin or an acceleration acts on a material that has no `density`",
            "add it, such as: density = \"7850 kg/m^3\"",
        );
        let (problem, mesh) = (self.problem, &self.problem.mesh);
        let (rule, mut inner) = (fine_rule(mesh.shape, 1), Inner::default());
        inner.forces = vec![DVec3::ZERO; mesh.nodes.len()];
        for (cell, density) in
            self.constants(regions, |metal| metal.density, missing)?.into_iter().enumerate()
        {
            let force_at = |place: DVec3| match density {
                Some(density) => Ok(field.at(place).map_err(Fault::uncovered)? * density),
                None => Ok(DVec3::ZERO),
            };
            for (point, _) in problem.stress_points(cell) {
                inner.body_force.push(force_at(point.position)?);
            }
            for own in &rule {
                let point = problem.cell_point(cell, own.at);
                let volume = point.jacobian * own.weight * problem.depth(cell, point.position);
                let force = force_at(point.position)? * volume;
                for (&node, value) in mesh.cell(cell).iter().zip(point.values) {
                    inner.forces[node] += force * value;
                }
            }
        }
        Ok(Added { inner, ..Added::default() })
    }

    /// The initial strain that gives a stress while the part is held still.
    fn strain_of(&self, stress: &Distribution<Tensor>) -> Result<Sampled, Fault> {
        let strain = |cell: usize, place: DVec3| Ok(self.initial_strain(cell, stress.at(place)?));
        sample(self.problem, strain).map_err(Fault::uncovered)
    }

    fn initial_strain(&self, cell: usize, stress: Tensor) -> Tensor {
        let is_thin = matches!(self.problem.space, Space::PlaneStress { .. });
        self.problem.material(cell).elasticity().strain(&if is_thin { stress.with_zz(0.0) } else { stress })
            * -1.0
    }

    fn prestress(
        &self,
        stress: &Distribution<Tensor>,
        histories: Option<&Distribution<History>>,
        at_points: Option<&[Tensor]>,
    ) -> Result<Added, Fault> {
        let (problem, mut added) = (self.problem, Added::strain(self.strain_of(stress)?));
        for (index, &stress) in at_points.filter(|_| self.is_first_mesh).into_iter().flatten().enumerate() {
            added.inner.strain[index] = self.initial_strain(index / problem.mesh.shape.corners(), stress);
        }
        if !problem.can_yield() {
            return Ok(added);
        }

        let past_of = |(cell, strains): (usize, &[Tensor])| {
            let material = problem.material(cell);
            let past_at = move |((point, _), strain): ((karb_solver::CellPoint, f64), &Tensor)| {
                let stress = material.elasticity().stress(strain) * -1.0;
                let history = match histories {
                    _ if material.polygon().is_empty() => History::default(),
                    Some(histories) => histories.at(point.position).unwrap_or_default(),
                    None => material.history_at(&stress),
                };
                material.past(&stress, history)
            };
            problem.stress_points(cell).zip(strains).map(past_at).collect::<Vec<_>>()
        };
        added.past = added
            .inner
            .strain
            .par_chunks(problem.mesh.shape.corners())
            .enumerate()
            .flat_map(past_of)
            .collect();
        Ok(added)
    }
}

/// Marks the nodes at which an initial strain jumps from one cell to the next. J has no term for that.
pub(super) fn mark_jumps(problem: &Problem, obstacles: &mut [bool]) {
    for load in problem.loads.iter().filter(|load| !load.inner.strain.is_empty()) {
        let mut first = vec![None; obstacles.len()];
        for (&node, &strain) in problem.mesh.connectivity.iter().zip(&load.inner.strain_at_nodes) {
            let jump = *first[node].get_or_insert(strain) - strain;
            obstacles[node] |= jump.size() > SAME_STRAIN;
        }
    }
}
