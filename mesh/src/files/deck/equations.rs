//! The cards that join single nodes: `*EQUATION`, `*MPC`, `*SPRING` and `*DISTRIBUTING COUPLING`.

use super::cards::{Card, Row, parse_number};
use super::contents::{Deck, Plane};
use super::joining::{Joining, Terms};
use super::loads::Dialect;
use super::model::Block;
use super::sets::{Of, Sets};
use super::systems::orientation;
use crate::Shape;
use crate::files::ReadError;
use crate::files::raw::Converted;
use crate::joints::{Frame, Freedom, mean_motion};
use glam::{DMat2, DVec2, DVec3};

pub(super) const KEYWORDS: [&str; 4] = ["EQUATION", "MPC", "SPRING", "DISTRIBUTINGCOUPLING"];
/// A node is on the axis of a mean rotation if its arm is under this share of the longest.
const ON_AXIS: f64 = 1e-3;

/// One card, and what its lines refer to.
pub(super) struct JointCard<'a> {
    pub card: &'a Card,
    pub all: &'a [&'a Card],
    pub sets: &'a Sets,
    pub blocks: &'a [Block<'a>],
    pub part: &'a Converted,
    pub dialect: Dialect,
    pub joining: &'a mut Joining,
    pub deck: &'a mut Deck,
}

