//! Cracked bodies that can be modelled both in a plane and as a solid.

use super::check::{Check, Failure, solve};
use crate::Results;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

pub(super) const YOUNG: f64 = 200_000.0;
pub(super) const POISSON: f64 = 0.3;
pub(super) const EXPANSION: f64 = 1e-5;
/// In t/mm³.
pub(super) const DENSITY: f64 = 8e-9;
/// The arc of a ring crack in a solid is drawn in steps of this many degrees.
const ARC_STEP: usize = 2;

/// How a body is modelled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Model {
    Plane,
    Solid,
}

impl Model {
    /// The check of K_I over a scale, at the worst tip or the worst point of the fronts.
    pub fn check(self, name: impl Into<String>, results: &Results, scale: f64, reference: f64) -> Check {
        match self {
            Self::Plane => Check::worst(
                name,
                results.steps.iter().map(|tip| (tip.k1_mpa_sqrt_m / scale, reference)),
                0.5,
            ),
            Self::Solid => Check::worst(
                name,
                results.front.iter().map(|point| (point.k1_mpa_sqrt_m / scale, reference)),
                1.5,
            ),
        }
    }
}

/// σ√(πa) in MPa√m, for a length in mm.
pub(super) fn nominal(stress: f64, length: f64) -> f64 {
    stress * (PI * length / 1000.0).sqrt()
}

pub(super) fn material(young: f64, poisson: f64, expansion: f64) -> String {
    format!(
        "material = {{ young = {young}, poisson = {poisson}, expansion = {expansion}, density = \"{DENSITY} t/mm^3\" }}\n"
    )
}

/// The `points` of a rectangle between two values of x, and as far above y = 0 as below.
pub(super) fn rectangle([left, right]: [f64; 2], top: f64) -> String {
    format!("points = [[{left}, -{top}], [{right}, -{top}], [{right}, {top}], [{left}, {top}]]")
}

/// The `points` of a circle about the origin.
pub(super) fn circle(radius: f64) -> String {
    format!(
        "points = [{{ at = [{radius}, 0], through = [0, {radius}] }}, {{ at = [-{radius}, 0], through = [0, -{radius}] }}]"
    )
}

/// A long prism with a crack along y = 0. As a solid it is a slice between two sliding faces.
pub(super) struct Prism {
    /// The keys of its outline.
    pub outline: String,
    pub material: String,
    /// The x of the two ends of its crack, of which the first may lie outside.
    pub crack: [f64; 2],
    /// Its supports, each followed by a comma.
    pub supports: &'static str,
}

impl Prism {
    pub fn new(outline: String, crack: [f64; 2]) -> Self {
        Self { outline, material: material(YOUNG, POISSON, EXPANSION), crack, supports: "" }
    }

    /// A thin sheet instead. A slice of ν/(1 + ν) has the same stresses.
    pub fn thin(self) -> Self {
        Self { material: material(YOUNG, POISSON / (1.0 + POISSON), EXPANSION), ..self }
    }

    /// `loads` are keys of the model.
    pub fn solve(&self, model: Model, loads: &str) -> Result<Results, Failure> {
        let Self { outline, material, crack: [from, to], supports } = self;
        let depth = 0.5 * (to - from);
        let (space, held, crack) = match model {
            Model::Plane => ("plane-strain", "", format!("path = [[{from}, 0], [{to}, 0]]")),
            Model::Solid => (
                "3d",
                r#"{ on = ["front", "back"], fix = "z" }"#,
                format!(
                    "flaw = [{{ points = [[{from}, 0, -{depth}], [{to}, 0, -{depth}], [{to}, 0, {depth}], [{from}, 0, {depth}]] }}]"
                ),
            ),
        };
        solve(&format!(
            r#"specimen = {{ kind = "outline", thickness = {depth}, {outline} }}
            analysis.space = "{space}"
            support = [{supports} {held}]
            crack.{crack}
            {material}{loads}"#
        ))
    }
}

/// The crack across the middle of a bar, by the radius of its front.
#[derive(Clone, Copy)]
pub(super) enum RoundCrack {
    Penny(f64),
    Ring(f64),
}

/// A round bar that is ten radii long. As a solid it is a quarter, along z.
pub(super) struct Bar {
    pub radius: f64,
    pub crack: RoundCrack,
}

impl Bar {
    /// In `loads`, RADIUS stands for the distance from the axis, AXIS for the axis, and ENDS for the two ends.
    pub fn solve(&self, model: Model, loads: &str) -> Result<Results, Failure> {
        let (part, [radius, axis, ends]) = match model {
            Model::Plane => (self.revolved(), ["x", "[0, 1, 0]", r#"["top", "bottom"]"#]),
            Model::Solid => (self.quarter(), ["hypot(x, y)", "[0, 0, 1]", r#"["front", "back"]"#]),
        };
        let loads = loads.replace("RADIUS", radius).replace("AXIS", axis).replace("ENDS", ends);
        solve(&format!("{part}\n{}{loads}", material(YOUNG, POISSON, EXPANSION)))
    }

    fn revolved(&self) -> String {
        let (mouth, tip) = match self.crack {
            RoundCrack::Penny(tip) => (0.0, tip),
            RoundCrack::Ring(tip) => (self.radius, tip),
        };
        format!(
            r#"specimen = {{ kind = "outline", {} }}
            analysis.space = "axisymmetric"
            crack.path = [[{mouth}, 0], [{tip}, 0]]"#,
            rectangle([0.0, self.radius], 5.0 * self.radius)
        )
    }

    fn quarter(&self) -> String {
        let (radius, middle) = (self.radius, self.radius * FRAC_1_SQRT_2);
        let flaw = match self.crack {
            RoundCrack::Penny(front) => format!("centre = [0, 0, 0], normal = [0, 0, 1], radius = {front}"),
            RoundCrack::Ring(front) => {
                let point = |distance: f64, degrees: i32| {
                    let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
                    format!("[{}, {}, 0]", distance * cos, distance * sin)
                };
                let arc = (-11..=101).step_by(ARC_STEP).map(|degrees| point(front, degrees));
                let outside = [101, 45, -11].map(|degrees| point(1.5 * radius, degrees));
                format!("points = [{}]", arc.chain(outside).collect::<Vec<_>>().join(", "))
            }
        };
        format!(
            r#"specimen = {{ kind = "outline", thickness = {}, points = [[0, 0], {{ at = [{radius}, 0], through = [{middle}, {middle}] }}, [0, {radius}]] }}
            analysis.space = "3d"
            support = [{{ on = "left", fix = "x" }}, {{ on = "bottom", fix = "y" }}]
            crack.flaw = [{{ {flaw} }}]"#,
            10.0 * radius
        )
    }
}
