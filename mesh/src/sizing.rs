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

/// A size before refinement. A solid's is coarser, since its cells cost far more.
struct Share {
    plane: f64,
    solid: f64,
}

/// The settings for another try, over those that were asked for.
struct Retry {
    refinement: f64,
    tube: f64,
}

/// The tries after a failure, roughly the cheapest first. A slight change is often enough, as it moves every node.
const RETRIES: [Retry; 8] = [
    Retry { refinement: 1.07, tube: 1.0 },
    Retry { refinement: 1.0, tube: 0.5 },
    Retry { refinement: 1.18, tube: 1.0 },
    Retry { refinement: 1.18, tube: 0.5 },
    Retry { refinement: 1.35, tube: 1.0 },
    Retry { refinement: 1.1, tube: 0.25 },
    Retry { refinement: 1.6, tube: 1.0 },
    Retry { refinement: 1.6, tube: 0.5 },
];

/// The fewest wedges in half a turn, which keeps each of them within 60°.
const FEWEST_SECTORS: usize = 3;

/// The cells that touch the front leave at least half of the rosette's radius to its rings.
const LARGEST_CORE: f64 = 0.5;

/// An edge on a notch root turns by less than a radian, so that curving it folds nothing.
const LARGEST_TURN: f64 = 0.8;

/// A layer thinner than this share of a cell's width adds unknowns that the cell cannot use.
const FLATTEST_LAYER: f64 = 0.8;

impl Sizing {
    /// The default fineness for a plane mesh, with every element size divided by `refinement`.
    pub fn plane(refinement: f64) -> Self {
        Self { refinement, solid: false, retry: false, tube: 1.0 }
    }

    /// The default fineness for a solid mesh, with every element size divided by `refinement`.
    pub fn solid(refinement: f64) -> Self {
        Self { refinement, solid: true, retry: false, tube: 1.0 }
    }

    /// Tries ever finer settings, and thinner tubes, until one gives a mesh. The error is that of the last try.
    pub(crate) fn first_sound(
        self,
        attempt: impl Fn(Self) -> Result<Mesh, MeshError>,
    ) -> Result<Mesh, MeshError> {
        let mut outcome = attempt(self);
        for retry in RETRIES {
            if outcome.is_ok() {
                break;
            }
            let refinement = self.refinement * retry.refinement;
            outcome = attempt(Self { refinement, retry: true, tube: retry.tube, ..self });
        }
        outcome
    }

    pub(crate) fn is_retry(self) -> bool {
        self.retry
    }

    pub(crate) fn is_solid(self) -> bool {
        self.solid
    }

    /// Whether no column of an extruded mesh skips a level. That is so after a failure, since it lets the cells
    /// follow any front.
    pub(crate) fn keeps_every_level(self) -> bool {
        self.retry
    }

    /// A column skips a level that lies closer to the last than this share of its shortest edge in the plane.
    pub(crate) fn flattest_layer(self) -> f64 {
        if self.keeps_every_level() { 0.0 } else { FLATTEST_LAYER }
    }

    /// The radius of the tube round a front, over the largest that fits.
    pub(crate) fn tube_scale(self) -> f64 {
        self.tube
    }

    pub(crate) fn refinement(self) -> f64 {
        self.refinement
    }

    fn refined(self, share: Share) -> f64 {
        let unrefined = if self.solid { share.solid } else { share.plane };
        unrefined / self.refinement
    }

    /// The wedges in half a turn round a crack front.
    pub(crate) fn sectors(self) -> usize {
        let wedge = self.refined(Share { plane: 1.0 / 10.0, solid: 1.0 / 8.0 });
        (wedge.recip().round() as usize).max(FEWEST_SECTORS)
    }

    /// How much the element size grows for each unit of distance from a tip or a notch root.
    pub(crate) fn growth(self) -> f64 {
        self.refined(Share { plane: 0.32, solid: 0.48 })
    }

    /// The radius of the cells that touch the front, over that of the rosette.
    pub(crate) fn core(self) -> f64 {
        self.refined(Share { plane: 0.06, solid: 0.08 }).min(LARGEST_CORE)
    }

    /// The element size over the radius, at a notch root whose peak stress is a result.
    pub(crate) fn at_uncracked_root(self) -> f64 {
        self.refined(Share { plane: 0.03, solid: 0.12 }).min(LARGEST_TURN)
    }

    /// The element size over the radius, on an arc that need only keep its shape, such as a cracked root.
    pub(crate) fn on_arc(self) -> f64 {
        self.refined(Share { plane: 0.3, solid: 0.55 }).min(LARGEST_TURN)
    }

    /// The thickness of the layer of cells at a free face, over that of the solid. It is thin because the
    /// stress changes there from plane strain to plane stress.
    pub(crate) fn surface_layer(self) -> f64 {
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
        self.refined(Share { plane: 0.25, solid: 0.45 })
    }
}
