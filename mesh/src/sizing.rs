//! How fine a mesh is. Every size is a share of some length of the geometry.

use crate::{Mesh, MeshError};

/// The fineness of a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sizing {
    /// Divides every element size.
    refinement: f64,
    /// Whether the mesh is for a solid, where each plane cell stands for many unknowns.
    solid: bool,
    /// Whether a mesh has failed already.
    retry: bool,
    /// Scales the tube round a front. A thinner one follows bends better.
    tube: f64,
}

impl Sizing {
    /// The default fineness for a plane mesh, with every element size divided by `refinement`.
    pub fn plane(refinement: f64) -> Self {
        Self { refinement, solid: false, retry: false, tube: 1.0 }
    }

    /// The default fineness for a solid mesh, with every element size divided by `refinement`.
    pub fn solid(refinement: f64) -> Self {
        Self { refinement, solid: true, retry: false, tube: 1.0 }
    }

    /// Tries ever finer settings, and thinner tubes, until one gives a mesh.
    pub(crate) fn first_sound(
        self,
        attempt: impl Fn(Self) -> Result<Mesh, MeshError>,
    ) -> Result<Mesh, MeshError> {
        let retry =
            |(finer, tube)| attempt(Self { refinement: self.refinement * finer, retry: true, tube, ..self });
        [(1.07, 1.0), (1.0, 0.5), (1.18, 1.0), (1.18, 0.5), (1.35, 1.0), (1.1, 0.25), (1.6, 1.0), (1.6, 0.5)]
            .into_iter()
            .fold(attempt(self), |outcome, settings| outcome.or_else(|_| retry(settings)))
    }

    pub(crate) fn is_solid(self) -> bool {
        self.solid
    }

    /// A column skips a level that lies closer to the last than this share of its shortest edge in the
    /// plane. After a failure none is skipped, which lets the cells follow any front.
    pub(crate) fn flattest(self) -> f64 {
        if self.retry { 0.0 } else { 0.8 }
    }

    pub(crate) fn tube(self) -> f64 {
        self.tube
    }

    pub(crate) fn refinement(self) -> f64 {
        self.refinement
    }

    fn scaled(self, plane: f64, solid: f64) -> f64 {
        (if self.solid { solid } else { plane }) / self.refinement
    }

    /// The wedges in half a turn round a crack front.
    pub(crate) fn sectors(self) -> usize {
        (self.scaled(1.0 / 10.0, 1.0 / 8.0).recip().round() as usize).max(3)
    }

    /// How much the element size grows for each unit of distance from a tip or a notch root.
    pub(crate) fn growth(self) -> f64 {
        self.scaled(0.32, 0.48)
    }

    /// The radius of the cells that touch the front, over that of the rosette.
    pub(crate) fn core(self) -> f64 {
        self.scaled(0.06, 0.08).min(0.5)
    }

    /// The element size at a notch root, over its radius. A cracked root carries little stress.
    pub(crate) fn root(self, cracked: bool) -> f64 {
        if cracked { self.scaled(0.3, 0.55) } else { self.scaled(0.03, 0.12) }.min(0.8)
    }

    /// The thickness of the layer of cells at a free face, over that of the solid.
    pub(crate) fn skin(self) -> f64 {
        0.025 / self.refinement
    }

    /// How much the layers thicken for each unit of distance from a free face.
    pub(crate) fn layer_growth(self) -> f64 {
        0.42 / self.refinement
    }

    /// The fewest elements along a quarter of an elliptical front.
    pub(crate) fn front_segments(self) -> f64 {
        8.0 * self.refinement
    }

    /// The largest element, over the height of the section.
    pub(crate) fn largest(self) -> f64 {
        self.scaled(0.25, 0.45)
    }
}
