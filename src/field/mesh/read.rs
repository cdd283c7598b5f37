//! From a mesh file to a field.

use super::locator::Locator;
use super::source::Source;
use super::{choice, frd, vtu};
use crate::InputError;
use crate::field::components::{self, Rank, Values};
use crate::field::request::{Found, Request, bounds, bounds_in_words};
use crate::field::scale::{self, Unit};
use glam::DVec3;

/// The two halves of a full tensor may differ by this share of its greatest component.
const ASYMMETRY: f64 = 0.01;
/// A place may lie outside the box round a mesh by this share of its side. It keeps the leeway of long, thin cells
/// from thickening a plate.
const MOST_OVERHANG: f64 = 0.05;

/// Reads a field of a VTK unstructured grid.
pub(in crate::field) fn read_vtu(request: Request) -> Result<Found, InputError> {
    request.allow(if request.rank == Rank::Stress { &["field", "components"] } else { &["field"] })?;
    field_of(request, vtu::read(request)?)
}

/// Reads a field of CalculiX's results.
pub(in crate::field) fn read_frd(request: Request) -> Result<Found, InputError> {
    request.allow(&["field", "step"])?;
    field_of(request, frd::read(request)?)
}

fn field_of(request: Request, source: Source) -> Result<Found, InputError> {
    let Source { mut points, mut cells, array, numbers, step, mut warnings } = source;
    let file = request.file_name();

    // Beside solids, flat cells only mark their faces.
    let Some(dimension) = cells.iter().map(|cell| cell.shape.dimension()).max() else {
        let problem = format!("the file has no cells with an area or a volume that carry {:?}", array.name);
        return Err(request.error(problem, "save it with its cells, or save its points as a table"));
    };
    let all = cells.len();
    cells.retain(|cell| cell.shape.dimension() == dimension);
    if array.on_cells && cells.len() < all {
        warnings.push(format!(
            "{file} has both solid and flat cells; only the values of the solid ones are read"
        ));
    }

    let lengths = Unit::of_lengths(request)?;
    let unit = Unit::of_values(request, &lengths)?;
    points.iter_mut().for_each(|point| *point *= lengths.size);
    let (order, as_named) = choice::components(request, &array)?;
    let mut values = gather(request, &numbers, &order, unit.size)?;
    let range = scale::finish(request, &mut values, [&unit, &lengths], &mut warnings)?;

    let mut words = format!("the field {:?}{as_named} of {file}{step}", array.name);
    if array.on_cells {
        words += ", uniform in each cell";
    }
    if dimension > request.dimension {
        words += ", at z = 0";
    }
    let used = bounds(cells.iter().flat_map(|cell| &cell.nodes).map(|&node| points[node]));
    let extent = format!("only its cells, which have {}", bounds_in_words(used, &[0, 1, 2]));

    // A surface in space has no thickness to measure by.
    let bounded_axes = if dimension < request.dimension { 0 } else { request.dimension };
    let is_near = move |place: DVec3| {
        let overhang = (used[0] - place).max(place - used[1]);
        (0..bounded_axes).all(|axis| overhang[axis] <= MOST_OVERHANG * (used[1] - used[0])[axis])
    };
    let locator = Locator::new(points, cells, values, array.on_cells, request.dimension);
    Ok(Found {
        at: Box::new(move |place| if is_near(place) { locator.at(place) } else { None }),
        words: format!("{words} ({range})"),
        extent,
        warnings,
    })
}

/// Puts each number in its component. The two numbers for a shear of a full tensor must agree.
fn gather(request: Request, numbers: &[f64], order: &[usize], unit: f64) -> Result<Vec<Values>, InputError> {
    let mut counts = [0.0; 6];
    order.iter().for_each(|&component| counts[component] += 1.0);

    let (mut all, mut asymmetry) = (Vec::new(), 0.0_f64);
    for numbers in numbers.chunks_exact(order.len()) {
        let mut values = [0.0; 6];
        for (number, &component) in numbers.iter().zip(order) {
            values[component] += unit * number / counts[component];
        }
        for (number, &component) in numbers.iter().zip(order) {
            asymmetry = asymmetry.max(2.0 * (unit * number - values[component]).abs());
        }
        all.push(values);
    }

    if asymmetry > ASYMMETRY * components::largest(&all) {
        return Err(
            request.error("the tensor is not symmetric", "choose the `field` that holds the Cauchy stress")
        );
    }
    Ok(all)
}
