//! Damping the waves in the advance of a front.
//!
//! A bulge of wave number k lowers its own K by k/2 for each unit of its height (Rice, 1985), and a ripple out of the
//! plane kinks itself back in the same way. In one long step a short wave would be corrected many times over, and the
//! front would oscillate. So each wave is held to what just evens it out, while long ones pass unchanged.

use std::f64::consts::PI;

/// The samples are spaced evenly at this many times their number.
const OVERSAMPLING: usize = 2;
/// No wave is kept that is shorter than this many samples.
const SHORTEST_WAVE: usize = 5;

/// Values along a front with their short waves damped. `places` are the lengths along it, from 0; the last point of a
/// loop is its first. A wave of number k would correct itself `reach` × k times in the step.
pub fn damp_waves(places: &[f64], values: &[f64], is_loop: bool, reach: f64) -> Vec<f64> {
    let (length, count) = (places[places.len() - 1], OVERSAMPLING * places.len());
    let even = |index: usize| {
        let place = length * (index as f64 + 0.5) / count as f64;
        let next = places.partition_point(|&own| own < place).clamp(1, places.len() - 1);
        let share = (place - places[next - 1]) / (places[next] - places[next - 1]);
        (place, values[next - 1] + share * (values[next] - values[next - 1]))
    };
    let samples: Vec<_> = (0..count).map(even).collect();

    let mut damped = vec![samples.iter().map(|sample| sample.1).sum::<f64>() / count as f64; places.len()];
    // An open front is mirrored at its ends, and has cosines only. A loop has whole waves, and sines too.
    let half_waves =
        (1..=2 * places.len() / SHORTEST_WAVE).filter(|half_waves| !is_loop || half_waves % 2 == 0);
    for wave_number in half_waves.map(|half_waves| PI * half_waves as f64 / length) {
        let passed = (1.0 + (reach * wave_number).powi(4)).powf(-0.25);
        for phase in if is_loop { &[0.0, 0.5 * PI][..] } else { &[0.0] } {
            let wave = |place: f64| (wave_number * place - phase).cos();
            let height =
                2.0 * samples.iter().map(|&(place, value)| value * wave(place)).sum::<f64>() / count as f64;
            for (value, &place) in damped.iter_mut().zip(places) {
                *value += passed * height * wave(place);
            }
        }
    }
    damped
}
