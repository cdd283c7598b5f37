//! Retardation, initiation criteria, assessment lines and the censored fit, against their formulas worked by hand.

use glam::{DMat3, DVec3};
use karb_fatigue::assessment::{Diagram, Line, Point, Strengths};
use karb_fatigue::censored;
use karb_fatigue::initiation::{
    FatemiSocie, Findley, Instant, LONGEST_LIFE, MeanCorrection, MeanStress, Sensitivity, ShearCurve,
    StrainLife, StressLife, Woehler,
};
use karb_fatigue::rainflow::Counted;
use karb_fatigue::spectrum::{Retardation, RetardationModel};
use std::f64::consts::TAU;

const YOUNG: f64 = 70_000.0;
const POISSON: f64 = 0.3;
const BENDING: Woehler = Woehler { intercept: 20.7, slope: 6.8 };
const TORSION: Woehler = Woehler { intercept: 23.7, slope: 8.8 };

#[track_caller]
fn close(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() < share, "{found} against {expected}");
}

fn life(line: Woehler, amplitude: f64) -> f64 {
    10_f64.powf(line.intercept) / amplitude.powf(line.slope)
}

/// An elastic cycle of a normal stress with a mean, and a shear stress that lags. Its axes are turned askew.
fn cycle(normal: f64, mean: f64, shear: f64, lag: f64) -> Vec<Instant> {
    let turn = DMat3::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 0.8);
    let at = |step: u32| {
        let time = TAU * f64::from(step) / 72.0;
        let (sigma, tau) = (mean + normal * time.cos(), shear * (time - lag).cos());
        let stress = turn
            * DMat3::from_cols_array(&[sigma, tau, 0.0, tau, 0.0, 0.0, 0.0, 0.0, 0.0])
            * turn.transpose();
        Instant { stress, strain: (stress * (1.0 + POISSON) - DMat3::IDENTITY * (POISSON * sigma)) / YOUNG }
    };
    (0..72).map(at).collect()
}

#[test]
fn wheeler_and_willenborg_act_on_a_cycle_after_a_double_overload() {
    let with = |model| Retardation { model, yield_strength: 400.0, constraint: 2.0 };
    let wheeler = with(RetardationModel::Wheeler { exponent: 1.5 });
    let (cycle, left) = (Counted { max: 1.0, min: 0.6, count: 1.0 }, wheeler.zone(1000.0));
    close(left, 6.25 / TAU, 1e-12);
    close(wheeler.apply(cycle, 500.0, left, 0.0).1, 0.125, 1e-12);
    assert_eq!(wheeler.apply(cycle, 500.0, 0.2 * left, 0.0), (cycle, 1.0));

    // φ = (1 − 100/500)/(3 − 1), and K_req − K_max is one peak.
    let (lowered, _) = with(RetardationModel::Willenborg { shut_off: 3.0 }).apply(cycle, 500.0, left, 100.0);
    close(lowered.max, 0.6, 1e-12);
    close(lowered.min, 0.2, 1e-12);
    // The first model stops a crack with twice the peak.
    assert!(
        with(RetardationModel::Willenborg { shut_off: 2.0 }).apply(cycle, 500.0, left, 0.0).0.max.abs()
            < 1e-12
    );
}

#[test]
fn findley_has_his_closed_forms() {
    let given = Findley { torsion: TORSION, sensitivity: Sensitivity::Given(0.3) };
    let by_parameter = |parameter: f64| life(TORSION, parameter / 1.09_f64.sqrt());
    // With a mean stress: ½ (√(σ_a² + (k σ_max)²) + k σ_max).
    close(
        given.assess(&cycle(150.0, 100.0, 0.0, 0.0)).life,
        by_parameter(0.5 * (150_f64.hypot(75.0) + 75.0)),
        1e-4,
    );
    // At 90° with τ = σ/2, every plane across the surface has that shear, and the section has all the tension. A plane
    // that is tilted out of the surface does a little better.
    let out_of_phase = given.assess(&cycle(160.0, 0.0, 80.0, 0.25 * TAU)).life;
    assert!((0.5..=1.0001).contains(&(out_of_phase / by_parameter(80.0 + 0.3 * 160.0))));

    let fitted = Findley { sensitivity: Sensitivity::Bending(BENDING), ..given };
    close(fitted.assess(&cycle(170.0, 0.0, 0.0, 0.0)).life, life(BENDING, 170.0), 1e-3);
    close(fitted.assess(&cycle(0.0, 0.0, 110.0, 0.0)).life, life(TORSION, 110.0), 1e-3);
}

