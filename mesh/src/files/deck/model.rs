//! A deck's nodes, elements, sets and sections, in parts and instances.

use super::cards::{Card, Row};
use super::{HARMLESS, ReadError};
use crate::files::raw::{Element, Kind, Raw};
use glam::{DQuat, DVec3};
use std::collections::{BTreeSet, HashMap};

pub(super) const KEYWORDS: [&str; 6] = ["NODE", "ELEMENT", "NSET", "ELSET", "SURFACE", "SOLIDSECTION"];
/// Instances can multiply a small file, so their number of nodes is limited.
const MOST_NODES: usize = 20_000_000;

pub(super) struct Section {
    pub card: Card,
    pub region: String,
    pub thickness: f64,
}

/// Whether a number or a name stands for nodes or for elements.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Of {
    Nodes,
    Elements,
}

#[derive(Default)]
pub(super) struct ModelReader {
    pub raw: Raw,
    pub sections: Vec<Section>,
    pub plane_strain: Option<bool>,
    parts: HashMap<String, Vec<Card>>,
    /// By prefix in capitals, such as `PART-1.`, then by number.
    numbers: HashMap<(Of, String), HashMap<u64, usize>>,
    /// The spelling of each set's name, by that name in capitals.
    spellings: HashMap<String, String>,
    blocks: usize,
}

impl ModelReader {
    pub fn define_part(&mut self, card: &Card, cards: &[Card]) -> Result<(), ReadError> {
        self.parts.insert(card.require("NAME")?.to_uppercase(), cards.to_vec());
        Ok(())
    }

    pub fn instance(&mut self, card: &Card, cards: &[Card]) -> Result<(), ReadError> {
        let prefix = format!("{}.", card.require("NAME")?);
        let part = self.parts.get(&card.require("PART")?.to_uppercase()).cloned();
        let first = self.raw.nodes.len();
        for inner in part
            .ok_or_else(|| card.error("names a part that is not defined", "define it first"))?
            .iter()
            .chain(cards)
        {
            match inner.keyword.as_str() {
                keyword if HARMLESS.contains(&keyword) => {}
                keyword if KEYWORDS.contains(&keyword) => self.read(inner, &prefix)?,
                _ => return Err(inner.unsupported()),
            }
        }
        if self.raw.nodes.len() > MOST_NODES {
            return Err(card.error(&format!("takes the mesh past {MOST_NODES} nodes"), "use a coarser mesh"));
        }
        for row in &card.rows {
            let point = |first: usize| {
                Ok::<_, ReadError>(DVec3::new(
                    row.number(first)?,
                    row.number(first + 1)?,
                    row.number(first + 2)?,
                ))
            };
            let (origin, angle) = (point(0)?, row.number(6)?.to_radians());
            let turn = DQuat::from_axis_angle((point(3)? - origin).normalize_or(DVec3::Z), angle);
            let is_shift = row.fields().count() <= 3;
            self.raw.nodes[first..].iter_mut().for_each(|node| {
                *node = if is_shift { *node + origin } else { origin + turn * (*node - origin) }
            });
        }
        Ok(())
    }

    /// The one spelling of a set's name.
    fn spelling(&mut self, prefix: &str, name: &str) -> String {
        let name = format!("{prefix}{name}");
        self.spellings.entry(name.to_uppercase()).or_insert(name).clone()
    }

    pub fn known(&self, name: &str) -> Option<&String> {
        self.spellings.get(&name.to_uppercase())
    }

    /// The indices that a field stands for: one number, perhaps with its instance, or a set.
    pub fn members(&self, of: Of, prefix: &str, field: &str, row: &Row) -> Result<Vec<usize>, ReadError> {
        let full = format!("{prefix}{field}").to_uppercase();
        let (owner, last) = full.split_at(full.rfind('.').map_or(0, |dot| dot + 1));
        let found = match last.parse::<u64>() {
            Ok(number) => self
                .numbers
                .get(&(of, owner.to_owned()))
                .and_then(|numbers| numbers.get(&number))
                .map(|&index| vec![index]),
            Err(_) => self.known(&full).or(self.known(field)).and_then(|name| self.raw.groups.get(name)).map(
                |group| match of {
                    Of::Nodes => group.nodes.clone(),
                    Of::Elements => group.elements.clone(),
                },
            ),
        };
        let what = if of == Of::Nodes { "node" } else { "element" };
        found.filter(|found| !found.is_empty()).ok_or_else(|| {
            row.error(format!("`{field:.40}` is no {what} or {what} set"), "define it before it is used")
        })
    }

