//! `karb verify`: results computed now, against values from outside karb.

mod blocks;
mod bodies;
mod check;
mod closure;
mod flaw_growth;
mod flaws;
mod fronts;
mod identities;
mod inner_loads;
mod material_point;
mod notches;
mod parts;
mod plane_cracks;
mod solid_cracks;

use crate::cli::console::show;
use check::Checks;

struct Group {
    name: &'static str,
    /// What is compared, and where the references come from.
    title: &'static str,
    slow: bool,
    checks: fn() -> Checks,
}

const fn quick(name: &'static str, title: &'static str, checks: fn() -> Checks) -> Group {
    Group { name, title, slow: false, checks }
}

const fn slow(name: &'static str, title: &'static str, checks: fn() -> Checks) -> Group {
    Group { name, title, slow: true, checks }
}

const GROUPS: &[Group] = &[
    quick(
        "kt",
        "K_t in bending, against independent finite elements, Peterson's chart and the papers",
        notches::plane,
    ),
    quick(
        "nominal",
        "Nominal and peak stresses in MPa, against Rozumek and Macha, and Rozumek and Marciniak",
        notches::nominal,
    ),
    quick(
        "k",
        "Elastic K of an edge crack in bending, as F, against independent finite elements",
        plane_cracks::intensity,
    ),
    quick("delta-j", "Cyclic ΔJ in MPa·m, against ΔK²/E with a ΔK from elsewhere", plane_cracks::cyclic),
    quick("j", "J in MPa·m, against independent deformation plasticity", plane_cracks::plastic),
    quick("life", "Cycles from 2.2 to 7 mm, against the independent J", plane_cracks::lives),
    quick("ssnp14", "Strains on a non-proportional path, against Code_Aster SSNP14", material_point::ssnp14),
    quick("kt-3d", "K_t in 3D, against independent finite elements", notches::solid),
    quick(
        "j-3d",
        "J in MPa·m on a straight front, against independent energy differences",
        solid_cracks::bar,
    ),
    quick("williams", "K along a front under imposed Williams fields of K = 1", fronts::williams),
    quick(
        "specimens",
        "K B √W / P of the standard specimens, at a/W = 0.5 unless named, against handbooks",
        parts::specimens,
    ),
    quick("parts", "Cracks in outlines, against Code_Aster's benchmarks", parts::cracks),
    quick("closure", "Closure formulas, blocks and a measured life, against their papers", closure::formulas),
    quick(
        "loads",
        "Face loads, residual stress, heat and spin in 2D, against exact and independent solutions",
        inner_loads::in_planes,
    ),
    quick("identities", "Loads that must give the same K in MPa√m, in 2D", identities::in_planes),
    quick(
        "autofrettage",
        "The residual hoop stress in MPa of a tube, against Hill's solution",
        inner_loads::autofrettage,
    ),
    slow(
        "strip-yield",
        "K_op/K_max by the strip-yield model, against Newman's formula, to 0.05",
        closure::strip_yield,
    ),
    slow("nafems", "σ_yy in MPa in parts from Gmsh scripts, against NAFEMS", parts::nafems),
    slow("slab", "J in MPa·m along a slab held to plane strain, against the plane analysis", fronts::slab),
    slow("penny", "K_I in MPa√mm round a penny crack, against Sneddon's solution", fronts::penny),
    slow(
        "newman-raju",
        "A semi-elliptical surface crack in tension, against Newman and Raju",
        solid_cracks::newman_raju,
    ),
    slow(
        "buried-flaws",
        "K in MPa√m round flaws in a block, against exact and independent solutions",
        flaws::buried,
    ),
    slow(
        "surface-flaws",
        "F = K/(σ√(πa)) of flaws in a plate, against independent finite elements",
        flaws::at_surfaces,
    ),
    slow("tasc", "Plastic J along a surface flaw, against NASA's TASC", flaws::plastic),
    slow("flaw-in-beam", "A flaw in a beam as a part, against the built-in beam", flaws::in_beam),
    slow("flaw-lives", "Flaws that grow in their plane, against exact lives", flaw_growth::flat),
    slow("flaw-turning", "Flaws that grow out of their plane", flaw_growth::turning),
    slow(
        "loads-3d",
        "Face loads, residual stress, heat and spin in solids, at the worst point of each front",
        inner_loads::in_solids,
    ),
    slow(
        "identities-3d",
        "Loads that must give the same K in MPa√m, as means over a front",
        identities::in_solids,
    ),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    GROUPS.iter().map(|group| group.name)
}

pub fn run(full: bool, only: Option<&str>) -> bool {
    let (mut passed, mut failed) = (0, 0);
    for group in GROUPS.iter().filter(|group| only.map_or(full || !group.slow, |name| name == group.name)) {
        show(format_args!("{}: {}\n", group.name, group.title));
        show(format_args!("  {:<62}{:>12}{:>12}{:>9}{:>9}\n", "", "karb", "reference", "error", "allowed"));
        let checks = (group.checks)().unwrap_or_else(|failure| {
            show(format_args!("  FAILED: {failure}\n"));
            failed += 1;
            Vec::new()
        });
        for check in checks {
            let number = |value: f64| {
                if (0.1..1e6).contains(&value.abs()) { format!("{value:.4}") } else { format!("{value:.4e}") }
            };
            let (computed, reference) = (number(check.computed), number(check.reference));
            let verdict = if check.passes() { "ok" } else { "FAILED" };
            let error = 100.0 * check.error();
            let allowed = check.tolerance.map_or("below".into(), |share| format!("{:.1}%", 100.0 * share));
            show(format_args!(
                "  {:<62}{computed:>12}{reference:>12}{error:>+8.2}%{allowed:>9}  {verdict}\n",
                check.name
            ));
            *(if check.passes() { &mut passed } else { &mut failed }) += 1;
        }
        show("\n");
    }
    if !full && only.is_none() {
        show("The slow groups were left out; `karb verify --full` includes them.\n");
    }
    show(format_args!("{passed} passed, {failed} failed\n"));
    failed == 0
}
