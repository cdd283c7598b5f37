//! The critical plane of strain-life, against a dense sweep of planes with the equations solved afresh.

use glam::{DMat3, DVec3};
use karb_fatigue::initiation::{Instant, MeanStress, StrainLife};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::f64::consts::{PI, TAU};

const YOUNG: f64 = 72e3;
const POISSON: f64 = 0.32;
const STRENGTH: [f64; 2] = [605.0, -0.051];
const DUCTILITY: [f64; 2] = [0.105, -0.858];

fn tensor([xx, yy, zz, xy, yz, xz]: [f64; 6]) -> DMat3 {
    DMat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, xz, yz, zz])
}

fn elastic(stress: DMat3) -> Instant {
    let trace = stress.x_axis.x + stress.y_axis.y + stress.z_axis.z;
    Instant { stress, strain: (stress * (1.0 + POISSON) - DMat3::IDENTITY * (POISSON * trace)) / YOUNG }
}

/// The strain amplitude on a plane over the one that gives this life. Above 1, the plane fails sooner.
fn usage(cycle: &[Instant], normal: DVec3, correction: MeanStress, life: f64) -> f64 {
    let extremes = |field: fn(&Instant) -> DMat3| {
        let values = cycle.iter().map(|instant| normal.dot(field(instant) * normal));
        values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
    };
    let (valley, peak) = extremes(|instant| instant.stress);
    let (least, greatest) = extremes(|instant| instant.strain);
    let amplitude = 0.5 * (greatest - least);

    let basquin = (2.0 * life).powf(STRENGTH[1]);
    let bearable = STRENGTH[0] / YOUNG * basquin + DUCTILITY[0] * (2.0 * life).powf(DUCTILITY[1]);
    match correction {
        MeanStress::Morrow => (amplitude + 0.5 * (peak + valley) / YOUNG * basquin) / bearable,
        MeanStress::SmithWatsonTopper => peak * amplitude / (STRENGTH[0] * basquin * bearable),
        _ => amplitude / bearable,
    }
}

/// Normals 2° apart over a hemisphere.
fn sweep() -> impl Iterator<Item = DVec3> {
    (0..=45).flat_map(|ring| {
        (0..180).map(move |turn| {
            let (polar, azimuth) = (PI * f64::from(ring) / 90.0, TAU * f64::from(turn) / 180.0);
            DVec3::new(polar.sin() * azimuth.cos(), polar.sin() * azimuth.sin(), polar.cos())
        })
    })
}

/// Checks each correction on a path of a mean stress and three harmonics: cos t, sin t and sin 2t.
fn assert_no_plane_is_worse(mean: [f64; 6], harmonics: [[f64; 6]; 3], instants: i32) {
    let [cosine, sine, double] = harmonics.map(tensor);
    let cycle: Vec<_> = (0..instants)
        .map(|step| TAU * f64::from(step) / f64::from(instants))
        .map(|time| {
            elastic(tensor(mean) + cosine * time.cos() + sine * time.sin() + double * (2.0 * time).sin())
        })
        .collect();

    for mean_stress in [MeanStress::None, MeanStress::Morrow, MeanStress::SmithWatsonTopper] {
        let criterion = StrainLife { strength: STRENGTH, ductility: DUCTILITY, young: YOUNG, mean_stress };
        let verdict = criterion.assess(&cycle);
        if (1.0..1e19).contains(&verdict.life) {
            let own = usage(&cycle, verdict.normal, mean_stress, verdict.life);
            assert!((own - 1.0).abs() < 1e-9, "{mean_stress:?}: {own}");
        }
        if verdict.life > 1.0 {
            let shorter = 0.995 * verdict.life;
            let worst = sweep().map(|normal| usage(&cycle, normal, mean_stress, shorter)).fold(0.0, f64::max);
            assert!(worst < 1.0, "{mean_stress:?}: {worst} at a life of {}", verdict.life);
        }
    }
}

/// Under this mostly compressive path, a climb from the best plane of a coarse grid ends on a lower peak.
#[test]
fn the_higher_of_two_close_peaks_is_found() {
    let mean = [-109.2372, -141.0049, -97.4516, -49.6894, -81.1281, 52.7719];
    let harmonics = [
        [-68.8341, 87.4974, 17.1943, 8.6249, -47.3442, 5.174],
        [-53.2553, 33.9115, 76.2055, -73.0555, 28.6638, 21.5308],
        [-56.5013, 75.3755, 73.6863, -29.6687, 76.3709, -84.2746],
    ];
    assert_no_plane_is_worse(mean, harmonics, 24);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_plane_has_a_shorter_life(
        mean in prop::array::uniform6(-150.0..150.0),
        harmonics in prop::array::uniform3(prop::array::uniform6(-90.0..90.0)),
        instants in prop::sample::select(vec![2, 5, 24]),
    ) {
        assert_no_plane_is_worse(mean, harmonics, instants);
    }
}
