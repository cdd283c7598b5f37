//! The linearised forces of eight tetrahedra at once, one in each lane, in single precision.
//!
//! Gradients are taken along the barycentric coordinates, where they need no stored shape functions, and then turned by the
//! inverse Jacobian. So a cell is read as 36 numbers, where its own kernel reads 124 of twice the size.

use crate::body::Body;
use crate::element::Element;
use crate::linear::{WIDTH, Wide};
use glam::{Mat4, Vec4};

const NODES: usize = 10;
/// The corners, and also the stress points: one lies near each.
const CORNERS: usize = 4;
/// A stress point's barycentric coordinate for its own corner, and for the others.
const NEAR: f64 = 0.585_410_196_624_968_5;
const FAR: f64 = 0.138_196_601_125_010_5;
/// The node between two corners, or the corner itself.
const BETWEEN: [[usize; CORNERS]; CORNERS] = [[0, 4, 6, 7], [4, 1, 5, 8], [6, 5, 2, 9], [7, 8, 9, 3]];
/// The derivative along a corner's coordinate at a point is OWN times that corner's value, EDGE times those on its three
/// edges, and EXTRA times that between it and the point's corner.
const OWN: f32 = (4.0 * FAR - 1.0) as f32;
const EDGE: f32 = (4.0 * FAR) as f32;
const EXTRA: f32 = (4.0 * (NEAR - FAR)) as f32;

type Matrix = [[Wide; 3]; 3];
/// The lower triangle of the tangent at a point, row after row, in the order xx, yy, xy, zz, yz, xz.
type Triangle = [Wide; 21];

pub(super) struct Batch {
    /// The cells; a spare lane repeats the last, with no volume.
    cells: [u32; WIDTH],
    /// The place of each of their nodes in the vectors that [`Self::add_forces`] is given.
    places: [[u16; WIDTH]; NODES],
    /// At each point, the gradients of the coordinates 1 to 3, times the root of its volume.
    gradients: [Matrix; CORNERS],
    /// Lamé's λ and μ.
    lame: [Wide; 2],
    /// Set if any of the cells is flowing.
    tangents: Option<Box<[Triangle; CORNERS]>>,
}

impl Batch {
    /// From one to eight cells.
    pub fn new(body: &Body, own: &[u32], place_of: impl Fn(usize) -> u16) -> Self {
        let cells = std::array::from_fn(|lane| own[lane.min(own.len() - 1)]);
        let mut batch = Self {
            cells,
            places: [[0; WIDTH]; NODES],
            gradients: Default::default(),
            lame: Default::default(),
            tangents: None,
        };
        for (lane, &cell) in own.iter().enumerate() {
            let element = Element::<3, NODES>::of(&body.geometry, cell as usize);
            for (places, &node) in batch.places.iter_mut().zip(body.problem.mesh.cell(cell as usize)) {
                places[lane] = place_of(node);
            }
            for point in 0..CORNERS {
                for corner in 1..CORNERS {
                    // A corner's shape function has the gradient of its coordinate L, times 4L − 1.
                    let scale = element.volume.0[point].sqrt()
                        / (4.0 * if point == corner { NEAR } else { FAR } - 1.0);
                    for axis in 0..3 {
                        batch.gradients[point][corner - 1][axis].0[lane] =
                            (element.gradients[corner][axis].0[point] * scale) as f32;
                    }
                }
            }
            let elasticity = body.problem.material(cell as usize).elasticity();
            batch.lame[0].0[lane] = (elasticity.bulk() - 2.0 / 3.0 * elasticity.shear()) as f32;
            batch.lame[1].0[lane] = elasticity.shear() as f32;
        }
        batch.take_tangents(body);
        batch
    }

    pub fn take_tangents(&mut self, body: &Body) {
        if !self.cells.iter().any(|&cell| body.is_flowing(cell as usize)) {
            self.tangents = None;
            return;
        }
        let tangents = self.tangents.get_or_insert_default();
        for (lane, &cell) in self.cells.iter().enumerate() {
            for (entry, values) in body.tangent(cell as usize).lower_triangle().enumerate() {
                for point in 0..CORNERS {
                    tangents[point][entry].0[lane] = values.0[point] as f32;
                }
            }
        }
    }

