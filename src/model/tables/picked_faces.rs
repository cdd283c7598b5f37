//! `specimen.faces`: naming the faces of a part by a point or a box.

use super::part::{OwnPart, Shape};
use crate::InputError;
use crate::model::context::Context;
use crate::model::faces::point_words;
use crate::syntax::units::{Kind, LENGTH};
use crate::syntax::{Field, Table, Value};
use glam::DVec3;
use karb_analysis::figures::{figure, place};
use karb_mesh::Mesh;
use karb_mesh::skin::{Patch, Skin};

/// A point picks a face that is within this share of the part's diagonal from it,
const NEAR: f64 = 0.02;
/// if every other face is more than this many times as far,
const CLEARLY_FURTHER: f64 = 1.5;
/// and further still by this share of the width of an element there.
const ON_EDGE: f64 = 0.01;
/// A box holds what lies within this share of the part's diagonal from it, since files round their coordinates.
const BOX_MARGIN: f64 = 1e-5;

/// Reads `faces` of `[specimen]`, and adds each to the part's sets.
pub(super) fn read(table: &mut Table, part: &mut OwnPart, context: &mut Context) -> Result<(), InputError> {
    if table.get("faces").is_none() {
        return Ok(());
    }
    let is_outline = part.file.as_os_str().is_empty();
    let Shape::Mesh(mesh) = &mut part.geometry else {
        return table.forbid(
            &["faces"],
            "a plane outline names its sides in `points`, as in { at = [0, 0], name = \"root\" }",
        );
    };
    let skin = Skin::of(mesh);
    let picker = Picker {
        mesh,
        patches: skin.patches(&part.division),
        skin,
        length: if is_outline { LENGTH.counted_in(part.scale) } else { LENGTH },
        has_own_unit: part.scale != 1.0,
    };

    let mut taken: Vec<_> = mesh.sets.keys().chain(mesh.regions.keys()).cloned().collect();
    let picked = table.tables("faces", |table| {
        table.allow(&["name", "at", "box"])?;
        let name = read_name(table, &taken)?;
        taken.push(name.clone());

        let (field, facets) = match (table.get("at"), table.get("box")) {
            (Some(field), None) => (field.clone(), picker.at_point(&field)?),
            (None, Some(field)) => (field.clone(), picker.in_box(&field, &name, &mut context.warnings)?),
            _ => return Err(table.error(format!("the face {name:?} needs either `at` or `box`"), "give a point on it, as `karb check` lists one, or two corners of a box round it")),
        };
        if picker.has_own_unit && !is_outline && has_bare_number(&field) {
            context.warnings.push(format!("the bare numbers that pick the face `{name}` are in mm, not in the file's unit; write each with its unit to settle that"));
        }
        Ok((name, facets.into_iter().map(|facet| picker.skin.facets[facet].face).collect::<Vec<_>>()))
    })?;

    for (name, mut faces) in picked {
        faces.sort_unstable();
        let mut nodes: Vec<_> = faces.iter().flat_map(|&face| mesh.face_nodes(face)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        mesh.sets.insert(name.clone(), nodes);
        mesh.surfaces.insert(name, faces);
    }
    Ok(())
}

fn read_name(table: &Table, taken: &[String]) -> Result<String, InputError> {
    let field = table.require("name", "\"bore\"")?;
    let name = field.text()?;
    if name.trim().is_empty() || name.contains(char::is_control) || name.starts_with("point (") {
        return Err(
            field.error(format!("a face cannot be named {name:?}"), "give it a plain name, such as \"bore\"")
        );
    }
    if let Some(other) = taken.iter().find(|other| other.eq_ignore_ascii_case(name)) {
        return Err(field.error(
            format!("the part has a set named {other:?} already"),
            "choose another name; for several faces, name each and list them in `on`",
        ));
    }
    Ok(name.to_owned())
}

fn has_bare_number(field: &Field) -> bool {
    match field.node.value {
        Value::Number(number) => number != 0.0,
        _ => field.list().is_ok_and(|items| items.iter().any(has_bare_number)),
    }
}

struct Picker<'a> {
    mesh: &'a Mesh,
    skin: Skin<'a>,
    patches: Vec<Patch>,
    length: Kind,
    /// Whether the part was drawn in another unit than mm.
    has_own_unit: bool,
}

