//! What a model says, in words.

use super::tables::Timed;
use crate::syntax::units::{KG_PER_CUBIC_METRE, METRE};
use karb_analysis::figures::{figure, place, spot};
use karb_analysis::job::{
    Assessment, CrackPlan, Criterion, DiagramKind, Flaw, FlawPlan, Geometry, InnerLoad, Job, Metal, Metals,
    Ruler, SectionPlan, Support, Turn,
};
use karb_analysis::stress::{Fault, MeshedPart};
use karb_material::{Curve, Rule};
use karb_mesh::beam::CrackKind;
use karb_mesh::joints::{Frame, Joints, Link};
use karb_solver::Space;

/// The most supports, cracks or loads of a deck that are listed.
pub(super) const MOST_LISTED: usize = 12;

/// Each fact with its label. The readers of the specimen, the loads and the growth law have put those in words.
pub(super) fn facts(
    job: &Job,
    specimen: String,
    loads: Vec<String>,
    growth: Option<String>,
) -> Vec<(&'static str, String)> {
    let mut lines = vec![("specimen", specimen)];
    lines.extend(metal_facts(&job.part.metals, job.method.space));
    lines.extend(joint_facts(&job.part.joints));
    lines.extend(support_facts(&job.part.supports));
    lines.extend(loads.into_iter().map(|line| ("load", line)));

    match &job.cracks {
        Some(CrackPlan::Section(plan)) => lines.push(("crack", describe_crack(plan))),
        Some(CrackPlan::Paths(plan)) => {
            for path in plan.paths.iter().take(MOST_LISTED) {
                lines.push((
                    "crack",
                    format!(
                        "{} mm long, from {} to {}",
                        figure(path.length()),
                        spot(&path.points[0].to_array()),
                        spot(&path.points[path.points.len() - 1].to_array())
                    ),
                ));
            }
            lines.extend(plan.continuing.map(|flaw| {
                let when = if flaw.after_initiation { "once it has initiated there" } else { "at once" };
                ("crack", format!("beyond a hole, a flaw of {} mm goes on {when}", figure(flaw.length)))
            }));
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
        Criterion::FatemiSocie(_) => ("initiation", "by Fatemi and Socie".into()),
        Criterion::Findley(_) => ("initiation", "by Findley".into()),
        Criterion::StressLife(_) => ("initiation", "by stress-life".into()),
    }));

    lines.extend(job.assessment.as_ref().map(|assessment| ("assessment", describe_assessment(assessment))));

    if !matches!(job.part.geometry, Geometry::Nominal) {
        let space = match job.method.space {
            Space::PlaneStress { .. } => "plane stress",
            Space::PlaneStrain { .. } => "plane strain",
            Space::Axisymmetric => "axisymmetric",
            Space::Solid => "3D",
        };
        let behaviour = if job.method.plasticity { "elastic-plastic" } else { "elastic" };
        lines.push(("analysis", format!("{space}, {behaviour}")));
    }
    lines
}

/// A line for each load, with its resultant on the part's first mesh.
pub(super) fn load_facts(
    job: &Job,
    loads: &[Timed],
    part: Option<&MeshedPart>,
) -> Result<Vec<String>, Fault> {
    let (mut lines, mut from_deck) = (Vec::new(), 0);
    for load in loads {
        let (outer, inner) = (&load.applied.outer, &load.applied.inner);
        from_deck += usize::from(load.is_from_deck);
        if load.is_from_deck && from_deck > MOST_LISTED {
            continue;
        }
        let mut words = vec![load.words()];
        if let Some(part) = part {
            let on_part = outer.as_ref().filter(|load| job.part.joints.point(&load.set).is_none());
            words.extend(on_part.map(|load| part.resultant(load)).transpose()?);
            words
                .extend(inner.as_ref().map(|load| part.inner_resultant(load, &job.part.metals)).transpose()?);
        }
        words.retain(|words| !words.is_empty());
        lines.push(words.join("; "));
    }
    if from_deck > MOST_LISTED {
        lines.push(format!("and {} more of the deck's loads", from_deck - MOST_LISTED));
    }
    Ok(lines)
}

