//! The data lines of `*BOUNDARY`, `*CLOAD`, `*DLOAD` and `*DSLOAD`.

use super::cards::{Card, Row};
use super::contents::Deck;
use super::loading::{Dof, Load, Loading, Target};
use super::sets::{Of, Set, Sets};
use crate::files::ReadError;
use crate::files::raw::Converted;
use std::borrow::Cow;

/// The degree of freedom that is a temperature.
const TEMPERATURE: u64 = 11;

/// Whose rules hold where the two solvers differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// The deck has parts, which only Abaqus reads.
    Abaqus,
    /// Either solver may read the deck. karb follows CalculiX, and warns where Abaqus would differ.
    CalculiX,
}

/// One card, and what its lines refer to.
pub(super) struct LoadCard<'a> {
    pub card: &'a Card,
    pub sets: &'a Sets,
    pub part: &'a Converted,
    pub dialect: Dialect,
    /// Whether a temperature would cause strain.
    pub expands: bool,
    pub step: usize,
    /// What its amplitude makes of its values, or why that is not known. It does not matter to a zero.
    pub factor: Result<f64, ReadError>,
}

impl LoadCard<'_> {
    pub fn apply(&self, loading: &mut Loading, deck: &mut Deck) -> Result<(), ReadError> {
        for row in &self.card.rows {
            match self.card.keyword.as_str() {
                "BOUNDARY" => self.hold(row, loading, deck)?,
                "CLOAD" => self.add_forces(row, loading, deck)?,
                _ => self.add_pressures(row, loading, deck)?,
            }
        }
        Ok(())
    }

    /// The value in the last field of a line.
    fn value(&self, row: &Row, field: usize) -> Result<f64, ReadError> {
        row.allow_fields(field + 1)?;
        match row.number(field)? {
            0.0 => Ok(0.0),
            value => Ok(value * self.factor.clone()? + 0.0),
        }
    }

    /// A later displacement replaces an earlier one.
    fn hold(&self, row: &Row, loading: &mut Loading, deck: &mut Deck) -> Result<(), ReadError> {
        let value = self.value(row, 3)?;
        let mut axes = Vec::new();
        for dof in held_dofs(row)? {
            // Solids have no rotations to hold, nor plane parts a z.
            let is_harmless = if dof == TEMPERATURE { !self.expands } else { value == 0.0 };
            if (1..=self.part.mesh.shape.dimension() as u64).contains(&dof) {
                axes.push(dof as usize - 1);
            } else if !is_harmless {
                return Err(row.error(
                    format!("*BOUNDARY on degree of freedom {dof} is not supported"),
                    "prescribe displacements only, along the axes that the part has",
                ));
            }
        }

        let set = self.sets.find(Of::Nodes, "", row.field(0), row)?;
        let label = self.label(&set, deck);
        let nodes: Vec<_> = set.members.keys().filter_map(|&node| self.part.node_of[node]).collect();
        if nodes.is_empty() && value != 0.0 {
            let problem = "*BOUNDARY moves no node that belongs to an element".into();
            return Err(row.error(problem, "move nodes of the part itself"));
        }
        let held = loading.held.entry(label).or_default();
        for node in nodes {
            for &axis in &axes {
                self.check_restart(row, loading.displacements.insert(Dof { node, axis }, value), value)?;
                held.insert(Dof { node, axis });
            }
        }
        Ok(())
    }

    fn add_forces(&self, row: &Row, loading: &mut Loading, deck: &mut Deck) -> Result<(), ReadError> {
        let value = self.value(row, 2)?;
        let set = self.sets.find(Of::Nodes, "", row.field(0), row)?;
        let dof = row.whole(row.field(1))?;
        if !(1..=self.part.mesh.shape.dimension() as u64).contains(&dof) {
            if value == 0.0 {
                return Ok(());
            }
            return Err(row.error(
                format!("*CLOAD on degree of freedom {dof} is not supported"),
                "use forces along the axes that the part has",
            ));
        }

        let mut targets = Vec::new();
        for (&node, &times) in &set.members {
            match self.part.node_of[node] {
                Some(node) => targets.push((Target::Node(Dof { node, axis: dof as usize - 1 }), times)),
                None if value == 0.0 => {}
                None => {
                    let problem = "*CLOAD acts on a node that belongs to no element".into();
                    return Err(row.error(problem, "load the surface itself"));
                }
            }
        }
        self.add(row, &self.label(&set, deck), &targets, value, loading, deck)
    }

    fn add_pressures(&self, row: &Row, loading: &mut Loading, deck: &mut Deck) -> Result<(), ReadError> {
        let kind = row.field(1).to_uppercase();
        let is_face = kind.strip_prefix('P').is_some_and(|number| number.parse::<u8>().is_ok());
        let faces = match kind.as_str() {
            "P" => Cow::Borrowed(self.sets.surface(row)?),
            _ if is_face => Cow::Owned(self.sets.faces(&self.part.elements, "", row)?),
            // A subroutine sets the size of a load whose type has NU in it.
            _ if !kind.is_empty() && !kind.contains("NU") && row.field(2).parse() == Ok(0.0) => return Ok(()),
            _ => {
                return Err(row.error(
                    format!("{} of type `{kind:.20}` is not supported", self.card.shown),
                    "use forces on nodes, or pressures on faces",
                ));
            }
        };

        let is_apart = self.dialect == Dialect::Abaqus && self.card.keyword == "DSLOAD";
        let target = if is_apart { Target::SurfaceFace } else { Target::ElementFace };
        let mut targets = Vec::new();
        for (face, &times) in &faces.members {
            if self.part.cells_of[face.element].is_empty() {
                let label = self.part.elements[face.element].label;
                let problem = format!("the pressure acts on element {label}, which is no part of the solid");
                return Err(row.error(problem, "name the faces of solid elements"));
            }
            // A collapsed side has no area, and no face.
            if let Some(face) = self.part.face(face.element, face.corners) {
                targets.push((target(face), times));
            }
        }
        self.add(row, &self.label(&faces, deck), &targets, self.value(row, 2)?, loading, deck)
    }

    /// Within a step loads add up; they replace those of earlier steps. Each target comes with how often its set
    /// lists it.
    fn add(
        &self,
        row: &Row,
        label: &str,
        targets: &[(Target, u32)],
        value: f64,
        loading: &mut Loading,
        deck: &mut Deck,
    ) -> Result<(), ReadError> {
        let by_surface = self.card.keyword == "DSLOAD";
        let mut is_repeated = false;
        let mut replaces_other_keyword = false;
        for &(target, times) in targets {
            let times = if self.dialect == Dialect::Abaqus { 1 } else { times };
            is_repeated |= times > 1 && value != 0.0;
            let mut value = value * f64::from(times);
            match loading.loads.get(&target) {
                Some(earlier) if earlier.step == self.step => value += earlier.value,
                Some(earlier) => {
                    self.check_restart(row, Some(earlier.value), value)?;
                    replaces_other_keyword |= earlier.by_surface != by_surface && earlier.value != 0.0;
                }
                None => {}
            }
            loading
                .loads
                .insert(target, Load { value, label: label.to_owned(), step: self.step, by_surface });
        }

        if is_repeated {
            deck.warn(format!(
                "the loaded set {label} lists a member more than once; as in CalculiX, it is loaded each time, \
                 but Abaqus would load it once"
            ));
        }
        if replaces_other_keyword {
            deck.warn(format!(
                "as in CalculiX, {} replaces an earlier step's pressure; Abaqus would add *DLOAD to *DSLOAD",
                self.card.cited()
            ));
        }
        Ok(())
    }

    /// An amplitude takes a load up from zero again, which is a turning point unless the load changes its sign.
    fn check_restart(&self, row: &Row, earlier: Option<f64>, value: f64) -> Result<(), ReadError> {
        if self.step > 1 && self.card.get("AMPLITUDE").is_some() && earlier.unwrap_or(0.0) * value > 0.0 {
            return Err(row.error(
                "an AMPLITUDE on a load that an earlier step has applied is not supported".into(),
                "give the value at the end of the step, without the amplitude",
            ));
        }
        Ok(())
    }

    /// The name under which a set's support or load is reported. Warns of a set that is not whole.
    fn label<T>(&self, set: &Set<T>, deck: &mut Deck) -> String {
        let Some(name) = &set.name else { return "nodes".into() };
        let keyword = &self.card.shown;
        if let Some(number) = set.undefined {
            deck.warn(format!("{keyword} acts on {name}, which lists the undefined number {number}"));
        } else if set.members.is_empty() {
            deck.warn(format!("{keyword} acts on {name}, which is empty"));
        }
        name.clone()
    }
}

/// The degrees of freedom that a line of `*BOUNDARY` holds, from 1.
fn held_dofs(row: &Row) -> Result<Vec<u64>, ReadError> {
    Ok(match row.field(1).to_uppercase().as_str() {
        "ENCASTRE" | "PINNED" => vec![1, 2, 3],
        "XSYMM" => vec![1],
        "YSYMM" => vec![2],
        "ZSYMM" => vec![3],
        "XASYMM" => vec![2, 3],
        "YASYMM" => vec![1, 3],
        "ZASYMM" => vec![1, 2],
        _ => {
            let first = row.whole(row.field(1))?;
            let last = match row.field(2) {
                "" | "0" => first,
                field => row.whole(field)?,
            };
            if last < first || last > TEMPERATURE {
                return Err(row.error(
                    format!("*BOUNDARY on degrees of freedom {first} to {last} is not supported"),
                    "the fields are the nodes, the first and the last degree of freedom, and the displacement",
                ));
            }
            (first..=last).collect()
        }
    })
}
