//! `[crack]` in a solid part, with its `[[crack.flaw]]`.

use super::stl;
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::units::{LENGTH, NUMBER};
use crate::syntax::{Field, Table};
use glam::DVec3;
use karb_analysis::figures::figure;
use karb_analysis::job::{Ellipse, Flaw, FlawPlan, Loading, MOST_PATH_STEPS, Part, Ruler, Turn};
use karb_analysis::stress::{Fault, uncut_solid};
use karb_mesh::Mesh;
use karb_mesh::flaw::Crack;
use std::sync::Arc;

/// The ways in which a front may turn.
pub(super) const TURNS: [(&str, Turn); 3] =
    [("max-hoop-stress", Turn::MaxHoopStress), ("richard", Turn::Richard), ("none", Turn::None)];
/// The most corners of a polygon.
const MOST_CORNERS: usize = 5000;
/// One semi-axis is at most this many times the other.
const SLENDEREST: f64 = 100.0;
/// A mesh tells the length of a crack to this share.
const SAME_LENGTH: f64 = 1e-3;
/// A flaw lies within this many times the part's size of it, and is no larger.
const FARTHEST: f64 = 1e3;

/// `None` if the table asks for no new crack and no growth, so that the mesh serves as it is.
pub(super) fn read_plan(
    table: &mut Table,
    mesh: &Mesh,
    part: &Part,
    loading: &Loading,
    grows: bool,
    context: &mut Context,
) -> Result<Option<FlawPlan>, InputError> {
    table.forbid(
        &["path", "paths"],
        "a solid takes [[crack.flaw]]; for a through crack, give it the `points` of a polygon",
    )?;
    table.allow(&["flaw", "turn", "increment", "steps", "end", "contact"])?;
    let [low, high] = mesh.bounds();
    let size = low.distance(high);
    let space = Space { middle: low.midpoint(high), reach: FARTHEST * size };
    let mut flaws = table.tables("flaw", |table| read_flaw(table, space, context))?;
    let advances = grows || ["increment", "steps", "end"].iter().any(|key| table.get(key).is_some());
    if flaws.is_empty() && !advances {
        return Ok(None);
    }

    let (solid, in_mesh) = uncut_solid(mesh.clone(), part, loading).map_err(|error| {
        table.error(error.to_string(), "mesh the part without the crack, and give that as a [[crack.flaw]]")
    })?;
    let was_cracked = !in_mesh.is_empty();
    if was_cracked && flaws.iter().any(|flaw| matches!(flaw, Flaw::Floating(_))) {
        return Err(table.error_at(
            "flaw",
            "the mesh is cracked already, so it has no uncracked stress to place a flaw by",
            "give each flaw its `centre` and its `normal`",
        ));
    }
    if was_cracked {
        context
            .notes
            .push(format!("cracks found in the mesh, which is made anew round them: {}", in_mesh.len()));
    }
    flaws.extend(in_mesh.into_iter().map(Flaw::Placed));
    if flaws.is_empty() {
        return Err(table.error(
            "there is no crack to grow",
            "add a [[crack.flaw]], such as: centre = \"hot-spot\", radius = 1",
        ));
    }

    let end = table.optional("end", |field| field.positive(LENGTH))?;
    Ok(Some(FlawPlan {
        solid: Arc::new(solid),
        flaws,
        was_cracked,
        turn: table.or("turn", "max-hoop-stress").choice(&TURNS)?,
        increment: table.optional("increment", |field| field.within(LENGTH, 1e-6 * size..=size))?,
        steps: if advances {
            table.optional("steps", |field| field.count(0..=MOST_PATH_STEPS))?
        } else {
            Some(0)
        },
        lengths: Vec::from_iter(end),
        only_at_lengths: false,
        has_end: end.is_some(),
        ruler: Ruler::FromCentre,
    }))
}

/// The error for a fault that meshing has found, at the flaw that it lies in.
pub(crate) fn fault_in_cracks(top: &mut Table, fault: Fault) -> InputError {
    let at_each =
        |table: &mut Table| table.tables("flaw", |flaw| Ok(flaw.error(&fault.problem, &fault.cure)));
    let errors = top.table("crack", at_each).ok().flatten().unwrap_or_default();
    let own = fault.flaw.or((errors.len() == 1).then_some(0)).and_then(|flaw| errors.into_iter().nth(flaw));
    own.unwrap_or_else(|| top.error_at("crack", fault.problem, fault.cure))
}

/// Checks a plan against its cracks as they are in the part, and says what has become of its flaws there.
pub(crate) fn check_flaws(
    top: &mut Table,
    plan: &FlawPlan,
    cracks: &[Crack],
    context: &mut Context,
) -> Result<(), InputError> {
    let start = plan.ruler.longest(cracks);
    if plan.lengths.last().is_some_and(|&end| end < (1.0 - SAME_LENGTH) * start) {
        let cure =
            format!("write a length above {}, the mean distance of its front from its centre", figure(start));
        top.table("crack", |table| {
            Err::<(), _>(table.error_at("end", "the crack ends before it starts", &cure))
        })?;
    }
    for crack in cracks.iter().filter(|crack| crack.parents.len() > 1) {
        let numbers: Vec<_> = crack.parents.iter().map(|flaw| (flaw + 1).to_string()).collect();
        context.notes.push(format!("flaws {} overlap or touch, and are one crack", numbers.join(" and ")));
    }
    for flaw in 0..plan.flaws.len() {
        let pieces = cracks.iter().filter(|crack| crack.parents.contains(&flaw)).count();
        if pieces > 1 {
            context.notes.push(format!(
                "flaw {} enters the part in {pieces} places, and is {pieces} cracks",
                flaw + 1
            ));
        }
    }
    Ok(())
}

