//! The whole specimen.

use super::{MANY_FACES, View};
use crate::analysis::Setup;
use glam::{DVec2, DVec3};
use karb_mesh::beam::sets;
use std::collections::BTreeMap;

/// The outline, with the crack in red, the supports in green and the loads in blue.
pub(super) fn draw(setup: &Setup, faces: &[Vec<usize>], signs: &[f64], [low, high]: [DVec3; 2]) -> String {
    let (problem, mesh) = (&setup.problem, &setup.problem.mesh);
    let size = (high - low).truncate();
    let half = DVec2::new(size.x.max(2.2 * size.y), size.y) * 0.5 + 0.08 * size.max_element();
    let view = View { low: low.midpoint(high).truncate() - half, high: low.midpoint(high).truncate() + half };
    let mut edges = BTreeMap::new();
    for nodes in faces {
        for side in [[0, 3, 1], [1, 4, 2], [2, 5, 0]] {
            edges
                .entry(nodes[side[1]])
                .and_modify(|edge| *edge = None)
                .or_insert(Some(side.map(|local| nodes[local])));
        }
    }
    let on_mirror = |node: usize| signs.len() > 1 && mesh.nodes[node].x == 0.0;
    let is_crack = |node: usize| mesh.set(sets::CRACK_FACES).binary_search(&node).is_ok();
    let twins: Vec<_> = if mesh.fronts.is_empty() {
        Vec::new()
    } else {
        mesh.facing_nodes().into_iter().map(|pair| pair.0[0]).collect()
    };
    let (mut fill, mut outline, mut crack, mut held, mut arrows) =
        <(String, String, String, String, String)>::default();
    for &sign in signs {
        let at = |node: usize| mesh.nodes[node] * DVec3::new(sign, 1.0, 1.0);
        let turned = |nodes: &Vec<usize>| {
            if sign > 0.0 { [0, 3, 1, 4, 2, 5] } else { [5, 2, 4, 1, 3, 0] }.map(|local| at(nodes[local]))
        };
        fill.extend(faces.iter().take(8 * MANY_FACES).map(|nodes| view.path(&turned(nodes)) + "z"));
        for edge in edges.values().flatten() {
            let target =
                if is_crack(edge[1]) || twins.contains(&edge[1]) { &mut crack } else { &mut outline };
            if is_crack(edge[1]) || !on_mirror(edge[1]) {
                target.push_str(&view.path(&edge.map(at)));
            }
        }
        let tied = problem.ties.iter().flat_map(|tie| &tie.terms).map(|term| term.0);
        let fixed = (0..mesh.nodes.len())
            .filter(|&node| (problem.fixed[node][0] || problem.fixed[node][1]) && !on_mirror(node));
        held.extend(
            spread(&view, fixed.chain(tied).map(|node| (at(node), DVec3::ZERO)))
                .iter()
                .map(|&(at, _)| format!("M{:.0} {:.0}l-13 22h26z", at.x, at.y)),
        );
        let load = &problem.loads[0];
        let pushes = (0..mesh.nodes.len())
            .map(|node| (at(node), (load.forces[node] + load.motion[node]) * DVec3::new(sign, 1.0, 1.0)));
        let pushes = spread(&view, pushes.filter(|push| push.1 != DVec3::ZERO));
        let longest = pushes.iter().map(|push| push.1.length()).fold(f64::MIN_POSITIVE, f64::max);
        for (from, push) in pushes.into_iter().filter(|push| push.1.length() > 0.1 * longest) {
            let (to, back) = (from + push * 100.0 / longest, -16.0 * push.normalize());
            let [left, right] = [0.5, -0.5].map(|side| to + back + back.perp() * side);
            arrows += &format!(
                "M{:.0} {:.0} {2:.0} {3:.0}M{4:.0} {5:.0} {2:.0} {3:.0} {6:.0} {7:.0}",
                from.x, from.y, to.x, to.y, left.x, left.y, right.x, right.y
            );
        }
    }
    let stroked = |path: &str, colour: &str, width: u32| {
        format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>")
    };
    let lines =
        [stroked(&outline, "#1c2430", 3), stroked(&crack, "#d62728", 6), stroked(&arrows, "#0072b2", 4)]
            .concat();
    view.svg(
        &format!("<path d=\"{fill}\" fill=\"#e3e8ee\"/>{lines}<path d=\"{held}\" fill=\"#009e73\"/>"),
        "",
        26.0,
    )
}

/// Gathers points with vectors into one for each square of a coarse grid, in the drawing's own units.
fn spread(view: &View, items: impl Iterator<Item = (DVec3, DVec3)>) -> Vec<(DVec2, DVec2)> {
    let mut squares = BTreeMap::new();
    for (position, vector) in items {
        let at = view.at(position);
        squares.entry((at / 55.0).as_ivec2().to_array()).or_insert((at, DVec2::ZERO)).1 +=
            DVec2::new(vector.x, -vector.y);
    }
    squares.into_values().collect()
}