/// What a job takes for granted.
pub(super) fn notes_on(job: &Job) -> Vec<String> {
    let (loading, has_cracks) = (&job.loading, job.cracks.is_some());
    let notes = [
        (
            job.growth.is_none() && job.initiation.is_none() && loading.is_variable(),
            "without [growth], the cycle that is solved runs from the highest peak to the lowest valley",
        ),
        (
            matches!(job.cracks, Some(CrackPlan::Section(_))) && job.method.is_solid(),
            "the crack is kept in its plane; front.csv gives the angles by which it would turn",
        ),
        (
            has_cracks && !loading.is_in_phase(),
            "out of phase, ΔJ is the sum of each mode's range over the stable loop, and ΔK_eq is twice the peak of √(k_I² + 3 k_III²)",
        ),
        (
            has_cracks && loading.ratio.is_some() && !loading.has_one_ratio(),
            "R differs from point to point and from step to step; K and J_max are those of each point's own peak, and the column `ratio` gives its R",
        ),
        (
            has_cracks
                && job.method.plasticity
                && loading.ratio.is_some()
                && job.part.metals.all().any(|metal| metal.rule != Rule::Masing),
            "the metal does not follow Masing's rule, so ΔJ is that of its first reversal, and may differ from ring to ring",
        ),
        (
            job.growth.is_some() && loading.has_channels(),
            "the cracks take their path and their shape from the widest cycle of the history, and their life from all its cycles, counted on the combined K at each length",
        ),
        (
            has_cracks && loading.inner_loads().any(|load| matches!(load, InnerLoad::UncrackedStress(_))),
            "the uncracked stress is put on the faces of the cracks. That leaves out how the rest of an assembly sheds or takes up load as they open: contact, friction and bolt forces stay as they were, and faces are held only by this model's own supports. The fields of a cracked step hold only the change that the cracks make",
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect()
}

pub(super) fn metal_facts(metals: &Metals, space: Space) -> Vec<(&'static str, String)> {
    let mut lines = vec![("material", describe_metal(&metals.main, space))];
    for (region, metal) in &metals.regions {
        lines.push(("material", format!("in {region}: {}", describe_metal(metal, space))));
    }
    lines
}

pub(super) fn support_facts(supports: &[Support]) -> impl Iterator<Item = (&'static str, String)> {
    let named =
        supports.iter().filter(|support| support.label.is_some() && (support.by_node || !support.moves()));
    named.take(MOST_LISTED).map(|support| ("support", describe_support(support)))
}

fn describe_assessment(assessment: &Assessment) -> String {
    let diagram = match assessment.diagram {
        DiagramKind::Bs7910 => "by the diagram of BS 7910, Option 1",
        DiagramKind::Api579 => "by the diagram of API 579, Level 2",
        DiagramKind::Solved => "by a diagram from the solver's own plastic J",
        DiagramKind::None => "by toughness and by collapse, each by itself",
    };
    let found =
        assessment.detectable.map_or("its first size".into(), |length| format!("a = {} mm", figure(length)));
    format!(
        "the part must survive a limit load of {} times the maximum, {diagram}; a crack can be found from {found} (a is half the length of a crack with two tips), and gets {} inspections before it is critical",
        figure(assessment.limit_load),
        assessment.inspections
    )
}

fn describe_crack(plan: &SectionPlan) -> String {
    let shape = match plan.kind {
        CrackKind::Through => "a through crack".into(),
        CrackKind::Corner => format!("a corner crack of a/c = {}", plan.aspect),
        _ => format!("a semi-elliptical crack of a/c = {}", plan.aspect),
    };
    let end = match plan.lengths[..] {
        [_] => String::new(),
        [.., last] if plan.has_end => format!(", taken to a = {} mm", figure(last)),
        _ => ", taken on until the specimen fails".into(),
    };
    format!("{shape}, with a = {} mm{end}", figure(plan.lengths[0]))
}

fn describe_flaw(flaw: &Flaw, plan: &FlawPlan) -> String {
    let shape = match (flaw, plan.ruler) {
        (_, Ruler::MeanBelow(_) | Ruler::DeepestBelow(_)) => {
            format!("a crack with a = {} mm", figure(plan.lengths[0]))
        }
        (Flaw::Placed(crack), _) => {
            let centre = crack.centre.unwrap_or_else(|| crack.centroid());
            let radii =
                || crack.fronts.iter().flat_map(|front| &front.points).map(|point| point.at.distance(centre));
            let [least, most] = [radii().fold(f64::MAX, f64::min), radii().fold(0.0, f64::max)].map(figure);
            let radius = if least == most { most } else { format!("{least} to {most}") };
            format!(
                "a flaw of {} mm² whose rim is {radius} mm from its centre at {}, cut off where it leaves the part",
                figure(crack.area()),
                spot(&centre.to_array())
            )
        }
        (Flaw::Floating(ellipse), _) => format!(
            "a flaw of semi-axes {} and {} mm at {}{}",
            figure(ellipse.semi_axes[0]),
            figure(ellipse.semi_axes[1]),
            ellipse.centre.map_or("the hot spot".into(), |centre| spot(&centre.to_array())),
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

fn joint_facts(joints: &Joints) -> Vec<(&'static str, String)> {
    let point = |number: &usize| format!("the point at {}", spot(&joints.points[*number].at.to_array()));
    let describe = |link: &Link| match link {
        Link::Rigid { set, point: number, .. } => format!("{set} moves rigidly with {}", point(number)),
        Link::Distributing { set, point: number, .. } => {
            format!("{} has the mean motion of {set}", point(number))
        }
        Link::Tie { follower, leader, .. } => format!("{follower} is tied to {leader}"),
    };
    let mut lines: Vec<_> = joints.links.iter().take(MOST_LISTED).map(describe).collect();
    let springs = joints.equations.iter().filter(|equation| equation.stiffness.is_some()).count();
    let counts = [("equations between nodes", joints.equations.len() - springs), ("springs", springs)];
    lines.extend(counts.iter().filter(|own| own.1 > 0).map(|(what, count)| format!("{what}: {count}")));
    lines.into_iter().map(|line| ("link", line)).collect()
}

fn describe_support(support: &Support) -> String {
    let (axes, frame) = match support.frame {
        None => (["x", "y", "z"], String::new()),
        Some(Frame::Rectangular(_)) => (["x", "y", "z"], ", in local axes".into()),
        Some(Frame::Cylindrical { through, axis }) => (
            ["r", "theta", "z"],
            format!(", about {} through {}", place(&axis.to_array()), spot(&through.to_array())),
        ),
    };
    let listed = |names: [&str; 3], values: [Option<f64>; 3], unit: &str| {
        let held = names.into_iter().zip(values).filter_map(|(axis, value)| Some((axis, value?))).map(
            |(axis, value)| format!("{axis} = {}{}", figure(value), if value == 0.0 { "" } else { unit }),
        );
        Some(held.collect::<Vec<_>>().join(", ")).filter(|held| !held.is_empty())
    };
    let held =
        [listed(axes, support.displacement, " mm"), listed(["rx", "ry", "rz"], support.rotation, " rad")];
    format!(
        "{}`{}` is held to a displacement of {}{frame}",
        if support.average { "the mean of " } else { "" },
        support.label.as_ref().unwrap_or(&support.set),
        held.into_iter().flatten().collect::<Vec<_>>().join(" and ")
    )
}

fn describe_metal(metal: &Metal, space: Space) -> String {
    let mut parts = vec![metal.name.clone()];
    parts.push(format!("E = {} MPa, ν = {}", figure(metal.elasticity.young), metal.elasticity.poisson));
    parts.extend(metal.hardening.as_ref().map(|curve| match curve {
        Curve::RambergOsgood { strength, exponent } => {
            format!("K' = {} MPa, n' = {exponent}", figure(*strength))
        }
        _ => "a tabulated curve".into(),
    }));
    parts.push(match metal.rule {
        Rule::Isotropic => "isotropic hardening".into(),
        Rule::Prager => "Prager's hardening".into(),
        _ => String::new(),
    });
    for (name, stress) in [
        ("yield", metal.yield_strength),
        ("ultimate", metal.ultimate_strength),
        ("flow stress", metal.flow_stress),
    ] {
        parts.extend(stress.map(|stress| format!("{name} {} MPa", figure(stress))));
    }
    parts.extend(metal.j_ic.map(|toughness| format!("J_Ic = {} MPa·m", figure(toughness / METRE))));
    let of_k_c = metal.toughness.filter(|_| metal.toughness != metal.j_ic);
    let modulus = metal.elasticity.crack_moduli(space.stress_state())[0];
    parts.extend(
        of_k_c.map(|toughness| format!("toughness {} MPa√m", figure((toughness * modulus / METRE).sqrt()))),
    );
    parts.extend(
        metal.density.map(|density| format!("density {} kg/m³", figure(density / KG_PER_CUBIC_METRE))),
    );
    parts.extend(metal.expansion.map(|expansion| format!("expansion {}/K", figure(expansion))));
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}
