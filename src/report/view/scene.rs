//! All that the views of one page show, as the JSON that their script reads.

use super::cells::{Cells, bounds};
use super::packing::pack;
use super::snapshot::{Frame, Layout};
use crate::model::{Faces, NamedFace};
use crate::unit_system::UnitSystem;
use glam::DVec3;
use karb_analysis::job::Mirror;
use karb_mesh::Mesh;
use karb_mesh::skin::Skin;
use serde_json::{Value, json};

/// The script of the views.
pub(in crate::report) const SCRIPT: &str = concat!(
    "(() => {\n'use strict';\n",
    include_str!("scene.js"),
    include_str!("camera.js"),
    include_str!("surface.js"),
    include_str!("overlay.js"),
    include_str!("controls.js"),
    "})();\n"
);

/// The most surfaces, and the bytes that they may take together.
const MOST_FRAMES: usize = 24;
const FRAME_BUDGET: usize = 5_000_000;
/// The most points of all fronts together; beyond that each keeps fewer.
const MOST_FRONT_POINTS: usize = 30_000;

/// One state of the cracks.
struct State<'a> {
    words: String,
    frame: Option<&'a Frame>,
    /// Each front, as places with their K_I.
    fronts: Vec<Vec<(DVec3, f64)>>,
}

pub(in crate::report) struct Scene<'a> {
    layout: &'a Layout,
    mirrors: Vec<Mirror>,
    units: &'a UnitSystem,
    states: Vec<State<'a>>,
    faces: Value,
    /// The holes, fillets and other round faces of the part, in words.
    pub round_faces: Vec<String>,
}

impl<'a> Scene<'a> {
    pub fn new(layout: &'a Layout, mirrors: Vec<Mirror>, units: &'a UnitSystem) -> Self {
        Self { layout, mirrors, units, states: Vec::new(), faces: Value::Null, round_faces: Vec::new() }
    }

    /// Adds a state of the cracks. K is in MPa√m, and NaN where it is not reliable.
    pub fn add_state(&mut self, words: String, frame: Option<&'a Frame>, fronts: Vec<Vec<(DVec3, f64)>>) {
        self.states.push(State { words, frame, fronts });
    }

    /// Lets the faces of the uncracked part be picked.
    pub fn add_faces(&mut self, faces: &Faces, mesh: &Mesh, sets: &[String]) {
        let skin = Skin::of(mesh);
        let (named, _) = faces.named(mesh, &skin, sets, self.units);
        self.round_faces = named.iter().filter(|face| face.is_round).map(|face| face.shape.clone()).collect();
        let (mut facets, mut numbers) = (Vec::new(), Vec::new());
        for (number, face) in (0..).zip(&named) {
            facets.extend(face.patch.facets.iter().map(|&facet| &skin.facets[facet].nodes[..]));
            numbers.resize(facets.len(), number);
        }
        let (cells, kept) = Cells::new(&mesh.nodes, &facets);
        let words = |(number, NamedFace { shape, at, sets, .. }): (usize, &NamedFace)| {
            let names = if sets.is_empty() { String::new() } else { format!(" (in {})", sets.join(", ")) };
            json!({
                "words": format!("Face {number}{names}: {shape}"),
                "toml": format!("{{ name = \"face-{number}\", at = {at} }}"),
            })
        };
        self.faces = json!({
            "cells": cells,
            "numbers": pack(&kept.cells.iter().map(|&cell| numbers[cell]).collect::<Vec<_>>(), 1),
            "names": (1..).zip(&named).map(words).collect::<Vec<_>>(),
        });
    }

    /// The states that keep their surface: the last, and as many others as there is room for, evenly spaced.
    fn framed(&self) -> Vec<usize> {
        let all: Vec<_> =
            (0..self.states.len()).filter(|&state| self.states[state].frame.is_some()).collect();
        let sizes: Vec<_> = self.states.iter().map(|state| json!(state.frame).to_string().len()).collect();
        let spaced = |count: usize| {
            (0..count)
                .map(|place| all[all.len() - 1 - place * (all.len() - 1) / (count - 1).max(1)])
                .collect()
        };
        let mut choices = (1..=all.len().min(MOST_FRAMES)).rev().map(spaced);
        choices
            .find(|chosen: &Vec<usize>| {
                chosen.len() == 1 || chosen.iter().map(|&state| sizes[state]).sum::<usize>() <= FRAME_BUDGET
            })
            .unwrap_or_default()
    }

    pub fn to_json(&self) -> String {
        let (layout, framed) = (self.layout, self.framed());
        let points = || self.states.iter().flat_map(|state| &state.fronts).flatten().map(|point| point.0);
        let stride = points().count().div_ceil(MOST_FRONT_POINTS).max(1);
        let state = |(number, State { words, frame, fronts }): (usize, &State)| {
            let front = |points: &Vec<(DVec3, f64)>| {
                let kept = (0..points.len()).filter(|index| index % stride == 0 || index + 1 == points.len());
                let point = |(at, k): (DVec3, f64)| [rounded(at.x), rounded(at.y), rounded(at.z), rounded(k)];
                kept.map(|index| point(points[index])).collect::<Vec<_>>()
            };
            json!({
                "words": words,
                "frame": frame.filter(|_| framed.contains(&number)),
                "fronts": fronts.iter().map(front).collect::<Vec<_>>(),
            })
        };

        let [low, high] = layout.bounds;
        let mouths = layout.cracks.iter().flatten().copied();
        let of_cracks = bounds(points().chain(layout.fronts.iter().copied()).chain(mouths));
        json!({
            "isSolid": layout.is_solid,
            "bounds": layout.bounds,
            "sizes": (high - low).to_array().map(|size| self.units.amount(size, "mm")),
            "crackBounds": (!layout.fronts.is_empty()).then_some(of_cracks),
            "crackNormal": layout.section.as_ref().map(|section| section.normal),
            "opening": layout.opening.normalize_or_zero(),
            "mirrors": self.mirrors,
            "edges": Cells::lines(&layout.edges),
            "marks": layout.marks,
            "faces": self.faces,
            "units": { "length": self.units.unit("mm"), "stress": self.units.unit("MPa"), "k": self.units.unit("MPa√m") },
            "states": self.states.iter().enumerate().map(state).collect::<Vec<_>>(),
        })
        .to_string()
    }
}

/// To four decimals, which keeps the text short.
fn rounded(value: f64) -> f64 {
    (1e4 * value).round() / 1e4
}
