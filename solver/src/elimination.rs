//! From linear equations between displacements to constraints, in which one unknown follows others.
//!
//! The equations may also hold *extra* unknowns, which belong to no cell: the motions of reference points. Those are
//! eliminated first, so the solver never meets them.

use std::collections::{BTreeMap, HashMap};

/// An equation says nothing new if no more than this share of it is left. Less comes of the rounding of a file.
const INDEPENDENT: f64 = 1e-5;
/// A term under this share of its equation is round-off.
const ROUND_OFF: f64 = 1e-12;
/// The unknown that an equation is solved for has at least this share of its largest weight.
const PIVOT: f64 = 0.25;

/// A weighted sum of unknowns, plus a constant for each load pattern.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    /// The weight of each unknown.
    pub terms: BTreeMap<usize, f64>,
    /// The constant of each pattern that has one.
    pub constants: BTreeMap<usize, f64>,
}

impl Sum {
    /// The sum of some terms, in which an unknown may come more than once.
    pub fn of(terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut sum = Self::default();
        for (unknown, weight) in terms.into_iter().filter(|term| term.1 != 0.0) {
            *sum.terms.entry(unknown).or_default() += weight;
        }
        sum
    }

    /// Adds a multiple of another.
    pub fn add(&mut self, other: &Self, factor: f64) {
        for (own, others) in [(&mut self.terms, &other.terms), (&mut self.constants, &other.constants)] {
            others.iter().for_each(|(&key, value)| *own.entry(key).or_default() += factor * value);
        }
    }

    fn largest(&self) -> f64 {
        self.terms.values().fold(0.0, |most, weight| most.max(weight.abs()))
    }

    /// What an unknown equals, if this sum is zero.
    fn solved_for(mut self, unknown: usize) -> Self {
        let (weight, least) = (self.terms.remove(&unknown).unwrap_or(1.0), ROUND_OFF * self.largest());
        self.terms.retain(|_, own| own.abs() > least.max(ROUND_OFF * weight.abs()));
        self.terms.values_mut().chain(self.constants.values_mut()).for_each(|own| *own /= -weight);
        self
    }
}

/// The number of an equation that those before it contradict.
#[derive(Clone, Copy, Debug)]
pub struct Contradiction(pub usize);

/// What each eliminated unknown equals.
#[derive(Clone, Debug, Default)]
pub struct Elimination {
    /// In the order of elimination. A sum holds only unknowns that were free at its time.
    solved: Vec<(usize, Sum)>,
    place_of: HashMap<usize, usize>,
}

impl Elimination {
    /// Solves sums that must be zero. The unknowns from `first_extra` on are the extra ones; `known` gives the value of
    /// one that is prescribed. Constants beyond those of the `patterns` are carried along, and never contradict.
    pub fn new(
        mut equations: Vec<Sum>,
        first_extra: usize,
        patterns: usize,
        known: impl Fn(usize) -> Option<Sum>,
    ) -> Result<Self, Contradiction> {
        let mut elimination = Self::default();
        let sizes: Vec<_> = equations.iter().map(Sum::largest).collect();
        let mut mentions: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, equation) in equations.iter().enumerate() {
            equation.terms.keys().for_each(|&unknown| mentions.entry(unknown).or_default().push(index));
        }
        for &unknown in mentions.keys().take_while(|&&unknown| unknown < first_extra) {
            if let Some(value) = known(unknown) {
                elimination.push(unknown, value);
            }
        }
        elimination.take_out_extras(&mut equations, &sizes, mentions.split_off(&first_extra));

