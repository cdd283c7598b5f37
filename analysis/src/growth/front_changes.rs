//! What has happened to the fronts from one state to the next.

use super::travel::matches;
use crate::solution::Cracked;
use glam::DVec3;
use karb_mesh::flaw::Opening;

/// A change in the shape of the fronts.
#[derive(Clone, Copy, Debug)]
pub struct FrontChange {
    /// What it is.
    pub kind: ChangeKind,
    /// The length of the crack just after it.
    pub length: f64,
    /// Where it is.
    pub place: DVec3,
}

/// The kinds of change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    /// A front has reached a face on which the crack did not open, or has run out of the part.
    BreakThrough,
    /// Two cracks, or two fronts of one, have joined.
    LinkUp,
    /// A front has run into a hole.
    Hole,
    /// A tip has crossed into another material.
    Material,
}

/// One end of a front.
struct End {
    front: usize,
    opening: Opening,
    at: DVec3,
}

fn ends(state: &Cracked) -> Vec<End> {
    let mut ends = Vec::new();
    for (front, (_, line)) in state.lines().enumerate() {
        let places = [line.points[0].at, line.points[line.points.len() - 1].at];
        ends.extend(line.ends.into_iter().flatten().zip(places).map(|(opening, at)| End {
            front,
            opening,
            at,
        }));
    }
    ends
}

/// The changes between two states; in a solid, one of each kind at most. A plane ligament that fails is not among them.
pub(super) fn between(before: &Cracked, after: &Cracked) -> Vec<FrontChange> {
    if before.surfaces.is_empty() {
        let crossed = before
            .fronts
            .iter()
            .zip(&after.fronts)
            .filter(|(old, new)| before.tips == after.tips && old.metal != new.metal);
        return crossed
            .map(|(_, new)| FrontChange {
                kind: ChangeKind::Material,
                length: new.extent.length,
                place: new.extent.place,
            })
            .collect();
    }
    let (old_ends, new_ends) = (ends(before), ends(after));
    let mut changes: Vec<FrontChange> = Vec::new();
    let mut add = |kind: ChangeKind, place: DVec3| {
        let length = after.fronts[matches(after, &[place])[0].front].extent.length;
        if changes.iter().all(|change| change.kind != kind) {
            changes.push(FrontChange { kind, length, place });
        }
    };

    // Of the ends on a face that has gained some, the new one is the furthest from all that were there.
    let on_face = |ends: &[End], end: &End| ends.iter().filter(|other| other.opening == end.opening).count();
    let remoteness = |end: &&End| {
        let same_face = old_ends.iter().filter(|old| old.opening == end.opening);
        same_face.map(|old| old.at.distance(end.at)).fold(f64::MAX, f64::min)
    };
    let mut gained: Vec<_> =
        new_ends.iter().filter(|end| on_face(&new_ends, end) > on_face(&old_ends, end)).collect();
    gained.sort_by(|a, b| remoteness(b).total_cmp(&remoteness(a)));
    for end in &gained {
        add(if end.opening.is_hole { ChangeKind::Hole } else { ChangeKind::BreakThrough }, end.at);
    }

    // Each point of the new fronts comes from one of the old.
    let mut is_continued = vec![false; before.fronts.len()];
    let mut has_joined = false;
    for (crack, line) in after.lines() {
        let places: Vec<_> = line.points.iter().map(|point| point.at).collect();
        let from = matches(before, &places);
        from.iter().for_each(|from| is_continued[from.front] = true);
        let seam = from.windows(2).position(|pair| pair[0].front != pair[1].front);
        if let Some(seam) = seam.or((crack.parents.len() > 1).then_some(0)).filter(|_| !has_joined) {
            add(ChangeKind::LinkUp, places[seam]);
            has_joined = true;
        }
    }
    let lost: Vec<_> = (0..is_continued.len()).filter(|&front| !is_continued[front]).collect();
    if let Some(&front) = lost.first().filter(|_| !has_joined) {
        add(ChangeKind::BreakThrough, before.fronts[front].extent.place);
    }

    // The two ends of one front have met round the part.
    let mut staying = old_ends.iter().filter(|end| !lost.contains(&end.front));
    if !has_joined
        && new_ends.len() < staying.clone().count()
        && let Some(end) = staying.next()
    {
        add(ChangeKind::LinkUp, end.at);
    }
    changes
}
