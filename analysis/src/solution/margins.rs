//! How far one state of the cracks is from fracture and from collapse.

use crate::Failure;
use crate::fracture::{Gauge, MeasuredFront};
use crate::job::{Assessment, DiagramKind, Job, Loading};
use crate::stress::{self, Cycle, MeshedPart};
use karb_fatigue::Spline;
use karb_fatigue::assessment::{Diagram, Line, Point, Strengths};
use karb_post::fracture::Domain;
use karb_solver::{Problem, SolveError, Solver, State};
use serde::{Deserialize, Serialize};
use std::collections::hash_map::{Entry, HashMap};
use std::f64::consts::PI;
use std::sync::atomic::AtomicBool;

/// Without an assessment, collapse is sought up to this multiple of the load, which is enough to locate the end by.
const SOUGHT: f64 = 1.15;
/// With one, a part that carries this many times its load is taken to collapse there.
const AMPLE: f64 = 1e4;
/// An instant stands for another that opens a front by no more than this share further.
const SAME_OPENING: f64 = 0.002;
/// The pieces in which a line is drawn, and those in which it is solved.
const DRAWN: u32 = 96;
const SOLVED: u32 = 24;

/// The margins of one state.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Margins {
    /// The multiple of the maximum load at which the section collapses, if it was sought and found.
    pub collapse_load: Option<f64>,
    /// In an assessment: the worst point of each front.
    pub fronts: Vec<Margin>,
    /// The line of the diagram for the weakest of those, as L_r and K_r, down to its cut-off.
    pub line: Vec<[f64; 2]>,
    /// For each overload, the multiple of it that the part survives.
    pub overloads: Vec<f64>,
}

/// The point of one front in the diagram.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Margin {
    /// The multiple of the maximum load at which it reaches the line.
    pub residual_strength: f64,
    /// L_r under the limit load.
    pub l_r: f64,
    /// K_r under the limit load.
    pub k_r: f64,
}

impl Margins {
    /// That of the weakest front.
    pub fn weakest(&self) -> Option<Margin> {
        self.fronts.iter().copied().min_by(|a, b| a.residual_strength.total_cmp(&b.residual_strength))
    }

    fn strength(&self) -> f64 {
        self.weakest().map_or(f64::INFINITY, |margin| margin.residual_strength)
    }

    /// Takes from those of another instant whatever is worse.
    fn lower_to(&mut self, other: Self) {
        if other.strength() < self.strength() {
            self.line = other.line;
        }
        self.collapse_load = self.collapse_load.into_iter().chain(other.collapse_load).reduce(f64::min);
        for (own, other) in self.fronts.iter_mut().zip(other.fronts) {
            if (other.residual_strength, -other.k_r) < (own.residual_strength, -own.k_r) {
                *own = other;
            }
        }
    }
}

/// One solved state.
pub(super) struct Assessed<'a> {
    pub job: &'a Job,
    pub part: &'a MeshedPart,
    pub gauges: &'a [Gauge<'a>],
    pub fronts: &'a [MeasuredFront],
    pub cancel: &'a AtomicBool,
}

