//! Which field of a file is read, and which component each of its numbers is.

use super::source::Array;
use crate::InputError;
use crate::field::components::{self, AXIS_NAMES, Axes, Rank, STRESS_NAMES};
use crate::field::request::Request;
use crate::sheet::Words;
use crate::syntax::units::TEMPERATURE;

/// The components of a full tensor, row by row.
const FULL_TENSOR: [usize; 9] = [0, 3, 5, 3, 1, 4, 5, 4, 2];
/// The usual names of the fields that are loads.
const TEMPERATURES: &str = "t|nt|nt11|temp|temperature|temperatures|ndtemp";
const PRESSURES: &str = "p|pressure|static pressure";
const TRACTIONS: &str = "traction|tractions";
const STRESSES: &str = "s|sigma|stress|stresses|cauchy stress|residual stress";
/// Words in the names of fields that are no loads.
const NO_LOADS: &str = "strain|strains|e|le|pe|eps|epsilon|tostrain|mestrain|displacement|displacements|disp|u|\
                        velocity|force|forces|forc|normal|normals|mises|range|error|life|id|ids";

/// The field that the model names; or else the one that is named for the load, or the only one of the file.
///
/// Of two with one name, that on points is taken.
pub(super) fn field(request: Request, arrays: &[Array]) -> Result<usize, InputError> {
    let file = request.file_name();
    let mut distinct: Vec<usize> = (0..arrays.len()).collect();
    distinct.sort_by_key(|&number| (&arrays[number].name, arrays[number].on_cells));
    distinct.dedup_by_key(|number| &arrays[*number].name);

    let having = |test: &dyn Fn(&Array) -> bool| -> Vec<usize> {
        distinct.iter().copied().filter(|&number| test(&arrays[number])).collect()
    };
    let listed = |numbers: &[usize]| {
        let one =
            |&number: &usize| format!("{:?} ({})", arrays[number].name, arrays[number].components.len());
        let all = numbers.iter().map(one).collect::<Vec<_>>().join(", ");
        format!("with their numbers of components, they are: {}", if all.is_empty() { "none" } else { &all })
    };

    if let Some(key) = request.keys.get("field") {
        let wanted = key.text()?.trim();
        let exact = having(&|array| array.name == wanted);
        let alike = having(&|array| array.name.eq_ignore_ascii_case(wanted));
        let named = if exact.is_empty() { alike } else { exact };
        let [number] = named[..] else {
            let cure = format!("choose among its fields; {}", listed(&distinct));
            return Err(key.error(format!("{file} has no field {wanted:?}"), cure));
        };
        return Ok(number);
    }

    let fitting = having(&|array| fits(request, array));
    let is_alone = having(&|array| array.is_real).len() == 1;
    let likely = having(&|array| fits(request, array) && is_likely(request, array, is_alone));
    let (problem, shown) = match likely[..] {
        [number] => return Ok(number),
        [] => (format!("no field of {file} is plainly {}", what(request)), &distinct),
        _ => (format!("several fields of {file} could be {}", what(request)), &fitting),
    };
    Err(request.keys.error_at("file", problem, format!("name one with `field`; {}", listed(shown))))
}

/// Whether a field may be read though the model does not name it.
fn is_likely(request: Request, array: &Array, is_alone: bool) -> bool {
    let usual_names = match request.rank {
        Rank::Stress => STRESSES,
        Rank::Vector => TRACTIONS,
        Rank::Scalar if request.kind.is(TEMPERATURE) => TEMPERATURES,
        Rank::Scalar if request.keys.path().ends_with("pressure") => PRESSURES,
        // One component of a stress or of a traction.
        Rank::Scalar => "",
    };
    let words = Words::new(&array.name);
    if !usual_names.is_empty() && words.is_any(usual_names) {
        return true;
    }

    let is_another_load =
        [TEMPERATURES, PRESSURES, TRACTIONS, STRESSES].iter().any(|names| words.is_any(names));
    is_alone && array.is_real && !is_another_load && !words.has_any(NO_LOADS)
}

/// The component that each number of an array gives, and how that is known, to follow the array's name.
pub(super) fn components(request: Request, array: &Array) -> Result<(Vec<usize>, String), InputError> {
    let (count, name, file) = (array.components.len(), &array.name, request.file_name());
    if let Some(key) = request.keys.get("components") {
        let names =
            key.list()?.iter().map(|item| item.text().map(str::to_owned)).collect::<Result<Vec<_>, _>>()?;
        let Some(order) = order_of(&names).filter(|order| order.len() == count) else {
            let problem = format!("`{}` must name each of the {count} components of {name:?} once", key.key);
            return Err(key.error(problem, format!("the names are: {}", STRESS_NAMES.join(", "))));
        };
        return Ok((order, format!(" as {}", names.join(", "))));
    }

    if !fits(request, array) {
        let problem =
            format!("the field {name:?} of {file}, with {count} components, is not {}", what(request));
        let cure = match request.rank {
            Rank::Stress => {
                "choose another; or say what they are, such as components = [\"xx\", \"yy\", \"xy\"]"
            }
            _ => "choose another",
        };
        return Err(request.keys.error_at("field", problem, cure));
    }
    if request.rank != Rank::Stress {
        return Ok(((0..count).collect(), String::new()));
    }

    let is_unnamed = array.components.iter().all(|name| name.len() <= 1);
    match order_of(&array.components) {
        Some(order) => Ok((order, String::new())),
        None if is_unnamed && count == FULL_TENSOR.len() => Ok((FULL_TENSOR.to_vec(), String::new())),
        None if is_unnamed => Ok(((0..count).collect(), format!(" as {}", STRESS_NAMES.join(", ")))),
        None => {
            let names = array.components.join(", ");
            let problem = format!("the components of {name:?} in {file} are not those of a stress: {names}");
            let cure =
                format!("choose another `field`; or give their order, such as components = {STRESS_NAMES:?}");
            Err(request.keys.error_at("field", problem, cure))
        }
    }
}

/// The components of stress that some names stand for. Only a full tensor may have one twice.
fn order_of(names: &[String]) -> Option<Vec<usize>> {
    let index = |name: &String| components::of_stress(name).filter(|found| found.1 != Axes::Polar);
    let order: Vec<_> = names.iter().map(|name| Some(index(name)?.0)).collect::<Option<_>>()?;
    let is_each_once = (0..order.len()).all(|at| !order[..at].contains(&order[at]));
    (is_each_once || order == FULL_TENSOR).then_some(order)
}

fn fits(request: Request, array: &Array) -> bool {
    let count = array.components.len();
    match request.rank {
        Rank::Scalar => count == 1,
        Rank::Vector => (request.dimension..=AXIS_NAMES.len()).contains(&count),
        Rank::Stress => match request.keys.get("components").and_then(|key| key.list().ok()) {
            Some(names) => names.len() == count,
            None => count == 6 || count == 9 || (count > 1 && order_of(&array.components).is_some()),
        },
    }
}

fn what(request: Request) -> String {
    match request.rank {
        Rank::Scalar => format!("{} of one component", request.kind.name),
        Rank::Vector => "a traction".to_owned(),
        Rank::Stress => "a stress tensor".to_owned(),
    }
}
