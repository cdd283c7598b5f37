//! Tables along one coordinate, grids and scattered points.

use super::*;
use std::f64::consts::TAU;

fn table(places: impl IntoIterator<Item = DVec3>, value: impl Fn(DVec3) -> f64) -> FileField {
    let row = |place: DVec3| format!("{:e},{:e},{:e},{:e}\n", place.x, place.y, place.z, value(place));
    read("map.csv", format!("x,y,z,p\n{}", places.into_iter().map(row).collect::<String>()), "", PRESSURE)
        .unwrap()
}

#[test]
fn a_profile_is_linear_between_its_rows_and_ends_with_them() {
    for rows in ["0,100\n4,20\n4,-10\n10,50\n", "10,50\n4,-10\n4,20\n0,100\n"] {
        let field = read("weld.csv", format!("y,stress\n{rows}"), "", PRESSURE).unwrap();
        for (y, expected) in [(-0.001, 100.0), (1.0, 80.0), (4.0, -10.0), (7.0, 20.0), (10.0, 50.0)] {
            assert_values(&field, [99.0, y, 99.0], &[expected], 1e-12);
        }
        let message = (field.at)(DVec3::new(0.0, 10.5, 0.0)).unwrap_err();
        for words in ["weld.csv", "(0, 10.5, 0)", "y from 0 to 10 mm", "length_unit"] {
            assert!(message.contains(words), "{message}");
        }
    }
}

#[test]
fn units_come_from_headers_or_keys() {
    let cases = [
        ("x (cm);p [kPa]", ""),
        ("X Location (cm);Pressure (KPA)", ""),
        ("x_cm;p_kpa", ""),
        ("x / cm;p in kN/m²", ""),
        ("x;p\ncm;kPa", ""),
        ("x;p (avg)", "length_unit = 'cm'\nunit = 'kPa'"),
    ];
    for (header, keys) in cases {
        let field = read("p.csv", format!("{header}\n0;0\n1;500\n2;700\n"), keys, PRESSURE).unwrap();
        assert_values(&field, [5.0, 0.0, 0.0], &[0.25], 1e-12);
    }

    let field = read("t.csv", "x,T (°F),p (psi)\n0,70,1\n1,250,2\n", "stress_free = 70", HEAT).unwrap();
    assert_values(&field, [1.0, 0.0, 0.0], &[100.0], 1e-12);
    assert!(read("t.csv", "x,T\n0,70\n1,250\n", "", HEAT).unwrap().warnings[0].contains("stress_free"));
}

#[test]
fn doubtful_tables_are_refused() {
    let cases = [
        ("0,1\n1,2\n", "", PRESSURE, "no column of coordinates"),
        ("x,p\n0,1\n1,NaN\n2,3\n", "", PRESSURE, "t.csv:3"),
        ("x,p\n0,1\n1,inf\n2,3\n", "", PRESSURE, "t.csv:3"),
        ("x,p\n0,1\n", "", PRESSURE, "only one place"),
        ("x,p\n0,1\n1,2\n0,3\n", "", PRESSURE, "different values at 0 mm"),
        ("x,p,q\n0,1,2\n1,2,3\n", "", PRESSURE, "`column`"),
        ("x (m),p\n0,1\n1,2\n", "", PRESSURE, "no unit for its values"),
        ("x,p_atm\n0,1\n1,2\n", "", PRESSURE, "not a unit"),
        ("x,PressureKPa\n0,1\n1,2\n", "", PRESSURE, "not a unit"),
        ("x,temp_f\n0,1\n1,2\n", "", HEAT, "not a unit"),
        ("x,T\n0,1\n1,2\n", "stress_free = '20 °C'", HEAT, "without a unit"),
        ("x,y,p\n0,0,1\n1e308,0,2\n0,1,2\n", "", PRESSURE, "t.csv:3"),
        ("x,p (1000 psi)\n0,1\n1,2\n", "", PRESSURE, "not a unit"),
        ("x,p (ksi)\n0,1\n1,2\n", "unit = 'MPa'", PRESSURE, "is in ksi"),
        ("x,y (in),p\n0,0,1\n1,0,2\n0,1,2\n", "", PRESSURE, "has no unit"),
        ("x,y,p\n0,0,1\n1,1,2\n2,2,2\n", "", PRESSURE, "one line"),
        ("z,p\n0,1\n1,2\n", "", plane(PRESSURE), "plane part"),
        ("r,p\n0,1\n1,2\n", "", plane(PRESSURE), "centre = [0, 0]"),
        ("r,S11\n0,1\n1,2\n", "", TENSOR, "polar or Cartesian"),
        ("x,hoop\n0,1\n1,2\n", "", TENSOR, "along r"),
        ("x,sxx,S11\n0,1,1\n1,2,2\n", "", TENSOR, "same component"),
    ];
    for (text, keys, wanted, words) in cases {
        assert_refused(read("t.csv", text, keys, wanted), words);
    }
}

