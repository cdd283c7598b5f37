//! A user's own part: `[specimen]` of kind `file`, and the names that other tables refer to.

use super::outline_words::outline_words;
use super::part_file::{EXTENSIONS, PartFile, division, is_geometry, load, read_error, read_force_unit};
use super::{round_holes, sides};
use crate::InputError;
use crate::model::context::Context;
use crate::model::faces::Faces;
use crate::syntax::units::LENGTH;
use crate::syntax::{Field, Table, suggest};
use glam::DVec3;
use karb_analysis::figures::{figure, tuple};
use karb_mesh::Mesh;
use karb_mesh::files::{Deck, Plane, ReadError, extension};
use karb_mesh::joints::Joints;
use karb_mesh::plate::Plate;
use karb_mesh::skin::Division;
use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Outline(Plate),
    Mesh(Mesh),
}

#[derive(Clone, Debug)]
pub(crate) struct OwnPart {
    pub geometry: Shape,
    pub thickness: f64,
    pub deck: Option<Deck>,
    /// Those of its deck, and then its links.
    pub joints: Joints,
    /// Millimetres in the file's unit of length.
    pub scale: f64,
    /// Newtons in a deck's unit of force.
    pub force_scale: f64,
    /// Empty for an outline.
    pub file: PathBuf,
    /// What its file or its outline says of its faces.
    pub division: Division,
    /// The sets that were made for a list in `on`, each with those that it joins.
    pub unions: BTreeMap<String, Vec<String>>,
}

impl OwnPart {
    pub fn new(geometry: Shape, thickness: f64) -> Self {
        Self {
            geometry,
            thickness,
            deck: None,
            joints: Joints::default(),
            scale: 1.0,
            force_scale: 1.0,
            file: PathBuf::new(),
            division: Division::default(),
            unions: BTreeMap::new(),
        }
    }

    pub fn read(table: &mut Table, refinement: f64, context: &mut Context) -> Result<Self, InputError> {
        let file = context.locate(table, "file")?;
        if !is_geometry(&file) {
            return Err(table.error_at(
                "file",
                "this kind of file is not read",
                format!("the name must end in one of: {}", EXTENSIONS.join(", ")),
            ));
        }
        let PartFile { mut mesh, mut deck, scale } = load(table, &file, refinement, context)?;
        let force_scale = read_force_unit(table, deck.is_some(), scale)?;
        context.notes.append(&mut mesh.notes);
        context.warnings.append(&mut mesh.warnings);
        sides::name_in_mesh(&mut mesh);
        if refinement != 1.0 && ["inp", "msh"].contains(&extension(&file).as_str()) {
            context.notes.push("a mesh from a file is solved as it is; analysis.refinement acts only once a crack is put in or grown".into());
        }
        let is_ring = deck.as_ref().is_some_and(|deck| deck.plane == Some(Plane::Axisymmetric));
        let thickness = if mesh.shape.dimension() == 3 {
            table.forbid(&["thickness"], "a solid mesh has its own").map(|()| 1.0)?
        } else if is_ring && !context.has_space {
            table.forbid(&["thickness"], "the deck's elements are axisymmetric").map(|()| 1.0)?
        } else if context.is_revolved || (context.needs_no_thickness && table.get("thickness").is_none()) {
            1.0
        } else {
            if let Some(thickness) = deck.as_ref().and_then(|deck| deck.thickness) {
                table.or("thickness", thickness * scale);
            }
            let part = Self { file: file.clone(), ..Self::new(Shape::Mesh(mesh.clone()), 1.0) };
            let missing = || {
                table.error(
                    format!("a plane part needs `specimen.thickness`{}", part.aside()),
                    "write a model with kind = \"file\", and give it there; `karb new part` prints one",
                )
            };
            table.get("thickness").ok_or_else(missing)?.positive(LENGTH)?
        };
        let division = division(&file, &mesh);
        let joints = deck.as_mut().map(|deck| std::mem::take(&mut deck.joints)).unwrap_or_default();
        Ok(Self {
            deck,
            joints,
            scale,
            force_scale,
            file,
            division,
            ..Self::new(Shape::Mesh(mesh), thickness)
        })
    }

    pub fn faces(&self) -> Faces {
        Faces { division: self.division.clone(), has_own_unit: self.scale != 1.0 }
    }

    pub fn error(&self, error: &ReadError) -> InputError {
        read_error(&self.file, error)
    }

    pub fn dimension(&self) -> usize {
        match &self.geometry {
            Shape::Outline(..) => 2,
            Shape::Mesh(mesh) => mesh.shape.dimension(),
        }
    }

    /// The largest extent along an axis.
    pub fn extent(&self) -> f64 {
        match &self.geometry {
            Shape::Outline(plate) => {
                let extent = |axis: glam::DVec2| (plate.outermost(axis) - plate.outermost(-axis)).dot(axis);
                extent(glam::DVec2::X).max(extent(glam::DVec2::Y))
            }
            Shape::Mesh(mesh) => {
                let [low, high] = mesh.bounds();
                (high - low).max_element()
            }
        }
    }

    /// What the part is, in words.
    pub fn describe(&self) -> String {
        match &self.geometry {
            Shape::Outline(plate) => outline_words(plate),
            Shape::Mesh(mesh) => {
                let [low, high] = mesh.bounds();
                let size: Vec<_> =
                    (high - low).to_array()[..self.dimension()].iter().map(|&size| figure(size)).collect();
                let name =
                    self.file.file_name().map_or("an extruded outline".into(), |name| name.to_string_lossy());
                format!(
                    "{name}, {} mm, in {} quadratic elements and {} nodes",
                    size.join(" × "),
                    mesh.cell_count(),
                    mesh.nodes.len()
                )
            }
        }
    }

