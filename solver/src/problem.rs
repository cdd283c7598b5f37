//! A body with its materials, supports and loads.

use crate::load::Load;
use glam::{DMat3, DVec3};
use karb_material::{History, Material, Past, PointState, StressState, Tensor};
use karb_mesh::{Face, MAX_NODES, Mesh, QuadraturePoint, Shape};
use rayon::prelude::*;
use std::convert::Infallible;
use std::f64::consts::TAU;

/// Stress points to a parallel task that only moves their values.
const POINTS_TO_A_TASK: usize = 4096;

/// How the third dimension is treated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Space {
    /// A plane mesh with no stress through its thickness.
    PlaneStress {
        /// The real thickness.
        thickness: f64,
    },
    /// A plane mesh with no strain through its thickness.
    PlaneStrain {
        /// The real thickness.
        thickness: f64,
    },
    /// A plane mesh that is revolved about y: x is the radius, and zz the hoop component. A force is the total
    /// round its ring.
    Axisymmetric,
    /// A solid mesh.
    Solid,
}

impl Space {
    /// What the material must assume in z.
    pub fn stress_state(self) -> StressState {
        if matches!(self, Self::PlaneStress { .. }) { StressState::Plane } else { StressState::Triaxial }
    }

    /// The factor from the mesh's own measure to volume, at a position.
    #[inline]
    pub fn depth_at(self, position: DVec3) -> f64 {
        match self {
            Self::PlaneStress { thickness } | Self::PlaneStrain { thickness } => thickness,
            Self::Axisymmetric => TAU * position.x,
            Self::Solid => 1.0,
        }
    }
}

/// The shape functions at one point of a cell.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CellPoint {
    /// Where it is.
    pub position: DVec3,
    /// The value of each node's shape function.
    pub values: [f64; MAX_NODES],
    /// Their gradients.
    pub gradients: [DVec3; MAX_NODES],
    /// The determinant of the Jacobian.
    pub jacobian: f64,
    /// The hoop strain of a unit radial displacement: one over the radius of a ring, and otherwise zero.
    pub curvature: f64,
}

impl CellPoint {
    /// The force on a node of the cell from a tensor such as the stress, for a unit of volume.
    #[inline]
    pub fn force_on(&self, local: usize, tensor: DMat3) -> DVec3 {
        tensor * self.gradients[local] + DVec3::X * (tensor.z_axis.z * self.values[local] * self.curvature)
    }
}

/// A stiff spring on the sum of weight · displacement over some nodes, which it keeps close to zero.
#[derive(Clone, Debug)]
pub struct Tie {
    /// The nodes and their weights.
    pub terms: Vec<(usize, DVec3)>,
    /// The force for each unit of the sum.
    pub stiffness: f64,
    /// Whether it acts only on a negative sum, as contact does. Elastic solutions then leave it out.
    pub one_way: bool,
    /// Whether it is a real spring, and so a piece of the body, and no support.
    pub is_spring: bool,
}

/// An unknown that follows others exactly. Unknowns are numbered node after node.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// The unknown, which is not fixed. The motion of a load is added to it.
    pub follower: usize,
    /// The others, none of which is a follower, each with its weight.
    pub leaders: Vec<(usize, f64)>,
}

impl Tie {
    /// The sum for a displacement.
    pub fn stretch(&self, displacement: &[DVec3]) -> f64 {
        self.terms.iter().map(|&(node, weight)| weight.dot(displacement[node])).sum()
    }
}

/// A body with its materials, supports and loads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The mesh, which must have passed [`Mesh::check`].
    pub mesh: Mesh,
    /// How the third dimension is treated.
    pub space: Space,
    /// The materials.
    pub materials: Vec<Material>,
    /// For each cell, its index into `materials`.
    pub regions: Vec<usize>,
    /// For each node, the directions in which its displacement is prescribed.
    pub fixed: Vec<[bool; 3]>,
    /// The ties.
    pub ties: Vec<Tie>,
    /// The constraints.
    pub constraints: Vec<Constraint>,
    /// For each material of a plane part, its thickness over that of the space; empty if none differs.
    pub thicknesses: Vec<f64>,
    /// The load patterns.
    pub loads: Vec<Load>,
    /// The past of each stress point; empty if none has yielded before.
    pub past: Vec<Past>,
}

