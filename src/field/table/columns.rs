//! Which columns of a table hold the coordinates, and which the values.

use super::heading::{Heading, Stated};
use crate::InputError;
use crate::field::components::{self, Axes, Rank};
use crate::field::request::Request;
use crate::sheet::Sheet;
use crate::syntax::units::{self, Fault, LENGTH};

/// The index of the radius among the coordinates, after x, y and z.
pub(super) const RADIUS: usize = 3;
/// The names of x, y, z and r, with those that ParaView and Abaqus write.
const COORDINATES: [&str; 4] = ["x|points0|coor1", "y|points1|coor2", "z|points2|coor3", "r|radius"];
/// Words that may go with the name of a coordinate.
const FILLERS: [&str; 6] = ["coordinate", "coord", "location", "position", "pos", "loc"];
/// Columns that only number the rows.
const LABELS: &str = "id|no|index|point|pointid|node|nodes|nodeid|nodenumber|nodelabel|element|cellnumber";

/// The column of a coordinate or a component.
#[derive(Clone, Copy)]
pub(super) struct Column {
    /// Which coordinate or component it is.
    pub index: usize,
    /// Where it stands in the table.
    pub number: usize,
}

/// The columns of the values.
pub(super) struct Components {
    pub columns: Vec<Column>,
    /// Whether they are radial, hoop and axial.
    pub is_polar: bool,
}

/// The coordinate that a column is named for.
pub(super) fn coordinate_of(sheet: &Sheet, number: usize) -> Option<usize> {
    let name = components::plain(&Heading::new(&sheet.headers()[number], LENGTH).name);
    let name = FILLERS.iter().fold(name, |name, filler| name.replace(filler, ""));
    COORDINATES.iter().position(|names| names.split('|').any(|known| known == name))
}

/// The columns of coordinates, in the order x, y, z; or that of the radius alone.
pub(super) fn coordinates(request: Request, sheet: &Sheet) -> Result<Vec<Column>, InputError> {
    let named = |number| Some(Column { index: coordinate_of(sheet, number)?, number });
    let mut columns = each_once(sheet, (0..sheet.headers().len()).filter_map(named).collect(), "coordinate")?;

    match columns[..] {
        [] => {
            let cure = format!(
                "put a header above the numbers that names the part's own coordinate x, y, z or r, such as: \
                 x (mm), value ({}); the columns are now {}",
                request.kind.usual,
                sheet.titles()
            );
            return Err(sheet.error(None, "the table has no column of coordinates", cure));
        }
        [_, Column { index: RADIUS, .. }] => {
            let cure = "a table along r has no other coordinate; in an axisymmetric part, name the radius x and the \
                        height y";
            return Err(sheet.error(None, "the table has a radius and another coordinate", cure));
        }
        [_, _, .., Column { index: RADIUS, .. }] => drop(columns.pop()),
        _ => {}
    }

    if request.dimension == 2
        && let Some(z) = columns.pop_if(|column| column.index == 2)
    {
        if columns.is_empty() || (columns.len() == 1 && !is_constant(sheet, z.number)) {
            let cure = "name the coordinates x and y; in an axisymmetric part x is the radius, and y runs along \
                        the axis";
            return Err(sheet.error(None, "the table runs along z, which a plane part lacks", cure));
        }
        if !is_constant(sheet, z.number) {
            columns.push(z);
        }
    }
    Ok(columns)
}

/// The columns of the values.
pub(super) fn values(request: Request, sheet: &Sheet, is_along_r: bool) -> Result<Components, InputError> {
    if request.rank == Rank::Scalar {
        let number = scalar(request, sheet)?;
        return Ok(Components { columns: vec![Column { index: 0, number }], is_polar: false });
    }

    let (mut columns, mut axes) = (Vec::new(), Vec::new());
    for number in (0..sheet.headers().len()).filter(|&number| coordinate_of(sheet, number).is_none()) {
        let name = Heading::new(&sheet.headers()[number], request.kind).name;
        let component = match request.rank {
            Rank::Stress => components::of_stress(&name),
            _ => components::of_vector(&name).map(|index| (index, Axes::Cartesian)),
        };
        if let Some((index, own_axes)) = component {
            columns.push(Column { index, number });
            axes.push((index, own_axes));
        }
    }
    if columns.is_empty() {
        let names = if request.rank == Rank::Stress { "xx, yy, zz, xy, yz or xz" } else { "tx, ty or tz" };
        let cure = format!("name each {names}; the columns are now {}", sheet.titles());
        return Err(sheet.error(None, "no column of the table is named for a component", cure));
    }

    for number in unexplained(sheet).filter(|&number| columns.iter().all(|column| column.number != number)) {
        let (file, title) = (request.file_name(), sheet.title(number));
        sheet.warn(format!("{file}: {title} is not named for a component, and was left out"));
    }
    Ok(Components {
        is_polar: are_polar(sheet, &axes, is_along_r)?,
        columns: each_once(sheet, columns, "component")?,
    })
}

