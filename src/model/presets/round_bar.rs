//! A smooth round bar, which is judged by its nominal stresses and never meshed.

use super::preset::{Fixture, Preset, PresetKind, Resultants, Setting, amount};
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::{FORCE, LENGTH, MOMENT, STRESS};
use karb_analysis::figures::figure;
use karb_analysis::job::{Geometry, Method, Part, Pattern};
use karb_mesh::beam::{Beam, CrackKind};
use std::f64::consts::PI;

pub(super) const KIND: PresetKind = PresetKind { name: "round-bar", keys: &["diameter"], read };

struct RoundBar {
    diameter: f64,
}

fn read(table: &mut Table) -> Result<Box<dyn Preset>, InputError> {
    Ok(Box::new(RoundBar { diameter: table.require("diameter", "10")?.within(LENGTH, 1e-3..=1e6)? }))
}

impl RoundBar {
    /// The section modulus in bending; that in torsion is twice as much.
    fn modulus(&self) -> f64 {
        PI / 32.0 * self.diameter.powi(3)
    }
}

impl Preset for RoundBar {
    fn words(&self) -> String {
        format!("a smooth round bar {} mm across", figure(self.diameter))
    }

    fn beam(&self) -> Beam {
        Beam::plain(self.diameter, self.diameter, self.diameter)
    }

    fn crack_kinds(&self) -> &'static [CrackKind] {
        &[]
    }

    fn load_keys(&self) -> &'static [&'static str] {
        &["stress", "shear", "bending", "torsion", "force", "phase"]
    }

    /// Each moment may be given as its nominal stress.
    fn read_loads(&self, table: &Table, _: &Method) -> Result<Resultants, InputError> {
        let either = |moment: &str, stress: &str, modulus: f64| match table.get(moment) {
            Some(field) => {
                table.forbid(&[stress], &format!("give either `{moment}` or `{stress}`"))?;
                field.quantity(MOMENT)
            }
            None => Ok(amount(table, stress, STRESS)? * modulus),
        };
        Ok(Resultants {
            bending: either("bending", "stress", self.modulus())?,
            torsion: either("torsion", "shear", 2.0 * self.modulus())?,
            force: amount(table, "force", FORCE)?,
            ..Resultants::default()
        })
    }

    fn fixture(&self, loads: &Resultants, setting: Setting) -> Fixture {
        let area = PI / 4.0 * self.diameter.powi(2);
        let nominal_stress = Some(loads.force / area + loads.bending / self.modulus());
        let mut patterns = vec![Pattern { nominal_stress, ..Pattern::default() }];
        if loads.torsion != 0.0 {
            let nominal_shear = Some(0.5 * loads.torsion / self.modulus());
            patterns.push(Pattern { timing: loads.torsion_timing(), nominal_shear, ..Pattern::default() });
        }
        Fixture { part: Part::new(Geometry::Nominal, setting.metals.clone()), patterns }
    }
}
