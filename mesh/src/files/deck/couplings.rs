//! The cards that join whole sets: `*RIGID BODY`, `*COUPLING`, `*KINEMATIC COUPLING` and `*TIE`.

use super::cards::{Card, Row, parse_number};
use super::contents::Deck;
use super::equations::JointCard;
use super::joining::Joining;
use super::loads::Dialect;
use super::sets::{Of, Sets};
use super::systems::orientation;
use crate::Face;
use crate::files::ReadError;
use crate::files::raw::Converted;
use crate::joints::{Frame, Freedom, Link};
use glam::DVec3;

pub(super) const KEYWORDS: [&str; 4] = ["RIGIDBODY", "COUPLING", "KINEMATICCOUPLING", "TIE"];
/// One of these follows `*COUPLING`, and says which kind it is.
pub(super) const KINDS: [&str; 2] = ["KINEMATIC", "DISTRIBUTING"];

/// What a card joins: nodes of the file, or faces of the mesh.
#[derive(Default)]
struct Members {
    name: String,
    nodes: Vec<usize>,
    faces: Vec<Face>,
}

/// One card, and what it refers to.
pub(super) struct CouplingCard<'a> {
    pub card: &'a Card,
    /// All the cards of the deck, and those after this one.
    pub all: &'a [&'a Card],
    pub after: &'a [&'a Card],
    pub sets: &'a Sets,
    pub part: &'a mut Converted,
    pub dialect: Dialect,
    pub joining: &'a mut Joining,
    pub deck: &'a mut Deck,
}

