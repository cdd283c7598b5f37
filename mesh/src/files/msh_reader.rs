//! Reading the sections of Gmsh's MSH 2.2 and 4.1.

use super::error::ReadError;
use super::msh::{element_kind, node_order};
use super::msh_scanner::{CURE, Scanner};
use super::raw::Element;
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A geometric entity or a physical group. Gmsh numbers each kind apart in each dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Tag {
    pub dimension: usize,
    pub number: i64,
}

/// An element, and what it belongs to.
pub(super) struct Member {
    pub element: Element,
    pub entity: Tag,
    /// Its physical groups in version 2.2. In 4.1 it has those of its entity.
    pub physicals: Vec<i64>,
}

/// What an MSH file holds.
#[derive(Default)]
pub(super) struct MshFile {
    pub nodes: Vec<DVec3>,
    pub members: Vec<Member>,
    /// The physical groups of each entity.
    pub entities: BTreeMap<Tag, Vec<i64>>,
    /// The names of the physical groups.
    pub names: BTreeMap<Tag, String>,
    /// The sections that were passed over.
    pub unused: BTreeSet<String>,
    /// The partitions that own the elements, in version 2.2.
    pub partitions: BTreeSet<i64>,
}

/// Reads every section of a file.
pub(super) fn parse(bytes: &[u8]) -> Result<MshFile, ReadError> {
    let mut reader = Reader {
        scan: Scanner::new(bytes),
        file: MshFile::default(),
        node_indices: HashMap::new(),
        listed: HashMap::new(),
    };
    let mut has_format = false;

    while let Ok(word) = reader.scan.word() {
        let section = match word.strip_prefix('$') {
            Some("NOD") => return Err(reader.scan.error("version 1 of the format is not read")),
            Some(section) if has_format || ["MeshFormat", "Comments"].contains(&section) => section,
            _ if has_format => return Err(reader.scan.error(format!("`{word:.20}` is outside any section"))),
            _ => break,
        };
        has_format |= section == "MeshFormat";
        reader.section(section)?;
    }

    if !has_format {
        return Err(ReadError::new("this is not a Gmsh mesh", CURE).at(1));
    }
    Ok(reader.file)
}

struct Reader<'a> {
    scan: Scanner<'a>,
    file: MshFile,
    /// The index of each node, by its number.
    node_indices: HashMap<u64, usize>,
    /// The index of each element of version 2.2, by its entity and its nodes.
    listed: HashMap<(Tag, Vec<usize>), usize>,
}

