//! The kernels of one element with N nodes in D dimensions. Each lane is one stress point.

use crate::problem::{Problem, Space};
use karb_material::{Lanes, Stiffness, Tensor};
use karb_mesh::Shape;
use rayon::prelude::*;

/// A matrix at each stress point.
pub(crate) type Matrices<const D: usize> = [[Lanes; D]; D];

/// The tangent C_ijkl at each stress point, indexed by the pairs ij and kl.
#[derive(Clone, Debug)]
pub(crate) struct Tangent([[Lanes; 6]; 6]);

/// The indices ij of each pair. Those of a plane come first.
const PAIRS: [[usize; 2]; 6] = [[0, 0], [1, 1], [0, 1], [2, 2], [1, 2], [0, 2]];
/// The pair of the indices ij.
const PAIR_OF: [[usize; 3]; 3] = [[0, 2, 5], [2, 1, 4], [5, 4, 3]];
/// The pair of a ring's hoop component.
const HOOP: usize = PAIR_OF[2][2];

impl Tangent {
    /// The same stiffness at every point.
    pub fn uniform(stiffness: &Stiffness) -> Self {
        Self(PAIRS.map(|row| PAIRS.map(|column| Lanes::splat(stiffness.get(row, column)))))
    }

    /// Sets the stiffness at one point.
    #[inline(always)]
    pub fn set<const D: usize>(&mut self, point: usize, stiffness: &Stiffness) {
        // A plane has three pairs, and a ring the hoop as well.
        for row in 0..2 * D {
            for column in 0..2 * D {
                self.0[row][column].0[point] = stiffness.get(PAIRS[row], PAIRS[column]);
            }
        }
    }

    /// The entries on and below the diagonal, row after row.
    pub fn lower_triangle(&self) -> impl Iterator<Item = &Lanes> {
        self.0.iter().enumerate().flat_map(|(row, entries)| &entries[..=row])
    }

    /// The stress of a displacement gradient.
    #[inline(always)]
    pub fn apply<const D: usize>(&self, gradient: &Matrices<D>) -> Matrices<D> {
        let mut stress = [[Lanes::ZERO; D]; D];
        for i in 0..D {
            for j in i..D {
                for k in 0..D {
                    for l in 0..D {
                        stress[i][j] += self.0[PAIR_OF[i][j]][PAIR_OF[k][l]] * gradient[k][l];
                    }
                }
                stress[j][i] = stress[i][j];
            }
        }
        stress
    }

    /// The stress in the section of a ring, and its hoop stress.
    pub fn apply_to_ring<const D: usize>(&self, gradient: &Matrices<D>, hoop: Lanes) -> (Matrices<D>, Lanes) {
        let (mut stress, mut hoop_stress) = (self.apply(gradient), self.0[HOOP][HOOP] * hoop);
        for i in 0..D {
            for j in 0..D {
                stress[i][j] += self.0[PAIR_OF[i][j]][HOOP] * hoop;
                hoop_stress += self.0[HOOP][PAIR_OF[i][j]] * gradient[i][j];
            }
        }
        (stress, hoop_stress)
    }
}

/// The volume and the shape-function gradients at the stress points of one cell.
#[derive(Clone, Copy)]
pub(crate) struct Element<'a, const D: usize, const N: usize> {
    pub volume: Lanes,
    pub gradients: &'a [[Lanes; D]; N],
    /// In a ring: the hoop strain of a unit radial displacement of each node.
    pub hoops: Option<&'a [Lanes; N]>,
}

/// What the kernels need of every cell. A triangle leaves its fourth lane at zero.
pub(crate) struct Geometry {
    /// For each cell, its volume and then its gradients.
    pub cells: Vec<Lanes>,
    /// As [`Element::hoops`]; empty unless the cells are rings.
    hoops: Vec<Lanes>,
}

/// How many [`Lanes`] hold one element's volume and gradients.
pub(crate) fn stride(shape: Shape) -> usize {
    1 + shape.nodes() * shape.dimension()
}

impl Geometry {
    /// Measures the cells, `grain` or more to a task.
    pub fn new(problem: &Problem, grain: usize) -> Self {
        let (shape, count) = (problem.mesh.shape, problem.mesh.cell_count());
        let mut cells = vec![Lanes::ZERO; count * stride(shape)];
        cells.par_chunks_mut(stride(shape)).with_min_len(grain).enumerate().for_each(|(cell, own)| {
            for (lane, (point, volume)) in problem.stress_points(cell).enumerate() {
                own[0].0[lane] = volume;
                for (slots, gradient) in own[1..].chunks_exact_mut(shape.dimension()).zip(point.gradients) {
                    for (axis, slot) in slots.iter_mut().enumerate() {
                        slot.0[lane] = gradient[axis];
                    }
                }
            }
        });

        let rings = if problem.space == Space::Axisymmetric { count } else { 0 };
        let mut hoops = vec![Lanes::ZERO; rings * shape.nodes()];
        for (cell, own) in hoops.chunks_exact_mut(shape.nodes()).enumerate() {
            for (lane, (point, _)) in problem.stress_points(cell).enumerate() {
                for (slot, value) in own.iter_mut().zip(point.values) {
                    slot.0[lane] = value * point.curvature;
                }
            }
        }
        Self { cells, hoops }
    }
}

