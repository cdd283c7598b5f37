//! Any mix of hexahedra, wedges and pyramids splits into tetrahedra that fill it, conform, and keep its sets.
//!
//! The part is a unit cube of boxes, or that cube bent into a quarter of a tube. Right values are those of its geometry.

use glam::{DQuat, DVec3};
use karb_mesh::Mesh;
use karb_mesh::files::read_deck;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, PI};
use std::fmt::Write;

/// Places count quarters of a box, so that the middles of a pyramid's edges have whole numbers.
type Place = [usize; 3];
const QUARTERS: usize = 4;
/// The corners of a box, and its centre.
const PLACES: [Place; 9] =
    [[0, 0, 0], [4, 0, 0], [4, 4, 0], [0, 4, 0], [0, 0, 4], [4, 0, 4], [4, 4, 4], [0, 4, 4], [2, 2, 2]];

/// What may fill a box, as the corners of each element. The first two need the same above and below them.
const FILLINGS: [&str; 5] =
    ["012456 023467", "01224566 02334677", "01234567", "12305674", "01238 47658 04518 15628 26738 37408"];
const IN_COLUMNS: usize = 2;

/// The places of the ends of each edge, for an element with some corners.
fn edges(corners: usize) -> impl Iterator<Item = Vec<usize>> {
    let ends = match corners {
        5 => "01 12 23 30 04 14 24 34",
        6 => "01 12 20 34 45 53 03 14 25",
        _ => "01 12 23 30 45 56 67 74 04 15 26 37",
    };
    ends.split(' ').map(digits)
}

fn digits(word: &str) -> Vec<usize> {
    word.bytes().map(|digit| usize::from(digit - b'0')).collect()
}

#[derive(Clone, Debug)]
struct Cube {
    /// The boxes along each edge.
    count: usize,
    is_quadratic: bool,
    /// Numbers that choose the fillings, and scramble the labels.
    choices: Vec<usize>,
}

impl Cube {
    fn filling(&self, [i, j, k]: Place) -> &'static str {
        let choice = |number: usize| self.choices[number % self.choices.len()];
        let of_column = choice(i + self.count * j) % FILLINGS.len();
        if of_column < IN_COLUMNS {
            return FILLINGS[of_column];
        }
        FILLINGS[IN_COLUMNS + choice(i + j + 7 * k) % (FILLINGS.len() - IN_COLUMNS)]
    }

    /// The mesh, with the nodes at x = 0 as `WALL` and the lowest layer of boxes as `LAYER`.
    fn mesh(&self, shape: impl Fn(DVec3) -> DVec3) -> Mesh {
        let mut labels: BTreeMap<Place, usize> = BTreeMap::new();
        let mut elements = String::new();
        let mut label = 0;
        for number in 0..self.count.pow(3) {
            let index = [0, 1, 2].map(|axis| number / self.count.pow(axis) % self.count);
            for corners in self.filling(index).split(' ').map(digits) {
                let place =
                    |corner: &usize| [0, 1, 2].map(|axis| QUARTERS * index[axis] + PLACES[*corner][axis]);
                let mut places: Vec<_> = corners.iter().map(place).collect();
                for ends in edges(corners.len()).filter(|_| self.is_quadratic) {
                    places.push([0, 1, 2].map(|axis| places[ends[0]][axis].midpoint(places[ends[1]][axis])));
                }

                label += 1;
                let set = if index[2] == 0 { "LAYER" } else { "REST" };
                write!(elements, "*ELEMENT, TYPE=C3D{}, ELSET={set}\n{label}", places.len()).unwrap();
                for place in places {
                    let next = labels.len() + 1;
                    write!(elements, ", {}", labels.entry(place).or_insert(next)).unwrap();
                }
                elements.push('\n');
            }
        }

        // The order of the nodes decides the diagonals.
        let mut nodes: Vec<_> = labels.into_iter().collect();
        nodes.sort_by_key(|(_, label)| self.choices[label % self.choices.len()]);
        let mut deck = String::new();
        for (place, label) in nodes {
            let at = shape(DVec3::from(place.map(|own| own as f64)) / (QUARTERS * self.count) as f64);
            let set = if place[0] == 0 { "WALL" } else { "OTHERS" };
            writeln!(deck, "*NODE, NSET={set}\n{label}, {}, {}, {}", at.x, at.y, at.z).unwrap();
        }
        read_deck(&(deck + &elements), &mut |_| Err(String::new())).unwrap().0
    }
}

