//! What the nodes of a deck stand for once it is joined: nodes of the mesh or reference points, each with its axes.

use super::cards::{Card, Row};
use super::loading::Dof;
use super::sets::{Of, Sets};
use super::systems::read_frame;
use crate::files::ReadError;
use crate::files::raw::Converted;
use crate::joints::{Equation, Frame, Freedom, Joints, POINT_MOTIONS, ReferencePoint};
use glam::DVec3;
use std::collections::{BTreeSet, HashMap};

pub(super) type Terms = Vec<(Freedom, f64)>;

/// The joints of a deck as they are read. Nodes are those of the file, unless they are said to be of the mesh.
pub(super) struct Joining {
    pub joints: Joints,
    /// Where each node is.
    pub places: Vec<DVec3>,
    /// The point of each node that has one, and the motion of that which is the node's first.
    points: HashMap<usize, (usize, usize)>,
    pub frames: Vec<Frame>,
    /// The number of the axes of each node that has its own, by its number in a [`Dof`].
    frame_of: HashMap<usize, usize>,
    /// The same, by its number in the file.
    given_frames: HashMap<usize, usize>,
    /// The nodes of the mesh that are joined one by one.
    pub bound: BTreeSet<usize>,
}

impl Joining {
    pub fn new(places: Vec<DVec3>) -> Self {
        let (points, frame_of, given_frames) = Default::default();
        Self {
            joints: Joints::default(),
            places,
            points,
            frames: Vec::new(),
            frame_of,
            given_frames,
            bound: BTreeSet::new(),
        }
    }

    /// Reads `*TRANSFORM`.
    pub fn read_transform(&mut self, card: &Card, sets: &Sets) -> Result<(), ReadError> {
        let frame = read_frame(card)?;
        let set = sets.find(Of::Nodes, "", card.require("NSET")?, &card.rows[0])?;
        self.given_frames.extend(set.members.keys().map(|&node| (node, self.frames.len())));
        self.frames.push(frame);
        Ok(())
    }

    /// Gives one node axes of its own.
    pub fn give_axes(&mut self, node: usize, frame: Frame) {
        self.given_frames.insert(node, self.frames.len());
        self.frames.push(frame);
    }

    /// Those of a node, if it has any.
    pub fn axes_of(&self, node: usize) -> Option<Frame> {
        self.given_frames.get(&node).map(|&own| self.frames[own])
    }

    /// The reference point of a node. If the node is in the mesh, the point moves with it and adds its rotations.
    pub fn point(&mut self, node: usize, part: &Converted, card: &Card) -> usize {
        if let Some(&(point, _)) = self.points.get(&node) {
            return point;
        }
        let point = self.free_point(self.places[node]);
        self.points.insert(node, (point, 0));
        if let Some(own) = part.node_of[node] {
            for axis in 0..3 {
                self.add(
                    vec![(Freedom::Point(point, axis), 1.0), (Freedom::Node(own, axis), -1.0)],
                    None,
                    card,
                );
            }
        }
        point
    }

    /// A reference point that is no node.
    pub fn free_point(&mut self, at: DVec3) -> usize {
        let names = vec![format!("reference point {}", self.joints.points.len() + 1)];
        self.joints.points.push(ReferencePoint { names, at });
        self.joints.points.len() - 1
    }

    /// Lets the displacements of a node stand for the rotations of a point, as CalculiX has it.
    pub fn turn_by(&mut self, node: usize, point: usize, card: &Card) {
        // It may be in an equation already.
        if let Some((earlier, first)) = self.points.insert(node, (point, 3)) {
            for axis in 0..3 {
                let terms = vec![
                    (Freedom::Point(earlier, first + axis), 1.0),
                    (Freedom::Point(point, 3 + axis), -1.0),
                ];
                self.add(terms, None, card);
            }
        }
    }

    /// What a node's degree of freedom, from 0, has become; `None` if nothing has that motion.
    pub fn dof(&self, node: usize, motion: usize, part: &Converted) -> Option<Dof> {
        match (part.node_of[node], self.points.get(&node)) {
            (Some(node), _) if motion < part.mesh.shape.dimension() => Some(Dof { node, axis: motion }),
            (Some(_), _) if motion < 3 => None,
            (_, Some(&(point, first))) if first + motion < POINT_MOTIONS => {
                Some(Dof { node: part.mesh.nodes.len() + point, axis: first + motion })
            }
            _ => None,
        }
    }

