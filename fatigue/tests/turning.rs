//! Kinks against their closed forms, and the damping of waves along a front.

use karb_fatigue::damp_waves;
use karb_fatigue::mixed_mode::{kink_angle, kink_over_cycle, richard_kink};
use std::f64::consts::TAU;

#[test]
fn under_a_proportional_load_the_kink_over_a_cycle_is_that_of_its_peak() {
    for sliding in [-2.0, -0.3, 0.0, 0.01, 1.2] {
        for ratio in [-1.0, 0.0, 0.7] {
            let found = kink_over_cycle(&[[1.0, sliding], [ratio, ratio * sliding]]);
            assert!((found - kink_angle(1.0, sliding)).abs() < 1e-4, "{sliding}, {ratio}: {found}");
        }
    }
}

/// A quarter turn out of phase, the square of the hoop stress's amplitude has the second derivative
/// 3 (3 K_II² − K_I²)/2 at 0°. So the crack goes straight on for as long as K_II/K_I is under 1/√3.
#[test]
fn out_of_phase_the_crack_goes_straight_until_sliding_outweighs_opening() {
    let kink = |sliding: f64| {
        let times = (0..360).map(|instant| TAU * f64::from(instant) / 360.0);
        kink_over_cycle(&times.map(|time| [time.cos(), sliding * time.sin()]).collect::<Vec<_>>())
    };
    assert!(kink(0.55).abs() < 0.02, "{}", kink(0.55));
    assert!(kink(0.62).abs() > 0.2, "{}", kink(0.62));
}

/// At the points 0° and 45° round a penny that is inclined at 45°.
#[test]
fn richards_kink_is_less_where_there_is_tearing() {
    assert!((richard_kink([0.5, 0.5882, 0.0]).to_degrees() + 55.22).abs() < 0.01);
    assert!((richard_kink([0.5, -0.4159, 0.2912]).to_degrees() - 39.93).abs() < 0.01);
}

#[test]
fn a_long_wave_passes_and_a_short_one_is_held_to_what_evens_it_out() {
    let places: Vec<_> = (0..=200).map(|point| TAU * f64::from(point) / 200.0).collect();
    for (number, passed) in [(1.0, 1.0), (20.0, 0.25)] {
        let values: Vec<_> = places.iter().map(|place| 2.0 + (number * place + 0.3).sin()).collect();
        for (damped, value) in damp_waves(&places, &values, true, 0.2).into_iter().zip(&values) {
            assert!((damped - 2.0 - passed * (value - 2.0)).abs() < 0.01);
        }
    }
}
