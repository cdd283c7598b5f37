//! The one module that calls Gmsh.
//!
//! `gmsh-sys` binds API 4.4, and many of its functions have changed since. Those taken from it here have
//! the same signature in the headers of 4.4, 4.8 and 4.15; the others are declared below, by version.
#![allow(unsafe_code)]

use crate::MeshError;
use glam::{DVec2, DVec3};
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
    fn gmshModelGeoAddCurveLoop(
        curves: *const c_int,
        count: usize,
        tag: c_int,
        reorient: c_int,
        status: *mut c_int,
    ) -> c_int;
    fn gmshLoggerGetLastError(message: *mut *mut c_char, status: *mut c_int);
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

/// Calls a Gmsh function, passing and checking its last argument, the status.
macro_rules! call {
    ($task:literal, $function:path $(, $argument:expr)*) => {{
        let mut status: c_int = 0;
        // SAFETY: the signature is that of the linked version, each pointer comes with the length of what
        // it points to, and the caller holds the lock.
        let value = unsafe { $function($($argument,)* &mut status) };
        if status == 0 { Ok(value) } else { Err(MeshError::Gmsh($task)) }
    }};
}

/// An array that Gmsh allocates and we free.
struct Array<T> {
    data: *mut T,
    length: usize,
}

impl<T> Array<T> {
    fn new() -> Self {
        Self { data: null_mut(), length: 0 }
    }

    fn items(&self) -> &[T] {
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
        unsafe { sys::gmshFree(self.data.cast()) }
    }
}

/// Sole use of Gmsh, with an empty model.
struct Session {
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

static STARTED: AtomicBool = AtomicBool::new(false);

impl Session {
    fn open() -> Result<Self, MeshError> {
        let session = Self { _lock: c_random_lock() };
        if !STARTED.swap(true, Ordering::Relaxed) {
            #[cfg(gmsh_4_8)]
            call!("start", gmshInitialize, 0, null_mut(), 0)?;
            #[cfg(not(gmsh_4_8))]
            call!("start", gmshInitialize, 0, null_mut(), 0, 0)?;
        }
        for (name, value) in OPTIONS {
            call!("start", sys::gmshOptionSetNumber, name.as_ptr(), value)?;
        }
        call!("clear its model", sys::gmshClear)?;
        Ok(session)
    }