impl CouplingCard<'_> {
    pub fn read(&mut self) -> Result<(), ReadError> {
        match self.card.keyword.as_str() {
            "RIGIDBODY" => self.read_rigid_body(),
            "COUPLING" => self.read_coupling(),
            "KINEMATICCOUPLING" => self.read_kinematic_coupling(),
            _ => self.read_ties(),
        }
    }

    fn node_set(&self, name: &str, row: &Row) -> Result<Members, ReadError> {
        let set = self.sets.find(Of::Nodes, "", name, row)?;
        Ok(Members { name: name.to_owned(), nodes: set.members.keys().copied().collect(), faces: Vec::new() })
    }

    fn surface(&self, name: &str, row: &Row) -> Result<Members, ReadError> {
        if let Some(set) = self.sets.node_surface(name)? {
            return Ok(Members {
                name: name.to_owned(),
                nodes: set.members.keys().copied().collect(),
                faces: Vec::new(),
            });
        }
        let members = self.sets.surface_named(name, row)?.members.keys();
        let faces = members.flat_map(|face| self.part.faces(face.element, face.corners)).collect();
        Ok(Members { name: name.to_owned(), nodes: Vec::new(), faces })
    }

    /// The one node that a parameter names.
    fn node(&self, parameter: &str) -> Result<Option<usize>, ReadError> {
        let Some(name) = self.card.get(parameter) else { return Ok(None) };
        match self.node_set(name, &self.card.as_row())?.nodes[..] {
            [node] => Ok(Some(node)),
            _ => Err(self.card.error(&format!("has a {parameter} that is not one node"), "name one")),
        }
    }

    fn reference_point(&mut self) -> Result<usize, ReadError> {
        let node =
            self.node("REFNODE")?.ok_or_else(|| self.card.error("has no REF NODE", "add the parameter"))?;
        Ok(self.joining.point(node, self.part, self.card))
    }

    fn orientation(&self) -> Result<Frame, ReadError> {
        Ok(orientation(self.card, self.all)?.unwrap_or(Frame::GLOBAL))
    }

    /// Makes a set of the mesh, with the nodes that karb added between the members.
    fn make_set(&mut self, Members { name, nodes, mut faces }: Members) -> String {
        let mut own: Vec<_> = nodes.iter().filter_map(|&node| self.part.node_of[node]).collect();
        own.sort_unstable();
        let beside = own.iter().flat_map(|&node| self.part.added_beside(node));
        let between =
            beside.filter(|added| added.parents.iter().all(|parent| own.binary_search(&parent.0).is_ok()));
        let mut all: Vec<_> = between.map(|added| added.node).chain(own.iter().copied()).collect();
        all.extend(faces.iter().flat_map(|&face| self.part.mesh.face_nodes(face)));
        all.sort_unstable();
        all.dedup();

        let set = format!("{name} (joint {})", self.deck.labels.len() + 1);
        self.part.mesh.sets.insert(set.clone(), all);
        if !faces.is_empty() {
            faces.sort_unstable();
            self.part.mesh.surfaces.insert(set.clone(), faces);
        }
        self.deck.labels.insert(set.clone(), name);
        set
    }

    fn link_rigidly(&mut self, members: Members, point: usize, axes: [bool; 3], frame: Frame) {
        // Nodes that belong to no element ride on it too.
        for &node in members.nodes.iter().filter(|&&node| self.part.node_of[node].is_none()) {
            let rider = self.joining.point(node, self.part, self.card);
            let [at, centre] = [rider, point].map(|own| self.joining.joints.points[own].at);
            for direction in
                (0..3).filter(|&axis| axes[axis] && rider != point).map(|axis| frame.at(at).col(axis))
            {
                let parts = [
                    (rider, 0, -direction),
                    (point, 0, direction),
                    (point, 3, (at - centre).cross(direction)),
                ];
                let terms = parts.map(|(own, first, weights)| {
                    [0, 1, 2].map(|axis| (Freedom::Point(own, first + axis), weights[axis]))
                });
                self.joining.add(terms.concat(), None, self.card);
            }
        }
        let set = self.make_set(members);
        self.joining.joints.links.push(Link::Rigid { set, point, axes, frame });
    }

    fn read_rigid_body(&mut self) -> Result<(), ReadError> {
        let (card, row) = (self.card, self.card.as_row());
        card.allow(&["NSET", "ELSET", "PINNSET", "TIENSET", "REFNODE", "ROTNODE", "POSITION=INPUT"])?;
        let mut members = Members { name: "rigid body".into(), ..Members::default() };
        for name in ["NSET", "PINNSET", "TIENSET"].into_iter().filter_map(|parameter| card.get(parameter)) {
            members.nodes.extend(self.node_set(name, &row)?.nodes);
            members.name = name.to_owned();
        }
        if card.get("ELSET").is_some() {
            let elements = self.sets.element_set("", card)?.members.keys();
            members.nodes.extend(elements.flat_map(|&element| &self.part.elements[element].nodes));
        }

        let point = if card.get("REFNODE").is_some() {
            self.reference_point()?
        } else {
            self.joining.free_point(DVec3::ZERO)
        };
        if let Some(node) = self.node("ROTNODE")? {
            if self.part.node_of[node].is_some() {
                return Err(
                    card.error("has a ROT NODE that belongs to an element", "give it a node of its own")
                );
            }
            self.joining.turn_by(node, point, card);
        }
        self.link_rigidly(members, point, [true; 3], Frame::GLOBAL);
        Ok(())
    }

    fn read_coupling(&mut self) -> Result<(), ReadError> {
        let card = self.card;
        card.allow(&["CONSTRAINTNAME", "REFNODE", "SURFACE", "ORIENTATION"])?;
        let Some(kind) = self.after.first().filter(|next| KINDS.contains(&next.keyword.as_str())) else {
            return Err(card.error("is not followed by *KINEMATIC or *DISTRIBUTING", "add one of the two"));
        };
        kind.allow(&["WEIGHTINGMETHOD=UNIFORM", "COUPLING=CONTINUUM", "ROTATIONALCOUPLING"])?;
        let mut motions = [kind.rows.is_empty(); 6];
        for row in &kind.rows {
            mark_motions(row, 0, &mut motions)?;
        }

        let (members, point) =
            (self.surface(card.require("SURFACE")?, &card.as_row())?, self.reference_point()?);
        if kind.keyword == "DISTRIBUTING"
            && self.dialect == Dialect::CalculiX
            && let (Some(frame), Some(node)) = (orientation(card, self.all)?, self.node("REFNODE")?)
        {
            self.joining.give_axes(node, frame);
            self.deck.warn(format!(
                "as in CalculiX, the REF NODE of {} is loaded along its ORIENTATION; Abaqus would take x, y and z",
                card.cited()
            ));
        }
        if kind.keyword == "KINEMATIC" {
            let frame = self.orientation()?;
            self.link_rigidly(members, point, [motions[0], motions[1], motions[2]], frame);
        } else if members.faces.is_empty() {
            let weighted: Vec<_> = members.nodes.iter().map(|&node| (node, 1.0)).collect();
            let Self { all, sets, dialect, .. } = *self;
            JointCard {
                card,
                all,
                sets,
                blocks: &[],
                part: self.part,
                dialect,
                joining: self.joining,
                deck: self.deck,
            }
            .distribute(&weighted, point, true)?;
        } else {
            let set = self.make_set(members);
            self.joining.joints.links.push(Link::Distributing {
                set,
                point,
                turns: motions[3..].contains(&true),
            });
        }
        Ok(())
    }

    fn read_kinematic_coupling(&mut self) -> Result<(), ReadError> {
        self.card.allow(&["REFNODE", "ORIENTATION"])?;
        let (point, frame) = (self.reference_point()?, self.orientation()?);
        // Lines that couple the same motions make one set, so that the nodes between theirs are in it.
        let mut groups: Vec<([bool; 3], Members)> = Vec::new();
        for row in &self.card.rows {
            let mut motions = [row.is_zero_from(1); 6];
            mark_motions(row, 1, &mut motions)?;
            let (axes, members) = ([motions[0], motions[1], motions[2]], self.node_set(row.field(0), row)?);
            match groups.iter_mut().find(|group| group.0 == axes) {
                Some((_, earlier)) => earlier.nodes.extend(members.nodes),
                None => groups.push((axes, members)),
            }
        }
        groups.into_iter().for_each(|(axes, members)| self.link_rigidly(members, point, axes, frame));
        Ok(())
    }

    fn read_ties(&mut self) -> Result<(), ReadError> {
        let card = self.card;
        card.allow(&["NAME", "POSITIONTOLERANCE", "ADJUST", "TYPE", "NOROTATION", "NOTHICKNESS"])?;
        let tolerance = card.get("POSITIONTOLERANCE").and_then(parse_number).filter(|&own| own > 0.0);
        for row in &card.rows {
            let [follower, leader] = [self.surface(row.field(0), row)?, self.surface(row.field(1), row)?];
            if leader.faces.is_empty() {
                return Err(row.error(
                    "the second surface of a *TIE has no faces".into(),
                    "define it by faces of elements",
                ));
            }
            let [follower, leader] = [follower, leader].map(|members| self.make_set(members));
            self.joining.joints.links.push(Link::Tie {
                follower,
                leader,
                tolerance,
                adjusts: card.word("ADJUST") != "NO",
            });
        }
        Ok(())
    }
}

/// Marks the degrees of freedom from that in one field to that in the next, if the line gives any.
fn mark_motions(row: &Row, field: usize, motions: &mut [bool; 6]) -> Result<(), ReadError> {
    if row.is_zero_from(field) {
        return Ok(());
    }
    let first = row.whole(row.field(field))? as usize;
    let last = if row.is_zero_from(field + 1) { first } else { row.whole(row.field(field + 1))? as usize };
    let fault = || {
        row.error(
            format!("the degrees of freedom {first} to {last} cannot be coupled"),
            "give some of 1 to 6",
        )
    };
    motions.get_mut(first.wrapping_sub(1)..last).ok_or_else(fault)?.fill(true);
    Ok(())
}
