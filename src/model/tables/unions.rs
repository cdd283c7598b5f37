//! `on` with a list of sets, which acts on their union.

use super::part::{OwnPart, Shape};
use crate::InputError;
use crate::syntax::{Field, Value};
use karb_mesh::Mesh;
use karb_mesh::plate::Plate;

/// Whether what acts on a union is spread over it, so that its sets must be alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Acting {
    OnEachNode,
    Spread,
}

/// The items of a list, or else the one value.
pub(super) fn items(field: &Field) -> Result<Vec<Field>, InputError> {
    if matches!(field.node.value, Value::List(_)) { field.list() } else { Ok(vec![field.clone()]) }
}

/// The set that some items of a field name. For a list of names, their union is added to the part.
pub(super) fn read_set(
    field: &Field,
    items: &[Field],
    part: &mut OwnPart,
    acting: Acting,
) -> Result<String, InputError> {
    let mut members = Vec::new();
    for item in items {
        let name = part.set(item)?;
        if members.contains(&name) {
            return Err(item.error(format!("{name:?} is listed twice"), "name each set once"));
        }
        if items.len() > 1 && part.joints.point(&name).is_some() {
            return Err(item.error(format!("{name:?} is a reference point"), "give it a table of its own"));
        }
        members.push(name);
    }
    if members.len() == 1 {
        return Ok(members.remove(0));
    }

    let covers = |name: &str| covered(&part.geometry, name);
    if acting == Acting::Spread
        && let Some(other) = members.iter().find(|name| covers(name) != covers(&members[0]))
    {
        return Err(field.error(
            format!(
                "{:?} covers {} and {other:?} {}, so nothing can be spread over both",
                members[0],
                covers(&members[0]),
                covers(other)
            ),
            "give each a table of its own",
        ));
    }

    let mut name = members.join(" + ");
    while part.set_names().contains(&name.as_str())
        || part.unions.get(&name).is_some_and(|own| *own != members)
    {
        name = format!("({name})");
    }
    if part.unions.insert(name.clone(), members.clone()).is_none() {
        match &mut part.geometry {
            Shape::Outline(plate) => join_in_outline(plate, &name, &members),
            Shape::Mesh(mesh) => join_in_mesh(mesh, &name, &members),
        }
    }
    Ok(name)
}

/// What a set covers, in words.
fn covered(geometry: &Shape, name: &str) -> &'static str {
    match geometry {
        Shape::Outline(plate) if plate.points.iter().any(|point| point.1 == name) => "points",
        Shape::Outline(_) => "sides",
        Shape::Mesh(mesh) if mesh.cells_of_set(name).is_some() => "a region",
        Shape::Mesh(mesh) if !mesh.faces(name).is_empty() => "outer faces",
        Shape::Mesh(mesh) if !mesh.faces_in_set(name).is_empty() => "inner faces",
        Shape::Mesh(mesh) if !mesh.edges_in_set(name).is_empty() => "edges",
        Shape::Mesh(_) => "points",
    }
}

fn join_in_outline(plate: &mut Plate, name: &str, members: &[String]) {
    for side in plate.loops.iter_mut().flatten() {
        if side.names.iter().any(|own| members.contains(own)) {
            side.names.push(name.to_owned());
        }
    }
    let points: Vec<_> =
        plate.points.iter().filter(|point| members.contains(&point.1)).map(|point| point.0).collect();
    plate.points.extend(points.into_iter().map(|at| (at, name.to_owned())));
}

fn join_in_mesh(mesh: &mut Mesh, name: &str, members: &[String]) {
    let nodes = sorted(members.iter().flat_map(|member| mesh.set(member)).copied());
    // The faces are listed, since the nodes of two sets may also cover a face between them.
    let faces = sorted(members.iter().flat_map(|member| mesh.faces(member)));
    let regions: Option<Vec<_>> = members.iter().map(|member| mesh.cells_of_set(member)).collect();

    if let Some(cells) = regions.map(|regions| sorted(regions.concat())) {
        mesh.regions.insert(name.to_owned(), cells);
    }
    if !faces.is_empty() {
        mesh.surfaces.insert(name.to_owned(), faces);
    }
    mesh.sets.insert(name.to_owned(), nodes);
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
