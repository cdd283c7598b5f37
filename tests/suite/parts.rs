//! Outlines and geometry files, and cracks that find their own path.

use crate::common::{Scratch, assert_close, solve};
use glam::DVec2;
use karb::{Step, StopReason};
use proptest::prelude::*;
use proptest::test_runner::TestRng;

/// A plate of 40 × 80 in tension with an inner slant crack, moved by a map.
fn slant_crack(map: impl Fn(DVec2) -> DVec2) -> Vec<Step> {
    let list = |points: &[[f64; 2]]| {
        format!("{:?}", points.iter().map(|&at| map(at.into()).to_array()).collect::<Vec<_>>())
    };
    let model = format!(
        "specimen = {{ kind = 'outline', thickness = 1, points = {} }}
         material = {{ young = 70000, poisson = 0.3 }}
         support = [{{ on = 'edge1', fix = ['x', 'y'] }}]
         load.apply = [{{ on = 'edge3', pressure = -50 }}]
         crack.path = {}",
        list(&[[-20.0, -40.0], [20.0, -40.0], [20.0, 40.0], [-20.0, 40.0]]),
        list(&[[-4.0, -2.0], [4.0, 2.0]])
    );
    solve(&model, &[]).steps
}

#[test]
fn turning_a_model_changes_nothing_and_mirroring_it_only_the_sign_of_k2() {
    let plain = slant_crack(|at| at);
    assert!(plain.len() == 2 && plain.iter().all(|tip| tip.j_max_mpa_m > 0.0 && tip.k2_mpa_sqrt_m > 0.0));
    let turned = slant_crack(|at| DVec2::from_angle(2.0).rotate(at));
    let mirrored = slant_crack(|at| DVec2::new(-at.x, at.y));
    for (steps, sign) in [(turned, 1.0), (mirrored, -1.0)] {
        for (step, plain) in steps.iter().zip(&plain) {
            assert_close(step.j_max_mpa_m, plain.j_max_mpa_m, 0.003);
            assert_close(step.k1_mpa_sqrt_m, plain.k1_mpa_sqrt_m, 0.003);
            assert_close(step.k2_mpa_sqrt_m, sign * plain.k2_mpa_sqrt_m, 0.003);
        }
    }
}

#[test]
fn the_crack_of_wagners_specimen_ends_in_the_lowest_hole() {
    let results = solve(include_str!("../../models/holed-plate.toml"), &["crack.increment=1"]);
    let last = results.steps.last().unwrap();
    assert_eq!(results.summary.stop_reason, Some(StopReason::Boundary));
    assert!(DVec2::new(last.tip_x_mm - 25.0, last.tip_y_mm + 10.0).length() < 5.0, "{last:?}");
}

#[test]
fn a_tip_close_to_a_hole_gives_the_same_j_on_a_finer_mesh() {
    let model = include_str!("../../models/holed-plate.toml").split("[crack]").next().unwrap();
    let j = |refinement| solve(model, &["crack.path=[[-10,0],[27.8,0]]", refinement]).steps[0].clone();
    let (coarse, fine) = (j("analysis.refinement=1"), j("analysis.refinement=2"));
    assert_close(coarse.j_max_mpa_m, fine.j_max_mpa_m, 0.005);
    assert!(coarse.j_spread < 0.01);
}

#[test]
fn both_rules_for_turning_take_wagners_crack_the_same_way() {
    let end = |turn| {
        let steps = solve(
            include_str!("../../models/holed-plate.toml"),
            &["crack.increment=2", "crack.steps=6", turn],
        )
        .steps;
        DVec2::new(steps[6].tip_x_mm, steps[6].tip_y_mm)
    };
    let (by_stress, by_energy) = (end("crack.turn=max-hoop-stress"), end("crack.turn=max-energy"));
    assert!(
        by_stress.distance(by_energy) < 0.05 && by_energy.distance(end("crack.turn=none")) > 0.3,
        "{by_stress} {by_energy}"
    );
}

