//! A simple stress field whose tractions have given nodal forces.
//!
//! A traction jumps at a corner of the part, and turns with a curved face. The stress behind it does neither, so
//! it can be told from the forces even where two loaded faces share a node.

use super::simplex::Facet;
use crate::Mesh;
use crate::files::deck::loading::Dof;
use glam::{DMat3, DVec3};
use std::collections::BTreeMap;

/// A field fits if no traction is out by more than this share of the largest: forces may have four digits.
const TOLERANCE: f64 = 1e-3;
/// A term is dropped if the earlier ones leave it less than this, which is the rounding of coordinates.
const INDEPENDENT: f64 = 1e-5;

/// One term of a stress field.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub stress: DMat3,
    /// The axis along which it grows; `None` if it is uniform.
    pub slope: Option<usize>,
    /// The material that it is confined to.
    pub material: Option<usize>,
}

/// Faces of the surface, and the forces that their tractions must have.
pub(super) struct Patch<'a> {
    pub mesh: &'a Mesh,
    pub material_of: &'a [usize],
    pub facets: &'a [&'a Facet],
    /// Only at corners of the facets. Any force may act at a degree of freedom that is left out.
    pub forces: BTreeMap<Dof, f64>,
}

/// A field that fits.
pub(super) struct Fit {
    terms: Vec<Term>,
    sizes: Vec<f64>,
    frame: Frame,
    /// Whether there were more forces than the field needed, so that the fit is no matter of course.
    pub is_confirmed: bool,
    /// Whether no other field of its terms has the same forces.
    pub is_unique: bool,
}

/// Further equations, which a field follows as well as it can, and need not meet.
#[derive(Default)]
pub(super) struct Hints {
    /// What each term gives for them.
    pub of_terms: Vec<Vec<f64>>,
    pub wanted: Vec<f64>,
}

/// Coordinates that are of order one on a patch.
#[derive(Clone, Copy)]
struct Frame {
    origin: DVec3,
    size: f64,
}

/// One of an orthonormal basis of nodal tractions, and the size of each term in it.
struct Direction {
    tractions: Vec<f64>,
    sizes: Vec<f64>,
}

impl Patch<'_> {
    /// The least-squares field, by Gram and Schmidt's method, if it fits.
    pub fn fit(&self, terms: Vec<Term>) -> Option<Fit> {
        self.fit_with(terms, &Hints::default())
    }

    pub fn fit_with(&self, terms: Vec<Term>, hints: &Hints) -> Option<Fit> {
        let frame = self.frame()?;
        let rows: BTreeMap<Dof, usize> = self.forces.keys().copied().zip(0..).collect();
        // Forces over areas weigh small faces as much as large ones.
        let areas = self.nodal_forces(&rows, |_, _| DVec3::ONE);
        let per_area =
            |forces: Vec<f64>| -> Vec<f64> { forces.iter().zip(&areas).map(|(f, a)| f / a).collect() };

        let mut basis: Vec<Direction> = Vec::new();
        for (index, term) in terms.iter().enumerate() {
            let forces = self.nodal_forces(&rows, |facet, node| self.term_traction(term, frame, facet, node));
            let mut own = Direction { tractions: per_area(forces), sizes: vec![0.0; terms.len()] };
            own.tractions.extend(hints.of_terms.get(index).into_iter().flatten());
            own.sizes[index] = 1.0;
            own.remove(&basis);

            let length = dot(&own.tractions, &own.tractions).sqrt();
            if length > INDEPENDENT * (rows.len() as f64).sqrt() {
                own.tractions.iter_mut().chain(&mut own.sizes).for_each(|value| *value /= length);
                basis.push(own);
            }
        }

        let wanted = per_area(self.forces.values().copied().collect());
        let allowed = TOLERANCE * largest(&wanted);
        let mut misfit = Direction { tractions: wanted, sizes: vec![0.0; terms.len()] };
        misfit.tractions.extend(&hints.wanted);
        misfit.remove(&basis);
        (allowed > 0.0 && largest(&misfit.tractions[..rows.len()]) <= allowed).then(|| Fit {
            is_unique: basis.len() == terms.len(),
            terms,
            sizes: misfit.sizes.iter().map(|size| -size).collect(),
            frame,
            is_confirmed: basis.len() < rows.len(),
        })
    }

    /// The traction of a field on a facet, at one of its corners.
    pub fn traction(&self, fit: &Fit, facet: &Facet, node: usize) -> DVec3 {
        let terms = fit.terms.iter().zip(&fit.sizes);
        terms.map(|(term, size)| self.term_traction(term, fit.frame, facet, node) * *size).sum()
    }

    fn term_traction(&self, term: &Term, frame: Frame, facet: &Facet, node: usize) -> DVec3 {
        if term.material.is_some_and(|material| material != self.material_of[facet.face.cell]) {
            return DVec3::ZERO;
        }
        let at = (self.mesh.nodes[node] - frame.origin) / frame.size;
        term.stress * facet.normal * term.slope.map_or(1.0, |axis| at[axis])
    }

    fn frame(&self) -> Option<Frame> {
        let corners = || self.facets.iter().flat_map(|facet| &facet.simplex.corners);
        let origin = self.mesh.nodes[*corners().next()?];
        let size = corners().map(|&node| self.mesh.nodes[node].distance(origin)).fold(0.0, f64::max);
        Some(Frame { origin, size })
    }

    /// The force of a traction at each row's degree of freedom.
    fn nodal_forces(
        &self,
        rows: &BTreeMap<Dof, usize>,
        traction: impl Fn(&Facet, usize) -> DVec3,
    ) -> Vec<f64> {
        let mut forces = vec![0.0; rows.len()];
        for facet in self.facets {
            for axis in 0..self.mesh.shape.dimension() {
                for (node, force) in facet.simplex.corner_forces(|node| traction(facet, node)[axis]) {
                    if force != 0.0
                        && let Some(&row) = rows.get(&Dof { node, axis })
                    {
                        forces[row] += force;
                    }
                }
            }
        }
        forces
    }
}

impl Direction {
    /// Takes away its part along each of a basis.
    fn remove(&mut self, basis: &[Self]) {
        for other in basis {
            let along = dot(&self.tractions, &other.tractions);
            let own = self.tractions.iter_mut().chain(&mut self.sizes);
            for (value, part) in own.zip(other.tractions.iter().chain(&other.sizes)) {
                *value -= along * part;
            }
        }
    }
}

fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

/// The stress that is 1 in a row and a column.
fn unit(row: usize, column: usize) -> DMat3 {
    let mut stress = DMat3::ZERO;
    stress.col_mut(column)[row] = 1.0;
    stress
}

/// The terms of any uniform stress in a material, or in all.
pub(super) fn uniform_stress(dimension: usize, material: Option<usize>) -> Vec<Term> {
    let mut terms = Vec::new();
    for row in 0..dimension {
        for column in row..dimension {
            terms.push(Term { stress: unit(row, column) + unit(column, row), slope: None, material });
        }
    }
    terms
}

/// The terms of a uniform stress that pull along one axis.
pub(super) fn uniform_along(dimension: usize, axis: usize) -> Vec<Term> {
    (0..dimension).map(|column| Term { stress: unit(axis, column), slope: None, material: None }).collect()
}

/// Some uniform terms, and the same as they vary linearly.
pub(super) fn with_slopes(dimension: usize, uniform: &[Term]) -> Vec<Term> {
    let mut terms = uniform.to_vec();
    for axis in 0..dimension {
        terms.extend(uniform.iter().map(|term| Term { slope: Some(axis), ..*term }));
    }
    terms
}
