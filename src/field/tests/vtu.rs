//! VTK's unstructured grids.

use super::*;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use karb_material::Tensor;
use karb_post::vtk;
use std::io::Write;

fn array(attributes: &str, numbers: impl IntoIterator<Item = f64>) -> String {
    let numbers: String = numbers.into_iter().map(|number| format!("{number} ")).collect();
    format!("<DataArray type='Float64' format='ascii' {attributes}>{numbers}</DataArray>")
}

/// A piece of one cell.
fn piece(kind: u8, nodes: &[DVec3], data: &str) -> String {
    format!(
        "<Piece NumberOfPoints='{}' NumberOfCells='1'><Points>{}</Points><Cells>{}{}{}</Cells>{data}</Piece>",
        nodes.len(),
        array("NumberOfComponents='3'", nodes.iter().flat_map(DVec3::to_array)),
        array("Name='connectivity'", (0..nodes.len()).map(|node| node as f64)),
        array("Name='offsets'", [nodes.len() as f64]),
        array("Name='types'", [kind.into()]),
    )
}

fn grid(pieces: &str) -> String {
    format!("<VTKFile><UnstructuredGrid>{pieces}</UnstructuredGrid></VTKFile>")
}

fn on_points(kind: u8, nodes: &[DVec3], value: fn(DVec3) -> f64) -> FileField {
    let data = format!("<PointData>{}</PointData>", array("Name='p'", nodes.iter().copied().map(value)));
    read("a.vtu", grid(&piece(kind, nodes, &data)), "", PRESSURE).unwrap()
}

fn in_a_tetrahedron(arrays: &str) -> String {
    grid(&piece(10, &with_middles(&TETRAHEDRON, ""), &format!("<CellData>{arrays}</CellData>")))
}

#[test]
fn every_cell_gives_back_a_field_of_its_order() {
    const BRICK_EDGES: &str = "01 12 23 30 45 56 67 74 04 15 26 37";
    let pyramid = [BRICK[0], BRICK[1], BRICK[2], BRICK[3], BRICK[4]];
    let cells: [(u8, &[[f64; 3]], &str); 14] = [
        (5, &WEDGE[..3], ""),
        (22, &WEDGE[..3], "01 12 20"),
        (9, &BRICK[..4], ""),
        (23, &BRICK[..4], "01 12 23 30"),
        (28, &BRICK[..4], "01 12 23 30 02"),
        (10, &TETRAHEDRON, ""),
        (24, &TETRAHEDRON, "01 12 20 03 13 23"),
        (13, &WEDGE, ""),
        (26, &WEDGE, "01 12 20 34 45 53 03 14 25"),
        (12, &BRICK, ""),
        (25, &BRICK, BRICK_EDGES),
        (29, &BRICK, &format!("{BRICK_EDGES} 07 16 05 27 02 46 06")),
        (14, &pyramid, ""),
        (27, &pyramid, "01 12 23 30 04 14 24 34"),
    ];
    let sheared = |at: DVec3| DVec3::new(3.0 * at.x + at.y, at.y + 0.5 * at.z, at.z - at.x);
    let bent = |at: DVec3| sheared(at) + 0.2 * DVec3::new(at.y * at.y, at.x * at.z, at.x * at.y);

    for (kind, corners, edges) in cells {
        let nodes = with_middles(corners, edges);
        let depth = corners[corners.len() - 1][2];
        let check = |form: &dyn Fn(DVec3) -> DVec3, value: fn(DVec3) -> f64| {
            let field = on_points(kind, &nodes.iter().map(|&node| form(node)).collect::<Vec<_>>(), value);
            for place in random_places(20, 8).into_iter().map(|at| form(at.with_z(at.z * depth) / 3.0)) {
                assert_values(&field, place, &[value(place)], 1e-7);
            }
        };
        check(&sheared, linear);
        if !edges.is_empty() {
            check(&sheared, quadratic);
            check(&bent, linear);
        }
    }
}

#[test]
fn a_place_just_outside_has_the_value_of_the_nearest_point() {
    let leaning = with_middles(&[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [2., 2., 0.3]], "");
    let field = on_points(10, &leaning, linear);
    assert_values(&field, [0.3, 0.3, -0.01], &[linear(DVec3::new(0.3, 0.3, 0.0))], 1e-4);
    assert_values(&field, [0.5, -0.09, -0.01], &[linear(DVec3::new(0.5, 0.0, 0.0))], 1e-4);
    assert!((field.at)(DVec3::new(0.3, 0.3, -0.05)).unwrap_err().contains("z from 0 to 0.3 mm"));
}

#[test]
fn of_two_bodies_the_one_that_holds_a_place_or_is_nearer_gives_its_value() {
    let body = |shift: f64, size: f64, value: f64| {
        let nodes: Vec<_> = BRICK.iter().map(|&node| DVec3::from(node) * size + DVec3::X * shift).collect();
        piece(12, &nodes, &format!("<CellData>{}</CellData>", array("Name='p'", [value])))
    };
    let field = read("a.vtu", grid(&(body(1.1, 10.0, 2.0) + &body(0.0, 1.0, 1.0))), "", PRESSURE).unwrap();
    for (x, expected) in [(0.999, 1.0), (1.04, 1.0), (1.06, 2.0), (1.101, 2.0)] {
        assert_values(&field, [x, 0.5, 0.5], &[expected], 0.0);
    }
}

