//! Reading Gmsh's MSH 2.2 and 4.1, as text or binary.
//!
//! No count in the file sizes an allocation: a count that is too large runs into the end of the file.

use super::ReadError;
use super::raw::{Element, Folds, Kind, Raw};
use crate::{Mesh, Shape};
use glam::DVec3;
use std::collections::HashMap;

const CURE: &str = "save it again from Gmsh, as version 2.2 or 4.1";

/// Reads a mesh. Physical groups become sets by their name, or as `group7` if they have none, and
/// geometric entities as `point1`, `curve2`, `surface3` and `volume4`.
pub fn read_msh(bytes: &[u8]) -> Result<Mesh, ReadError> {
    parse(bytes)?.finish(Folds::Refuse)
}

pub(super) fn parse(bytes: &[u8]) -> Result<Raw, ReadError> {
    let mut reader =
        Reader { bytes: bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes), ..Reader::default() };
    if reader.word().ok() != Some("$MeshFormat") {
        return Err(ReadError::new("this is not a Gmsh mesh", CURE).at(1));
    }
    reader.format()?;
    while let Ok(section) = reader.word() {
        match section {
            "$PhysicalNames" => reader.names()?,
            "$Entities" => reader.entities()?,
            "$Nodes" => reader.nodes()?,
            "$Elements" => reader.elements()?,
            "$PartitionedEntities" => return Err(reader.error("the mesh is partitioned")),
            _ => {}
        }
        reader.end(section)?;
    }
    Ok(reader.raw)
}

#[derive(Default)]
struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
    binary: bool,
    modern: bool,
    names: HashMap<(usize, i64), String>,
    /// The physical groups of each entity.
    physicals: HashMap<(usize, i64), Vec<i64>>,
    indices: HashMap<u64, usize>,
    raw: Raw,
}

impl<'a> Reader<'a> {
    fn error(&self, problem: impl Into<String>) -> ReadError {
        if self.binary {
            return ReadError::new(format!("{}, at byte {}", problem.into(), self.position), CURE);
        }
        ReadError::new(problem, CURE)
            .at(1 + self.bytes[..self.position].iter().filter(|&&byte| byte == b'\n').count())
    }

    fn take_while(&mut self, test: impl Fn(&u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.position..];
        let length = rest.iter().position(|byte| !test(byte)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn word(&mut self) -> Result<&'a str, ReadError> {
        self.take_while(u8::is_ascii_whitespace);
        match self.take_while(|byte| !byte.is_ascii_whitespace()) {
            [] => Err(self.error("the file ends too soon")),
            word => Ok(std::str::from_utf8(word).unwrap_or("?")),
        }
    }

    fn line(&mut self) -> &'a [u8] {
        let line = self.take_while(|&byte| byte != b'\n');
        self.position = (self.position + 1).min(self.bytes.len());
        line
    }

    fn text<T: std::str::FromStr>(&mut self) -> Result<T, ReadError> {
        let word = self.word()?;
        word.parse().map_err(|_| self.error(format!("`{word:.20}` is not the number that belongs here")))
    }

    fn value<T: std::str::FromStr, const N: usize>(
        &mut self,
        decode: fn([u8; N]) -> T,
    ) -> Result<T, ReadError> {
        if !self.binary {
            return self.text();
        }
        let chunk =
            self.bytes[self.position..].first_chunk().ok_or_else(|| self.error("the file ends too soon"))?;
        self.position += N;
        Ok(decode(*chunk))
    }

    fn int(&mut self) -> Result<i64, ReadError> {
        self.value(i32::from_le_bytes).map(i64::from)
    }

    /// A count, or the number of a node or an element.
    fn size(&mut self) -> Result<u64, ReadError> {
        if self.modern {
            self.value(u64::from_le_bytes)
        } else {
            self.value(u32::from_le_bytes).map(u64::from)
        }
    }

    fn real(&mut self) -> Result<f64, ReadError> {
        self.value(f64::from_le_bytes)
    }

    fn list<T>(
        &mut self,
        count: u64,
        read: impl Fn(&mut Self) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let mut items = Vec::new();
        for _ in 0..count {
            items.push(read(self)?);
        }
        Ok(items)
    }

    fn end(&mut self, section: &str) -> Result<(), ReadError> {
        let Some(name) = section.strip_prefix('$') else {
            return Err(self.error("a section holds more than its counts say"));
        };
        let end = format!("$End{name}");
        let known = ["Nodes", "Elements", "Entities", "PhysicalNames"].contains(&name);
        while !self.word()?.ends_with(&end) {
            if known {
                return Err(self.error(format!("{section} holds more than its counts say")));
            }
        }
        Ok(())
    }

    fn format(&mut self) -> Result<(), ReadError> {
        let (version, binary, width): (f64, u8, u8) = (self.text()?, self.text()?, self.text()?);
        self.modern = version == 4.1;
        if !self.modern && !(2.0..3.0).contains(&version) {
            return Err(self.error(format!("version {version} of the format is not read")));
        }
        self.line();
        self.binary = binary != 0;
        if self.binary && (width != 8 || self.int()? != 1) {
            return Err(ReadError::new(
                "the binary layout is not that of a 64-bit little-endian machine",
                "save the mesh as text",
            ));
        }
        self.end("$MeshFormat")
    }

    fn names(&mut self) -> Result<(), ReadError> {
        for _ in 0..self.text::<u64>()? {
            let key = (self.text()?, self.text()?);
            let name = String::from_utf8_lossy(self.line()).trim().trim_matches('"').to_owned();
            self.names.insert(key, name);
        }
        Ok(())
    }