    /// The displacement of a node along a direction, or its rotation about that. A loose node becomes a point.
    pub fn along(
        &mut self,
        node: usize,
        is_rotation: bool,
        direction: DVec3,
        part: &Converted,
        card: &Card,
    ) -> Terms {
        if let (Some(own), false) = (part.node_of[node], is_rotation) {
            return (0..3)
                .map(|axis| (Freedom::Node(own, axis), direction[axis]))
                .filter(|own| own.1 != 0.0)
                .collect();
        }
        let point = self.point(node, part, card);
        let first = if is_rotation { 3 } else { self.points[&node].1 };
        (0..3)
            .map(|axis| (Freedom::Point(point, first + axis), direction[axis]))
            .filter(|own| own.1 != 0.0)
            .collect()
    }

    /// The same for a degree of freedom in some axes, as a line names it, times a weight.
    pub fn term(
        &mut self,
        (node, frame): (usize, Option<Frame>),
        (row, field): (&Row, &str),
        weight: f64,
        part: &Converted,
        card: &Card,
    ) -> Result<Terms, ReadError> {
        let dof = row.whole(field)? as usize;
        if !(1..=POINT_MOTIONS).contains(&dof) {
            let problem = format!("{} on degree of freedom {dof} is not supported", card.shown);
            return Err(row.error(problem, "use displacements and rotations, 1 to 6"));
        }
        let frame = frame.unwrap_or(Frame::GLOBAL);
        Ok(self.along(node, dof > 3, frame.at(self.places[node]).col((dof - 1) % 3) * weight, part, card))
    }

    pub fn add(&mut self, terms: Terms, stiffness: Option<f64>, card: &Card) {
        self.bound.extend(
            terms
                .iter()
                .filter_map(|term| if let Freedom::Node(node, _) = term.0 { Some(node) } else { None }),
        );
        self.joints.equations.push(Equation { terms, stiffness, source: card.cited().into() });
    }

    /// Once all joints are read: gives the points the names of their sets, and each its axes.
    pub fn finish(&mut self, sets: &Sets, part: &Converted) {
        for (name, node) in sets.single_nodes() {
            if let (None, Some(&(point, 0))) = (part.node_of[node], self.points.get(&node)) {
                self.joints.points[point].names.push(name.to_owned());
            }
        }
        for (&node, &frame) in &self.given_frames {
            let own = [0, 3]
                .into_iter()
                .filter_map(|motion| self.dof(node, motion, part))
                .map(|dof| (dof.node, frame));
            self.frame_of.extend(own.collect::<Vec<_>>());
        }
    }

    /// The number of the axes of a [`Dof`], if they are its own.
    pub fn frame_of(&self, dof: Dof) -> Option<usize> {
        self.frame_of.get(&dof.node).copied()
    }

    /// The direction of a [`Dof`].
    pub fn direction(&self, dof: Dof, part: &Converted) -> DVec3 {
        let nodes = &part.mesh.nodes;
        let at =
            nodes.get(dof.node).copied().unwrap_or_else(|| self.joints.points[dof.node - nodes.len()].at);
        self.frame_of(dof).map_or(Frame::GLOBAL, |own| self.frames[own]).at(at).col(dof.axis % 3)
    }

    /// Makes each node that karb added between bound ones follow them, as it would in the deck's element. Without that,
    /// the load would leak out between the deck's nodes. Nodes that are always held may be among them.
    pub fn into_joints(mut self, part: &Converted, held: &BTreeSet<usize>) -> Joints {
        let source: std::sync::Arc<str> = crate::joints::BETWEEN.into();
        let mut followers = Vec::new();
        for added in part.added.iter().filter(|_| !self.bound.is_empty()) {
            let parents = || added.parents.iter().map(|parent| parent.0);
            if parents().any(|node| self.bound.contains(&node))
                && parents().all(|node| self.bound.contains(&node) || held.contains(&node))
            {
                followers.extend(parents().chain([added.node]));
                for axis in 0..part.mesh.shape.dimension() {
                    let led =
                        added.parents.iter().map(|&(parent, weight)| (Freedom::Node(parent, axis), -weight));
                    let terms = [(Freedom::Node(added.node, axis), 1.0)].into_iter().chain(led).collect();
                    self.joints.equations.push(Equation { terms, stiffness: None, source: source.clone() });
                }
            }
        }
        self.bound.extend(followers);
        Joints { bound: self.bound.into_iter().collect(), ..self.joints }
    }
}
