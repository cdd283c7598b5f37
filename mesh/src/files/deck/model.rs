//! A deck's nodes, elements, sets and sections, in parts and instances.

use super::cards::{Card, Row, squeezed};
use super::elements::ElementType;
use super::sets::{Of, Sets};
use super::systems::{node_coordinates, point, read_system};
use crate::files::ReadError;
use crate::files::raw::{Element, Kind, Raw};
use glam::{DAffine3, DQuat, DVec3};
use std::collections::HashSet;

/// The keywords of the mesh, in the order in which CalculiX reads them, wherever they stand.
pub(super) const KEYWORDS: [&str; 7] =
    ["SYSTEM", "NODE", "ELEMENT", "ELSET", "NSET", "SURFACE", "SOLIDSECTION"];
/// Instances can multiply a small file, so their number of nodes is limited.
const MOST_NODES: usize = 20_000_000;

/// A `*SOLID SECTION`.
pub(super) struct Section<'a> {
    pub card: &'a Card,
    /// The name of its element set.
    pub region: String,
    pub elements: Vec<usize>,
}

/// An `*ELEMENT` card. [`Element::block`] is its index.
pub(super) struct Block<'a> {
    pub card: &'a Card,
    pub element_type: ElementType,
}

#[derive(Default)]
pub(super) struct Model<'a> {
    pub raw: Raw,
    pub sets: Sets,
    pub blocks: Vec<Block<'a>>,
    pub sections: Vec<Section<'a>>,
    instances: HashSet<String>,
}

