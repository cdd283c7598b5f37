//! The supports, loads and cracks of a user's own part, put together.

use super::conditions::{self, Conditions};
use super::part::{OwnPart, Shape};
use super::path::{self, Kept};
use super::setup::Setup;
use super::{crack, deck, flaw, patterns};
use crate::InputError;
use crate::model::context::Context;
use crate::model::presets::Resultants;
use crate::syntax::{Table, Value};
use karb_analysis::figures::figure;
use karb_analysis::job::{CrackPlan, Geometry, Metals, Method, Part, Timing};
use karb_solver::Space;

pub(crate) fn read_own_part(
    top: &mut Table,
    mut own: OwnPart,
    metals: Metals,
    method: &Method,
    context: &mut Context,
) -> Result<Setup, InputError> {
    let metals = deck::with_thicknesses(metals, &mut own);
    let Conditions { supports, reaction_shares, loading, loads, variation, is_held_by_deck, stages } =
        conditions::read(top, &mut own, &metals, method, context)?;

    let grows = top.get("growth").is_some();
    if grows {
        top.or("crack", Value::Table(Vec::new()));
    }
    let contact = top.table("crack", |table| crack::read_contact(table, &loading))?.unwrap_or(false);
    let kept = Kept {
        supports: &supports,
        loading: &loading,
        metals: &metals,
        initiates: grows && top.get("initiation").is_some(),
    };
    let mut cracks = None;
    if own.dimension() == 2 {
        cracks = top
            .table("crack", |table| path::read_plan(table, &own, &kept, grows))?
            .flatten()
            .map(CrackPlan::Paths);
    }

    let mut load_words = Vec::new();
    let has_base = loading
        .patterns
        .iter()
        .any(|pattern| matches!(pattern.timing, Timing::Linear([base, _]) if base != 0.0));
    if has_base && variation.ratio == Some(0.0) {
        load_words.push("the cycle runs between two steps of the deck; a load that says nothing else is zero at the minimum".into());
    } else if let Some(ratio) = variation.ratio.filter(|_| !loading.has_channels()) {
        let these =
            if loads.iter().all(|load| load.varies()) { "these are" } else { "the loads that vary are at" };
        load_words.push(format!("{these} the maximum; the minimum is {} times as much", figure(ratio)));
    }
    load_words.extend(variation.words());
    let specimen_words = match method.space {
        Space::Solid => own.describe(),
        Space::Axisymmetric => format!("{}, revolved about the y axis", own.describe()),
        _ => format!("{}, {} mm thick", own.describe(), figure(own.thickness)),
    };
    let set_names = own.set_names().into_iter().map(String::from).collect();
    let faces = Some(own.faces());

    let geometry = match own.geometry {
        Shape::Outline(plate) => Geometry::Outline(plate),
        Shape::Mesh(mesh) => Geometry::Mesh(Box::new(mesh)),
    };
    let deck = own.deck.unwrap_or_default();
    let mut part = Part { supports, reaction_shares, joints: own.joints, ..Part::new(geometry, metals) };
    // A deck is solved as it is written.
    part.grips.at_points = !is_held_by_deck;

    if let (Geometry::Mesh(mesh), true) = (&part.geometry, method.is_solid()) {
        let plan =
            top.table("crack", |table| flaw::read_plan(table, mesh, &part, &loading, grows, context))?;
        cracks = plan.flatten().map(CrackPlan::Flaws);
    }

    Ok(Setup {
        part,
        loading,
        stages,
        reference_stress: patterns::common_stress(&loads),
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
        loads,
        load_words,
    })
}
