//! From the length along which a life is integrated to the crack length that is reported.

use super::life::Passed;

/// The length of a track against the crack length that is reported. They differ only for fronts in a solid.
pub(super) struct Scale(Vec<[f64; 2]>);

impl Scale {
    pub fn new(states: &[Passed], track: usize) -> Self {
        let mut longest: f64 = 0.0;
        let pair = |state: &Passed| {
            let length = state.tracks[track].length;
            longest = longest.max(if state.solution.surfaces.is_empty() {
                length
            } else {
                state.solution.longest()
            });
            [length, longest]
        };
        Self(states.iter().map(pair).collect())
    }

    /// The value in one column at a value in the other. Beyond the states the two rise alike.
    fn convert(&self, value: f64, [from, to]: [usize; 2]) -> f64 {
        let next = self.0.partition_point(|pair| pair[from] < value);
        let (before, after) = (self.0[next.max(1) - 1], self.0[next.min(self.0.len() - 1)]);
        let share = if after[from] > before[from] {
            (value - before[from]) / (after[from] - before[from])
        } else {
            0.0
        };
        let offset = |pair: [f64; 2]| pair[to] - pair[from];
        value + offset(before) + share * (offset(after) - offset(before))
    }

    /// The crack length at a length of the track.
    pub fn reported(&self, length: f64) -> f64 {
        self.convert(length, [0, 1])
    }

    /// The reverse of that.
    pub fn of_track(&self, length: f64) -> f64 {
        self.convert(length, [1, 0])
    }
}
