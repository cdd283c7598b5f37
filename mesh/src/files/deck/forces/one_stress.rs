//! One simple stress for the whole part, which gives the forces on all its faces, loaded or free.

use super::piece::Facet;
use super::stress_fit::{Fit, Hints, Patch, Term, uniform_stress, with_slopes};
use super::surroundings::Surroundings;
use crate::files::deck::loading::Dof;
use glam::{DMat3, DVec3};

/// The most materials that are each tried with a stress of their own; the work grows as their square.
const MOST_MATERIALS: usize = 8;
/// The weight of displacements beside forces: so small that they settle only what the forces leave open.
const HINT_WEIGHT: f64 = 1e-3;

/// A stress that is uniform, uniform in each material, or linear, if one fits.
pub(super) fn fit(patch: &Patch, surroundings: &Surroundings) -> Option<Fit> {
    let dimension = patch.mesh.shape.dimension();
    let uniform = uniform_stress(dimension, None);
    if let Some(fit) = patch.fit(uniform.clone()) {
        let settled = if fit.is_unique { None } else { fit_with_displacements(patch, surroundings, uniform) };
        return settled.or(Some(fit));
    }

    let confirmed = |terms: Vec<Term>| patch.fit(terms).filter(|fit| fit.is_confirmed);
    let materials = material_count(surroundings);
    if (2..=MOST_MATERIALS).contains(&materials)
        && let Some(fit) =
            confirmed((0..materials).flat_map(|own| uniform_stress(dimension, Some(own))).collect())
    {
        return Some(fit);
    }
    confirmed(with_slopes(dimension, &uniform))
}

/// Both sides of each face between two materials. Their tractions must balance.
pub(super) fn interfaces(surroundings: &Surroundings) -> Vec<Facet> {
    let Surroundings { part, material_of, .. } = *surroundings;
    if !(2..=MOST_MATERIALS).contains(&material_count(surroundings)) {
        return Vec::new();
    }

    let mut between = Vec::new();
    part.mesh.visit_faces(
        |_| true,
        |faces| {
            if let [own, other] = faces
                && material_of[own.cell] != material_of[other.cell]
            {
                between.extend(faces);
            }
        },
    );
    Facet::all(part, &between).0
}

fn material_count(surroundings: &Surroundings) -> usize {
    surroundings.material_of.iter().max().map_or(0, |last| last + 1)
}

/// Where nearly every node is held, too few forces are left to fix the stress. The strain of the prescribed
/// displacements then tells the rest, by Hooke's law.
fn fit_with_displacements(patch: &Patch, surroundings: &Surroundings, mut terms: Vec<Term>) -> Option<Fit> {
    let [stiffness, poisson] = surroundings.elastic?;
    let [low, high] = patch.mesh.bounds();
    let size = low.distance(high);
    let at_held = |field: &dyn Fn(DVec3) -> DVec3| -> Vec<f64> {
        let value = |dof: &Dof| field((patch.mesh.nodes[dof.node] - low) / size)[dof.axis];
        surroundings.displacements.keys().map(value).collect()
    };

    let mut of_terms = Vec::new();
    for Term { stress, .. } in &terms {
        let trace = stress.x_axis.x + stress.y_axis.y + stress.z_axis.z;
        let strain = *stress * (1.0 + poisson) - DMat3::IDENTITY * poisson * trace;
        of_terms.push(at_held(&|at| strain * at * HINT_WEIGHT));
    }
    for axis in DVec3::AXES {
        of_terms.extend([at_held(&|_| axis), at_held(&|at| axis.cross(at))]);
    }
    // The rigid motions have no stress.
    terms.resize(of_terms.len(), Term { stress: DMat3::ZERO, slope: None, material: None });

    let wanted = surroundings.displacements.values().map(|moved| moved * stiffness / size * HINT_WEIGHT);
    patch.fit_with(terms, &Hints { of_terms, wanted: wanted.collect() })
}
