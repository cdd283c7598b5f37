//! The faces, sets and regions of a mesh, as fields to look at.

use karb_mesh::Mesh;
use karb_post::vtk::Field;

/// The field that holds the numbers of the faces.
const FACE: &str = "face";
/// The most values in the fields of the sets, and likewise of the regions. A deck may have thousands of either.
const MOST_VALUES: usize = 100_000_000;

/// The number of each node's face if those are known, and a field of ones and zeros for each set and region.
pub(super) fn fields(mesh: &Mesh, face_numbers: Option<Vec<f64>>, hidden: &[String]) -> Vec<Field> {
    let mut fields = Vec::from_iter(face_numbers.map(|numbers| Field::scalar(FACE, numbers)));

    let sets = mesh.sets.iter().filter(|(name, nodes)| !nodes.is_empty() && !hidden.contains(name));
    for (name, nodes) in first_named(sets, mesh.nodes.len()) {
        let name = if name == FACE { format!("{name} (set)") } else { legible(name) };
        fields.push(Field::scalar(name, marks(nodes, mesh.nodes.len())));
    }
    for (name, cells) in
        first_named(mesh.regions.iter().filter(|region| !hidden.contains(region.0)), mesh.cell_count())
    {
        fields.push(Field::scalar(legible(name), marks(cells, mesh.cell_count())).on_cells());
    }
    fields
}

/// As many groups as there is room for at `count` values each. Those whose names end in a number come last.
fn first_named<'a>(
    groups: impl Iterator<Item = (&'a String, &'a Vec<usize>)>,
    count: usize,
) -> Vec<(&'a String, &'a Vec<usize>)> {
    let mut groups: Vec<_> = groups.collect();
    groups.sort_by_key(|(name, _)| name.ends_with(|letter: char| letter.is_ascii_digit()));
    groups.truncate(MOST_VALUES / count.max(1));
    groups
}

/// XML has no way to write most control characters.
fn legible(name: &str) -> String {
    name.replace(char::is_control, " ")
}

fn marks(members: &[usize], count: usize) -> Vec<f64> {
    let mut marks = vec![0.0; count];
    for &member in members {
        marks[member] = 1.0;
    }
    marks
}
