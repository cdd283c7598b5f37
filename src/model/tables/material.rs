//! `[material]`.

use super::built_in_metals::{BUILT_IN, BuiltIn};
use super::specimen::Specimen;
use super::{analysis, deck, laws, unions};
use crate::InputError;
use crate::model::context::Context;
use crate::syntax::units::{DENSITY, EXPANSION, J, K, KG_PER_CUBIC_METRE, NUMBER, STRESS};
use crate::syntax::{Field, Table, suggest};
use karb_analysis::figures::figure;
use karb_analysis::job::{Metal, Metals};
use karb_material::{Curve, CurveError, Elasticity, Material, Rule, StressState};

/// Young's moduli in MPa, from below magnesium's to above tungsten carbide's.
const METAL_MODULI: std::ops::RangeInclusive<f64> = 35e3..=750e3;
/// The same for densities, in kg/m³.
const METAL_DENSITIES: std::ops::RangeInclusive<f64> = 1500.0..=23_000.0;
/// No solid expands by more than this for each kelvin.
const LARGEST_EXPANSION: f64 = 1e-3;

/// The ways in which a metal may harden.
const RULES: [(&str, Rule); 3] =
    [("kinematic", Rule::Masing), ("isotropic", Rule::Isotropic), ("prager", Rule::Prager)];

/// The keys of [`BuiltIn::constants`].
const CONSTANTS: [&str; 6] =
    ["young", "poisson", "yield_strength", "ultimate_strength", "cyclic_strength", "cyclic_exponent"];

/// The metal of the specimen, and those of its regions. A deck's own are used if the model gives none.
pub(crate) fn read_metals(
    top: &mut Table,
    specimen: &Specimen,
    context: &mut Context,
) -> Result<Metals, InputError> {
    let part = specimen.own();
    if let Some(part) = part {
        deck::supply_materials(top, part)?;
    }
    let state = top.require_table("analysis", |table| analysis::read_space(table, specimen))?.stress_state();
    let k_c = top.table("growth", |table| laws::k_c_for_metals(table))?.flatten();
    let mut metals = Vec::new();
    top.tables("material", |table| {
        let regions = match (part, table.get("on")) {
            (Some(part), Some(field)) => unions::items(&field)?
                .iter()
                .map(|item| part.region(item).map(Some))
                .collect::<Result<_, _>>()?,
            _ => table.forbid(&["on"], "only outlines and files have regions").map(|()| vec![None])?,
        };
        let metal = read_metal(table, state, k_c, &mut context.warnings)?;
        metals.extend(regions.into_iter().map(|region| (region, metal.clone())));
        Ok(())
    })?;
    let whole = metals.iter().filter(|metal| metal.0.is_none()).count();
    let regions: Vec<_> = metals.iter().filter_map(|metal| metal.0.as_deref()).collect();
    if metals.is_empty() {
        return Err(top.error(
            format!("the table [material] is missing{}", part.map_or(String::new(), |part| part.aside())),
            "add it; `karb new` prints a model to start from",
        ));
    }
    if whole > 1 || (whole == 0 && !part.is_some_and(|part| part.is_covered_by(&regions))) {
        return Err(top.error_at(
            "material",
            "some of the part has no material, or two",
            "give one [[material]] without `on`, for all that the others leave",
        ));
    }
    let (_, main) = metals.remove(metals.iter().position(|metal| metal.0.is_none()).unwrap_or(0));
    Ok(Metals {
        main,
        regions: metals.into_iter().filter_map(|(region, metal)| Some((region?, metal))).collect(),
    })
}

