//! From integrals against hat functions to values at the corner nodes of a front.
//!
//! Hats on the corner nodes are free of the zigzag that quadratic weights give. In a swept mesh their integrals
//! are smooth, and are sharpened. In any other mesh they scatter by about 1% however fine it is, and are averaged.

use super::ripples::{self, Beyond, without_ripples};
use karb_mesh::Front;

/// The weights of a hat's neighbours in an unswept mesh, from its own outwards.
const SMOOTHING: [f64; 3] = [3.0, 2.0, 1.0];
/// The sweeps that sharpen the values. The diagonal outweighs the rest about five times.
const SWEEPS: usize = 40;

/// What the integral at one end of a front is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// It is complete, and the value is even about the end, as on a plane of symmetry.
    Even,
    /// It is complete.
    Whole,
    /// It lacks the work on a surface, so the value is extrapolated from inside.
    Incomplete,
}

pub(super) struct FrontWeights {
    /// The area that each element of the front sweeps; for a tip there are none.
    areas: Vec<f64>,
    closed: bool,
    swept: bool,
    /// The widths over which the ripples of a front that was cut into a solid are taken out.
    widths: Vec<f64>,
}

/// The mean of a value under one hat.
struct Sample {
    /// The hat's centroid, measured along the front from the node in question.
    offset: f64,
    weight: f64,
    value: f64,
}

impl FrontWeights {
    pub fn new(front: &Front, areas: Vec<f64>) -> Self {
        Self { widths: ripples::widths(front, &areas), areas, closed: front.closed, swept: front.swept }
    }

    /// The weights that turn nodal values into their mean over the front.
    pub fn shares(&self) -> Vec<f64> {
        let last = self.areas.len();
        let mut shares = vec![0.0; last + 1];
        for node in 0..=last {
            if self.swept && !self.closed {
                let [before, own, after] = self.parabola(node);
                shares[node.saturating_sub(1)] += before;
                shares[node] += own;
                shares[last.min(node + 1)] += after;
            } else {
                shares[node] = self.areas[node.saturating_sub(1)..last.min(node + 1)].iter().sum();
            }
        }
        let total: f64 = shares.iter().sum();
        shares.iter().map(|share| share / total).collect()
    }

    /// The nodal values.
    pub fn values(&self, integrals: &[f64], ends: [End; 2]) -> Vec<f64> {
        let last = self.areas.len();
        if last == 0 {
            return integrals.to_vec();
        }
        let mut integrals = integrals.to_vec();
        if self.closed {
            integrals[0] += integrals[last];
            integrals[last] = integrals[0];
        }
        // Extrapolation needs two nodes that are no ends.
        let ends = if self.closed || last <= 2 { [End::Whole; 2] } else { ends };
        if self.swept {
            return self.sharpened(&integrals, ends);
        }
        let values: Vec<_> = (0..=last).map(|node| self.smoothed(node, &integrals, ends)).collect();
        if self.widths.is_empty() {
            return values;
        }
        let beyond = ends.map(|end| match end {
            _ if self.closed => Beyond::OtherEnd,
            End::Even => Beyond::MirrorImage,
            _ => Beyond::Nothing,
        });
        without_ripples(&values, &self.areas, &self.widths, beyond)
    }

    /// The areas of the elements before and after a node; 0 beyond an end.
    fn sides(&self, node: usize) -> (f64, f64) {
        let last = self.areas.len();
        let beyond = |area: usize| if self.closed { self.areas[area] } else { 0.0 };
        let back = if node > 0 { self.areas[node - 1] } else { beyond(last.saturating_sub(1)) };
        let forth = if node < last { self.areas[node] } else { beyond(0) };
        (back, forth)
    }

    /// What a hat weighs of the values before, at and after its node, if a parabola runs through them.
    fn parabola(&self, node: usize) -> [f64; 3] {
        match self.sides(node) {
            (0.0, 0.0) => [0.0, 1.0, 0.0],
            // At an end the parabola is level, as it is on a plane of symmetry.
            (0.0, forth) => [0.0, 5.0 * forth / 12.0, forth / 12.0],
            (back, 0.0) => [back / 12.0, 5.0 * back / 12.0, 0.0],
            (back, forth) => {
                let span = back + forth;
                let first_moment = (forth * forth - back * back) / 6.0;
                let second_moment = (back.powi(3) + forth.powi(3)) / 12.0;
                let before = (second_moment - forth * first_moment) / (back * span);
                let after = (second_moment + back * first_moment) / (forth * span);
                [before, 0.5 * span - before - after, after]
            }
        }
    }

    /// Dividing each integral by its hat's area would blur the values, so they are solved for by Gauss-Seidel.
    fn sharpened(&self, integrals: &[f64], ends: [End; 2]) -> Vec<f64> {
        let last = self.areas.len();
        let rows: Vec<_> = (0..=last).map(|node| self.parabola(node)).collect();
        let mut values: Vec<_> =
            integrals.iter().zip(&rows).map(|(sum, row)| sum / row.iter().sum::<f64>()).collect();
        for _ in 0..SWEEPS {
            for (node, [before, own, after]) in rows.iter().enumerate() {
                let line = |next: usize, beyond: usize| {
                    let stretch = self.areas[node.min(next)] / self.areas[next.min(beyond)];
                    values[next] + (values[next] - values[beyond]) * stretch
                };
                values[node] = if node == 0 && ends[0] == End::Incomplete {
                    line(1, 2)
                } else if node == last && ends[1] == End::Incomplete {
                    line(last - 1, last - 2)
                } else {
                    // Beyond an open end the weight is zero, so the indices may always wrap round.
                    let previous = if node == 0 { last - 1 } else { node - 1 };
                    let next = if node == last { 1 } else { node + 1 };
                    (integrals[node] - before * values[previous] - after * values[next]) / own
                };
            }
        }
        values
    }