#[test]
fn the_stress_that_karb_writes_reads_back() {
    let nodes = with_middles(&TETRAHEDRON, "01 12 20 03 13 23");
    let mesh = karb_mesh::Mesh::new(karb_mesh::Shape::Tetrahedron10, nodes, (0..10).collect());
    let stress = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    let tensors = |name: &str| vtk::Field::tensor(name, &[Tensor::new(stress); 10]);
    let bytes = vtk::unstructured_grid(&mesh, vec![tensors("stress"), tensors("stress_range")]).unwrap();

    assert_values(&read("a.vtu", &bytes, "", TENSOR).unwrap(), [0.2; 3], &stress, 1e-6);
    assert_refused(read("a.vtu", &bytes, "field = 'S'", TENSOR), "\"stress_range\" (6)");
    for length in (0..bytes.len() - 20).step_by(13) {
        assert!(read("a.vtu", &bytes[..length], "field = 'stress'", TENSOR).is_err());
    }
}

#[test]
fn the_order_of_components_follows_their_names() {
    let names = ["S11", "S22", "S33", "S12", "S13", "S23"].iter().enumerate();
    let names: String = names.map(|(index, name)| format!(" ComponentName{index}='{name}'")).collect();
    let cases: [(&str, &str, &[f64]); 3] = [
        (&names, "", &[1.0, 2.0, 3.0, 4.0, 6.0, 5.0]),
        ("", "components = ['xx', 'yy', 'zz', 'yz', 'xz', 'xy']", &[1.0, 2.0, 3.0, 5.0, 6.0, 4.0]),
        ("", "", &[1.0, 4.0, 6.0, 4.0, 2.0, 5.0, 6.0, 5.0, 3.0]),
    ];
    for (names, keys, numbers) in cases {
        let stress =
            array(&format!("Name='S' NumberOfComponents='{}'{names}", numbers.len()), numbers.to_vec());
        let field = read("a.vtu", in_a_tetrahedron(&stress), keys, TENSOR).unwrap();
        assert_values(&field, [0.2; 3], &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], 0.0);
    }
}

#[test]
fn appended_data_is_read_raw_or_encoded_and_packed_or_not() {
    let (number, header) =
        (2.5_f64.to_be_bytes(), |numbers: &[u32]| numbers.iter().flat_map(|n| n.to_be_bytes()).collect());
    let pack = |bytes: &[u8]| {
        let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(bytes).unwrap();
        packer.finish().unwrap()
    };
    let blocks = [pack(&number[..5]), pack(&number[5..])];
    let sizes = header(&[2, 5, 3, blocks[0].len() as u32, blocks[1].len() as u32]);
    let packings: [(&str, [Vec<u8>; 2]); 2] =
        [("", [header(&[8]), number.to_vec()]), ("vtkZLibDataCompressor", [sizes, blocks.concat()])];

    let xml = in_a_tetrahedron("<DataArray Name='p' type='Float64' format='appended' offset='0'/>");
    for (compressor, parts) in packings {
        let together = BASE64_STANDARD.encode(parts.concat()).into_bytes();
        let apart = parts.iter().flat_map(|part| BASE64_STANDARD.encode(part).into_bytes()).collect();
        for (encoding, data) in [("raw", parts.concat()), ("base64", together), ("base64", apart)] {
            let start = xml
                .replace("<VTKFile>", &format!("<VTKFile byte_order='BigEndian' compressor='{compressor}'>"))
                .replace("</VTKFile>", &format!("<AppendedData encoding='{encoding}'>_"));
            let bytes = [start.as_bytes(), &data, b"</AppendedData></VTKFile>"].concat();
            assert_values(&read("a.vtu", bytes, "", PRESSURE).unwrap(), [0.2; 3], &[2.5], 0.0);
        }
    }
}

#[test]
fn doubtful_fields_are_refused() {
    let counting = |count: u8| (1..=count).map(f64::from);
    let cases = [
        (array("Name='p'", [f64::NAN]), PRESSURE, "NaN in cell 0"),
        (array("Name='p'", counting(2)), PRESSURE, "2 numbers, not 1"),
        (array("Name='Temperature'", counting(1)), PRESSURE, "`field`"),
        (array("Name='density'", [1.0]) + &array("Name='mises'", [1.0]), PRESSURE, "`field`"),
        (array("Name='p'", [1.0]) + &array("Name='pressure'", [1.0]), PRESSURE, "several"),
        (array("Name='total_strain' NumberOfComponents='6'", counting(6)), TENSOR, "`field`"),
        (array("Name='piola' NumberOfComponents='9'", counting(9)), TENSOR, "not symmetric"),
    ];
    for (array, wanted, words) in cases {
        assert_refused(read("a.vtu", in_a_tetrahedron(&array), "", wanted), words);
    }
}
