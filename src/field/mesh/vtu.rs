//! VTK's unstructured grids, `.vtu`.

use super::choice;
use super::shape::Shape;
use super::source::{Array, LARGEST_FILE, Source, SourceCell};
use super::vtu_arrays::{self, Storage};
use crate::InputError;
use crate::field::components::is_ordinary;
use crate::field::request::Request;
use crate::syntax::text;
use glam::DVec3;
use karb_analysis::figures;
use roxmltree::{Document, Node};

const SAVE_AGAIN: &str = "save the file again as a .vtu, with zlib compression or none";
/// More than any field has, and few enough to list.
const MOST_COMPONENTS: usize = 1 << 12;

/// One `Piece` of a file.
struct Piece<'a> {
    request: Request<'a>,
    storage: &'a Storage<'a>,
    node: Node<'a, 'a>,
}

/// Reads the mesh and the chosen field.
pub(super) fn read(request: Request) -> Result<Source, InputError> {
    let bytes = text::read_bytes(request.path, LARGEST_FILE)?;
    let (xml, appended) = vtu_arrays::split(&bytes);
    let document = Document::parse(&xml)
        .map_err(|error| request.error(format!("the file is not sound XML: {error}"), SAVE_AGAIN))?;
    let storage = Storage::new(document.root_element(), appended);

    let nodes =
        children(document.root_element(), "UnstructuredGrid").flat_map(|grid| children(grid, "Piece"));
    let pieces: Vec<_> = nodes.map(|node| Piece { request, storage: &storage, node }).collect();
    if pieces.is_empty() {
        return Err(request.error("the file holds no unstructured grid", SAVE_AGAIN));
    }
    let mut arrays: Vec<_> = pieces.iter().flat_map(Piece::fields).map(|(array, _)| array).collect();
    let array = arrays.swap_remove(choice::field(request, &arrays)?);

    let mut source = Source {
        points: Vec::new(),
        cells: Vec::new(),
        array,
        numbers: Vec::new(),
        step: String::new(),
        warnings: Vec::new(),
    };
    for piece in &pieces {
        piece.add_to(&mut source)?;
    }
    Ok(source)
}

fn children<'a>(node: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

impl<'a> Piece<'a> {
    fn arrays(&self, group: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
        children(self.node, group).flat_map(|group| children(group, "DataArray"))
    }

    fn fields(&self) -> Vec<(Array, Node<'a, 'a>)> {
        let mut fields = Vec::new();
        for (group, on_cells) in [("PointData", false), ("CellData", true)] {
            for node in self.arrays(group) {
                let name = node.attribute("Name").unwrap_or("").to_owned();
                let count = node.attribute("NumberOfComponents").and_then(|count| count.trim().parse().ok());
                let component =
                    |index| node.attribute(&*format!("ComponentName{index}")).unwrap_or("").to_owned();
                let components = (0..count.unwrap_or(1).clamp(1, MOST_COMPONENTS)).map(component).collect();

                let is_real = node.attribute("type").is_some_and(|kind| kind.starts_with("Float"));
                fields.push((Array { name, components, on_cells, is_real }, node));
            }
        }
        fields
    }

    fn add_to(&self, source: &mut Source) -> Result<(), InputError> {
        let (point_count, cell_count) = (self.count("NumberOfPoints")?, self.count("NumberOfCells")?);
        if point_count == 0 || cell_count == 0 {
            return Ok(());
        }
        let coordinates = self.numbers(self.arrays("Points").next(), "Points", Some(3 * point_count))?;
        if let Some(at) = coordinates.iter().position(|number| !is_ordinary(*number)) {
            return Err(self
                .request
                .error(format!("point {} has a coordinate that is not finite", at / 3), SAVE_AGAIN));
        }
        let points: Vec<_> = coordinates.as_chunks().0.iter().copied().map(DVec3::from_array).collect();
        let mut cells = self.cells(cell_count, point_count)?;
        let numbers = self.values(&source.array, &points, cell_count)?;

        for cell in &mut cells {
            cell.nodes.iter_mut().for_each(|node| *node += source.points.len());
            if source.array.on_cells {
                cell.index += source.numbers.len() / source.array.components.len();
            }
        }
        source.points.extend(points);
        source.cells.extend(cells);
        source.numbers.extend(numbers);
        Ok(())
    }

