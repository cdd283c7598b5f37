//! The supports, loads and cracks of a user's own part, put together.

use super::conditions::{self, Conditions};
use super::part::{OwnPart, Shape};
use super::path::{self, Kept};
use super::setup::Setup;
use super::{crack, flaw};
use crate::InputError;
use crate::model::context::Context;
use crate::model::presets::Resultants;
use crate::syntax::{Table, Value};
use karb_analysis::figures::figure;
use karb_analysis::job::{CrackPlan, Geometry, Metals, Method, Part, Pattern};

/// The most loads that are put in words.
const MOST_LISTED: usize = 12;

pub(crate) fn read_own_part(
    top: &mut Table,
    mut own: OwnPart,
    metals: Metals,
    method: &Method,
    context: &mut Context,
) -> Result<Setup, InputError> {
    let Conditions { supports, loads, variation, is_held_by_deck } =
        conditions::read(top, &mut own, method, context)?;
    let (loads, mut load_words): (Vec<_>, Vec<_>) = loads.into_iter().unzip();

    let grows = top.get("growth").is_some();
    if grows {
        top.or("crack", Value::Table(Vec::new()));
    }
    let contact = top.table("crack", |table| crack::read_contact(table, true))?.unwrap_or(false);
    let kept = Kept { supports: &supports, loads: &loads, metals: &metals };
    let mut cracks = None;
    if own.dimension() == 2 {
        cracks = top
            .table("crack", |table| path::read_plan(table, &own, &kept, grows))?
            .flatten()
            .map(CrackPlan::Paths);
    }

    load_words.truncate(MOST_LISTED);
    load_words.extend(
        variation
            .ratio
            .map(|ratio| format!("these are the maximum; the minimum is {} times as much", figure(ratio))),
    );
    load_words.extend(variation.words());
    let specimen_words = match own.dimension() {
        2 => format!("{}, {} mm thick", own.describe(), figure(own.thickness)),
        _ => own.describe(),
    };
    let set_names = own.set_names().into_iter().map(String::from).collect();
    let faces = Some(own.faces());

    let geometry = match own.geometry {
        Shape::Outline(plate) => Geometry::Outline(plate),
        Shape::Mesh(mesh) => Geometry::Mesh(Box::new(mesh)),
    };
    let deck = own.deck.unwrap_or_default();
    let is_decks = |set: &karb_mesh::files::HeldSet| {
        supports
            .iter()
            .filter(|support| support.label.as_ref() == Some(&set.name))
            .all(|support| support.by_node)
    };
    let reaction_shares = deck.held_sets.into_iter().filter(is_decks).collect();
    let mut part = Part { supports, reaction_shares, ..Part::new(geometry, metals) };
    // A deck is solved as it is written.
    part.grips.at_points = !is_held_by_deck;

    let loading = variation.loading(vec![Pattern { loads, ..Pattern::default() }]);
    if let (Geometry::Mesh(mesh), true) = (&part.geometry, method.is_solid()) {
        let plan =
            top.table("crack", |table| flaw::read_plan(table, mesh, &part, &loading, grows, context))?;
        cracks = plan.flatten().map(CrackPlan::Flaws);
    }

    Ok(Setup {
        part,
        loading,
        cracks,
        contact,
        half: None,
        given: variation.given,
        resultants: Resultants::default(),
        given_kt: None,
        faces,
        set_names,
        own_sets: deck.labels.into_keys().collect(),
        specimen_words,
        load_words,
    })
}
