//! How far a domain integral may reach round a front that was found in a mesh.

use super::chain::FLAT;
use super::facet::{ALIGNED, Facet, Restraints};
use super::frames::ACROSS;
use super::stretches::Stretch;
use crate::{Front, Mesh, NearNode};
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};

/// A face is in the surface on which a front ends if it leaves it by less than this angle, in radians.
const IN_END_SURFACE: f64 = 0.05;
/// The room round a front must be this many elements, so that the outermost ring spans three.
const FEWEST_ELEMENTS: f64 = 4.0;
/// A domain that is kept small still spans this many of the elements at the front.
const ELEMENTS_IN_LEAST_DOMAIN: f64 = 12.0;
/// A mesh is swept along its front if this share of the corners next to it
const SWEPT_SHARE: f64 = 0.9;
/// lie within this many elements of a section through one of the front's own corners.
const IN_SECTION: f64 = 0.1;
/// A gap between two faces of less than this share of their distance from the front is only rounding.
const UNBROKEN: f64 = 1e-6;

/// The surroundings of one front.
pub(super) struct Surroundings {
    /// As [`Front::near`].
    pub near: Vec<NearNode>,
    /// As [`Front::face_nodes`].
    pub face_nodes: Vec<usize>,
    /// The shortest length of the flat faces behind the front: the depth of a shallow surface crack.
    pub length: f64,
    /// The distance to the nearest wall.
    pub room: f64,
    pub swept: bool,
    pub coarse: bool,
}

/// What a face of the surface is to a front.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    CrackFace,
    /// The plane of symmetry ahead of a one-sided crack.
    Ligament,
    /// The surface on which the front ends. An advance runs along it.
    EndSurface,
    /// Any face that would add a surface term to the integral.
    Wall,
}

/// The nearest point of a front.
struct Foot {
    distance: f64,
    /// Its place, counted in the front's points.
    place: f64,
}

pub(super) struct Survey<'a> {
    mesh: &'a Mesh,
    front: &'a Front,
    line: Vec<DVec3>,
    /// The angle within which a face lies in the crack's plane.
    flat: f64,
}

impl<'a> Survey<'a> {
    /// `opening` is half the angle between the crack's faces.
    pub fn new(mesh: &'a Mesh, front: &'a Front, opening: f64) -> Self {
        let line = front.points.iter().map(|point| mesh.nodes[point.node]).collect();
        Self { mesh, front, line, flat: FLAT + opening }
    }

    pub fn surroundings(&self, facets: &[Facet], restraints: &Restraints) -> Surroundings {
        let roles: Vec<_> = facets.iter().map(|facet| (facet, self.role(facet))).collect();
        let with_role = |role: Role| roles.iter().filter(move |pair| pair.1 == role).map(|pair| pair.0);
        let faces: Vec<_> = with_role(Role::CrackFace).filter(|facet| !facet.slides).collect();
        let walls = self.walls(&roles, restraints);

        let lengths: Vec<_> =
            (0..self.line.len()).step_by(2).map(|point| self.length_behind(point, &faces)).collect();
        let length = lengths.iter().copied().fold(f64::INFINITY, f64::min);
        let room = self.room(&walls, &lengths);

        let on_front: BTreeSet<_> = self.front.points.iter().map(|point| point.node).collect();
        let neighbours = self.neighbouring_corners(&on_front);
        let count = neighbours.len().max(1) as f64;
        let element_size =
            neighbours.iter().map(|&node| self.foot(self.mesh.nodes[node]).distance).sum::<f64>() / count;

        let farthest = restraints.farthest.max(ELEMENTS_IN_LEAST_DOMAIN * element_size);
        let places = self.places(with_role(Role::EndSurface), &walls, [length, room, farthest]);
        // The auxiliary fields need a station throughout a cell, also at its nodes beyond the domain.
        let in_domain = self.mesh.cells().filter(|nodes| nodes.iter().any(|&node| places[node].reach < 1.0));
        let near: BTreeSet<_> = in_domain.flatten().copied().collect();

        let face_nodes: BTreeSet<_> = faces.iter().flat_map(|facet| &facet.nodes).copied().collect();
        let is_in_section =
            |node: &&usize| (places[**node].station - places[**node].station.round()).abs() < IN_SECTION;

        Surroundings {
            swept: neighbours.iter().filter(is_in_section).count() as f64 >= SWEPT_SHARE * count,
            coarse: room.min(length) < FEWEST_ELEMENTS * element_size,
            near: near.into_iter().map(|node| places[node]).collect(),
            face_nodes: face_nodes.difference(&on_front).copied().collect(),
            length,
            room,
        }
    }