/// Small cubes are split finely, and large linear ones coarsely.
fn cubes() -> impl Strategy<Value = Cube> {
    let size = prop_oneof![4 => (1..4_usize, any::<bool>()), 1 => Just((9, false))];
    (size, prop::collection::vec(0..60_usize, 23)).prop_map(|((count, is_quadratic), choices)| Cube {
        count,
        is_quadratic,
        choices,
    })
}

fn volume(mesh: &Mesh, cells: impl IntoIterator<Item = usize>) -> f64 {
    let mut volume = 0.0;
    for cell in cells {
        for point in mesh.shape.stress_points() {
            volume +=
                mesh.shape.jacobian(&mesh.positions(mesh.cell(cell)), point.at).determinant() * point.weight;
        }
    }
    volume
}

/// The faces that no two cells share with all six nodes.
fn lone_faces(mesh: &Mesh) -> Vec<Vec<usize>> {
    let mut counts: BTreeMap<Vec<usize>, usize> = BTreeMap::new();
    for cell in mesh.cells() {
        for face in mesh.shape.faces() {
            let mut nodes: Vec<_> = face.iter().map(|&local| cell[local]).collect();
            nodes.sort_unstable();
            *counts.entry(nodes).or_default() += 1;
        }
    }
    counts.into_iter().filter(|(_, count)| *count != 2).map(|(nodes, _)| nodes).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_uneven_turned_cube_is_filled_and_keeps_its_sets(cube in cubes(), turn in prop::array::uniform3(-2.0..2.0)) {
        let (turn, shift) = (DQuat::from_scaled_axis(turn.into()), DVec3::new(30.0, -7.0, 4.0));
        let uneven = |at: DVec3| {
            let waves = DVec3::new((5.0 * at.y + 2.0 * at.z).sin(), (4.0 * at.x - 3.0 * at.z).cos(), 0.0);
            at + 0.3 * at * (1.0 - at) * waves
        };
        let mesh = cube.mesh(|at| turn * uneven(at) + shift);
        let upright = |node: usize| turn.inverse() * (mesh.nodes[node] - shift);
        let lie_at = |nodes: &[usize], axis: usize, level: f64| nodes.iter().all(|&node| (upright(node)[axis] - level).abs() < 1e-9);

        let lone = lone_faces(&mesh);
        prop_assert_eq!(lone.len(), mesh.surface(|_| true).len());
        prop_assert!(lone.iter().all(|nodes| (0..3).any(|axis| lie_at(nodes, axis, 0.0) || lie_at(nodes, axis, 1.0))));

        // The rule has second degree, and the Jacobian of a curved cell third.
        let tolerance = if cube.is_quadratic { 2e-3 } else { 1e-9 };
        prop_assert!((volume(&mesh, 0..mesh.cell_count()) - 1.0).abs() < tolerance);
        prop_assert!((volume(&mesh, mesh.regions["LAYER"].clone()) * cube.count as f64 - 1.0).abs() < tolerance);

        let wall: Vec<_> = (0..mesh.nodes.len()).filter(|&node| lie_at(&[node], 0, 0.0)).collect();
        prop_assert_eq!(mesh.set("WALL"), wall);
    }

    /// A parabola through three points of an arc of 30° is off it by 0.015% of the radius, and a chord by 3.4%.
    #[test]
    fn a_tube_keeps_its_round_bore_and_its_volume(cube in cubes()) {
        let mesh = Cube { count: 3, is_quadratic: true, ..cube }.mesh(|at| {
            let (sine, cosine) = (FRAC_PI_2 * at.y).sin_cos();
            ((1.0 + at.x) * DVec3::new(cosine, sine, 0.0)).with_z(at.z)
        });

        let bore = mesh.faces("WALL");
        let area: f64 = bore.iter().map(|&face| 0.5 * mesh.face_normal(face).length()).sum();
        prop_assert!((area / FRAC_PI_2 - 1.0).abs() < 0.01);
        prop_assert!(mesh.set("WALL").iter().all(|&node| (mesh.nodes[node].truncate().length() - 1.0).abs() < 2e-4));
        prop_assert!((volume(&mesh, 0..mesh.cell_count()) / (0.75 * PI) - 1.0).abs() < 5e-4);
    }
}