impl<'a> Model<'a> {
    /// Adds an instance, from the cards of its part and its own.
    pub fn add_instance(&mut self, instance: &Card, cards: &[&'a Card]) -> Result<(), ReadError> {
        instance.allow(&["NAME", "PART"])?;
        let name = instance.require("NAME")?;
        if !self.instances.insert(squeezed(name)) {
            return Err(instance.error("has the name of an earlier one", "give each instance its own"));
        }
        let first = self.raw.nodes.len();
        self.read(cards, &format!("{name}."))?;
        if self.raw.nodes.len() > MOST_NODES {
            let problem = format!("takes the mesh past {MOST_NODES} nodes");
            return Err(instance.error(&problem, "use a coarser mesh"));
        }
        for row in &instance.rows {
            reposition(&mut self.raw.nodes[first..], row)?;
        }
        Ok(())
    }

    /// Reads those of some cards that belong to the mesh.
    pub fn read(&mut self, cards: &[&'a Card], prefix: &str) -> Result<(), ReadError> {
        let mut system = DAffine3::IDENTITY;
        for card in cards {
            match card.keyword.as_str() {
                "SYSTEM" => system = read_system(card)?,
                "NODE" => self.read_nodes(card, prefix, system)?,
                _ => {}
            }
        }
        for &keyword in &KEYWORDS[2..] {
            for &card in cards.iter().filter(|card| card.keyword == keyword) {
                match keyword {
                    "ELEMENT" => self.read_elements(card, prefix)?,
                    "ELSET" => self.sets.read_set(Of::Elements, &self.raw, prefix, card)?,
                    "NSET" => self.sets.read_set(Of::Nodes, &self.raw, prefix, card)?,
                    "SURFACE" => self.sets.read_surface(&self.raw, prefix, card)?,
                    _ => self.read_section(card, prefix)?,
                }
            }
        }
        Ok(())
    }

    /// A node that is defined again moves to its later place.
    fn read_nodes(&mut self, card: &Card, prefix: &str, system: DAffine3) -> Result<(), ReadError> {
        card.allow(&["NSET", "INPUT", "SYSTEM=R", "SYSTEM=C", "SYSTEM=S"])?;
        let rectangular = node_coordinates(card);
        let numbers = self.sets.numbers(Of::Nodes, prefix);
        let mut listed = Vec::new();
        for row in &card.rows {
            let at = system.transform_point3(rectangular(point(row, 1)?));
            let index = *numbers.entry(row.whole(row.field(0))?).or_insert(self.raw.nodes.len());
            match self.raw.nodes.get_mut(index) {
                Some(earlier) => *earlier = at,
                None => self.raw.nodes.push(at),
            }
            listed.push(index);
        }

        if let Some(name) = card.get("NSET") {
            self.sets.add(Of::Nodes, prefix, name, listed);
        }
        Ok(())
    }

    fn read_elements(&mut self, card: &'a Card, prefix: &str) -> Result<(), ReadError> {
        card.allow(&["TYPE", "ELSET", "INPUT"])?;
        let mut listed = Vec::new();
        if !card.rows.is_empty() {
            let element_type = element_type(card)?;
            let mut rows = card.rows.iter();
            while let Some(row) = rows.next() {
                let element = self.read_element(&element_type, prefix, row, &mut rows)?;
                let index = self.raw.elements.len();
                let first = *self.sets.numbers(Of::Elements, prefix).entry(element.label).or_insert(index);
                if first == index {
                    self.raw.elements.push(element);
                } else if self.raw.elements[first].nodes != element.nodes {
                    let problem = format!("element {} is defined twice, with other nodes", element.label);
                    return Err(row.error(problem, "give each element its own number"));
                }
                listed.push(first);
            }
            self.blocks.push(Block { card, element_type });
        }

        if let Some(name) = card.get("ELSET") {
            self.sets.add(Of::Elements, prefix, name, listed);
        }
        Ok(())
    }

    /// An element starts a line, and takes as many more as its nodes need.
    fn read_element(
        &mut self,
        element_type: &ElementType,
        prefix: &str,
        row: &Row,
        more: &mut std::slice::Iter<Row>,
    ) -> Result<Element, ReadError> {
        let ElementType { name, kind, nodes: count } = element_type;
        let label = row.whole(row.field(0))?;
        let is_node = |field: &&str| !field.is_empty() && *field != "0";
        let mut fields: Vec<_> = row.fields().skip(1).filter(is_node).collect();
        while fields.len() < *count
            && let Some(next) = more.next()
        {
            fields.extend(next.fields().filter(is_node));
        }
        if fields.len() != *count {
            return Err(row.error(
                format!("element {label} does not have the {count} nodes of TYPE={name}"),
                "check the type, and that the file is whole",
            ));
        }

        let numbers = self.sets.numbers(Of::Nodes, prefix);
        let mut nodes = Vec::with_capacity(*count);
        for field in fields {
            let Some(&node) = numbers.get(&row.whole(field)?) else {
                let problem = format!("element {label} uses node {field}, which is not defined");
                return Err(row.error(problem, "define the node"));
            };
            nodes.push(node);
        }
        Ok(Element { label, kind: *kind, nodes, block: self.blocks.len() })
    }

    fn read_section(&mut self, card: &'a Card, prefix: &str) -> Result<(), ReadError> {
        // An orientation means nothing to an isotropic material, nor an offset to a plane one.
        card.allow(&["ELSET", "MATERIAL", "CONTROLS", "ORIENTATION", "OFFSET"])?;
        let set = self.sets.element_set(prefix, card)?;
        self.sections.push(Section {
            card,
            region: set.name.clone().unwrap_or_default(),
            elements: set.members.keys().copied().collect(),
        });
        Ok(())
    }
}

/// The type of the elements of a card: of the body, or such as join nodes.
pub(super) fn element_type(card: &Card) -> Result<ElementType, ReadError> {
    let name = card.word("TYPE");
    match name.as_str() {
        "SPRING1" | "DCOUP2D" | "DCOUP3D" => Ok(ElementType { name, kind: Kind::Point, nodes: 1 }),
        "SPRING2" | "SPRINGA" => Ok(ElementType { name, kind: Kind::Line, nodes: 2 }),
        _ => ElementType::of(card),
    }
}

/// Applies a data line of `*INSTANCE`: a shift, or two points of an axis and the degrees to turn about it.
fn reposition(nodes: &mut [DVec3], row: &Row) -> Result<(), ReadError> {
    let first = point(row, 0)?;
    if row.fields().count() <= 3 {
        for node in nodes {
            *node += first;
        }
        return Ok(());
    }

    let axis = (point(row, 3)? - first).normalize_or(DVec3::Z);
    let turn = DQuat::from_axis_angle(axis, row.number(6)?.to_radians());
    for node in nodes {
        *node = first + turn * (*node - first);
    }
    Ok(())
}
