//! One file for each table of the model.

mod analysis;
mod assessment;
mod block_file;
mod built_in;
mod built_in_metals;
mod channels;
mod conditions;
mod crack;
mod cycles;
mod deck;
mod deck_conditions;
mod deck_loads;
mod deck_steps;
mod extruded;
mod flaw;
mod growth;
mod initiation;
mod laws;
mod links;
mod load_kinds;
mod material;
mod mixed_units;
mod outline;
mod outline_words;
mod output;
mod own_part;
mod part;
mod part_file;
mod path;
mod patterns;
mod picked_faces;
mod places;
mod rate_file;
mod round_holes;
mod setup;
mod sides;
mod specimen;
mod stl;
mod study;
mod supports;
mod timing;
mod unions;
mod unloaded;
mod varying;

pub(super) use analysis::{read_method, read_refinement};
pub(super) use assessment::read_assessment;
pub(super) use built_in::read_built_in;
pub(super) use flaw::{check_flaws, fault_in_cracks};
pub(super) use growth::read_growth;
pub(super) use initiation::read_initiation;
pub(super) use material::read_metals;
pub(super) use mixed_units::mixed_units;
pub(super) use output::{Output, read_output};
pub(super) use own_part::read_own_part;
pub(super) use part_file::is_geometry;
pub(super) use patterns::Timed;
pub(super) use setup::Setup;
pub(super) use specimen::Specimen;
pub(super) use study::{Settings, read_study};
pub(super) use unloaded::{Unloaded, read_unloaded};

#[cfg(test)]
mod tests {
    use super::load_kinds::LOAD_KINDS;
    use crate::model::presets::PRESETS;
    use karb_fatigue::law::LAWS;

    #[test]
    fn every_law_load_and_specimen_is_in_the_schema_and_the_manual() {
        let schema = include_str!("../../../docs/model.schema.json");
        let manual = concat!(
            include_str!("../../../docs/model.md"),
            include_str!("../../../docs/parts.md"),
            include_str!("../../../docs/loads.md")
        );
        let mut names: Vec<_> = LAWS.iter().map(|law| law.name).collect();
        names.extend(LOAD_KINDS.iter().map(|kind| kind.key));
        for preset in PRESETS {
            names.push(preset.name);
            names.extend(preset.keys);
        }
        for name in names {
            assert!(schema.contains(&format!("{name:?}")), "add {name} to docs/model.schema.json");
            assert!(
                manual.contains(&format!("`{name}")),
                "add {name} to docs/model.md, parts.md or loads.md"
            );
        }
    }
}
