//! The compact specimen, C(T), in the proportions of ASTM E399 and E647.

use super::bar;
use super::preset::{Fixture, Preset, PresetKind, Resultants, Setting, amount};
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::FORCE;
use glam::{DVec2, DVec3};
use karb_analysis::figures::figure;
use karb_analysis::job::{Action, Load, Method, Pattern, Zone};
use karb_mesh::beam::{Beam, Pin, sets};

pub(super) const KIND: PresetKind = PresetKind { name: "compact-tension", keys: &["width"], read };

/// The standard's pin is thinner than its hole, so it bears on a short arc: this many degrees to either side.
const LOOSE_PIN: f64 = 15.0;
/// The metal stays elastic within this many radii of a pin's centre.
const GRIP: f64 = 1.5;
/// Collapse is judged by the moment of the force at this share of the specimen's whole width.
const LEVER: f64 = 0.6;

struct CompactTension {
    /// W, from the load line to the back.
    width: f64,
    thickness: f64,
}

fn read(table: &mut Table) -> Result<Box<dyn Preset>, InputError> {
    let (width, thickness) = bar::read_section(table, "width")?;
    Ok(Box::new(CompactTension { width, thickness }))
}

impl CompactTension {
    fn pin(&self) -> Pin {
        Pin { centre: DVec2::new(0.275, 1.0) * self.width, radius: 0.125 * self.width }
    }
}

impl Preset for CompactTension {
    fn words(&self) -> String {
        format!("a compact specimen with W = {} mm, {} mm thick", figure(self.width), figure(self.thickness))
    }

    fn beam(&self) -> Beam {
        Beam { pin: Some(self.pin()), ..Beam::plain(1.2 * self.width, 1.25 * self.width, self.thickness) }
    }

    fn load_keys(&self) -> &'static [&'static str] {
        &["force"]
    }

    fn read_loads(&self, table: &Table, _: &Method) -> Result<Resultants, InputError> {
        Ok(Resultants { force: amount(table, "force", FORCE)?, ..Resultants::default() })
    }

    fn fixture(&self, loads: &Resultants, setting: Setting) -> Fixture {
        let (beam, pin, portion) = (self.beam(), self.pin(), bar::symmetric_portion(setting));
        let mut part = bar::part(beam, portion, setting);
        bar::stop_drift(&mut part);
        part.grips.zones = vec![Zone::Cylinder { centre: pin.centre, radius: GRIP * pin.radius }];

        let force = DVec3::X * loads.force * bar::share_of_force(portion);
        let pull = Pattern {
            loads: vec![Load::on(sets::PIN, Action::Bearing { force, half_angle: LOOSE_PIN.to_radians() })],
            collapse_moment: Some(LEVER * beam.height * loads.force.abs() * bar::share_of_volume(portion)),
            ..Pattern::default()
        };
        Fixture { part, patterns: vec![pull] }
    }
}
