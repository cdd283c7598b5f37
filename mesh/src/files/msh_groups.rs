//! From an MSH file to a part: which elements are its body, and what is said of the rest.

use super::error::ReadError;
use super::msh_names::{ENTITY_KINDS, Naming, entity_name};
use super::msh_reader::{self, MshFile, Tag};
use super::raw::{Folds, Raw};
use crate::Mesh;
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};

/// The most names that a remark lists.
const MOST_LISTED: usize = 8;

/// Where an MSH file comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// The user, whose Gmsh has already chosen what to save.
    User,
    /// A script, of which everything was saved. `save_all` is the script's own `Mesh.SaveAll`.
    Script { save_all: bool },
    /// A CAD file, of which everything was saved.
    Cad,
}

/// Reads a mesh. Physical groups become sets by their name, or as `group7` if they have none, and
/// geometric entities as `point1`, `curve2`, `surface3` and `volume4`.
pub fn read_msh(bytes: &[u8]) -> Result<Mesh, ReadError> {
    into_mesh(msh_reader::parse(bytes)?, Origin::User)
}

/// What is to be said about a file.
#[derive(Default)]
struct Remarks {
    notes: Vec<String>,
    warnings: Vec<String>,
}

pub(super) fn into_mesh(mut file: MshFile, origin: Origin) -> Result<Mesh, ReadError> {
    let mut remarks = Remarks::default();
    for member in &mut file.members {
        member.physicals.extend(file.entities.get(&member.entity).into_iter().flatten());
        // Zero is no group, and a sign only turns the element round.
        member.physicals.retain(|&number| number != 0);
        member.physicals.iter_mut().for_each(|number| *number = number.saturating_abs());
    }

    let mut dimension = file.members.iter().map(|member| member.entity.dimension).max().unwrap_or(0);
    if origin != Origin::User {
        // A volume that Gmsh has failed to fill is still the body.
        dimension = file.entities.keys().map(|entity| entity.dimension).fold(dimension, usize::max);
        choose_body(&mut file, dimension, origin, &mut remarks)?;
    } else {
        remark_on_sections(&file, &mut remarks);
    }
    if dimension == 2 && origin != Origin::User {
        check_flat(&file)?;
    }
    let naming = Naming::new(&file, dimension);
    drop_loose(&mut file, dimension, &naming, origin, &mut remarks);

    let mut raw = Raw { nodes: file.nodes, ..Raw::default() };
    for name in naming.reserved() {
        raw.group(name);
    }
    for (index, member) in file.members.into_iter().enumerate() {
        for name in naming.names_of(&member) {
            raw.group(name).elements.push(index);
        }
        raw.elements.push(member.element);
    }
    let mut mesh = raw.finish(if origin == Origin::User { Folds::Refuse } else { Folds::Straighten })?;

    mesh.notes.append(&mut remarks.notes);
    mesh.warnings.append(&mut remarks.warnings);
    naming.finish(&mut mesh);
    let pieces = count_pieces(&mesh);
    if pieces > 1 {
        mesh.warnings.push(format!(
            "the mesh is in {pieces} pieces that share no node, so no force passes between them; if they are one \
            part, join them, as with BooleanFragments in a .geo"
        ));
    }
    Ok(mesh)
}

/// Leaves out the surfaces or volumes that Gmsh would not save, and refuses any other that has no elements.
fn choose_body(
    file: &mut MshFile,
    dimension: usize,
    origin: Origin,
    remarks: &mut Remarks,
) -> Result<(), ReadError> {
    if dimension < 2 {
        return Err(ReadError::new(
            "the geometry has no surface and no volume",
            "open it in Gmsh to see why",
        ));
    }
    let kind = ENTITY_KINDS[dimension];
    let bodies = || file.entities.iter().filter(|(entity, _)| entity.dimension == dimension);
    let ungrouped = bodies().filter(|(_, physicals)| physicals.is_empty());
    let mut left_out: BTreeSet<Tag> = ungrouped.map(|(&entity, _)| entity).collect();

    if origin != (Origin::Script { save_all: false }) {
        left_out.clear();
    } else if left_out.len() == bodies().count() {
        // Gmsh would save no body at all, so the groups can only be meant as names.
        left_out.clear();
        if file.entities.values().any(|physicals| !physicals.is_empty()) {
            remarks.notes.push(format!("no physical group holds a {kind}, so every {kind} is meshed"));
        }
    } else if !left_out.is_empty() {
        let names = listed(&left_out);
        remarks
            .notes
            .push(format!("left out of the part, as Gmsh does with what is in no physical group: {names}"));
    }
    file.members.retain(|member| !left_out.contains(&member.entity));

    let meshed: BTreeSet<Tag> = file.members.iter().map(|member| member.entity).collect();
    let is_empty = |entity: &Tag| !meshed.contains(entity) && !left_out.contains(entity);
    let empty: BTreeSet<Tag> = bodies().map(|(&entity, _)| entity).filter(is_empty).collect();
    if empty.is_empty() {
        return Ok(());
    }
    Err(ReadError::new(
        format!("Gmsh made no elements in {}", listed(&empty)),
        "open the file in Gmsh to see why; a script that meshes itself must do so after its last shape",
    ))
}

