//! The life under blocks, histories and overloads, on the driving forces that the solver has found.

use super::block_rate;
use super::combined::Combined;
use super::driving_force::DrivingForce;
use super::life::{self, Passed};
use super::node_release::{self, CrackOpening};
use super::retardation::{self, Retardation};
use super::scale::Scale;
use super::stop_criteria::Stop;
use crate::Failure;
use crate::figures::figure;
use crate::job::{Closure, Growth, Job};
use karb_fatigue::closure::{Formula, StripYield};
use karb_fatigue::rainflow::Counted;
use karb_fatigue::spectrum::{self, ConversionToJ, End, Sample, Spectrum, UnitResponse};
use karb_fatigue::{DrivingForceCurve, Spline};

/// A constant amplitude is a block of more cycles than any life has.
const ENDLESS: f64 = 1e15;
/// Two lengths that differ by this share are distinct knots of a curve, with no growth to speak of between them.
const JUST_BEYOND: f64 = 1e-6;
/// A reversed pin's K matters once it is this share of the first peak's.
const PIN_DOUBT: f64 = 0.1;

/// Growth that was followed cycle by cycle.
#[derive(Default)]
pub struct CycleByCycle {
    /// The cycles up to each state, as far as the curve goes.
    pub(super) at_states: Vec<f64>,
    /// The samples that were reached without growing.
    pub leaps: Vec<usize>,
    /// Where on the curve each step lies, as far as the curve goes.
    pub steps: Vec<Reached>,
    /// The curve of the front that grew furthest. It has at least one point.
    pub samples: Vec<Sample>,
    /// What each overload did.
    pub retardation: Vec<Retardation>,
    /// The constant amplitude that stands for the sequence.
    pub equivalent: Option<Equivalent>,
    /// After node release: the opening of the crack through its last cycle.
    pub last_opening: Vec<CrackOpening>,
}

/// A step on a growth curve.
pub struct Reached {
    /// The front whose curve it is.
    pub front: usize,
    /// The cycles up to it.
    pub cycles: f64,
    /// The first sample at or beyond it.
    pub sample: usize,
}

/// The constant amplitude that grows a crack as a block does.
pub struct Equivalent {
    /// The closure formula under which it does.
    pub formula: Formula,
    /// ΔK_eff/K_max.
    pub delta: f64,
    /// Its R.
    pub ratio: f64,
}

/// The solver's results for one front, as smooth functions of its length.
struct Table<'a> {
    /// The first length and the last.
    lengths: [f64; 2],
    intensity: DrivingForceCurve,
    stress_share: DrivingForceCurve,
    modulus: f64,
    /// For each load level, the magnification of J.
    plasticity: Vec<(f64, DrivingForceCurve)>,
    /// Where the ratio differs from point to point: the shares of the loads, and the magnification of J_max. The unit
    /// of load is then the widest range, and not the peak.
    combined: Option<(Combined<'a>, DrivingForceCurve)>,
}

impl<'a> Table<'a> {
    fn new(job: &'a Job, span: [f64; 2], states: &[Passed], track: usize) -> Self {
        let with_length = |state| Some((Passed::force(state, job, track)?, state.tracks[track].length));
        let mut rising: Vec<_> = states.iter().filter_map(with_length).collect();
        // A specimen's crack that is handed on to a solid is there twice, and is driven otherwise from then on.
        if let Some(first_cut) =
            rising.iter().position(|(force, _)| !force.solution.surfaces.is_empty()).filter(|&at| at > 0)
        {
            rising[first_cut].1 *= 1.0 + JUST_BEYOND;
        }
        rising.dedup_by(|next, last| next.1 <= last.1);
        let (forces, lengths): (Vec<_>, Vec<_>) = rising.into_iter().unzip();

        let curve = |value: &dyn Fn(&DrivingForce) -> f64| {
            DrivingForceCurve::new(
                span,
                forces.iter().zip(&lengths).map(|(force, &length)| [length, value(force)]),
            )
        };
        let mut plasticity = Vec::new();
        for (index, &[level, _]) in forces[0].solution.magnification.iter().enumerate() {
            plasticity.push((level, curve(&|force| force.solution.magnification[index][1])));
        }
        let has_one_ratio = job.loading.has_one_ratio();
        let magnification_of_peak = |DrivingForce { front, .. }: &DrivingForce| {
            let elastic = front.mean(|station| front.elastic_j(station.k));
            (front.mean(|station| station.j_max) / elastic).max(1.0)
        };
        Self {
            lengths: [lengths[0], lengths[lengths.len() - 1]],
            intensity: curve(&|force| {
                force.leading_intensity(|station| if has_one_ratio { station.k } else { station.delta_k })
            }),
            stress_share: curve(&|force| {
                force.stress_share() * if has_one_ratio { 1.0 } else { 1.0 - force.front.ratio }
            }),
            modulus: forces[0].front.moduli[0],
            plasticity,
            combined: (!has_one_ratio)
                .then(|| (Combined::new(&job.loading, &forces, &lengths), curve(&magnification_of_peak))),
        }
    }

