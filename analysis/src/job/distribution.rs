//! Quantities that vary from place to place.

use glam::DVec3;
use karb_mesh::Locator;
use std::fmt;
use std::ops::{Add, Mul};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// The value at a place, or a sentence that says why there is none there.
pub type Lookup<T> = Arc<dyn Fn(DVec3) -> Result<T, String> + Send + Sync + RefUnwindSafe>;

/// A quantity that may vary from place to place in any way.
#[derive(Clone)]
pub struct Distribution<T>(Lookup<T>);

impl<T: 'static> Distribution<T> {
    /// One that has a value everywhere.
    pub fn new(at: impl Fn(DVec3) -> T + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Arc::new(move |place| Ok(at(place))))
    }

    /// One that may not cover the part, times a factor.
    pub fn scaled(at: Lookup<T>, factor: f64) -> Self
    where
        T: Mul<f64, Output = T>,
    {
        Self(Arc::new(move |place| Ok(at(place)? * factor)))
    }

    /// One that has a value at each node of a mesh.
    pub fn on_mesh(mesh: Arc<Locator>, nodal: Vec<T>) -> Self
    where
        T: Copy + Default + Add<Output = T> + Mul<f64, Output = T> + Send + Sync + RefUnwindSafe,
    {
        Self::new(move |place| {
            let (cell, at) = mesh.find(place);
            let weighted = mesh.mesh.cell(cell).iter().zip(mesh.mesh.shape.values(at));
            weighted.fold(T::default(), |sum, (&node, value)| sum + nodal[node] * value)
        })
    }

    /// The value at a place, or why there is none.
    pub fn at(&self, place: DVec3) -> Result<T, String> {
        self.0(place)
    }
}

impl<T> fmt::Debug for Distribution<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Distribution").finish_non_exhaustive()
    }
}
