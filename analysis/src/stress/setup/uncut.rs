//! A part as a solid into which cracks can be cut.

use super::meshing::name_sets;
use crate::Failure;
use crate::job::{Action, Flaw, FlawPlan, Loading, Method, Part, Ruler, SectionPlan, Turn};
use karb_mesh::beam::{self, CrackKind};
use karb_mesh::flaw::{self, Attachments, Crack, FlawError, Solid};
use karb_mesh::{Mesh, Restraints};
use std::error::Error;
use std::sync::Arc;

/// The solid of one of a part's meshes, and the cracks that were taken out of that mesh to make it.
pub fn uncut_solid(mut mesh: Mesh, part: &Part, loading: &Loading) -> Result<(Solid, Vec<Crack>), FlawError> {
    name_sets(&mut mesh, &part.sets);
    let (mesh, cracks) = flaw::heal(&mesh, &restraints(&mesh, part, loading))?;

    let held = part
        .attached_sets()
        .chain(loading.before.iter().flat_map(|before| &before.supports).map(|own| &own.set));
    let loaded =
        loading.loads().filter(|load| !matches!(load.action, Action::NodalForce(_))).map(|load| &load.set);
    let attached = Attachments {
        sets: held.chain(loaded).filter(|set| part.joints.point(set).is_none()).cloned().collect(),
        regions: loading.regions(&part.metals).into_iter().map(String::from).collect(),
        restraints: restraints(&mesh, part, loading),
    };
    Ok((Solid::new(mesh, &attached), cracks))
}

/// The plan of a specimen's crack, from one of its shapes on, once it is cut into the specimen as a solid. It does
/// not turn.
pub fn flaw_plan(
    part: &Part,
    loading: &Loading,
    method: &Method,
    plan: &SectionPlan,
    crack: &beam::Crack,
) -> Result<FlawPlan, Failure> {
    let failure =
        |error: &dyn Error| Failure::Analysis(format!("meshing failed for the specimen as a solid: {error}"));
    let beam = &plan.beam;
    let mesh = beam.solid_mesh(part.symmetry.portion, method.refinement).map_err(|error| failure(&error))?;
    let (solid, _) = uncut_solid(mesh, part, loading).map_err(|error| failure(&error))?;
    let flaw = Crack::polygon(&crack.outline(beam)).map_err(|error| failure(&error))?;

    let start = crack.length(beam);
    Ok(FlawPlan {
        solid: Arc::new(solid),
        flaws: vec![Flaw::Placed(flaw)],
        was_cracked: false,
        turn: Turn::None,
        increment: None,
        steps: (plan.lengths.len() == 1).then_some(0),
        lengths: [start]
            .into_iter()
            .chain(plan.lengths.iter().copied().filter(|&length| length > start))
            .collect(),
        only_at_lengths: !plan.automatic,
        has_end: plan.has_end,
        ruler: match plan.kind {
            CrackKind::Through => Ruler::MeanBelow(beam.datum()),
            _ => Ruler::DeepestBelow(beam.datum()),
        },
    })
}

fn restraints(mesh: &Mesh, part: &Part, loading: &Loading) -> Restraints {
    let mut restraints = Restraints::none(mesh);
    for support in part.supports.iter().filter(|support| !support.average && support.frame.is_none()) {
        for &node in mesh.set(&support.set) {
            for axis in 0..3 {
                restraints.fixed[node][axis] |= support.displacement[axis].is_some();
                restraints.moved[node][axis] |= support.displacement[axis].is_some_and(|value| value != 0.0);
            }
        }
    }
    for load in loading.loads().filter(|load| matches!(load.action, Action::NodalForce(_))) {
        mesh.set(&load.set).iter().for_each(|&node| restraints.obstacles[node] = true);
    }
    part.joints.bound.iter().for_each(|&node| restraints.obstacles[node] = true);
    restraints
}
