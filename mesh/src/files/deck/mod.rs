//! Abaqus and CalculiX decks.
//!
//! Every keyword is honoured, known to change nothing, warned of, or refused by name.

mod cards;
mod materials;
mod model;
mod steps;

use super::ReadError;
use super::raw::Folds;
use crate::Mesh;
use cards::Card;
use model::ModelReader;
use std::collections::BTreeMap;

/// What a deck says besides its mesh. Sets are named as in the mesh.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Deck {
    /// Whether plane elements are in plane strain; `None` if they do not say.
    pub plane_strain: Option<bool>,
    /// The thickness of the plane sections.
    pub thickness: Option<f64>,
    /// A material for each section.
    pub materials: Vec<DeckMaterial>,
    /// The supports and loads at the end of the first step that has a load.
    pub conditions: Vec<Condition>,
    /// Each set that was made for a condition, with the name that the deck gives its nodes.
    pub labels: BTreeMap<String, String>,
    /// The next step's loads over these, if they are in proportion.
    pub ratio: Option<f64>,
    /// What is not honoured, and may change the answer.
    pub warnings: Vec<String>,
    /// What cannot be honoured, in parts of the deck that a model may replace.
    pub objections: Vec<Objection>,
}

/// A reason to refuse one part of a deck.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Objection {
    /// The deck's materials cannot be used.
    Material(ReadError),
    /// The deck's supports and loads cannot be used.
    Loading(ReadError),
}

/// The material of one section.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeckMaterial {
    /// Its name.
    pub name: String,
    /// The region that it fills.
    pub region: String,
    /// Young's modulus and Poisson's ratio.
    pub elastic: Option<[f64; 2]>,
    /// Its plastic curve.
    pub curve: Option<DeckCurve>,
}

/// A plastic curve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum DeckCurve {
    /// Rows of stress and plastic strain.
    Table(Vec<[f64; 2]>),
    /// The strength coefficient and the hardening exponent.
    PowerLaw([f64; 2]),
}

/// A support or a load on a set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Condition {
    /// A prescribed displacement along an axis; a support if it is zero.
    Displacement(String, usize, f64),
    /// A force on each node along an axis.
    NodalForce(String, usize, f64),
    /// A pressure on the faces.
    Pressure(String, f64),
}

/// Keywords that only ask for output, steer the solver, or give data that nothing here uses.
const HARMLESS: [&str; 35] = [
    "HEADING",
    "PREPRINT",
    "RESTART",
    "OUTPUT",
    "NODEOUTPUT",
    "ELEMENTOUTPUT",
    "ENERGYOUTPUT",
    "CONTACTOUTPUT",
    "NODEPRINT",
    "ELPRINT",
    "NODEFILE",
    "ELFILE",
    "CONTACTFILE",
    "CONTACTPRINT",
    "ENERGYPRINT",
    "ENERGYFILE",
    "SECTIONPRINT",
    "PRINT",
    "MONITOR",
    "FILEFORMAT",
    "CONTOURINTEGRAL",
    "TIMEPOINTS",
    "CONTROLS",
    "SOLVERCONTROLS",
    "SECTIONCONTROLS",
    "HOURGLASSSTIFFNESS",
    "DENSITY",
    "CONDUCTIVITY",
    "SPECIFICHEAT",
    "EXPANSION",
    "PHYSICALCONSTANTS",
    "AMPLITUDE",
    "ASSEMBLY",
    "ENDASSEMBLY",
    "STATIC",
];

/// Reads a deck. `include` returns the text of a file that the deck names.
pub fn read_deck(
    text: &str,
    include: &mut dyn FnMut(&str) -> Result<String, String>,
) -> Result<(Mesh, Deck), ReadError> {
    let cards = cards::split(text, include)?;
    let mut model = ModelReader::default();
    let (mut library, mut steps) = (materials::Library::default(), steps::Steps::default());
    let mut deck = Deck::default();
    let mut rest = cards.as_slice();
    while let Some((card, after)) = rest.split_first() {
        rest = after;
        let mut until = |end: &str| -> Result<&[Card], ReadError> {
            let length = rest
                .iter()
                .position(|card| card.keyword == end)
                .ok_or_else(|| card.error("has no end", "close it with its *END line"))?;
            let inner;
            (inner, rest) = (&rest[..length], &rest[length + 1..]);
            Ok(inner)
        };
        match card.keyword.as_str() {
            "PART" => model.define_part(card, until("ENDPART")?)?,
            "INSTANCE" => model.instance(card, until("ENDINSTANCE")?)?,
            keyword if HARMLESS.contains(&keyword) => {}
            keyword if model::KEYWORDS.contains(&keyword) => model.read(card, "")?,
            keyword if steps::KEYWORDS.contains(&keyword) || steps.is_open() => {
                deck.objections
                    .extend(steps.read(card, &mut model, &mut deck.warnings).err().map(Objection::Loading));
            }
            keyword if materials::owns(keyword) => {
                deck.objections.extend(library.read(card).err().map(Objection::Material))
            }
            _ => return Err(card.unsupported()),
        }
    }
    steps.finish(&mut model, &mut deck);
    library.assign(&model.sections, &mut deck);
    deck.plane_strain = model.plane_strain;
    let mesh = model.raw.finish(Folds::Refuse)?;
    if mesh.shape.dimension() == 2 {
        deck.thickness = model.sections.first().map(|section| section.thickness);
        if let Some(section) = model.sections.iter().find(|section| Some(section.thickness) != deck.thickness)
        {
            return Err(section
                .card
                .error("has another thickness than the first", "karb takes one thickness for a plane part"));
        }
    }
    Ok((mesh, deck))
}
