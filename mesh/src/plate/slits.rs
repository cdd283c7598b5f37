//! Opening the cracks in a triangulation.

use crate::draft::edge;
use std::collections::HashSet;

/// A triangle at a vertex.
struct Wedge {
    index: usize,
    /// Its corners before any slit was opened.
    corners: [usize; 3],
}

/// Gives each fan of triangles that slits cut off round a vertex a vertex of its own, and numbers the
/// vertices anew. Returns the vertex that each one came from.
pub(super) fn open_slits(
    triangles: &mut [[usize; 3]],
    slits: &HashSet<[usize; 2]>,
    vertex_count: usize,
) -> Vec<usize> {
    let on_slit: HashSet<_> = slits.iter().flatten().collect();
    let mut wedges_at: Vec<Vec<Wedge>> = (0..vertex_count).map(|_| Vec::new()).collect();
    for (index, &corners) in triangles.iter().enumerate() {
        for vertex in corners {
            if on_slit.contains(&vertex) {
                wedges_at[vertex].push(Wedge { index, corners });
            }
        }
    }

    let mut origins: Vec<_> = (0..vertex_count).collect();
    for (vertex, mut wedges) in wedges_at.into_iter().enumerate() {
        // The first fan keeps the vertex.
        take_fan(&mut wedges, vertex, slits);
        while !wedges.is_empty() {
            let copy = origins.len();
            origins.push(vertex);
            for index in take_fan(&mut wedges, vertex, slits) {
                triangles[index] =
                    triangles[index].map(|corner| if corner == vertex { copy } else { corner });
            }
        }
    }

    drop_unused_vertices(triangles).into_iter().map(|vertex| origins[vertex]).collect()
}

/// Takes out the last of the wedges at a vertex, and all that can be reached from it without crossing a slit.
/// Returns their triangles.
fn take_fan(wedges: &mut Vec<Wedge>, vertex: usize, slits: &HashSet<[usize; 2]>) -> Vec<usize> {
    let mut fan = Vec::new();
    let mut reached = Vec::from_iter(wedges.pop());
    while let Some(wedge) = reached.pop() {
        fan.push(wedge.index);
        for end in wedge.corners {
            if end != vertex && !slits.contains(&edge(vertex, end)) {
                reached.extend(wedges.extract_if(.., |other| other.corners.contains(&end)));
            }
        }
    }
    fan
}

/// Numbers the vertices without those that no triangle uses, such as the overhanging corners of a region.
/// Returns the old number of each.
fn drop_unused_vertices(triangles: &mut [[usize; 3]]) -> Vec<usize> {
    let mut used = triangles.as_flattened().to_vec();
    used.sort_unstable();
    used.dedup();

    for corner in triangles.as_flattened_mut() {
        *corner = used.partition_point(|other| other < corner);
    }
    used
}
