//! Rainflow counting, and the search for the critical plane.

use glam::{DMat3, DVec3};
use karb_fatigue::initiation::{EnergyCriterion, Instant, Woehler, signed_energy};
use karb_fatigue::rainflow::{count, count_repeating, turning_points};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::f64::consts::{PI, TAU};

const CRITERION: EnergyCriterion = EnergyCriterion {
    bending: Woehler { intercept: 20.684, slope: 6.784 },
    torsion: Woehler { intercept: 23.651, slope: 8.827 },
    reference_life: None,
    young: 69_400.0,
    poisson: 0.33,
};

fn elastic([xx, yy, xy]: [f64; 3]) -> Instant {
    let stress = DMat3::from_cols_array(&[xx, xy, 0.0, xy, yy, 0.0, 0.0, 0.0, 0.0]);
    let strain = stress * (1.0 + CRITERION.poisson) - DMat3::IDENTITY * (CRITERION.poisson * (xx + yy));
    Instant { stress, strain: strain / CRITERION.young }
}

/// The peak of W_ηs on a plane, in its best direction.
fn shear_energy(cycle: &[Instant], normal: DVec3) -> f64 {
    let along = |tensor: DMat3| (tensor * normal).reject_from_normalized(normal).length();
    cycle
        .iter()
        .map(|instant| signed_energy(along(instant.stress), along(instant.strain)))
        .fold(0.0, f64::max)
}

/// The example of ASTM E1049.
#[test]
fn rainflow_keeps_the_end_points() {
    let cycles = count(&[-2.0, 1.0, -3.0, 5.0, -1.0, 3.0, -4.0, 4.0, -2.0]);
    let of_range = |range: f64| {
        cycles.iter().filter(|cycle| cycle.max - cycle.min == range).map(|cycle| cycle.count).sum::<f64>()
    };
    assert_eq!([3.0, 4.0, 6.0, 8.0, 9.0].map(of_range), [0.5, 1.5, 0.5, 1.0, 0.5]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn counted_cycles_travel_as_far_as_the_history(history in prop::collection::vec(-9.0..9.0_f64, 2..60)) {
        let travel = |points: &[f64]| points.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>();
        let points = turning_points(history.iter().copied());
        let closing = (history[0] - history[history.len() - 1]).abs();
        for (cycles, extra) in [(count(&points), 0.0), (count_repeating(&points), closing)] {
            let counted: f64 = cycles.iter().map(|cycle| 2.0 * cycle.count * (cycle.max - cycle.min)).sum();
            prop_assert!((counted - travel(&history) - extra).abs() < 1e-9);
        }
    }

    #[test]
    fn in_phase_the_criterion_is_an_ellipse(normal in 20.0..200.0_f64, shear in 20.0..120.0_f64) {
        let verdict = CRITERION.assess(&[1.0, -1.0].map(|sign| elastic([sign * normal, 0.0, sign * shear])));
        let peak = verdict.history.iter().copied().fold(0.0, f64::max);
        let expected = (normal * normal + verdict.weight.unwrap() * shear * shear).sqrt();
        prop_assert!(((2.0 * CRITERION.young * peak).sqrt() / expected - 1.0).abs() < 1e-3);
        prop_assert!((CRITERION.weight(verdict.life) / verdict.weight.unwrap() - 1.0).abs() < 1e-4 || verdict.life > 1e12);
    }

    #[test]
    fn no_plane_of_a_dense_sweep_beats_the_critical_one(waves in prop::array::uniform3((-150.0..150.0_f64, 0.0..TAU, 1..4))) {
        let at = |time: f64| elastic(waves.map(|(size, lag, harmonic)| size * (f64::from(harmonic) * time - lag).sin()));
        let cycle: Vec<_> = (0..24).map(|step| at(TAU * f64::from(step) / 24.0)).collect();
        let normals = (0..90).flat_map(|tilt| (0..90).map(move |turn| [tilt, turn].map(|step| PI * f64::from(step) / 90.0)));
        let normals = normals.map(|[tilt, turn]| DVec3::new(tilt.sin() * turn.cos(), tilt.sin() * turn.sin(), tilt.cos()));
        let swept = normals.map(|normal| shear_energy(&cycle, normal)).fold(0.0, f64::max);
        let found = shear_energy(&cycle, CRITERION.assess(&cycle).normal);
        prop_assert!((0.999..1.005).contains(&(found / swept)), "{found} against {swept}");
    }
}
