//! Filling a drawing with triangles, and opening its cracks.

use super::drawing::{Drawing, Role};
use super::{Plate, encloses};
use crate::draft::{Draft, Node, edge};
use crate::gmsh::{self, Inlay};
use crate::outline::{Sketch, Stroke};
use crate::rosette::Rosette;
use crate::{Mesh, MeshError, Sizing};
use glam::DVec2;
use std::collections::{HashMap, HashSet};

/// Something near which cells must be small, and their size there.
type Source = (Stroke, f64);

fn sources(plate: &Plate, drawing: &Drawing, sizing: Sizing, rosettes: &[(usize, f64)]) -> Vec<Source> {
    let dot = |at: DVec2| Stroke::line(at, at + DVec2::X * plate.tolerance());
    // With a crack, the stress at a hole is not the result, and need only be carried right.
    let on_arcs = if drawing.tips.is_empty() { 0.07 } else { 0.25 } / sizing.refinement();
    let mut sources: Vec<_> = rosettes
        .iter()
        .map(|&(tip, radius)| (dot(drawing.vertices[tip]), 0.3 * sizing.growth() * radius))
        .collect();
    for piece in &drawing.pieces {
        let by_curvature = piece.stroke.radius().map_or(f64::INFINITY, |radius| on_arcs.min(0.6) * radius);
        sources.push((
            piece.stroke,
            by_curvature.min(piece.stroke.length() * sizing.refinement().recip().min(1.0)),
        ));
    }
    // A narrow gap, such as that between a hole and an edge, is at least two cells across.
    for piece in
        drawing.pieces.iter().filter(|piece| piece.stroke.centre.is_some() && drawing.pieces.len() < 400)
    {
        for at in (0..8).map(|eighth| piece.stroke.at(f64::from(eighth) / 8.0)) {
            let apart = |other: &&super::drawing::Piece| match (piece.role, other.role) {
                (Role::Boundary(own, _), Role::Boundary(ring, _)) => own != ring,
                _ => false,
            };
            let gap = drawing
                .pieces
                .iter()
                .filter(apart)
                .map(|other| other.stroke.distance(at))
                .fold(f64::INFINITY, f64::min);
            sources.push((dot(at), 0.5 * gap / sizing.refinement()));
        }
    }
    sources
}

pub(super) fn mesh(plate: &Plate, drawing: &Drawing, sizing: Sizing) -> Result<Mesh, MeshError> {
    let rosettes: Vec<_> = drawing.tips.iter().map(|&tip| (tip, 0.5 * drawing.room(tip))).collect();
    let largest = 0.16 * sizing.largest() * plate.size();
    // Each source as a disc first, which rules most of them out cheaply.
    let discs = sources(plate, drawing, sizing, &rosettes).into_iter().filter(|source| source.1 < largest);
    let discs: Vec<_> =
        discs.map(|(stroke, size)| (stroke.at(0.5), 0.5 * stroke.length(), stroke, size)).collect();
    let size = |at: DVec2| {
        discs.iter().fold(largest, |least, &(centre, radius, stroke, size)| {
            let within = (least - size) / sizing.growth() + radius;
            if within <= 0.0 || centre.distance_squared(at) >= within * within {
                least
            } else {
                least.min(size + sizing.growth() * stroke.distance(at))
            }
        })
    };

    let mut sketch = Sketch { points: drawing.vertices.clone(), ..Sketch::default() };
    let mut loops = vec![Vec::new(); plate.loops.len()];
    let (mut triangles, mut slits, mut sides, mut inlay) =
        (Vec::new(), HashSet::new(), HashMap::new(), Inlay::default());
    for piece in &drawing.pieces {
        let mut ends = piece.ends;
        for end in (0..2).filter(|_| piece.role == Role::Crack) {
            if let Some(&(tip, radius)) = rosettes.iter().find(|rosette| rosette.0 == ends[end]) {
                let ahead = (drawing.vertices[tip] - drawing.vertices[piece.ends[1 - end]]).normalize();
                let rim = add_rosette(&mut sketch, &mut triangles, &mut slits, tip, radius * ahead, sizing);
                ends[end] = rim[rim.len() / 2];
                loops.push(rim);
            }
        }
        let stroke = Stroke { from: sketch.points[ends[0]], to: sketch.points[ends[1]], ..piece.stroke };
        let mut chain = sketch.trace(ends, &[stroke], &size);
        if let Role::Boundary(ring, _) = piece.role {
            loops[ring].extend(&chain);
        }
        chain.push(ends[1]);
        for pair in chain.windows(2).map(|pair| edge(pair[0], pair[1])) {
            match piece.role {
                Role::Boundary(ring, index) => drop(sides.insert(pair, &plate.loops[ring][index].names)),
                role => {
                    inlay.edges.push(pair);
                    if role == Role::Crack {
                        slits.insert(pair);
                    }
                }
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
    for nodes in faces.into_iter().map(|face| mesh.face_nodes(face)).collect::<Vec<_>>() {
        for name in sides.get(&before([nodes[0], nodes[1]])).copied().into_iter().flatten() {
            mesh.sets.entry(name.clone()).or_default().extend(&nodes);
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