    /// Meshes the model. New points are added to `points`, and the cells refer to that list.
    fn generate<const CORNERS: usize>(
        &self,
        points: &mut Vec<DVec3>,
        size: SizeField,
    ) -> Result<Vec<[usize; CORNERS]>, MeshError> {
        let field = std::ptr::from_ref(&size).cast_mut().cast();
        call!("take the element sizes", gmshModelMeshSetSizeCallback, size_at, field)?;
        let meshed = call!("mesh the body", sys::gmshModelMeshGenerate, CORNERS as c_int - 1);
        call!("drop the element sizes", gmshModelMeshRemoveSizeCallback).and(meshed)?;

        let (mut tags, mut xyz, mut uv) = (Array::new(), Array::new(), Array::new());
        #[rustfmt::skip]
        call!("return its nodes", sys::gmshModelMeshGetNodes, &mut tags.data, &mut tags.length,
            &mut xyz.data, &mut xyz.length, &mut uv.data, &mut uv.length, -1, -1, 0, 0)?;
        // Gmsh renumbers nodes but never moves those it was given.
        let key = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
        let given: HashMap<_, _> = points.iter().enumerate().map(|(i, &point)| (key(point), i)).collect();
        let positions: HashMap<_, _> =
            tags.items().iter().zip(xyz.items().chunks_exact(3).map(DVec3::from_slice)).collect();

        let (mut cells, mut corners) = (Array::new(), Array::new());
        let kind = if CORNERS == 3 { 2 } else { 4 };
        #[rustfmt::skip]
        call!("return its cells", sys::gmshModelMeshGetElementsByType, kind, &mut cells.data,
            &mut cells.length, &mut corners.data, &mut corners.length, -1, 0, 1)?;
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

/// Fails unless the faces that belong to one cell only are exactly the given ones.
fn check_filled<const CORNERS: usize, const FACE: usize>(
    cells: &[[usize; CORNERS]],
    boundary: impl Iterator<Item = [usize; FACE]>,
) -> Result<(), MeshError> {
    let sides = |cell: &[usize; CORNERS]| {
        let cell = *cell;
        (0..CORNERS).map(move |skip| std::array::from_fn(|i| cell[(skip + 1 + i) % CORNERS]))
    };
    let mut faces: Vec<_> = cells.iter().flat_map(sides).chain(boundary).collect();
    faces.iter_mut().for_each(|face| face.sort_unstable());
    faces.sort_unstable();
    let paired = faces.chunk_by(|a, b| a == b).all(|same| same.len() == 2);
    if paired { Ok(()) } else { Err(MeshError::Gmsh("fill the body")) }
}

/// Edges and points inside a polygon that its triangles must keep.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inlay {
    pub edges: Vec<[usize; 2]>,
    pub points: Vec<usize>,
}

/// Fills polygons with triangles, without dividing their sides. The first loop is the outer one. Inner
/// points are added to `points`.
pub(crate) fn triangulate(
    points: &mut Vec<DVec2>,
    loops: &[Vec<usize>],
    inlay: &Inlay,
    size: &dyn Fn(DVec2) -> f64,
) -> Result<Vec<[usize; 3]>, MeshError> {
    let session = Session::open()?;
    let tag = |point: usize| point as c_int + 1;
    let sides = |ring: &Vec<usize>| -> Vec<_> {
        (0..ring.len()).map(|i| [ring[i], ring[(i + 1) % ring.len()]]).collect()
    };
    let mut used = [&loops.concat(), inlay.edges.as_flattened(), &inlay.points].concat();
    used.sort_unstable();
    used.dedup();
    for point in used {
        let DVec2 { x, y } = points[point];
        call!("add a point", sys::gmshModelGeoAddPoint, x, y, 0.0, 0.0, tag(point))?;
    }
    let add_lines = |edges: &[[usize; 2]]| -> Result<Vec<c_int>, MeshError> {
        let add = |&[from, to]: &[usize; 2]| {
            let line = call!("add a line", sys::gmshModelGeoAddLine, tag(from), tag(to), -1)?;
            call!(
                "fix a line",
                sys::gmshModelGeoMeshSetTransfiniteCurve,
                line,
                2,
                c"Progression".as_ptr(),
                1.0
            )?;
            Ok(line)
        };
        edges.iter().map(add).collect()
    };
    let mut wires = Vec::new();
    for ring in loops {
        let lines = add_lines(&sides(ring))?;
        wires.push(call!("close an outline", gmshModelGeoAddCurveLoop, lines.as_ptr(), lines.len(), -1, 0)?);
    }
    let surface =
        call!("add a surface", sys::gmshModelGeoAddPlaneSurface, wires.as_mut_ptr(), wires.len(), -1)?;
    let inlaid = [inlay.points.iter().map(|&point| tag(point)).collect(), add_lines(&inlay.edges)?];
    call!("build the geometry", sys::gmshModelGeoSynchronize)?;
    for (dimension, mut tags) in (0..).zip(inlaid).filter(|(_, tags)| !tags.is_empty()) {
        call!(
            "keep an inner line",
            sys::gmshModelMeshEmbed,
            dimension,
            tags.as_mut_ptr(),
            tags.len(),
            2,
            surface
        )?;
    }
    let mut spatial: Vec<_> = points.iter().map(|point| point.extend(0.0)).collect();
    let triangles = session.generate(&mut spatial, &|at| size(at.truncate()))?;
    check_filled(&triangles, loops.iter().flat_map(sides))?;
    *points = spatial.iter().map(|point| point.truncate()).collect();
    Ok(triangles)
}

/// Fills a closed surface with tetrahedra, without dividing its triangles. Inner points are added to `points`.
pub(crate) fn tetrahedralise(
    points: &mut Vec<DVec3>,
    surface: &[[usize; 3]],
    size: SizeField,
) -> Result<Vec<[usize; 4]>, MeshError> {
    let session = Session::open()?;
    let mut corners: Vec<_> = surface.as_flattened().iter().map(|point| point + 1).collect();
    let mut tags = corners.clone();
    tags.sort_unstable();
    tags.dedup();
    let mut xyz: Vec<_> = tags.iter().flat_map(|tag| points[tag - 1].to_array()).collect();
    let mut skin = call!("add a surface", sys::gmshModelAddDiscreteEntity, 2, -1, null_mut(), 0)?;
    #[rustfmt::skip]
    call!("take the nodes", sys::gmshModelMeshAddNodes, 2, skin, tags.as_mut_ptr(), tags.len(),
        xyz.as_mut_ptr(), xyz.len(), null_mut(), 0)?;
    #[rustfmt::skip]
    call!("take the triangles", sys::gmshModelMeshAddElementsByType, skin, 2, null_mut(), 0,
        corners.as_mut_ptr(), corners.len())?;
    let mut shell = call!("close a surface", sys::gmshModelGeoAddSurfaceLoop, &mut skin, 1, -1)?;
    call!("add a volume", sys::gmshModelGeoAddVolume, &mut shell, 1, -1)?;
    call!("build the geometry", sys::gmshModelGeoSynchronize)?;
    let cells = session.generate(points, size)?;
    check_filled(&cells, surface.iter().copied())?;
    Ok(cells)
}

/// Meshes a geometry file in quadratic cells, and writes them in the format MSH 4.1. The error is Gmsh's own
/// message. A script is run, so it must have been checked.
pub(crate) fn mesh_file(geometry: &CStr, output: &CStr, refinement: f64) -> Result<(), String> {
    let _session = Session::open().map_err(|error| error.to_string())?;
    let last_error = || {
        let mut message = Array::<c_char>::new();
        call!("report", gmshLoggerGetLastError, &mut message.data)
            .ok()
            .filter(|()| !message.data.is_null())?;
        // SAFETY: Gmsh has returned a string that ends in a null.
        Some(unsafe { CStr::from_ptr(message.data) }.to_string_lossy().into_owned())
            .filter(|text| !text.is_empty())
    };
    let set =
        |name: &CStr, value: f64| call!("take an option", sys::gmshOptionSetNumber, name.as_ptr(), value);
    let work = || {
        // Gmsh's usual settings, which the script may change.
        for name in
            [c"Geometry.AutoCoherence", c"Mesh.MeshSizeExtendFromBoundary", c"Mesh.MeshSizeFromPoints"]
        {
            set(name, 1.0)?;
        }
        set(c"Mesh.LcIntegrationPrecision", 1e-9)?;
        set(c"Geometry.Tolerance", 1e-8)?;
        set(c"Mesh.RandomFactor", 1e-9)?;
        set(c"Mesh.MeshSizeFromCurvature", 16.0)?;
        call!("read the file", sys::gmshMerge, geometry.as_ptr())?;
        if last_error().is_some() {
            return Ok(());
        }
        let mut factor = 1.0;
        call!("give an option", sys::gmshOptionGetNumber, c"Mesh.MeshSizeFactor".as_ptr(), &mut factor)?;
        let forced = [
            (c"Mesh.MeshSizeFactor", factor / refinement),
            (c"Mesh.ElementOrder", 2.0),
            (c"Mesh.SecondOrderIncomplete", 1.0),
            (c"Mesh.SaveAll", 1.0),
            (c"Mesh.MshFileVersion", 4.1),
        ];
        forced.into_iter().try_for_each(|(name, value)| set(name, value))?;
        call!("mesh the body", sys::gmshModelMeshGenerate, 3)?;
        call!("write the mesh", sys::gmshWrite, output.as_ptr())
    };
    let outcome: Result<(), MeshError> = work();
    let error = last_error().or(outcome.err().map(|error| error.to_string()));
    // A script can leave any option changed, so the next use starts Gmsh afresh.
    call!("clear its model", sys::gmshClear).and(call!("stop", sys::gmshFinalize)).ok();
    STARTED.store(false, Ordering::Relaxed);
    error.map_or(Ok(()), Err)
}
