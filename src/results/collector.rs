//! From the events of an analysis to its results.

use super::all::{FORMAT, Results};
use super::assessment::Assessment;
use super::events::Event;
use super::front::FrontPoint;
use super::load_steps::LoadStep;
use super::peak::{self, Peak};
use super::steps::Step;
use super::summary::{Equivalent, Initiation, Retardation, StopReason};
use super::tables::{CyclePoint, GrowthPoint, LoadPoint, OpeningPoint, Probe, Reaction, RootPoint};
use crate::model::Model;
use glam::DVec3;
use karb_analysis::figures::{direction, figure, spot, tuple};
use karb_analysis::fracture::FLAGS;
use karb_analysis::growth::{self, Conclusion, CycleByCycle};
use karb_analysis::job::{Closure, Criterion, Job};
use karb_analysis::solution::{self, Site, Uncracked};
use karb_analysis::stress::Remarks;
use karb_fatigue::initiation::LONGEST_LIFE;
use std::ops::Range;

/// The lives to a crack within which fatigue curves mean something.
const MEASURED_LIVES: Range<f64> = 10.0..0.1 * LONGEST_LIFE;

/// Two tips are driven alike if one has this share of the other's J.
const ALIKE: f64 = 0.998;

/// The results of a run as they come in.
pub(crate) struct Collector<'a> {
    pub results: Results,
    job: &'a Job,
    /// The warnings that belong to no step.
    warnings: Vec<String>,
}

impl<'a> Collector<'a> {
    pub fn new(model: &'a Model) -> Self {
        let (mut results, loading) = (Results::default(), &model.job.loading);
        results.units = model.output.units.clone();
        let summary = &mut results.summary;
        summary.format = FORMAT;
        summary.version = env!("CARGO_PKG_VERSION").into();
        summary.title.clone_from(&model.title);
        summary.notes.clone_from(&model.notes);
        summary.warnings.clone_from(&model.warnings);

        summary.assessment =
            model.no_assessment.clone().map(|statement| Assessment { statement, ..Assessment::default() });
        summary.reference_stress_mpa = model.job.reference_stress.filter(|_| model.job.cracks.is_some());
        let peak = loading.nominal_stress();
        summary.kt_given = model.given_kt;
        summary.nominal_stress_mpa = peak.map(|peak| peak * model.given);
        summary.nominal_shear_mpa = loading.nominal_shear().map(|shear| shear * model.given);
        summary.nominal_stress_max_mpa = peak;
        // Adding zero turns -0 into 0.
        summary.nominal_stress_min_mpa = loading.ratio.zip(peak).map(|(ratio, peak)| ratio * peak + 0.0);
        Self { results, job: &model.job, warnings: model.warnings.clone() }
    }

    pub fn add_preparation(&mut self, sites: &[Site], remarks: &Remarks) {
        self.results.summary.notes.extend_from_slice(&remarks.notes);
        self.warnings.extend_from_slice(&remarks.warnings);
        for Site { flaw, centre, normal, singularity } in sites {
            let (number, centre) = (flaw + 1, spot(&centre.to_array()));
            let normal = tuple(&normal.to_array().map(|part| (1e4 * part).round() / 1e4 + 0.0));
            self.results
                .summary
                .notes
                .push(format!("flaw {number} is put at {centre}, with the normal {normal}"));
            if singularity.is_some() {
                self.warnings.push(format!(
                    "the hot spot of flaw {number} is at a sharp corner, a support or a point load, where the stress is the mesh's; if the real part is not like that there, give the flaw its centre"
                ));
            }
        }
        self.refresh_warnings();
    }

    pub fn add_load_step(&mut self, step: &solution::LoadStep) {
        self.results.summary.load_steps.push(LoadStep::new(step));
    }