/// Refuses a geometry of faces that are no plane part, which is how a solid looks that was not read as one.
fn check_flat(file: &MshFile) -> Result<(), ReadError> {
    /// The depth of a plane part, as a share of its size: far above rounding, and far below any thickness.
    const FLAT: f64 = 1e-6;

    let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
    for member in file.members.iter().filter(|member| member.entity.dimension == 2) {
        for &node in &member.element.nodes {
            low = low.min(file.nodes[node]);
            high = high.max(file.nodes[node]);
        }
    }
    if high.z - low.z <= FLAT * low.distance(high) {
        return Ok(());
    }
    Err(ReadError::new(
        "the geometry has no solid, and its faces do not lie in a plane of constant z",
        "export it as a solid, or draw a plane part in x and y; closed faces become a solid in a .geo that sets \
        Geometry.OCCSewFaces = 1 and Geometry.OCCMakeSolids = 1 before it merges them",
    ))
}

/// Removes the points, lines and faces that do not lie on the body. Their ends may, and would take a whole load.
fn drop_loose(file: &mut MshFile, dimension: usize, naming: &Naming, origin: Origin, remarks: &mut Remarks) {
    let mut is_in_body = vec![false; file.nodes.len()];
    for member in file.members.iter().filter(|member| member.entity.dimension == dimension) {
        member.element.nodes.iter().for_each(|&node| is_in_body[node] = true);
    }

    let mut loose_entities = BTreeSet::new();
    let (mut loose_groups, mut attached_groups) = (BTreeSet::new(), BTreeSet::new());
    file.members.retain(|member| {
        let is_attached = member.element.nodes.iter().all(|&node| is_in_body[node]);
        let groups = if is_attached { &mut attached_groups } else { &mut loose_groups };
        groups.extend(member.physicals.iter().map(|&number| Tag { number, ..member.entity }));
        // Spare points and curves, such as the centres of arcs, are in most geometries.
        if !is_attached && member.entity.dimension + 1 == dimension {
            loose_entities.insert(member.entity);
        }
        is_attached
    });

    let mut groups: BTreeMap<&str, bool> = BTreeMap::new();
    for group in loose_groups.iter().chain(file.names.keys().filter(|group| !attached_groups.contains(group)))
    {
        *groups.entry(naming.group_name(*group)).or_default() |= attached_groups.contains(group);
    }
    for (name, is_partly_attached) in groups {
        if is_partly_attached {
            remarks
                .warnings
                .push(format!("some of the group `{name}` is not on the part's mesh, and is left out"));
        } else {
            remarks
                .notes
                .push(format!("the group `{name}` has no elements on the part's mesh, so it cannot be used"));
        }
    }

    if !loose_entities.is_empty() {
        let remark = format!("left out, for not lying on the part's mesh: {}", listed(&loose_entities));
        // In a CAD file, loose faces are often all that is left of a solid that could not be read.
        if origin == Origin::Cad && dimension == 3 {
            remarks.warnings.push(format!("{remark}; check that no solid is missing"));
        } else {
            remarks.notes.push(remark);
        }
    }
}

fn remark_on_sections(file: &MshFile, remarks: &mut Remarks) {
    let mut unused = file.unused.clone();
    if unused.remove("$Periodic") {
        remarks.notes.push("$Periodic only says which sides were meshed alike; it does not tie them".into());
    }
    if !unused.is_empty() {
        let sections = Vec::from_iter(unused.into_iter().take(MOST_LISTED)).join(", ");
        remarks.notes.push(format!("these sections are no part of the mesh, and are not used: {sections}"));
    }

    match file.partitions.len() {
        0 => {}
        1 => remarks
            .warnings
            .push("the file holds one partition of a mesh; check that it is the whole part".into()),
        count => remarks.notes.push(format!("the mesh's {count} partitions are solved as one")),
    }
}

fn listed(entities: &BTreeSet<Tag>) -> String {
    let names: Vec<_> = entities.iter().take(MOST_LISTED).map(|&entity| entity_name(entity)).collect();
    match entities.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// The number of pieces of a mesh that share no node.
fn count_pieces(mesh: &Mesh) -> usize {
    fn root(parents: &mut [usize], mut node: usize) -> usize {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    }

    let mut parents: Vec<usize> = (0..mesh.nodes.len()).collect();
    for cell in mesh.cells() {
        let first = root(&mut parents, cell[0]);
        for &node in cell {
            let other = root(&mut parents, node);
            parents[other] = first;
        }
    }
    (0..parents.len()).filter(|&node| parents[node] == node).count()
}