/// Whether components are polar; refuses those that could be either.
fn are_polar(sheet: &Sheet, axes: &[(usize, Axes)], is_along_r: bool) -> Result<bool, InputError> {
    let has = |wanted: Axes| axes.iter().any(|&(_, own)| own == wanted);
    // Beside rr or tt, zz is the axial stress.
    let has_cartesian = axes.iter().any(|&(index, own)| own == Axes::Cartesian && index != 2);

    let problem = if has(Axes::Polar) && !is_along_r {
        "the table has polar components, but does not run along r"
    } else if has(Axes::Polar) && has_cartesian {
        "the table mixes polar components with Cartesian ones"
    } else if has(Axes::Numbered) && is_along_r {
        "along a radius, components 1, 2 and 3 could be polar or Cartesian"
    } else {
        return Ok(has(Axes::Polar));
    };
    Err(sheet.error(None, problem, "name them xx, yy, zz, xy, yz and xz; or, along r, rr, tt and axial"))
}

/// The column that the model names, or else the only one that could hold the values.
fn scalar(request: Request, sheet: &Sheet) -> Result<usize, InputError> {
    let cure = format!("choose one with `column`, by its name or its number: {}", sheet.titles());
    if let Some(wanted) = name_or_number(request, "column")? {
        let problem = match sheet.find(&wanted)[..] {
            [number] if coordinate_of(sheet, number).is_none() => return Ok(number),
            [_] => format!("the column {wanted:?} of {} is a coordinate", request.file_name()),
            [] => format!("{} has no column {wanted:?}", request.file_name()),
            _ => format!("several columns of {} answer to {wanted:?}", request.file_name()),
        };
        return Err(request.keys.error_at("column", problem, cure));
    }

    let is_of_another_kind = |number: usize| match Heading::new(&sheet.headers()[number], request.kind).unit {
        Stated::Other(written) => units::unit(&written, request.kind) == Err(Fault::WrongKind),
        _ => false,
    };
    let candidates: Vec<_> = unexplained(sheet).filter(|&number| !is_of_another_kind(number)).collect();
    match candidates[..] {
        [number] => Ok(number),
        [] => {
            let problem = format!("the table has no column that holds {}", request.kind.name);
            Err(sheet.error(None, problem, format!("add one; the columns are now {}", sheet.titles())))
        }
        _ => Err(sheet.error(None, "the table has several columns of values", cure)),
    }
}

/// The value of a key that picks something by its name, or by its number from 1.
pub(super) fn name_or_number(request: Request, key: &str) -> Result<Option<String>, InputError> {
    const LARGEST_NUMBER: usize = 1 << 20;
    request.keys.optional(key, |field| match field.text() {
        Ok(name) => Ok(name.to_owned()),
        Err(_) => Ok(field.count(1..=LARGEST_NUMBER)?.to_string()),
    })
}

/// The columns of numbers that are neither coordinates nor labels.
fn unexplained(sheet: &Sheet) -> impl Iterator<Item = usize> {
    sheet.numeric().iter().copied().filter(|&number| {
        let name = components::plain(&sheet.headers()[number].name());
        coordinate_of(sheet, number).is_none() && !LABELS.split('|').any(|label| label == name)
    })
}

fn is_constant(sheet: &Sheet, number: usize) -> bool {
    /// What a solver leaves of zero.
    const ROUND_OFF: f64 = 1e-12;
    let values = sheet.rough_values(number);
    values.iter().all(|value| (value - values[0]).abs() <= ROUND_OFF)
}

/// Sorts columns, and refuses two for one thing.
fn each_once(sheet: &Sheet, mut columns: Vec<Column>, what: &str) -> Result<Vec<Column>, InputError> {
    columns.sort_by_key(|column| column.index);
    if let Some(pair) = columns.windows(2).find(|pair| pair[0].index == pair[1].index) {
        let (first, second) = (sheet.title(pair[0].number), sheet.title(pair[1].number));
        return Err(sheet.error(
            None,
            format!("{first} and {second} are the same {what}"),
            "remove or rename one",
        ));
    }
    Ok(columns)
}