#[test]
fn fatemi_and_socie_meet_their_curves_and_punish_a_phase() {
    let curve = ShearCurve::Torsion(TORSION, YOUNG / (2.0 + 2.0 * POISSON));
    let given = FatemiSocie { curve, sensitivity: Sensitivity::Given(0.5 / 300.0), poisson: POISSON };
    close(
        given.assess(&cycle(150.0, 50.0, 0.0, 0.0)).life,
        life(TORSION, 75.0 * (1.0 + 0.5 * 100.0 / 300.0)),
        5e-3,
    );
    close(
        given.assess(&cycle(160.0, 0.0, 80.0, 0.25 * TAU)).life,
        life(TORSION, 80.0 * (1.0 + 0.5 * 160.0 / 300.0)),
        5e-3,
    );

    let fitted = FatemiSocie { sensitivity: Sensitivity::Bending(BENDING), ..given };
    close(fitted.assess(&cycle(170.0, 0.0, 0.0, 0.0)).life, life(BENDING, 170.0), 5e-3);

    let uniaxial = StrainLife {
        strength: [600.0, -0.1],
        ductility: [1e-12, -0.8],
        young: YOUNG,
        mean_stress: MeanStress::None,
    };
    let by_strain = FatemiSocie { curve: ShearCurve::Uniaxial(uniaxial), ..given };
    close(by_strain.assess(&cycle(200.0, 0.0, 0.0, 0.0)).life, 0.5 * 3_f64.powi(10), 5e-3);
}

#[test]
fn stress_life_has_its_knee_and_its_corrections() {
    let plain = StressLife {
        knee_stress: 100.0,
        knee_cycles: 1e6,
        slope: 5.0,
        second_slope: None,
        mean_stress: MeanCorrection::None,
    };
    for (mean_stress, reversed) in [
        (MeanCorrection::None, 120.0),
        (MeanCorrection::Goodman(400.0), 160.0),
        (MeanCorrection::Gerber(400.0), 128.0),
        (MeanCorrection::Walker(0.5), (220.0 * 120.0_f64).sqrt()),
    ] {
        close(
            StressLife { mean_stress, ..plain }.assess(&cycle(120.0, 100.0, 0.0, 0.0)).life,
            1e6 * (100.0 / reversed).powi(5),
            1e-9,
        );
    }
    close(plain.assess(&cycle(0.0, 0.0, 200.0 / 3_f64.sqrt(), 0.0)).life, 1e6 / 32.0, 1e-9);
    assert_eq!(plain.assess(&cycle(99.0, 0.0, 0.0, 0.0)).life, LONGEST_LIFE);
    close(
        StressLife { second_slope: Some(9.0), ..plain }.assess(&cycle(50.0, 0.0, 0.0, 0.0)).life,
        512e6,
        1e-9,
    );
}

#[test]
fn the_assessment_lines_have_the_heights_of_their_formulas() {
    let strengths = Strengths { yielding: 400.0, ultimate: 550.0, young: 207_000.0 };
    for (line, heights) in
        [(Line::Bs7910, [0.9375, 0.7931, 0.5856, 0.3430]), (Line::Api579, [0.9582, 0.8106, 0.5723, 0.4330])]
    {
        let diagram = Diagram { line, strengths };
        [0.5, 0.8, 1.0, 1.1]
            .into_iter()
            .zip(heights)
            .for_each(|(l_r, height)| close(diagram.at(l_r), height, 2e-4));
        close(diagram.failing_load(Point { l_r: 0.5, primary: 0.01, secondary: 0.0 }), 1.1875 / 0.5, 1e-6);
    }
    let point = Point { l_r: 0.625, primary: 0.6426, secondary: 0.0 };
    close(Diagram { line: Line::Bs7910, strengths }.failing_load(point), 1.254, 5e-4);
    close(
        Diagram { line: Line::Square, strengths }.failing_load(Point { secondary: 0.3574, ..point }),
        1.0,
        1e-6,
    );
}

#[test]
fn a_censored_fit_finds_the_line_that_least_squares_miss() {
    // The octiles' midpoints of the normal distribution, at each of five levels.
    let quantiles = [-1.534, -0.887, -0.489, -0.157, 0.157, 0.489, 0.887, 1.534];
    let all: Vec<_> = [2.0, 2.1, 2.2, 2.3, 2.4]
        .into_iter()
        .flat_map(|x| quantiles.map(|z| [x, 20.0 - 6.5 * x + 0.3 * z]))
        .collect();
    let (exact, run_outs): (Vec<[f64; 2]>, Vec<[f64; 2]>) = all.iter().partition(|point| point[1] < 6.8);
    let stopped: Vec<_> = run_outs.iter().map(|point| [point[0], 6.8]).collect();

    let whole = censored::fit(&all, &[]).unwrap();
    close(whole.line.slope, -6.5, 1e-7);
    close(whole.deviation, (whole.line.residual / 40.0).sqrt(), 1e-7);
    let found = censored::fit(&exact, &stopped).unwrap();
    close(found.line.slope, -6.5, 0.005);
    close(found.deviation, whole.deviation, 0.03);
    assert!(censored::fit(&exact, &[]).unwrap().line.slope > -6.1);
}