    pub fn add_uncracked(&mut self, uncracked: &Uncracked) {
        let results = &mut self.results;
        results.root = uncracked.root.iter().map(RootPoint::new).collect();
        results.reactions = uncracked.reactions.iter().map(|reaction| Reaction::new(0, reaction)).collect();

        let summary = &mut results.summary;
        summary.kt = uncracked.kt;
        summary.kt_torsion = uncracked.kt_shear;
        summary.peak_stress_mpa =
            summary.kt_given.or(summary.kt).zip(summary.nominal_stress_mpa).map(|(kt, stress)| kt * stress);
        summary.dofs = summary.dofs.max(uncracked.dofs);
        summary.root = results.root.get(results.root.len() / 2).cloned();
        summary.max_von_mises_mpa = uncracked.peaks.map(|peaks| peaks.von_mises.stress);
        summary.peak = uncracked.peaks.as_ref().map(Peak::new);
        self.warnings.extend(uncracked.peaks.iter().flat_map(peak::warnings));
        summary.reactions.clone_from(&results.reactions);
        summary.probes = uncracked.probes.iter().map(Probe::new).collect();

        if let Some(start) = &uncracked.crack_start {
            summary.initiation_cycles = Some(start.life);
            summary.initiation = Some(Initiation::new(start, self.job.part.metals.main.elasticity.young));
            results.cycle = start.cycle.iter().map(CyclePoint::new).collect();
            let criterion = self.job.initiation.as_ref().map(|plan| plan.criterion);
            let has_limit =
                matches!(criterion, Some(Criterion::StressLife(curve)) if curve.second_slope.is_none());
            let peak = start.cycle.iter().map(|instant| instant.stress.abs()).fold(0.0, f64::max);
            let ultimate = self.job.part.metals.main.ultimate_strength;
            if let (Some(Criterion::StressLife(_)), Some(ultimate)) =
                (criterion, ultimate.filter(|&own| peak > own))
            {
                let [peak, ultimate] = [peak, ultimate].map(figure);
                self.warnings.push(format!(
                    "the stress reaches {peak} MPa, above the ultimate strength of {ultimate} MPa, where a stress-life curve says nothing; unless that is the elastic peak of a notch, the part breaks at its first load"
                ));
            } else if has_limit && start.life >= MEASURED_LIVES.end {
                summary.notes.push("every amplitude is below the fatigue limit, so no crack starts; the life stands for one without end".into());
            } else if !MEASURED_LIVES.contains(&start.life) {
                self.warnings.push(
                    "the life to a crack lies far outside the range in which fatigue curves are measured"
                        .into(),
                );
            }
        }
        self.warnings.extend(uncracked.coarseness.clone());
        if uncracked.is_unsettled {
            self.warnings.push("the loop of the uncracked specimen had not settled after 6 cycles".into());
        }
        self.refresh_warnings();
    }

    pub fn add_step(&mut self, step: &growth::Step) {
        let (results, solution) = (&mut self.results, step.solution);
        for (tip, front) in solution.fronts.iter().enumerate() {
            results.steps.push(Step::new(self.job, step, tip));
            if self.job.method.is_solid() {
                results
                    .front
                    .extend((0..front.nodes.len()).map(|node| FrontPoint::new(self.job, step, tip, node)));
            }
        }
        for row in &mut results.steps {
            row.cycles = step.cycles.get(row.step).copied().filter(|cycles| cycles.is_finite());
        }
        results.summary.events.extend(step.changes.iter().map(|change| Event::new(step.number, change)));
        time_events(results);
        results.load_curve.extend(
            solution.load_curve.iter().map(|own| LoadPoint::new(step.number, solution.tip(own.front), own)),
        );
        let reactions: Vec<_> =
            solution.reactions.iter().map(|reaction| Reaction::new(step.number, reaction)).collect();
        results.reactions.extend_from_slice(&reactions);

        let summary = &mut results.summary;
        summary.dofs = summary.dofs.max(solution.dofs);
        summary.final_crack_mm = solution.fronts.iter().map(|front| front.extent.length).reduce(f64::max);
        if step.number == 0 {
            // Of tips that are alike but for their meshes, the first leads.
            let drive = |row: &Step| row.delta_j_mpa_m.unwrap_or(row.j_max_mpa_m);
            let hardest = results.steps.iter().map(drive).fold(0.0, f64::max);
            if let Some(lead) = results.steps.iter().find(|row| drive(row) >= ALIKE * hardest) {
                (summary.lead_tip, summary.k1_mpa_sqrt_m) = (Some(lead.tip), Some(lead.k1_mpa_sqrt_m));
                (summary.j_max_mpa_m, summary.delta_j_mpa_m) = (Some(lead.j_max_mpa_m), lead.delta_j_mpa_m);
                summary.delta_k_mpa_sqrt_m = lead.delta_k_mpa_sqrt_m;
            }
            if let Some(axes) =
                summary.lead_tip.and_then(|tip| solution.fronts.get(tip).and(solution.semi_axes(tip)))
            {
                let [a, c] = axes.map(|axis| unsigned_direction(axis.direction));
                summary.notes.push(format!("the depth a of the first crack lies along {a}, and c along {c}"));
            }
            summary.reactions = reactions;
            summary.probes = solution.probes.iter().map(Probe::new).collect();
            if results.front.iter().any(|point| !point.reliable) {
                summary.notes.push("close to where a front meets a free surface, J and K are unreliable (`reliable` in front.csv)".into());
            }
        }
        self.refresh_warnings();
    }

