//! A user's own part: `[specimen]` of kind `file`, and the names that other tables refer to.

use super::Specimen;
use crate::InputError;
use crate::model::Context;
use crate::model::syntax::units::LENGTH;
use crate::model::syntax::{Field, Table, suggest, text};
use crate::output::figure;
use glam::DVec3;
use karb_mesh::Mesh;
use karb_mesh::files::{self, Deck, ReadError};
use karb_mesh::plate::Plate;
use std::path::{Path, PathBuf};

/// The most bytes of a mesh or CAD file, with all that it includes.
const LARGEST_FILE: u64 = 1 << 30;
const EXTENSIONS: [&str; 8] = ["inp", "msh", "geo", "step", "stp", "iges", "igs", "brep"];

#[derive(Clone, Debug)]
pub(crate) enum Geometry {
    /// With the names of its round holes.
    Outline(Plate, Vec<String>),
    Mesh(Mesh),
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub geometry: Geometry,
    pub thickness: f64,
    pub deck: Option<Deck>,
    /// Millimetres in the file's unit of length.
    pub scale: f64,
    pub file: PathBuf,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn read_error(path: &Path, error: &ReadError) -> InputError {
    let file = error.file.as_ref().map_or(path.to_owned(), |name| path.with_file_name(name));
    let line = error.line.map_or(String::new(), |line| format!(":{line}"));
    InputError::new(
        error.problem.replace(char::is_control, " "),
        format!("{}{line}", file.display()),
        &error.cure,
    )
}

impl Part {
    pub fn new(geometry: Geometry, thickness: f64) -> Self {
        Self { geometry, thickness, deck: None, scale: 1.0, file: PathBuf::new() }
    }

    /// Whether a file holds a part rather than a model.
    pub fn is_geometry(path: &Path) -> bool {
        EXTENSIONS.contains(&extension(path).as_str())
    }

    pub fn read(table: &mut Table, refinement: f64, context: &mut Context) -> Result<Specimen, InputError> {
        let file = context.locate(table, "file")?;
        if !Self::is_geometry(&file) {
            return Err(table.error_at(
                "file",
                "this kind of file is not read",
                format!("the name must end in one of: {}", EXTENSIONS.join(", ")),
            ));
        }
        let scale = table.or("unit", "mm").unit(LENGTH)?;
        let (mut mesh, deck) = load(&file, refinement, context)?;
        mesh.nodes.iter_mut().for_each(|node| *node *= scale);
        let [low, high] = mesh.bounds();
        let sides = [["left", "right"], ["bottom", "top"], ["back", "front"]];
        for (axis, names) in sides.into_iter().enumerate().take(mesh.shape.dimension()) {
            for (name, level) in names.into_iter().zip([low[axis], high[axis]]) {
                if !mesh.sets.keys().any(|own| own.eq_ignore_ascii_case(name)) {
                    mesh.name_set(name, |at| (at[axis] - level).abs() <= 1e-7 * low.distance(high));
                }
            }
        }
        if refinement != 1.0 && ["inp", "msh"].contains(&extension(&file).as_str()) {
            context.notes.push("a mesh from a file is solved as it is; analysis.refinement acts only once a crack is put in or grown".into());
        }
        let thickness = if mesh.shape.dimension() == 3 {
            table.forbid(&["thickness"], "a solid mesh has its own").map(|()| 1.0)?
        } else {
            if let Some(thickness) = deck.as_ref().and_then(|deck| deck.thickness) {
                table.or("thickness", thickness * scale);
            }
            let part = Self { file: file.clone(), ..Self::new(Geometry::Mesh(mesh.clone()), 1.0) };
            let missing = || {
                table.error(
                    format!("a plane part needs `specimen.thickness`{}", part.aside()),
                    "write a model with kind = \"file\", and give it there; `karb new part` prints one",
                )
            };
            table.get("thickness").ok_or_else(missing)?.positive(LENGTH)?
        };
        Ok(Specimen::Part(Box::new(Self { geometry: Geometry::Mesh(mesh), thickness, deck, scale, file })))
    }

    pub fn error(&self, error: &ReadError) -> InputError {
        read_error(&self.file, error)
    }

    pub fn dimension(&self) -> usize {
        match &self.geometry {
            Geometry::Outline(..) => 2,
            Geometry::Mesh(mesh) => mesh.shape.dimension(),
        }
    }