    /// The value at a node, on the line that is fitted to the hats near it. Between evenly spaced neighbours that is
    /// their weighted mean; the line keeps an end, or a change of element size, from tilting it.
    fn smoothed(&self, node: usize, integrals: &[f64], ends: [End; 2]) -> f64 {
        let last = self.areas.len();
        let is_incomplete = |hat: usize| {
            (hat == 0 && ends[0] == End::Incomplete) || (hat == last && ends[1] == End::Incomplete)
        };
        // The line is fitted where it has whole hats on both sides, and is continued from there.
        let margin = |end: End| match end {
            End::Incomplete => 2,
            End::Whole if !self.closed => 1,
            _ => 0,
        };
        let centre = node.max(margin(ends[0])).min(last.saturating_sub(margin(ends[1])));
        let shift: f64 = self.areas[node.min(centre)..node.max(centre)].iter().sum();
        let origin = if centre > node { shift } else { -shift };

        let mut samples = Vec::new();
        for outwards in [-1.0, 1.0] {
            let (mut hat, mut position, mut forwards) = (centre, origin, outwards > 0.0);
            for (step, weight) in SMOOTHING.into_iter().enumerate() {
                let (back, forth) = self.sides(hat);
                let area = 0.5 * (back + forth);
                let is_on_mirror =
                    (hat == 0 && ends[0] == End::Even) || (hat == last && ends[1] == End::Even);
                let sense = if forwards { outwards } else { -outwards };
                if !is_incomplete(hat) && (step > 0 || outwards > 0.0) {
                    // A hat on a plane of symmetry stands for its image too.
                    let (centroid, images) =
                        if is_on_mirror { (0.0, 2.0) } else { ((forth - back) / 3.0, 1.0) };
                    let offset = position + sense * centroid;
                    samples.push(Sample {
                        offset,
                        weight: weight * area * images,
                        value: integrals[hat] / area,
                    });
                }

                if is_on_mirror {
                    forwards = hat == 0;
                }
                let stride = if forwards { forth } else { back };
                if stride == 0.0 {
                    break;
                }
                position += outwards * stride;
                hat = match (forwards, hat) {
                    (true, _) => hat % last + 1,
                    (false, 0) => last - 1,
                    (false, _) => hat - 1,
                };
            }
        }
        intercept(&samples)
    }
}

/// The value at offset 0 of the line through some samples, by weighted least squares.
fn intercept(samples: &[Sample]) -> f64 {
    let total: f64 = samples.iter().map(|sample| sample.weight).sum();
    let mean = |of: &dyn Fn(&Sample) -> f64| {
        samples.iter().map(|sample| sample.weight * of(sample)).sum::<f64>() / total
    };
    let (offset, value) = (mean(&|sample| sample.offset), mean(&|sample| sample.value));
    let variance = mean(&|sample| (sample.offset - offset).powi(2));
    let covariance = mean(&|sample| (sample.offset - offset) * (sample.value - value));
    if variance > 0.0 { value - offset * covariance / variance } else { value }
}

#[cfg(test)]
mod tests {
    use super::{End, FrontWeights};

    /// The hats' integrals of the line 2 + 3 s.
    fn integrals_of_line(areas: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut exact, mut integrals) = (vec![2.0], vec![0.0; areas.len() + 1]);
        for (element, area) in areas.iter().enumerate() {
            let (from, to) = (exact[element], exact[element] + 3.0 * area);
            integrals[element] += area * (2.0 * from + to) / 6.0;
            integrals[element + 1] += area * (from + 2.0 * to) / 6.0;
            exact.push(to);
        }
        (exact, integrals)
    }

    #[test]
    fn smoothing_keeps_a_line_on_uneven_elements_up_to_the_ends() {
        let areas = vec![1.0, 0.4, 2.0, 1.3, 0.7, 1.1];
        let (exact, integrals) = integrals_of_line(&areas);
        let weights = FrontWeights { areas, closed: false, swept: false, widths: Vec::new() };
        for ends in [[End::Whole, End::Incomplete], [End::Incomplete, End::Whole]] {
            for (value, exact) in weights.values(&integrals, ends).iter().zip(&exact) {
                assert!((value - exact).abs() < 1e-9, "{value} against {exact}");
            }
        }
    }

    #[test]
    fn a_half_front_is_smoothed_as_its_whole_is() {
        let half =
            FrontWeights { areas: vec![1.0, 0.4, 2.0], closed: false, swept: false, widths: Vec::new() };
        let whole = FrontWeights {
            areas: vec![1.0, 0.4, 2.0, 2.0, 0.4, 1.0],
            closed: true,
            swept: false,
            widths: Vec::new(),
        };
        let mirrored = whole.values(&[0.6, 0.5, 1.7, 1.8, 1.7, 0.5, 0.6], [End::Whole; 2]);
        for (value, expected) in half.values(&[0.6, 0.5, 1.7, 0.9], [End::Even; 2]).iter().zip(mirrored) {
            assert!((value - expected).abs() < 1e-9, "{value} against {expected}");
        }
    }
}
