//! Result rows from an increment, in the units of the result files.

use super::increment::Increment;
use super::tip::Station;
use super::{closed_form, doubts};
use crate::model::syntax::units::METRE;
use crate::{FrontPoint, Model, Step};
use karb_fatigue::Spline;
use karb_fatigue::mixed_mode::{kink_angle, twist_angle};

fn j_unit(j: f64) -> f64 {
    j / METRE
}

fn k_unit(k: f64) -> f64 {
    k / METRE.sqrt()
}

/// The row of `steps.csv`, without the cycles and the rate.
pub(super) fn step(model: &Model, increment: &Increment, step: usize, index: usize) -> Step {
    let tip = &increment.tips[index];
    let (solid, cyclic) = (model.method.is_solid(), model.load.ratio.is_some());
    let range = |value: &dyn Fn(&Station) -> f64| cyclic.then(|| tip.mean(value));
    let by_mode = |value: fn(&Station) -> [f64; 3], unit: fn(f64) -> f64| {
        [0, 1, 2].map(|mode| range(&|station| unit(value(station)[mode])).filter(|_| solid))
    };
    let (delta_j, delta_k) =
        (by_mode(|station| station.delta_j, j_unit), by_mode(|station| station.delta_k, k_unit));
    let elastic_range = range(&|station| tip.elastic_j(station.delta_k));
    let place = model.bar().map_or(tip.nodes[tip.nodes.len() / 2].0.into(), |bar| {
        glam::DVec3::Y * (bar.beam.datum() - tip.length)
    });
    let bar = closed_form::bar(model, tip.length);
    let closed_k = [0, 1].map(|mode| bar.map(|bar| k_unit(bar.intensity_ranges()[mode])));
    let closed_j =
        [0, 1].map(|mode| bar.filter(|_| closed_form::has_j(model)).map(|bar| j_unit(bar.j_ranges()[mode])));
    let twist = |station: &Station| {
        twist_angle(station.k[0], station.k[2], model.metal_of(tip.material).elasticity.poisson).abs()
    };
    Step {
        step,
        tip: index,
        a_mm: tip.length,
        cycles: None,
        j_max_mpa_m: j_unit(tip.mean(|station| station.j_max)),
        j_min_mpa_m: range(&|station| j_unit(station.j_min)),
        delta_j_mpa_m: range(&|station| j_unit(station.delta_j.iter().sum())),
        delta_j_star_mpa_m: elastic_range.map(j_unit),
        delta_k_mpa_sqrt_m: elastic_range.map(|energy| k_unit((energy * tip.moduli[0]).sqrt())),
        k1_mpa_sqrt_m: k_unit(tip.mean(|station| station.k[0])),
        k2_mpa_sqrt_m: k_unit(tip.mean(|station| station.k[1])),
        da_dn_m: None,
        j_spread: tip.mean(|station| station.spread),
        tip_x_mm: place.x,
        tip_y_mm: place.y,
        k3_mpa_sqrt_m: solid.then(|| k_unit(tip.mean(|station| station.k[2]))),
        delta_j1_mpa_m: delta_j[0],
        delta_j2_mpa_m: delta_j[1],
        delta_j3_mpa_m: delta_j[2],
        delta_k1_mpa_sqrt_m: delta_k[0],
        delta_k2_mpa_sqrt_m: delta_k[1],
        delta_k3_mpa_sqrt_m: delta_k[2],
        delta_k_eq_mpa_sqrt_m: range(&|station| k_unit(station.delta_k_eq)).filter(|_| solid),
        twist_deg: solid.then(|| tip.mean(twist).to_degrees()),
        closed_delta_k1_mpa_sqrt_m: closed_k[0],
        closed_delta_k3_mpa_sqrt_m: closed_k[1].filter(|_| solid),
        closed_delta_j1_mpa_m: closed_j[0],
        closed_delta_j3_mpa_m: closed_j[1].filter(|_| solid),
        t_stress_mpa: tip.t_stress,
        kink_deg: (!solid).then(|| kink_angle(tip.stations[0].k[0], tip.stations[0].k[1]).to_degrees() + 0.0),
        delta_j_eff_mpa_m: range(&|station| j_unit(station.delta_j_eff)).filter(|_| model.contact),
        opening_load: increment.closing.and_then(|loads| loads.opening),
        closing_load: increment.closing.and_then(|loads| loads.closing),
        overlap_mm: increment.closing.map(|loads| loads.overlap),
        max_displacement_mm: increment.max_displacement,
        flags: doubts::flags(model, increment, tip),
        k1_max_mpa_sqrt_m: solid.then(|| k_unit(tip.worst(|station| station.k[0]))),
        j_worst_mpa_m: solid.then(|| j_unit(tip.worst(|station| station.j_max))),
    }
}

/// The rows of `front.csv`: one for every node, with mid-side nodes interpolated between the corners.
pub(super) fn front(model: &Model, increment: &Increment, step: usize, index: usize) -> Vec<FrontPoint> {
    let tip = &increment.tips[index];
    if tip.nodes.len() == 1 {
        return Vec::new();
    }
    let row = |&(at, along): &([f64; 3], f64)| {
        let local = |value: &dyn Fn(&Station) -> f64| {
            Spline::new(tip.stations.iter().map(|station| [station.along, value(station)]).collect())
                .at(along)
        };
        let range = |value: &dyn Fn(&Station) -> f64| model.load.ratio.map(|_| local(value));
        let k = [0, 1, 2].map(|mode| k_unit(local(&|station| station.k[mode])));
        let delta_j = [0, 1, 2].map(|mode| range(&|station| j_unit(station.delta_j[mode])));
        let delta_k = [0, 1, 2].map(|mode| range(&|station| k_unit(station.delta_k[mode])));
        FrontPoint {
            step,
            s: along,
            x_mm: at[0],
            y_mm: at[1],
            z_mm: at[2],
            j_max_mpa_m: j_unit(local(&|station| station.j_max)),
            j_min_mpa_m: range(&|station| j_unit(station.j_min)),
            delta_j_mpa_m: delta_j.into_iter().sum(),
            delta_j_star_mpa_m: range(&|station| j_unit(tip.elastic_j(station.delta_k))),
            k1_mpa_sqrt_m: k[0],
            k2_mpa_sqrt_m: k[1],
            k3_mpa_sqrt_m: k[2],
            delta_j1_mpa_m: delta_j[0],
            delta_j2_mpa_m: delta_j[1],
            delta_j3_mpa_m: delta_j[2],
            delta_k1_mpa_sqrt_m: delta_k[0],
            delta_k2_mpa_sqrt_m: delta_k[1],
            delta_k3_mpa_sqrt_m: delta_k[2],
            delta_k_eq_mpa_sqrt_m: range(&|station| k_unit(station.delta_k_eq)),
            kink_deg: kink_angle(k[0], k[1]).to_degrees(),
            twist_deg: twist_angle(k[0], k[2], model.metal_of(tip.material).elasticity.poisson).to_degrees(),
            j_spread: local(&|station| station.spread),
            reliable: tip.is_reliable_at(along),
            tip: index,
        }
    };
    tip.nodes.iter().map(row).collect()
}
