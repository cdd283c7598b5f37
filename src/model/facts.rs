//! What a model says, in words.

use crate::syntax::units::METRE;
use karb_analysis::figures::{figure, place};
use karb_analysis::job::{
    CrackPlan, Criterion, Flaw, FlawPlan, Geometry, Job, Metal, Metals, Ruler, SectionPlan, Support, Turn,
};
use karb_material::Curve;
use karb_mesh::beam::CrackKind;
use karb_solver::Space;

/// The most supports or cracks that are listed.
pub(super) const MOST_LISTED: usize = 12;

/// Each fact with its label. The readers of the specimen, the loads and the growth law have put those in words.
pub(super) fn facts(
    job: &Job,
    specimen: String,
    loads: Vec<String>,
    growth: Option<String>,
) -> Vec<(&'static str, String)> {
    let mut lines = vec![("specimen", specimen)];
    lines.extend(metal_facts(&job.part.metals));
    lines.extend(support_facts(&job.part.supports));
    lines.extend(loads.into_iter().map(|line| ("load", line)));

    match &job.cracks {
        Some(CrackPlan::Section(plan)) => lines.push(("crack", describe_crack(plan))),
        Some(CrackPlan::Paths(plan)) => {
            for path in plan.paths.iter().take(MOST_LISTED) {
                lines.push((
                    "crack",
                    format!("{} mm long, from {}", figure(path.length()), place(&path.points[0].to_array())),
                ));
            }
        }
        Some(CrackPlan::Flaws(plan)) => {
            lines
                .extend(plan.flaws.iter().take(MOST_LISTED).map(|flaw| ("crack", describe_flaw(flaw, plan))));
        }
        Some(CrackPlan::InMesh) | None => {}
    }
    lines.extend(growth.map(|words| ("growth", words)));
    lines.extend(job.initiation.as_ref().map(|initiation| match initiation.criterion {
        Criterion::Energy(_) => ("initiation", "by the energy criterion".into()),
        Criterion::StrainLife(_) => ("initiation", "by strain-life".into()),
    }));

    if !matches!(job.part.geometry, Geometry::Nominal) {
        let space = match job.method.space {
            Space::PlaneStress { .. } => "plane stress",
            Space::PlaneStrain { .. } => "plane strain",
            Space::Solid => "3D",
        };
        let behaviour = if job.method.plasticity { "elastic-plastic" } else { "elastic" };
        lines.push(("analysis", format!("{space}, {behaviour}")));
    }
    lines
}

pub(super) fn metal_facts(metals: &Metals) -> Vec<(&'static str, String)> {
    let mut lines = vec![("material", describe_metal(&metals.main))];
    for (region, metal) in &metals.regions {
        lines.push(("material", format!("in {region}: {}", describe_metal(metal))));
    }
    lines
}

pub(super) fn support_facts(supports: &[Support]) -> impl Iterator<Item = (&'static str, String)> {
    let named = supports.iter().filter(|support| support.label.is_some());
    named.take(MOST_LISTED).map(|support| ("support", describe_support(support)))
}

fn describe_crack(plan: &SectionPlan) -> String {
    let shape = match plan.kind {
        CrackKind::Through => "a through crack".into(),
        CrackKind::Corner => format!("a corner crack of a/c = {}", plan.aspect),
        _ => format!("a semi-elliptical crack of a/c = {}", plan.aspect),
    };
    let end = match plan.lengths[..] {
        [_] => String::new(),
        [.., last] if plan.has_end => format!(", taken to {} mm", figure(last)),
        _ => ", taken on until the specimen fails".into(),
    };
    format!("{shape}, {} mm long{end}", figure(plan.lengths[0]))
}

fn describe_flaw(flaw: &Flaw, plan: &FlawPlan) -> String {
    let shape = match (flaw, plan.ruler) {
        (_, Ruler::MeanBelow(_) | Ruler::DeepestBelow(_)) => {
            format!("a crack {} mm long", figure(plan.lengths[0]))
        }
        (Flaw::Placed(crack), _) => format!(
            "a flaw of {} mm² with its centre at {}, cut off where it leaves the part",
            figure(crack.area()),
            place(&crack.centre.unwrap_or_else(|| crack.centroid()).to_array())
        ),
        (Flaw::Floating(ellipse), _) => format!(
            "a flaw of semi-axes {} and {} mm at {}{}",
            figure(ellipse.semi_axes[0]),
            figure(ellipse.semi_axes[1]),
            ellipse.centre.map_or("the hot spot".into(), |centre| place(&centre.to_array())),
            if ellipse.normal.is_none() { ", across the largest principal stress" } else { "" }
        ),
    };
    let course = match plan.turn {
        _ if plan.steps == Some(0) => "",
        Turn::None => "; it goes straight on",
        Turn::Richard => "; it turns by Richard's rule",
        _ => "; it turns across the largest hoop stress",
    };
    format!("{shape}{course}")
}

fn describe_support(support: &Support) -> String {
    let axes = ["x", "y", "z"]
        .into_iter()
        .zip(support.displacement)
        .filter_map(|(axis, value)| Some(format!("{axis} = {}", figure(value?))));
    format!(
        "{}{} at {} mm",
        if support.average { "the mean of " } else { "" },
        support.label.as_ref().unwrap_or(&support.set),
        axes.collect::<Vec<_>>().join(", ")
    )
}

fn describe_metal(metal: &Metal) -> String {
    let mut parts = vec![metal.name.clone()];
    parts.push(format!("E = {} MPa, ν = {}", figure(metal.elasticity.young), metal.elasticity.poisson));
    parts.extend(metal.hardening.as_ref().map(|curve| match curve {
        Curve::RambergOsgood { strength, exponent } => {
            format!("K' = {} MPa, n' = {exponent}", figure(*strength))
        }
        _ => "a tabulated curve".into(),
    }));
    parts.extend(metal.flow_stress.map(|stress| format!("flow stress {} MPa", figure(stress))));
    parts.extend(metal.toughness.map(|toughness| format!("J_Ic = {} MPa·m", figure(toughness / METRE))));
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}
