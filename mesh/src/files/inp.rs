//! The mesh part of an Abaqus or CalculiX deck.

use crate::Mesh;
use std::collections::HashSet;
use std::io::{self, Write};

/// CalculiX takes 80 characters of a name; the rest is left for telling names apart.
const LONGEST_NAME: usize = 70;

/// A set's name as a deck allows it, and unlike those that are taken: two sets of one name would merge.
fn inp_name(name: &str, taken: &mut HashSet<String>) -> String {
    let allowed = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' };
    let mut stem: String = name.chars().take(LONGEST_NAME).map(allowed).collect();
    if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
        stem.insert(0, 'N');
    }

    let (mut own, mut count) = (stem.clone(), 1);
    while !taken.insert(own.clone()) {
        count += 1;
        own = format!("{stem}_{count}");
    }
    own
}

/// Writes indices as the numbers of a set, which count from 1.
pub fn write_inp_list(out: &mut impl Write, indices: &[usize]) -> io::Result<()> {
    for line in indices.chunks(12) {
        let numbers: Vec<_> = line.iter().map(|index| (index + 1).to_string()).collect();
        writeln!(out, "{}", numbers.join(", "))?;
    }
    Ok(())
}

/// Writes the nodes as the set NALL, the cells as the set EALL of the given element type, and the node sets.
pub fn write_inp(out: &mut impl Write, mesh: &Mesh, element_type: &str) -> io::Result<()> {
    writeln!(out, "*NODE, NSET=NALL")?;
    for (index, node) in mesh.nodes.iter().enumerate() {
        // CalculiX reads at most 20 characters of a number.
        let axes = &node.to_array()[..mesh.shape.dimension()];
        let fields: Vec<_> = axes.iter().map(|value| format!("{value:.12e}")).collect();
        writeln!(out, "{}, {}", index + 1, fields.join(", "))?;
    }
    writeln!(out, "*ELEMENT, TYPE={element_type}, ELSET=EALL")?;
    for (index, cell) in mesh.cells().enumerate() {
        write!(out, "{}, ", index + 1)?;
        write_inp_list(out, cell)?;
    }
    let mut taken = HashSet::from(["NALL".to_owned()]);
    for (name, nodes) in mesh.sets.iter().filter(|(_, nodes)| !nodes.is_empty()) {
        writeln!(out, "*NSET, NSET={}", inp_name(name, &mut taken))?;
        write_inp_list(out, nodes)?;
    }
    Ok(())
}
