//! Where a support or a load acts: on sets, at a point, on the faces of the cracks, or in regions.

use super::part::{OwnPart, Shape};
use super::unions::{self, Acting};
use crate::InputError;
use crate::syntax::{Field, Table};

/// The word for the faces of every crack, unless the part has a set of that name,
const CRACK: &str = "crack";
/// and the words that always mean them.
const CRACK_FACES: &str = "crack faces";

/// Where a pressure or a traction acts.
pub(super) struct Surface {
    /// A set of the part.
    pub set: Option<String>,
    /// Whether it acts on the faces of the cracks.
    pub in_cracks: bool,
}

impl Surface {
    pub fn words(&self) -> String {
        let places =
            self.set.as_deref().into_iter().chain(self.in_cracks.then_some("the faces of the cracks"));
        places.collect::<Vec<_>>().join(" and ")
    }
}

fn means_cracks(item: &Field, part: &OwnPart) -> bool {
    let is = |word: &str| item.text().is_ok_and(|own| own.trim().eq_ignore_ascii_case(word));
    [CRACK, CRACK_FACES].into_iter().any(|word| is(word) && !part.has_set(item))
}

fn required(table: &Table) -> Result<Field, InputError> {
    table.require("on", "\"edge1\"; or at = [x, y]")
}

/// The set of a table's `on` or `at`.
pub(super) fn read_set(table: &Table, part: &mut OwnPart) -> Result<String, InputError> {
    if let Some(field) = table.get("at") {
        table.forbid(&["on"], "give either `on` or `at`")?;
        return part.add_point(&field);
    }
    let field = required(table)?;
    let items = unions::items(&field)?;
    if let Some(item) = items.iter().find(|item| means_cracks(item, part)) {
        return Err(
            item.error("this cannot act on the faces of a crack", "they take a `pressure` or a `traction`")
        );
    }
    let is_mean = table.optional("average", Field::flag)? == Some(true);
    let is_held = table.get("fix").is_some() || table.get("displacement").is_some();
    unions::read_set(
        &field,
        &items,
        part,
        if is_held && !is_mean { Acting::OnEachNode } else { Acting::Spread },
    )
}

/// The same, where the faces of the cracks may be among them.
pub(super) fn read_surface(table: &Table, part: &mut OwnPart) -> Result<Surface, InputError> {
    if table.get("at").is_some() {
        return Ok(Surface { set: Some(read_set(table, part)?), in_cracks: false });
    }
    let field = required(table)?;
    let (cracks, sets): (Vec<_>, Vec<_>) =
        unions::items(&field)?.into_iter().partition(|item| means_cracks(item, part));
    let set =
        (!sets.is_empty()).then(|| unions::read_set(&field, &sets, part, Acting::Spread)).transpose()?;
    Ok(Surface { set, in_cracks: !cracks.is_empty() })
}

/// A pressure on a set that covers all the cracks of a mesh is one on their faces, and on what is left of the set.
pub(super) fn split_off_cracks(surface: Surface, part: &mut OwnPart) -> Surface {
    let (Some(set), Shape::Mesh(mesh)) = (&surface.set, &mut part.geometry) else { return surface };
    let (cracked, mut faces) = (mesh.crack_faces(), mesh.faces(set));
    let count = faces.len();
    faces.retain(|face| cracked.binary_search(face).is_err());
    if cracked.is_empty() || count - faces.len() < cracked.len() {
        return surface;
    }
    if faces.is_empty() {
        return Surface { set: None, in_cracks: true };
    }

    let name = format!("{set} outside the cracks");
    let mut nodes: Vec<_> = faces.iter().flat_map(|&face| mesh.face_nodes(face)).collect();
    nodes.sort_unstable();
    nodes.dedup();
    mesh.sets.insert(name.clone(), nodes);
    mesh.surfaces.insert(name.clone(), faces);
    part.unions.insert(name.clone(), vec![set.clone()]);
    Surface { set: Some(name), in_cracks: true }
}

/// The regions of a table's `on`; none for the whole part.
pub(super) fn read_regions(table: &Table, part: &OwnPart) -> Result<Vec<String>, InputError> {
    table.forbid(&["at"], "this load acts throughout the part, or in the regions that `on` names")?;
    let items = table.optional("on", unions::items)?.unwrap_or_default();
    items.iter().map(|item| part.region(item)).collect()
}
