//! A beam with a notch on top, under bending, tension and torsion.

use super::bar::{self, Notched};
use super::preset::{Fixture, Preset, PresetKind, Resultants, Setting, amount};
use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::{ANGLE, LENGTH, MOMENT};
use glam::DVec3;
use karb_analysis::figures::figure;
use karb_analysis::job::{Action, ClosedForms, Load, Method, Pattern};
use karb_fatigue::rozumek_macha;
use karb_material::Curve;
use karb_mesh::beam::{Beam, CrackKind, Portion, sets};
use std::f64::consts::{FRAC_PI_2, PI};

pub(super) const KIND: PresetKind =
    PresetKind { name: "notched-beam", keys: &["length", "height", "notch"], read };

struct NotchedBeam(Notched);

fn read(table: &mut Table) -> Result<Box<dyn Preset>, InputError> {
    let (height, thickness) = bar::read_section(table, "height")?;
    let length = table.or("length", 6.0 * height).within(LENGTH, height..=200.0 * height)?;
    Ok(Box::new(NotchedBeam(Notched::read(table, Beam::plain(length, height, thickness))?)))
}

impl Preset for NotchedBeam {
    fn words(&self) -> String {
        let [length, height, thickness] =
            [self.0.beam.length, self.0.beam.height, self.0.beam.thickness].map(figure);
        format!(
            "a beam {length} mm long, {height} mm high and {thickness} mm thick, with {}",
            self.0.notch_words()
        )
    }

    fn beam(&self) -> Beam {
        self.0.beam
    }

    fn crack_kinds(&self) -> &'static [CrackKind] {
        bar::ALL_CRACKS
    }

    fn given_kt(&self) -> Option<f64> {
        self.0.given_kt
    }

    fn load_keys(&self) -> &'static [&'static str] {
        &["bending", "torsion", "moment", "angle", "force", "stress", "phase"]
    }

    fn read_loads(&self, table: &Table, method: &Method) -> Result<Resultants, InputError> {
        let (bending, torsion) = if let Some(field) = table.get("moment") {
            table.forbid(
                &["bending", "torsion"],
                "give either `moment` and `angle`, or `bending` and `torsion`",
            )?;
            let moment = field.quantity(MOMENT)?;
            let angle = table.require("angle", "30")?.within(ANGLE, -90.0..=90.0)?;
            // As a sine, the cosine of 90° is exactly zero.
            (moment * (FRAC_PI_2 - angle.abs()).sin(), moment * angle.sin())
        } else {
            table.forbid(
                &["angle"],
                "it splits `moment` into bending and torsion; give that too, or remove it",
            )?;
            (amount(table, "bending", MOMENT)?, amount(table, "torsion", MOMENT)?)
        };
        let force = bar::read_force(table, self.0.beam.height * self.0.beam.thickness)?;

        if torsion != 0.0 && !method.is_solid() {
            let key = if table.get("torsion").is_some() { "torsion" } else { "angle" };
            return Err(table.error_at(
                key,
                "a plane analysis cannot carry torsion",
                "set space = \"3d\" in [analysis]",
            ));
        }
        Ok(Resultants { bending, torsion, force, ..Resultants::default() })
    }

    /// The free end carries the tractions of beam theory, which leave it free to warp.
    fn fixture(&self, loads: &Resultants, setting: Setting) -> Fixture {
        let beam @ Beam { height, thickness, .. } = self.0.beam;
        let is_symmetric = setting.symmetry && loads.torsion == 0.0;
        let portion = if is_symmetric { bar::symmetric_portion(setting) } else { Portion::Whole };
        let mut part = bar::part(beam, portion, setting);
        bar::stop_drift(&mut part);
        part.symmetry.seeks_half_turn = setting.symmetry;
        part.closed_forms = closed_forms(&beam, loads, setting);

        let Resultants { bending, torsion, force, .. } = *loads;
        let (area, middle) = (height * thickness, 0.5 * height);
        let axial =
            move |at: DVec3| DVec3::X * (force + 12.0 * bending * (at.y - middle) / height.powi(2)) / area;
        let mut patterns = vec![Pattern {
            loads: vec![Load::on(sets::LOADED_END, Action::traction(axial))],
            collapse_moment: Some((bending.abs() + middle * force.abs()) * bar::share_of_volume(portion)),
            nominal_stress: Some(nominal_stress(&beam, loads)),
            ..Pattern::default()
        }];
        if torsion != 0.0 {
            let polar_moment = area * (height.powi(2) + thickness.powi(2)) / 12.0;
            let shear = move |at: DVec3| DVec3::new(0.0, -at.z, at.y - middle) * torsion / polar_moment;
            patterns.push(Pattern {
                loads: vec![Load::on(sets::LOADED_END, Action::traction(shear))],
                timing: loads.torsion_timing(),
                collapse_moment: Some(torsion.abs()),
                nominal_shear: Some(nominal_shear(&beam, torsion)),
                ..Pattern::default()
            });
        }
        Fixture { part, patterns }
    }
}

