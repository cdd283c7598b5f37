//! A simple stress field whose tractions have given nodal forces.
//!
//! A traction jumps at a corner of the part, and turns with a curved face. The stress behind it does neither, so
//! it can be told from the forces even where two loaded faces share a node.

use super::piece::Facet;
use super::quadrature::Point;
use crate::Mesh;
use crate::files::deck::loading::Dof;
use crate::hashing::IndexMap;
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
    /// Only at nodes of the facets. Any force may act at a degree of freedom that is left out.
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
        let rows = self.forces.len();
        let (of_terms, areas) = self.nodal_forces(&terms, frame);
        // Forces over areas weigh small faces as much as large ones.
        let per_area =
            |forces: Vec<f64>| -> Vec<f64> { forces.iter().zip(&areas).map(|(f, a)| f / a).collect() };

        let mut basis: Vec<Direction> = Vec::new();
        for (index, forces) in of_terms.into_iter().enumerate() {
            let mut own = Direction { tractions: per_area(forces), sizes: vec![0.0; terms.len()] };
            own.tractions.extend(hints.of_terms.get(index).into_iter().flatten());
            own.sizes[index] = 1.0;
            own.remove(&basis);

            let length = dot(&own.tractions, &own.tractions).sqrt();
            if length > INDEPENDENT * (rows as f64).sqrt() {
                own.tractions.iter_mut().chain(&mut own.sizes).for_each(|value| *value /= length);
                basis.push(own);
            }
        }

        let wanted = per_area(self.forces.values().copied().collect());
        let allowed = TOLERANCE * largest(&wanted);
        let mut misfit = Direction { tractions: wanted, sizes: vec![0.0; terms.len()] };
        misfit.tractions.extend(&hints.wanted);
        misfit.remove(&basis);
        (allowed > 0.0 && largest(&misfit.tractions[..rows]) <= allowed).then(|| Fit {
            is_unique: basis.len() == terms.len(),
            terms,
            sizes: misfit.sizes.iter().map(|size| -size).collect(),
            frame,
            is_confirmed: basis.len() < rows,
        })
    }

    /// The traction of a field at a point of a facet.
    pub fn traction(&self, fit: &Fit, facet: &Facet, point: &Point) -> DVec3 {
        let at = fit.frame.scaled(point.at);
        let terms = fit.terms.iter().zip(&fit.sizes).filter(|(term, _)| self.acts_on(term, facet));
        terms
            .map(|(term, size)| term.stress * point.normal * term.slope.map_or(1.0, |axis| at[axis]) * *size)
            .sum()
    }

    fn acts_on(&self, term: &Term, facet: &Facet) -> bool {
        term.material.is_none_or(|material| material == self.material_of[facet.face.cell])
    }

    fn frame(&self) -> Option<Frame> {
        let corners = || self.facets.iter().flat_map(|facet| &facet.piece.span.nodes);
        let origin = self.mesh.nodes[*corners().next()?];
        let size = corners().map(|&node| self.mesh.nodes[node].distance(origin)).fold(0.0, f64::max);
        Some(Frame { origin, size })
    }

    /// The forces of each term at the degrees of freedom of `forces`, and the area that belongs to each of those.
    fn nodal_forces(&self, terms: &[Term], frame: Frame) -> (Vec<Vec<f64>>, Vec<f64>) {
        let rows: IndexMap<_, _> = self.forces.keys().map(|dof| (dof.node, dof.axis)).zip(0..).collect();
        let mut forces = vec![vec![0.0; rows.len()]; terms.len()];
        let mut areas = vec![0.0; rows.len()];
        for facet in self.facets {
            // For each node, ∫ N n dA, and the same times each coordinate.
            let mut integrals = vec![(DVec3::ZERO, DMat3::ZERO); facet.piece.span.nodes.len()];
            for point in facet.piece.span.points(&self.mesh.nodes) {
                let at = frame.scaled(point.at);
                for ((plain, by_axis), (_, value)) in integrals.iter_mut().zip(point.values()) {
                    let area = point.normal * value * point.measure;
                    *plain += area;
                    *by_axis += DMat3::from_cols(area * at.x, area * at.y, area * at.z);
                }
            }

            for (&node, (plain, by_axis)) in facet.piece.span.nodes.iter().zip(integrals) {
                for axis in 0..self.mesh.shape.dimension() {
                    let Some(&row): Option<&usize> = rows.get(&(node, axis)) else { continue };
                    areas[row] += facet.piece.share();
                    for (term, own) in
                        terms.iter().zip(&mut forces).filter(|(term, _)| self.acts_on(term, facet))
                    {
                        own[row] +=
                            term.stress.row(axis).dot(term.slope.map_or(plain, |slope| by_axis.col(slope)));
                    }
                }
            }
        }
        (forces, areas)
    }
}

impl Frame {
    fn scaled(self, at: DVec3) -> DVec3 {
        (at - self.origin) / self.size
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
