//! The specimen without a crack: K_t, and the stresses at the root of its notch.

use super::cycle::Loop;
use super::initiation::{self, Found};
use super::{Cycle, Setup};
use crate::model::Bar;
use crate::output::fields;
use crate::{Error, Model, Probe, Reaction, Results, RootPoint};
use karb_fatigue::initiation::{LONGEST_LIFE, neuber_strain};
use karb_material::{PointState, Tensor};
use karb_mesh::beam::{Portion, sets};
use karb_post::recover;
use karb_post::vtk::Field;
use karb_solver::{SolveError, Solver, State};
use std::sync::atomic::AtomicBool;

#[derive(Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Intact {
    dofs: usize,
    /// The elastic K_t under the normal stress and under torsion, at mid-thickness.
    factors: [Option<f64>; 2],
    /// From one side face to the other; empty after a collapse.
    root: Vec<RootPoint>,
    max_von_mises: Option<f64>,
    reactions: Vec<Reaction>,
    probes: Vec<Probe>,
    unsettled: bool,
    initiation: Option<Found>,
    /// The share of the load at which the specimen collapsed.
    pub collapse: Option<f64>,
    pub fields: Option<fields::Encoded>,
}

impl Intact {
    pub fn of_round_bar(model: &Model) -> Self {
        let stresses = model.nominal_stresses().map(|stress| stress.unwrap_or(0.0));
        Self {
            initiation: model.initiation.as_ref().map(|plan| initiation::on_round_bar(model, plan, stresses)),
            ..Self::default()
        }
    }

    pub fn record(&mut self, results: &mut Results, warnings: &mut Vec<String>) {
        let summary = &mut results.summary;
        [summary.kt, summary.kt_torsion] = self.factors;
        summary.peak_stress_mpa =
            summary.kt_given.or(summary.kt).zip(summary.nominal_stress_mpa).map(|(kt, stress)| kt * stress);
        summary.dofs = summary.dofs.max(self.dofs);
        summary.root = self.root.get(self.root.len() / 2).cloned();
        summary.max_von_mises_mpa = self.max_von_mises;
        (summary.reactions, summary.probes) = (self.reactions.clone(), std::mem::take(&mut self.probes));
        (results.root, results.reactions) =
            (std::mem::take(&mut self.root), std::mem::take(&mut self.reactions));
        if let Some(Found { life, summary, cycle }) = self.initiation.take() {
            (results.summary.initiation_cycles, results.summary.initiation, results.cycle) =
                (Some(life), Some(summary), cycle);
            if !(10.0..0.1 * LONGEST_LIFE).contains(&life) {
                warnings.push(
                    "the life to a crack lies far outside the range in which fatigue curves are measured"
                        .into(),
                );
            }
        }
        if self.unsettled {
            warnings.push("the loop of the uncracked specimen had not settled after 6 cycles".into());
        }
    }
}

pub(super) fn solve(
    model: &Model,
    setup: &Setup,
    with_fields: bool,
    cancel: &AtomicBool,
) -> Result<Intact, Error> {
    let mesh = &setup.problem.mesh;
    let mut solver = setup.solver(&setup.problem, cancel)?;
    let root = model.bar().map(|bar| Root::new(model, bar, setup, &solver));
    let factors = root.as_ref().map_or([None; 2], |root| root.factors_at(root.middle));
    let intact = Intact { dofs: mesh.dofs(), factors, ..Intact::default() };
    let largest_strain = |change: &State| {
        change.points.iter().map(|point| point.strain.equivalent_strain()).fold(0.0, f64::max)
    };
    let solved = Cycle::run(model, &mut solver, 0.0, largest_strain, |_| true).and_then(|cycle| {
        let time = cycle.reversal.as_ref().map_or(0.0, |reversal| reversal.time);
        let found = model
            .initiation
            .as_ref()
            .map(|plan| initiation::on_mesh(model, plan, &setup.problem, &mut solver, time));
        Ok((cycle, found.transpose()?.unzip()))
    });
    let (cycle, (initiation, lives)) = match solved {
        Ok(solved) => solved,
        Err(SolveError::Collapse { reached }) => return Ok(Intact { collapse: Some(reached), ..intact }),
        Err(error) => return Err(setup.failure(&error)),
    };
    drop(solver);
    let von_mises =
        || recover(mesh, &cycle.peak, |point| point.stress).iter().map(Tensor::von_mises).fold(0.0, f64::max);
    Ok(Intact {
        max_von_mises: root.is_none().then(von_mises),
        root: root.map_or(Vec::new(), |root| root.points(model, &cycle)),
        reactions: setup.reactions(model, &cycle.reactions),
        probes: setup.probes(model, &cycle.peak),
        unsettled: cycle.ending() == Loop::Unsettled,
        fields: with_fields
            .then(|| {
                fields::encode(
                    setup,
                    &cycle,
                    lives.map(|lives| Field::scalar("log10_life", lives)).into_iter().collect(),
                )
            })
            .transpose()?,
        initiation,
        ..intact
    })
}

