//! Sole use of Gmsh's global state, and the calls that every job shares.
//!
//! `gmsh-sys` binds API 4.4, and many of its functions have changed since. Those taken from it here have
//! the same signature in the headers of 4.4, 4.8 and 4.15; the others are declared below, by version.

use super::library;
use crate::MeshError;
use glam::DVec3;
use gmsh_sys as sys;
use std::collections::HashMap;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(gmsh_4_8)]
type SizeCallback = unsafe extern "C" fn(c_int, c_int, f64, f64, f64, *mut c_void) -> f64;
#[cfg(not(gmsh_4_8))]
type SizeCallback = unsafe extern "C" fn(c_int, c_int, f64, f64, f64, f64, *mut c_void) -> f64;

unsafe extern "C" {
    fn gmshInitialize(
        argc: c_int,
        argv: *mut *mut c_char,
        read_config_files: c_int,
        #[cfg(not(gmsh_4_8))] run: c_int,
        status: *mut c_int,
    );
    pub(super) fn gmshModelGeoAddCurveLoop(
        curves: *const c_int,
        count: usize,
        tag: c_int,
        reorient: c_int,
        status: *mut c_int,
    ) -> c_int;
    pub(super) fn gmshLoggerGetLastError(message: *mut *mut c_char, status: *mut c_int);
    fn gmshModelMeshRemoveSizeCallback(status: *mut c_int);
    fn gmshModelMeshSetSizeCallback(callback: SizeCallback, data: *mut c_void, status: *mut c_int);
}

/// The wanted edge length at a position.
pub(crate) type SizeField<'a> = &'a dyn Fn(DVec3) -> f64;

unsafe extern "C" fn size_at(
    _dimension: c_int,
    _tag: c_int,
    x: f64,
    y: f64,
    z: f64,
    #[cfg(not(gmsh_4_8))] _proposed: f64,
    data: *mut c_void,
) -> f64 {
    // SAFETY: `Session::generate` passes a pointer to a field that outlives the meshing.
    let size = unsafe { *data.cast::<SizeField>() };
    size(DVec3::new(x, y, z))
}

/// Guards Gmsh's global state and the C library's `rand`, which Gmsh and METIS both seed and draw from.
/// Holding it round either keeps runs repeatable.
pub fn c_random_lock() -> MutexGuard<'static, ()> {
    static LOCK: Mutex<()> = Mutex::new(());
    LOCK.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Stands for the type of an argument, which the compiler then infers.
macro_rules! inferred {
    ($argument:expr) => {
        _
    };
}

/// Calls a Gmsh function, passing and checking its last argument, the status.
macro_rules! call {
    ($task:literal, $($function:ident)::+ $(, $argument:expr)*) => {{
        let mut status: c_int = 0;
        let declared = || {
            let pointer: unsafe extern "C" fn($($crate::gmsh::session::inferred!($argument),)* _) -> _ = $($function)::+;
            pointer
        };
        // SAFETY: the signature is that of the loaded version, each pointer comes with the length of what
        // it points to, and the caller holds the lock.
        let value = unsafe {
            match $crate::gmsh::library::find(concat!(stringify!($($function)::+), "\0"), declared) {
                Some(function) => Some(function($($argument,)* &mut status)),
                None => None,
            }
        };
        value.filter(|_| status == 0).ok_or(MeshError::Gmsh($task))
    }};
}

pub(super) use {call, inferred};

/// An array that Gmsh allocates and we free.
pub(super) struct Array<T> {
    pub data: *mut T,
    pub length: usize,
}

impl<T> Array<T> {
    pub fn new() -> Self {
        Self { data: null_mut(), length: 0 }
    }

    pub fn items(&self) -> &[T] {
        if self.data.is_null() {
            return &[];
        }
        // SAFETY: Gmsh has set the pointer and the length together.
        unsafe { std::slice::from_raw_parts(self.data, self.length) }
    }
}

impl<T> Drop for Array<T> {
    fn drop(&mut self) {
        // SAFETY: the pointer is null or Gmsh's, and is freed once.
        unsafe {
            if let Some(free) = library::find("gmshFree\0", || sys::gmshFree as unsafe extern "C" fn(_)) {
                free(self.data.cast());
            }
        }
    }
}

/// Sole use of Gmsh, with an empty model.
pub(super) struct Session {
    _lock: MutexGuard<'static, ()>,
}

