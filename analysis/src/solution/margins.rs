//! How far one state of the cracks is from fracture and from collapse.

use crate::Failure;
use crate::fracture::{Gauge, MeasuredFront};
use crate::job::{Assessment, DiagramKind, Job, Loading};
use crate::stress::{self, Cycle, MeshedPart};
use karb_fatigue::Spline;
use karb_fatigue::assessment::{Diagram, Line, Point, Strengths};
use karb_post::fracture::Domain;
use karb_solver::{Problem, SolveError};
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;
use std::sync::atomic::AtomicBool;

/// Without an assessment, collapse is sought up to this multiple of the load, which is enough to locate the end by.
const SOUGHT: f64 = 1.15;
/// With one, a part that carries this many times its load is taken to collapse there.
const AMPLE: f64 = 1e4;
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
    /// The margins at that end of a cycle which opens a crack most; none unless the job needs them. The cycle peaks at
    /// the time `start`.
    pub fn margins(&self, loading: &Loading, start: f64, cycle: &Cycle) -> Result<Margins, Failure> {
        let Self { job, part, gauges, .. } = *self;
        let ligament = self.fronts.iter().map(|front| front.extent.ligament).fold(f64::INFINITY, f64::min);
        let is_near_collapse = job.growth.as_ref().is_some_and(|growth| growth.checks_collapse)
            && cycle.ends().any(|state| stress::may_collapse(part, &job.part.metals, state, ligament));
        if job.assessment.is_none() && !is_near_collapse {
            return Ok(Margins::default());
        }
        let opening = |factors: &[f64]| {
            gauges.iter().map(|gauge| gauge.elastic.mean_opening(factors)).fold(0.0, f64::max)
        };
        let [peak, valley] = [0.0, PI].map(|time| loading.factors_at(start + time));
        self.under(if opening(&valley) > opening(&peak) { &valley } else { &peak })
    }

    fn under(&self, factors: &[f64]) -> Result<Margins, Failure> {
        let Self { job, part, cancel, .. } = *self;
        let primary = stress::primary(&part.problem);
        let elastic = part.solver(&primary, cancel)?.elastic_state(factors);
        let most = if job.assessment.is_some() { AMPLE } else { SOUGHT };
        let collapse_load = stress::collapse_load(part, &job.part.metals, factors, &elastic, most, cancel)?;
        let mut margins = Margins { collapse_load, ..Margins::default() };
        let Some(assessment) = &job.assessment else { return Ok(margins) };

        let collapse = collapse_load.unwrap_or(AMPLE);
        let mut lines = self.lines(assessment, &primary, factors, collapse)?.into_iter();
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

            let of_primary = Domain::new(&primary, meshed).intensities(&elastic.displacement, factors);
            let stations = &front.stations[front.stations.len() - of_primary.len()..];
            let mut worst = Margin { residual_strength: f64::INFINITY, l_r: 0.0, k_r: 0.0 };
            for (index, &k) in
                of_primary.iter().enumerate().filter(|own| front.is_reliable_at(stations[own.0].along))
            {
                let secondary = k_r(gauge.elastic.k(index, factors)) - k_r(k);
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
        let total_j = |domain: &Domain, state: &karb_solver::State| -> f64 {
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
