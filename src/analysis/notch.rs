//! The uncracked notch: K_t and the stresses at its root.

use super::{Cycle, Setup};
use crate::output::fields;
use crate::{Error, Model, RootPoint};
use karb_material::{PointState, Tensor};
use karb_mesh::beam::{Portion, sets};
use karb_post::recover;
use karb_solver::{SolveError, State};
use std::sync::atomic::AtomicBool;

pub(super) struct NotchResult {
    pub dofs: usize,
    /// The elastic K_t under the normal stress and under torsion, at mid-thickness.
    pub factors: [Option<f64>; 2],
    /// From one side face to the other; empty after a collapse.
    pub root: Vec<RootPoint>,
    /// The share of the load at which the specimen collapsed.
    pub collapse: Option<f64>,
    pub stable: bool,
    pub fields: Option<Vec<u8>>,
}

pub(super) fn solve(model: &Model, with_fields: bool, cancel: &AtomicBool) -> Result<NotchResult, Error> {
    let setup = Setup::new(model, None)?;
    let (problem, mesh) = (&setup.problem, &setup.problem.mesh);
    let mut solver = setup.solver(cancel)?;
    let mut nodes = mesh.set(sets::ROOT).to_vec();
    nodes.sort_by(|&a, &b| mesh.nodes[a].z.total_cmp(&mesh.nodes[b].z));
    let middle = if setup.portion == Portion::Quarter { 0 } else { nodes.len() / 2 };
    let along_root = |state: &State, pick: fn(&PointState) -> Tensor| -> Vec<Tensor> {
        let values = recover(mesh, state, pick);
        nodes.iter().map(|&node| values[node]).collect()
    };

    let beam = &model.specimen.beam;
    let nominal = [model.load.nominal_stress(beam), model.load.nominal_shear(beam)];
    let concentration = [0, 1].map(|load| {
        (beam.notch.is_some() && nominal[load] != 0.0).then(|| {
            let state = problem.elastic_state(solver.elastic(&[1.0 - load as f64, load as f64]));
            let stresses = along_root(&state, |point| point.stress);
            stresses.iter().map(|stress| stress.get(0, 2 * load) / nominal[load]).collect::<Vec<_>>()
        })
    });
    let factors_at =
        |index: usize| concentration.each_ref().map(|factors| factors.as_ref().map(|factors| factors[index]));
    let mut result = NotchResult {
        dofs: mesh.dofs(),
        factors: factors_at(middle),
        root: Vec::new(),
        collapse: None,
        stable: true,
        fields: None,
    };

    let measure = |change: &State| along_root(change, |point| point.strain)[middle].equivalent_strain();
    let cycle = match Cycle::run(model, &mut solver, 0.0, measure) {
        Ok(cycle) => cycle,
        Err(SolveError::Collapse { reached }) => {
            return Ok(NotchResult { collapse: Some(reached), ..result });
        }
        Err(error) => return Err(setup.failure(&error)),
    };
    drop(solver);
    let stress_and_strain =
        |state: &State| [along_root(state, |point| point.stress), along_root(state, |point| point.strain)];
    let [stress, strain] = stress_and_strain(&cycle.peak);
    let plastic = along_root(&cycle.peak, |point| point.plastic_strain);
    let valley = cycle.reversal.as_ref().map(|reversal| stress_and_strain(&reversal.valley.0));
    let point = |index: usize| RootPoint {
        z_mm: mesh.nodes[nodes[index]].z,
        kt: factors_at(index)[0],
        kt_torsion: factors_at(index)[1],
        stress_max_mpa: stress[index].get(0, 0),
        stress_min_mpa: valley.as_ref().map(|[stress, _]| stress[index].get(0, 0)),
        strain_max: strain[index].get(0, 0),
        strain_min: valley.as_ref().map(|[_, strain]| strain[index].get(0, 0)),
        shear_max_mpa: stress[index].get(0, 2),
        von_mises_max_mpa: stress[index].von_mises(),
        plastic_strain_max: plastic[index].equivalent_strain(),
    };
    if setup.portion == Portion::Quarter {
        let image =
            |point: RootPoint| RootPoint { z_mm: -point.z_mm, shear_max_mpa: -point.shear_max_mpa, ..point };
        result.root.extend((1..nodes.len()).rev().map(point).map(image));
    }
    result.root.extend((0..nodes.len()).map(point));
    result.stable = cycle.reversal.as_ref().is_none_or(|reversal| reversal.stable);
    result.fields = with_fields.then(|| fields::encode(mesh, &cycle)).transpose()?;
    Ok(result)
}