#[test]
fn an_increment_far_longer_than_the_crack_leaves_the_life_alone() {
    let model = "specimen = { kind = 'outline', thickness = 3, points = [[0, 0], [76, 0], [76, 200], [0, 200]], holes = [{ centre = [38, 100], diameter = 12 }] }
         material = { young = 72000, poisson = 0.33 }
         support = [{ on = 'edge1', fix = ['x', 'y'] }]
         load = { ratio = 0, given_as = 'maximum', apply = [{ on = 'edge3', traction = [0, 100] }] }
         crack = { path = [[40, 100], [45, 100]], turn = 'none' }
         growth = { law = 'paris', c = 1e-10, m = 3.3, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }";
    let (long, short) = (
        solve(model, &["crack.increment=12", "crack.steps=1"]),
        solve(model, &["crack.increment=0.5", "crack.steps=24"]),
    );
    assert_eq!(long.steps.len(), 2);
    assert_close(long.summary.life_cycles, short.summary.life_cycles, 0.003);
}

/// Without Poisson's effect, two bars in a row stretch by σ L / E each.
#[test]
fn each_region_has_its_own_material() {
    let model = "material = [{ young = 200000, poisson = 0 }, { on = 'soft', young = 50000, poisson = 0 }]
         support = [{ on = 'edge4', fix = ['x', 'y'] }]
         load.apply = [{ on = 'edge2', traction = [100, 0] }]
         probe = [{ at = [40, 0] }]
         [specimen]
         kind = 'outline'
         thickness = 2
         points = [[0, 0], [40, 0], [40, 10], [0, 10]]
         regions = [{ name = 'soft', points = [[25, -1], [41, -1], [41, 11], [25, 11]] }]";
    let stretch = solve(model, &[]).summary.probes[0].displacement_mm[0];
    assert_close(stretch, 100.0 * (25.0 / 200e3 + 15.0 / 50e3), 1e-6);
}

/// `KARB_PLATES=200` runs more of them.
#[test]
fn random_plates_grow_to_their_end() {
    let mut random = TestRng::deterministic_rng(Default::default());
    for _ in 0..std::env::var("KARB_PLATES").map_or(6, |count| count.parse().unwrap()) {
        let mut draw = |low: f64, high: f64| random.random_range(low..high);
        let holes = [15.0, 29.0, 43.0].map(|x| {
            format!(
                "{{ centre = [{}, {}], diameter = {} }}",
                x + draw(-2.0, 2.0),
                draw(10.0, 50.0),
                draw(1.0, 9.0)
            )
        });
        let (y, slope) = (draw(20.0, 40.0), draw(-3.0, 3.0));
        let (from, to) =
            if draw(0.0, 1.0) < 0.5 { (0.0, draw(2.0, 7.0)) } else { (draw(2.0, 4.0), draw(6.0, 8.0)) };
        let model = format!(
            "specimen = {{ kind = 'outline', thickness = 2, points = [[0, 0], [52, 0], [52, 60], [0, 60]], holes = [{}] }}
             material = {{ young = 70000, poisson = 0.3 }}
             support = [{{ on = 'edge1', fix = ['x', 'y'] }}]
             load = {{ ratio = 0, given_as = 'maximum', apply = [{{ on = 'edge3', traction = [{}, 40] }}] }}
             crack = {{ path = [[{from}, {y}], [{to}, {}]], increment = 2 }}
             growth = {{ law = 'paris', c = 1e-11, m = 3, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }}",
            holes.join(", "),
            draw(-3.0, 3.0),
            y + slope
        );
        let results = karb::run(&karb::Model::parse(&model).unwrap())
            .unwrap_or_else(|error| panic!("{error}\n{model}"));
        assert_eq!(results.summary.stop_reason, Some(StopReason::Boundary), "{model}");
    }
}

fn bracket(script: &str) -> Scratch {
    let scratch = Scratch::new(include_str!("../../models/part.toml"));
    scratch.write("bracket.geo", format!("{}\n{script}\n", include_str!("../../models/bracket.geo")));
    scratch
}

#[test]
fn two_cracks_in_a_geo_file_advance_by_their_own_rates_for_the_same_cycles() {
    let scratch = bracket("");
    let steps = karb::run(&karb::Model::open_with(scratch.path("model.toml"), &["crack.steps=3"]).unwrap())
        .unwrap()
        .steps;
    let [first, second, .., third, fourth] = &steps[..] else { panic!("{steps:?}") };
    assert_eq!(third.cycles, fourth.cycles);
    assert_eq!(third.a_mm - first.a_mm > fourth.a_mm - second.a_mm, first.da_dn_m > second.da_dn_m);
}

#[test]
fn a_part_that_is_free_to_move_is_refused_with_the_motion() {
    let outcome =
        bracket("").karb("run model.toml --set support.0.fix=['x'] --set load.apply.0.traction=[60,5]");
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.stderr.contains("along y"), "{}", outcome.stderr);
}
