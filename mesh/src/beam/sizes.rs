//! The size of the cells at each point of a beam's side.

use super::{Beam, Notch};
use crate::Sizing;
use crate::outline::Stroke;
use crate::rosette::Disc;
use glam::DVec2;

/// Along the beam the field tends to a low polynomial, which large cells hold exactly. So the largest size
/// grows by this share for each height from the notch, up to a factor.
const GROWTH_ALONG_BEAM: f64 = 0.25;
const MOST_GROWTH_ALONG_BEAM: f64 = 2.0;

/// The cells at a loading pad are sized as in a section of this many pad widths. Its own stress is no result.
const PAD_WIDTHS: f64 = 4.0;

/// The cells under a notch, over the largest for a section of that height.
const NET_SECTION_SHARE: f64 = 0.5;

/// The same for the ligament of a plane crack. A plastic hinge spans it, and its slip lines need small cells.
const HINGE_SHARE: f64 = 0.3;

/// Cells grow more slowly from an uncracked root, as the stress gradient there is a result.
const UNCRACKED_GROWTH_SHARE: f64 = 0.7;

/// The cells keep a strip's size for this many rows beside it, so that a growing tip always meets the same mesh.
const STRIP_ROWS: f64 = 2.0;

/// Where a plane mesh is finest.
#[derive(Clone, Copy)]
pub(super) enum Focus {
    /// At the root of the notch, if there is one. The beam has no crack.
    Root,
    /// In the rosette round a crack tip.
    Tip(Disc),
    Strip(Strip),
}

/// A stretch of the plane x = 0 with even cells.
#[derive(Clone, Copy)]
pub(super) struct Strip {
    pub line: Stroke,
    pub size: f64,
}

/// The element size at a point of the side x ≥ 0.
pub(super) fn size_at(beam: &Beam, focus: Focus, sizing: Sizing, at: DVec2) -> f64 {
    match focus {
        Focus::Root => {
            let growth = UNCRACKED_GROWTH_SHARE * sizing.growth();
            background(beam, sizing, AtRoot { share: sizing.at_uncracked_root(), growth }, at)
        }
        Focus::Tip(rosette) => cracked_background(beam, sizing, at).min(near_tip(rosette, sizing, at)),
        Focus::Strip(Strip { line, size }) => {
            let near_strip = size + sizing.growth() * (line.distance(at) - STRIP_ROWS * size).max(0.0);
            cracked_background(beam, sizing, at).min(near_strip)
        }
    }
}

/// The element size that a cracked beam calls for away from its crack. A cracked root carries little stress.
pub(super) fn cracked_background(beam: &Beam, sizing: Sizing, at: DVec2) -> f64 {
    background(beam, sizing, AtRoot { share: sizing.on_arc(), growth: sizing.growth() }, at)
}

/// The size at a notch root over its radius, and how much it grows for each unit of distance.
struct AtRoot {
    share: f64,
    growth: f64,
}

fn background(beam: &Beam, sizing: Sizing, at_root: AtRoot, at: DVec2) -> f64 {
    let along_beam = (1.0 + GROWTH_ALONG_BEAM * at.x / beam.height).min(MOST_GROWTH_ALONG_BEAM);
    let mut size = sizing.largest() * beam.height.min(beam.length) * along_beam;

    if let Some(pin) = beam.pin {
        let from_hole = at.distance(pin.centre) - pin.radius;
        size = size.min(sizing.on_arc() * pin.radius + sizing.growth() * from_hole);
    }
    if let Some(pad) = beam.pad {
        size = size.min(PAD_WIDTHS * sizing.largest() * pad + sizing.growth() * at.length());
    }
    if let Some(notch) = beam.notch {
        size = size.min(near_notch(notch, beam.net_height(), sizing, at_root, at));
    }
    size
}

fn near_notch(notch: Notch, net_height: f64, sizing: Sizing, at_root: AtRoot, at: DVec2) -> f64 {
    let root = DVec2::new(0.0, net_height);
    let from_net_section = at.distance(root.with_y(at.y.min(net_height)));
    let by_net_section =
        NET_SECTION_SHARE * sizing.largest() * net_height + sizing.growth() * from_net_section;

    let arc = notch.strokes()[0];
    let by_arc = sizing.on_arc() * notch.radius + sizing.growth() * arc.distance(at - root);

    let root_length = notch.radius.min(0.5 * notch.width()).min(net_height);
    let by_root = at_root.share * root_length + at_root.growth * at.distance(root);

    by_net_section.min(by_arc).min(by_root)
}

fn near_tip(rosette: Disc, sizing: Sizing, at: DVec2) -> f64 {
    let tip = rosette.centre;
    let by_tip = sizing.growth() * at.distance(tip).max(rosette.radius);
    if sizing.is_solid() {
        return by_tip;
    }

    // The hinge is the circle whose diameter is the ligament.
    let ligament = tip.y;
    let from_hinge = (at.distance(0.5 * tip) - 0.5 * ligament).max(0.0);
    by_tip.min(HINGE_SHARE * sizing.largest() * ligament + sizing.growth() * from_hinge)
}
