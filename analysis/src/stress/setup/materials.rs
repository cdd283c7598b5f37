//! The solver's materials: each metal as it is, and as it is in a grip, where it stays elastic.

use crate::job::{Grips, Metals, Method};
use karb_material::Material;
use karb_mesh::Mesh;
use karb_solver::Problem;

/// The polygon that stands for a curve is refined with the mesh, within these limits.
const POLYGON_REFINEMENT: [f64; 2] = [1.0, 4.0];

/// What one of a problem's materials stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Role {
    /// The number of its metal.
    pub metal: usize,
    pub in_grip: bool,
}

/// The role of each of a problem's materials.
pub(super) struct Materials(Vec<Role>);

impl Materials {
    pub fn role(&self, material: usize) -> Role {
        self.0[material]
    }

    /// The material of the same metal that may yield.
    pub fn outside_grips(&self, material: usize) -> usize {
        self.with_role(Role { in_grip: false, ..self.role(material) })
    }

    fn with_role(&self, role: Role) -> usize {
        self.0.iter().position(|&own| own == role).unwrap_or(0)
    }
}

/// Whether each cell is gripped. `points` marks the nodes of point loads and point supports.
pub(super) fn gripped_cells(mesh: &Mesh, grips: &Grips, points: &[bool]) -> Vec<bool> {
    let is_in_grip = |&node: &usize| {
        (grips.at_points && points[node]) || grips.zones.iter().any(|zone| zone.contains(mesh.nodes[node]))
    };
    let is_spared = |&node: &usize| grips.spared.is_some_and(|zone| zone.contains(mesh.nodes[node]));
    mesh.cells().map(|nodes| nodes.iter().any(is_in_grip) && !nodes.iter().any(is_spared)).collect()
}

/// A free, unloaded problem of some metals.
pub(super) fn problem(
    mesh: Mesh,
    metals: &Metals,
    method: &Method,
    gripped: &[bool],
) -> (Problem, Materials) {
    let mut metal_of_cell = vec![0; mesh.cell_count()];
    for (index, (region, _)) in metals.regions.iter().enumerate() {
        for &cell in mesh.regions.get(region).into_iter().flatten() {
            metal_of_cell[cell] = index + 1;
        }
    }

    let (mut materials, mut roles) = (Vec::new(), Vec::new());
    let refinement = method.refinement.clamp(POLYGON_REFINEMENT[0], POLYGON_REFINEMENT[1]);
    for (number, metal) in metals.all().enumerate() {
        let elastic = Material::elastic(metal.elasticity);
        let yielding = match &metal.hardening {
            Some(curve) if method.plasticity => {
                Material::hardening(metal.elasticity, curve, metal.rule, refinement).ok()
            }
            _ => None,
        };
        materials.extend([elastic.clone(), yielding.unwrap_or(elastic)]);
        roles.extend([true, false].map(|in_grip| Role { metal: number, in_grip }));
    }

    let roles = Materials(roles);
    let mut problem = Problem::new(mesh, method.space, Material::elastic(metals.main.elasticity));
    problem.materials = materials;
    problem.thicknesses = roles.0.iter().map(|role| metals.get(role.metal).thickness).collect();
    for (cell, material) in problem.regions.iter_mut().enumerate() {
        *material = roles.with_role(Role { metal: metal_of_cell[cell], in_grip: gripped[cell] });
    }
    (problem, roles)
}