impl JointCard<'_> {
    pub fn read(&mut self) -> Result<(), ReadError> {
        match self.card.keyword.as_str() {
            "EQUATION" => self.read_equations(),
            "MPC" => self.read_mpcs(),
            "SPRING" => self.read_springs(),
            _ => self.read_distributing(),
        }
    }

    fn nodes(&self, field: &str, row: &Row) -> Result<Vec<usize>, ReadError> {
        Ok(self.sets.find(Of::Nodes, "", field, row)?.members.keys().copied().collect())
    }

    fn along(&mut self, node: usize, direction: DVec3) -> Terms {
        self.joining.along(node, false, direction, self.part, self.card)
    }

    /// That some weighted nodes do not move along a direction, in sum.
    fn keep(&mut self, weighted: &[(usize, f64)], direction: DVec3) {
        let terms =
            weighted.iter().flat_map(|&(node, weight)| self.along(node, direction * weight)).collect();
        self.joining.add(terms, None, self.card);
    }

    /// A set in an equation repeats it for each of its nodes.
    fn read_equations(&mut self) -> Result<(), ReadError> {
        self.card.allow(&["INPUT"])?;
        let mut rows = self.card.rows.iter();
        while let Some(head) = rows.next() {
            let (count, mut given) = (head.whole(head.field(0))? as usize, Vec::new());
            while given.len() < count {
                let row = rows.next().ok_or_else(|| {
                    head.error(format!("this equation lacks some of its {count} terms"), "add them")
                })?;
                for first in (0..row.fields().count()).step_by(3).take(count - given.len()) {
                    given.push((self.nodes(row.field(first), row)?, row, first));
                }
            }
            for repeat in 0..given.iter().map(|own| own.0.len()).max().unwrap_or(0) {
                let mut terms = Vec::new();
                for (nodes, row, first) in &given {
                    let node = pick(nodes, repeat, row)?;
                    terms.extend(self.joining.term(
                        (node, self.joining.axes_of(node)),
                        (row, row.field(first + 1)),
                        row.number(first + 2)?,
                        self.part,
                        self.card,
                    )?);
                }
                self.joining.add(terms, None, self.card);
            }
        }
        Ok(())
    }

    fn read_mpcs(&mut self) -> Result<(), ReadError> {
        self.card.allow(&["INPUT"])?;
        // A line that starts with a number goes on with the nodes of the one before.
        for rows in self
            .card
            .rows
            .chunk_by(|_, next| next.field(0).parse::<u64>().is_ok() || next.field(0).is_empty())
        {
            let (head, mut lists) = (&rows[0], Vec::new());
            for (row, field) in
                rows.iter().flat_map(|row| row.fields().map(move |field| (row, field))).skip(1)
            {
                if !field.is_empty() && field != "0" {
                    lists.push(self.nodes(field, row)?);
                }
            }
            let kind = head.field(0).to_uppercase();
            if ["PLANE", "STRAIGHT", "MEANROT"].contains(&kind.as_str()) {
                self.add_mpc(&kind, &lists.concat(), head)?;
                continue;
            }
            for repeat in 0..lists.iter().map(Vec::len).max().unwrap_or(0) {
                let nodes =
                    lists.iter().map(|nodes| pick(nodes, repeat, head)).collect::<Result<Vec<_>, _>>()?;
                self.add_mpc(&kind, &nodes, head)?;
            }
        }
        Ok(())
    }

    /// Those that keep a length, a line or a plane do so for small displacements.
    fn add_mpc(&mut self, kind: &str, nodes: &[usize], row: &Row) -> Result<(), ReadError> {
        let at: Vec<_> = nodes.iter().map(|&node| self.joining.places[node]).collect();
        let unit = |vector: DVec3| {
            let fault = || {
                row.error(
                    format!("the nodes of this {kind} lie on top of each other, or in one line"),
                    "choose others",
                )
            };
            vector.try_normalize().ok_or_else(fault)
        };
        let share = |point: usize, [from, to]: [usize; 2]| {
            (at[point] - at[from]).dot(at[to] - at[from]) / at[from].distance_squared(at[to])
        };
        let led = |follower: usize, leaders: &[usize], weights: &[f64]| -> Vec<_> {
            leaders
                .iter()
                .map(|&own| nodes[own])
                .zip(weights.iter().copied())
                .chain([(nodes[follower], -1.0)])
                .collect()
        };

        let mut rows: Vec<(Vec<_>, Vec<DVec3>)> = Vec::new();
        match (kind, nodes.len()) {
            ("TIE" | "PIN", 2) => rows.push((led(0, &[1], &[1.0]), DVec3::AXES.into())),
            ("BEAM", 2) if self.dialect == Dialect::Abaqus => return self.add_beam(nodes),
            ("LINK" | "BEAM", 2) => rows.push((led(0, &[1], &[1.0]), vec![unit(at[1] - at[0])?])),
            ("LINEAR", 3) | ("QUADRATIC", 4) => {
                let last = nodes.len() - 1;
                unit(at[last] - at[1])?;
                let along = share(0, [1, last]);
                let quadratic = Shape::Line3.values([1.0 - along, along, 0.0, 0.0]);
                let weighted = if last == 2 {
                    led(0, &[1, 2], &[1.0 - along, along])
                } else {
                    led(0, &[1, 3, 2], &quadratic)
                };
                rows.push((weighted, DVec3::AXES.into()));
            }
            ("STRAIGHT", 3..) | ("SLIDER", 3) => {
                let ends = if kind == "SLIDER" { [1, 2] } else { [0, 1] };
                let across: [DVec3; 2] = unit(at[ends[1]] - at[ends[0]])?.any_orthonormal_pair().into();
                for node in (0..nodes.len()).filter(|node| !ends.contains(node)) {
                    rows.push((
                        led(node, &ends, &[1.0 - share(node, ends), share(node, ends)]),
                        across.into(),
                    ));
                }
            }
            ("PLANE", 3..) => {
                // Any three that span the plane give the same constraint.
                let furthest = |off: &dyn Fn(DVec3) -> f64| {
                    (1..at.len())
                        .max_by(|&a, &b| off(at[a] - at[0]).total_cmp(&off(at[b] - at[0])))
                        .unwrap_or(1)
                };
                let second_node = furthest(&DVec3::length);
                let first = at[second_node] - at[0];
                let leaders = [0, second_node, furthest(&|arm| arm.cross(first).length())];
                let second = at[leaders[2]] - at[0];
                let normal = unit(first.cross(second))?;
                let onto = |vector: DVec3| DVec2::new(vector.dot(first), vector.dot(second));
                for node in (1..nodes.len()).filter(|node| !leaders.contains(node)) {
                    let shares =
                        DMat2::from_cols(onto(first), onto(second)).inverse() * onto(at[node] - at[0]);
                    rows.push((
                        led(node, &leaders, &[1.0 - shares.x - shares.y, shares.x, shares.y]),
                        vec![normal],
                    ));
                }
            }
            ("MEANROT", 4..) => return self.add_mean_rotation(nodes, unit(at[nodes.len() - 1])?),
            _ => {
                return Err(row.error(
                    format!("*MPC of the kind {kind:.20}, with {} nodes, is not supported", nodes.len()),
                    "write it as an *EQUATION",
                ));
            }
        }
        for (weighted, directions) in rows {
            directions.into_iter().for_each(|direction| self.keep(&weighted, direction));
        }
        Ok(())
    }

    /// The first node moves and turns with the second, as on a rigid arm.
    fn add_beam(&mut self, nodes: &[usize]) -> Result<(), ReadError> {
        let arm = self.joining.places[nodes[0]] - self.joining.places[nodes[1]];
        for axis in DVec3::AXES {
            let mut terms = [self.along(nodes[0], -axis), self.along(nodes[1], axis)].concat();
            terms.extend(self.joining.along(nodes[1], true, arm.cross(axis), self.part, self.card));
            self.joining.add(terms, None, self.card);
            if self.part.node_of[nodes[0]].is_none() {
                let turns = [(0, -axis), (1, axis)]
                    .map(|(own, axis)| self.joining.along(nodes[own], true, axis, self.part, self.card));
                self.joining.add(turns.concat(), None, self.card);
            }
        }
        Ok(())
    }

    /// The first degree of freedom of the last node is the mean of the angles by which the others turn about an axis
    /// through their centre. They are each listed three times.
    fn add_mean_rotation(&mut self, nodes: &[usize], axis: DVec3) -> Result<(), ReadError> {
        let (pilot, mut turning) = (nodes[nodes.len() - 1], nodes[..nodes.len() - 1].to_vec());
        turning.dedup();
        let centre =
            turning.iter().map(|&node| self.joining.places[node]).sum::<DVec3>() / turning.len() as f64;
        let arm = |node: usize| (self.joining.places[node] - centre).reject_from_normalized(axis);
        let longest = turning.iter().map(|&node| arm(node).length()).fold(0.0, f64::max);
        let off_axis = turning.iter().filter(|&&node| arm(node).length() > ON_AXIS * longest);
        let angles: Vec<_> =
            off_axis.map(|&node| (node, axis.cross(arm(node)) / arm(node).length_squared())).collect();

        // The centre itself moves with their mean.
        let mean = angles.iter().map(|own| own.1).sum::<DVec3>() / turning.len() as f64;
        let weights = angles.iter().copied().chain(turning.iter().map(|&node| (node, -mean)));
        let mut terms: Terms =
            weights.flat_map(|(node, weight)| self.along(node, weight / angles.len() as f64)).collect();
        let point = self.joining.free_point(centre);
        self.joining.turn_by(pilot, point, self.card);
        terms.push((Freedom::Point(point, 3), -1.0));
        self.joining.add(terms, None, self.card);
        Ok(())
    }

    fn read_springs(&mut self) -> Result<(), ReadError> {
        let (card, part) = (self.card, self.part);
        card.allow(&["ELSET", "ORIENTATION"])?;
        if self.dialect == Dialect::CalculiX && self.deck.plane == Some(Plane::Axisymmetric) {
            self.deck.warn(format!(
                "as in Abaqus, the stiffness of {} is that of the whole ring; CalculiX would put it on a sector of 2°",
                card.cited()
            ));
        }
        for &element in self.sets.element_set("", card)?.members.keys() {
            let (nodes, kind) =
                (&part.elements[element].nodes, &self.blocks[part.elements[element].block].element_type.name);
            let (dofs, last) = match (kind.as_str(), &card.rows[..]) {
                ("SPRINGA", [last]) => (last, last),
                ("SPRING1" | "SPRING2", [dofs, last]) => (dofs, last),
                _ => {
                    return Err(card.error(
                        &format!("has not the lines of a linear {kind}"),
                        "give one stiffness, for one temperature",
                    ));
                }
            };
            let stiffness = parse_number(last.field(0)).filter(|&own| own >= 0.0);
            let stiffness = stiffness
                .ok_or_else(|| last.error("a spring's stiffness cannot be negative".into(), "mend it"))?;

            let mut terms = Vec::new();
            for (index, (&node, sign)) in nodes.iter().zip([1.0, -1.0]).enumerate() {
                terms.extend(if kind == "SPRINGA" {
                    let line =
                        (self.joining.places[nodes[0]] - self.joining.places[nodes[1]]).try_normalize();
                    self.along(
                        node,
                        sign * line
                            .ok_or_else(|| card.error("has a SPRINGA of no length", "use a SPRING2"))?,
                    )
                } else {
                    let frame = self.axes_of_spring(node)?;
                    self.joining.term((node, frame), (dofs, dofs.field(index)), sign, part, card)?
                });
            }
            self.joining.add(terms, Some(stiffness), card);
        }
        Ok(())
    }

    /// The axes in which a spring acts on a node, unless they are x, y and z.
    fn axes_of_spring(&mut self, node: usize) -> Result<Option<Frame>, ReadError> {
        let (own, of_node) = (orientation(self.card, self.all)?, self.joining.axes_of(node));
        if own.is_some() || self.dialect == Dialect::Abaqus {
            return Ok(own.or(of_node));
        }
        if of_node.is_some() {
            self.deck.warn(format!(
                "as in CalculiX, {} acts along x, y or z; Abaqus would take the axes of its node's *TRANSFORM",
                self.card.cited()
            ));
        }
        Ok(None)
    }

    /// CalculiX gives the node of the element the weighted mean of the displacements. Abaqus balances the moments too.
    fn read_distributing(&mut self) -> Result<(), ReadError> {
        let (card, part) = (self.card, self.part);
        card.allow(&["ELSET", "INPUT"])?;
        let mut weighted = Vec::new();
        for row in &card.rows {
            let weight = if row.field(1).is_empty() { 1.0 } else { row.number(1)? };
            weighted.extend(self.nodes(row.field(0), row)?.into_iter().map(|node| (node, weight)));
        }
        for &element in self.sets.element_set("", card)?.members.keys() {
            let point = self.joining.point(part.elements[element].nodes[0], part, card);
            self.distribute(&weighted, point, self.dialect == Dialect::Abaqus)?;
        }
        Ok(())
    }

    /// Gives a point the mean motion of some weighted nodes.
    pub fn distribute(
        &mut self,
        weighted: &[(usize, f64)],
        point: usize,
        turns: bool,
    ) -> Result<(), ReadError> {
        let places: Vec<_> =
            weighted.iter().map(|&(node, weight)| (self.joining.places[node], weight)).collect();
        let total: f64 = places.iter().map(|place| place.1).sum();
        if total <= 0.0 {
            return Err(self
                .card
                .error("has no nodes, or no positive weights", "list the nodes that it couples"));
        }
        let centre = places.iter().map(|&(place, weight)| place * weight).sum::<DVec3>() / total;
        let means = mean_motion(&places, if turns { self.joining.joints.points[point].at } else { centre });
        for motion in 0..if turns { 6 } else { 3 } {
            let mut terms = vec![(Freedom::Point(point, motion), -1.0)];
            for (&(node, _), mean) in weighted.iter().zip(&means) {
                terms.extend(self.along(node, mean[motion / 3].row(motion % 3)));
            }
            self.joining.add(terms, None, self.card);
        }
        Ok(())
    }
}

/// The node of one repeat of a line: the only one of a list, or that which is as far down it.
fn pick(nodes: &[usize], repeat: usize, row: &Row) -> Result<usize, ReadError> {
    let node = if let [only] = nodes { Some(only) } else { nodes.get(repeat) };
    node.copied().ok_or_else(|| {
        row.error("the sets of this line differ in size".into(), "give each as many nodes, or one")
    })
}