        for (index, equation) in equations.into_iter().enumerate() {
            let (mut left, constants) = elimination.reduce(equation);
            left.terms.retain(|&unknown, _| unknown < first_extra);
            let largest = left.largest();
            if largest <= INDEPENDENT * sizes[index] {
                let is_met = |(pattern, value): (&usize, &f64)| {
                    value.abs() <= INDEPENDENT * constants.get(pattern).copied().unwrap_or(0.0)
                };
                if left.constants.range(..patterns).all(is_met) {
                    continue;
                }
                return Err(Contradiction(index));
            }
            // The unknown that the fewest equations hold leaves the shortest sums.
            let candidates =
                left.terms.iter().filter(|term| term.1.abs() >= PIVOT * largest).map(|term| *term.0);
            if let Some(unknown) = candidates.min_by_key(|unknown| mentions.get(unknown).map_or(0, Vec::len))
            {
                elimination.push(unknown, left.solved_for(unknown));
            }
        }
        elimination.resolve();
        Ok(elimination)
    }

    fn push(&mut self, unknown: usize, value: Sum) {
        self.place_of.insert(unknown, self.solved.len());
        self.solved.push((unknown, value));
    }

    /// Solves for each extra unknown the equation in which it weighs most. That makes the nodes that a rigid link follows
    /// lie far apart. The equation is left empty.
    fn take_out_extras(
        &mut self,
        equations: &mut [Sum],
        sizes: &[f64],
        mut mentions: BTreeMap<usize, Vec<usize>>,
    ) {
        let weight =
            |equation: &Sum, extra: usize| equation.terms.get(&extra).map_or(0.0, |weight| weight.abs());
        let at_first = |(&extra, rows): (&usize, &Vec<usize>)| {
            (extra, rows.iter().map(|&row| weight(&equations[row], extra) / sizes[row]).fold(0.0, f64::max))
        };
        let first_weights: HashMap<_, _> = mentions.iter().map(at_first).collect();

        while let Some((extra, mut rows)) = mentions.pop_first() {
            rows.sort_unstable();
            rows.dedup();
            let share = |&row: &usize| weight(&equations[row], extra) / sizes[row];
            let Some(best) = rows.iter().rev().copied().max_by(|a, b| share(a).total_cmp(&share(b))) else {
                continue;
            };
            if share(&best) <= INDEPENDENT * first_weights[&extra] {
                continue;
            }

            let value = std::mem::take(&mut equations[best]).solved_for(extra);
            for &row in &rows {
                if let Some(weight) = equations[row].terms.remove(&extra) {
                    equations[row].add(&value, weight);
                }
            }
            for other in value.terms.keys() {
                if let Some(its_rows) = mentions.get_mut(other) {
                    its_rows.extend(&rows);
                }
            }
            self.push(extra, value);
        }
    }

    /// A sum without the eliminated unknowns, and for each pattern the size of the constants that went into it.
    fn reduce(&self, mut sum: Sum) -> (Sum, BTreeMap<usize, f64>) {
        let mut sizes: BTreeMap<_, _> =
            sum.constants.iter().map(|(&pattern, value)| (pattern, value.abs())).collect();
        let places = |sum: &Sum| -> Vec<_> {
            sum.terms.keys().filter_map(|own| self.place_of.get(own)).copied().collect()
        };
        let mut due = std::collections::BTreeSet::from_iter(places(&sum));
        while let Some(place) = due.pop_first() {
            let (unknown, value) = &self.solved[place];
            let weight = sum.terms.remove(unknown).unwrap_or(0.0);
            sum.add(value, weight);
            value
                .constants
                .iter()
                .for_each(|(&pattern, own)| *sizes.entry(pattern).or_default() += (weight * own).abs());
            due.extend(places(value));
        }
        (sum, sizes)
    }

    /// Leaves only free unknowns in every sum.
    fn resolve(&mut self) {
        for place in (0..self.solved.len()).rev() {
            let value = std::mem::take(&mut self.solved[place].1);
            let (mut value, _) = self.reduce(value);
            let least = ROUND_OFF * value.largest().max(1.0);
            value.terms.retain(|_, weight| weight.abs() > least);
            self.solved[place].1 = value;
        }
    }

    /// Adds that an extra unknown, which was free, equals a sum of other free ones.
    pub fn condense(&mut self, extra: usize, balance: Sum) {
        self.push(extra, balance.solved_for(extra));
        self.resolve();
    }

    /// A sum in terms of the free unknowns.
    pub fn value_of(&self, sum: Sum) -> Sum {
        self.reduce(sum).0
    }

    /// Each eliminated unknown, with what it equals.
    pub fn iter(&self) -> impl Iterator<Item = &(usize, Sum)> {
        self.solved.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::{Elimination, Sum};

    fn equal(a: usize, b: usize) -> Sum {
        Sum::of([(a, 1.0), (b, -1.0)])
    }

    #[test]
    fn a_ring_of_equations_is_not_one_too_many_unless_it_contradicts_itself() {
        let moved = |by: f64| Sum { constants: [(0, by)].into(), ..Sum::default() };
        let ring = || vec![equal(0, 9), equal(9, 1), equal(1, 2), equal(2, 0)];
        let solved = Elimination::new(ring(), 9, 1, |unknown| (unknown == 2).then(|| moved(0.5))).unwrap();
        for unknown in [0, 1, 9] {
            let value = solved.value_of(Sum::of([(unknown, 1.0)]));
            assert!(value.terms.is_empty() && value.constants[&0] == 0.5);
        }
        assert!(
            Elimination::new(ring(), 9, 1, |unknown| (unknown > 0).then(|| moved(unknown as f64))).is_err()
        );
    }
}