/// The normal stress on the uncracked net section.
fn nominal_stress(beam: &Beam, loads: &Resultants) -> f64 {
    let area = beam.thickness * beam.net_height();
    loads.force / area + 6.0 * loads.bending / (area * beam.net_height())
}

/// Saint-Venant's largest shear stress on the net section.
fn nominal_shear(beam: &Beam, torsion: f64) -> f64 {
    let (long, short) = (beam.net_height().max(beam.thickness), beam.net_height().min(beam.thickness));
    let series = |term: fn(f64, f64) -> f64| -> f64 {
        (1..40).step_by(2).map(|n| term(f64::from(n), f64::from(n) * PI * long / (2.0 * short))).sum()
    };
    let stiffness = (1.0 - 192.0 * short / (PI.powi(5) * long) * series(|n, x| x.tanh() / n.powi(5))) / 3.0;
    let stress = 1.0 - 8.0 / (PI * PI) * series(|n, x| (n * n * x.cosh()).recip());
    // To three decimals, as handbooks and the papers have it: 0.208 for a square.
    let factor = (1000.0 * stiffness / stress).round() / 1000.0;
    torsion / (factor * long * short * short)
}

/// The papers' closed forms, which are for a through crack under a cycle of bending, with or without torsion.
fn closed_forms(beam: &Beam, loads: &Resultants, setting: Setting) -> Option<ClosedForms> {
    if loads.force != 0.0 || loads.bending == 0.0 || setting.crack != Some(CrackKind::Through) {
        return None;
    }
    let range = (1.0 - setting.ratio?).abs();
    let (normal, shear) =
        (range * nominal_stress(beam, loads).abs(), range * nominal_shear(beam, loads.torsion).abs());
    let metal = &setting.metals.main;
    let curve = metal.hardening.as_ref().filter(|_| setting.method.plasticity);
    // Δσ Δε_p on the doubled curve. By von Mises, Δτ Δγ_p is the same at the stress range √3 Δτ.
    let plastic_work = |stress: f64| match curve {
        Some(curve @ Curve::RambergOsgood { exponent, .. }) => {
            stress * 2.0 * curve.plastic_strain(0.5 * stress) / exponent.sqrt()
        }
        _ => 0.0,
    };
    let bar = rozumek_macha::Bar {
        crack: 0.0,
        height: beam.height,
        angle: loads.torsion.abs().atan2(loads.bending.abs()),
        stress_range: normal,
        young: metal.elasticity.young,
        poisson: metal.elasticity.poisson,
        plastic_work: [normal, 3.0_f64.sqrt() * shear].map(plastic_work),
    };
    Some(ClosedForms { bar, has_j: !matches!(curve, Some(Curve::Table(_))) })
}
