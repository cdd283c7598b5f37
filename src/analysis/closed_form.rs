//! The papers' closed forms for a model's beam.

use crate::Model;
use karb_fatigue::rozumek_macha::Bar;
use karb_material::Curve;
use karb_mesh::beam::CrackKind;

/// The bar of the closed forms, with nominal stresses on the uncracked net section; `None` where they do
/// not apply.
pub(super) fn bar(model: &Model, length: f64) -> Option<Bar> {
    let (bar, load) = (model.bar()?, &model.load);
    let beam = &bar.beam;
    if load.force != 0.0 || load.bending == 0.0 || model.crack.as_ref()?.kind != CrackKind::Through {
        return None;
    }
    let range = (1.0 - load.ratio?).abs();
    let (normal, shear) = (range * load.nominal_stress(bar)?.abs(), range * load.nominal_shear(beam).abs());
    // Δσ Δε_p on the doubled curve. By von Mises, Δτ Δγ_p is the same at the stress range √3 Δτ.
    let plastic_work = |stress: f64| match &model.metal.hardening {
        Some(curve @ Curve::RambergOsgood { exponent, .. }) if model.method.plasticity => {
            stress * 2.0 * curve.plastic_strain(0.5 * stress) / exponent.sqrt()
        }
        _ => 0.0,
    };
    Some(Bar {
        crack: length,
        height: beam.height,
        angle: load.torsion.abs().atan2(load.bending.abs()),
        stress_range: normal,
        young: model.metal.elasticity.young,
        poisson: model.metal.elasticity.poisson,
        plastic_work: [normal, 3.0_f64.sqrt() * shear].map(plastic_work),
    })
}

/// Whether the closed form of ΔJ can be evaluated: a tabulated curve has no exponent for its plastic term.
pub(super) fn has_j(model: &Model) -> bool {
    !(model.method.plasticity && matches!(model.metal.hardening, Some(Curve::Table(_))))
}
