//! The three-point bend specimen, SE(B).

use super::bar::{self, Notched};
use super::preset::{Fixture, Preset, PresetKind, Resultants, Setting, amount};
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::{FORCE, LENGTH};
use glam::DVec3;
use karb_analysis::figures::figure;
use karb_analysis::job::{Action, Load, Method, NamedSet, Pattern, Selection, Zone};
use karb_mesh::beam::{Beam, CrackKind};

pub(super) const KIND: PresetKind =
    PresetKind { name: "three-point-bend", keys: &["height", "span", "notch"], read };

/// The rollers press on flats that are this share of the height wide.
const PAD: f64 = 0.05;
/// A node is on a flat if it is within this share of the length from it.
const ROUND_OFF: f64 = 1e-9;
const MIDDLE_PAD: &str = "middle-pad";
const END_PAD: &str = "end-pad";

struct ThreePointBend {
    notched: Notched,
    span: f64,
}

fn read(table: &mut Table) -> Result<Box<dyn Preset>, InputError> {
    let (height, thickness) = bar::read_section(table, "height")?;
    let span = table.or("span", 4.0 * height).within(LENGTH, height..=100.0 * height)?;
    let pad = PAD * height;
    let notched =
        Notched::read(table, Beam { pad: Some(pad), ..Beam::plain(span + pad, height, thickness) })?;
    Ok(Box::new(ThreePointBend { notched, span }))
}

impl Preset for ThreePointBend {
    fn words(&self) -> String {
        let [height, thickness, span] = [self.beam().height, self.beam().thickness, self.span].map(figure);
        format!(
            "a bend specimen {height} mm high and {thickness} mm thick on a span of {span} mm, with {}",
            self.notched.notch_words()
        )
    }

    fn beam(&self) -> Beam {
        self.notched.beam
    }

    fn crack_kinds(&self) -> &'static [CrackKind] {
        bar::ALL_CRACKS
    }

    fn given_kt(&self) -> Option<f64> {
        self.notched.given_kt
    }

    fn load_keys(&self) -> &'static [&'static str] {
        &["force"]
    }

    fn read_loads(&self, table: &Table, _: &Method) -> Result<Resultants, InputError> {
        Ok(Resultants { force: amount(table, "force", FORCE)?, ..Resultants::default() })
    }

    fn fixture(&self, loads: &Resultants, setting: Setting) -> Fixture {
        let (beam, portion) = (self.beam(), bar::symmetric_portion(setting));
        let mut part = bar::part(beam, portion, setting);
        bar::stop_drift(&mut part);

        let (pad, near) = (PAD * beam.height, ROUND_OFF * beam.length);
        let under_notch = Zone::between([0.0, 0.5 * pad + near], [f64::NEG_INFINITY, near]);
        let on_end = Zone::between(
            [0.5 * beam.length - pad - near, f64::INFINITY],
            [beam.height - near, f64::INFINITY],
        );
        for (name, zone) in [(MIDDLE_PAD, under_notch), (END_PAD, on_end)] {
            part.sets.push(NamedSet { name: name.into(), nodes: Selection::Within(zone) });
        }

        let half_force = DVec3::Y * 0.5 * loads.force * bar::share_of_force(portion);
        let moment = 0.25 * self.span * loads.force;
        let bend = Pattern {
            loads: vec![
                Load::on(MIDDLE_PAD, Action::Force(half_force)),
                Load::on(END_PAD, Action::Force(-half_force)),
            ],
            collapse_moment: Some(moment.abs() * bar::share_of_volume(portion)),
            nominal_stress: Some(6.0 * moment / (beam.thickness * beam.net_height().powi(2))),
            ..Pattern::default()
        };
        Fixture { part, patterns: vec![bend] }
    }
}
