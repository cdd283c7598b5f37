//! `[crack]`.

use super::{Bar, BarKind, Loading, Method};
use crate::InputError;
use crate::figures::figure;
use crate::model::syntax::units::{LENGTH, NUMBER};
use crate::model::syntax::{Field, Table};
use karb_mesh::beam::{Beam, Crack, CrackKind};

/// The most crack lengths that a model may ask for.
const MOST_INCREMENTS: usize = 10_000;

/// The crack, and the lengths at which it is solved.
#[derive(Clone, Debug)]
pub(crate) struct CrackPlan {
    pub kind: CrackKind,
    /// An ellipse's a/c.
    pub aspect: f64,
    /// Whether each point of the front advances by its own rate.
    pub evolves: bool,
    /// The lengths that must be solved, rising.
    pub lengths: Vec<f64>,
    /// Whether karb chooses and reports further lengths between those.
    pub automatic: bool,
    /// Whether the last length is the user's, rather than the far side of the specimen.
    pub has_end: bool,
}

impl CrackPlan {
    pub fn read(table: &mut Table, bar: &Bar, method: &Method, grows: bool) -> Result<Self, InputError> {
        table.allow(&["start", "end", "increment", "lengths", "shape", "aspect", "front", "contact"])?;
        let beam = &bar.beam;
        let (kind, aspect, evolves) = read_shape(table, method, grows)?;
        if kind != CrackKind::Through && matches!(bar.kind, BarKind::MiddleTension | BarKind::CompactTension)
        {
            table.forbid(&["shape"], "this specimen has a through crack")?;
        }
        let length = |field: &Field| {
            let length = read_length(field, beam)?;
            if Crack::new(beam, kind, length, aspect).room(beam) < 0.002 * beam.height.min(beam.thickness) {
                return Err(field.error(
                    "the crack is wider than the specimen",
                    "make it shallower, or its aspect a/c larger",
                ));
            }
            Ok(length)
        };
        let plan = Self { kind, aspect, evolves, lengths: Vec::new(), automatic: false, has_end: true };
        if let Some(field) = table.get("lengths") {
            table.forbid(
                &["start", "end", "increment"],
                "give either `lengths`, or `start` with `end` and `increment`",
            )?;
            let lengths = field.list()?.iter().map(length).collect::<Result<Vec<_>, _>>()?;
            if lengths.len() > MOST_INCREMENTS
                || lengths.windows(2).any(|pair| pair[1] < pair[0] + 1e-6 * beam.height)
            {
                return Err(field.error(
                    "the crack lengths must rise",
                    format!("list at most {MOST_INCREMENTS}, shortest first, each once"),
                ));
            }
            return Ok(Self { lengths, ..plan });
        }

        let start = length(&table.require("start", &figure(beam.notch_depth() + 0.02 * beam.height))?)?;
        let end = table.optional("end", |field| match read_length(field, beam)? {
            end if end >= start => Ok(end),
            _ => Err(field
                .error("the crack ends before it starts", format!("write a length above {}", figure(start)))),
        })?;
        let far_side = (beam.datum() - 0.03 * beam.net_height()).max(start);
        let increment = table.get("increment");
        let last = end.unwrap_or(if grows || increment.is_some() { far_side } else { start });
        let mut lengths = vec![start];
        if let Some(field) = &increment {
            let step = field.within(
                LENGTH,
                ((last - start) / MOST_INCREMENTS as f64).max(1e-6 * beam.height)..=beam.height,
            )?;
            let tidy = |length: f64| format!("{length:.11e}").parse().unwrap_or(length);
            lengths.extend(
                (1..).map(|i| tidy(start + step * f64::from(i))).take_while(|&a| a < last - 1e-3 * step),
            );
        }
        if last > start + 1e-6 * beam.height {
            lengths.push(last);
        }
        let has_end = end.is_some() || !(grows || increment.is_some());
        Ok(Self { lengths, automatic: increment.is_none(), has_end, ..plan })
    }

    /// The crack at a length, in its first shape.
    pub fn at(&self, beam: &Beam, length: f64) -> Crack {
        Crack::new(beam, self.kind, length, self.aspect)
    }
}

/// Whether the faces of any kind of crack bear on each other.
pub(crate) fn read_contact(table: &mut Table, load: &Loading) -> Result<bool, InputError> {
    let field = table.or("contact", false);
    if field.flag()? && load.phase != 0.0 {
        return Err(
            field.error("contact is not supported together with a phase shift", "remove one of the two")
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