    /// J over its elastic value, against the load level. By Masing's rule a range is magnified as its half is on
    /// first loading.
    fn magnification(&self, length: f64) -> Spline {
        let levels = self.plasticity.iter().map(|(level, curve)| [*level, curve.at(length)]);
        Spline::new([[0.0, 1.0]].into_iter().chain(levels).collect())
    }

    fn driving(&self, length: f64, in_k: bool) -> UnitResponse {
        UnitResponse {
            intensity: self.intensity.at(length),
            stress_share: self.stress_share.at(length),
            to_j: (!in_k)
                .then(|| ConversionToJ { modulus: self.modulus, magnification: self.magnification(length) }),
        }
    }

    fn j_at(&self, length: f64, level: f64) -> f64 {
        let magnification = match &self.combined {
            Some((_, of_peak)) => of_peak.at(length),
            None => self.magnification(length).at(level),
        };
        (level * self.intensity.at(length)).powi(2) / self.modulus * magnification
    }
}

/// Grows the cracks through two or more states. It may `stop` sooner than they did. Nothing is remembered over a leap.
pub(super) fn integrate(
    job: &Job,
    growth: &Growth,
    span: [f64; 2],
    states: &[Passed],
    stop: &mut Stop,
    warnings: &mut Vec<String>,
) -> Result<CycleByCycle, Failure> {
    let (mut whole, mut overloads) = (CycleByCycle::default(), job.loading.overloads.clone());
    let last_stop = *stop;
    for stretch in life::stretches(states) {
        // An arrest of the solved states is all that a stretch needs to know of their end.
        let is_last = whole.at_states.len() + stretch.len() == states.len();
        let expected = if is_last && last_stop == Stop::Arrest { Stop::Arrest } else { Stop::Done };
        let mut own_stop = expected;
        let own = integrate_stretch(job, growth, span, stretch, &mut overloads, &mut own_stop, warnings)?;
        whole.append(own, stretch[0].leap.as_ref().map_or(0.0, |leap| leap.delay));
        if own_stop != expected {
            *stop = own_stop;
            break;
        }
    }

    let [from, to] = [0, whole.samples.len() - 1].map(|sample| figure(whole.samples[sample].length));
    for (at, _) in overloads {
        warnings.push(format!(
            "the overload at {} mm was not applied: the crack grows from {from} to {to} mm",
            figure(at)
        ));
    }
    let mut seen = std::collections::HashSet::new();
    warnings.retain(|warning| seen.insert(warning.clone()));
    Ok(whole)
}

impl CycleByCycle {
    /// Adds the curve that follows a leap, which took some cycles.
    fn append(&mut self, mut next: Self, delay: f64) {
        let (before, blocks) =
            self.samples.last().map_or((0.0, 0.0), |last| (last.cycles + delay, last.blocks));
        let count = self.samples.len();
        self.leaps.extend((count > 0).then_some(count));
        self.at_states.extend(next.at_states.iter().map(|cycles| before + cycles));
        self.steps.extend(next.steps.iter().map(|own| Reached {
            cycles: before + own.cycles,
            sample: count + own.sample,
            ..*own
        }));
        for sample in &mut next.samples {
            (sample.cycles, sample.blocks) = (sample.cycles + before, sample.blocks + blocks);
        }
        self.samples.append(&mut next.samples);
        self.retardation.append(&mut next.retardation);
        self.equivalent = self.equivalent.take().or(next.equivalent);
        self.last_opening = next.last_opening;
    }
}

