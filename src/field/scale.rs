//! From the numbers of a file to karb's units.

use super::components::{self, Rank, Values};
use super::request::Request;
use crate::InputError;
use crate::syntax::units::{self, Kind, LENGTH, NUMBER, STRESS, TEMPERATURE};
use karb_analysis::figures::figure;

/// No metal bears this, in MPa, so a file that has more is likely to be in Pa or psi.
const UNLIKELY_STRESS: f64 = 1e4;
/// Out-of-plane shear above this share of the greatest stress is real. The 2° wedge that CalculiX makes of an
/// axisymmetric element has up to 3.5% at its faces.
const NOTABLE_SHEAR: f64 = 0.04;

/// The unit of some numbers in a file.
#[derive(Clone, Debug)]
pub(super) struct Unit {
    pub size: f64,
    pub name: String,
    /// Whether neither the file nor the model gives it.
    pub is_assumed: bool,
}

impl Unit {
    /// The unit under a key, if it is there.
    pub fn of_key(request: Request, key: &str, kind: Kind) -> Result<Option<Self>, InputError> {
        request.keys.optional(key, |field| {
            Ok(Self { size: field.unit(kind)?, name: field.text()?.trim().to_owned(), is_assumed: false })
        })
    }

    /// The unit of coordinates for which the file gives none.
    pub fn of_lengths(request: Request) -> Result<Self, InputError> {
        let usual = Self { size: 1.0, name: LENGTH.usual.to_owned(), is_assumed: true };
        Ok(Self::of_key(request, "length_unit", LENGTH)?.unwrap_or(usual))
    }

    /// The unit of values for which the file gives none. Where lengths are not in mm, MPa is too bold a guess.
    pub fn of_values(request: Request, lengths: &Self) -> Result<Self, InputError> {
        let kind = request.kind;
        if let Some(given) = Self::of_key(request, "unit", kind)? {
            return Ok(given);
        }
        match kind.bare {
            Some(size) if lengths.size == 1.0 => {
                Ok(Self { size, name: kind.usual.to_owned(), is_assumed: true })
            }
            _ => Err(request.keys.error_at(
                "file",
                format!(
                    "{} has lengths in {}, and gives no unit for its values",
                    request.file_name(),
                    lengths.name
                ),
                format!("say which, such as unit = {:?}", if kind.is(STRESS) { "Pa" } else { kind.usual }),
            )),
        }
    }
}

/// Makes values that are already in karb's units fit for the part, and describes them.
pub(super) fn finish(
    request: Request,
    values: &mut [Values],
    [unit, lengths]: [&Unit; 2],
    warnings: &mut Vec<String>,
) -> Result<String, InputError> {
    let (name, kind) = (request.file_name(), request.kind);
    let mut words = format!("read in {} and {}", unit.name, lengths.name);

    if let Some(key) = request.keys.get("stress_free") {
        let stress_free = key.quantity(NUMBER).map_err(|_| {
            let cure = format!("write it without a unit, on the same scale as the temperatures of {name}");
            key.error(format!("`{}` is not a plain number", key.key), cure)
        })?;
        values.iter_mut().for_each(|values| values[0] -= stress_free * unit.size);
        words += &format!(", less {} {}", figure(stress_free), unit.name);
    } else if kind.is(TEMPERATURE) {
        warnings.push(format!(
            "the temperatures of {name} are taken as rises above the stress-free state; give the temperature of \
             that state as `stress_free`, which is 0 if they are rises"
        ));
    }

    let largest = components::largest(&*values);
    if kind.is(STRESS) && unit.is_assumed && largest > UNLIKELY_STRESS {
        warnings
            .push(format!("{name} is taken to be in MPa, and reaches {}; check its `unit`", figure(largest)));
    }
    if largest == 0.0 {
        warnings.push(format!("every value that was read from {name} is zero"));
    }
    if request.dimension == 2 && drop_out_of_plane(request.rank, values) > NOTABLE_SHEAR * largest {
        warnings.push(format!("{name} has components out of the plane, which a plane part leaves out"));
    }

    let usual = units::unit(kind.usual, kind).unwrap_or(1.0);
    let range = if request.rank == Rank::Scalar {
        let all = || values.iter().map(|values| values[0] / usual);
        let (least, most) = (all().fold(f64::INFINITY, f64::min), all().fold(f64::NEG_INFINITY, f64::max));
        format!("{} to {}", figure(least), figure(most))
    } else {
        format!("components of up to {}", figure(components::largest(&*values) / usual))
    };
    Ok(format!("{words}: {range} {}", kind.usual))
}

/// Zeroes the components that a plane part lacks, and returns the greatest of them.
fn drop_out_of_plane(rank: Rank, values: &mut [Values]) -> f64 {
    let lacking = if rank == Rank::Stress { 4..6 } else { 2..3 };
    let mut largest = 0.0;
    for value in values.iter_mut().flat_map(|values| &mut values[lacking.clone()]) {
        largest = std::mem::take(value).abs().max(largest);
    }
    largest
}