    /// Where each node of the mesh lies in relation to the front.
    fn places<'f>(
        &self,
        end_surface: impl Iterator<Item = &'f Facet>,
        walls: &[DVec3],
        [length, room, farthest]: [f64; 3],
    ) -> Vec<NearNode> {
        let mut end_normals = BTreeMap::new();
        for facet in end_surface {
            end_normals.extend(facet.nodes.iter().map(|&node| (node, facet.normal)));
        }

        let stretches = if self.line.len() > 1 { Vec::new() } else { Stretch::all(walls, self.line[0]) };
        let mut places = Vec::new();
        for (node, &at) in self.mesh.nodes.iter().enumerate() {
            let foot = self.foot(at);
            // Along a front, a tube of even radius keeps the weights smooth.
            let reach = if self.line.len() > 1 {
                foot.distance / room
            } else {
                self.reach_from_tip(at, &stretches, length)
            };
            let surface = end_normals.get(&node).copied().unwrap_or_default();
            places.push(NearNode {
                node,
                station: 0.5 * foot.place,
                reach: reach.max(foot.distance / farthest).min(1.0),
                surface,
                angle: None,
            });
        }
        places
    }

    /// The corners of the cells at the front, without its own.
    fn neighbouring_corners(&self, on_front: &BTreeSet<usize>) -> BTreeSet<usize> {
        let mut neighbours = BTreeSet::new();
        for cell in self.mesh.cells_touching(self.front) {
            let corners = &self.mesh.cell(cell)[..self.mesh.shape.corners()];
            neighbours.extend(corners.iter().copied().filter(|node| !on_front.contains(node)));
        }
        neighbours
    }

    fn foot(&self, at: DVec3) -> Foot {
        let mut nearest = Foot { distance: at.distance(self.line[0]), place: 0.0 };
        for (index, pair) in self.line.windows(2).enumerate() {
            let share =
                ((at - pair[0]).dot(pair[1] - pair[0]) / pair[0].distance_squared(pair[1])).clamp(0.0, 1.0);
            let distance = at.distance(pair[0].lerp(pair[1], share));
            if distance < nearest.distance {
                nearest = Foot { distance, place: index as f64 + share };
            }
        }
        nearest
    }

    fn role(&self, facet: &Facet) -> Role {
        let Self { front, line, flat, .. } = self;
        let foot = self.foot(facet.centre);
        let index = foot.place.round() as usize;
        let frame = front.points[index].frame;
        let local = frame.transpose() * (facet.centre - line[index]);
        let in_plane =
            local.y.abs() <= flat * foot.distance && facet.normal.cross(frame.y_axis).length() <= *flat;
        if in_plane && front.one_sided && facet.slides {
            return Role::Ligament;
        }
        if in_plane && local.x < 0.0 {
            return Role::CrackFace;
        }

        let holds_end = |end: usize| {
            let offset = facet.centre - line[end];
            facet.normal.dot(front.points[end].frame.z_axis).abs() > ACROSS
                && offset.dot(facet.normal).abs() <= IN_END_SURFACE * offset.length()
        };
        let has_ends = line.len() > 1 && !front.closed;
        if has_ends && (holds_end(0) || holds_end(line.len() - 1)) { Role::EndSurface } else { Role::Wall }
    }

    /// The positions of the nodes that a domain must not hold.
    fn walls(&self, roles: &[(&Facet, Role)], restraints: &Restraints) -> Vec<DVec3> {
        let mut is_wall = restraints.obstacles.clone();
        let mut fixed = restraints.fixed.clone();
        for &(facet, role) in roles {
            for &node in &facet.nodes {
                if role == Role::Wall {
                    is_wall[node] = true;
                } else if facet.slides {
                    fixed[node][facet.normal.abs().max_position()] = false;
                }
            }
        }

        // Any other support would do work in a virtual advance, unless it holds a straight front to plane strain.
        let is_along_front =
            |axis: usize| self.front.points.iter().all(|point| point.frame.z_axis[axis].abs() > ALIGNED);
        for axis in (0..3).filter(|&axis| !is_along_front(axis)) {
            for (node, fixed) in fixed.iter().enumerate() {
                is_wall[node] |= fixed[axis];
            }
        }

        for point in &self.front.points {
            is_wall[point.node] = false;
        }
        self.mesh.nodes.iter().zip(is_wall).filter(|pair| pair.1).map(|pair| *pair.0).collect()
    }

    /// The distance from the front to the nearest wall. `lengths` are those of the faces behind each corner.
    fn room(&self, walls: &[DVec3], lengths: &[f64]) -> f64 {
        let mut room = walls.iter().map(|&wall| self.foot(wall).distance).fold(f64::INFINITY, f64::min);
        if self.line.len() == 1 {
            return room;
        }
        // The auxiliary fields are cut along the whole line behind the front, so that line is a wall from where
        // the crack leaves it or ends. Behind a curved front the faces may end in the front itself; half of the
        // way is then its own.
        for (corner, &length) in lengths.iter().enumerate() {
            let clearance = |share: f64| self.foot(self.behind(2 * corner, share * length)).distance;
            room = room.min(clearance(1.0).max(clearance(0.5)));
        }
        room
    }

    /// In a plane, the share of the way from the tip to the nearest wall, or to the cut beyond the flat faces.
    fn reach_from_tip(&self, at: DVec3, walls: &[Stretch], length: f64) -> f64 {
        let behind = (self.line[0] - at).dot(self.front.points[0].frame.x_axis);
        let to_cut = at.distance_squared(self.behind(0, behind.max(length)));
        let to_wall = walls.iter().fold(to_cut, |least, stretch| stretch.nearer(at, least)).sqrt();
        let to_tip = at.distance(self.line[0]);
        to_tip / (to_tip + to_wall)
    }

    fn behind(&self, point: usize, distance: f64) -> DVec3 {
        self.line[point] - self.front.points[point].frame.x_axis * distance
    }

    /// How far the crack's faces run on, flat and unbroken, behind a corner node of the front.
    fn length_behind(&self, point: usize, faces: &[&Facet]) -> f64 {
        let (origin, frame) = (self.line[point], self.front.points[point].frame);
        let extent = |facet: &Facet, direction: DVec3| {
            let distances = facet.corners.iter().map(|&node| (self.mesh.nodes[node] - origin).dot(direction));
            distances.fold([f64::MAX, f64::MIN], |[low, high], at| [low.min(at), high.max(at)])
        };
        let mut spans = Vec::new();
        for facet in faces {
            let (behind, [left, right]) = (extent(facet, -frame.x_axis), extent(facet, frame.z_axis));
            if behind[1] > 0.0 && left.max(-right) < 0.5 * behind[1] {
                spans.push(behind);
            }
        }
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));

        let mut reached = 0.0;
        for [near, far] in spans {
            if near <= reached + UNBROKEN * far {
                reached = far.max(reached);
            }
        }
        reached
    }
}