/// A solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct State {
    /// The displacement of each node.
    pub displacement: Vec<DVec3>,
    /// The state at each stress point, cell after cell. Its strain leaves out the initial strain.
    pub points: Vec<PointState>,
    /// The factor on each load pattern.
    pub factors: Vec<f64>,
}

impl State {
    /// The solution as measured from a load reversal.
    pub fn since(&self, reversal: &Self) -> Self {
        let displacement = self.displacement.iter().zip(&reversal.displacement).map(|(now, then)| now - then);
        let points = self.points.par_iter().zip(&reversal.points).with_min_len(POINTS_TO_A_TASK);
        let points = points.map(|(now, then)| now.since(then));
        let factors = self.factors.iter().zip(&reversal.factors).map(|(now, then)| now - then);
        Self { displacement: displacement.collect(), points: points.collect(), factors: factors.collect() }
    }
}

impl Problem {
    /// A free, unloaded body of one material.
    pub fn new(mesh: Mesh, space: Space, material: Material) -> Self {
        let (regions, fixed) = (vec![0; mesh.cell_count()], vec![[false; 3]; mesh.nodes.len()]);
        Self {
            mesh,
            space,
            materials: vec![material],
            regions,
            fixed,
            ties: Vec::new(),
            constraints: Vec::new(),
            thicknesses: Vec::new(),
            loads: Vec::new(),
            past: Vec::new(),
        }
    }

    /// Whether a traction acts on a face. That puts a force on each of its mid-side nodes.
    pub fn is_loaded(&self, face: Face) -> bool {
        let has_force = |node: &usize| self.loads.iter().any(|load| load.forces[*node] != DVec3::ZERO);
        self.mesh.face_nodes(face)[self.mesh.shape.dimension()..].iter().all(has_force)
    }

    /// Prescribes the displacement of nodes along the given axes: zero, unless a load's motion says otherwise.
    pub fn fix(&mut self, nodes: &[usize], axes: &[usize]) {
        for &node in nodes {
            for &axis in axes {
                self.fixed[node][axis] = true;
            }
        }
    }

    /// Adds an empty load pattern, to be filled in.
    pub fn add_load(&mut self) -> &mut Load {
        self.loads.push(Load::none(self.mesh.nodes.len()));
        let last = self.loads.len() - 1;
        &mut self.loads[last]
    }

    /// The nodal forces of a traction, given by position and outward normal, on some faces.
    pub fn traction(&self, faces: &[Face], traction: impl Fn(DVec3, DVec3) -> DVec3) -> Vec<DVec3> {
        let rule = self.mesh.shape.face_shape().face_points();
        let Ok(forces) =
            self.try_traction(faces, &rule, |at, normal| Ok::<_, Infallible>(traction(at, normal)));
        forces
    }

    /// The same for a traction that may have no value. It is asked at the points of a rule, on each face in turn.
    pub fn try_traction<E>(
        &self,
        faces: &[Face],
        rule: &[QuadraturePoint],
        mut traction: impl FnMut(DVec3, DVec3) -> Result<DVec3, E>,
    ) -> Result<Vec<DVec3>, E> {
        let shape = self.mesh.shape.face_shape();
        let mut forces = vec![DVec3::ZERO; self.mesh.nodes.len()];
        for &face in faces {
            let nodes = self.mesh.face_nodes(face);
            let positions = self.mesh.positions(&nodes);
            for point in rule {
                let values = shape.values(point.at);
                let at = positions.iter().zip(values).map(|(&position, value)| position * value).sum();
                let area = shape.area_vector(&positions, point.at) * point.weight * self.depth(face.cell, at);
                let force = traction(at, area.normalize())? * area.length();
                for (&node, value) in nodes.iter().zip(values) {
                    forces[node] += force * value;
                }
            }
        }
        Ok(forces)
    }

    /// The factor from the mesh's own measure to volume, at a position in a cell.
    pub fn depth(&self, cell: usize, position: DVec3) -> f64 {
        self.space.depth_at(position) * self.thicknesses.get(self.regions[cell]).copied().unwrap_or(1.0)
    }

    /// The material of a cell.
    pub fn material(&self, cell: usize) -> &Material {
        &self.materials[self.regions[cell]]
    }

