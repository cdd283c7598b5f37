//! From a table to a field.

use super::columns::{self, Column, Components, RADIUS};
use super::grid::Grid;
use super::heading::{Heading, Stated};
use super::points::{self, Point};
use super::profile::Profile;
use super::radius::Radius;
use super::scattered::Scattered;
use crate::InputError;
use crate::field::components::{self, AXIS_NAMES, Rank, STRESS_NAMES, Values};
use crate::field::request::{Found, Request, bounds, bounds_in_words};
use crate::field::scale::{self, Unit};
use crate::sheet::{self, Quantity, Sheet, SheetChoice};
use crate::syntax::units::{Kind, LENGTH};
use glam::DVec3;
use karb_analysis::figures::{self, figure};

const POLAR_NAMES: [&str; 6] = ["rr", "tt", "axial", "rt", "tz", "rz"];
/// Neighbours that disagree by this share of the range of the values do not settle what lies between them.
const NOTABLE_DOUBT: f64 = 0.1;

/// Reads a field from a text file or a workbook.
pub(in crate::field) fn read(request: Request) -> Result<Found, InputError> {
    let sheet = open(request)?;
    let coordinates = columns::coordinates(request, &sheet)?;
    let is_along_r = coordinates[0].index == RADIUS;
    if !is_along_r {
        request.keys.forbid(&["centre", "axis"], "it is for a table along r")?;
    }
    let components = columns::values(request, &sheet, is_along_r)?;

    let usual_length = || Unit::of_lengths(request);
    let (places, lengths) = numbers(request, &sheet, &coordinates, ("length_unit", LENGTH), &usual_length)?;
    let usual_unit = || Unit::of_values(request, &lengths);
    let (mut values, unit) =
        numbers(request, &sheet, &components.columns, ("unit", request.kind), &usual_unit)?;

    let mut warnings = Vec::new();
    // Polar components are not yet those of the part's plane.
    let dimension = if components.is_polar { 3 } else { request.dimension };
    let range =
        scale::finish(Request { dimension, ..request }, &mut values, [&unit, &lengths], &mut warnings)?;

    let mut found = if let [only] = coordinates[..] {
        let along = places.iter().map(|place| place[only.index]);
        let profile = Profile::new(&sheet, along.zip(values).collect())?;
        if is_along_r {
            along_radius(request, profile, &components)?
        } else {
            along_axis(profile, only.index)
        }
    } else {
        let points = places
            .iter()
            .zip(values)
            .map(|(place, values)| Point { place: DVec3::from_slice(place), values });
        among_points(request, &sheet, &coordinates, points.collect())?
    };

    let source = source_in_words(request, &sheet, &components);
    found.words = format!("{source}, {} ({range})", found.words);
    found.warnings.extend(warnings.into_iter().chain(sheet.into_warnings()));
    Ok(found)
}

fn open(request: Request) -> Result<Sheet, InputError> {
    request.allow(&["sheet", "column", "centre", "axis"])?;
    if request.rank != Rank::Scalar {
        let cure = "components are found by their headers; to choose columns, give each component a \
                    { file = \"…\", column = \"…\" } of its own";
        request.keys.forbid(&["column"], cure)?;
    }

    let wanted = columns::name_or_number(request, "sheet")?;
    let suits =
        |sheet: &Sheet| sheet.numeric().iter().any(|&number| columns::coordinate_of(sheet, number).is_some());
    sheet::open(request.path, &SheetChoice { wanted: wanted.as_deref(), option: "sheet = ", suits: &suits })
}

/// The numbers of some columns in each row, in karb's units, and the unit of the first column.
fn numbers(
    request: Request,
    sheet: &Sheet,
    columns: &[Column],
    (key, kind): (&str, Kind),
    usual: &dyn Fn() -> Result<Unit, InputError>,
) -> Result<(Vec<Values>, Unit), InputError> {
    let lines = sheet.lines();
    let (mut rows, mut units) = (vec![[0.0; 6]; lines.len()], Vec::new());
    for column in columns {
        let unit = match stated_unit(request, sheet, column.number, (key, kind))? {
            Some(unit) => unit,
            None => usual()?,
        };
        for (row, value) in sheet.values(column.number, Quantity::Measure)?.into_iter().enumerate() {
            let Some(value) = value.filter(|&value| components::is_ordinary(value)) else {
                let problem = format!("this row has no ordinary number in {}", sheet.title(column.number));
                return Err(sheet.error(Some(lines[row]), problem, "fill it in, or remove the row"));
            };
            rows[row][column.index] = value * unit.size;
        }
        units.push(unit);
    }

    // One unit may have been meant for them all.
    if let Some(bare) = units.iter().position(|unit| unit.is_assumed)
        && let Some(other) = units.iter().find(|unit| unit.size != units[bare].size)
    {
        let problem =
            format!("{} has no unit, though another is in {}", sheet.title(columns[bare].number), other.name);
        return Err(sheet.error(None, problem, format!("put it in the header, or give `{key}`")));
    }
    Ok((rows, units.swap_remove(0)))
}