/// Grows the front that advanced furthest from one leap to the next. The overloads on its way are taken from those `due`.
fn integrate_stretch(
    job: &Job,
    growth: &Growth,
    span: [f64; 2],
    states: &[Passed],
    due: &mut Vec<(f64, Counted)>,
    stop: &mut Stop,
    warnings: &mut Vec<String>,
) -> Result<CycleByCycle, Failure> {
    let track = states[states.len() - 1].furthest_since(&states[0]);
    let (table, scale) = (Table::new(job, span, states, track), Scale::new(states, track));
    let driving = |length: f64| table.driving(length, growth.in_k);
    let mut lengths = table.lengths;

    // The cycles, in the table's unit of load.
    let first = &states[0].solution.fronts[states[0].tracks[track].front];
    let combined = table.combined.as_ref().map(|(combined, _)| combined);
    let as_k = |length: f64, cycle: &Counted| match combined {
        Some(combined) => combined.convert(length, &[*cycle])[0],
        None => block_rate::in_peaks(cycle, first),
    };
    let constant = [Counted { max: 1.0, min: job.loading.ratio.unwrap_or(0.0), count: ENDLESS }];
    let cycles = job.loading.sequence.as_ref().map_or(&constant[..], |sequence| &sequence.cycles);
    let block_at = |length: f64| match combined {
        Some(combined) => combined.block(length, ENDLESS),
        None => cycles.iter().map(|cycle| as_k(length, cycle)).collect(),
    };
    let block = block_at(lengths[0]);
    warnings.extend(reversed_pin_warning(states, track));
    if states.iter().any(|state| block_rate::favours_another_front(job, &state.solution)) {
        warnings.push("the fronts in a solid advance as their widest cycle drives them, but the lesser cycles drive another front harder; the life may be too long, so run each flaw by itself too".into());
    }
    if combined.is_some_and(|combined| !combined.is_straight) {
        warnings.push("the mix of the modes changes much within the cycles, which are counted on the mix of the widest one; lesser cycles in other modes are undercounted, and the life may be too long".into());
    }
    if combined.is_some() && job.loading.reverses_pins() && !job.loading.has_channels() {
        warnings.push("cycle by cycle, a second peak that a reversed pin causes is not counted; give the pin's force as a `channel` of a history to have it counted".into());
    }

    let mut overloads = Vec::new();
    let on_the_way = table.lengths[0]..table.lengths[1];
    for (at, cycle) in due.extract_if(.., |own| on_the_way.contains(&scale.of_track(own.0))) {
        let at = scale.of_track(at);
        let cycle = as_k(at, &cycle);
        if at >= lengths[1] {
            continue;
        }
        let toughness = job.part.metals.get(first.metal).toughness;
        if toughness.is_some_and(|toughness| table.j_at(at, cycle.max) >= toughness) {
            warnings.push(format!("the overload at {} mm breaks the specimen", figure(scale.reported(at))));
            (lengths[1], *stop) = (at, Stop::Toughness);
        } else {
            overloads.push((at, cycle));
        }
    }

    let mut closure = opening_levels(&growth.closure, lengths[0]);
    let (mut undisturbed_closure, mut last_opening) = (closure.clone(), Vec::new());
    if let Closure::NodeRelease(half) = &growth.closure
        && *stop != Stop::Arrest
    {
        let crack = node_release::Crack {
            lengths,
            peak_level: first.peak_level,
            intensity: &|length| table.intensity.at(length),
        };
        let levels = node_release::levels(half, &job.method, &crack, &overloads, warnings)?;
        closure = spectrum::Closure::Levels(levels.disturbed);
        undisturbed_closure = spectrum::Closure::Levels(levels.settled);
        last_opening = levels.last_cycle;
    } else if !overloads.is_empty()
        && growth.retardation.is_none()
        && !matches!(growth.closure, Closure::StripYield { .. })
    {
        warnings.push(
            "an overload slows nothing under this closure; use closure = \"strip-yield\", or give a `retardation`"
                .into(),
        );
    }

    let spectrum = Spectrum {
        block: &block,
        recount: combined.map(|_| &block_at as &dyn Fn(f64) -> Vec<Counted>),
        overloads: &overloads,
        law: &growth.law,
        threshold: growth.threshold,
        retardation: growth.retardation,
        driving: &driving,
    };
    let (mut samples, end) = spectrum.grow(closure, lengths);
    match end {
        End::Arrest => *stop = Stop::Arrest,
        End::Fracture => *stop = Stop::Toughness,
        _ => {}
    }

    let mut retardation = Vec::new();
    if !overloads.is_empty() {
        let (undisturbed, _) = Spectrum { overloads: &[], ..spectrum }.grow(undisturbed_closure, lengths);
        let marks: Vec<_> = overloads.iter().map(|&(at, _)| at).chain([lengths[1]]).collect();
        retardation.extend(
            marks.windows(2).map(|pair| retardation::between(&samples, &undisturbed, [pair[0], pair[1]])),
        );
    }
    // Only a block that stays the same has one constant amplitude to stand for it.
    let sequence = job.loading.sequence.as_ref().filter(|_| combined.is_none());
    let equivalent = sequence.and_then(|_| equivalent(growth, &block, table.stress_share.at(lengths[0])));
    if let Some(combined) = combined {
        samples.iter_mut().for_each(|sample| sample.opening /= combined.ratios.peak(sample.length));
    }

    let reached = states
        .iter()
        .map(|state| state.tracks[track].length)
        .take_while(|&own| own <= samples[samples.len() - 1].length);
    let at_states = reached.map(|length| retardation::cycles_at(&samples, length)).collect();
    let mut steps = Vec::new();
    for own in states.iter().filter(|state| state.is_reported).map(|state| state.tracks[track]) {
        let sample = samples.partition_point(|sample| sample.length < own.length);
        if sample < samples.len() {
            steps.push(Reached {
                front: own.front,
                cycles: retardation::cycles_at(&samples, own.length),
                sample,
            });
        }
    }
    samples.iter_mut().for_each(|sample| sample.length = scale.reported(sample.length));
    retardation.iter_mut().for_each(|effect| effect.at = scale.reported(effect.at));
    Ok(CycleByCycle { at_states, leaps: Vec::new(), steps, samples, retardation, equivalent, last_opening })
}