const OPTIONS: [(&CStr, f64); 9] = [
    (c"General.Terminal", 0.0),
    // An exception thrown inside Gmsh's parallel regions would abort the process, so errors are found by
    // checking the mesh instead.
    (c"General.AbortOnError", 0.0),
    (c"General.NumThreads", 1.0),
    (c"Geometry.AutoCoherence", 0.0),
    (c"Geometry.Tolerance", 1e-13),
    // Every line that Gmsh is given stays one edge, so the sizes along it need no integrating.
    (c"Mesh.LcIntegrationPrecision", 1.0),
    (c"Mesh.MeshSizeExtendFromBoundary", 0.0),
    (c"Mesh.MeshSizeFromPoints", 0.0),
    (c"Mesh.RandomFactor", 1e-11),
];

/// Gmsh's numbers for its straight cells.
const TRIANGLE: c_int = 2;
const TETRAHEDRON: c_int = 4;

static STARTED: AtomicBool = AtomicBool::new(false);

impl Session {
    pub fn open() -> Result<Self, MeshError> {
        if !library::load() {
            return Err(MeshError::Gmsh(concat!(
                "be loaded: install ",
                env!("KARB_GMSH_NAME"),
                ", as with `sudo apt-get install libgmsh-dev`"
            )));
        }
        let session = Self { _lock: c_random_lock() };
        if !STARTED.swap(true, Ordering::Relaxed) {
            #[cfg(gmsh_4_8)]
            call!("start", gmshInitialize, 0, null_mut(), 0)?;
            #[cfg(not(gmsh_4_8))]
            call!("start", gmshInitialize, 0, null_mut(), 0, 0)?;
        }
        for (name, value) in OPTIONS {
            session.set(name, value)?;
        }
        call!("clear its model", sys::gmshClear)?;
        Ok(session)
    }

    /// The position of each node of the mesh, by its tag.
    fn nodes(&self) -> Result<HashMap<usize, DVec3>, MeshError> {
        let (mut tags, mut xyz, mut uv) = (Array::new(), Array::new(), Array::new());
        #[rustfmt::skip]
        call!("return its nodes", sys::gmshModelMeshGetNodes, &mut tags.data, &mut tags.length,
            &mut xyz.data, &mut xyz.length, &mut uv.data, &mut uv.length, -1, -1, 0, 0)?;
        Ok(tags
            .items()
            .iter()
            .copied()
            .zip(xyz.items().as_chunks().0.iter().copied().map(DVec3::from_array))
            .collect())
    }

    /// The node tags of the straight triangles or tetrahedra, cell after cell.
    fn cells(&self, corners: usize) -> Result<Array<usize>, MeshError> {
        let (mut cells, mut nodes) = (Array::new(), Array::new());
        let kind = if corners == 3 { TRIANGLE } else { TETRAHEDRON };
        #[rustfmt::skip]
        call!("return its cells", sys::gmshModelMeshGetElementsByType, kind, &mut cells.data,
            &mut cells.length, &mut nodes.data, &mut nodes.length, -1, 0, 1)?;
        Ok(nodes)
    }

    pub fn set(&self, option: &CStr, value: f64) -> Result<(), MeshError> {
        call!("take an option", sys::gmshOptionSetNumber, option.as_ptr(), value)
    }

    /// Meshes the model. New points are added to `points`, and the cells refer to that list.
    pub fn generate<const CORNERS: usize>(
        &self,
        points: &mut Vec<DVec3>,
        size: SizeField,
    ) -> Result<Vec<[usize; CORNERS]>, MeshError> {
        let field = std::ptr::from_ref(&size).cast_mut().cast();
        call!("take the element sizes", gmshModelMeshSetSizeCallback, size_at, field)?;
        let meshed = call!("mesh the body", sys::gmshModelMeshGenerate, CORNERS as c_int - 1);
        call!("drop the element sizes", gmshModelMeshRemoveSizeCallback).and(meshed)?;

        // Gmsh renumbers nodes but never moves those it was given.
        let key = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
        let given: HashMap<_, _> = points.iter().enumerate().map(|(i, &point)| (key(point), i)).collect();
        let (positions, corners) = (self.nodes()?, self.cells(CORNERS)?);
        let mut indices = HashMap::new();
        let mut index = |tag: &usize| {
            let at = *positions.get(tag).ok_or(MeshError::Gmsh("return its nodes"))?;
            Ok(*indices.entry(*tag).or_insert_with(|| {
                given.get(&key(at)).copied().unwrap_or_else(|| {
                    points.push(at);
                    points.len() - 1
                })
            }))
        };
        let corners = corners.items().iter().map(&mut index).collect::<Result<Vec<_>, _>>()?;
        Ok(corners.as_chunks().0.to_vec())
    }
}