    fn entities(&mut self) -> Result<(), ReadError> {
        self.line();
        for (dimension, count) in self.list(4, Self::size)?.into_iter().enumerate() {
            for _ in 0..count {
                let tag = self.int()?;
                self.list(if dimension == 0 { 3 } else { 6 }, Self::real)?;
                let physicals = self.size().and_then(|count| self.list(count, Self::int))?;
                self.physicals.insert((dimension, tag), physicals);
                if dimension > 0 {
                    self.size().and_then(|count| self.list(count, Self::int))?;
                }
            }
        }
        Ok(())
    }

    fn node(&mut self, number: u64) -> Result<(), ReadError> {
        let at = DVec3::new(self.real()?, self.real()?, self.real()?);
        if !at.abs().cmplt(DVec3::splat(1e30)).all() {
            return Err(self.error(format!("node {number} has no finite position")));
        }
        self.indices.insert(number, self.raw.nodes.len());
        self.raw.nodes.push(at);
        Ok(())
    }

    /// The count that opens a section: of blocks in 4.1, of items in 2.2.
    fn header(&mut self) -> Result<u64, ReadError> {
        self.line();
        if self.modern {
            return Ok(self.list(4, Self::size)?[0]);
        }
        let count = self.text();
        self.line();
        count
    }

    fn nodes(&mut self) -> Result<(), ReadError> {
        for _ in 0..self.header()? {
            if !self.modern {
                self.size().and_then(|number| self.node(number))?;
                continue;
            }
            let (dimension, _, parametric, count) = (self.int()?, self.int()?, self.int()?, self.size()?);
            for number in self.list(count, Self::size)? {
                self.node(number)?;
                self.list(if parametric == 0 { 0 } else { dimension.unsigned_abs() }, Self::real)?;
            }
        }
        Ok(())
    }

    fn elements(&mut self) -> Result<(), ReadError> {
        let mut left = self.header()?;
        while left > 0 {
            if self.modern {
                let (_, entity, kind, count) = (self.int()?, self.int()?, self.int()?, self.size()?);
                for _ in 0..count {
                    self.size().and_then(|label| self.element(label, kind, entity, None))?;
                }
                left -= 1;
                continue;
            }
            // Binary files give the type and the count of tags once for a run of elements.
            let run = if self.binary { Some((self.int()?, self.size()?, self.size()?)) } else { None };
            let count = run.map_or(1, |run| run.1);
            for _ in 0..count {
                let label = self.size()?;
                let (kind, tags) =
                    if let Some((kind, _, tags)) = run { (kind, tags) } else { (self.int()?, self.size()?) };
                let tags = self.list(tags, Self::int)?;
                self.element(
                    label,
                    kind,
                    tags.get(1).copied().unwrap_or(0),
                    Some(tags.first().copied().unwrap_or(0)),
                )?;
            }
            left = left.saturating_sub(count);
        }
        Ok(())
    }

    fn element(
        &mut self,
        label: u64,
        code: i64,
        entity: i64,
        physical: Option<i64>,
    ) -> Result<(), ReadError> {
        let (kind, count) = match code {
            15 => (Kind::Point, 1),
            1 | 8 => (Kind::Line, if code == 1 { 2 } else { 3 }),
            2 | 9 => (Kind::Triangle, if code == 2 { 3 } else { 6 }),
            3 => (Kind::Quadrilateral, 4),
            16 | 10 => (Kind::Quadrilateral, if code == 16 { 8 } else { 9 }),
            4 | 11 => (Kind::Tetrahedron, if code == 4 { 4 } else { 10 }),
            _ => {
                let name = match code {
                    5 | 12 | 17 => "a hexahedron",
                    6 | 13 | 18 => "a prism",
                    7 | 14 | 19 => "a pyramid",
                    _ => "of an order above two",
                };
                let cure =
                    "mesh with triangles, quadrilaterals or tetrahedra of first or second order".into();
                return Err(ReadError {
                    cure,
                    ..self.error(format!("element {label} is {name} (type {code})"))
                });
            }
        };
        let numbers = self.list(count, Self::size)?;
        let index = |number: &u64| {
            self.indices.get(number).copied().ok_or_else(|| {
                self.error(format!("element {label} uses node {number}, which is not defined"))
            })
        };
        let mut nodes = numbers.iter().map(index).collect::<Result<Vec<_>, _>>()?;
        if code == 11 {
            nodes =
                super::msh::element_type(Shape::Tetrahedron10).1.iter().map(|&local| nodes[local]).collect();
        }
        let dimension = kind.dimension();
        let physicals = physical.map_or_else(
            || self.physicals.get(&(dimension, entity)).cloned().unwrap_or_default(),
            |tag| vec![tag],
        );
        let name = |tag: i64| {
            self.names.get(&(dimension, tag.abs())).cloned().unwrap_or_else(|| format!("group{}", tag.abs()))
        };
        let mut names: Vec<_> = physicals.into_iter().filter(|&tag| tag != 0).map(name).collect();
        names.push(format!("{}{entity}", ["point", "curve", "surface", "volume"][dimension]));
        let index = self.raw.elements.len();
        names.iter().for_each(|name| self.raw.group(name).elements.push(index));
        self.raw.elements.push(Element { label, kind, nodes, block: entity as usize });
        Ok(())
    }
}
