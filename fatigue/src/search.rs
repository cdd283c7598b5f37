//! Searching an interval.

/// So many halvings use up the 53 bits of a number.
const HALVINGS: usize = 60;

/// The point between two limits at which a test stops holding, to the last digit or so. The test holds
/// below that point, and nowhere above it.
pub fn bisect([mut low, mut high]: [f64; 2], holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..HALVINGS {
        let middle = 0.5 * (low + high);
        if holds(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}