/// The nodes along the root of a bar's notch.
struct Root<'a> {
    setup: &'a Setup,
    nodes: Vec<usize>,
    middle: usize,
    /// The elastic K_t at each node, under the normal stress and under torsion.
    concentration: [Option<Vec<f64>>; 2],
}

impl<'a> Root<'a> {
    fn new(model: &Model, bar: &Bar, setup: &'a Setup, solver: &Solver) -> Self {
        let mesh = &setup.problem.mesh;
        let mut nodes = mesh.set(sets::ROOT).to_vec();
        nodes.sort_by(|&a, &b| mesh.nodes[a].z.total_cmp(&mesh.nodes[b].z));
        let middle = if setup.portion == Portion::Quarter { 0 } else { nodes.len() / 2 };
        let mut root = Self { setup, nodes, middle, concentration: [None, None] };
        let nominal = [model.load.nominal_stress(bar).unwrap_or(0.0), model.load.nominal_shear(&bar.beam)];
        root.concentration = [0, 1].map(|load| {
            (bar.beam.notch.is_some() && nominal[load] != 0.0).then(|| {
                let state = solver.elastic_state(&[1.0 - load as f64, load as f64]);
                root.along(&state, |point| point.stress)
                    .iter()
                    .map(|stress| stress.get(0, 2 * load) / nominal[load])
                    .collect()
            })
        });
        root
    }

    fn along(&self, state: &State, pick: fn(&PointState) -> Tensor) -> Vec<Tensor> {
        let values = recover(&self.setup.problem.mesh, state, pick);
        self.nodes.iter().map(|&node| values[node]).collect()
    }

    fn factors_at(&self, index: usize) -> [Option<f64>; 2] {
        self.concentration.each_ref().map(|factors| factors.as_ref().map(|factors| factors[index]))
    }

    fn points(&self, model: &Model, cycle: &Cycle) -> Vec<RootPoint> {
        let stress_and_strain = |state: &State| {
            [self.along(state, |point| point.stress), self.along(state, |point| point.strain)]
        };
        let [stress, strain] = stress_and_strain(&cycle.peak);
        let plastic = self.along(&cycle.peak, |point| point.plastic_strain);
        let valley = cycle.reversal.as_ref().map(|reversal| stress_and_strain(&reversal.valley.0));
        let neuber = |index: usize, load: f64| {
            let curve = model.metal.hardening.as_ref().filter(|_| model.load.torsion == 0.0)?;
            let elastic = self.factors_at(index)[0]? * model.nominal_stresses()[0]? * load;
            Some(neuber_strain(elastic, model.metal.elasticity.young, |stress| curve.plastic_strain(stress)))
        };
        let point = |index: usize| RootPoint {
            z_mm: self.setup.problem.mesh.nodes[self.nodes[index]].z,
            kt: self.factors_at(index)[0],
            kt_torsion: self.factors_at(index)[1],
            stress_max_mpa: stress[index].get(0, 0),
            stress_min_mpa: valley.as_ref().map(|[stress, _]| stress[index].get(0, 0)),
            strain_max: strain[index].get(0, 0),
            strain_min: valley.as_ref().map(|[_, strain]| strain[index].get(0, 0)),
            shear_max_mpa: stress[index].get(0, 2),
            von_mises_max_mpa: stress[index].von_mises(),
            plastic_strain_max: plastic[index].equivalent_strain(),
            neuber_strain_max: neuber(index, 1.0),
            neuber_strain_range: model
                .load
                .ratio
                .and_then(|ratio| Some(2.0 * neuber(index, 0.5 * (1.0 - ratio))?.abs())),
        };
        let image =
            |point: RootPoint| RootPoint { z_mm: -point.z_mm, shear_max_mpa: -point.shear_max_mpa, ..point };
        let mirrored = if self.setup.portion == Portion::Quarter { self.nodes.len() } else { 0 };
        (1..mirrored).rev().map(point).map(image).chain((0..self.nodes.len()).map(point)).collect()
    }
}
