//! The rate of growth under a constant cycle.

/// A growth law: da/dN as a function of one driving range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Law {
    /// da/dN = B (ΔJ/J_0)^n / ((1 − R)² J_Ic − ΔJ), from Rozumek (2005). It covers stable growth and the
    /// run up to fracture, but no threshold.
    Rozumek {
        /// B.
        b: f64,
        /// n.
        n: f64,
        /// J_0, which the papers set to 1 MPa·m.
        reference: f64,
        /// J_Ic.
        toughness: f64,
    },
    /// da/dN = C (range/reference)^m: Paris and Erdogan (1963) in ΔK, Dowling and Begley (1976) in ΔJ.
    Power {
        /// C, the rate at the reference range.
        c: f64,
        /// m.
        m: f64,
        /// The unit of the range in which C was fitted.
        reference: f64,
    },
}

impl Law {
    /// The growth in one cycle at a load ratio; infinite at and beyond [`Self::critical_range`].
    pub fn rate(&self, range: f64, ratio: f64) -> f64 {
        match *self {
            _ if range <= 0.0 => 0.0,
            Self::Rozumek { b, n, reference, .. } => {
                b * (range / reference).powf(n) / (self.critical_range(ratio) - range).max(0.0)
            }
            Self::Power { c, m, reference } => c * (range / reference).powf(m),
        }
    }

    /// The range at which the rate becomes infinite.
    pub fn critical_range(&self, ratio: f64) -> f64 {
        match *self {
            Self::Rozumek { toughness, .. } => (1.0 - ratio).powi(2) * toughness,
            Self::Power { .. } => f64::INFINITY,
        }
    }

    /// The range that gives a rate.
    pub fn range_for(&self, rate: f64, ratio: f64) -> f64 {
        if let Self::Power { c, m, reference } = *self {
            return reference * (rate / c).powf(m.recip());
        }
        let (mut low, mut high) = (0.0, self.critical_range(ratio));
        for _ in 0..100 {
            let middle = 0.5 * (low + high);
            *(if self.rate(middle, ratio) < rate { &mut low } else { &mut high }) = middle;
        }
        high
    }
}
