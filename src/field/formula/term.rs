//! A formula as a tree, and its value.

/// A part of a formula.
#[derive(Debug)]
pub(super) enum Term {
    Number(f64),
    /// x, y or z, by its index.
    Coordinate(usize),
    OfOne(fn(f64) -> f64, Box<Term>),
    OfTwo(fn(f64, f64) -> f64, Box<[Term; 2]>),
}

impl Term {
    pub fn of_one(function: fn(f64) -> f64, argument: Self) -> Self {
        Self::OfOne(function, Box::new(argument))
    }

    pub fn of_two(function: fn(f64, f64) -> f64, left: Self, right: Self) -> Self {
        Self::OfTwo(function, Box::new([left, right]))
    }

    /// The value at a place. NaN always comes through, although `min`, `max` and a power of 0 would drop it.
    pub fn at(&self, place: &[f64; 3]) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Coordinate(axis) => place[*axis],
            Self::OfOne(function, argument) => {
                let argument = argument.at(place);
                if argument.is_nan() { argument } else { function(argument) }
            }
            Self::OfTwo(function, arguments) => {
                let (left, right) = (arguments[0].at(place), arguments[1].at(place));
                if left.is_nan() || right.is_nan() { f64::NAN } else { function(left, right) }
            }
        }
    }
}