    /// Whether any material is plastic.
    pub fn can_yield(&self) -> bool {
        self.materials.iter().any(|material| !material.polygon().is_empty())
    }

    /// The shape functions of a cell at some barycentric coordinates.
    #[inline]
    pub fn cell_point(&self, cell: usize, at: [f64; 4]) -> CellPoint {
        // With the shape known to the compiler, the loops over its nodes are unrolled.
        match self.mesh.shape {
            Shape::Tetrahedron10 => self.point_in(Shape::Tetrahedron10, cell, at),
            _ => self.point_in(Shape::Triangle6, cell, at),
        }
    }

    #[inline(always)]
    fn point_in(&self, shape: Shape, cell: usize, at: [f64; 4]) -> CellPoint {
        let positions = self.mesh.positions(&self.mesh.connectivity[cell * shape.nodes()..][..shape.nodes()]);
        let (values, (gradients, jacobian)) = (shape.values(at), shape.gradients(&positions, at));
        let position: DVec3 = positions.iter().zip(values).map(|(&node, value)| node * value).sum();
        let curvature = if self.space == Space::Axisymmetric { position.x.recip() } else { 0.0 };
        CellPoint { position, values, gradients, jacobian, curvature }
    }

    /// The stress points of a cell, each with the volume that it stands for.
    pub fn stress_points(&self, cell: usize) -> impl Iterator<Item = (CellPoint, f64)> {
        self.mesh.shape.stress_points().map(move |rule| {
            let point = self.cell_point(cell, rule.at);
            (point, point.jacobian * rule.weight * self.depth(cell, point.position))
        })
    }

    /// The gradient ∂u_i/∂x_j, as row i and column j, at a point of a cell. That of a ring has its hoop strain.
    #[inline]
    pub fn displacement_gradient(&self, displacement: &[DVec3], cell: usize, point: &CellPoint) -> DMat3 {
        let mut sum = DMat3::ZERO;
        for (local, &node) in self.mesh.cell(cell).iter().enumerate() {
            let (u, gradient) = (displacement[node], point.gradients[local]);
            sum += DMat3::from_cols(u * gradient.x, u * gradient.y, u * gradient.z);
            sum.z_axis.z += u.x * point.values[local] * point.curvature;
        }
        sum
    }

    /// The initial strain of a stress point under some load factors.
    #[inline]
    pub fn initial_strain(&self, factors: &[f64], point: usize) -> Tensor {
        let mut sum = Tensor::ZERO;
        for (load, &factor) in self.loads.iter().zip(factors) {
            if let Some(&strain) = load.inner.strain.get(point) {
                sum = sum + strain * factor;
            }
        }
        sum
    }

    /// The nodal forces that hold a body still against an initial strain at each stress point.
    pub fn restraining_forces(&self, strain: &[Tensor]) -> Vec<DVec3> {
        let mut forces = vec![DVec3::ZERO; self.mesh.nodes.len()];
        for (cell, strains) in strain.chunks_exact(self.mesh.shape.corners()).enumerate() {
            let stiffness = self.material(cell).elastic_tangent(self.space.stress_state());
            for ((point, volume), strain) in self.stress_points(cell).zip(strains) {
                let stress = stiffness.apply(strain).matrix() * -volume;
                for (local, &node) in self.mesh.cell(cell).iter().enumerate() {
                    forces[node] += point.force_on(local, stress);
                }
            }
        }
        forces
    }

    /// The state that a displacement would give under some load factors, if nothing could yield.
    pub fn elastic_state(&self, displacement: Vec<DVec3>, factors: &[f64]) -> State {
        let count = self.mesh.shape.corners();
        let mut points = vec![PointState::default(); self.mesh.cell_count() * count];
        points.par_chunks_mut(count).enumerate().for_each(|(cell, states)| {
            let material = Material::elastic(self.material(cell).elasticity());
            for (index, (point, _)) in self.stress_points(cell).enumerate() {
                let strain = Tensor::symmetric_part(self.displacement_gradient(&displacement, cell, &point))
                    - self.initial_strain(factors, cell * count + index);

                let mut history = History::default();
                let response = material.respond(strain, self.space.stress_state(), &history);
                states[index] = material.commit(&response, &mut history);
            }
        });
        State { displacement, points, factors: factors.to_vec() }
    }
}
