//! One battery over both elements: the distorted patch test, and the order of convergence.

use glam::{DMat3, DVec3};
use karb_material::{Curve, Elasticity, Material, Tensor};
use karb_mesh::{Mesh, Shape};
use karb_solver::{LinearSolver, Options, Problem, Solver, Space, State};
use std::collections::HashMap;

const STEEL: Elasticity = Elasticity { young: 200_000.0, poisson: 0.3 };
const CASES: [(Shape, Space); 2] =
    [(Shape::Triangle6, Space::PlaneStrain { thickness: 2.0 }), (Shape::Tetrahedron10, Space::Solid)];

/// The unit square or cube in Kuhn's simplices, with its inner corners pushed out of place.
fn block(shape: Shape, divisions: usize, distortion: f64) -> Mesh {
    let paths: &[&[usize]] = match shape {
        Shape::Triangle6 => &[&[0, 1], &[1, 0]],
        _ => &[&[0, 1, 2], &[1, 2, 0], &[2, 0, 1], &[0, 2, 1], &[1, 0, 2], &[2, 1, 0]],
    };
    let place = |index: [usize; 3]| {
        let at = DVec3::from(index.map(|i| i as f64));
        let inner = index[..shape.dimension()].iter().all(|&i| i > 0 && i < divisions);
        let push = DVec3::from_array(std::array::from_fn(|axis| {
            (at.dot(DVec3::new(7.1, 3.3, 5.7)) * (axis + 1) as f64).sin()
        }));
        let push = if shape.dimension() == 2 { push.with_z(0.0) } else { push };
        (at + push * distortion * f64::from(inner)) / divisions as f64
    };
    let (mut nodes, mut connectivity, mut numbers) = (Vec::new(), Vec::new(), HashMap::new());
    for cube in 0..divisions.pow(shape.dimension() as u32) {
        for (number, path) in paths.iter().enumerate() {
            let mut corners =
                vec![[cube % divisions, cube / divisions % divisions, cube / divisions / divisions]];
            for &axis in *path {
                corners.push(std::array::from_fn(|i| corners[corners.len() - 1][i] + usize::from(i == axis)));
            }
            if 2 * number >= paths.len() {
                corners.swap(0, 1);
            }
            for [a, b] in (0..shape.corners()).map(|corner| [corner; 2]).chain(shape.edges().iter().copied())
            {
                let (a, b) = (corners[a], corners[b]);
                connectivity.push(*numbers.entry((a.min(b), a.max(b))).or_insert_with(|| {
                    nodes.push(0.5 * (place(a) + place(b)));
                    nodes.len() - 1
                }));
            }
        }
    }
    let mesh = Mesh::new(shape, nodes, connectivity);
    mesh.check().unwrap();
    mesh
}

/// Solves with a displacement prescribed on the whole surface.
fn impose(mesh: &Mesh, space: Space, material: Material, field: impl Fn(DVec3) -> DVec3) -> State {
    let mut problem = Problem::new(mesh.clone(), space, material);
    mesh.surface(|_| true).into_iter().for_each(|face| problem.fix(&mesh.face_nodes(face), &[0, 1, 2]));
    problem.add_load().motion = mesh.nodes.iter().map(|&at| field(at)).collect();
    let mut solver = Solver::new(&problem, &Options::default()).unwrap();
    solver.load_to(&[1.0], 0.5).unwrap();
    solver.state()
}

#[test]
fn a_distorted_patch_takes_a_uniform_strain_exactly() {
    let plastic = Material::plastic(STEEL, &Curve::RambergOsgood { strength: 800.0, exponent: 0.1 }).unwrap();
    for (shape, space) in CASES {
        let depth = (shape.dimension() - 2) as f64;
        let gradient = 0.001
            * DMat3::from_cols_array(&[
                9.0,
                2.0,
                depth,
                -1.0,
                -4.0,
                3.0 * depth,
                2.0 * depth,
                0.0,
                -3.0 * depth,
            ]);
        for material in [Material::elastic(STEEL), plastic.clone()] {
            let state = impose(&block(shape, 3, 0.2), space, material, |at| gradient * at);
            for point in &state.points {
                let (strain, stress) =
                    (point.strain - Tensor::symmetric_part(gradient), point.stress - state.points[0].stress);
                assert!(strain.dot(&strain).sqrt() < 1e-12 && stress.dot(&stress).sqrt() < 1e-6);
            }
        }
    }
}

/// The gradient of a harmonic function solves Navier's equations. Quadratic elements converge as h² in
/// the strain.
#[test]
fn the_strain_converges_at_second_order() {
    let field = |at: DVec3| DVec3::new(at.y.sin(), at.y.cos(), 0.0) * at.x.exp();
    let strain = |at: DVec3| Tensor::new([at.y.sin(), -at.y.sin(), 0.0, at.y.cos(), 0.0, 0.0]) * at.x.exp();
    for (shape, space) in CASES {
        let error = |divisions: usize| {
            let mesh = block(shape, divisions, 0.0);
            let state = impose(&mesh, space, Material::elastic(STEEL), field);
            let positions = mesh
                .cells()
                .flat_map(|nodes| shape.stress_points().map(move |point| (nodes, shape.values(point.at))));
            let squares = positions.zip(&state.points).map(|((nodes, values), point)| {
                let gap = point.strain
                    - strain(nodes.iter().zip(values).map(|(&node, value)| mesh.nodes[node] * value).sum());
                gap.dot(&gap)
            });
            (squares.sum::<f64>() / state.points.len() as f64).sqrt()
        };
        let order = (error(3) / error(6)).log2();
        assert!((1.9..2.2).contains(&order), "{shape:?}: {order}");
    }
}

/// Multigrid gathers nodes into groups, which may be held in part or whole, or be the only one.
#[test]
fn iteration_finds_the_factorised_solution_however_slender_the_cells_and_whatever_is_held() {
    for (divisions, scale, held_share) in [(1, [1.0; 3], 0.0), (7, [1.0; 3], 0.6), (7, [12.0, 1.0, 0.3], 0.0)]
    {
        let mut mesh = block(Shape::Tetrahedron10, divisions, 0.15);
        let held: Vec<_> = (0..mesh.nodes.len()).filter(|&node| mesh.nodes[node].x <= held_share).collect();
        let sliding: Vec<_> = (0..mesh.nodes.len()).filter(|&node| mesh.nodes[node].y == 0.0).collect();
        mesh.nodes.iter_mut().for_each(|at| *at *= DVec3::from(scale));
        let mut problem = Problem::new(mesh, Space::Solid, Material::elastic(STEEL));
        problem.fix(&held, &[0, 1, 2]);
        problem.fix(&sliding, &[1]);
        problem.add_load().forces.fill(DVec3::ONE);

        let [direct, iterative] = [LinearSolver::Direct, LinearSolver::Iterative].map(|choice| {
            let mut options = Options::default();
            options.linear_solver = choice;
            Solver::new(&problem, &options).unwrap().elastic(&[1.0])
        });
        let largest = direct.iter().map(|own| own.length()).fold(0.0, f64::max);
        assert!(direct.iter().zip(&iterative).all(|(a, b)| a.distance(*b) < 1e-5 * largest), "{scale:?}");
    }
}