    /// The same, to follow a message about what is missing.
    pub fn aside(&self) -> String {
        format!(" (read: {})", self.describe())
    }

    /// Whether karb made a set or a region for a point, or for a condition of a deck.
    fn is_internal(&self, name: &str) -> bool {
        name.starts_with("point (") || self.deck.as_ref().is_some_and(|deck| deck.labels.contains_key(name))
    }

    /// The names of the sets that hold nodes, and of the reference points.
    pub fn set_names(&self) -> Vec<&str> {
        let mut names: Vec<_> = match &self.geometry {
            Shape::Outline(plate) => {
                let named = plate.loops.iter().flatten().flat_map(|side| &side.names).map(String::as_str);
                named.chain(sides::unused(plate).into_iter().map(|side| side.0)).collect()
            }
            Shape::Mesh(mesh) => {
                mesh.sets.iter().filter(|set| !set.1.is_empty()).map(|set| set.0.as_str()).collect()
            }
        };
        names.extend(self.joints.points.iter().flat_map(|point| &point.names).map(String::as_str));
        names.retain(|&name| !self.unions.contains_key(name) && !self.is_internal(name));
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Whether a field names one of its sets.
    pub fn has_set(&self, field: &Field) -> bool {
        find(field, "set", &self.set_names()).is_ok()
    }

    /// The set that a field names.
    pub fn set(&mut self, field: &Field) -> Result<String, InputError> {
        // Gmsh groups of several dimensions that share a name are told apart as `name:curve` and so on.
        let (word, names) = (field.text()?, self.set_names());
        let prefix = format!("{}:", word.to_lowercase());
        let meanings: Vec<_> =
            names.iter().copied().filter(|name| name.to_lowercase().starts_with(&prefix)).collect();
        if meanings.len() > 1 && !names.iter().any(|name| name.eq_ignore_ascii_case(word)) {
            return Err(field.error(
                format!("{word:?} is ambiguous: groups of several dimensions have that name"),
                format!("write one of: {}", meanings.join(", ")),
            ));
        }

        let name = find(field, "side, hole or set", &self.set_names())?;
        if let Shape::Outline(plate) = &mut self.geometry
            && let Some((_, outwards)) = sides::unused(plate).into_iter().find(|side| side.0 == name)
        {
            plate.points.push((plate.outermost(outwards), name.clone()));
        }
        Ok(name)
    }

    /// The region that a field names.
    pub fn region(&self, field: &Field) -> Result<String, InputError> {
        let names: Vec<_> = match &self.geometry {
            Shape::Outline(plate) => plate.regions.iter().map(|region| region.name.as_str()).collect(),
            Shape::Mesh(mesh) => {
                mesh.regions.keys().map(String::as_str).filter(|name| !self.is_internal(name)).collect()
            }
        };
        find(field, "region", &names)
    }

    pub fn is_covered_by(&self, regions: &[&str]) -> bool {
        let Shape::Mesh(mesh) = &self.geometry else { return false };
        (0..mesh.cell_count())
            .all(|cell| regions.iter().any(|name| mesh.regions[*name].binary_search(&cell).is_ok()))
    }

    /// Whether a set is a round hole, or joins several.
    pub fn is_round_hole(&self, name: &str) -> bool {
        let is_one = |name: &str| match &self.geometry {
            Shape::Outline(plate) => plate.is_round_hole(name),
            Shape::Mesh(mesh) => round_holes::is_round_hole(mesh, name),
        };
        is_one(name)
            || self.unions.get(name).is_some_and(|members| members.iter().all(|member| is_one(member)))
    }

    /// Makes a set of the point that a field gives, and returns its name.
    pub fn add_point(&mut self, field: &Field) -> Result<String, InputError> {
        let at = field.vector(LENGTH, self.dimension())?;
        let dimension = self.dimension();
        let shown = |at: DVec3| tuple(&at.to_array()[..dimension]);
        let name = format!("point {}", shown(at));
        match &mut self.geometry {
            Shape::Outline(plate) if plate.holds(at.truncate()) => {
                plate.points.push((at.truncate(), name.clone()))
            }
            Shape::Outline(..) => {
                return Err(field
                    .error("this point is not in the material", "move it onto the outline, or inside it"));
            }
            Shape::Mesh(mesh) => {
                let ([low, high], node) = (mesh.bounds(), mesh.nearest(at));
                if mesh.nodes[node].distance(at) > 1e-3 * low.distance(high) {
                    return Err(field.error(
                        "the mesh has no node at this point",
                        format!("the nearest is at {}", shown(mesh.nodes[node])),
                    ));
                }
                mesh.sets.insert(name.clone(), vec![node]);
            }
        }
        Ok(name)
    }
}

/// The name that a field means. Capitals do not matter, and a deck's instance may be left out.
fn find(field: &Field, what: &str, names: &[&str]) -> Result<String, InputError> {
    let word = field.text()?;
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|name| name == word, &|name| name.eq_ignore_ascii_case(word), &|name| {
            name.rsplit_once('.').is_some_and(|name| name.1.eq_ignore_ascii_case(word))
        }];
    for test in tests {
        if let [name] = names.iter().filter(|name| test(name)).collect::<Vec<_>>()[..] {
            return Ok((*name).to_owned());
        }
    }
    Err(field.error(
        format!("the part has no {what} named {word:?}"),
        suggest(word, &names[..names.len().min(60)]),
    ))
}
