//! Decks and meshes that other programs wrote.

mod block;
mod bricks;
mod cards;
mod changed_mesh;
mod flawed;
mod joints;
mod plate;
mod steps;
mod units_and_export;

use crate::common::{Scratch, assert_close};

/// Two quadrilaterals of 10 × 10 × 2 in a row, as two instances' worth of sets would name them.
const BAR: &str = "*Heading\r
*Part, name=Bar\r
*Node\n1, 0, 0\n2, 10, 0\n3, 20, 0\n4, 0, 10\n5, 10, 10\n6, 20, 10
*Element, type=CPS4, elset=all\n1, 1, 2,\n 5, 4\n2, 2, 3, 6, 5
*Elset, elset=again\nall
*Solid Section, elset=again, material=Steel\n2.,
*End Part
*Assembly, name=A
*Instance, name=Bar-1, part=Bar
*End Instance
*Nset, nset=held, instance=Bar-1\n1, 4
*Nset, nset=corner, instance=Bar-1\n1
*Nset, nset=pulled, instance=Bar-1\n3, 6
*End Assembly
*Include, input=steel.inp
*Step
*Static
*Boundary\nheld, 1, 1\ncorner, 2, 2\npulled, 1, 1, 0.02
*End Step
";

/// A bar of 20 × 10 × 2 in two elements, held on the left. `{model}` and `{steps}` are left to fill in.
const STRIP: &str = "*Node, nset=all\n1, 0, 0\n2, 10, 0\n3, 20, 0\n4, 0, 10\n5, 10, 10\n6, 20, 10
*Node, nset=pilot\n9, 25, 5
*Element, type=CPS4, elset=near\n1, 1, 2, 5, 4\n*Element, type=CPS4, elset=far\n2, 2, 3, 6, 5
*Elset, elset=both\nnear, far\n*Nset, nset=held\n1, 4\n*Nset, nset=pulled\n3, 6\n*Surface, name=end\n2, S2
*Solid Section, elset=both, material=steel\n2.
*Material, name=steel\n*Elastic\n200000., 0.\n*Density\n8e-9\n*Expansion\n1e-5
{model}
*Boundary\nheld, 1, 1\n1, 2, 2
{steps}";

/// That bar with more cards, and a step for each of some lists of cards. Its model has a probe at the far corner.
fn strip(model: &str, steps: &[&str]) -> Scratch {
    let steps: String = steps.iter().map(|cards| format!("*Step\n*Static\n{cards}\n*End Step\n")).collect();
    let scratch =
        Scratch::new("specimen = { kind = 'file', file = 'bar.inp' }\nprobe.at = ['20 mm', '10 mm']\n");
    scratch.write("bar.inp", STRIP.replace("{model}", model).replace("{steps}", &steps));
    scratch
}

fn solved(scratch: &Scratch, settings: &[&str]) -> karb::Results {
    karb::run(&karb::Model::open_with(scratch.path("model.toml"), settings).unwrap()).unwrap()
}

fn deck(text: &str) -> Scratch {
    let scratch = Scratch::new("");
    scratch.write("bar.inp", text);
    scratch.write("steel.inp", "*Material, name=Steel\n*Elastic\n200000., 0.3\n");
    scratch
}

#[test]
fn a_deck_runs_by_itself_and_reports_its_reactions() {
    let scratch = deck(BAR);
    scratch.ok("run bar.inp -o out");
    let summary = scratch.json("out/summary.json");
    assert_close(summary["max_von_mises_mpa"].as_f64(), 200.0, 1e-6);
    let forces =
        summary["reactions"].as_array().unwrap().iter().map(|reaction| reaction["fx_n"].as_f64().unwrap());
    assert_close(forces.fold(0.0, f64::max), 200.0 * 10.0 * 2.0, 1e-6);
}

#[test]
fn a_uniform_plastic_stretch_gives_the_stress_of_the_decks_curve() {
    let scratch =
        deck(&BAR.replace("*Step\n", "*Plastic, hardening=kinematic\n100., 0.\n110., 0.001\n*Step\n"));
    scratch.ok("run bar.inp -o out");
    // σ = 100 + 10⁴ (0.001 − σ/E)
    assert_close(scratch.json("out/summary.json")["max_von_mises_mpa"].as_f64(), 110.0 / 1.05, 1e-3);
}

#[test]
fn what_would_change_the_answer_is_refused_by_name() {
    for (from, to, name) in [
        ("CPS4", "S4R", "S4R"),
        ("*Static", "*Dynamic", "DYNAMIC"),
        ("*End Assembly", "*Contact Pair\nheld, pulled\n*End Assembly", "assembly.frd"),
        ("5, 10, 10", "5, 10, -10", "element"),
    ] {
        let outcome = deck(&BAR.replace(from, to)).karb("run bar.inp");
        assert!(outcome.status == Some(2) && outcome.stderr.contains(name), "{name}: {}", outcome.stderr);
    }
}

