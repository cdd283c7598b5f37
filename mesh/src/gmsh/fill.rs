//! Filling polygons and closed surfaces with straight cells.

use super::session::{Session, SizeField, call, gmshModelGeoAddCurveLoop};
use crate::MeshError;
use glam::{DVec2, DVec3};
use gmsh_sys as sys;
use std::ffi::c_int;
use std::ptr::null_mut;

/// Edges and points inside a polygon that its triangles must keep.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inlay {
    pub edges: Vec<[usize; 2]>,
    pub points: Vec<usize>,
}

/// The edges of a polygon.
pub(crate) fn sides(ring: &[usize]) -> Vec<[usize; 2]> {
    (0..ring.len()).map(|i| [ring[i], ring[(i + 1) % ring.len()]]).collect()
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
    check_filled(&triangles, loops.iter().flat_map(|ring| sides(ring)))?;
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

/// Fails unless the faces that belong to one cell only are exactly the given ones.
pub(crate) fn check_filled<const CORNERS: usize, const FACE: usize>(
    cells: &[[usize; CORNERS]],
    boundary: impl Iterator<Item = [usize; FACE]>,
) -> Result<(), MeshError> {
    let sides = |cell: &[usize; CORNERS]| {
        let cell = *cell;
        (0..CORNERS).map(move |skip| std::array::from_fn(|i| cell[(skip + 1 + i) % CORNERS]))
    };
    let mut faces: Vec<_> = cells.iter().flat_map(sides).chain(boundary).collect();
    for face in &mut faces {
        face.sort_unstable();
    }
    faces.sort_unstable();

    let paired = faces.chunk_by(|a, b| a == b).all(|same| same.len() == 2);
    if paired { Ok(()) } else { Err(MeshError::Gmsh("fill the body")) }
}
