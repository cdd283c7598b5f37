//! Taking the cracks out of a mesh that holds them, so that they can be cut in anew as they grow.

use super::crack::{Crack, FrontLine, LinePoint};
use super::error::FlawError;
use super::nearest::{Pieces, area_vector, centre};
use super::tets::sorted;
use crate::detect::sliding_faces;
use crate::{DisjointSets, Face, Mesh, Restraints, find_cracks};
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};

/// Two nodes face each other across a crack if they are within this share of their faces' size.
const FACING: f64 = 0.2;
/// Faces lie against each other if the cosine between their normals is below this.
const OPPOSED: f64 = -0.99;
/// The faces of a crack in a plane of symmetry lie in it to this cosine.
const IN_PLANE: f64 = 0.99999;

/// The faces of a mesh's surface, and those that meet at each mid-side node.
struct Boundary<'a> {
    mesh: &'a Mesh,
    faces: Vec<Face>,
    meeting: BTreeMap<usize, Vec<usize>>,
}

impl Boundary<'_> {
    fn nodes(&self, face: usize) -> Vec<usize> {
        self.mesh.face_nodes(self.faces[face])
    }

    fn corners(&self, face: usize) -> [DVec3; 3] {
        let nodes = self.nodes(face);
        std::array::from_fn(|corner| self.mesh.nodes[nodes[corner]])
    }

    fn normal(&self, face: usize) -> DVec3 {
        area_vector(self.corners(face)).normalize_or_zero()
    }

    /// The faces that are reached from one without crossing a front, and pass a test.
    fn spread(
        &self,
        first: usize,
        on_front: &BTreeSet<usize>,
        test: impl Fn(usize) -> bool,
    ) -> BTreeSet<usize> {
        let (mut reached, mut waiting) = (BTreeSet::from([first]), vec![first]);
        while let Some(face) = waiting.pop() {
            for middle in self.nodes(face)[3..].iter().filter(|middle| !on_front.contains(middle)) {
                waiting
                    .extend(self.meeting[middle].iter().filter(|&&next| test(next) && reached.insert(next)));
            }
        }
        reached
    }
}

/// A solid mesh with its cracks closed, and those cracks as flaws. The two faces of a crack must have the same
/// triangles.
pub fn heal(mesh: &Mesh, restraints: &Restraints) -> Result<(Mesh, Vec<Crack>), FlawError> {
    let mut surveyed = mesh.clone();
    find_cracks(&mut surveyed, restraints);
    let on_front: BTreeSet<_> =
        surveyed.fronts.iter().flat_map(|front| &front.points).map(|point| point.node).collect();

    let mut boundary = Boundary { mesh, faces: mesh.surface(|_| true), meeting: BTreeMap::new() };
    for face in 0..boundary.faces.len() {
        for middle in boundary.nodes(face).split_off(3) {
            boundary.meeting.entry(middle).or_default().push(face);
        }
    }
    let sliding: BTreeSet<_> = sliding_faces(mesh, restraints).into_iter().collect();
    let triangles = Pieces::new((0..boundary.faces.len()).map(|face| (boundary.corners(face), face)));
    let opposite = |face: usize| {
        let corners = boundary.corners(face);
        let reach = FACING * corners[0].distance(corners[1]).max(corners[1].distance(corners[2]));
        let mut near = triangles.outwards(centre(corners)).take_while(|foot| foot.distance < reach);
        near.find(|foot| boundary.normal(*foot.data).dot(boundary.normal(face)) < OPPOSED)
            .map(|foot| *foot.data)
    };

    let (mut twins, mut done, mut sides) = (DisjointSets::new(mesh.nodes.len()), BTreeSet::new(), Vec::new());
    for front in &surveyed.fronts {
        let at_front = &boundary.meeting[&front.points[1].node];
        let Some(&first) = at_front.iter().find(|&&face| !sliding.contains(&boundary.faces[face])) else {
            continue;
        };
        if done.contains(&first) {
            continue;
        }
        let is_crack_face = |face: usize| match front.one_sided {
            true => {
                !sliding.contains(&boundary.faces[face])
                    && boundary.normal(face).dot(boundary.normal(first)) > IN_PLANE
            }
            false => opposite(face).is_some(),
        };
        let side = boundary.spread(first, &on_front, is_crack_face);
        for &face in side.iter().filter(|_| !front.one_sided) {
            let unlike = || {
                FlawError::unsound(
                    "the two faces of the crack in the mesh are divided differently",
                    centre(boundary.corners(face)),
                )
            };
            let other = opposite(face).ok_or_else(unlike)?;
            for (own, twin) in facing_nodes(&boundary, [face, other]).ok_or_else(unlike)? {
                twins.join(own, twin);
            }
            done.insert(other);
        }
        done.extend(&side);
        sides.push(side);
    }

    let (healed, new_node) = weld(mesh, &mut twins, &on_front);
    let mut cracks = Vec::new();
    for side in sides {
        let nodes = |face: &usize| std::array::from_fn(|corner| new_node[boundary.nodes(*face)[corner]]);
        let mut crack = Crack::triangulated(&healed.nodes, &side.iter().map(nodes).collect::<Vec<_>>())?;
        // The mesh's straight edges stand for a smooth front, which lies a little further out.
        for front in surveyed
            .fronts
            .iter()
            .filter(|front| boundary.meeting[&front.points[1].node].iter().any(|face| side.contains(face)))
        {
            let corner = |point: &crate::FrontPoint| {
                LinePoint::new(mesh.nodes[point.node], point.frame.x_axis, point.frame.y_axis)
            };
            bulge(
                &mut crack,
                &FrontLine { points: front.points.iter().step_by(2).map(corner).collect(), ends: None },
            );
        }
        cracks.push(crack);
    }
    Ok((healed, cracks))
}

