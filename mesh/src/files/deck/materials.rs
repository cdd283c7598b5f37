//! A deck's materials.

use super::cards::Card;
use super::model::Section;
use super::{Deck, DeckCurve, DeckMaterial, Objection, ReadError};

const READ: [&str; 4] = ["MATERIAL", "ELASTIC", "PLASTIC", "DEFORMATIONPLASTICITY"];
/// These stand in the way only if the deck's materials are used.
const UNSUPPORTED: [&str; 9] = [
    "USERMATERIAL",
    "DEPVAR",
    "HYPERELASTIC",
    "CREEP",
    "CYCLICHARDENING",
    "VISCOELASTIC",
    "DAMAGEINITIATION",
    "DAMAGEEVOLUTION",
    "ORIENTATION",
];

/// Whether a keyword belongs to a material.
pub(super) fn owns(keyword: &str) -> bool {
    READ.contains(&keyword) || UNSUPPORTED.contains(&keyword)
}

#[derive(Default)]
pub(super) struct Library {
    materials: Vec<DeckMaterial>,
    isotropic_hardening: bool,
}

impl Library {
    pub fn read(&mut self, card: &Card) -> Result<(), ReadError> {
        if card.keyword == "MATERIAL" {
            self.materials
                .push(DeckMaterial { name: card.require("NAME")?.to_owned(), ..DeckMaterial::default() });
            return Ok(());
        }
        let (Some(material), [first, ..], true) =
            (self.materials.last_mut(), &card.rows[..], READ.contains(&card.keyword.as_str()))
        else {
            return Err(card.unsupported());
        };
        let varies = || {
            card.error(
                "depends on temperature, which is not supported",
                "keep the values for one temperature",
            )
        };
        if card.keyword == "PLASTIC" {
            card.allow(&["HARDENING=ISOTROPIC", "HARDENING=KINEMATIC", "HARDENING=MULTILINEARKINEMATIC"])?;
            self.isotropic_hardening |= !card.word("HARDENING").ends_with("KINEMATIC");
            if card.rows.iter().any(|row| row.number(2).ok() != first.number(2).ok()) {
                return Err(varies());
            }
            let rows = card.rows.iter().map(|row| Ok([row.number(0)?, row.number(1)?]));
            material.curve = Some(DeckCurve::Table(rows.collect::<Result<_, ReadError>>()?));
            return Ok(());
        }
        card.allow(&["TYPE=ISO", "TYPE=ISOTROPIC"])?;
        if card.rows.len() > 1 {
            return Err(varies());
        }
        let young = first.number(0)?;
        material.elastic = Some([young, first.number(1)?]);
        if card.keyword != "ELASTIC" {
            // E ε = σ + α (σ/σ_0)^(n − 1) σ.
            let (stress, exponent, offset) = (first.number(2)?, first.number(3)?.recip(), first.number(4)?);
            material.curve =
                Some(DeckCurve::PowerLaw([stress * (young / (offset * stress)).powf(exponent), exponent]));
        }
        Ok(())
    }

    pub fn assign(self, sections: &[Section], deck: &mut Deck) {
        for Section { card, region, .. } in sections {
            let name = card.get("MATERIAL").unwrap_or("");
            match self
                .materials
                .iter()
                .find(|material| material.name.eq_ignore_ascii_case(name) && material.elastic.is_some())
            {
                Some(material) => {
                    deck.materials.push(DeckMaterial { region: region.clone(), ..material.clone() })
                }
                None => deck.objections.push(Objection::Material(
                    card.error("names a material that has no *ELASTIC", "define it"),
                )),
            }
        }
        if self.isotropic_hardening && deck.ratio.is_some() {
            deck.warnings.push("*PLASTIC hardens isotropically in the deck, but kinematically here; they differ once the load reverses".into());
        }
    }
}