/// One stress point's tensor out of a matrix at every point: its symmetric part.
#[inline(always)]
fn tensor_at<const D: usize>(m: &Matrices<D>, point: usize) -> Tensor {
    let mean = |i: usize, j: usize| if j < D { 0.5 * (m[i][j].0[point] + m[j][i].0[point]) } else { 0.0 };
    Tensor::new([mean(0, 0), mean(1, 1), mean(2, 2), mean(0, 1), mean(1, 2), mean(0, 2)])
}

impl<'a, const D: usize, const N: usize> Element<'a, D, N> {
    #[inline(always)]
    pub fn of(geometry: &'a Geometry, cell: usize) -> Self {
        let own = &geometry.cells[cell * (1 + N * D)..][..1 + N * D];
        let hoops = if D == 2 { geometry.hoops.as_chunks().0.get(cell) } else { None };
        Self { volume: own[0], gradients: &own[1..].as_chunks().0.as_chunks().0[0], hoops }
    }

    /// The strain at each stress point, less its share of `initial`, which may be empty.
    #[inline(always)]
    pub fn strains(&self, nodes: &[usize], displacement: &[f64], initial: &[Tensor]) -> [Tensor; 4] {
        let gradient = self.displacement_gradient(nodes, displacement);
        let hoop = self.hoop_strain(nodes, displacement);
        let mut strains = [Tensor::ZERO; 4];
        for point in 0..=D {
            strains[point] = tensor_at(&gradient, point);
            if let Some(hoop) = hoop {
                strains[point] = strains[point].with_zz(hoop.0[point]);
            }
        }
        for (strain, &initial) in strains.iter_mut().zip(initial) {
            *strain = *strain - initial;
        }
        strains
    }

    /// `None` unless the cell is a ring.
    #[inline(always)]
    pub fn hoop_strain(&self, nodes: &[usize], displacement: &[f64]) -> Option<Lanes> {
        let terms = self.hoops?.iter().zip(nodes).map(|(&hoop, &node)| hoop * displacement[node * D]);
        Some(terms.fold(Lanes::ZERO, |sum, term| sum + term))
    }

    /// Adds the radial forces of a ring's hoop stress.
    #[inline(always)]
    pub fn add_hoop_forces(&self, hoop_stress: Lanes, forces: &mut [f64]) {
        for (a, &hoop) in self.hoops.into_iter().flatten().enumerate() {
            forces[a * D] += (hoop * hoop_stress * self.volume).sum();
        }
    }

    /// The forces on the nodes of a ring from a unit displacement of node b along axis k.
    pub fn ring_column(&self, tangent: &Tangent, b: usize, k: usize) -> [[f64; D]; N] {
        let mut gradient = [[Lanes::ZERO; D]; D];
        gradient[k] = self.gradients[b];
        let hoop = self.hoops.filter(|_| k == 0).map_or(Lanes::ZERO, |hoops| hoops[b]);
        let (stress, hoop_stress) = tangent.apply_to_ring(&gradient, hoop);

        let mut forces = [[0.0; D]; N];
        self.forces(&stress, forces.as_flattened_mut());
        self.add_hoop_forces(hoop_stress, forces.as_flattened_mut());
        forces
    }

    /// ∂u_i/∂x_j.
    #[inline(always)]
    pub fn displacement_gradient(&self, nodes: &[usize], displacement: &[f64]) -> Matrices<D> {
        let mut sum = [[Lanes::ZERO; D]; D];
        for a in 0..N {
            let u = &displacement[nodes[a] * D..][..D];
            for i in 0..D {
                for j in 0..D {
                    sum[i][j] += self.gradients[a][j] * u[i];
                }
            }
        }
        sum
    }

    /// ∫ σ ∇N_a dV for each node a, written node after node.
    #[inline(always)]
    pub fn forces(&self, stress: &Matrices<D>, forces: &mut [f64]) {
        let mut weighted = *stress;
        for entry in weighted.as_flattened_mut() {
            *entry = *entry * self.volume;
        }
        for a in 0..N {
            forces[a * D..][..D].copy_from_slice(&self.force_on(a, &weighted));
        }
    }

    /// The force on node a of a stress that is already weighted by volume.
    #[inline(always)]
    pub fn force_on(&self, a: usize, weighted: &Matrices<D>) -> [f64; D] {
        let mut force = [0.0; D];
        for i in 0..D {
            let mut sum = weighted[i][0] * self.gradients[a][0];
            for j in 1..D {
                sum += weighted[i][j] * self.gradients[a][j];
            }
            force[i] = sum.sum();
        }
        force
    }

    /// The volume-weighted stress caused by a unit displacement of node b along axis k. Its forces are one
    /// column of the stiffness matrix.
    #[inline(always)]
    pub fn unit_stress(&self, tangent: &Tangent, b: usize, k: usize) -> Matrices<D> {
        let mut stress = [[Lanes::ZERO; D]; D];
        for i in 0..D {
            for j in i..D {
                let mut sum = Lanes::ZERO;
                for l in 0..D {
                    sum += tangent.0[PAIR_OF[i][j]][PAIR_OF[k][l]] * self.gradients[b][l];
                }
                stress[i][j] = sum * self.volume;
                stress[j][i] = stress[i][j];
            }
        }
        stress
    }
}

/// Calls a method that is generic over D and N with the values for a shape.
macro_rules! for_shape {
    ($shape:expr, $receiver:ident.$method:ident($($argument:expr),*)) => {
        match $shape {
            karb_mesh::Shape::Tetrahedron10 => $receiver.$method::<3, 10>($($argument),*),
            _ => $receiver.$method::<2, 6>($($argument),*),
        }
    };
}
pub(crate) use for_shape;
