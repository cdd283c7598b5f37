//! Filling a drawing with triangles, and opening its cracks.

use super::drawing::{Drawing, Role};
use super::{Plate, encloses, sizes};
use crate::draft::{Draft, Node, edge};
use crate::gmsh::{self, Inlay};
use crate::outline::{Sketch, Stroke};
use crate::rosette::Rosette;
use crate::{Face, Mesh, MeshError, Sizing};
use glam::DVec2;
use std::collections::{HashMap, HashSet};

pub(super) fn mesh(plate: &Plate, drawing: &Drawing, sizing: Sizing) -> Result<Mesh, MeshError> {
    let rosettes: Vec<_> = drawing.tips.iter().map(|&tip| (tip, 0.5 * drawing.room(tip))).collect();
    let size = sizes::field(plate, drawing, sizing, &rosettes);

    let mut sketch = Sketch { points: drawing.vertices.clone(), ..Sketch::default() };
    let mut loops = vec![Vec::new(); plate.loops.len()];
    let (mut triangles, mut slits, mut inlay) = (Vec::new(), HashSet::new(), Inlay::default());
    // The sets of each edge on the boundary, and on an inner line.
    let (mut sides, mut lines) = (HashMap::<_, &[String]>::new(), HashMap::<_, &[String]>::new());
    let mut halves = HashMap::new();
    for piece in &drawing.pieces {
        let (mut ends, mut spokes, mut detour) = (piece.ends, Vec::new(), Vec::new());
        for end in 0..2 {
            let Some(&(tip, radius)) = rosettes.iter().find(|rosette| rosette.0 == piece.ends[end]) else {
                continue;
            };
            let ahead = (drawing.vertices[tip] - drawing.vertices[piece.ends[1 - end]]).normalize();
            if piece.role == Role::Crack {
                let rim = add_rosette(&mut sketch, &mut triangles, &mut slits, tip, radius * ahead, sizing);
                ends[end] = rim[rim.len() / 2];
                loops.push(rim);
            } else if let Role::Boundary(..) = piece.role {
                // The boundary stops at the rim of half a rosette, and goes round it.
                let onwards = radius * if end == 1 { ahead } else { -ahead };
                let half = halves.entry(tip).or_insert_with(|| {
                    add_half_rosette(plate, &mut sketch, &mut triangles, tip, onwards, sizing)
                });
                let spoke = &half.spokes[end];
                ends[end] = spoke[spoke.len() - 1];
                spokes.extend(spoke.windows(2).map(|pair| edge(pair[0], pair[1])));
                if end == 1 {
                    detour.extend(half.rim[1..].iter().rev());
                }
            }
        }

        let stroke = Stroke { from: sketch.points[ends[0]], to: sketch.points[ends[1]], ..piece.stroke };
        let mut chain = sketch.trace(ends, &[stroke], &size);
        if let Role::Boundary(ring, _) = piece.role {
            loops[ring].extend(chain.iter().chain(&detour));
        }
        chain.push(ends[1]);
        for pair in chain.windows(2).map(|pair| edge(pair[0], pair[1])).chain(spokes) {
            match piece.role {
                // A crack frees its face from the plane of symmetry.
                Role::Boundary(..) if piece.cracked => drop(sides.insert(pair, &[])),
                Role::Boundary(ring, index) => drop(sides.insert(pair, &plate.loops[ring][index].names)),
                Role::Crack => drop(slits.insert(pair)),
                Role::Line(index) => drop(lines.insert(pair, &plate.lines[index].names)),
                Role::Border => {}
            }
            if !matches!(piece.role, Role::Boundary(..)) {
                inlay.edges.push(pair);
            }
        }
    }
    inlay.points = drawing
        .points
        .iter()
        .copied()
        .filter(|point| !drawing.pieces.iter().any(|piece| piece.ends.contains(point)))
        .collect();
    inlay.points.sort_unstable();
    inlay.points.dedup();
    triangles.extend(gmsh::triangulate(&mut sketch.points, &loops, &inlay, &size)?);

    let origins = open_slits(&mut triangles, &slits, sketch.points.len());
    let corners = origins.iter().map(|&origin| Node::far(sketch.points[origin].extend(0.0))).collect();
    let before = |ends: [usize; 2]| edge(origins[ends[0]], origins[ends[1]]);
    let draft = Draft::raise(corners, &triangles, |ends, [a, b]| {
        sketch.curved.get(&before(ends)).map_or(Node::between(a, b), |middle| Node::far(middle.extend(0.0)))
    });
    let mut mesh = draft.finish();
    let faces = mesh.surface(|_| true);
    if faces.len() != sides.len() + 2 * slits.len() {
        return Err(MeshError::Gmsh("follow the crack"));
    }
    for cell in 0..mesh.cell_count() {
        for nodes in [0, 1, 2].map(|side| mesh.face_nodes(Face { cell, side })) {
            let ends = before([nodes[0], nodes[1]]);
            for name in sides.get(&ends).or(lines.get(&ends)).copied().unwrap_or_default() {
                mesh.sets.entry(name.clone()).or_default().extend(&nodes);
            }
        }
    }
    name_points_and_regions(&mut mesh, plate, drawing);
    mesh.unfold();
    mesh.check().map(|()| mesh)
}

