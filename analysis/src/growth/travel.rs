//! How far the fronts in a solid have come between two states.

use super::driving_force::DrivingForce;
use crate::fracture::{MeasuredFront, Station};
use crate::job::Job;
use crate::solution::Cracked;
use glam::DVec3;
use karb_mesh::flaw::FrontLine;

/// A point that has come this many times further than any was sent has jumped a broken ligament.
const JUMP: f64 = 1.15;

/// The point of a state's fronts that is nearest to another.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub front: usize,
    pub distance: f64,
    /// The two points of the front's line that it lies between, each with its share in it.
    pub points: [(usize, f64); 2],
}

/// The nearest point of a state's fronts to each of some places.
pub(super) fn matches(state: &Cracked, places: &[DVec3]) -> Vec<Match> {
    let mut matches =
        vec![Match { front: 0, distance: f64::INFINITY, points: [(0, 1.0), (0, 0.0)] }; places.len()];
    for (front, (_, line)) in state.lines().enumerate() {
        for (best, (distance, place)) in matches.iter_mut().zip(line.nearest(places.iter().copied())) {
            if distance < best.distance {
                let first = (place as usize).min(line.points.len() - 2);
                let share = place - first as f64;
                *best = Match { front, distance, points: [(first, 1.0 - share), (first + 1, share)] };
            }
        }
    }
    matches
}

/// The stations at the points of a front's line. Any before them are their mirror images.
pub(super) fn stations_on<'a>(line: &FrontLine, front: &'a MeasuredFront) -> &'a [Station] {
    &front.stations[front.stations.len() - line.points.len()..]
}

/// The length that the leading rate covers between two states, of which `leads` are the leading fronts.
///
/// The cycles are the area that the fronts have swept over the area that they sweep in one cycle, at the geometric
/// mean of each point's first and last rate.
pub(super) fn between(job: &Job, [before, after]: [&Cracked; 2], leads: [usize; 2]) -> f64 {
    let [old, new] = [before, after].map(|state| DrivingForce::of_fronts(job, state).collect::<Vec<_>>());
    let old_lines: Vec<_> = before.lines().map(|(_, line)| line).collect();
    if old_lines.is_empty() {
        return 0.0;
    }

    let (sent, mut swept, mut rate) = (after.progress - before.progress, 0.0, 0.0);
    for ((_, line), force) in after.lines().zip(&new) {
        let (places, length): (Vec<_>, _) =
            (line.points.iter().map(|point| point.at).collect(), line.length());
        for (station, from) in stations_on(line, force.front).iter().zip(matches(before, &places)) {
            if !force.front.is_reliable_at(station.along) || from.distance > JUMP * sent {
                continue;
            }
            let stations = stations_on(old_lines[from.front], old[from.front].front);
            let first: f64 = from
                .points
                .iter()
                .map(|&(at, share)| share * old[from.front].local_rate(&stations[at], 1.0))
                .sum();
            swept += station.weight * length * from.distance;
            rate += station.weight * length * mean_rate(first, force.local_rate(station, 1.0));
        }
    }
    let lead_rate = |force: &DrivingForce| force.law.rate(force.range(), force.front.ratio);
    let travel = swept / rate * mean_rate(lead_rate(&old[leads[0]]), lead_rate(&new[leads[1]]));
    if travel.is_normal() { travel } else { sent }
}

/// The rate over a step. The geometric mean is exact where the rate goes with the square of the crack's length.
pub(super) fn mean_rate(first: f64, last: f64) -> f64 {
    if first > 0.0 && last > 0.0 { (first * last).sqrt() } else { 0.5 * (first + last) }
}