impl Assessed<'_> {
    /// The least margins of any instant; none unless the job needs them. The cycle peaks at the time `start`.
    pub fn margins(&self, loading: &Loading, start: f64, cycle: &Cycle) -> Result<Margins, Failure> {
        let Self { job, part, cancel, .. } = *self;
        let ligament = self.fronts.iter().map(|front| front.extent.ligament).fold(f64::INFINITY, f64::min);
        let checks_collapse = job.growth.as_ref().is_some_and(|growth| growth.checks_collapse);
        let may_collapse =
            |state: &State| checks_collapse && stress::may_collapse(part, &job.part.metals, state, ligament);
        let is_needed = job.assessment.is_some() || cycle.ends().any(may_collapse);
        // The highest load of a history of several columns may lie outside its widest cycle.
        if !(is_needed || (checks_collapse && loading.has_channels())) {
            return Ok(Margins::default());
        }

        let primary = stress::primary(&part.problem);
        let solver = part.solver(&primary, cancel)?;
        let mut margins: Option<Margins> = None;
        for factors in self.worst_instants(loading, start, &primary, &solver) {
            let elastic = solver.elastic_state(&factors);
            if is_needed || may_collapse(&elastic) {
                let own = self.under(&primary, &factors, &elastic)?;
                margins.get_or_insert_with(|| own.clone()).lower_to(own);
            }
        }

        let mut margins = margins.unwrap_or_default();
        let mut by_level = HashMap::new();
        for (_, overload) in loading.overloads.iter().filter(|_| job.assessment.is_some()) {
            if let Entry::Vacant(entry) = by_level.entry(overload.max.to_bits()) {
                let factors = loading.factors_of(overload.max);
                entry.insert(self.under(&primary, &factors, &solver.elastic_state(&factors))?.strength());
            }
            margins.overloads.push(by_level[&overload.max.to_bits()]);
        }
        Ok(margins)
    }

    /// The load factors that open each front most, and those whose primary loads do; each once.
    fn worst_instants(
        &self,
        loading: &Loading,
        start: f64,
        primary: &Problem,
        solver: &Solver,
    ) -> Vec<Vec<f64>> {
        let mut instants = vec![loading.factors_at(start), loading.factors_at(start + PI)];
        instants.extend(loading.instants());

        let mut chosen: Vec<usize> = Vec::new();
        let mut choose = |opening: &dyn Fn(&[f64]) -> f64| {
            let openings: Vec<_> = instants.iter().map(|factors| opening(factors)).collect();
            let most = openings.iter().copied().fold(0.0, f64::max);
            let is_worst = |instant: usize| openings[instant] >= (1.0 - SAME_OPENING) * most;
            if most > 0.0 && !chosen.iter().any(|&instant| is_worst(instant)) {
                chosen.extend((0..instants.len()).find(|&instant| is_worst(instant)));
            }
        };
        for (gauge, front) in self.gauges.iter().zip(&primary.mesh.fronts) {
            choose(&|factors| gauge.elastic.mean_opening(factors));

            let domain = Domain::new(primary, front);
            let of_pattern = |pattern: usize| -> f64 {
                let only = loading.only(pattern);
                let k = domain.intensities(&solver.elastic(&only), &only);
                k.iter().zip(domain.shares()).map(|(k, share)| k[0] * share).sum()
            };
            let unit_k: Vec<_> = (0..loading.patterns.len()).map(of_pattern).collect();
            choose(&|factors| unit_k.iter().zip(factors).map(|(k, factor)| k * factor).sum());
        }
        if chosen.is_empty() {
            chosen.push(0);
        }
        chosen.into_iter().map(|instant| instants[instant].clone()).collect()
    }

    /// The margins under some load factors, whose primary loads give an elastic state.
    fn under(&self, primary: &Problem, factors: &[f64], elastic: &State) -> Result<Margins, Failure> {
        let Self { job, part, cancel, .. } = *self;
        let most = if job.assessment.is_some() { AMPLE } else { SOUGHT };
        let collapse_load = stress::collapse_load(part, &job.part.metals, factors, elastic, most, cancel)?;
        let mut margins = Margins { collapse_load, ..Margins::default() };
        let Some(assessment) = &job.assessment else { return Ok(margins) };

        let collapse = collapse_load.unwrap_or(AMPLE);
        let mut lines = self.lines(assessment, primary, factors, collapse)?.into_iter();
        for ((front, gauge), meshed) in self.fronts.iter().zip(self.gauges).zip(&primary.mesh.fronts) {
            let metal = job.part.metals.get(front.metal);
            let (yielding, young) = (metal.yield_strength.unwrap_or_default(), metal.elasticity.young);
            let strengths =
                Strengths { yielding, ultimate: metal.ultimate_strength.unwrap_or(yielding), young };
            let diagram = Diagram { line: lines.next().unwrap_or(Line::Square), strengths };
            let toughness = metal
                .toughness
                .into_iter()
                .chain(assessment.k_c.map(|k| k * k / front.moduli[0]))
                .fold(f64::INFINITY, f64::min);
            let k_r = |[opening, sliding, tearing]: [f64; 3]| {
                (front.elastic_j([opening.max(0.0), sliding, tearing]) / toughness).sqrt()
            };

            let of_primary = Domain::new(primary, meshed).intensities(&elastic.displacement, factors);
            let stations = &front.stations[front.stations.len() - of_primary.len()..];
            let mut worst = Margin { residual_strength: f64::INFINITY, l_r: 0.0, k_r: 0.0 };
            for (index, &k) in
                of_primary.iter().enumerate().filter(|own| front.is_reliable_at(stations[own.0].along))
            {
                // What holds a crack shut has to be overcome first.
                let total = gauge.elastic.k(index, factors);
                let secondary = k_r(total) - k_r([-total[0], 0.0, 0.0]) - k_r(k);
                let point = Point { l_r: strengths.cut_off() / collapse, primary: k_r(k), secondary };
                let (load, residual_strength) = (assessment.limit_load, diagram.failing_load(point));
                let own = Margin {
                    residual_strength,
                    l_r: load * point.l_r,
                    k_r: (load * point.primary + secondary).max(0.0),
                };
                if (own.residual_strength, -own.k_r) < (worst.residual_strength, -worst.k_r) {
                    worst = own;
                }
            }
            if margins.weakest().is_none_or(|weakest| worst.residual_strength < weakest.residual_strength) {
                let places =
                    (0..=DRAWN).map(|piece| strengths.cut_off() * f64::from(piece) / f64::from(DRAWN));
                margins.line =
                    places.map(|l_r| [l_r, diagram.at(l_r)]).chain([[strengths.cut_off(), 0.0]]).collect();
            }
            margins.fronts.push(worst);
        }
        Ok(margins)
    }

    /// The line of each front. One that is solved follows the primary loads up to collapse.
    fn lines(
        &self,
        assessment: &Assessment,
        primary: &Problem,
        factors: &[f64],
        collapse: f64,
    ) -> Result<Vec<Line>, Failure> {
        let count = self.fronts.len();
        match assessment.diagram {
            DiagramKind::Bs7910 => return Ok(vec![Line::Bs7910; count]),
            DiagramKind::Api579 => return Ok(vec![Line::Api579; count]),
            DiagramKind::None => return Ok(vec![Line::Square; count]),
            DiagramKind::Solved => {}
        }
        let domains: Vec<_> = primary.mesh.fronts.iter().map(|front| Domain::new(primary, front)).collect();
        let total_j = |domain: &Domain, state: &State| -> f64 {
            domain.j(state).iter().zip(domain.shares()).map(|(j, share)| j.value() * share).sum()
        };
        let mut solver = self.part.solver(primary, self.cancel)?;
        let (unit, mut curves, mut is_standing) =
            (solver.elastic_state(factors), vec![vec![[0.0, 1.0]]; count], true);
        for level in 1..=SOLVED {
            let share = f64::from(level) / f64::from(SOLVED);
            let load = share * collapse;
            match is_standing
                .then(|| solver.load_to(&factors.iter().map(|own| own * load).collect::<Vec<_>>(), 1.0))
            {
                Some(Err(SolveError::Collapse { .. })) => is_standing = false,
                Some(Err(error)) => return Err(self.part.failure(&error)),
                _ => {}
            }
            let state = solver.state();
            for ((curve, domain), front) in curves.iter_mut().zip(&domains).zip(self.fronts) {
                let metal = self.job.part.metals.get(front.metal);
                let cut_off = metal
                    .flow_stress
                    .zip(metal.yield_strength)
                    .map_or(1.0, |(flow, yielding)| flow / yielding);
                let height = (load * load * total_j(domain, &unit) / total_j(domain, &state)).sqrt().min(1.0);
                curve.push([share * cut_off, if is_standing { height } else { 0.0 }]);
            }
        }
        Ok(curves.into_iter().map(|curve| Line::Solved(Spline::new(curve))).collect())
    }
}