    pub fn conclude(&mut self, conclusion: Conclusion) {
        let last = self.results.steps.last().map_or(0, |row| row.step);
        self.results.summary.events.extend(conclusion.changes.iter().map(|change| Event::new(last, change)));
        time_events(&mut self.results);
        if let Some(verdict) = conclusion.assessment {
            self.results.summary.assessment = Some(Assessment::new(verdict));
        }
        if let Some(curve) = &conclusion.cycle_by_cycle {
            self.add_curve(curve);
        } else if self.job.growth.as_ref().is_some_and(|growth| growth.by_cycle) {
            // Growth ended where it began.
            for row in &mut self.results.steps {
                row.cycles = Some(0.0);
            }
        }

        let (summary, life) = (&mut self.results.summary, conclusion.life);
        summary.dofs = summary.dofs.max(conclusion.dofs);
        summary.life_cycles = life;
        summary.total_life_cycles =
            life.zip(summary.initiation_cycles).map(|(growth, initiation)| growth + initiation);
        summary.life_blocks =
            life.zip(self.job.loading.sequence.as_ref()).map(|(life, sequence)| life / sequence.count());
        if let Some(curve) = conclusion.cycle_by_cycle.filter(|_| self.job.loading.has_channels()) {
            summary.life_blocks = life.and(curve.samples.last()).map(|sample| sample.blocks);
        }
        summary.stop_reason = Some(StopReason::new(conclusion.stop));
        self.warnings.extend(conclusion.warnings);
        self.refresh_warnings();
    }

    /// Adds growth that was followed cycle by cycle, and gives its cycles to the steps that it passed.
    fn add_curve(&mut self, curve: &CycleByCycle) {
        let results = &mut self.results;
        let has_closure =
            self.job.growth.as_ref().is_some_and(|growth| !matches!(growth.closure, Closure::None));
        let mut before = None;
        for (index, sample) in curve.samples.iter().enumerate() {
            results.growth.push(GrowthPoint::new(
                before.filter(|_| !curve.leaps.contains(&index)),
                sample,
                has_closure,
            ));
            before = Some(sample);
        }
        results.opening = curve.last_opening.iter().map(OpeningPoint::new).collect();

        let reached = curve.samples[curve.samples.len() - 1].length;
        results.summary.final_crack_mm = Some(reached);
        results.summary.retardation = curve.retardation.iter().map(Retardation::new).collect();
        results.summary.equivalent = curve.equivalent.as_ref().map(Equivalent::new);

        for (rows, reached) in results.steps.chunk_by_mut(|a, b| a.step == b.step).zip(&curve.steps) {
            for row in rows.iter_mut() {
                row.cycles = Some(reached.cycles);
            }
            if let Some(near) = results.growth.get(reached.sample.max(1)) {
                let row = &mut rows[reached.front];
                row.da_dn_m = near.da_dn_m;
                row.opening_load = near.opening_load.or(row.opening_load);
            }
        }
        results.summary.events.retain(|event| event.step < curve.steps.len());
        time_events(results);
    }

    /// Lists the warnings of the run, and one for each flag that names the steps it touches.
    fn refresh_warnings(&mut self) {
        let mut warnings = self.warnings.clone();
        for (asked, probe) in self.job.probes.iter().zip(&self.results.summary.probes) {
            if asked.to_array() != probe.at_mm {
                let (asked, taken) = (spot(&asked.to_array()), spot(&probe.at_mm));
                warnings.push(format!(
                    "the probe at {asked} is outside the mesh, and is read at the nearest node, {taken}"
                ));
            }
        }
        for flag in FLAGS {
            let is_flagged = |row: &&Step| row.flags.split(' ').any(|word| word == flag.word);
            let mut steps: Vec<_> =
                self.results.steps.iter().filter(is_flagged).map(|row| row.step).collect();
            steps.dedup();
            if !steps.is_empty() {
                warnings.push(format!("{}: {}", name_steps(&steps), flag.message));
            }
        }
        self.results.summary.warnings = warnings;
    }
}

/// A direction, in the sense in which its largest component is positive.
fn unsigned_direction(unit: DVec3) -> String {
    direction(unit * unit[unit.abs().max_position()].signum())
}

/// Gives each event the cycles of its step.
fn time_events(results: &mut Results) {
    for event in &mut results.summary.events {
        event.cycles = results.steps.iter().find(|row| row.step == event.step).and_then(|row| row.cycles);
    }
}

/// Rising step numbers, as in "steps 0 to 2, 5".
fn name_steps(steps: &[usize]) -> String {
    let mut runs = Vec::new();
    for run in steps.chunk_by(|a, b| a + 1 == *b) {
        runs.push(match run {
            [first, .., last] => format!("{first} to {last}"),
            _ => run[0].to_string(),
        });
    }
    format!("{} {}", if steps.len() == 1 { "step" } else { "steps" }, runs.join(", "))
}