impl Reader<'_> {
    fn section(&mut self, section: &str) -> Result<(), ReadError> {
        match section {
            "MeshFormat" => self.format()?,
            "PhysicalNames" => self.names()?,
            "Entities" => self.entities()?,
            "Nodes" if self.scan.modern => self.node_blocks()?,
            "Nodes" => self.node_list()?,
            "ParametricNodes" => self.parametric_nodes()?,
            "Elements" if self.scan.modern => self.element_blocks()?,
            "Elements" => self.element_list()?,
            "PartitionedEntities" | "GhostElements" => {
                let error = self.scan.error(format!("the mesh is partitioned (${section})"));
                return Err(ReadError { cure: "save it from Gmsh without partitions".into(), ..error });
            }
            // These say nothing about the part.
            "Comments" | "Parametrizations" | "InterpolationScheme" => return self.scan.skip(section),
            _ => {
                self.file.unused.insert(format!("${section:.40}"));
                return self.scan.skip(section);
            }
        }
        self.scan.end(section)
    }

    fn format(&mut self) -> Result<(), ReadError> {
        let scan = &mut self.scan;
        let (version, binary, width): (f64, u8, u8) = (scan.text()?, scan.text()?, scan.text()?);
        scan.modern = version == 4.1;
        if !scan.modern && !(2.0..3.0).contains(&version) {
            return Err(scan.error(format!("version {version} of the format is not read")));
        }

        scan.line();
        scan.binary = binary != 0;
        if scan.binary && (width != 8 || scan.int()? != 1) {
            return Err(ReadError::new(
                "the binary layout is not that of a 64-bit little-endian machine",
                "save the mesh as text",
            ));
        }
        Ok(())
    }

    fn names(&mut self) -> Result<(), ReadError> {
        for _ in 0..self.scan.text::<u64>()? {
            let tag = Tag { dimension: self.scan.text()?, number: self.scan.text()? };
            if tag.dimension > 3 {
                return Err(self.scan.error(format!("a group has {} dimensions", tag.dimension)));
            }
            let name = String::from_utf8_lossy(self.scan.line()).trim().trim_matches('"').to_owned();
            if !name.is_empty() {
                self.file.names.insert(tag, name);
            }
        }
        Ok(())
    }

    fn entities(&mut self) -> Result<(), ReadError> {
        let scan = &mut self.scan;
        let tags = |scan: &mut Scanner| {
            let count = scan.size()?;
            scan.list(count, Scanner::int)
        };

        scan.line();
        for (dimension, count) in scan.list(4, Scanner::size)?.into_iter().enumerate() {
            for _ in 0..count {
                // A point has its position; any other has its box and, after its groups, its boundary.
                let number = scan.int()?;
                scan.list(if dimension == 0 { 3 } else { 6 }, Scanner::real)?;
                self.file.entities.insert(Tag { dimension, number }, tags(scan)?);
                if dimension > 0 {
                    tags(scan)?;
                }
            }
        }
        Ok(())
    }

    /// The count that opens a section: of blocks in 4.1, of items in 2.2.
    fn header(&mut self) -> Result<u64, ReadError> {
        self.scan.line();
        if self.scan.modern {
            return Ok(self.scan.list(4, Scanner::size)?[0]);
        }
        let count = self.scan.text()?;
        self.scan.line();
        Ok(count)
    }

    fn node_list(&mut self) -> Result<(), ReadError> {
        for _ in 0..self.header()? {
            let number = self.scan.size()?;
            self.node(number)?;
        }
        Ok(())
    }

    /// Nodes of version 2.2, each with its entity and its parameters on a curve or a surface.
    fn parametric_nodes(&mut self) -> Result<(), ReadError> {
        for _ in 0..self.header()? {
            let number = self.scan.size()?;
            self.node(number)?;
            let (dimension, _entity) = (self.scan.size()?, self.scan.int()?);
            self.scan.list(if dimension < 3 { dimension } else { 0 }, Scanner::real)?;
        }
        Ok(())
    }

    fn node_blocks(&mut self) -> Result<(), ReadError> {
        for _ in 0..self.header()? {
            let (dimension, _entity) = (self.scan.int()?, self.scan.int()?);
            let parameters = if self.scan.int()? == 0 { 0 } else { dimension.unsigned_abs() };
            let count = self.scan.size()?;
            for number in self.scan.list(count, Scanner::size)? {
                self.node(number)?;
                self.scan.list(parameters, Scanner::real)?;
            }
        }
        Ok(())
    }

    fn node(&mut self, number: u64) -> Result<(), ReadError> {
        /// Beyond this, volumes would overflow.
        const FARTHEST: f64 = 1e30;

        let at = DVec3::new(self.scan.real()?, self.scan.real()?, self.scan.real()?);
        if !at.abs().cmplt(DVec3::splat(FARTHEST)).all() {
            return Err(self.scan.error(format!("node {number} has no finite position")));
        }

        match self.node_indices.get(&number) {
            Some(&index) if self.file.nodes[index] == at => {}
            Some(_) => return Err(self.scan.error(format!("node {number} is defined at two places"))),
            None => {
                self.node_indices.insert(number, self.file.nodes.len());
                self.file.nodes.push(at);
            }
        }
        Ok(())
    }

    fn element_blocks(&mut self) -> Result<(), ReadError> {
        for _ in 0..self.header()? {
            let (_dimension, entity, code) = (self.scan.int()?, self.scan.int()?, self.scan.int()?);
            for _ in 0..self.scan.size()? {
                let label = self.scan.size()?;
                let member = self.member(label, code, entity)?;
                self.file.members.push(member);
            }
        }
        Ok(())
    }

    fn element_list(&mut self) -> Result<(), ReadError> {
        let mut left = self.header()?;
        while left > 0 {
            if self.scan.binary {
                // The type and the count of tags are given once for a run of elements.
                let (code, count, tags) = (self.scan.int()?, self.scan.size()?, self.scan.size()?);
                for _ in 0..count {
                    let label = self.scan.size()?;
                    self.listed_element(label, code, tags)?;
                }
                left = left.saturating_sub(count);
            } else {
                let (label, code, tags) = (self.scan.size()?, self.scan.int()?, self.scan.size()?);
                self.listed_element(label, code, tags)?;
                left -= 1;
            }
        }
        Ok(())
    }

    /// An element of version 2.2, which is listed once for each of its physical groups.
    fn listed_element(&mut self, label: u64, code: i64, tag_count: u64) -> Result<(), ReadError> {
        // The tags are the physical group, the entity, the count of partitions, and those.
        let tags = self.scan.list(tag_count, Scanner::int)?;
        let entity = tags.get(1).copied().unwrap_or(0);
        let member = self.member(label, code, entity)?;
        self.file.partitions.extend(tags.get(3).filter(|&&partition| partition > 0));

        let key = (member.entity, member.element.nodes.clone());
        let index = *self.listed.entry(key).or_insert(self.file.members.len());
        if index == self.file.members.len() {
            self.file.members.push(member);
        }
        self.file.members[index].physicals.extend(tags.first());
        Ok(())
    }

    /// Reads the nodes of an element.
    fn member(&mut self, label: u64, code: i64, entity: i64) -> Result<Member, ReadError> {
        let (kind, count) = element_kind(code).map_err(|name| ReadError {
            cure: "mesh with elements of first or second order".into(),
            ..self.scan.error(format!("element {label} is {name} (type {code})"))
        })?;

        let mut nodes = Vec::new();
        for number in self.scan.list(count, Scanner::size)? {
            let Some(&index) = self.node_indices.get(&number) else {
                return Err(self
                    .scan
                    .error(format!("element {label} uses node {number}, which is not defined")));
            };
            nodes.push(index);
        }
        if let Some(order) = node_order(kind) {
            nodes = order[..nodes.len()].iter().map(|&local| nodes[local]).collect();
        }

        Ok(Member {
            element: Element { label, kind, nodes, block: entity as usize },
            entity: Tag { dimension: kind.dimension(), number: entity },
            physicals: Vec::new(),
        })
    }
}
