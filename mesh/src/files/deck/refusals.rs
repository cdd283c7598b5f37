//! What a deck may hold that karb lacks.

use super::cards::Card;
use super::harmless::is_harmless;
use crate::files::ReadError;

/// The cards by which bodies bear on each other, or are bolted together.
const OF_ASSEMBLIES: [&str; 8] = [
    "CONTACTPAIR",
    "CONTACT",
    "CONTACTINCLUSIONS",
    "CONTACTPROPERTYASSIGNMENT",
    "CLEARANCE",
    "GAP",
    "PRE-TENSIONSECTION",
    "CONTACTINTERFERENCE",
];

/// The error for a card that karb does not know.
pub(super) fn refusal(card: &Card) -> ReadError {
    if !OF_ASSEMBLIES.contains(&card.keyword.as_str()) {
        return card.unsupported();
    }
    card.error(
        "is not supported: karb has no contact between bodies, and no bolts",
        "solve the assembly in its own solver; then give karb the one part that cracks, with the stress from those results: \
         [[load.apply]] stress = { file = \"assembly.frd\" }",
    )
}

/// The errors for all of some cards that are neither harmless nor known.
pub(super) fn unknown<'a>(
    cards: &'a [&Card],
    is_known: impl Fn(&Card) -> bool + 'a,
) -> impl Iterator<Item = ReadError> + 'a {
    cards.iter().filter(move |card| !is_harmless(card) && !is_known(card)).map(|card| refusal(card))
}
