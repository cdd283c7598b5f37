//! Which section each element has, and what follows from that.

use super::contents::Plane;
use super::model::{Block, Section};
use crate::files::ReadError;
use crate::files::raw::Converted;
use std::collections::HashMap;

/// The sections of a part. Of two on one element the later holds.
pub(super) struct Assignment<'a> {
    /// The sections that hold somewhere, in the deck's order.
    pub sections: Vec<&'a Section<'a>>,
    /// For each cell, the place of its section in `sections`.
    of_cell: Vec<Option<usize>>,
}

impl<'a> Assignment<'a> {
    /// Refuses elements that would be stiff in the deck's own solver, and that the mesh leaves out.
    pub fn new(sections: &'a [Section], blocks: &[Block], part: &Converted) -> Result<Self, ReadError> {
        let mut of_cell = vec![None; part.mesh.cell_count()];
        let mut element_of = vec![None; part.mesh.cell_count()];
        for (index, section) in sections.iter().enumerate() {
            for &element in &section.elements {
                let label = part.elements[element].label;
                if part.cells_of[element].is_empty() {
                    let name = &blocks[part.elements[element].block].element_type.name;
                    if name.starts_with("DCOUP") {
                        continue;
                    }
                    return Err(section.card.error(
                        &format!("makes element {label} of TYPE={name} carry load, which is not supported"),
                        "karb solves no trusses, and no plane elements in a solid; if they only name edges or \
                         faces, take them out of the section",
                    ));
                }
                for &cell in &part.cells_of[element] {
                    if let Some(twin) = element_of[cell].replace(element).filter(|&twin| twin != element) {
                        let twin = part.elements[twin].label;
                        return Err(section.card.error(
                            &format!("covers element {label}, which has the same nodes as element {twin}"),
                            "elements on top of each other are not supported; remove one",
                        ));
                    }
                    of_cell[cell] = Some(index);
                }
            }
        }

        let mut holding: Vec<_> = of_cell.iter().flatten().copied().collect();
        holding.sort_unstable();
        holding.dedup();
        Ok(Self {
            sections: holding.iter().map(|&index| &sections[index]).collect(),
            of_cell: of_cell.into_iter().map(|index| holding.binary_search(&index?).ok()).collect(),
        })
    }

    /// For each cell, a number that only cells of its material have.
    pub fn material_numbers(&self) -> Vec<usize> {
        let mut names = HashMap::new();
        let mut of_section = Vec::new();
        for section in &self.sections {
            let next = names.len();
            of_section.push(*names.entry(section.card.word("MATERIAL")).or_insert(next));
        }
        self.of_cell.iter().map(|section| section.map_or(0, |section| of_section[section])).collect()
    }

    /// Refuses a deck that gives some of the part a section, but not all.
    pub fn check_cover(&self, blocks: &[Block], part: &Converted) -> Result<(), ReadError> {
        if self.sections.is_empty() {
            return Ok(());
        }
        for (element, cells) in part.elements.iter().zip(&part.cells_of) {
            if cells.iter().any(|&cell| self.of_cell[cell].is_none()) {
                let problem = format!("has element {}, which is in no *SOLID SECTION", element.label);
                return Err(blocks[element.block].card.error(&problem, "give it one"));
            }
        }
        Ok(())
    }
}

/// The thickness of a plane section.
pub(super) fn thickness(Section { card, .. }: &Section) -> Result<f64, ReadError> {
    let Some(row) = card.rows.first().filter(|row| !row.is_zero_from(0)) else { return Ok(1.0) };
    row.allow_fields(1)?;
    let thickness = Some(row.number(0)?).filter(|&thickness| thickness > 0.0);
    thickness.ok_or_else(|| card.error("has a thickness that is not positive", "mend its data line"))
}

/// What the elements of a plane part stand for.
pub(super) fn plane(blocks: &[Block]) -> Result<Plane, ReadError> {
    let mut first = None;
    for Block { card, element_type } in blocks.iter().filter(|block| block.element_type.kind.dimension() == 2)
    {
        let own = match (element_type.is_axisymmetric(), element_type.is_plane_strain()) {
            (true, _) => Plane::Axisymmetric,
            (_, true) => Plane::Strain,
            _ => Plane::Stress,
        };
        if *first.get_or_insert(own) != own {
            return Err(card
                .error("mixes plane stress with plane strain or axisymmetry", "use one of them throughout"));
        }
    }
    Ok(first.unwrap_or(Plane::Stress))
}

/// A note on the elements that are no part of the body.
pub(super) fn describe_unused(blocks: &[Block], part: &Converted) -> Option<String> {
    let mut names = Vec::new();
    for Block { element_type, .. } in blocks {
        let joins = element_type.name.starts_with("SPRING") || element_type.name.starts_with("DCOUP");
        if element_type.kind.dimension() < part.mesh.shape.dimension() && !joins {
            names.push(element_type.name.as_str());
        }
    }
    names.sort_unstable();
    names.dedup();
    let note = format!("the elements of TYPE={} have no section, and only name sets", names.join(" and "));
    (!names.is_empty()).then_some(note)
}