impl Picker<'_> {
    /// The facets of the face that is nearest to a point.
    fn at_point(&self, field: &Field) -> Result<Vec<usize>, InputError> {
        let point = self.point(field)?;
        let mut by_distance: Vec<_> =
            self.patches.iter().map(|patch| self.skin.approach(patch, point)).enumerate().collect();
        by_distance.sort_by(|a, b| a.1.distance.total_cmp(&b.1.distance));
        let Some(&(nearest, approach)) = by_distance.first() else {
            return Err(field.error("the part has no outer face", "mend its mesh"));
        };

        if approach.distance > NEAR * self.diagonal() {
            return Err(field.error(
                format!(
                    "the point {} mm is {} mm from the nearest face",
                    self.shown(point),
                    figure(approach.distance)
                ),
                format!("put it on a face; the nearest is {}. {}", self.example(nearest), self.extent()),
            ));
        }
        if let Some(&(second, other)) = by_distance.get(1)
            && other.distance
                <= CLEARLY_FURTHER * approach.distance + ON_EDGE * approach.width.min(other.width)
        {
            return Err(field.error(
                format!("the point {} mm is about as near to one face as to another", self.shown(point)),
                format!(
                    "move it away from their edge: to {}, or to {}",
                    self.example(nearest),
                    self.example(second)
                ),
            ));
        }
        Ok(self.patches[nearest].facets.clone())
    }

    /// The facets that lie wholly in a box.
    fn in_box(
        &self,
        field: &Field,
        name: &str,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<usize>, InputError> {
        let corners = field.list()?;
        let [one, other] = &corners[..] else {
            return Err(field.error("a box needs two opposite corners", "write it as [[x, y, z], [x, y, z]]"));
        };
        let (one, other, margin) = (self.point(one)?, self.point(other)?, BOX_MARGIN * self.diagonal());
        let (low, high) = (one.min(other) - margin, one.max(other) + margin);
        let is_in_box = |&node: &usize| self.mesh.nodes[node].clamp(low, high) == self.mesh.nodes[node];

        let (mut facets, mut cut) = (Vec::new(), Vec::new());
        for (index, patch) in self.patches.iter().enumerate() {
            let before = facets.len();
            facets.extend(
                patch.facets.iter().filter(|&&facet| self.skin.facets[facet].nodes.iter().all(is_in_box)),
            );
            if (1..patch.facets.len()).contains(&(facets.len() - before)) {
                cut.push(format!("face {}", index + 1));
            }
        }
        if facets.is_empty() {
            return Err(field.error(
                "no outer face of the part, or of one of its elements, lies wholly in this box",
                format!("make the box larger, or pick the face with `at`. {}", self.extent()),
            ));
        }

        if !cut.is_empty() {
            let area: f64 = facets.iter().map(|&facet: &usize| self.skin.facets[facet].area).sum();
            let unit = if self.mesh.shape.dimension() == 3 { "mm²" } else { "mm" };
            warnings.push(format!(
                "the box of `{name}` cuts through {}. It takes the element faces that lie wholly in it, {} {unit} in all, so its border depends on the mesh",
                cut.join(", "),
                figure(area)
            ));
        }
        Ok(facets)
    }

    fn point(&self, field: &Field) -> Result<DVec3, InputError> {
        field.vector(self.length, self.mesh.shape.dimension())
    }

    fn shown(&self, at: DVec3) -> String {
        place(&at.to_array()[..self.mesh.shape.dimension()])
    }

    fn diagonal(&self) -> f64 {
        let [low, high] = self.mesh.bounds();
        low.distance(high)
    }

    fn extent(&self) -> String {
        let [low, high] = self.mesh.bounds().map(|corner| self.shown(corner));
        format!("The part runs from {low} to {high} mm")
    }

    /// A face, with a point that picks it.
    fn example(&self, patch: usize) -> String {
        let spot = self.skin.spot(&self.patches[patch]);
        format!(
            "face {}, at = {}",
            patch + 1,
            point_words(spot, self.mesh.shape.dimension(), self.has_own_unit.then_some(("mm", 1.0)))
        )
    }
}