/// The closure of a crack that starts at a length, as far as it needs no finite elements.
fn opening_levels(closure: &Closure, start: f64) -> spectrum::Closure {
    match *closure {
        Closure::Formula(formula) => spectrum::Closure::Formula(formula),
        Closure::Newman { constraint } => spectrum::Closure::Newman(constraint),
        Closure::StripYield { constraint, flow_stress } => {
            spectrum::Closure::StripYield(Box::new(StripYield::new(start, constraint, flow_stress)))
        }
        Closure::None | Closure::NodeRelease(_) => spectrum::Closure::None,
    }
}

fn reversed_pin_warning(states: &[Passed], track: usize) -> Option<String> {
    let other_side = |state: &Passed| state.solution.fronts[state.tracks[track].front].other_side;
    let (at_start, mut later) = (other_side(&states[0])?, states.iter().filter_map(other_side));
    let matters = at_start > PIN_DOUBT || later.any(|other_side| (other_side - at_start).abs() > PIN_DOUBT);
    matters.then(|| "cycle by cycle, a reversed pin keeps the effect that it has on the first crack, and a second peak that it causes is not counted; here that may change the life".into())
}

/// By the job's own formula at the first crack's stress, or else Elber's. Only a power law has one.
fn equivalent(growth: &Growth, block: &[Counted], stress_share: f64) -> Option<Equivalent> {
    let exponent = growth.law.exponent()?;
    let formula = match growth.closure {
        Closure::Formula(formula) => formula,
        Closure::Newman { constraint } => Formula::newman(constraint, stress_share),
        _ => Formula::Elber,
    };
    let found = formula.equivalent(block, if growth.in_k { exponent } else { 2.0 * exponent });
    Some(Equivalent { formula, delta: found.delta, ratio: found.ratio })
}
