//! FRANC2D and CASCA meshes. The layout is taken from descriptions: this reader has not met a real file.
//!
//! A title; the counts of nodes, elements and materials, and the problem type; material lines; elements as
//! number, material and eight nodes, with zeros ending a triangle; nodes as number, x and y.

use super::ReadError;
use super::raw::{Element, Folds, Kind, Raw};
use crate::Mesh;
use glam::DVec3;
use std::collections::HashMap;

const CURE: &str = "the layout that karb expects is in its manual; or convert the mesh to .msh";

fn counts(text: &str) -> Option<[usize; 4]> {
    let numbers = text.lines().nth(1)?.split_whitespace().map(|word| word.parse().ok());
    numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// Whether an `.inp` file is CASCA's rather than a deck.
pub fn is_casca(text: &str) -> bool {
    !text.trim_start().starts_with('*') && counts(text).is_some()
}

/// Reads the mesh, and says in words what was read. Each material becomes a region, as `material1`.
pub fn read_casca(text: &str) -> Result<(Mesh, String), ReadError> {
    let fault = |line: usize, problem: String| ReadError::new(problem, CURE).at(line + 1);
    let [node_count, element_count, _, problem_type] =
        counts(text).ok_or_else(|| fault(1, "four counts belong here".into()))?;
    let lines: Vec<_> = text.lines().enumerate().skip(2).filter(|line| !line.1.trim().is_empty()).collect();
    let material_lines =
        node_count.checked_add(element_count).and_then(|count| lines.len().checked_sub(count));
    let (materials, rest) = lines.split_at(
        material_lines.ok_or_else(|| fault(1, "the file is shorter than these counts say".into()))?,
    );
    let (elements, nodes) = rest.split_at(element_count);
    let numbers = |&(line, text): &(usize, &str), count: usize| {
        let number =
            |word: &str| word.replace(['D', 'd'], "e").parse().ok().filter(|value: &f64| value.abs() < 1e30);
        let numbers: Option<Vec<f64>> = text.split_whitespace().map(number).collect();
        numbers
            .filter(|numbers| numbers.len() == count)
            .ok_or_else(|| fault(line, format!("{count} numbers belong on this line")))
    };

    let (mut raw, mut indices) = (Raw::default(), HashMap::new());
    for line in nodes {
        let row = numbers(line, 3)?;
        indices.insert(row[0] as u64, raw.nodes.len());
        raw.nodes.push(DVec3::new(row[1], row[2], 0.0));
    }
    // For each element: its nodes in the order of the file, and with corners and mid-side nodes alternating.
    let mut orders = Vec::new();
    for line in elements {
        let row = numbers(line, 10)?;
        let node = |number: &f64| {
            indices
                .get(&(*number as u64))
                .copied()
                .ok_or_else(|| fault(line.0, format!("node {number} is not defined")))
        };
        let listed =
            row[2..].iter().take_while(|&&number| number != 0.0).map(node).collect::<Result<Vec<_>, _>>()?;
        let kind = match listed.len() {
            6 => Kind::Triangle,
            8 => Kind::Quadrilateral,
            count => return Err(fault(line.0, format!("an element has 6 or 8 nodes, not {count}"))),
        };
        let every_other =
            |first: usize| listed.iter().cycle().skip(first).step_by(2).take(listed.len() / 2).copied();
        orders.push([
            every_other(0).chain(every_other(1)).collect(),
            every_other(1).chain(every_other(2)).collect(),
            listed.clone(),
        ]);
        let index = raw.elements.len();
        raw.group(&format!("material{}", row[1])).elements.push(index);
        raw.elements.push(Element { label: row[0] as u64, kind, nodes: listed, block: 0 });
    }
    // The right order is the one that puts the mid-side nodes nearest the middles of their edges.
    let offset = |nodes: &Vec<usize>| {
        let (half, at) = (nodes.len() / 2, |local: usize| raw.nodes[nodes[local]]);
        (0..half).map(|side| at(half + side).distance(0.5 * (at(side) + at((side + 1) % half)))).sum::<f64>()
    };
    let total = |order: &usize| orders.iter().map(|orders| offset(&orders[*order])).sum::<f64>();
    let order = (0..3).min_by(|a, b| total(a).total_cmp(&total(b))).unwrap_or(0);
    raw.elements
        .iter_mut()
        .zip(orders)
        .for_each(|(element, orders)| element.nodes.clone_from(&orders[order]));

    let order = ["corner, mid-side, corner", "mid-side, corner, mid-side", "corners first"][order];
    let materials: Vec<_> = materials
        .iter()
        .take(8)
        .map(|line| line.1.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    let words = format!(
        "read as a FRANC2D/CASCA mesh {:?}: {node_count} nodes and {element_count} elements, in the order {order}; \
         the problem type {problem_type} and the material lines {materials:?} are not used",
        text.lines().next().unwrap_or("").trim()
    );
    Ok((raw.finish(Folds::Refuse)?, words))
}