    fn add_to_set(
        &mut self,
        of: Of,
        prefix: &str,
        name: Option<&str>,
        members: impl IntoIterator<Item = usize>,
    ) {
        let Some(name) = name.map(|name| self.spelling(prefix, name)) else { return };
        let group = self.raw.group(&name);
        let list = if of == Of::Nodes { &mut group.nodes } else { &mut group.elements };
        *list = list.drain(..).chain(members).collect::<BTreeSet<_>>().into_iter().collect();
    }

    pub fn read(&mut self, card: &Card, prefix: &str) -> Result<(), ReadError> {
        match card.keyword.as_str() {
            "NODE" => self.nodes(card, prefix),
            "ELEMENT" => self.elements(card, prefix),
            "NSET" => self.set(Of::Nodes, card, prefix),
            "ELSET" => self.set(Of::Elements, card, prefix),
            "SURFACE" => self.surface(card, prefix),
            _ => {
                card.allow(&["ELSET", "MATERIAL", "CONTROLS", "ORIENTATION"])?;
                let thickness = card.rows.first().map_or(Ok(0.0), |row| row.number(0))?;
                let region = self.spelling(prefix, card.require("ELSET")?);
                self.sections.push(Section {
                    card: card.clone(),
                    region,
                    thickness: if thickness > 0.0 { thickness } else { 1.0 },
                });
                Ok(())
            }
        }
    }

    fn nodes(&mut self, card: &Card, prefix: &str) -> Result<(), ReadError> {
        card.allow(&["NSET", "INPUT", "SYSTEM=R"])?;
        let first = self.raw.nodes.len();
        let numbers = self.numbers.entry((Of::Nodes, prefix.to_uppercase())).or_default();
        for row in &card.rows {
            numbers.insert(row.whole(row.field(0))?, self.raw.nodes.len());
            self.raw.nodes.push(DVec3::new(row.number(1)?, row.number(2)?, row.number(3)?));
        }
        self.add_to_set(Of::Nodes, prefix, card.get("NSET"), first..self.raw.nodes.len());
        Ok(())
    }

    fn elements(&mut self, card: &Card, prefix: &str) -> Result<(), ReadError> {
        card.allow(&["TYPE", "ELSET", "INPUT"])?;
        let name = card.word("TYPE");
        let (kind, count) = element_type(&name).ok_or_else(|| {
            let what = if name.starts_with("CAX") {
                "is axisymmetric, which is not supported"
            } else {
                "is not supported"
            };
            card.error(
                &format!("of TYPE={name} {what}"),
                "use plane triangles or quadrilaterals (CPS, CPE), or tetrahedra (C3D4, C3D10)",
            )
        })?;
        if name.starts_with("CP")
            && self
                .plane_strain
                .replace(name.starts_with("CPE"))
                .is_some_and(|before| before != name.starts_with("CPE"))
        {
            return Err(card.error("mixes plane stress with plane strain", "use one of the two throughout"));
        }
        self.blocks += 1;
        let first = self.raw.elements.len();
        let mut fields = card
            .rows
            .iter()
            .flat_map(|row| row.fields().filter(|field| !field.is_empty()).map(move |field| (row, field)));
        while let Some((row, field)) = fields.next() {
            let label = row.whole(field)?;
            let numbers = self.numbers.get(&(Of::Nodes, prefix.to_uppercase()));
            let node = |(row, field): (&Row, &str)| {
                let index =
                    row.whole(field).map(|number| numbers.and_then(|numbers| numbers.get(&number)))?;
                index.copied().ok_or_else(|| {
                    row.error(
                        format!("element {label} uses node {field}, which is not defined"),
                        "define the nodes first",
                    )
                })
            };
            let nodes = fields.by_ref().take(count).map(node).collect::<Result<Vec<_>, _>>()?;
            if nodes.len() < count {
                return Err(
                    row.error(format!("element {label} has too few nodes"), "check that the file is whole")
                );
            }
            self.numbers
                .entry((Of::Elements, prefix.to_uppercase()))
                .or_default()
                .insert(label, self.raw.elements.len());
            self.raw.elements.push(Element { label, kind, nodes, block: self.blocks });
        }
        self.add_to_set(Of::Elements, prefix, card.get("ELSET"), first..self.raw.elements.len());
        Ok(())
    }