#[test]
fn the_crack_of_an_exported_deck_is_found_and_has_the_same_j() {
    for (space, symmetry) in [("plane-strain", false), ("plane-strain", true), ("3d", false)] {
        let scratch = Scratch::new(format!(
            "specimen = {{ kind = 'notched-beam', height = 10, thickness = 4 }}
             material = {{ young = 70000, poisson = 0.3 }}
             analysis = {{ space = '{space}', symmetry = {symmetry} }}
             load.bending = '5 N*m'
             crack.start = 4"
        ));
        scratch.ok("export model.toml -o beam.inp");
        let j =
            |name| karb::run(&karb::Model::open(scratch.path(name)).unwrap()).unwrap().steps[0].j_max_mpa_m;
        assert_close(j("beam.inp"), j("model.toml"), 0.01);
    }
}

#[test]
fn a_changed_include_is_a_changed_model() {
    let scratch = deck(BAR);
    scratch.ok("run bar.inp -o out");
    scratch.ok("run bar.inp -o out --resume");
    scratch.write("steel.inp", scratch.read("steel.inp").replace("200000", "100000"));
    assert_eq!(scratch.karb("run bar.inp -o out --resume").status, Some(2));
}

#[test]
fn the_crack_of_an_imported_mesh_grows_as_that_of_the_built_in_beam() {
    let common = "material = { young = 70000, poisson = 0.3 }
             growth = { law = 'paris', c = 1e-10, m = 3, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }";
    let scratch = Scratch::new(format!(
        "specimen = {{ kind = 'notched-beam', height = 10, thickness = 4 }}
             analysis.symmetry = false
             load = {{ stress = 50, ratio = 0, given_as = 'maximum' }}
             crack = {{ start = 3, end = 4 }}
             {common}"
    ));
    scratch.ok("mesh model.toml -o beam.msh");
    scratch.write(
        "part.toml",
        format!(
            "specimen = {{ kind = 'file', file = 'beam.msh', thickness = 4 }}
             support = [{{ on = 'left', fix = ['x', 'y'] }}]
             load = {{ apply = [{{ on = 'right', traction = [50, 0] }}], ratio = 0, given_as = 'maximum' }}
             crack = {{ increment = 0.25, steps = 4 }}
             {common}"
        ),
    );
    let life = |name| karb::run(&karb::Model::open(scratch.path(name)).unwrap()).unwrap().summary.life_cycles;
    assert_close(life("part.toml"), life("model.toml"), 0.01);
}

/// The linear field u = 0.001 (x + y), v = 0, given node by node, is a uniform stress.
#[test]
fn displacements_that_differ_from_node_to_node_move_the_edges_between_them() {
    let nodes = [(0, 0), (10, 0), (20, 0), (0, 10), (10, 10), (20, 10)];
    let line = |(node, (x, y)): (u32, (i32, i32))| {
        format!("Bar-1.{node}, 1, 1, {}\nBar-1.{node}, 2, 2\n", 0.001 * f64::from(x + y))
    };
    let scratch = deck(&BAR.replace(
        "held, 1, 1\ncorner, 2, 2\npulled, 1, 1, 0.02\n",
        &(1..).zip(nodes).map(line).collect::<String>(),
    ));
    scratch.ok("run bar.inp -o out");
    let (along, shear) = (200.0 / 0.91_f64, 200.0 / 2.6_f64);
    let expected = (along.powi(2) * (1.0 - 0.3 + 0.09) + 3.0 * shear.powi(2)).sqrt();
    assert_close(scratch.json("out/summary.json")["max_von_mises_mpa"].as_f64(), expected, 1e-6);
}

#[test]
fn the_surface_crack_of_an_exported_deck_has_the_same_j() {
    let scratch = Scratch::new(
        "specimen = { kind = 'notched-beam', height = 10, thickness = 20 }
         material = { young = 70000, poisson = 0.3 }
         analysis = { space = '3d', symmetry = false, refinement = 0.8 }
         load.stress = 100
         crack = { start = 2, shape = 'semi-elliptical', aspect = 0.5 }",
    );
    scratch.ok("export model.toml -o bar.inp");
    let j = |name| karb::run(&karb::Model::open(scratch.path(name)).unwrap()).unwrap().steps[0].j_max_mpa_m;
    assert_close(j("bar.inp"), j("model.toml"), 0.01);
}
