//! Loads that must give the same K, whatever the crack.

use super::bodies::{Bar, EXPANSION, Model, POISSON, RoundCrack, YOUNG, material, nominal, rectangle};
use super::check::{Check, Checks, Failure, solve};
use crate::Results;

const PERCENT: f64 = 0.5;
/// The stress that a rise of one kelvin causes in a body that is held all round.
const HELD: f64 = YOUNG * EXPANSION / (1.0 - 2.0 * POISSON);

pub(super) fn in_planes() -> Checks {
    all(Model::Plane)
}

/// The last identity is between the two models.
pub(super) fn in_solids() -> Checks {
    let mut checks = all(Model::Solid)?;
    let loads = r#"load.apply = [{ on = "crack", pressure = 30 }, { temperature.formula = "RADIUS^2" },
        { spin = { speed = "10000 rad/s", axis = AXIS } }, { on = ENDS, pressure = -20 }]"#;
    let bar = Bar { radius: 10.0, crack: RoundCrack::Penny(4.0) };
    checks.extend(compare(
        "solid, revolved",
        &bar.solve(Model::Solid, loads)?,
        &bar.solve(Model::Plane, loads)?,
    ));
    Ok(checks)
}

/// A block with a crack from its left side, which is slanted unless it is `square`.
fn block(model: Model, is_square: bool, loads: &str) -> Result<Results, Failure> {
    let slope = if is_square { 0.0 } else { 0.4 };
    let (space, crack) = match model {
        Model::Plane => ("plane-strain", format!("path = [[0, 0], [5, {}]]", 5.0 * slope)),
        Model::Solid => (
            "3d",
            format!("flaw = [{{ centre = [0, 0, 1], normal = [-{slope}, 1, {}], radius = 4 }}]", 0.5 * slope),
        ),
    };
    solve(&format!(
        r#"specimen = {{ kind = "outline", thickness = 20, {} }}
        analysis.space = "{space}"
        crack.{crack}
        {}{loads}"#,
        rectangle([0.0, 20.0], 20.0),
        material(YOUNG, POISSON, EXPANSION)
    ))
}

/// The K of a J, in MPa√m.
fn as_k(j: f64) -> f64 {
    (j * YOUNG / (1.0 - POISSON * POISSON)).sqrt()
}

/// K by the interaction integral, and that from the J of the worst ring. No ring is further from J than its spread.
fn compare(name: &str, results: &Results, reference: &Results) -> [Check; 2] {
    let (own, other) = (&results.steps[0], &reference.steps[0]);
    let miss = (own.k1_mpa_sqrt_m - other.k1_mpa_sqrt_m).hypot(own.k2_mpa_sqrt_m - other.k2_mpa_sqrt_m);
    let rings = [-1.0, 1.0]
        .map(|side| (as_k(own.j_max_mpa_m * (1.0 + side * own.j_spread)), as_k(other.j_max_mpa_m)));
    [
        Check::new(
            format!("{name}: K_I plus the error of K"),
            other.k1_mpa_sqrt_m + miss,
            other.k1_mpa_sqrt_m,
            PERCENT,
        ),
        Check::worst(format!("{name}: K from J, worst ring"), rings, PERCENT),
    ]
}

fn all(model: Model) -> Checks {
    let slanted = |loads: &str| block(model, false, loads);
    let mut checks = Vec::new();

    let on_faces = slanted(r#"load.apply = [{ stress.yy.formula = "100 - 6*x" }]"#)?;
    let on_ends = slanted(r#"load.apply = [{ on = ["top", "bottom"], pressure.formula = "6*x - 100" }]"#)?;
    checks.extend(compare("on the faces, on the ends", &on_faces, &on_ends));

    let sides = if model == Model::Solid { r#", "front", "back""# } else { "" };
    let pressed = slanted(r#"load.apply = [{ on = "crack", pressure = 100 }]"#)?;
    let pulled = slanted(&format!(
        r#"load.apply = [{{ on = ["top", "bottom", "left", "right"{sides}], pressure = -100 }}]"#
    ))?;
    checks.extend(compare("pressure, even tension", &pressed, &pulled));

    let free = slanted(r#"load.apply = [{ temperature.formula = "50 + 3*x - 2*y" }]"#)?;
    let (step, held) = (&free.steps[0], nominal(YOUNG * EXPANSION * 50.0, 4.0));
    let size =
        step.k1_mpa_sqrt_m.hypot(step.k2_mpa_sqrt_m).max(as_k(step.j_max_mpa_m * (1.0 + step.j_spread)));
    checks.push(Check::below("linear heat in a free body: K/(EαΔT√(πa))", size / held, PERCENT / 100.0));

    let gripped = |load: String| {
        block(
            model,
            true,
            &format!("support = [{{ on = ['top', 'bottom'], fix = 'y' }}]\nload.apply = [{{ {load} }}]"),
        )
    };
    let stress = YOUNG * EXPANSION * 50.0 / if model == Model::Plane { 1.0 - POISSON } else { 1.0 };
    let (cooled, pressed) =
        (gripped("temperature = -50".into())?, gripped(format!("on = 'crack', pressure = {stress}"))?);
    checks.extend(compare("cooled in grips, pressure", &cooled, &pressed));

    let rise = "(100 - (x - 10)^2 + y^2/10)";
    let components =
        ["xx", "yy", "zz"].map(|key| format!("residual_stress.{key}.formula = '-{HELD} * {rise}'\n"));
    let heated = slanted(&format!("load.apply = [{{ temperature.formula = '{rise}' }}]"))?;
    checks.extend(compare("initial stress, heat", &slanted(&components.concat())?, &heated));
    Ok(checks)
}
