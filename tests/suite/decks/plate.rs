//! A small deck to vary. Its right values follow from σ = F/A and Hooke's law.

use crate::common::Scratch;
use karb::{Model, Summary};

/// Four quadrilaterals, 20 × 10 × 1 in all. Nodes count along x, three to a row.
const PLATE: &str = "*NODE, NSET=ALL
1, 0, 0\n2, 10, 0\n3, 20, 0\n4, 0, 5\n5, 10, 5\n6, 20, 5\n7, 0, 10\n8, 10, 10\n9, 20, 10
*ELEMENT, TYPE=CPS4, ELSET=ALL
1, 1, 2, 5, 4\n2, 2, 3, 6, 5\n3, 4, 5, 8, 7\n4, 5, 6, 9, 8
*NSET, NSET=LEFT\n1, 4, 7
*NSET, NSET=END\n3, 6, 9
*ELSET, ELSET=END\n2, 4
*SURFACE, NAME=END\nEND, S2
*MATERIAL, NAME=STEEL\n*ELASTIC\n200000, 0.3
*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL\n1
*BOUNDARY\nLEFT, 1, 1\n1, 1, 2
";

/// 100 MPa on the end.
pub const PULL: &str = "*DLOAD\nEND, P2, -100\n";

/// The plate with more model cards, and the cards of each step.
pub fn plate(model: &str, steps: &[&str]) -> String {
    let steps: Vec<_> = steps.iter().map(|cards| format!("*STEP\n*STATIC\n{cards}*END STEP\n")).collect();
    format!("{PLATE}{model}{}", steps.concat())
}

/// A folder with a deck as `part.inp`, and a model that names it and goes on with `keys`.
pub fn folder(deck: &str, keys: &str) -> Scratch {
    let scratch = Scratch::new(format!("[specimen]\nkind = 'file'\nfile = 'part.inp'\n{keys}"));
    scratch.write("part.inp", deck);
    scratch
}

pub fn solve(deck: &str, keys: &str) -> Summary {
    solve_file(&folder(deck, keys), "model.toml")
}

pub fn solve_file(scratch: &Scratch, name: &str) -> Summary {
    karb::run(&Model::open(scratch.path(name)).unwrap()).unwrap().summary
}

/// The force along x on a set.
pub fn reaction(summary: &Summary, set: &str) -> f64 {
    summary.reactions.iter().find(|reaction| reaction.on == set).unwrap().fx_n
}

pub fn mentions(lines: &[String], words: &str) -> bool {
    lines.iter().any(|line| line.contains(words))
}