fn name_points_and_regions(mesh: &mut Mesh, plate: &Plate, drawing: &Drawing) {
    for ((_, name), &vertex) in plate.points.iter().zip(&drawing.points) {
        let node = mesh.nearest(drawing.vertices[vertex].extend(0.0));
        mesh.sets.entry(name.clone()).or_default().push(node);
    }
    for region in &plate.regions {
        let cells: Vec<_> = (0..mesh.cell_count())
            .filter(|&cell| encloses(&region.outline, mesh.centre(cell).truncate()))
            .collect();
        if region.is_set {
            let nodes = cells.iter().flat_map(|&cell| mesh.cell(cell)).copied().collect();
            mesh.sets.insert(region.name.clone(), nodes);
        }
        mesh.regions.insert(region.name.clone(), cells);
    }
    for nodes in mesh.sets.values_mut() {
        nodes.sort_unstable();
        nodes.dedup();
    }
}

/// Adds a whole rosette whose radius and direction are those of `ahead`. Returns its rim, which starts
/// straight ahead.
fn add_rosette(
    sketch: &mut Sketch,
    triangles: &mut Vec<[usize; 3]>,
    slits: &mut HashSet<[usize; 2]>,
    tip: usize,
    ahead: DVec2,
    sizing: Sizing,
) -> Vec<usize> {
    let (rosette, centre) = (Rosette::new(sizing), sketch.points[tip]);
    let mut place = |local: DVec2| sketch.add(centre + ahead.rotate(local));
    let upper: Vec<_> =
        rosette.points.iter().map(|&local| if local == DVec2::ZERO { tip } else { place(local) }).collect();
    let lower: Vec<_> = rosette
        .points
        .iter()
        .zip(&upper)
        .map(|(local, &twin)| if local.y == 0.0 { twin } else { place(local.with_y(-local.y)) })
        .collect();
    for half in [&upper, &lower] {
        triangles.extend(rosette.triangles.iter().map(|triangle| triangle.map(|point| half[point])));
    }
    let behind: Vec<_> = upper.iter().step_by(rosette.sectors + 1).collect();
    slits.extend(behind.windows(2).map(|pair| edge(*pair[0], *pair[1])));
    let rim = rosette.rim();
    upper[rim.clone()].iter().chain(lower[rim.start + 1..rim.end - 1].iter().rev()).copied().collect()
}

/// Half a rosette, round a tip on the boundary.
struct HalfRosette {
    /// The points from the tip outwards, on the side that leaves it and on the side that leads to it.
    spokes: [Vec<usize>; 2],
    /// From the first spoke round to the second.
    rim: Vec<usize>,
}

/// Adds half a rosette on the side of the material. `onwards` is its radius, along the side that leaves the tip.
fn add_half_rosette(
    plate: &Plate,
    sketch: &mut Sketch,
    triangles: &mut Vec<[usize; 3]>,
    tip: usize,
    onwards: DVec2,
    sizing: Sizing,
) -> HalfRosette {
    let (rosette, centre) = (Rosette::new(sizing), sketch.points[tip]);
    let inwards = if plate.contains(centre + onwards.perp()) { onwards.perp() } else { -onwards.perp() };
    let mut points = vec![tip];
    for local in &rosette.points[1..] {
        points.push(sketch.add(centre + onwards * local.x + inwards * local.y));
    }
    triangles.extend(rosette.triangles.iter().map(|triangle| triangle.map(|point| points[point])));

    let spoke = |first: usize| {
        [tip].into_iter().chain(points[first..].iter().step_by(rosette.sectors + 1).copied()).collect()
    };
    HalfRosette { spokes: [spoke(1), spoke(1 + rosette.sectors)], rim: points[rosette.rim()].to_vec() }
}

/// Gives each fan of triangles round a vertex that slits cut off a vertex of its own. Returns the vertex
/// that each one came from.
fn open_slits(triangles: &mut [[usize; 3]], slits: &HashSet<[usize; 2]>, count: usize) -> Vec<usize> {
    let mut origins: Vec<_> = (0..count).collect();
    let mut fans = vec![Vec::new(); count];
    let on_slit: HashSet<_> = slits.iter().flatten().collect();
    for (index, triangle) in triangles.iter().enumerate() {
        triangle
            .iter()
            .filter(|vertex| on_slit.contains(vertex))
            .for_each(|&vertex| fans[vertex].push((index, *triangle)));
    }
    for (vertex, mut rest) in fans.into_iter().enumerate() {
        let mut own = vertex;
        while let Some(seed) = rest.pop() {
            let mut front = vec![seed];
            while let Some((index, triangle)) = front.pop() {
                triangles[index]
                    .iter_mut()
                    .filter(|corner| **corner == vertex)
                    .for_each(|corner| *corner = own);
                let joined = |other: &mut (usize, [usize; 3])| {
                    triangle.iter().any(|&end| {
                        end != vertex && other.1.contains(&end) && !slits.contains(&edge(vertex, end))
                    })
                };
                front.extend(rest.extract_if(.., joined));
            }
            if !rest.is_empty() {
                own = origins.len();
                origins.push(vertex);
            }
        }
    }
    // Points that no triangle uses, such as the overhanging corners of a region, are dropped.
    let mut used: Vec<_> = triangles.as_flattened().to_vec();
    used.sort_unstable();
    used.dedup();
    triangles
        .as_flattened_mut()
        .iter_mut()
        .for_each(|corner| *corner = used.partition_point(|other| other < corner));
    used.into_iter().map(|vertex| origins[vertex]).collect()
}