/// The ball within which a flaw must lie.
#[derive(Clone, Copy)]
struct Space {
    middle: DVec3,
    reach: f64,
}

impl Space {
    fn check(self, field: &Field, at: DVec3) -> Result<DVec3, InputError> {
        if at.distance(self.middle) <= self.reach {
            return Ok(at);
        }
        Err(field.error(
            "the flaw lies far outside the part",
            "check its place and its unit; a bare number is in mm",
        ))
    }

    fn point(self, field: &Field) -> Result<DVec3, InputError> {
        self.check(field, field.vector(LENGTH, 3)?)
    }
}

fn read_flaw(table: &mut Table, space: Space, context: &mut Context) -> Result<Flaw, InputError> {
    table.allow(&["centre", "normal", "radius", "semi_axes", "axis", "points", "file", "unit"])?;
    let given: Vec<_> = ["radius", "semi_axes", "points", "file"]
        .into_iter()
        .filter(|key| table.get(key).is_some())
        .collect();
    let [shape] = given[..] else {
        return Err(table.error("a flaw takes one shape", "give one of: radius, semi_axes, points, file"));
    };
    if shape != "file" {
        table.forbid(
            &["unit"],
            "it goes with `file`; any other length may carry its own, as in \"0.05 in\"",
        )?;
    }
    if shape == "radius" || shape == "semi_axes" {
        return read_ellipse(table, space);
    }

    table.forbid(&["normal", "axis"], "a polygon or a surface has its own")?;
    let field = table.require(shape, "")?;
    let mut crack = if shape == "points" {
        let corners =
            field.list()?.iter().map(|corner| space.point(corner)).collect::<Result<Vec<_>, _>>()?;
        if !(3..=MOST_CORNERS).contains(&corners.len()) {
            return Err(field.error(
                format!("a polygon has from 3 to {MOST_CORNERS} corners"),
                "write it as [[x, y, z], [x, y, z], [x, y, z]]",
            ));
        }
        Crack::polygon(&corners)
            .map_err(|error| field.error(error.to_string(), "list its corners in order, once round"))?
    } else {
        let scale = table.or("unit", "mm").unit(LENGTH)?;
        let (points, triangles) = stl::read(&context.locate(table, "file")?)?;
        let points =
            points.into_iter().map(|at| space.check(&field, at * scale)).collect::<Result<Vec<_>, _>>()?;
        Crack::triangulated(&points, &triangles).map_err(|error| {
            field.error(error.to_string(), "give one face of the crack, as a single open surface")
        })?
    };
    crack.centre = table.optional("centre", |field| space.point(field))?;
    Ok(Flaw::Placed(crack))
}

fn read_ellipse(table: &Table, space: Space) -> Result<Flaw, InputError> {
    let field = table.require("centre", "[0, 0, 0]; or \"hot-spot\"")?;
    let centre = match field.text() {
        Ok(_) => field.choice(&[("hot-spot", None)])?,
        Err(_) => Some(space.point(&field)?),
    };
    let length = |field: &Field| match field.positive(LENGTH)? {
        length if length <= space.reach => Ok(length),
        _ => {
            Err(field.error("the flaw is far larger than the part", "check its unit; a bare number is in mm"))
        }
    };

    let (semi_axes, axis) = if let Some(field) = table.get("radius") {
        table.forbid(&["axis"], "it goes with `semi_axes`")?;
        ([length(&field)?; 2], None)
    } else {
        let field = table.require("semi_axes", "[2, 1]")?;
        let lengths = field.list()?.iter().map(length).collect::<Result<Vec<_>, _>>()?;
        let semi_axes = <[f64; 2]>::try_from(lengths)
            .map_err(|_| field.error("an ellipse has two semi-axes", "write them as [2, 1]"))?;
        if !(SLENDEREST.recip()..=SLENDEREST).contains(&(semi_axes[0] / semi_axes[1])) {
            return Err(field.error(
                format!("one semi-axis is over {SLENDEREST} times the other"),
                "give so long a flaw as a polygon, by `points`",
            ));
        }
        let axis = if semi_axes[0] == semi_axes[1] {
            table.optional("axis", direction)?
        } else {
            Some(direction(&table.require("axis", "[1, 0, 0], the direction of the first semi-axis")?)?)
        };
        (semi_axes, axis)
    };

    let ellipse = Ellipse { centre, normal: table.optional("normal", direction)?, axis, semi_axes };
    let (Some(centre), Some(normal)) = (centre, ellipse.normal) else { return Ok(Flaw::Floating(ellipse)) };
    let crack = ellipse.at(centre, normal);
    crack.map(Flaw::Placed).ok_or_else(|| {
        table.error_at("axis", "the axis runs along the normal", "give a direction in the flaw's plane")
    })
}

fn direction(field: &Field) -> Result<DVec3, InputError> {
    field
        .vector(NUMBER, 3)?
        .try_normalize()
        .ok_or_else(|| field.error("this is no direction", "write one such as [0, 1, 0]"))
}