    /// What the part is, in words.
    pub fn describe(&self) -> String {
        match &self.geometry {
            Geometry::Outline(plate, _) => format!("an outline with {} holes", plate.loops.len() - 1),
            Geometry::Mesh(mesh) => {
                let [low, high] = mesh.bounds();
                let size: Vec<_> =
                    (high - low).to_array()[..self.dimension()].iter().map(|&size| figure(size)).collect();
                let name = self.file.file_name().unwrap_or_default().to_string_lossy();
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

    /// The names of the sets that hold nodes.
    pub fn set_names(&self) -> Vec<&str> {
        let mut names: Vec<_> = match &self.geometry {
            Geometry::Outline(plate, _) => {
                plate.loops.iter().flatten().flat_map(|side| &side.names).map(String::as_str).collect()
            }
            Geometry::Mesh(mesh) => mesh
                .sets
                .iter()
                .filter(|set| !set.1.is_empty() && !set.0.ends_with(')'))
                .map(|set| set.0.as_str())
                .collect(),
        };
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The set that a field names.
    pub fn set(&self, field: &Field) -> Result<String, InputError> {
        find(field, "side, hole or set", &self.set_names())
    }

    /// The region that a field names.
    pub fn region(&self, field: &Field) -> Result<String, InputError> {
        let names: Vec<_> = match &self.geometry {
            Geometry::Outline(plate, _) => plate.regions.iter().map(|region| region.name.as_str()).collect(),
            Geometry::Mesh(mesh) => mesh.regions.keys().map(String::as_str).collect(),
        };
        find(field, "region", &names)
    }

    pub fn is_covered_by(&self, regions: &[&str]) -> bool {
        let Geometry::Mesh(mesh) = &self.geometry else { return false };
        (0..mesh.cell_count())
            .all(|cell| regions.iter().any(|name| mesh.regions[*name].binary_search(&cell).is_ok()))
    }

    pub fn is_round_hole(&self, name: &str) -> bool {
        matches!(&self.geometry, Geometry::Outline(_, round) if round.iter().any(|hole| hole == name))
    }

    /// Makes a set of the point that a field gives, and returns its name.
    pub fn add_point(&mut self, field: &Field) -> Result<String, InputError> {
        let at = field.vector(LENGTH, self.dimension())?;
        let shown = |at: DVec3, dimension: usize| {
            format!(
                "({})",
                at.to_array()[..dimension].iter().map(|&value| figure(value)).collect::<Vec<_>>().join(", ")
            )
        };
        let name = format!("point {}", shown(at, self.dimension()));
        match &mut self.geometry {
            Geometry::Outline(plate, _) if plate.holds(at.truncate()) => {
                plate.points.push((at.truncate(), name.clone()))
            }
            Geometry::Outline(..) => {
                return Err(field
                    .error("this point is not in the material", "move it onto the outline, or inside it"));
            }
            Geometry::Mesh(mesh) => {
                let ([low, high], node) = (mesh.bounds(), mesh.nearest(at));
                if mesh.nodes[node].distance(at) > 1e-3 * low.distance(high) {
                    return Err(field.error(
                        "the mesh has no node at this point",
                        format!("the nearest is at {}", shown(mesh.nodes[node], mesh.shape.dimension())),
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

fn load(path: &Path, refinement: f64, context: &mut Context) -> Result<(Mesh, Option<Deck>), InputError> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let outcome = match extension(path).as_str() {
        "msh" => {
            let bytes = text::read_bytes(path, LARGEST_FILE)?;
            let is_wide = bytes.iter().take(4).any(|&byte| byte == 0);
            files::read_msh(&if is_wide {
                context.read_text(path, LARGEST_FILE)?.into_bytes()
            } else {
                bytes
            })
            .map(|mesh| (mesh, None))
        }
        "geo" => files::mesh_script(&context.read_text(path, LARGEST_FILE)?, folder, refinement)
            .map(|mesh| (mesh, None)),
        "inp" => {
            let content = context.read_text(path, LARGEST_FILE)?;
            let mut budget = LARGEST_FILE - content.len().min(LARGEST_FILE as usize) as u64;
            let mut include = |name: &str| {
                let path = folder.join(name.replace('\\', "/"));
                let text = if path.is_file() {
                    text::read(&path, budget).map_err(|_| "it is unreadable, or takes the deck past 1 GB")
                } else {
                    Err("there is no such file")
                }?;
                budget -= budget.min(text.content.len() as u64);
                Ok(text.content)
            };
            if files::is_casca(&content) {
                files::read_casca(&content)
                    .map(|(mesh, words)| (mesh, context.notes.push(words)))
                    .map(|(mesh, ())| (mesh, None))
            } else {
                files::read_deck(&content, &mut include).map(|(mesh, deck)| (mesh, Some(deck)))
            }
        }
        other => files::mesh_cad(&text::read_bytes(path, LARGEST_FILE)?, other, refinement)
            .map(|mesh| (mesh, None)),
    };
    outcome.map_err(|error| read_error(path, &error))
}