/// Puts the smooth curve of a front in place of its chords.
fn bulge(crack: &mut Crack, front: &FrontLine) {
    let smooth = front.smooth_points();
    let pieces = (smooth.len() - 1) / (front.points.len() - 1);
    for rim in &mut crack.fronts {
        let mut points = Vec::new();
        for pair in rim.points.chunks(2) {
            let is_chord =
                |ends: &[LinePoint]| ends.iter().all(|end| pair.iter().any(|own| own.at == end.at));
            let Some(element) = front.points.windows(2).position(is_chord) else {
                points.extend(pair);
                continue;
            };
            let mut arc: Vec<_> =
                smooth[element * pieces..][..=pieces].iter().map(|point| point.at).collect();
            if arc[0].distance(pair[0].at) > arc[0].distance(pair[1].at) {
                arc.reverse();
            }
            for piece in arc.windows(2) {
                points.extend(piece.iter().map(|&at| LinePoint { at, ..pair[0] }));
                let sliver = [pair[0].at, piece[1], piece[0]];
                crack.faces.extend((area_vector(sliver).dot(pair[0].normal) > 0.0).then_some(sliver));
            }
        }
        rim.points = points;
    }
}

/// Each node of a face with the one that it faces in another; `None` if the two are not the same triangle.
fn facing_nodes(boundary: &Boundary, faces: [usize; 2]) -> Option<Vec<(usize, usize)>> {
    let ([own, other], [corners, facing]) =
        (faces.map(|face| boundary.nodes(face)), faces.map(|face| boundary.corners(face)));
    let shortest =
        (0..3).map(|side| corners[side].distance(corners[(side + 1) % 3])).fold(f64::MAX, f64::min);
    let twin =
        |corner: usize| facing.iter().position(|at| at.distance(corners[corner]) < 2.0 * FACING * shortest);
    let twins = [twin(0)?, twin(1)?, twin(2)?];
    if sorted(twins) != [0, 1, 2] {
        return None;
    }
    // The other face runs the other way round, so a side starts there at the twin of its end.
    let middles = (0..3).map(|side| (own[3 + side], other[3 + twins[(side + 1) % 3]]));
    Some((0..3).map(|corner| (own[corner], other[twins[corner]])).chain(middles).collect())
}

/// The mesh with one node for each set of twins and no quarter points, and what has become of each node.
fn weld(mesh: &Mesh, twins: &mut DisjointSets, on_front: &BTreeSet<usize>) -> (Mesh, Vec<usize>) {
    let (mut healed, mut new_node) = (mesh.clone(), Vec::<usize>::new());
    healed.nodes.clear();
    for (node, &at) in mesh.nodes.iter().enumerate() {
        let first = twins.lowest(node);
        if first == node {
            new_node.push(healed.nodes.len());
            healed.nodes.push(at);
        } else {
            new_node.push(new_node[first]);
            healed.nodes[new_node[first]] = at.midpoint(mesh.nodes[first]);
        }
    }
    healed.connectivity.iter_mut().for_each(|node| *node = new_node[*node]);
    for nodes in healed.sets.values_mut() {
        *nodes = nodes.iter().map(|&node| new_node[node]).collect::<BTreeSet<_>>().into_iter().collect();
    }

    for nodes in mesh.cells() {
        for (&middle, ends) in nodes[4..].iter().zip(mesh.shape.edges()) {
            if ends.iter().any(|&end| on_front.contains(&nodes[end])) {
                let [from, to] = ends.map(|end| healed.nodes[new_node[nodes[end]]]);
                healed.nodes[new_node[middle]] = from.midpoint(to);
            }
        }
    }
    (healed, new_node)
}