/// The unit that a column's header or a key gives.
fn stated_unit(
    request: Request,
    sheet: &Sheet,
    number: usize,
    (key, kind): (&str, Kind),
) -> Result<Option<Unit>, InputError> {
    let title = sheet.title(number);
    match (Heading::new(&sheet.headers()[number], kind).unit, Unit::of_key(request, key, kind)?) {
        (Stated::Unit(own), Some(given)) if (own.size / given.size - 1.0).abs() > 1e-9 => {
            let problem = format!(
                "`{key}` is {}, but {title} of {} is in {}",
                given.name,
                request.file_name(),
                own.name
            );
            Err(request.keys.error_at(key, problem, "remove the key, or mend the header"))
        }
        (Stated::Unit(own), _) => Ok(Some(own)),
        (Stated::Other(written), None) => {
            let problem = format!("`{written}`, in {title}, is not a unit of {}", kind.name);
            let cure = format!("write one such as ({}) in the header, or give `{key}`", kind.usual);
            Err(sheet.error(None, problem, cure))
        }
        (_, given) => Ok(given),
    }
}

fn along_axis(profile: Profile, axis: usize) -> Found {
    let [low, high] = profile.ends().map(figure);
    let extent = format!("{} from {low} to {high} mm", AXIS_NAMES[axis]);
    let at = Box::new(move |place: DVec3| profile.at(place[axis]));
    Found { at, words: format!("along {extent}"), extent, warnings: Vec::new() }
}

fn along_radius(request: Request, profile: Profile, components: &Components) -> Result<Found, InputError> {
    let (radius, is_polar) = (Radius::read(request)?, components.is_polar);
    let is_only_zz =
        request.rank == Rank::Stress && components.columns.iter().all(|column| column.index == 2);
    if is_only_zz && !is_polar && !radius.is_about_z() {
        let cure = "name it `axial` or `tt`; or give the part's own component as zz = { file = \"…\" }";
        return Err(request.error("zz could be along the part's z, or along the `axis`", cure));
    }
    if is_polar
        && request.dimension == 2
        && components.columns.iter().any(|column| radius.leaves_plane(column.index))
    {
        return Err(request.error("the table has a shear out of the plane of the part", "remove its column"));
    }
    if profile.ends()[0] < 0.0 {
        return Err(request.error("the table has a negative radius", "mend it, or name the column x, y or z"));
    }

    let [low, high] = profile.ends().map(figure);
    let extent = format!("r from {low} to {high} mm, {}", radius.words(request.dimension));
    let at = Box::new(move |place: DVec3| {
        let values = profile.at(radius.of(place))?;
        Some(if is_polar { radius.cartesian(values, place) } else { values })
    });
    Ok(Found { at, words: format!("along {extent}"), extent, warnings: Vec::new() })
}

fn among_points(
    request: Request,
    sheet: &Sheet,
    coordinates: &[Column],
    points: Vec<Point>,
) -> Result<Found, InputError> {
    let points = points::merged(sheet, &request.file_name(), points)?;
    let axes: Vec<_> = coordinates.iter().map(|column| column.index).collect();
    let within = bounds_in_words(bounds(points.iter().map(|point| point.place)), &axes);
    // The field does not vary along an axis that the table lacks.
    let kept = DVec3::from_array(std::array::from_fn(|axis| f64::from(axes.contains(&axis))));
    let mut names = axes.iter().map(|&axis| AXIS_NAMES[axis]).collect::<Vec<_>>().join(", ");
    if request.dimension == 2 && axes.contains(&2) {
        names += ", at z = 0";
    }
    let (count, mut warnings) = (points.len(), Vec::new());

    if let Some(grid) = Grid::new(&points) {
        let words = format!("on a grid of {count} points in {names}");
        return Ok(Found {
            at: Box::new(move |place| grid.at(place * kept)),
            words,
            extent: within,
            warnings,
        });
    }

    let scattered = Scattered::new(points);
    let (doubt, place) = scattered.greatest_doubt();
    if doubt > NOTABLE_DOUBT {
        warnings.push(format!(
            "the points of {} are far apart for how their values vary: near {} mm, neighbours disagree by {:.0}% of \
             the range; give more points, a full grid, or the mesh that they come from",
            request.file_name(),
            figures::place(&place.to_array()),
            100.0 * doubt
        ));
    }
    Ok(Found {
        at: Box::new(move |place| scattered.at(place * kept)),
        words: format!("at {count} scattered points in {names}"),
        extent: format!("only the places among its points, which have {within}"),
        warnings,
    })
}

fn source_in_words(request: Request, sheet: &Sheet, components: &Components) -> String {
    let mut file = request.file_name();
    if let Some(name) = sheet.name() {
        file += &format!(", on the sheet {name:?}");
    }
    let names: &[&str] = match request.rank {
        Rank::Scalar => return format!("{} of {file}", sheet.title(components.columns[0].number)),
        Rank::Vector => &AXIS_NAMES,
        Rank::Stress if components.is_polar => &POLAR_NAMES,
        Rank::Stress => &STRESS_NAMES,
    };
    let given: Vec<_> = components.columns.iter().map(|column| names[column.index]).collect();
    let rest = if given.len() < names.len() { ", and no other component" } else { "" };
    format!("{} from {file}{rest}", given.join(", "))
}
