//! Uniaxial stress against plastic strain, and the polygon that stands in for it.

/// Largest gap between the polygon and a Ramberg-Osgood curve before it is centred, as a share of the
/// stress at equal total strain.
const CHORD_ERROR: f64 = 0.0015;
/// Past this plastic strain, which only a crack tip sees, the corners are spaced twice as widely.
const LARGE_STRAIN: f64 = 0.05;
/// A Ramberg-Osgood curve keeps rising up to this plastic strain.
const LAST_STRAIN: f64 = 3.0;
/// The first corner stands for a plastic strain within these limits, however extreme the constants.
const FIRST_STRAIN: [f64; 2] = [1e-12, 1e-2];
/// The longest step between corners in the logarithm of the strain, for which the estimate of its error holds.
const LONGEST_LOG_STEP: f64 = 1.5;
/// A table may dip below its concave hull by this share of the stress, as rounded data do.
const DIP_ALLOWED: f64 = 0.005;

/// The stabilised cyclic curve of a metal. Loop branches follow it doubled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// ε_p = (σ / strength)^(1 / exponent), with the exponent between 0 and 1.
    RambergOsgood {
        /// The cyclic strength coefficient K'.
        strength: f64,
        /// The cyclic hardening exponent n'.
        exponent: f64,
    },
    /// Rows of stress and plastic strain, from first yield on. Flat beyond the last row.
    Table(Vec<[f64; 2]>),
}

/// Why a table cannot describe kinematic hardening. Rows count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// The table does not begin at first yield.
    #[error("the curve must start with a positive stress at zero plastic strain")]
    Start,
    /// The strain does not rise, or the stress falls.
    #[error("row {0} of the curve does not rise from the row before")]
    Order(usize),
    /// The slope rises, which no set of Masing loops can follow.
    #[error("the curve gets steeper after row {0}")]
    Steepens(usize),
}

impl Curve {
    /// The plastic strain at a stress; infinite above the end of a table.
    pub fn plastic_strain(&self, stress: f64) -> f64 {
        match self {
            Self::RambergOsgood { strength, exponent } => (stress / strength).powf(exponent.recip()),
            Self::Table(rows) => match rows.iter().position(|row| row[0] >= stress) {
                None => f64::INFINITY,
                Some(0) => 0.0,
                Some(i) => {
                    let ([s0, p0], [s1, p1]) = (rows[i - 1], rows[i]);
                    p0 + (p1 - p0) * (stress - s0) / (s1 - s0)
                }
            },
        }
    }

    /// The corners, as stress and plastic strain, of the concave polygon that the solver follows.
    /// `fineness` divides the spacing of a power law's corners.
    pub fn polygon(&self, young: f64, fineness: f64) -> Result<Vec<[f64; 2]>, CurveError> {
        match self {
            Self::RambergOsgood { strength, exponent } => {
                let corners = sample_power_law(*strength, *exponent, young, CHORD_ERROR / fineness.powi(2));
                Ok(concave_hull(&corners))
            }
            Self::Table(rows) => checked_hull(rows),
        }
    }
}

/// Spaces the corners so that every chord errs alike, and lifts them so that the mean error vanishes.
fn sample_power_law(strength: f64, n: f64, young: f64, error: f64) -> Vec<[f64; 2]> {
    let stress_at = |plastic: f64| strength * plastic.powf(n);

    // Yield starts where the plastic strain is this share of the elastic strain.
    let first = (error * strength / young).powf((1.0 - n).recip());
    let mut plastic = first.clamp(FIRST_STRAIN[0], FIRST_STRAIN[1]);
    let mut corners = vec![[stress_at(plastic), 0.0]];

    // A chord over a step h in the logarithm of the strain falls short of the stress by the share curvature × h².
    let curvature = n * (1.0 - n) / 8.0;
    let log_step = |plastic: f64| {
        let plastic_share = plastic / (plastic + n * stress_at(plastic) / young);
        let widening = 1.0 + plastic / (plastic + LARGE_STRAIN);
        (widening * (error / (curvature * plastic_share)).sqrt()).min(LONGEST_LOG_STEP)
    };

    while plastic < LAST_STRAIN {
        plastic *= log_step(plastic * (0.5 * log_step(plastic)).exp()).exp();
        // The mean gap below a parabola is two thirds of the greatest.
        let lift = 2.0 / 3.0 * curvature * log_step(plastic).powi(2);
        corners.push([stress_at(plastic) * (1.0 + lift), plastic]);
    }
    corners
}

/// Checks that a table starts at first yield, and rises.
pub(crate) fn check_rows(rows: &[[f64; 2]]) -> Result<(), CurveError> {
    let starts_at_yield = matches!(rows.first(), Some(&[stress, plastic]) if stress > 0.0 && plastic == 0.0);
    if !starts_at_yield {
        return Err(CurveError::Start);
    }

    for index in 1..rows.len() {
        let ([last_stress, last_plastic], [stress, plastic]) = (rows[index - 1], rows[index]);
        let rises = stress >= last_stress && plastic > last_plastic;
        if !rises {
            return Err(CurveError::Order(index + 1));
        }
    }
    Ok(())
}

/// The concave hull of a table that rises, and that lies close to it.
fn checked_hull(rows: &[[f64; 2]]) -> Result<Vec<[f64; 2]>, CurveError> {
    check_rows(rows)?;
    let hull = concave_hull(rows);
    for (index, &row) in rows.iter().enumerate().skip(1) {
        let next = hull.partition_point(|corner| corner[1] < row[1]);
        if dip(hull[next - 1], row, hull[next]) > DIP_ALLOWED * row[0] {
            return Err(CurveError::Steepens(index + 1));
        }
    }
    Ok(hull)
}

/// How far the stress of `middle` lies below the chord from `left` to `right`.
fn dip(left: [f64; 2], middle: [f64; 2], right: [f64; 2]) -> f64 {
    left[0] + (right[0] - left[0]) * (middle[1] - left[1]) / (right[1] - left[1]) - middle[0]
}

fn concave_hull(rows: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let mut hull: Vec<[f64; 2]> = Vec::new();
    for &row in rows {
        while let [.., left, middle] = hull[..]
            && dip(left, middle, row) >= 0.0
        {
            hull.pop();
        }
        hull.push(row);
    }
    hull
}