    /// The numbers of a field, which must be finite.
    fn values(&self, array: &Array, points: &[DVec3], cell_count: usize) -> Result<Vec<f64>, InputError> {
        let Array { name, components, on_cells, .. } = array;
        let mut fields = self.fields();
        fields.retain(|(own, _)| (&own.name, &own.components, own.on_cells) == (name, components, *on_cells));
        if fields.len() > 1 {
            return Err(self
                .request
                .error(format!("the file has several fields {name:?}"), "save only one time step"));
        }

        let count = components.len() * if *on_cells { cell_count } else { points.len() };
        let numbers = self.numbers(fields.first().map(|field| field.1), name, Some(count))?;
        let Some(at) = numbers.iter().position(|number| !is_ordinary(*number)) else { return Ok(numbers) };
        let index = at / components.len();
        let place = match on_cells {
            true => format!("in cell {index}"),
            false => format!("at point {index}, {}", figures::place(&points[index].to_array())),
        };
        let problem = format!("the field {name:?} is {:e} {place}, counting from 0", numbers[at]);
        Err(self.request.error(problem, "mend it, or save only the cells that have values"))
    }

    /// The cells that have an area or a volume.
    fn cells(&self, count: usize, point_count: usize) -> Result<Vec<SourceCell>, InputError> {
        let named = |name: &str, count| {
            self.numbers(self.arrays("Cells").find(|node| node.attribute("Name") == Some(name)), name, count)
        };
        let connectivity = named("connectivity", None)?;
        let (ends, kinds) = (named("offsets", Some(count))?, named("types", Some(count))?);

        let (mut cells, mut start) = (Vec::new(), 0);
        for (index, (end, kind)) in ends.into_iter().zip(kinds).enumerate() {
            let is_known = |node: &f64| (0.0..point_count as f64).contains(node);
            let Some(nodes) =
                connectivity.get(start..end as usize).filter(|nodes| nodes.iter().all(is_known))
            else {
                return Err(self
                    .request
                    .error(format!("cell {index} has a point that the file lacks"), SAVE_AGAIN));
            };
            start = end as usize;
            if is_point_or_line(kind as u32) {
                continue;
            }

            let Some((shape, order)) = shape_of(kind as u32, nodes.len()) else {
                let problem =
                    format!("cell {index}, of VTK type {kind} with {} points, cannot be read", nodes.len());
                return Err(self
                    .request
                    .error(problem, "cut the cells into tetrahedra, as ParaView's Tetrahedralize does"));
            };
            cells.push(SourceCell {
                shape,
                nodes: order.iter().map(|&at| nodes[at] as usize).collect(),
                index,
            });
        }
        Ok(cells)
    }

    fn count(&self, attribute: &str) -> Result<usize, InputError> {
        let count = self.node.attribute(attribute).and_then(|count| count.trim().parse::<u32>().ok());
        Ok(count.ok_or_else(|| self.request.error(format!("the file gives no {attribute}"), SAVE_AGAIN))?
            as usize)
    }

    /// The numbers of an array that must be there, and may have to be of some length.
    fn numbers(&self, array: Option<Node>, name: &str, count: Option<usize>) -> Result<Vec<f64>, InputError> {
        let error = |fault: String| self.request.error(format!("the array {name:?} {fault}"), SAVE_AGAIN);
        let numbers =
            self.storage.numbers(array.ok_or_else(|| error("is missing".into()))?).map_err(error)?;
        match count {
            Some(count) if count != numbers.len() => {
                Err(error(format!("has {} numbers, not {count}", numbers.len())))
            }
            _ => Ok(numbers),
        }
    }
}

fn is_point_or_line(kind: u32) -> bool {
    matches!(kind, 0..=4 | 21 | 35 | 68)
}

/// The shape of a VTK cell type, and which of the cell's points each of its nodes is.
fn shape_of(kind: u32, count: usize) -> Option<(Shape, Vec<usize>)> {
    let shape = match (kind, count) {
        // Types 7 and 69 to 71 are polygons and Lagrange cells, which at these sizes are the usual cells.
        (5 | 7 | 69, 3) | (22 | 69, 6) => Shape::Triangle,
        (7 | 9 | 70, 4) | (23, 8) | (28 | 70, 9) => Shape::Quadrilateral,
        (10 | 71, 4) | (24 | 71, 10) => Shape::Tetrahedron,
        (14, 5) | (27, 13) => Shape::Pyramid,
        (13, 6) | (26, 15) => Shape::Wedge,
        (12 | 72, 8) | (25, 20) | (29, 27) => Shape::Brick,
        // Pixels and voxels.
        (8, 4) => return Some((Shape::Quadrilateral, vec![0, 1, 3, 2])),
        (11, 8) => return Some((Shape::Brick, vec![0, 1, 3, 2, 4, 5, 7, 6])),
        _ => return None,
    };
    Some((shape, (0..count).collect()))
}
