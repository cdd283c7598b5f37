//! What a run's numbers rest on: its assumptions, and what is known of its error.

use crate::{Model, Results};
use karb_analysis::figures::figure;
use karb_analysis::job::{CrackPlan, Driver, Geometry, Job, Ruler, Turn};
use karb_mesh::beam::CrackKind;

pub(super) fn assumptions(model: &Model, results: &Results) -> Vec<String> {
    let job = &model.job;
    let mut lines = vec![if job.method.plasticity {
        "strains are small and loads quasi-static; the metal is isotropic, and yields by von Mises. J includes that yielding, and K is the elastic one"
    } else {
        "strains are small and loads quasi-static; the metal is isotropic and linear elastic"
    }
    .to_owned()];
    let planes = job.part.symmetry.mirrors(job.method.dimension());
    if !planes.is_empty() {
        let planes: Vec<_> = planes
            .iter()
            .map(|plane| format!("{} = {} mm", ["x", "y", "z"][plane.axis], figure(plane.at)))
            .collect();
        lines.push(format!(
            "the specimen is symmetric about {}; one side is solved, and the whole is shown",
            planes.join(", and about ")
        ));
    }
    if let Some(plan) = &job.cracks {
        lines.push(length_words(job, plan).into());
        if results.steps.iter().any(|row| row.depth_mm.is_some()) {
            lines.push("the depth a and c are the handbooks' semi-axes: of a surface crack its depth and half its length, of a corner crack its two sides, and of a buried one half its width and length. K_a and K_c are K_I at their ends; at a surface, at the nearest reliable point".into());
        }
        let metal = &job.part.metals.main;
        if metal.yield_strength.is_none() && !job.method.plasticity {
            lines.push(
                "no yield strength is given, so neither the validity of K nor collapse is checked".into(),
            );
        }
        if metal.toughness.is_none() {
            lines.push("no toughness is given, so fracture is not checked".into());
        }
        if !job.contact {
            lines.push("the faces of the cracks do not bear on each other".into());
        }
        lines.extend(job.growth.as_ref().map(|growth| combination_words(job, growth.driver, turn_of(plan))));
    }
    if results.summary.life_cycles.is_some() {
        lines.push("the life is that of growth from the first crack to where the run stops. It is the law's own, with no factor for scatter".into());
    }
    if job.assessment.is_some() {
        lines.push("the limit load is the highest load in service, not that of collapse. Only the critical size and the interval rest on the diagram; growth and its life go on until the maximum load alone causes fracture or collapse".into());
    }
    lines.extend_from_slice(&results.summary.notes);
    lines
}

fn turn_of(plan: &CrackPlan) -> Turn {
    match plan {
        CrackPlan::Paths(plan) => plan.turn,
        CrackPlan::Flaws(plan) => plan.turn,
        CrackPlan::Section(_) | CrackPlan::InMesh => Turn::None,
    }
}

fn length_words(job: &Job, plan: &CrackPlan) -> &'static str {
    const MEAN: &str = "a is the mean depth of the front, notch included";
    const DEEPEST: &str = "a is the greatest depth of the front, any notch included";
    match plan {
        CrackPlan::Section(_) if !job.method.is_solid() => {
            "a is the length of the crack as its specimen's standard measures it, any notch included"
        }
        CrackPlan::Section(plan) if plan.kind == CrackKind::Through => MEAN,
        CrackPlan::Section(_) => DEEPEST,
        CrackPlan::Flaws(plan) => match plan.ruler {
            Ruler::FromCentre => {
                "a, with no other word, is the mean distance of a front from the centre of its flaw"
            }
            Ruler::MeanBelow(_) => MEAN,
            Ruler::DeepestBelow(_) => DEEPEST,
        },
        CrackPlan::Paths(_) | CrackPlan::InMesh => {
            "a is the length along the crack, or half of that if it has two tips"
        }
    }
}

/// How the modes are combined into what the law takes, and which way the crack goes.
fn combination_words(job: &Job, driver: Driver, turn: Turn) -> String {
    let is_solid = job.method.is_solid();
    let range = match (driver, turn) {
        (Driver::ClosedForm, _) => "the law takes the closed forms of Rozumek and Macha for modes I and III",
        (Driver::DeltaKEq, _) => "the law takes ΔK_eq, twice the peak of √(k_I² + 3 k_III²) over the cycle",
        (Driver::DeltaK, Turn::Richard) if is_solid => {
            "the modes are combined by Richard's rule, ΔK = (ΔK_I + √(ΔK_I² + 5.336 ΔK_II² + 4 ΔK_III²))/2"
        }
        (Driver::DeltaK, Turn::MaxHoopStress) if is_solid => {
            "the law takes the range at the tip of the kink: ΔK² = Δk² + ΔK_III²/(1 − ν), with k = cos(θ/2) (K_I cos²(θ/2) − 1.5 K_II sin θ) for a kink θ"
        }
        (Driver::DeltaK, _) if is_solid => {
            "the modes are combined by their energy: ΔK² = ΔK_I² + ΔK_II² + ΔK_III²/(1 − ν)"
        }
        (Driver::DeltaK, Turn::None) => "the modes are combined by their energy: ΔK² = ΔK_I² + ΔK_II²",
        (Driver::DeltaK, _) => {
            "the law takes the range of K at the tip of the kink, cos(θ/2) (K_I cos²(θ/2) − 1.5 K_II sin θ) for a kink θ; the tables give ΔK = √(ΔK_I² + ΔK_II²)"
        }
        (_, Turn::MaxHoopStress | Turn::MaxEnergy | Turn::Richard) => {
            "the law takes a range of J, which sums the energies of all modes, scaled to the tip of the kink"
        }
        _ => "the law takes a range of J, which sums the energies of all modes",
    };
    let course = match turn {
        Turn::MaxHoopStress => "turns across the largest hoop stress",
        Turn::MaxEnergy => "turns the way that releases most energy",
        Turn::Richard => "turns by Richard's rule",
        Turn::None => "goes straight on",
    };
    format!("{range}; the crack {course}")
}

pub(super) fn errors(model: &Model, results: &Results) -> Vec<String> {
    let summary = &results.summary;
    let mut lines = Vec::new();
    if !matches!(model.job.part.geometry, Geometry::Nominal) {
        let mesh = format!(
            "the largest mesh has {} unknowns, at a refinement of {}",
            summary.dofs, model.job.method.refinement
        );
        lines.push(if summary.convergence.is_empty() {
            format!(
                "{mesh}. Its error was not estimated; `karb run --converge` does that on two finer meshes"
            )
        } else {
            format!("{mesh}. The estimates of its error, from two finer meshes, are at the top of this page")
        });
    }
    if let Some(spread) = results.steps.iter().map(|row| row.j_spread).reduce(f64::max) {
        let flagged = results.steps.iter().filter(|row| !row.flags.is_empty()).count();
        lines.push(format!(
            "J should be the same on each ring round a tip. The rings differ by at most {:.2}%{}; {flagged} of the {} rows of increments carry a flag",
            100.0 * spread,
            if model.job.method.is_solid() { ", as a mean over a front" } else { "" },
            results.steps.len()
        ));
    }
    if model.job.assessment.is_some() {
        lines.push("a mesh collapses at a little too high a load, so L_r is a few percent low, on the unsafe side. The lines of the codes were not checked against the standards themselves".into());
    }
    lines.push(
        "`karb verify --full` computes this version's errors against published and independent solutions"
            .into(),
    );
    lines.push("nothing here covers the errors of the loads, of the material's constants or of the size of a flaw, which are usually larger".into());
    lines
}
