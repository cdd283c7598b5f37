//! The numbers and names by which a deck refers to its nodes, elements and faces.

use super::cards::{Card, Row, squeezed};
use super::elements::face_corners;
use crate::files::ReadError;
use crate::files::raw::{Element, Group, Raw};
use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

/// Whether a number or a name stands for nodes or for elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Of {
    Nodes,
    Elements,
}

impl Of {
    fn word(self) -> &'static str {
        if self == Self::Nodes { "node" } else { "element" }
    }
}

/// A face of one of the deck's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ElementFace {
    pub element: usize,
    pub corners: &'static [usize],
}

/// A set of nodes, elements or faces.
#[derive(Clone, Debug)]
pub(super) struct Set<T> {
    /// `None` for a single node or element that is named by its number.
    pub name: Option<String>,
    /// How often each member is listed. CalculiX loads it that often.
    pub members: BTreeMap<T, u32>,
    /// A number that it lists, and that the deck does not define.
    pub undefined: Option<u64>,
    /// Why it cannot be used. A set that nothing uses stands in no one's way.
    fault: Option<ReadError>,
}

impl<T: Copy + Ord> Set<T> {
    fn new(name: Option<String>) -> Self {
        Self { name, members: BTreeMap::new(), undefined: None, fault: None }
    }

    fn add(&mut self, member: T, times: u32) {
        let count = self.members.entry(member).or_default();
        *count = count.saturating_add(times);
    }

    fn merge(&mut self, other: &Self) {
        for (&member, &times) in &other.members {
            self.add(member, times);
        }
        self.undefined = self.undefined.or(other.undefined);
    }

    /// Takes in what a card adds, or the reason why that card cannot be read.
    fn extend(&mut self, addition: Result<Self, ReadError>) {
        match addition {
            Ok(addition) => self.merge(&addition),
            Err(fault) => self.fault = self.fault.take().or(Some(fault)),
        }
    }

    fn usable(&self) -> Result<&Self, ReadError> {
        self.fault.clone().map_or(Ok(self), Err)
    }
}

/// Node sets, element sets and the two kinds of surface each have names of their own.
///
/// A `prefix` is the instance that a card is in, such as `PART-1.`, or else empty. Keys are [`squeezed`].
#[derive(Default)]
pub(super) struct Sets {
    /// By prefix, then by number.
    numbers: HashMap<(Of, String), HashMap<u64, usize>>,
    sets: BTreeMap<(Of, String), Set<usize>>,
    face_surfaces: BTreeMap<String, Set<ElementFace>>,
    node_surfaces: BTreeMap<String, Set<usize>>,
    /// The first spelling of each name.
    spellings: HashMap<String, String>,
}

impl Sets {
    /// The index of each node or element, by its number.
    pub fn numbers(&mut self, of: Of, prefix: &str) -> &mut HashMap<u64, usize> {
        self.numbers.entry((of, squeezed(prefix))).or_default()
    }

    /// What a field stands for: one number, perhaps with its instance, or a set.
    pub fn find(
        &self,
        of: Of,
        prefix: &str,
        field: &str,
        row: &Row,
    ) -> Result<Cow<'_, Set<usize>>, ReadError> {
        let full = squeezed(&format!("{prefix}{field}"));
        if let Some((number, owner)) = as_number(&full)
            && let Some(&index) = self.numbers.get(&(of, owner.to_owned())).and_then(|own| own.get(&number))
        {
            let mut single = Set::new(None);
            single.add(index, 1);
            return Ok(Cow::Owned(single));
        }

