//! Compressed `.vtu` files and their `.pvd` series. The one module that calls vtkio.

use glam::DVec3;
use karb_material::Tensor;
use karb_mesh::{Mesh, Shape};
use std::fmt::Write;
use std::io;
use vtkio::model::{
    Attribute, Attributes, ByteOrder, CellType, Cells, DataSet, UnstructuredGridPiece, Version,
    VertexNumbers, Vtk,
};
use vtkio::xml::{self, Compressor};

/// A named value at every node, or in every cell. It is stored in single precision, which is ample for viewing.
#[derive(Clone, Debug)]
pub struct Field {
    name: String,
    on_cells: bool,
    components: u32,
    values: Vec<f32>,
}

impl Field {
    fn new<const N: usize>(name: impl Into<String>, values: impl IntoIterator<Item = [f64; N]>) -> Self {
        let values = values.into_iter().flatten().map(|value| value as f32).collect();
        Self { name: name.into(), on_cells: false, components: N as u32, values }
    }

    /// A field of numbers.
    pub fn scalar(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self::new(name, values.into_iter().map(|value| [value]))
    }

    /// A field of vectors.
    pub fn vector(name: impl Into<String>, values: &[DVec3]) -> Self {
        Self::new(name, values.iter().map(DVec3::to_array))
    }

    /// A field of symmetric tensors.
    pub fn tensor(name: impl Into<String>, values: &[Tensor]) -> Self {
        Self::new(name, values.iter().map(Tensor::components))
    }

    /// The same values, as one for each cell.
    pub fn on_cells(self) -> Self {
        Self { on_cells: true, ..self }
    }
}

/// The bytes of a `.vtu` file of quadratic cells.
pub fn unstructured_grid(mesh: &Mesh, fields: Vec<Field>) -> io::Result<Vec<u8>> {
    let kind = match mesh.shape {
        Shape::Line3 => CellType::QuadraticEdge,
        Shape::Triangle6 => CellType::QuadraticTriangle,
        Shape::Tetrahedron10 => CellType::QuadraticTetra,
    };
    let attribute = |field: Field| Attribute::generic(field.name, field.components).with_data(field.values);
    let (of_cells, of_nodes): (Vec<_>, Vec<_>) = fields.into_iter().partition(|field| field.on_cells);
    let piece = UnstructuredGridPiece {
        points: mesh.nodes.iter().flat_map(DVec3::to_array).collect::<Vec<_>>().into(),
        cells: Cells {
            cell_verts: VertexNumbers::XML {
                connectivity: mesh.connectivity.iter().map(|&node| node as u64).collect(),
                offsets: (1..=mesh.cell_count()).map(|cells| (cells * mesh.shape.nodes()) as u64).collect(),
            },
            types: vec![kind; mesh.cell_count()],
        },
        data: Attributes {
            point: of_nodes.into_iter().map(attribute).collect(),
            cell: of_cells.into_iter().map(attribute).collect(),
        },
    };
    let model = Vtk {
        version: Version::XML { major: 1, minor: 0 },
        title: String::new(),
        byte_order: ByteOrder::LittleEndian,
        data: DataSet::inline(piece),
        file_path: None,
    };
    let failure = |error: xml::Error| io::Error::other(error.to_string());
    // vtkio can drop the errors of a writer, so it gets one that has none.
    let mut bytes = Vec::new();
    model.try_into_xml_format(Compressor::ZLib, 1).map_err(failure)?.write(&mut bytes).map_err(failure)?;
    Ok(bytes)
}

/// The text of a `.pvd` file that lists files by time.
pub fn series<'a>(files: impl IntoIterator<Item = (f64, &'a str)>) -> String {
    let mut text = String::from(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
    );
    for (time, file) in files {
        let file = file.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        writeln!(text, "<DataSet timestep=\"{time}\" file=\"{file}\"/>").expect("a String takes any text");
    }
    text + "</Collection>\n</VTKFile>\n"
}
