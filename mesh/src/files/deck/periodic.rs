//! An amplitude that is a Fourier series.

use super::cards::Card;
use crate::files::ReadError;
use std::f64::consts::TAU;

/// A wave of the highest harmonic is searched for its turns in so many pieces,
const PIECES: usize = 16;
/// each of which is halved this often.
const HALVINGS: usize = 50;
/// The search ends after so many pieces, which hold far more turns than a step may have.
const MOST_PIECES: usize = 1_000_000;

/// A constant, to which waves are added from some time on.
#[derive(Debug)]
pub(super) struct Periodic {
    mean: f64,
    start: f64,
    /// In radians for each unit of time.
    frequency: f64,
    /// The factors on the cosine and on the sine of each harmonic.
    harmonics: Vec<[f64; 2]>,
}

impl Periodic {
    /// Times and values are scaled, and then shifted.
    pub fn read(card: &Card, scales: [f64; 2], shifts: [f64; 2]) -> Result<Self, ReadError> {
        let fault = || {
            let cure = "give the number of terms, the frequency, the start and the mean; then two factors for each term";
            card.error("is not a whole Fourier series", cure)
        };
        let (head, rows) = card.rows.split_first().ok_or_else(fault)?;
        let mut factors = Vec::new();
        for row in rows {
            for field in 0..row.fields().count().next_multiple_of(2) {
                factors.push(row.number(field)? * scales[1]);
            }
        }
        let (harmonics, frequency) = (factors.as_chunks().0.to_vec(), head.number(1)? / scales[0]);
        if harmonics.len() as f64 != head.number(0)? || !(frequency > 0.0 && frequency.is_finite()) {
            return Err(fault());
        }
        let (start, mean) =
            (head.number(2)? * scales[0] + shifts[0], head.number(3)? * scales[1] + shifts[1]);
        Ok(Self { mean, start, frequency, harmonics })
    }

    /// The value and its slope by the phase.
    fn wave(&self, time: f64) -> [f64; 2] {
        let (mut value, mut slope) = (self.mean, 0.0);
        for (order, [of_cosine, of_sine]) in (1..).map(f64::from).zip(&self.harmonics) {
            let (sine, cosine) = (order * self.frequency * (time - self.start)).sin_cos();
            value += of_cosine * cosine + of_sine * sine;
            slope += order * (of_sine * cosine - of_cosine * sine);
        }
        [value, slope]
    }

    pub fn at(&self, time: f64) -> f64 {
        if time < self.start { self.mean } else { self.wave(time)[0] }
    }

    /// Its start, and its peaks and valleys between two times.
    pub fn telling_times(&self, [from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
        let piece = TAU / self.frequency / (PIECES * self.harmonics.len().max(1)) as f64;
        let edge = move |index: usize| from.max(self.start) + piece * index as f64;
        let rises = |time: f64| self.wave(time)[1] > 0.0;
        let pieces = (0..MOST_PIECES)
            .map(move |index| [edge(index), edge(index + 1)])
            .take_while(move |own| own[0] < to);
        let turns =
            pieces.filter(move |ends| rises(ends[0]) != rises(ends[1])).map(move |[mut early, mut late]| {
                for _ in 0..HALVINGS {
                    let middle = early.midpoint(late);
                    *(if rises(middle) == rises(early) { &mut early } else { &mut late }) = middle;
                }
                early
            });
        [self.start].into_iter().chain(turns)
    }
}
