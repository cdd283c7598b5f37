//! `[load]` and `[crack]` of a built-in specimen.

use super::cycles::Variation;
use super::setup::Setup;
use super::{crack, patterns};
use crate::InputError;
use crate::model::context::Context;
use crate::model::presets::{Fixture, Preset, Resultants, Setting};
use crate::syntax::Table;
use crate::syntax::units::{ANGLE, METRE};
use karb_analysis::figures::figure;
use karb_analysis::job::{CrackPlan, FlawPlan, HalfModel, Metals, Method, Turn};
use karb_analysis::stress::flaw_plan;
use std::f64::consts::TAU;

/// A load that is smaller than this is none.
const NEGLIGIBLE: f64 = 1e-30;

/// `symmetry` says whether only a half or a quarter may be meshed.
pub(crate) fn read_built_in(
    top: &mut Table,
    preset: &dyn Preset,
    metals: &Metals,
    method: &Method,
    symmetry: bool,
    context: &mut Context,
) -> Result<Setup, InputError> {
    top.forbid(&["support"], "a built-in specimen has its own supports; use an outline for others")?;
    let (variation, loads) = top.require_table("load", |table| read_load(table, preset, method, context))?;

    if preset.crack_kinds().is_empty() {
        top.forbid(&["crack", "probe", "residual_stress"], "a smooth round bar gives initiation only")?;
    }
    let grows = top.get("growth").is_some();
    let residual = Vec::from_iter(patterns::read_residual(top, method.dimension(), context)?);
    let plan = top.table("crack", |table| crack::read_plan(table, preset, method, grows))?;

    let setting = Setting {
        metals,
        method,
        // A residual stress need not have the symmetry of the specimen.
        symmetry: symmetry && residual.is_empty(),
        crack: plan.as_ref().map(|plan| plan.kind),
        ratio: variation.ratio,
    };
    let Fixture { part, patterns } = preset.fixture(&loads, setting);
    let half = preset.fixture(&loads, Setting { symmetry: true, ..setting });
    let loading = patterns::loading(&residual, patterns, &mut Vec::new(), &variation);
    let contact = top.table("crack", |table| crack::read_contact(table, &loading))?.unwrap_or(false);

    // Without torsion the specimen is symmetric about its crack, which then has no reason to turn.
    let turn = top.table("crack", |table| crack::read_turn(table, method))?.unwrap_or(Turn::None);
    let cracks = match plan {
        Some(plan) if turn != Turn::None && loads.torsion != 0.0 => {
            let plan = flaw_plan(&part, &loading, method, &plan, &plan.first_shape(plan.lengths[0]))
                .map_err(|failure| {
                    top.error_at("crack", failure.to_string(), "try another analysis.refinement")
                })?;
            Some(CrackPlan::Flaws(FlawPlan { turn, ..plan }))
        }
        plan => plan.map(CrackPlan::Section),
    };

    let mut load_words = describe(&loads, variation.ratio);
    load_words.extend(
        loading
            .nominal_stress()
            .map(|stress| format!("a nominal stress of {} MPa at the maximum", figure(stress))),
    );
    load_words.extend(variation.words());
    if loads.phase != 0.0 {
        load_words.push(format!("the torsion lags by {}°", figure(loads.phase.to_degrees())));
    }
    Ok(Setup {
        stages: Vec::new(),
        reference_stress: part.panel_stress.or(loading.nominal_stress()),
        part,
        loading,
        cracks,
        contact,
        half: residual
            .is_empty()
            .then(|| HalfModel { part: half.part, loading: variation.loading(half.patterns) }),
        given: variation.given,
        resultants: loads,
        given_kt: preset.given_kt(),
        faces: None,
        set_names: Vec::new(),
        own_sets: Vec::new(),
        specimen_words: preset.words(),
        loads: residual,
        load_words,
    })
}

/// How the loads vary, and their maximum.
fn read_load(
    table: &mut Table,
    preset: &dyn Preset,
    method: &Method,
    context: &mut Context,
) -> Result<(Variation, Resultants), InputError> {
    let keys = preset.load_keys();
    let variation = Variation::read(table, keys, context)?;
    let Resultants { bending, torsion, force, .. } = preset.read_loads(table, method)?;
    if [bending, torsion, force].iter().all(|load| load.abs() < NEGLIGIBLE) {
        let cure = format!("give one that is not zero: {}", keys[..keys.len().min(2)].join(" or "));
        return Err(table.error("there is no load", cure));
    }

    let phase =
        table.optional("phase", |field| field.within(ANGLE, -360.0..=360.0))?.unwrap_or(0.0).rem_euclid(TAU);
    let has_both = torsion != 0.0 && (bending != 0.0 || force != 0.0);
    if phase != 0.0 && !(has_both && variation.is_constant_amplitude()) {
        table.forbid(
            &["phase"],
            "a phase lies between bending and torsion in a cycle: give both, and a ratio",
        )?;
    }
    let [bending, torsion, force] = [bending, torsion, force].map(|load| load / variation.given);
    Ok((variation, Resultants { bending, torsion, force, phase }))
}

/// A line for each load, from its minimum to its maximum.
fn describe(loads: &Resultants, ratio: Option<f64>) -> Vec<String> {
    let named = [
        ("bending", loads.bending / METRE, "N·m"),
        ("torsion", loads.torsion / METRE, "N·m"),
        ("force", loads.force, "N"),
    ];
    let mut lines = Vec::new();
    for (name, peak, unit) in named.into_iter().filter(|&(_, peak, _)| peak != 0.0) {
        lines.push(match ratio {
            Some(ratio) => format!(
                "{name} from {} to {} {unit} (R = {})",
                figure(ratio * peak),
                figure(peak),
                figure(ratio)
            ),
            None => format!("{name} of {} {unit}, applied once", figure(peak)),
        });
    }
    lines
}
