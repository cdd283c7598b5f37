//! The middle-tension panel, M(T).

use super::bar;
use super::preset::{Fixture, Preset, PresetKind, Resultants, Setting};
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::LENGTH;
use glam::DVec3;
use karb_analysis::figures::figure;
use karb_analysis::job::{Action, Load, Method, NamedSet, Pattern, Selection, Support, Zone};
use karb_mesh::beam::{Beam, sets};

pub(super) const KIND: PresetKind = PresetKind { name: "middle-tension", keys: &["width", "length"], read };

const CENTRE_LINE: &str = "centre-line";
/// A node is on the centre line if it is within this share of the half width from it.
const ROUND_OFF: f64 = 1e-11;

/// The beam is half of the width, and its top is the centre line.
struct MiddleTension(Beam);

fn read(table: &mut Table) -> Result<Box<dyn Preset>, InputError> {
    let (width, thickness) = bar::read_section(table, "width")?;
    let length = table.or("length", 3.0 * width).within(LENGTH, 0.5 * width..=100.0 * width)?;
    Ok(Box::new(MiddleTension(Beam::plain(length, 0.5 * width, thickness))))
}

impl MiddleTension {
    fn area(&self) -> f64 {
        2.0 * self.0.height * self.0.thickness
    }
}

impl Preset for MiddleTension {
    fn words(&self) -> String {
        let [width, length, thickness] = [2.0 * self.0.height, self.0.length, self.0.thickness].map(figure);
        format!("a middle-tension panel {width} mm wide, {length} mm long and {thickness} mm thick")
    }

    fn beam(&self) -> Beam {
        self.0
    }

    fn load_keys(&self) -> &'static [&'static str] {
        &["force", "stress"]
    }

    fn read_loads(&self, table: &Table, _: &Method) -> Result<Resultants, InputError> {
        Ok(Resultants { force: bar::read_force(table, self.area())?, ..Resultants::default() })
    }

    fn fixture(&self, loads: &Resultants, setting: Setting) -> Fixture {
        let (half_width, stress) = (self.0.height, loads.force / self.area());
        let portion = bar::symmetric_portion(setting);
        let mut part = bar::part(self.0, portion, setting);

        // Only for a centre crack. A specimen with an edge crack calls `bar::stop_drift` in place of these lines.
        let centre_line = Zone::between(bar::ANY, [half_width * (1.0 - ROUND_OFF), f64::INFINITY]);
        part.sets.push(NamedSet { name: CENTRE_LINE.into(), nodes: Selection::Within(centre_line) });
        part.supports.push(Support::fixed(CENTRE_LINE, &[bar::Y]));
        part.symmetry.centre_line = Some(half_width);
        part.panel_stress = Some(stress);

        let pull = Pattern {
            loads: vec![Load::on(sets::LOADED_END, Action::traction(move |_| DVec3::X * stress))],
            collapse_moment: Some(0.25 * half_width * loads.force.abs() * bar::share_of_volume(portion)),
            nominal_stress: Some(stress),
            ..Pattern::default()
        };
        Fixture { part, patterns: vec![pull] }
    }
}