    fn set(&mut self, of: Of, card: &Card, prefix: &str) -> Result<(), ReadError> {
        card.allow(&["NSET", "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED", "INPUT"])?;
        let owner = card.get("INSTANCE").map_or(prefix.to_owned(), |instance| format!("{instance}."));
        let mut members = BTreeSet::new();
        for row in &card.rows {
            if card.get("GENERATE").is_none() {
                for field in row.fields().filter(|field| !field.is_empty()) {
                    members.extend(self.members(of, &owner, field, row)?);
                }
                continue;
            }
            // A range may have gaps, and may be far longer than the mesh.
            let (low, high, stride) =
                (row.whole(row.field(0))?, row.whole(row.field(1))?, (row.number(2)? as u64).max(1));
            let numbers = self.numbers.get(&(of, owner.to_uppercase())).into_iter().flatten();
            members.extend(
                numbers
                    .filter(|entry| (low..=high).contains(entry.0) && (entry.0 - low) % stride == 0)
                    .map(|entry| entry.1),
            );
        }
        if let Some(group) = card
            .get("ELSET")
            .filter(|_| of == Of::Nodes)
            .and_then(|name| self.raw.groups.get(self.known(&format!("{owner}{name}"))?))
        {
            members.extend(group.elements.iter().flat_map(|&element| &self.raw.elements[element].nodes));
        }
        self.add_to_set(of, prefix, Some(card.require(&card.keyword)?), members);
        Ok(())
    }

    /// The faces named by a field of elements and a label such as S2 or P2.
    pub fn faces(&self, prefix: &str, row: &Row) -> Result<Vec<(usize, Vec<usize>)>, ReadError> {
        let label = row.field(1).to_uppercase();
        let side = label.strip_prefix(['S', 'P']).and_then(|digit| digit.parse::<usize>().ok()).unwrap_or(0);
        let face = |element: usize| match (self.raw.elements[element].kind, side) {
            (Kind::Triangle, 1..=3) => Ok((element, vec![side - 1, side % 3])),
            (Kind::Quadrilateral, 1..=4) => Ok((element, vec![side - 1, side % 4])),
            (Kind::Tetrahedron, 1..=4) => {
                Ok((element, [[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]][side - 1].to_vec()))
            }
            _ => Err(row.error(
                format!("the load or face type `{label:.20}` is not supported"),
                "name a face of each element, such as S1 or P1",
            )),
        };
        self.members(Of::Elements, prefix, row.field(0), row)?.into_iter().map(face).collect()
    }

    fn surface(&mut self, card: &Card, prefix: &str) -> Result<(), ReadError> {
        card.allow(&["NAME", "TYPE=ELEMENT", "TYPE=NODE", "INTERNAL"])?;
        let name = card.require("NAME")?;
        for row in &card.rows {
            if card.word("TYPE") == "NODE" {
                self.add_to_set(
                    Of::Nodes,
                    prefix,
                    Some(name),
                    self.members(Of::Nodes, prefix, row.field(0), row)?,
                );
            } else {
                let (faces, name) = (self.faces(prefix, row)?, self.spelling(prefix, name));
                self.raw.group(&name).faces.extend(faces);
            }
        }
        Ok(())
    }
}

/// The kind and the number of nodes. Gmsh writes the edges of a part as trusses.
fn element_type(name: &str) -> Option<(Kind, usize)> {
    Some(match name.trim_end_matches(['R', 'H', 'I', 'M', 'S']) {
        "T3D2" | "T2D2" => (Kind::Line, 2),
        "T3D3" | "T2D3" => (Kind::Line, 3),
        "CPS3" | "CPE3" => (Kind::Triangle, 3),
        "CPS6" | "CPE6" => (Kind::Triangle, 6),
        "CPS4" | "CPE4" => (Kind::Quadrilateral, 4),
        "CPS8" | "CPE8" => (Kind::Quadrilateral, 8),
        "C3D4" => (Kind::Tetrahedron, 4),
        "C3D10" => (Kind::Tetrahedron, 10),
        _ => return None,
    })
}