        match self.sets.get(&(of, full)).or_else(|| self.sets.get(&(of, squeezed(field)))) {
            Some(set) => Ok(Cow::Borrowed(set.usable()?)),
            None => Err(row.error(
                format!("`{field:.40}` is no {0} or {0} set", of.word()),
                "define it; a set that is listed in another must come before that one",
            )),
        }
    }

    /// The surface of element faces that a line starts with.
    pub fn surface(&self, row: &Row) -> Result<&Set<ElementFace>, ReadError> {
        self.surface_named(row.field(0), row)
    }

    /// The surface of nodes that has a name, if there is one.
    pub fn node_surface(&self, name: &str) -> Result<Option<&Set<usize>>, ReadError> {
        self.node_surfaces.get(&squeezed(name)).map(Set::usable).transpose()
    }

    /// The name of each set that has one node, with that.
    pub fn single_nodes(&self) -> impl Iterator<Item = (&str, usize)> {
        let singles = self.sets.iter().filter(|((of, _), set)| *of == Of::Nodes && set.members.len() == 1);
        singles.filter_map(|(_, set)| Some((set.name.as_deref()?, *set.members.keys().next()?)))
    }

    /// The surface of element faces that has a name.
    pub fn surface_named(&self, name: &str, row: &Row) -> Result<&Set<ElementFace>, ReadError> {
        match self.face_surfaces.get(&squeezed(name)) {
            Some(surface) => surface.usable(),
            None => Err(row.error(
                format!("`{name:.40}` is no surface of element faces"),
                "define it by *SURFACE, or name elements and a face of each, such as P1",
            )),
        }
    }

    /// The faces that a line names by elements and a label such as S2 or P2.
    pub fn faces(&self, all: &[Element], prefix: &str, row: &Row) -> Result<Set<ElementFace>, ReadError> {
        self.faces_labelled(all, prefix, row, row.field(1))
    }

    /// The same, with the label given.
    pub fn faces_labelled(
        &self,
        all: &[Element],
        prefix: &str,
        row: &Row,
        label: &str,
    ) -> Result<Set<ElementFace>, ReadError> {
        let elements = self.find(Of::Elements, prefix, row.field(0), row)?;
        let mut faces = Set { undefined: elements.undefined, ..Set::new(elements.name.clone()) };
        for (&element, &times) in &elements.members {
            let Some(corners) = face_corners(all[element].kind, label) else {
                return Err(row.error(
                    format!("the load or face type `{label:.20}` is not supported"),
                    "name a face of each element, such as S1 or P1",
                ));
            };
            faces.add(ElementFace { element, corners }, times);
        }
        Ok(faces)
    }

    /// The set of a name, which is made if need be.
    fn entry(&mut self, of: Of, prefix: &str, name: &str) -> &mut Set<usize> {
        let name = self.spelling(prefix, name);
        self.sets.entry((of, squeezed(&name))).or_insert_with(|| Set::new(Some(name)))
    }

    fn spelling(&mut self, prefix: &str, name: &str) -> String {
        let name = format!("{prefix}{name}");
        self.spellings.entry(squeezed(&name)).or_insert(name).clone()
    }

    /// Adds the nodes or elements of a card to the set that it names.
    pub fn add(&mut self, of: Of, prefix: &str, name: &str, members: Vec<usize>) {
        let set = self.entry(of, prefix, name);
        for member in members {
            set.add(member, 1);
        }
    }

    /// The element set that a card names by its ELSET.
    pub fn element_set(&self, prefix: &str, card: &Card) -> Result<&Set<usize>, ReadError> {
        let name = card.require("ELSET")?;
        match self.sets.get(&(Of::Elements, squeezed(&format!("{prefix}{name}")))) {
            Some(set) => set.usable(),
            None => {
                Err(card
                    .error(&format!("names the element set {name:.40}, which is not defined"), "define it"))
            }
        }
    }

    /// Reads `*NSET` or `*ELSET`.
    pub fn read_set(&mut self, of: Of, raw: &Raw, prefix: &str, card: &Card) -> Result<(), ReadError> {
        let name = card.require(&card.keyword)?;
        let addition = self.listed(of, raw, prefix, card);
        self.entry(of, prefix, name).extend(addition);
        Ok(())
    }

    fn listed(&self, of: Of, raw: &Raw, prefix: &str, card: &Card) -> Result<Set<usize>, ReadError> {
        card.allow(&[&card.keyword, "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED", "INPUT"])?;
        let owner = card.get("INSTANCE").map_or(prefix.to_owned(), |instance| format!("{instance}."));
        let numbers = self.numbers.get(&(of, squeezed(&owner)));
        let mut listed = Set::new(None);

        for row in &card.rows {
            if card.get("GENERATE").is_some() {
                for index in generate(row, numbers.unwrap_or(&HashMap::new()))? {
                    listed.add(index, 1);
                }
                continue;
            }
            for field in row.fields().filter(|field| !field.is_empty()) {
                match (field.parse::<u64>(), numbers) {
                    (Ok(number), Some(numbers)) => match numbers.get(&number) {
                        Some(&index) => listed.add(index, 1),
                        // Fixed formats fill a line with zeros.
                        None if number == 0 => {}
                        None => listed.undefined = Some(number),
                    },
                    _ => listed.merge(self.find(of, &owner, field, row)?.as_ref()),
                }
            }
        }

        if of == Of::Nodes && card.get("ELSET").is_some() {
            for &element in self.element_set(&owner, card)?.members.keys() {
                listed.members.extend(raw.elements[element].nodes.iter().map(|&node| (node, 1)));
            }
        }
        Ok(listed)
    }

    /// Reads `*SURFACE`.
    pub fn read_surface(&mut self, raw: &Raw, prefix: &str, card: &Card) -> Result<(), ReadError> {
        let name = self.spelling(prefix, card.require("NAME")?);
        let key = squeezed(&name);
        if card.word("TYPE") == "NODE" {
            let mut surface = self.node_surfaces.remove(&key).unwrap_or(Set::new(Some(name)));
            for row in &card.rows {
                surface.extend(self.find(Of::Nodes, prefix, row.field(0), row).map(Cow::into_owned));
            }
            self.node_surfaces.insert(key, surface);
            return Ok(());
        }

        let mut surface = self.face_surfaces.remove(&key).unwrap_or(Set::new(Some(name)));
        if let Err(fault) = card.allow(&["NAME", "TYPE=ELEMENT", "INTERNAL", "INPUT", "TRIM"]) {
            surface.extend(Err(fault));
        }
        for row in &card.rows {
            surface.extend(self.faces(&raw.elements, prefix, row));
        }
        self.face_surfaces.insert(key, surface);
        Ok(())
    }

    /// Gives a mesh the sets as groups, for a model file to name. Returns notes on those that it does not get whole.
    pub fn name_groups(&self, raw: &mut Raw) -> Vec<String> {
        let mut notes = Vec::new();
        for ((of, _), set) in &self.sets {
            let Some(name) = name_if_usable(set, &mut notes) else { continue };
            let group = raw.group(name);
            let list = if *of == Of::Nodes { &mut group.nodes } else { &mut group.elements };
            list.extend(set.members.keys());
        }
        for surface in self.face_surfaces.values() {
            let Some(name) = name_if_usable(surface, &mut notes) else { continue };
            let faces = surface.members.keys().map(|face| (face.element, face.corners.to_vec()));
            surface_group(raw, name, &mut notes).faces.extend(faces);
        }
        for surface in self.node_surfaces.values() {
            let Some(name) = name_if_usable(surface, &mut notes) else { continue };
            surface_group(raw, name, &mut notes).nodes.extend(surface.members.keys());
        }
        notes
    }
}

