//! Compressed `.vtu` files and their `.pvd` series.
//!
//! The arrays are compressed side by side, since that is most of the time that a plane step spends on its files.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use glam::DVec3;
use karb_material::Tensor;
use karb_mesh::{Mesh, Shape};
use rayon::prelude::*;
use std::fmt::Write;
use std::io;

/// The bytes that are compressed together.
const BLOCK: usize = 1 << 16;
/// The most bytes that zlib adds to one.
const ZLIB_FRAME: usize = 32;
/// An array is only stored unless so many bytes from its middle shrink to this share. The digits of stresses do not.
const SAMPLE: usize = 1 << 11;
const WORTHWHILE: f64 = 0.85;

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

/// One `DataArray`, in the element of the file that holds it.
struct Array<'a> {
    holder: &'static str,
    name: &'a str,
    kind: &'static str,
    components: u32,
    bytes: Vec<u8>,
}

impl Array<'_> {
    /// A header of the sizes of the blocks, and then the blocks; each is Base64 by itself.
    fn element(&self) -> io::Result<String> {
        let compress = |block: &[u8], level: Compression| {
            let mut encoder = ZlibEncoder::new(Vec::with_capacity(block.len() + ZLIB_FRAME), level);
            io::Write::write_all(&mut encoder, block)?;
            encoder.finish()
        };
        let sample = &self.bytes[self.bytes.len() / 2..];
        let sample = &sample[..sample.len().min(SAMPLE)];
        let is_worthwhile =
            compress(sample, Compression::fast())?.len() as f64 <= WORTHWHILE * sample.len() as f64;
        let level = if is_worthwhile { Compression::fast() } else { Compression::none() };
        let blocks = self
            .bytes
            .par_chunks(BLOCK)
            .map(|block| compress(block, level))
            .collect::<io::Result<Vec<_>>>()?;
        let sizes =
            [blocks.len(), BLOCK, self.bytes.len() % BLOCK].into_iter().chain(blocks.iter().map(Vec::len));
        let header: Vec<_> = sizes.flat_map(|size| (size as u64).to_le_bytes()).collect();

        let Self { name, kind, components, .. } = self;
        let mut text = format!(
            "<DataArray type=\"{kind}\" Name=\"{}\" NumberOfComponents=\"{components}\" format=\"binary\">",
            escape(name)
        );
        STANDARD.encode_string(header, &mut text);
        STANDARD.encode_string(blocks.concat(), &mut text);
        Ok(text + "</DataArray>\n")
    }
}

fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

fn bytes_of<const N: usize>(numbers: impl Iterator<Item = [u8; N]>) -> Vec<u8> {
    numbers.collect::<Vec<_>>().into_flattened()
}

/// The bytes of a `.vtu` file of quadratic cells.
pub fn unstructured_grid(mesh: &Mesh, fields: Vec<Field>) -> io::Result<Vec<u8>> {
    // VTK's numbers for them.
    let kind: u8 = match mesh.shape {
        Shape::Line3 => 21,
        Shape::Triangle6 => 22,
        Shape::Tetrahedron10 => 24,
    };
    i32::try_from(mesh.connectivity.len().max(mesh.nodes.len())).map_err(io::Error::other)?;
    let index = |number: usize| (number as i32).to_le_bytes();
    let of_cells = |name, kind, bytes| Array { holder: "Cells", name, kind, components: 1, bytes };
    let points = bytes_of(mesh.nodes.iter().flat_map(DVec3::to_array).map(f64::to_le_bytes));
    let mut arrays = vec![
        Array { holder: "Points", name: "Points", kind: "Float64", components: 3, bytes: points },
        of_cells("connectivity", "Int32", bytes_of(mesh.connectivity.iter().copied().map(index))),
        of_cells(
            "offsets",
            "Int32",
            bytes_of((1..=mesh.cell_count()).map(|cells| index(cells * mesh.shape.nodes()))),
        ),
        of_cells("types", "UInt8", vec![kind; mesh.cell_count()]),
    ];
    arrays.extend(fields.iter().map(|field| Array {
        holder: if field.on_cells { "CellData" } else { "PointData" },
        name: &field.name,
        kind: "Float32",
        components: field.components,
        bytes: bytes_of(field.values.iter().map(|value| value.to_le_bytes())),
    }));
    let elements = arrays.par_iter().map(Array::element).collect::<io::Result<Vec<_>>>()?;

    let mut text = format!(
        "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\" \
         compressor=\"vtkZLibDataCompressor\">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n",
        mesh.nodes.len(),
        mesh.cell_count()
    );
    text.reserve(elements.iter().map(String::len).sum::<usize>() + BLOCK);
    for holder in ["PointData", "CellData", "Points", "Cells"] {
        text += &format!("<{holder}>\n");
        text.extend(
            arrays.iter().zip(&elements).filter(|own| own.0.holder == holder).map(|own| own.1.as_str()),
        );
        text += &format!("</{holder}>\n");
    }
    Ok((text + "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n").into_bytes())
}

/// The text of a `.pvd` file that lists files by time.
pub fn series<'a>(files: impl IntoIterator<Item = (f64, &'a str)>) -> String {
    let mut text = String::from(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
    );
    for (time, file) in files {
        let file = escape(file);
        writeln!(text, "<DataSet timestep=\"{time}\" file=\"{file}\"/>").expect("a String takes any text");
    }
    text + "</Collection>\n</VTKFile>\n"
}
