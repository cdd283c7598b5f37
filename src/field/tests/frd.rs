//! CalculiX's results.

use super::*;

/// One element. Each step has two increments, of which the second has the step's number as its factor.
fn frd(kind: usize, nodes: &[DVec3], is_long: bool) -> String {
    let (width, format, in_line) = if is_long { (10, 1, 10) } else { (5, 0, 15) };
    let data = |values: &dyn Fn(DVec3) -> Vec<f64>| {
        let line = |(index, &place): (usize, &DVec3)| {
            let numbers: String = values(place).iter().map(|value| format!("{value:12.5E}")).collect();
            format!(" -1{:width$}{numbers}\n", 101 + index)
        };
        nodes.iter().enumerate().map(line).collect::<String>() + " -3\n"
    };

    let mut text = format!("    1C\n    2C{:30}{format:38}\n", nodes.len());
    text += &data(&|place| place.to_array().to_vec());
    text += &format!("    3C{:30}{format:38}\n -1{:width$}{kind:5}    0    1\n", 1, 1);
    for labels in (101..101 + nodes.len()).collect::<Vec<_>>().chunks(in_line) {
        text += &format!(" -2{}\n", labels.iter().map(|label| format!("{label:width$}")).collect::<String>());
    }
    text += " -3\n";

    for (set, (step, factor)) in [(1, 0.5), (1, 1.0), (2, 1.5), (2, 2.0)].into_iter().enumerate() {
        let header = format!(
            "    1PSTEP{:26}{:12}{step:12}\n  100CL  101{factor:12.9}{:12}{:22}{:5}{format:12}\n",
            1,
            1,
            nodes.len(),
            0,
            set + 1
        );
        text += &format!("{header} -4  NDTEMP      1    1\n -5  T           1    1    0    0\n");
        text += &data(&|place| vec![factor * quadratic(place)]);
        text += &format!("{header} -4  STRESS      6    1\n");
        text.extend(
            ["SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX"]
                .map(|name| format!(" -5  {name:8}    1    4    1    1\n")),
        );
        text += &data(&|_| (1..=6).map(|component| -factor * f64::from(component)).collect());
    }
    text + " 9999\n"
}

#[test]
fn quadratic_elements_are_read_in_the_order_of_cgx() {
    let elements = [
        (4, with_middles(&BRICK, "01 12 23 30 04 15 26 37 45 56 67 74")),
        (5, with_middles(&WEDGE, "01 12 20 03 14 25 34 45 53")),
        (6, with_middles(&TETRAHEDRON, "01 12 20 03 13 23")),
    ];
    for (kind, nodes) in elements {
        for is_long in [false, true] {
            let field = read("a.frd", frd(kind, &nodes, is_long), "step = 1", HEAT).unwrap();
            for place in random_places(20, 7).into_iter().map(|place| place / 3.0) {
                assert_values(&field, place, &[quadratic(place)], 1e-9);
            }
        }
    }
}

#[test]
fn a_plane_part_reads_flat_elements_and_expanded_ones_at_the_last_step() {
    let thin = WEDGE.map(|[x, y, z]| [x, y, 0.01 * (z - 0.5)]);
    for (kind, corners) in [(7, &WEDGE[..3]), (2, &thin[..])] {
        let field = read("a.frd", frd(kind, &with_middles(corners, ""), true), "", plane(TENSOR)).unwrap();
        assert_values(&field, [0.2, -0.04, 0.0], &[-2.0, -4.0, -6.0, -8.0, 0.0, 0.0], 1e-9);
        assert!(field.words.contains("step 2, its last"), "{}", field.words);
        assert!(field.warnings[0].contains("`step`") && field.warnings[1].contains("out of the plane"));
    }
}

#[test]
fn files_from_windows_read_alike() {
    let text = frd(3, &with_middles(&TETRAHEDRON, ""), true).replace('\n', "\r\n");
    let wide = text.replace("  -1.00000E1", "-1.00000E+001").replace("  -1.20000E1", "1.20000E+001");
    let utf16 = format!("\u{feff}{wide}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [wide.into_bytes(), utf16] {
        let field = read("A.FRD", bytes, "", TENSOR).unwrap();
        assert_values(&field, [0.2; 3], &[-2.0, -4.0, -6.0, -8.0, -10.0, 12.0], 1e-9);
    }
}

#[test]
fn buckling_modes_do_not_hide_the_step_whose_number_they_bear() {
    let text = frd(3, &with_middles(&TETRAHEDRON, ""), true)
        .replace("           2\n  100C", "           1\n  100C")
        .replace("     0    3", "     4    3")
        .replace("     0    4", "     4    4");
    assert_values(&read("a.frd", &text, "step = 1", TENSOR).unwrap(), [0.2; 3], &[-1.0, -2.0], 1e-9);
    assert_refused(read("a.frd", &text, "", TENSOR), "modes");
}

#[test]
fn faulty_results_are_refused() {
    let text = frd(3, &with_middles(&TETRAHEDRON, ""), true);
    assert_refused(read("a.frd", &text, "step = 3", TENSOR), "1, 2");
    assert_refused(read("a.frd", &text, "", PRESSURE), "\"NDTEMP\" (1)");
    assert_refused(read("a.frd", &text, "field = 'NDTEMP'", TENSOR), "not a stress");

    let changes = [
        (" 9999\n", "", "did not finish"),
        ("  -1.20000E1", "         NaN", "node 101"),
        ("  -1.20000E1", " -1.2E1", "columns"),
        (" -4  NDTEMP ", " -4  DISPI  ", "harmonic"),
        ("     1\n -1       101", "     3\n -1       101", "binary"),
        ("     0    4", "     2    4", "modes"),
    ];
    for (from, to, words) in changes {
        assert_refused(read("a.frd", text.replace(from, to), "", TENSOR), words);
    }
}
