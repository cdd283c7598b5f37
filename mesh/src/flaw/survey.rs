//! Where the nodes lie round the fronts that were cut into a solid.

use super::crack::{FrontLine, LinePoint};
use super::nearest::Pieces;
use crate::{Front, Mesh, NearNode};
use glam::DVec3;
use std::collections::VecDeque;
use std::f64::consts::TAU;

/// How much the radius of a domain may grow for each unit of length along the front.
const WIDENING: f64 = 0.5;
/// A domain whose radius is under this many elements is too small for its rings.
const FEWEST_ELEMENTS: f64 = 2.5;
/// A front is coarse if more than this share of it has so small a domain.
const COARSE_SHARE: f64 = 0.1;
/// Between neighbours whose angles round a front differ by less than this, the short way round is the right one.
const SURE_TURN: f64 = 0.25 * TAU;

/// Gives each front its domain. `obstacles` marks the nodes that a domain must not hold.
pub fn survey(mesh: &mut Mesh, obstacles: &[bool]) {
    let blocked = mesh.nodes.iter().zip(obstacles).filter(|pair| *pair.1).map(|pair| ([*pair.0], ()));
    let blocked = Pieces::new(blocked);
    let mut cells_at = vec![Vec::new(); mesh.nodes.len()];
    for (cell, nodes) in mesh.cells().enumerate() {
        nodes.iter().for_each(|&node| cells_at[node].push(cell));
    }

    let mut fronts = std::mem::take(&mut mesh.fronts);
    for front in &mut fronts {
        let corners: Vec<_> = front.points.iter().step_by(2).map(|point| mesh.nodes[point.node]).collect();
        let mut room = front.room.clone();
        for (own, &at) in room.iter_mut().zip(&corners) {
            *own = own.min(blocked.distance(at));
        }
        let widest = |&at: &DVec3| {
            room.iter()
                .zip(&corners)
                .map(|(room, other)| room + WIDENING * other.distance(at))
                .fold(f64::MAX, f64::min)
        };
        front.room = corners.iter().map(widest).map(|room| room.max(f64::MIN_POSITIVE)).collect();

        let is_cramped = |element: &usize| {
            front.room[*element] < FEWEST_ELEMENTS * corners[*element].distance(corners[*element + 1])
        };
        front.coarse =
            (0..front.segments()).filter(is_cramped).count() as f64 > COARSE_SHARE * front.segments() as f64;
        front.near = surroundings(mesh, front, &cells_at);
    }
    mesh.fronts = fronts;
}

/// The nodes of the cells that reach into a front's domain. They are found by spreading from the front through the
/// material, so that each angle runs on from its neighbour's, and never jumps across the crack.
fn surroundings(mesh: &Mesh, front: &Front, cells_at: &[Vec<usize>]) -> Vec<NearNode> {
    let corner = |point: &crate::FrontPoint| {
        LinePoint::new(mesh.nodes[point.node], point.frame.x_axis, point.frame.y_axis)
    };
    let line = FrontLine { points: front.points.iter().step_by(2).map(corner).collect(), ends: None }
        .smooth_points();
    let pieces =
        Pieces::new(line.windows(2).enumerate().map(|(index, pair)| ([pair[0].at, pair[1].at], index)));
    let locate = |node: usize| {
        let foot = pieces.nearest(mesh.nodes[node]).expect("a front has an element");
        let station =
            (*foot.data as f64 + foot.shares[1]) * front.segments() as f64 / (line.len() - 1) as f64;
        let element = (station as usize).min(front.segments() - 1);
        let [from, to] = [front.room[element], front.room[element + 1]];
        let (point, way) = (line[*foot.data], mesh.nodes[node] - foot.at);
        NearNode {
            node,
            station,
            reach: (foot.distance / (from + (to - from) * (station - element as f64))).min(1.0),
            surface: DVec3::ZERO,
            angle: Some(way.dot(point.normal).atan2(way.dot(point.ahead))),
        }
    };

    let mut places = vec![None; mesh.nodes.len()];
    for (index, point) in front.points.iter().enumerate().rev() {
        let station = 0.5 * index as f64;
        places[point.node] =
            Some(NearNode { node: point.node, station, reach: 0.0, surface: DVec3::ZERO, angle: None });
    }

    // The first are the corners that lie more ahead of the front than behind it.
    let mut waiting = VecDeque::new();
    for point in &front.points {
        for &node in cells_at[point.node].iter().flat_map(|&cell| &mesh.cell(cell)[..4]) {
            let place = locate(node);
            if places[node].is_none() && place.angle.is_some_and(|angle| angle.abs() < 0.25 * TAU) {
                places[node] = Some(place);
                waiting.push_back(place);
            }
        }
    }

    // Beyond the end of a front, neighbours may lie half a turn apart, and either way round would do. Such a node waits for
    // a neighbour whose angle is closer.
    let mut doubtful = VecDeque::new();
    loop {
        while let Some(from) = waiting.pop_front() {
            for &cell in &cells_at[from.node] {
                let nodes = mesh.cell(cell);
                if nodes.iter().all(|&node| places[node].is_none_or(|place: NearNode| place.reach >= 1.0)) {
                    continue;
                }
                for &node in nodes {
                    if places[node].is_some() {
                        continue;
                    }
                    let (place, turn) = running_on(locate(node), &from);
                    if turn > SURE_TURN {
                        doubtful.push_back(place);
                    } else {
                        places[node] = Some(place);
                        waiting.push_back(place);
                    }
                }
            }
        }
        let Some(place) = doubtful.pop_front() else { break };
        if places[place.node].is_none() {
            places[place.node] = Some(place);
            waiting.push_back(place);
        }
    }
    places.into_iter().flatten().collect()
}

/// A place with that one of its angles which is nearest to its neighbour's, and the turn between the two.
fn running_on(place: NearNode, neighbour: &NearNode) -> (NearNode, f64) {
    let Some((own, near)) = place.angle.zip(neighbour.angle) else { return (place, 0.0) };
    let angle = own - TAU * ((own - near) / TAU).round();
    (NearNode { angle: Some(angle), ..place }, (angle - near).abs())
}
