//! `[crack]` in a built-in specimen.

use super::flaw::TURNS;
use crate::InputError;
use crate::model::presets::Preset;
use crate::syntax::units::{LENGTH, NUMBER};
use crate::syntax::{Field, Table};
use karb_analysis::figures::figure;
use karb_analysis::job::{Loading, Method, SectionPlan, Turn};
use karb_mesh::beam::{Beam, Crack, CrackKind};

/// The most crack lengths that a model may ask for.
const MOST_INCREMENTS: usize = 10_000;
/// Two lengths differ by at least this share of the height.
const SHORTEST_STEP: f64 = 1e-6;
/// A front stays this share of the section away from the surfaces that it is heading for.
const LEAST_ROOM: f64 = 0.002;
/// A crack with no end is taken until this share of the net height is left.
const LAST_LIGAMENT: f64 = 0.03;

pub(super) fn read_plan(
    table: &mut Table,
    preset: &dyn Preset,
    method: &Method,
    grows: bool,
) -> Result<SectionPlan, InputError> {
    table.allow(&["start", "end", "increment", "lengths", "shape", "aspect", "front", "turn", "contact"])?;
    let beam = preset.beam();
    let (kind, aspect, evolves) = read_shape(table, method, grows)?;
    if !preset.crack_kinds().contains(&kind) {
        table.forbid(&["shape"], "this specimen has a through crack")?;
    }
    let plan =
        SectionPlan { beam, kind, aspect, evolves, lengths: Vec::new(), automatic: false, has_end: true };
    match table.get("lengths") {
        Some(field) => read_list(table, &field, plan),
        None => read_range(table, plan, grows),
    }
}

/// How the crack of a plan turns. It is kept in its plane unless the model says otherwise.
pub(super) fn read_turn(table: &mut Table, method: &Method) -> Result<Turn, InputError> {
    let Some(field) = table.get("turn") else { return Ok(Turn::None) };
    let turn = field.choice(&TURNS)?;
    let is_straight =
        table.get("front").is_some_and(|front| front.text().is_ok_and(|word| word == "straight"));
    if turn != Turn::None && method.is_solid() && is_straight {
        return Err(field.error("a front that is kept straight cannot turn", "remove `front`, or `turn`"));
    }
    Ok(turn)
}

/// A length at which the crack fits in its first shape.
fn read_fitting_length(field: &Field, plan: &SectionPlan) -> Result<f64, InputError> {
    let (beam, length) = (&plan.beam, read_length(field, &plan.beam)?);
    if Crack::new(beam, plan.kind, length, plan.aspect).room(beam)
        < LEAST_ROOM * beam.height.min(beam.thickness)
    {
        return Err(field
            .error("the crack is wider than the specimen", "make it shallower, or its aspect a/c larger"));
    }
    Ok(length)
}

fn read_list(table: &Table, field: &Field, plan: SectionPlan) -> Result<SectionPlan, InputError> {
    table.forbid(
        &["start", "end", "increment"],
        "give either `lengths`, or `start` with `end` and `increment`",
    )?;
    let lengths =
        field.list()?.iter().map(|item| read_fitting_length(item, &plan)).collect::<Result<Vec<_>, _>>()?;
    let rises = lengths.windows(2).all(|pair| pair[1] >= pair[0] + SHORTEST_STEP * plan.beam.height);
    if lengths.len() > MOST_INCREMENTS || !rises {
        return Err(field.error(
            "the crack lengths must rise",
            format!("list at most {MOST_INCREMENTS}, shortest first, each once"),
        ));
    }
    Ok(SectionPlan { lengths, ..plan })
}