    #[inline(always)]
    pub fn add_forces(&self, displacements: &[Vec4], forces: &mut [Vec4]) {
        let mut nodal = [[Wide::ZERO; NODES]; 3];
        for node in 0..NODES {
            let [x, y, z] = gather(displacements, &self.places[node]);
            (nodal[0][node], nodal[1][node], nodal[2][node]) = (x, y, z);
        }

        let mut slopes = [[[Wide::ZERO; 3]; CORNERS]; 3];
        for axis in 0..3 {
            slopes[axis] = differentiate(&nodal[axis]);
        }
        for point in 0..CORNERS {
            let along = &self.gradients[point];
            let mut gradient = Matrix::default();
            for i in 0..3 {
                let slope = &slopes[i][point];
                for j in 0..3 {
                    gradient[i][j] = slope[0] * along[0][j] + slope[1] * along[1][j] + slope[2] * along[2][j];
                }
            }
            let stress = self.stress(point, &gradient);
            for i in 0..3 {
                for k in 0..3 {
                    slopes[i][point][k] =
                        stress[i][0] * along[k][0] + stress[i][1] * along[k][1] + stress[i][2] * along[k][2];
                }
            }
        }
        for axis in 0..3 {
            nodal[axis] = integrate(&slopes[axis]);
        }

        for node in 0..NODES {
            scatter([nodal[0][node], nodal[1][node], nodal[2][node]], &self.places[node], forces);
        }
    }

    #[inline(always)]
    fn stress(&self, point: usize, g: &Matrix) -> Matrix {
        let strain = [g[0][0], g[1][1], g[0][1] + g[1][0], g[2][2], g[1][2] + g[2][1], g[0][2] + g[2][0]];
        let mut stress = [Wide::ZERO; 6];
        if let Some(tangents) = &self.tangents {
            for row in 0..6 {
                for column in 0..6 {
                    let (long, short) = (row.max(column), row.min(column));
                    stress[row] =
                        stress[row] + tangents[point][long * (long + 1) / 2 + short] * strain[column];
                }
            }
        } else {
            let [lambda, mu] = self.lame;
            let (pressure, twice) = (lambda * (strain[0] + strain[1] + strain[3]), mu + mu);
            for row in 0..6 {
                stress[row] =
                    if matches!(row, 0 | 1 | 3) { pressure + twice * strain[row] } else { mu * strain[row] };
            }
        }
        let [xx, yy, xy, zz, yz, xz] = stress;
        [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]
    }
}

/// The derivatives of one component along the coordinates 1 to 3, at each point.
#[inline(always)]
fn differentiate(u: &[Wide; NODES]) -> [[Wide; 3]; CORNERS] {
    let mut common = [Wide::ZERO; CORNERS];
    for corner in 0..CORNERS {
        let edge = |step: usize| u[BETWEEN[corner][(corner + step) % CORNERS]];
        common[corner] = u[corner] * OWN + (edge(1) + edge(2) + edge(3)) * EDGE;
    }
    let mut slopes = [[Wide::ZERO; 3]; CORNERS];
    for point in 0..CORNERS {
        for k in 1..CORNERS {
            slopes[point][k - 1] =
                (common[k] - common[0]) + (u[BETWEEN[k][point]] - u[BETWEEN[0][point]]) * EXTRA;
        }
    }
    slopes
}

/// The transpose of [`differentiate`].
#[inline(always)]
fn integrate(fluxes: &[[Wide; 3]; CORNERS]) -> [Wide; NODES] {
    // The flux along each of the four coordinates at each point, and its sum over the points.
    let (mut along, mut sums) = ([[Wide::ZERO; CORNERS]; CORNERS], [Wide::ZERO; CORNERS]);
    for point in 0..CORNERS {
        let [a, b, c] = fluxes[point];
        along[point] = [Wide::ZERO - (a + b + c), a, b, c];
    }
    for corner in 0..CORNERS {
        sums[corner] = (along[0][corner] + along[1][corner]) + (along[2][corner] + along[3][corner]);
    }

    let mut forces = [Wide::ZERO; NODES];
    for a in 0..CORNERS {
        forces[a] = sums[a] * OWN + along[a][a] * EXTRA;
        for b in 0..CORNERS {
            if b < a {
                forces[BETWEEN[a][b]] = (sums[a] + sums[b]) * EDGE + (along[a][b] + along[b][a]) * EXTRA;
            }
        }
    }
    forces
}

/// The x, y and z of eight vectors.
#[inline(always)]
fn gather(vectors: &[Vec4], places: &[u16; WIDTH]) -> [Wide; 3] {
    let mut axes = [Wide::ZERO; 3];
    for half in [0, 4] {
        let at = |lane: usize| vectors[usize::from(places[half + lane])];
        let turned = Mat4::from_cols(at(0), at(1), at(2), at(3)).transpose();
        for axis in 0..3 {
            turned.col(axis).write_to_slice(&mut axes[axis].0[half..]);
        }
    }
    axes
}

/// Adds to eight vectors, of which some may be the same.
#[inline(always)]
fn scatter(axes: [Wide; 3], places: &[u16; WIDTH], vectors: &mut [Vec4]) {
    for half in [0, 4] {
        let of = |axis: usize| Vec4::from_slice(&axes[axis].0[half..]);
        let turned = Mat4::from_cols(of(0), of(1), of(2), Vec4::ZERO).transpose();
        for lane in 0..4 {
            vectors[usize::from(places[half + lane])] += turned.col(lane);
        }
    }
}