#[test]
fn components_are_found_by_their_names() {
    let text = "node,x,S13,sigma_yy,SXY,mises\n1,0,1,2,3,9\n2,1,1,2,3,9\n";
    let field = read("s.csv", text, "", TENSOR).unwrap();
    assert_values(&field, [0.5; 3], &[0.0, 2.0, 0.0, 3.0, 0.0, 1.0], 0.0);
    assert!(field.warnings.len() == 1 && field.warnings[0].contains("mises"));
    assert_values(&read("s.csv", text, "column = 'mises'", PRESSURE).unwrap(), [0.5; 3], &[9.0], 0.0);

    let field = read("t.csv", "x,ty,tx\n0,1,2\n1,1,2\n", "", (Rank::Vector, STRESS, 3)).unwrap();
    assert_values(&field, [0.5; 3], &[2.0, 1.0, 0.0], 0.0);
}

#[test]
fn polar_components_turn_with_the_place() {
    let text = "r,rr,hoop,zz\n0,0,0,0\n10,20,200,40\n";
    let hole = read("s.csv", text, "centre = [1, 1]", plane(TENSOR)).unwrap();
    assert_values(&hole, [4.0, 5.0, 0.0], &[67.6, 42.4, 20.0, -43.2, 0.0, 0.0], 1e-12);
    let ring = read("s.csv", text, "axis = [0, 1]", plane(TENSOR)).unwrap();
    assert_values(&ring, [5.0, 77.0, 0.0], &[10.0, 20.0, 100.0, 0.0, 0.0, 0.0], 1e-12);
    let shaft = read("s.csv", text, "axis = [2, 0, 0]", TENSOR).unwrap();
    assert_values(&shaft, [9.0, 0.0, 5.0], &[20.0, 100.0, 10.0, 0.0, 0.0, 0.0], 1e-12);
}

#[test]
fn a_grid_is_bilinear_however_uneven() {
    let value = |place: DVec3| linear(place) + place.x * place.y;
    let places = [0.0, 0.01, 0.03, 1.0].map(|x| [100.0, 0.0, 30.0].map(|y| DVec3::new(x, y, 2.0)));
    let field = table(places.into_iter().flatten(), value);
    for place in random_places(50, 1) {
        let place = DVec3::new(place.x, 100.0 * place.y, 2.0);
        assert_values(&field, place, &[value(place)], 1e-9);
    }
    assert!((field.at)(DVec3::new(1.2, 5.0, 2.0)).is_err() && (field.at)(DVec3::new(0.5, 5.0, 3.0)).is_err());
}

#[test]
fn scattered_points_give_a_linear_field_exactly() {
    let forms: [fn(DVec3) -> DVec3; 5] = [
        |at| at,
        |at| DVec3::new(at.x, at.y, 0.3 * at.x - 2.0 * at.y),
        |at| at * DVec3::new(100.0, 100.0, 4.0),
        |at| at * DVec3::new(100.0, 100.0, 0.5),
        |at| DVec3::new((TAU * at.x).cos(), (TAU * at.x).sin(), at.y),
    ];
    for form in forms {
        let mut places = random_places(400, 2);
        places.extend_from_within(..50);
        let field = table(places.into_iter().map(form), linear);
        for place in random_places(100, 3).into_iter().map(|at| form(0.15 + 0.7 * at)) {
            assert_values(&field, place, &[linear(place)], 1e-8);
        }
        assert!(field.warnings.is_empty(), "{:?}", field.warnings);
        assert!((field.at)(form(DVec3::new(0.5, 1.4, 0.5))).is_err());
    }
}

#[test]
fn lines_of_points_are_bridged() {
    let on_line = |index: usize| {
        DVec3::new((index % 40) as f64 * 0.1 + (index / 40) as f64 * 0.01, (index / 40) as f64 * 5.0, 0.0)
    };
    let field = table((0..160).map(on_line), linear);
    for place in random_places(50, 4).into_iter().map(|at| DVec3::new(0.1 + 3.7 * at.x, 15.0 * at.y, 0.0)) {
        assert_values(&field, place, &[linear(place)], 1e-8);
    }
}

#[test]
fn scattered_points_converge_and_make_no_jumps() {
    let value = |place: DVec3| (3.0 * place.x).sin() * (2.0 * place.y).cos();
    let error_with = |count: usize| {
        let field = table(random_places(count, 5).into_iter().map(|place| place.with_z(0.0)), value);
        let path = (0..2000).map(|step| DVec3::new(0.2 + 0.0003 * f64::from(step), 0.4, 0.0));
        let errors: Vec<_> = path.map(|place| (field.at)(place).unwrap()[0] - value(place)).collect();
        assert!(errors.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 2e-4));
        errors.iter().map(|error| error.abs()).sum::<f64>() / errors.len() as f64
    };
    // A quarter of the spacing would ideally give a sixteenth of the error.
    let (coarse, fine) = (error_with(200), error_with(3200));
    assert!(coarse < 0.02 && fine < coarse / 8.0, "{coarse}, {fine}");
}

#[test]
fn points_that_disagree_are_reported() {
    let field = read("p.csv", "x,y,p\n0,0,1\n1,0,1\n0,1,1\n1,1,1\n0,0,3\n", "", PRESSURE).unwrap();
    assert_values(&field, [0.0, 0.0, 8.0], &[2.0], 1e-12);
    assert!(field.warnings[0].contains("lines 2 and 6"));
    assert!(table(random_places(100, 6), |place| (20.0 * place.x).sin()).warnings[0].contains("far apart"));
}
