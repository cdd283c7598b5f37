//! From integrals against hat functions to values at the corner nodes of a front.
//!
//! Hats on the corner nodes are free of the zigzag that quadratic weights give. Dividing each integral by
//! its hat's area would blur the values, so each hat is taken to weigh the parabola through its three nodes.

/// For each hat, the weights of the values before, at and after its node.
pub(super) struct Hats {
    rows: Vec<[f64; 3]>,
    lengths: Vec<f64>,
}

impl Hats {
    /// For a front whose elements sweep these areas; for a tip there are none.
    pub fn new(lengths: Vec<f64>) -> Self {
        let row = |node: usize| match (node.checked_sub(1).map(|before| lengths[before]), lengths.get(node)) {
            (Some(back), Some(&forth)) => {
                let (first, second) =
                    ((forth * forth - back * back) / 6.0, (back.powi(3) + forth.powi(3)) / 12.0);
                let span = back + forth;
                let (before, after) =
                    ((second - forth * first) / (back * span), (second + back * first) / (forth * span));
                [before, 0.5 * span - before - after, after]
            }
            // At an end the parabola is level, as it is on a plane of symmetry.
            (None, Some(forth)) => [0.0, 5.0 * forth / 12.0, forth / 12.0],
            (Some(back), None) => [back / 12.0, 5.0 * back / 12.0, 0.0],
            (None, None) => [0.0, 1.0, 0.0],
        };
        Self { rows: (0..=lengths.len()).map(row).collect(), lengths }
    }

    /// The weights that turn nodal values into their mean over the front.
    pub fn shares(&self) -> Vec<f64> {
        let mut shares = vec![0.0; self.rows.len() + 2];
        for (node, row) in self.rows.iter().enumerate() {
            shares[node..].iter_mut().zip(row).for_each(|(share, weight)| *share += weight);
        }
        let total: f64 = shares.iter().sum();
        shares[1..=self.rows.len()].iter().map(|share| share / total).collect()
    }

    /// The nodal values. An end marked in `extrapolated` ignores its integral, and continues the line
    /// through its two neighbours.
    pub fn values(&self, integrals: &[f64], extrapolated: [bool; 2]) -> Vec<f64> {
        let last = self.lengths.len();
        let mut values: Vec<_> =
            integrals.iter().zip(&self.rows).map(|(sum, row)| sum / row.iter().sum::<f64>()).collect();
        // Gauss-Seidel; the diagonal outweighs the rest about five times.
        for _ in 0..if last == 0 { 0 } else { 40 } {
            for (node, [before, own, after]) in self.rows.iter().enumerate() {
                let line = |next: usize, beyond: usize| {
                    let stretch = self.lengths[node.min(next)] / self.lengths[next.min(beyond)];
                    values[next] + (values[next] - values[beyond]) * stretch
                };
                values[node] = match node {
                    0 if extrapolated[0] && last > 2 => line(1, 2),
                    _ if node == last && extrapolated[1] && last > 2 => line(last - 1, last - 2),
                    _ => {
                        (integrals[node]
                            - before * values[node.max(1) - 1]
                            - after * values[last.min(node + 1)])
                            / own
                    }
                };
            }
        }
        values
    }
}
