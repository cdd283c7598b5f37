//! `[crack]` in a plane part.

use super::part::{OwnPart, Shape};
use crate::InputError;
use crate::syntax::units::LENGTH;
use crate::syntax::{Field, Table};
use glam::DVec2;
use karb_analysis::figures::figure;
use karb_analysis::job::{Action, Continuing, Loading, MOST_PATH_STEPS, Metals, PathPlan, Support, Turn};
use karb_mesh::joints::Link;
use karb_mesh::plate::{CrackPath, Plate};
use std::sync::Arc;

/// The set of the nodes that are in the equations of a deck.
const BOUND: &str = "nodes in equations";

/// What refers to sets and regions, which remeshing must keep.
pub(super) struct Kept<'a> {
    pub supports: &'a [Support],
    pub loading: &'a Loading,
    pub metals: &'a Metals,
    /// Whether the model has both a criterion for initiation and a law.
    pub initiates: bool,
}

/// `None` if the table asks for no new crack and no growth, so that the mesh serves as it is.
pub(super) fn read_plan(
    table: &mut Table,
    part: &OwnPart,
    kept: &Kept,
    grows: bool,
) -> Result<Option<PathPlan>, InputError> {
    table.forbid(&["flaw"], "a plane part takes a `path`; for a flaw, set space = \"3d\" in [analysis]")?;
    table.allow(&[
        "path",
        "paths",
        "turn",
        "increment",
        "steps",
        "end",
        "contact",
        "continuing_flaw",
        "continues",
    ])?;
    let mut lines: Vec<_> = table.get("path").into_iter().collect();
    lines.extend(table.optional("paths", Field::list)?.into_iter().flatten());
    let advances = grows || ["increment", "steps", "end"].iter().any(|key| table.get(key).is_some());
    if lines.is_empty() && !advances {
        return Ok(None);
    }
    if part.joints.links.iter().any(|link| matches!(link, Link::Tie { .. })) {
        return Err(table.error(
            "a plane part with a *TIE cannot be meshed anew round a crack",
            "mesh the tied parts as one",
        ));
    }
    let (plate, mut cracks) =
        outline(part, kept).map_err(|error| table.error(error.to_string(), "mend the mesh"))?;
    for field in &lines {
        let points = field
            .list()?
            .iter()
            .map(|point| point.tuple([LENGTH; 2]).map(DVec2::from))
            .collect::<Result<Vec<_>, _>>()?;
        if !(2..=MOST_PATH_STEPS).contains(&points.len()) {
            return Err(field.error("a path needs at least two points", "write it as [[x, y], [x, y]]"));
        }
        let cure =
            "a crack starts on the boundary, outside it or inside it, and at least one end lies inside";
        cracks.push(plate.clip(&points, &cracks).map_err(|error| field.error(error.to_string(), cure))?);
    }
    if cracks.is_empty() {
        return Err(table.error(
            "there is no crack to grow",
            "add one, such as: path = [[0, 10], [3, 10]]. In a half model, lay it along the crack's face",
        ));
    }
    let end = table.optional("end", |field| field.positive(LENGTH))?;
    let lengths = cracks.iter().map(|crack| crack.length() / if crack.tips == [true; 2] { 2.0 } else { 1.0 });
    let longest = lengths.fold(0.0, f64::max);
    if end.is_some_and(|end| end <= longest) {
        return Err(table.error_at(
            "end",
            format!("the longest crack has a = {} mm already", figure(longest)),
            "give a greater length",
        ));
    }
    let continuing = read_continuing(table, &plate, kept.initiates)?;
    let turns =
        [("max-hoop-stress", Turn::MaxHoopStress), ("max-energy", Turn::MaxEnergy), ("none", Turn::None)];
    Ok(Some(PathPlan {
        turn: table.or("turn", "max-hoop-stress").choice(&turns)?,
        increment: table
            .optional("increment", |field| field.within(LENGTH, 1e-4 * plate.size()..=plate.size()))?,
        steps: if advances {
            table.optional("steps", |field| field.count(0..=MOST_PATH_STEPS))?
        } else {
            Some(0)
        },
        end,
        continuing,
        plate: Arc::new(plate),
        paths: cracks,
    }))
}

fn read_continuing(
    table: &mut Table,
    plate: &Plate,
    initiates: bool,
) -> Result<Option<Continuing>, InputError> {
    let lengths = 1e-5 * plate.size()..=plate.size();
    let Some(length) = table.optional("continuing_flaw", |field| field.within(LENGTH, lengths))? else {
        return table
            .forbid(&["continues"], "give the length of the crack that starts there, as `continuing_flaw`")
            .map(|()| None);
    };
    let field = table.or("continues", "at-once");
    let after_initiation = field.choice(&[("at-once", false), ("after-initiation", true)])?;
    if after_initiation && !initiates {
        return Err(field.error("this needs a criterion and a law", "add [initiation] and [growth]"));
    }
    Ok(Some(Continuing { length, after_initiation }))
}

fn outline(part: &OwnPart, kept: &Kept) -> Result<(Plate, Vec<CrackPath>), karb_mesh::MeshError> {
    let mut mesh = match &part.geometry {
        Shape::Outline(plate) => return Ok((plate.clone(), Vec::new())),
        Shape::Mesh(mesh) => mesh.clone(),
    };
    let free = karb_mesh::Restraints::none(&mesh);
    karb_mesh::find_cracks(&mut mesh, &free);
    let loaded =
        kept.loading.loads().map(|load| (load.set.as_str(), matches!(load.action, Action::NodalForce(_))));
    let mut sets: Vec<_> =
        kept.supports.iter().map(|support| (support.set.as_str(), false)).chain(loaded).collect();
    sets.extend(part.joints.links.iter().flat_map(Link::sets).map(|set| (set.as_str(), false)));
    sets.retain(|set| part.joints.point(set.0).is_none());
    if !part.joints.bound.is_empty() {
        mesh.sets.insert(BOUND.into(), part.joints.bound.clone());
        sets.push((BOUND, true));
    }
    sets.sort_unstable();
    sets.dedup();
    Plate::from_mesh(&mesh, &sets, &kept.loading.regions(kept.metals))
}
