//! Lives and mixed-mode formulas against closed forms and brute force.

use karb_fatigue::law::{Paris, Power};
use karb_fatigue::mixed_mode::{equivalent_range, kink_angle, twist_angle};
use karb_fatigue::{DrivingForceCurve, Law, RateProfile};
use std::f64::consts::TAU;

#[test]
fn a_paris_life_in_a_wide_plate_is_its_closed_form() {
    let law = Law::new(Paris(Power { c: 1e-9, m: 3.0, reference: 1.0 }));
    let lengths = [1.0, 3.0, 9.0, 25.0_f64];
    let curve = DrivingForceCurve::new([0.0, 1e6], lengths.map(|length| [length, 10.0 * length.sqrt()]));
    let cycles: f64 = lengths
        .windows(2)
        .map(|pair| curve.cycles([pair[0], pair[1]], |_, range| law.rate(range, 0.0)))
        .sum();
    assert!((cycles / (2e6 * (1.0 - 0.2)) - 1.0).abs() < 1e-5);
}

#[test]
fn the_equivalent_range_is_twice_the_peak_over_the_cycle() {
    for phase in [0.0, 0.3, 0.8, 1.57, 2.5] {
        let size =
            |time: f64| ((5.0 * time.sin()).powi(2) + 3.0 * (2.5 * (time - phase).sin()).powi(2)).sqrt();
        let peak = (0..10_000).map(|step| size(TAU * f64::from(step) / 1e4)).fold(0.0, f64::max);
        assert!((equivalent_range(10.0, 5.0, phase) - 2.0 * peak).abs() < 1e-5);
    }
}

#[test]
fn pure_modes_turn_by_their_classical_angles() {
    assert!((kink_angle(0.0, 1.0).to_degrees() + 70.53).abs() < 0.01);
    assert!((twist_angle(0.0, 1.0, 0.3).to_degrees() - 45.0).abs() < 1e-9);
    assert_eq!((kink_angle(1.0, 0.0), twist_angle(1.0, 0.0, 0.3)), (0.0, 0.0));
}

#[test]
fn a_rate_profile_follows_a_smooth_rate() {
    let rate = |share: f64| (1.0 + share - 2.0 * share * share).exp();
    let samples: Vec<_> =
        (1..10).map(|i| f64::from(i) / 10.0).map(|share| [share, 1.0, rate(share)]).collect();
    assert!((RateProfile::fit(&samples).rate(0.37) / rate(0.37) - 1.0).abs() < 1e-6);
}
