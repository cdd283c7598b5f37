//! What each load comes to on a meshed part, in words.

use super::body_loads::Body;
use super::face_loads::{self, upward};
use super::fault::{Fault, Remarks};
use super::forces;
use super::meshed::MeshedPart;
use crate::figures::{figure, place, tuple};
use crate::job::{Distribution, InnerLoad, Load, Metals};
use glam::DVec3;
use karb_material::Tensor;
use karb_solver::Space;

/// A component under this share of all the forces together is the mesh's, and is given as zero.
const NOISE: f64 = 1e-5;
/// Millimetres in a metre.
const METRE: f64 = 1000.0;

impl MeshedPart {
    /// The resultant of a load from outside.
    pub fn resultant(&self, load: &Load) -> Result<String, Fault> {
        Ok(self.net(forces::of(&self.problem, load, &mut Remarks::default())?))
    }

    /// The resultant of a load within the part or its cracks, or its extremes if it has none. It is empty for a load
    /// on cracks that are not there yet.
    pub fn inner_resultant(&self, load: &InnerLoad, metals: &Metals) -> Result<String, Fault> {
        let (problem, mesh) = (&self.problem, &self.problem.mesh);
        let body = Body { problem, materials: &self.materials, metals, is_first_mesh: false };
        Ok(match load {
            InnerLoad::Acceleration { .. } => {
                self.net(body.load(load)?.inner.forces.into_iter().enumerate().collect())
            }
            InnerLoad::Temperature { regions, rise } => {
                body.load(load)?;
                let cells = regions.iter().filter_map(|name| mesh.regions.get(name)).flatten();
                let nodes = if regions.is_empty() {
                    (0..mesh.nodes.len()).collect()
                } else {
                    cells.flat_map(|&cell| mesh.cell(cell)).copied().collect::<Vec<_>>()
                };
                let rises = || nodes.iter().filter_map(|&node| rise.at(mesh.nodes[node]).ok());
                let [low, high] =
                    [rises().fold(f64::MAX, f64::min), rises().fold(f64::MIN, f64::max)].map(figure);
                format!("from {low} to {high} K in the part, with no resultant")
            }
            InnerLoad::ResidualStress { stress, .. } => self.largest(stress),
            InnerLoad::UncrackedStress(stress) if mesh.fronts.is_empty() => self.largest(stress),
            _ if mesh.fronts.is_empty() => String::new(),
            _ => self.on_upper_faces(load)?,
        })
    }

    fn largest(&self, stress: &Distribution<Tensor>) -> String {
        let stresses = self.problem.mesh.nodes.iter().filter_map(|&at| stress.at(at).ok());
        format!(
            "up to {} MPa by von Mises",
            figure(stresses.map(|stress| stress.von_mises()).fold(0.0, f64::max))
        )
    }

    fn on_upper_faces(&self, load: &InnerLoad) -> Result<String, Fault> {
        let (problem, mesh) = (&self.problem, &self.problem.mesh);
        let (up, mut loaded) = (upward(mesh), face_loads::load(problem, load)?.inner.face_tractions);
        let is_upper = |face| mesh.face_normal(face).dot(up) < 0.0;
        // A half model may have only the lower faces.
        let sign = if loaded.iter().any(|own| is_upper(own.0)) { 1.0 } else { -1.0 };
        loaded.retain(|own| is_upper(own.0) == (sign > 0.0));

        let faces: Vec<_> = loaded.iter().map(|own| own.0).collect();
        let mut tractions = loaded.iter().flat_map(|own| &own.1);
        let forces = problem.try_traction(&faces, &mesh.shape.face_shape().face_points(), |_, _| {
            tractions.next().map(|own| own * sign).ok_or(())
        });
        let forces = forces.unwrap_or_default();
        let total = without_noise(forces.iter().sum(), forces.iter().map(|force| force.length()).sum());
        let [total, up] = [total, (1e3 * up).round() / 1e3].map(|vector| vector.to_array());
        let dimension = mesh.shape.dimension();
        Ok(format!(
            "at first {} N on the face towards {}",
            tuple(&total[..dimension]),
            place(&up[..dimension])
        ))
    }

    fn net(&self, forces: Vec<(usize, DVec3)>) -> String {
        let mesh = &self.problem.mesh;
        let (mut force, mut moment, mut sizes) = (DVec3::ZERO, DVec3::ZERO, [0.0; 2]);
        for (node, own) in forces {
            force += own;
            moment += mesh.nodes[node].cross(own);
            sizes = [sizes[0] + own.length(), sizes[1] + own.length() * mesh.nodes[node].length()];
        }
        let (force, moment) = (without_noise(force, sizes[0]), without_noise(moment, sizes[1]) / METRE);
        match self.problem.space {
            Space::Axisymmetric => {
                format!(
                    "in all {} N along the axis, and {} N outwards round it",
                    figure(force.y),
                    figure(force.x)
                )
            }
            Space::Solid => {
                format!(
                    "in all {} N, and {} N·m about the origin",
                    tuple(&force.to_array()),
                    tuple(&moment.to_array())
                )
            }
            _ => format!(
                "in all {} N, and {} N·m about the origin",
                tuple(&[force.x, force.y]),
                figure(moment.z)
            ),
        }
    }
}

fn without_noise(sum: DVec3, size: f64) -> DVec3 {
    sum.map(|part| if part.abs() < NOISE * size { 0.0 } else { part })
}