/// A brick under a cube of tetrahedra, which leave room for a pyramid.
#[test]
fn a_missing_pyramid_is_refused() {
    let deck = "*NODE\n1,0,0,-2\n2,2,0,-2\n3,2,2,-2\n4,0,2,-2\n5,0,0,0\n6,2,0,0\n7,2,2,0\n8,0,2,0\n9,1,1,1
        10,0,0,2\n11,2,0,2\n12,2,2,2\n13,0,2,2\n*ELEMENT,TYPE=C3D8\n1,1,2,3,4,5,6,7,8\n*ELEMENT,TYPE=C3D4
        2,5,6,9,10\n3,6,11,9,10\n4,6,7,9,11\n5,7,12,9,11\n6,7,8,9,12\n7,8,13,9,12\n8,8,5,9,13\n9,5,10,9,13
        10,10,11,9,12\n11,12,13,9,10\n";
    let read = |deck: &str| read_deck(deck, &mut |_| Err(String::new()));
    assert!(read(deck).unwrap_err().problem.contains("pyramid is missing between element 1 "));

    let (mesh, _) = read(&format!("{deck}*ELEMENT,TYPE=C3D5\n12,5,6,7,8,9\n")).unwrap();
    assert!((volume(&mesh, 0..mesh.cell_count()) - 16.0).abs() < 1e-12);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_solid_with_any_nodes_repeated_is_split_soundly_or_refused(
        filling in 0..FILLINGS.len(),
        is_quadratic: bool,
        repeats in prop::collection::vec((0..20_usize, 0..20_usize), 0..5),
    ) {
        let corners = digits(FILLINGS[filling].split(' ').next().unwrap());
        let mut places: Vec<_> = corners.iter().map(|&corner| PLACES[corner]).collect();
        for ends in edges(corners.len()).filter(|_| is_quadratic) {
            places.push([0, 1, 2].map(|axis| places[ends[0]][axis].midpoint(places[ends[1]][axis])));
        }
        let mut labels: Vec<_> = (1..=places.len()).map(|label| label.to_string()).collect();
        let nodes: String = labels.iter().zip(&places).map(|(label, [x, y, z])| format!("{label}, {x}, {y}, {z}\n")).collect();
        for (from, to) in repeats {
            labels[to % places.len()] = labels[from % places.len()].clone();
        }

        let deck = format!(
            "*NODE, NSET=ALL\n{nodes}*ELEMENT, TYPE=C3D{}\n1, {}\n*STEP\n*STATIC\n*CLOAD\nALL, 1, 5\n*END STEP\n",
            labels.len(),
            labels.join(", ")
        );
        match read_deck(&deck, &mut |_| Err(String::new())) {
            Ok((mesh, _)) => prop_assert!(mesh.check().is_ok() && volume(&mesh, 0..mesh.cell_count()) > 0.0),
            Err(error) => prop_assert!(error.problem.contains("element 1 "), "{}", error.problem),
        }
    }
}
