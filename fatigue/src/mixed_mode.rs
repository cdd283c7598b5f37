//! Equivalent ranges and turning angles under mixed modes.

/// The kink of most energy is searched for within this share of the angle of the largest hoop stress.
const SEARCH_WIDTH: f64 = 0.3;
/// Each round of that search leaves two thirds of the interval, so these leave only rounding.
const SEARCH_ROUNDS: usize = 60;
/// The kink over a cycle is sought among this many angles to either side, in this many ever finer rounds.
const KINK_SAMPLES: i32 = 16;
const KINK_ROUNDS: usize = 4;

/// ΔK_eq for modes I and III whose sinusoids differ in phase by `phase` radians: twice the peak over the
/// cycle of √(k_I² + 3 k_III²), where k is the alternating part.
///
/// It follows the description in Rozumek and Marciniak (2010), and takes no account of mode II.
pub fn equivalent_range(opening: f64, tearing: f64, phase: f64) -> f64 {
    let (a, b) = (opening.powi(2), 3.0 * tearing.powi(2));
    (0.5 * (a + b + (a * a + b * b + 2.0 * a * b * (2.0 * phase).cos()).max(0.0).sqrt())).sqrt()
}

/// The angle in radians by which mode II kinks a crack, by the maximum hoop stress (Erdogan and Sih, 1963).
/// Positive K_II turns it clockwise.
pub fn kink_angle(opening: f64, sliding: f64) -> f64 {
    let opening = opening.max(0.0);
    -2.0 * (2.0 * sliding).atan2(opening + (opening.powi(2) + 8.0 * sliding.powi(2)).sqrt())
}

/// The angle in radians by which mode III twists a front, to the plane of the largest principal stress
/// ahead of it (Pook, 1985): tan 2ψ = 2 K_III / ((1 − 2ν) K_I).
pub fn twist_angle(opening: f64, tearing: f64, poisson: f64) -> f64 {
    0.5 * (2.0 * tearing).atan2((1.0 - 2.0 * poisson) * opening.max(0.0))
}

/// The angle in radians at which a short kink releases the most energy, from the K at its tip to first order
/// (Cotterell and Rice, 1980). To that order it is where the kink's own K_II vanishes only for small angles.
pub fn max_energy_angle(opening: f64, sliding: f64) -> f64 {
    let released = |angle: f64| {
        let (sin, cos) = (0.5 * angle).sin_cos();
        let k1 = cos * cos * (opening.max(0.0) * cos - 3.0 * sliding * sin);
        let k2 = cos * (opening.max(0.0) * sin * cos + sliding * (1.0 - 3.0 * sin * sin));
        k1 * k1 + k2 * k2
    };

    // The branch on which the kink opens lies round the direction of the largest hoop stress.
    let hoop = kink_angle(opening, sliding);
    let (mut low, mut high) = (hoop - SEARCH_WIDTH * hoop.abs(), hoop + SEARCH_WIDTH * hoop.abs());
    for _ in 0..SEARCH_ROUNDS {
        let (left, right) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
        if released(left) < released(right) {
            low = left;
        } else {
            high = right;
        }
    }
    0.5 * (low + high)
}

/// The K_I at the tip of a short kink, which is the hoop stress at that angle as an intensity.
pub fn hoop_intensity(opening: f64, sliding: f64, angle: f64) -> f64 {
    let (sin, cos) = (0.5 * angle).sin_cos();
    cos * cos * (opening * cos - 3.0 * sliding * sin)
}

/// The kink of a crack whose K_I and K_II pass through some instants of a cycle: the angle at which the peak of the
/// hoop stress times its range is largest. Under a proportional load that is [`kink_angle`] at the peak.
pub fn kink_over_cycle(instants: &[[f64; 2]]) -> f64 {
    let damage = |angle: f64| {
        let hoop = instants.iter().map(|&[opening, sliding]| hoop_intensity(opening, sliding, angle));
        let (low, high) = hoop.fold((f64::MAX, f64::MIN), |(low, high), k| (low.min(k), high.max(k)));
        high.max(0.0) * (high - low)
    };
    let steepest = kink_angle(0.0, -1.0);
    let (mut best, mut step) = (0.0, steepest / f64::from(KINK_SAMPLES));
    // The first round spans every angle, and each later one the neighbours of the best.
    for _ in 0..KINK_ROUNDS {
        let (centre, mut most) = (best, damage(best));
        for sample in -KINK_SAMPLES..=KINK_SAMPLES {
            let angle = (centre + f64::from(sample) * step).clamp(-steepest, steepest);
            let own = damage(angle);
            if own > most {
                (best, most) = (angle, own);
            }
        }
        step /= f64::from(KINK_SAMPLES);
    }
    best
}

/// The kink in radians by Richard's rule, 140° x − 70° x², where x is |K_II| over K_I + |K_II| + |K_III|, as
/// CalculiX has it. Positive K_II turns it clockwise.
pub fn richard_kink([opening, sliding, tearing]: [f64; 3]) -> f64 {
    let share = sliding.abs() / (opening.max(0.0) + sliding.abs() + tearing.abs()).max(f64::MIN_POSITIVE);
    -(140.0 * share - 70.0 * share * share).to_radians() * sliding.signum()
}

/// The equivalent K of the same rule.
pub fn richard_intensity([opening, sliding, tearing]: [f64; 3]) -> f64 {
    0.5 * (opening + (opening.powi(2) + 5.336 * sliding.powi(2) + 4.0 * tearing.powi(2)).sqrt())
}