/// `k_c` is that of `[growth]`, if it stands for the metal's.
fn read_metal(
    table: &mut Table,
    state: StressState,
    k_c: Option<f64>,
    warnings: &mut Vec<String>,
) -> Result<Metal, InputError> {
    table.allow(
        &[
            &["name", "on", "j_ic", "k_ic", "k_c", "curve", "hardening", "density", "expansion"],
            &CONSTANTS[..],
        ]
        .concat(),
    )?;
    let name_field = table.or("name", "");
    let name = name_field.text()?.trim().to_owned();
    let built_in = BuiltIn::named(&name);
    let tabulated = table.get("curve");
    if tabulated.is_some() {
        table.forbid(&CONSTANTS[4..], "give either `curve` or the Ramberg-Osgood constants")?;
    }
    if let Some(metal) = built_in {
        let count = if tabulated.is_some() { 4 } else { 6 };
        for (key, value) in CONSTANTS.into_iter().zip(metal.constants).take(count) {
            table.or(key, value);
        }
        if table.get("k_ic").is_none() {
            table.or("j_ic", metal.j_ic);
        }
    } else if !name.is_empty() && table.get("young").is_none() {
        let cure = suggest(&name, &BUILT_IN.each_ref().map(|metal| metal.name));
        return Err(name_field
            .error(format!("{name:?} is not built in"), format!("{cure}; or give young and poisson")));
    }

    let young = table.require("young", "\"72 GPa\"")?.positive(STRESS)?;
    let poisson = table.require("poisson", "0.3")?.within(NUMBER, 0.0..=0.499)?;
    if !METAL_MODULI.contains(&young) {
        warnings
                .push(format!("Young's modulus is {} MPa, which no structural metal has; a bare number is in MPa, and a deck is in mm and N unless specimen.unit and force_unit say otherwise", figure(young)));
    }
    let elasticity = Elasticity { young, poisson };
    let strength = |field: &Field| read_strength(field, young);
    let rule = table.optional("hardening", |field| field.choice(&RULES))?.unwrap_or(Rule::Masing);
    let hardening = match tabulated {
        Some(field) => Some(read_curve(&field, elasticity, rule)?),
        None if CONSTANTS[4..].iter().any(|key| table.get(key).is_some()) => {
            let field = table.require("cyclic_strength", "563")?;
            let exponent = table.require("cyclic_exponent", "0.1")?.within(NUMBER, 0.001..=0.7)?;
            Some(harden(
                Curve::RambergOsgood { strength: strength(&field)?, exponent },
                elasticity,
                rule,
                &[field],
            )?)
        }
        None => table.forbid(&["hardening"], "the material has no plastic curve").map(|()| None)?,
    };
    let strengths =
        [table.optional("yield_strength", strength)?, table.optional("ultimate_strength", strength)?];
    let flow_stress = match (strengths, &hardening) {
        ([Some(low), Some(high)], _) => Some(0.5 * (low + high)),
        ([Some(low), None], _) => Some(low),
        (_, Some(Curve::RambergOsgood { strength, exponent })) => Some(strength * 0.002_f64.powf(*exponent)),
        (_, Some(Curve::Table(rows))) => Some(rows[0][0]),
        _ => None,
    };
    let j_ic = match table.optional("k_ic", |field| field.positive(K))? {
        Some(k) => {
            table.forbid(&["j_ic"], "give the toughness either as `j_ic` or as `k_ic`")?;
            // By the analysis's own E', so that an elastic part breaks at this very K.
            Some(k * k / elasticity.crack_moduli(state)[0])
        }
        None => table.optional("j_ic", |field| field.positive(J))?,
    };
    let k_c = table.optional("k_c", |field| field.positive(K))?.or(k_c);
    let toughness = k_c.map(|k| k * k / elasticity.crack_moduli(state)[0]).or(j_ic);
    let [yield_strength, ultimate_strength] = strengths;
    let density = table.optional("density", |field| read_density(field, warnings))?;
    let expansion = table.optional("expansion", read_expansion)?;
    Ok(Metal {
        name,
        elasticity,
        hardening,
        rule,
        thickness: 1.0,
        flow_stress,
        yield_strength,
        ultimate_strength,
        toughness,
        j_ic,
        density,
        expansion,
    })
}

fn read_density(field: &Field, warnings: &mut Vec<String>) -> Result<f64, InputError> {
    let density = field.positive(DENSITY)?;
    if !METAL_DENSITIES.contains(&(density / KG_PER_CUBIC_METRE)) {
        let shown = figure(density / KG_PER_CUBIC_METRE);
        warnings.push(format!("the density is {shown} kg/m³, which no structural metal has; check its unit"));
    }
    Ok(density)
}

fn read_expansion(field: &Field) -> Result<f64, InputError> {
    let expansion = field.quantity(EXPANSION)?;
    if expansion.abs() > LARGEST_EXPANSION {
        let problem =
            format!("an expansion of {} for each kelvin is far more than any solid has", figure(expansion));
        return Err(field.error(problem, "write the whole number, such as 1.2e-5 for steel, or \"12 ppm/K\""));
    }
    Ok(expansion)
}

/// A strength, which must be in keeping with the modulus: a wrong unit in either shows here.
fn read_strength(field: &Field, young: f64) -> Result<f64, InputError> {
    let strength = field.positive(STRESS)?;
    if (1e-5..=0.5).contains(&(strength / young)) {
        return Ok(strength);
    }
    Err(field.error(
        format!(
            "`{}` is {strength} MPa, out of all proportion to a Young's modulus of {young} MPa",
            field.key
        ),
        "a bare number is in MPa; for another unit write it out, as in young = \"72 GPa\"",
    ))
}

fn read_curve(field: &Field, elasticity: Elasticity, rule: Rule) -> Result<Curve, InputError> {
    let items = field.list()?;
    if items.len() > 500 {
        return Err(field.error("the curve has more than 500 rows", "thin it out: 20 to 50 rows are plenty"));
    }
    let rows = items.iter().map(|row| row.tuple([STRESS, NUMBER])).collect::<Result<_, _>>()?;
    let hardening = harden(Curve::Table(rows), elasticity, rule, &items)?;
    read_strength(&items[0].list()?[0], elasticity.young)?;
    Ok(hardening)
}

fn harden(curve: Curve, elasticity: Elasticity, rule: Rule, rows: &[Field]) -> Result<Curve, InputError> {
    Material::hardening(elasticity, &curve, rule, 1.0).map_err(|error| {
        let (row, cure) = match error {
            CurveError::Order(row) => {
                (row, "each row is [stress, plastic strain]; the strain must rise, and the stress not fall")
            }
            CurveError::Steepens(row) => (
                row,
                "Masing loops need a slope that only falls: give the cyclic curve, without a yield plateau; or set hardening = \"prager\" or \"isotropic\"",
            ),
            _ => (1, "each row is [stress, plastic strain]; begin at first yield, such as [382, 0]"),
        };
        rows[row - 1].error(error.to_string(), cure)
    })?;
    Ok(curve)
}