fn read_range(table: &Table, plan: SectionPlan, grows: bool) -> Result<SectionPlan, InputError> {
    let beam = &plan.beam;
    let start = read_fitting_length(
        &table.require("start", &figure(beam.notch_depth() + 0.02 * beam.height))?,
        &plan,
    )?;
    let end =
        table.optional("end", |field| match read_length(field, beam)? {
            end if end >= start => Ok(end),
            _ => Err(field
                .error("the crack ends before it starts", format!("write a length above {}", figure(start)))),
        })?;
    let increment = table.get("increment");
    let advances = grows || increment.is_some();
    let far_side = (beam.datum() - LAST_LIGAMENT * beam.net_height()).max(start);
    let last = end.unwrap_or(if advances { far_side } else { start });

    let mut lengths = vec![start];
    if let Some(field) = &increment {
        let shortest = ((last - start) / MOST_INCREMENTS as f64).max(SHORTEST_STEP * beam.height);
        let step = field.within(LENGTH, shortest..=beam.height)?;
        // Without the round-off of the sum, and with no sliver of a step at the end.
        let tidy = |length: f64| format!("{length:.11e}").parse().unwrap_or(length);
        lengths
            .extend((1..).map(|i| tidy(start + step * f64::from(i))).take_while(|&a| a < last - 1e-3 * step));
    }
    if last > start + SHORTEST_STEP * beam.height {
        lengths.push(last);
    }
    Ok(SectionPlan { lengths, automatic: increment.is_none(), has_end: end.is_some() || !advances, ..plan })
}

/// Whether the faces of any kind of crack bear on each other.
pub(super) fn read_contact(table: &mut Table, loading: &Loading) -> Result<bool, InputError> {
    let field = table.or("contact", false);
    if field.flag()? && (!loading.is_in_phase() || loading.has_channels()) {
        let other = if loading.has_channels() { "several channels" } else { "a phase shift" };
        return Err(
            field.error(format!("contact is not supported together with {other}"), "remove one of the two")
        );
    }
    field.flag()
}

fn read_shape(table: &mut Table, method: &Method, grows: bool) -> Result<(CrackKind, f64, bool), InputError> {
    let shapes = [
        ("through", CrackKind::Through),
        ("semi-elliptical", CrackKind::Surface),
        ("corner", CrackKind::Corner),
    ];
    let field = table.or("shape", "through");
    let kind = field.choice(&shapes)?;
    let fronts = [("curved", true), ("straight", false)];
    if kind == CrackKind::Through {
        table.forbid(
            &["aspect"],
            "it is the a/c of a semi-elliptical or corner crack; set `shape`, or remove it",
        )?;
        let curved = match table.get("front") {
            None if !method.is_solid() => false,
            _ => table.or("front", "curved").choice(&fronts)?,
        };
        return Ok((kind, 1.0, curved && grows && method.is_solid()));
    }
    if !method.is_solid() {
        return Err(
            field.error("a plane analysis has through cracks only", "set space = \"3d\" in [analysis]")
        );
    }
    table.or("front", "curved").choice(&fronts[..1])?;
    Ok((kind, table.require("aspect", "0.5")?.within(NUMBER, 0.1..=3.0)?, grows))
}

fn read_length(field: &Field, beam: &Beam) -> Result<f64, InputError> {
    let length = field.positive(LENGTH)?;
    let (depth, shortest) = (beam.notch_depth(), beam.notch_depth() + 1e-4 * beam.height);
    if length <= depth {
        let [own, notch, sum] = [length, depth, length + depth].map(figure);
        let cure = format!(
            "crack lengths are measured from the notched edge; for {own} mm beyond a {notch} mm notch, write {sum}"
        );
        return Err(field.error("the crack is no longer than the notch", cure));
    }
    if length < shortest {
        return Err(
            field.error("the crack is too short to mesh", format!("write at least {}", figure(shortest)))
        );
    }
    let longest = beam.datum() - 0.01 * beam.net_height();
    if length > longest {
        let cure =
            format!("a crack of {} mm severs it; write at most {}", figure(beam.datum()), figure(longest));
        return Err(field.error("the crack is too long for the specimen", cure));
    }
    Ok(length)
}
