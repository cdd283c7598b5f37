//! The data lines of `*BOUNDARY`, `*CLOAD`, `*DLOAD`, `*DSLOAD` and `*TEMPERATURE`.

use super::amplitudes::Amplitude;
use super::cards::{Card, Row};
use super::contents::Deck;
use super::joining::Joining;
use super::loading::{Dof, Load, Loading, Target};
use super::sets::{Of, Set, Sets};
use super::systems::point;
use crate::files::ReadError;
use crate::files::raw::Converted;
use glam::DVec3;
use std::borrow::Cow;
use std::rc::Rc;

/// The degree of freedom that is a temperature.
const TEMPERATURE: u64 = 11;
/// A card is given up after so many bad lines.
const MOST_ERRORS: usize = 100;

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
    pub joining: &'a Joining,
    pub dialect: Dialect,
    /// Whether a temperature would cause strain.
    pub expands: bool,
    pub step: usize,
    /// Its amplitude, or why that cannot be used. It does not matter to a zero.
    pub amplitude: Result<Option<Rc<Amplitude>>, ReadError>,
    /// The axes of spin and of gravity so far, each as a point and a direction.
    pub load_axes: &'a mut Vec<[DVec3; 2]>,
}

impl LoadCard<'_> {
    /// A line that cannot be honoured does not hide the next.
    pub fn apply(&mut self, loading: &mut Loading, deck: &mut Deck) -> Vec<ReadError> {
        let card = self.card;
        let apply = |row: &Row| match card.keyword.as_str() {
            "BOUNDARY" => self.hold(row, loading, deck),
            "CLOAD" => self.add_forces(row, loading, deck),
            "TEMPERATURE" => self.heat(row, loading),
            _ => self.add_distributed(row, loading, deck),
        };
        let mut errors: Vec<_> =
            card.rows.iter().map(apply).filter_map(Result::err).take(MOST_ERRORS).collect();
        errors.dedup_by(|a, b| a.problem == b.problem);
        errors
    }

    /// The value in the last field of a line.
    fn value(&self, row: &Row, field: usize) -> Result<f64, ReadError> {
        row.allow_fields(field + 1)?;
        Ok(row.number(field)? + 0.0)
    }

    fn load(&self, value: f64, label: &Rc<str>) -> Result<Load, ReadError> {
        let amplitude = if value == 0.0 { None } else { self.amplitude.clone()? };
        Ok(Load {
            value: if amplitude.is_some() { 0.0 } else { value },
            varying: amplitude.map(|amplitude| (value, amplitude)).into_iter().collect(),
            label: Rc::clone(label),
            step: self.step,
            by_surface: self.card.keyword == "DSLOAD",
        })
    }

    /// A later displacement replaces an earlier one.
    fn hold(&self, row: &Row, loading: &mut Loading, deck: &mut Deck) -> Result<(), ReadError> {
        let (value, dofs) = (self.value(row, 3)?, held_dofs(row)?);
        if dofs.contains(&TEMPERATURE) && self.expands {
            let problem = format!("*BOUNDARY on degree of freedom {TEMPERATURE} is not supported");
            return Err(row.error(problem, "give temperatures by *TEMPERATURE"));
        }
        let set = self.sets.find(Of::Nodes, "", row.field(0), row)?;
        let label = self.label(&set, deck);
        let load = self.load(value, &label.as_str().into())?;

        let held = loading.held.entry(label).or_default();
        for dof in dofs.into_iter().filter(|&dof| dof != TEMPERATURE) {
            let of_node = |&node: &usize| self.joining.dof(node, (dof as usize).checked_sub(1)?, self.part);
            let own: Vec<Dof> = set.members.keys().filter_map(of_node).collect();
            // Solids have no rotations to hold, nor plane parts a z.
            if own.is_empty() && value != 0.0 {
                return Err(self.acts_on_nothing(row, dof, "moves no node that belongs to an element"));
            }
            loading.loads.extend(own.iter().map(|&dof| (Target::Held(dof), load.clone())));
            held.extend(own);
        }
        Ok(())
    }

    fn acts_on_nothing(&self, row: &Row, dof: u64, otherwise: &str) -> ReadError {
        let keyword = &self.card.shown;
        if (1..=self.part.mesh.shape.dimension() as u64).contains(&dof) {
            return row.error(
                format!("{keyword} {otherwise}"),
                "name nodes of the part itself, or couple this one to it",
            );
        }
        row.error(
            format!("{keyword} on degree of freedom {dof} is not supported"),
            "use the axes that the part has; only the reference node of a coupling has rotations",
        )
    }

    fn add_forces(&self, row: &Row, loading: &mut Loading, deck: &mut Deck) -> Result<(), ReadError> {
        let value = self.value(row, 2)?;
        let set = self.sets.find(Of::Nodes, "", row.field(0), row)?;
        let dof = row.whole(row.field(1))?;

        let mut targets = Vec::new();
        for (&node, &times) in &set.members {
            match (dof as usize).checked_sub(1).and_then(|motion| self.joining.dof(node, motion, self.part)) {
                Some(dof) => targets.push((Target::Node(dof), times, value)),
                None if value == 0.0 => {}
                None => {
                    return Err(self.acts_on_nothing(row, dof, "acts on a node that belongs to no element"));
                }
            }
        }
        self.add(&self.label(&set, deck), &targets, loading, deck)
    }

    /// A later temperature replaces an earlier one.
    fn heat(&self, row: &Row, loading: &mut Loading) -> Result<(), ReadError> {
        let load = self.load(self.value(row, 1)?, &"".into())?;
        let set = self.sets.find(Of::Nodes, "", row.field(0), row)?;
        loading.loads.extend(set.members.keys().map(|&node| (Target::Temperature(node), load.clone())));
        Ok(())
    }

    fn add_distributed(
        &mut self,
        row: &Row,
        loading: &mut Loading,
        deck: &mut Deck,
    ) -> Result<(), ReadError> {
        match kind_of(self.card, row)? {
            Some((stem, number)) if stem == "P" || stem == "TRVEC" => {
                self.add_on_faces(row, &stem, &number, loading, deck)
            }
            Some((stem, _)) => self.add_in_elements(row, &stem, loading, deck),
            None => Ok(()),
        }
    }

    /// The direction that three fields of a line give, times its size.
    fn vector(&self, row: &Row) -> Result<DVec3, ReadError> {
        row.allow_fields(6)?;
        let (size, direction) = (row.number(2)?, point(row, 3)?.try_normalize());
        let vector = direction.map(|direction| direction * size).or((size == 0.0).then_some(DVec3::ZERO));
        let vector = vector
            .ok_or_else(|| row.error("this load has no direction".into(), "give its three components"))?;
        if self.part.mesh.shape.dimension() == 2 && vector.z != 0.0 {
            return Err(row.error("this load acts out of the plane".into(), "remove it, or use a solid mesh"));
        }
        Ok(vector)
    }

    fn add_on_faces(
        &self,
        row: &Row,
        stem: &str,
        number: &str,
        loading: &mut Loading,
        deck: &mut Deck,
    ) -> Result<(), ReadError> {
        let faces = match number {
            "" => Cow::Borrowed(self.sets.surface(row)?),
            _ => Cow::Owned(self.sets.faces_labelled(&self.part.elements, "", row, &format!("P{number}"))?),
        };
        let is_apart = self.dialect == Dialect::Abaqus && self.card.keyword == "DSLOAD";
        let pressed = if is_apart { Target::SurfaceFace } else { Target::ElementFace };
        let (pressure, traction) =
            if stem == "P" { (self.value(row, 2)?, None) } else { (0.0, Some(self.vector(row)?)) };

        let mut targets = Vec::new();
        for (face, &times) in &faces.members {
            if self.part.cells_of[face.element].is_empty() {
                let label = self.part.elements[face.element].label;
                let problem = format!("the pressure acts on element {label}, which is no part of the solid");
                return Err(row.error(problem, "name the faces of solid elements"));
            }
            // A collapsed side has no area, and no face.
            for face in self.part.faces(face.element, face.corners) {
                match traction {
                    Some(traction) => targets
                        .extend((0..3).map(|axis| (Target::Traction(face, axis), times, traction[axis]))),
                    None => targets.push((pressed(face), times, pressure)),
                }
            }
        }
        self.add(&self.label(&faces, deck), &targets, loading, deck)
    }

    /// Gravity or spin. With no set, it acts on the whole part.
    fn add_in_elements(
        &mut self,
        row: &Row,
        kind: &str,
        loading: &mut Loading,
        deck: &mut Deck,
    ) -> Result<(), ReadError> {
        let (label, mut elements): (_, Vec<_>) = if row.field(0).is_empty() {
            ("elements".into(), (0..self.part.elements.len()).collect())
        } else {
            let set = self.sets.find(Of::Elements, "", row.field(0), row)?;
            (self.label(&set, deck), set.members.keys().copied().collect())
        };
        elements.retain(|&element| !self.part.cells_of[element].is_empty());

        let (is_gravity, size) = (kind == "GRAV", row.number(2)?);
        let (target, axis): (fn(usize, usize) -> Target, _) = if is_gravity {
            self.vector(row)?;
            (Target::Gravity, [DVec3::ZERO, point(row, 3)?.normalize_or_zero()])
        } else {
            row.allow_fields(9)?;
            let along = point(row, 6)?.try_normalize();
            let along =
                along.ok_or_else(|| row.error("this spin has no axis".into(), "give its direction"))?;
            (Target::Spin, [point(row, 3)?, along])
        };
        let number = self.load_axes.iter().position(|own| *own == axis).unwrap_or(self.load_axes.len());
        self.load_axes.extend((number == self.load_axes.len()).then_some(axis));

        // It replaces one of an earlier step about any axis, but CalculiX keeps a gravity in another direction.
        let (keeps_others, mut has_kept) = (is_gravity && self.dialect == Dialect::CalculiX, false);
        for &element in &elements {
            for other in
                (0..self.load_axes.len()).filter(|&own| own != number).map(|own| target(element, own))
            {
                match loading.loads.get(&other).filter(|earlier| earlier.step < self.step) {
                    Some(earlier) if keeps_others => has_kept |= !earlier.is_zero(),
                    Some(_) => drop(loading.loads.remove(&other)),
                    None => {}
                }
            }
        }
        if has_kept {
            deck.warn(format!(
                "as in CalculiX, {} adds to an earlier step's gravity in another direction; Abaqus would replace that",
                self.card.cited()
            ));
        }
        let targets: Vec<_> = elements.iter().map(|&element| (target(element, number), 1, size)).collect();
        self.add(&label, &targets, loading, deck)
    }

    /// Within a step loads add up; they replace those of earlier steps. Each target comes with how often its set
    /// lists it, and with its value.
    fn add(
        &self,
        label: &str,
        targets: &[(Target, u32, f64)],
        loading: &mut Loading,
        deck: &mut Deck,
    ) -> Result<(), ReadError> {
        let (mut is_repeated, mut replaces_other_keyword, shared_label) = (false, false, label.into());
        for &(target, times, value) in targets {
            let times = if self.dialect == Dialect::Abaqus { 1 } else { times };
            is_repeated |= times > 1 && value != 0.0;
            let mut load = self.load(value * f64::from(times), &shared_label)?;
            match loading.loads.remove(&target) {
                Some(earlier) if earlier.step == self.step => {
                    load.value += earlier.value;
                    load.varying.extend(earlier.varying);
                }
                Some(earlier) => {
                    replaces_other_keyword |= earlier.by_surface != load.by_surface && !earlier.is_zero()
                }
                None => {}
            }
            loading.loads.insert(target, load);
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

/// The type of a distributed load and the number of its face; `None` for a load of zero whose type is not known.
fn kind_of(card: &Card, row: &Row) -> Result<Option<(String, String)>, ReadError> {
    let kind = row.field(1).to_uppercase();
    match kind.split_at(kind.trim_end_matches(|c: char| c.is_ascii_digit()).len()) {
        (stem @ ("P" | "TRVEC"), number) | (stem @ ("GRAV" | "CENTRIF"), number @ "") => {
            Ok(Some((stem.into(), number.into())))
        }
        // A subroutine sets the size of a load whose type has NU in it.
        _ if !kind.is_empty() && !kind.contains("NU") && row.field(2).parse() == Ok(0.0) => Ok(None),
        _ => Err(row.error(
            format!("{} of type `{kind:.20}` is not supported", card.shown),
            "use forces on nodes, or P, TRVEC, GRAV or CENTRIF",
        )),
    }
}

/// The errors for the distributed loads of a card whose types are not known.
pub(super) fn unknown_kinds(card: &Card) -> impl Iterator<Item = ReadError> {
    let rows = card.rows.iter().filter(|_| matches!(card.keyword.as_str(), "DLOAD" | "DSLOAD"));
    rows.filter_map(|row| kind_of(card, row).err()).take(MOST_ERRORS)
}

/// The degrees of freedom that a line of `*BOUNDARY` holds, from 1.
fn held_dofs(row: &Row) -> Result<Vec<u64>, ReadError> {
    Ok(match row.field(1).to_uppercase().as_str() {
        "ENCASTRE" => vec![1, 2, 3, 4, 5, 6],
        "PINNED" => vec![1, 2, 3],
        "XSYMM" => vec![1, 5, 6],
        "YSYMM" => vec![2, 4, 6],
        "ZSYMM" => vec![3, 4, 5],
        "XASYMM" => vec![2, 3, 4],
        "YASYMM" => vec![1, 3, 5],
        "ZASYMM" => vec![1, 2, 6],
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
