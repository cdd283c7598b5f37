//! A body with its materials, supports and loads.

use glam::{DMat3, DVec3};
use karb_material::{History, Material, PointState, StressState, Tensor};
use karb_mesh::{Face, Mesh};
use rayon::prelude::*;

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
    /// A solid mesh.
    Solid,
}

impl Space {
    /// What the material must assume in z.
    pub fn stress_state(self) -> StressState {
        if matches!(self, Self::PlaneStress { .. }) { StressState::Plane } else { StressState::Triaxial }
    }

    /// The factor from the mesh's own measure to volume.
    pub fn thickness(self) -> f64 {
        match self {
            Self::PlaneStress { thickness } | Self::PlaneStrain { thickness } => thickness,
            Self::Solid => 1.0,
        }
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
}

impl Tie {
    /// The sum for a displacement.
    pub fn stretch(&self, displacement: &[DVec3]) -> f64 {
        self.terms.iter().map(|&(node, weight)| weight.dot(displacement[node])).sum()
    }
}

/// A pattern of load, which a factor scales.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Load {
    /// The force on each node.
    pub forces: Vec<DVec3>,
    /// The displacement of each node, which counts only where it is fixed.
    pub motion: Vec<DVec3>,
    /// Ties, by index, that keep their sum at a value other than zero.
    pub offsets: Vec<(usize, f64)>,
    /// The body has collapsed once the forces' inelastic travel, Σ force · (u − u_elastic), passes this.
    pub collapse_travel: f64,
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
    /// The load patterns.
    pub loads: Vec<Load>,
}

/// A solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct State {
    /// The displacement of each node.
    pub displacement: Vec<DVec3>,
    /// The state at each stress point, cell after cell.
    pub points: Vec<PointState>,
}

impl State {
    /// The solution as measured from a load reversal.
    pub fn since(&self, reversal: &Self) -> Self {
        let displacement = self.displacement.iter().zip(&reversal.displacement).map(|(now, then)| now - then);
        let points = self.points.iter().zip(&reversal.points).map(|(now, then)| now.since(then));
        Self { displacement: displacement.collect(), points: points.collect() }
    }
}

impl Problem {
    /// A free, unloaded body of one material.
    pub fn new(mesh: Mesh, space: Space, material: Material) -> Self {
        let (regions, fixed) = (vec![0; mesh.cell_count()], vec![[false; 3]; mesh.nodes.len()]);
        Self { mesh, space, materials: vec![material], regions, fixed, ties: Vec::new(), loads: Vec::new() }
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
        let zero = vec![DVec3::ZERO; self.mesh.nodes.len()];
        self.loads.push(Load {
            forces: zero.clone(),
            motion: zero,
            offsets: Vec::new(),
            collapse_travel: f64::INFINITY,
        });
        let last = self.loads.len() - 1;
        &mut self.loads[last]
    }

    /// The nodal forces of a traction, given by position and outward normal, on some faces.
    pub fn traction(&self, faces: &[Face], traction: impl Fn(DVec3, DVec3) -> DVec3) -> Vec<DVec3> {
        let shape = self.mesh.shape.face_shape();
        let rule = shape.face_points();
        let mut forces = vec![DVec3::ZERO; self.mesh.nodes.len()];
        for &face in faces {
            let nodes = self.mesh.face_nodes(face);
            let positions = self.mesh.positions(&nodes);
            for point in &rule {
                let values = shape.values(point.at);
                let at = positions.iter().zip(values).map(|(&position, value)| position * value).sum();
                let area = shape.area_vector(&positions, point.at) * point.weight * self.space.thickness();
                let force = traction(at, area.normalize()) * area.length();
                for (&node, value) in nodes.iter().zip(values) {
                    forces[node] += force * value;
                }
            }
        }
        forces
    }

    /// The material of a cell.
    pub fn material(&self, cell: usize) -> &Material {
        &self.materials[self.regions[cell]]
    }

    /// Whether any material is plastic.
    pub fn can_yield(&self) -> bool {
        self.materials.iter().any(|material| !material.polygon().is_empty())
    }

    /// The gradient ∂u_i/∂x_j, as row i and column j, from the shape-function gradients at a point of a cell.
    pub fn displacement_gradient(&self, displacement: &[DVec3], cell: usize, gradients: &[DVec3]) -> DMat3 {
        let terms = self.mesh.cell(cell).iter().zip(gradients).map(|(&node, gradient)| {
            let u = displacement[node];
            DMat3::from_cols(u * gradient.x, u * gradient.y, u * gradient.z)
        });
        terms.sum()
    }

    /// The state that a displacement would give if nothing could yield.
    pub fn elastic_state(&self, displacement: Vec<DVec3>) -> State {
        let shape = self.mesh.shape;
        let mut points = vec![PointState::default(); self.mesh.cell_count() * shape.corners()];
        points.par_chunks_mut(shape.corners()).enumerate().for_each(|(cell, states)| {
            let material = Material::elastic(self.material(cell).elasticity());
            let positions = self.mesh.positions(self.mesh.cell(cell));
            for (state, point) in states.iter_mut().zip(shape.stress_points()) {
                let (gradients, _) = shape.gradients(&positions, point.at);
                let strain =
                    Tensor::symmetric_part(self.displacement_gradient(&displacement, cell, &gradients));

                let mut history = History::default();
                let response = material.respond(strain, self.space.stress_state(), &history);
                *state = material.commit(&response, &mut history);
            }
        });
        State { displacement, points }
    }
}