/// The number that a name such as `12` or `PART-1.12` ends in, and the prefix before it.
fn as_number(name: &str) -> Option<(u64, &str)> {
    let (prefix, last) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
    Some((last.parse().ok()?, prefix))
}

/// The members of a range. It may have gaps, and may be far longer than the mesh.
fn generate(row: &Row, numbers: &HashMap<u64, usize>) -> Result<Vec<usize>, ReadError> {
    row.allow_fields(3)?;
    let (first, last) = (row.whole(row.field(0))?, row.whole(row.field(1))?);
    let stride = if row.field(2).is_empty() { 1 } else { row.whole(row.field(2))?.max(1) };
    if last < first {
        return Err(row.error("the range ends before it starts".into(), "give the lower number first"));
    }

    if (last - first) / stride < numbers.len() as u64 {
        let range = (first..=last).step_by(stride as usize);
        return Ok(range.filter_map(|number| numbers.get(&number).copied()).collect());
    }
    let is_in_range =
        |number: u64| (first..=last).contains(&number) && (number - first).is_multiple_of(stride);
    Ok(numbers.iter().filter(|(number, _)| is_in_range(**number)).map(|(_, &index)| index).collect())
}

fn name_if_usable<'a, T>(set: &'a Set<T>, notes: &mut Vec<String>) -> Option<&'a str> {
    let name = set.name.as_deref()?;
    if let Some(fault) = &set.fault {
        notes.push(format!("the deck's set {name} is left out: {fault}"));
        return None;
    }
    if let Some(number) = set.undefined {
        notes.push(format!("the deck's set {name} lists the number {number}, which is not defined"));
    }
    Some(name)
}

/// The group for a surface. In a model file it cannot share its name with a node set.
fn surface_group<'a>(raw: &'a mut Raw, name: &str, notes: &mut Vec<String>) -> &'a mut Group {
    let mut own = name.to_owned();
    while raw.groups.get(&own).is_some_and(|group| !group.nodes.is_empty() || !group.faces.is_empty()) {
        own += "-surface";
    }
    if own != name {
        notes.push(format!("{name} is both a node set and a surface; a model file calls the surface {own}"));
    }
    raw.group(&own)
}
