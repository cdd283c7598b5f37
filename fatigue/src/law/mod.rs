//! The rate of growth under a constant cycle.

mod nasgro;
mod table;

pub use nasgro::Nasgro;
pub use table::RateTable;

/// C (range/reference)^m.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Power {
    /// C, the value at the reference range.
    pub c: f64,
    /// m.
    pub m: f64,
    /// The unit of the range in which C was fitted.
    pub reference: f64,
}

impl Power {
    fn of(&self, range: f64) -> f64 {
        self.c * (range / self.reference).powf(self.m)
    }
}

/// A growth law: da/dN as a function of one driving range and the load ratio R.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Law {
    /// B (ΔJ/J_0)^n / ((1 − R)² J_Ic − ΔJ), given with J_Ic. From Rozumek (2005), whose J_0 is 1 MPa·m. It
    /// covers stable growth and the run up to fracture, but no threshold.
    Rozumek(Power, f64),
    /// C range^m: Paris and Erdogan (1963) in ΔK, Dowling and Begley (1976) in ΔJ.
    Power(Power),
    /// C (ΔK (1 − R)^(γ − 1))^m, given with γ. From Walker (1970). Below R = 0 only K_max counts.
    Walker(Power, f64),
    /// C ΔK^m / ((1 − R) K_c − ΔK), given with K_c. From Forman, Kearney and Engle (1967).
    Forman(Power, f64),
    /// The NASGRO equation.
    Nasgro(Nasgro),
    /// Measured rates.
    Table(RateTable),
}

impl Law {
    /// The growth in one cycle; infinite at and beyond [`Self::critical_range`].
    pub fn rate(&self, range: f64, ratio: f64) -> f64 {
        match self {
            _ if range <= 0.0 => 0.0,
            Self::Rozumek(power, _) | Self::Forman(power, _) => {
                power.of(range) / (self.critical_range(ratio) - range).max(0.0)
            }
            Self::Power(power) => power.of(range),
            Self::Walker(power, gamma) => {
                power.of(range * (1.0 - ratio).powf(if ratio < 0.0 { -1.0 } else { gamma - 1.0 }))
            }
            Self::Nasgro(law) => law.rate(range, ratio),
            Self::Table(table) => table.rate(range, ratio),
        }
    }

    /// The range at which the rate becomes infinite.
    pub fn critical_range(&self, ratio: f64) -> f64 {
        match self {
            Self::Rozumek(_, toughness) => (1.0 - ratio).powi(2) * toughness,
            Self::Forman(_, toughness) | Self::Nasgro(Nasgro { toughness, .. }) => (1.0 - ratio) * toughness,
            _ => f64::INFINITY,
        }
    }

    /// The range that gives a rate, searched for within a factor of 100 of a guess.
    pub fn range_for(&self, rate: f64, ratio: f64, guess: f64) -> f64 {
        guess
            * 100_f64.powf(crate::bisect([-1.0, 1.0], |power| {
                self.rate(guess * 100_f64.powf(power), ratio) < rate
            }))
    }
}
