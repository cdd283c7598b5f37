//! Cards that change nothing in a static analysis of isotropic solids.

use super::cards::Card;

/// These ask for output, or steer the solver.
const OUTPUT_AND_CONTROL: &[&str] = &[
    "HEADING",
    "PREPRINT",
    "OUTPUT",
    "NODEOUTPUT",
    "ELEMENTOUTPUT",
    "ENERGYOUTPUT",
    "CONTACTOUTPUT",
    "INTEGRATEDOUTPUT",
    "INTEGRATEDOUTPUTSECTION",
    "INCREMENTATIONOUTPUT",
    "NODEPRINT",
    "ELPRINT",
    "FACEPRINT",
    "NODEFILE",
    "ELFILE",
    "CONTACTFILE",
    "CONTACTPRINT",
    "ENERGYPRINT",
    "ENERGYFILE",
    "SECTIONPRINT",
    "SECTIONFILE",
    "PRINT",
    "MONITOR",
    "DIAGNOSTICS",
    "FILEFORMAT",
    "CONTOURINTEGRAL",
    "TIMEPOINTS",
    "CONTROLS",
    "SOLVERCONTROLS",
    "SECTIONCONTROLS",
    "HOURGLASSSTIFFNESS",
    "ASSEMBLY",
    "ENDASSEMBLY",
];

/// These give data that acts only through a card that is checked in its turn, such as a contact pair or a load.
const UNUSED_DATA: &[&str] = &[
    "AMPLITUDE",
    "DAMPING",
    "CONDUCTIVITY",
    "SPECIFICHEAT",
    "LATENTHEAT",
    "INELASTICHEATFRACTION",
    "ELECTRICALCONDUCTIVITY",
    "MAGNETICPERMEABILITY",
    "DEPVAR",
    "ORIENTATION",
    "PHYSICALCONSTANTS",
    "SURFACEINTERACTION",
    "SURFACEBEHAVIOR",
    "FRICTION",
    "GAPCONDUCTANCE",
];

/// Preprocessors write these with no data lines, to reset what an earlier step or part may have set.
const HARMLESS_IF_EMPTY: &[&str] =
    &["EQUATION", "MPC", "CFLUX", "DFLUX", "DSFLUX", "FILM", "SFILM", "RADIATE", "SRADIATE", "FIELD"];

/// Whether a card may be passed over.
pub(super) fn is_harmless(card: &Card) -> bool {
    let keyword = card.keyword.as_str();
    if keyword == "RESTART" {
        return card.get("READ").is_none();
    }
    if HARMLESS_IF_EMPTY.contains(&keyword) {
        return card.rows.is_empty() && card.allow(&["OP"]).is_ok();
    }
    OUTPUT_AND_CONTROL.contains(&keyword) || UNUSED_DATA.contains(&keyword)
}
