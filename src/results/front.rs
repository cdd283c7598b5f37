//! The rows of `front.csv`. A column is a field of [`FrontPoint`], and its line below; new ones go last.

use super::units::{j_unit, k_unit};
use glam::DVec3;
use karb_analysis::fracture::Station;
use karb_analysis::growth;
use karb_analysis::job::{Job, Mirror};
use karb_fatigue::Spline;
use karb_fatigue::mixed_mode::{kink_angle, twist_angle};
use serde::{Deserialize, Serialize};

/// One node of a crack front at one increment.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FrontPoint {
    /// The increment, from 0.
    pub step: usize,
    /// The share of the front's length, from 0 to 1.
    pub s: f64,
    /// The position.
    pub x_mm: f64,
    /// The position.
    pub y_mm: f64,
    /// The position.
    pub z_mm: f64,
    /// J at maximum load.
    pub j_max_mpa_m: f64,
    /// J at minimum load; 0 where the tip is shut.
    pub j_min_mpa_m: Option<f64>,
    /// The cyclic integral ΔJ.
    pub delta_j_mpa_m: Option<f64>,
    /// ΔJ* from the three elastic ranges.
    pub delta_j_star_mpa_m: Option<f64>,
    /// The elastic K_I at maximum load.
    pub k1_mpa_sqrt_m: f64,
    /// The elastic K_II at maximum load.
    pub k2_mpa_sqrt_m: f64,
    /// The elastic K_III at maximum load.
    pub k3_mpa_sqrt_m: f64,
    /// The share of ΔJ in mode I.
    pub delta_j1_mpa_m: Option<f64>,
    /// The share of ΔJ in mode II.
    pub delta_j2_mpa_m: Option<f64>,
    /// The share of ΔJ in mode III.
    pub delta_j3_mpa_m: Option<f64>,
    /// The range of K_I.
    pub delta_k1_mpa_sqrt_m: Option<f64>,
    /// The range of K_II.
    pub delta_k2_mpa_sqrt_m: Option<f64>,
    /// The range of K_III.
    pub delta_k3_mpa_sqrt_m: Option<f64>,
    /// ΔK_eq of modes I and III, with their phase.
    pub delta_k_eq_mpa_sqrt_m: Option<f64>,
    /// The angle by which the crack would kink: by its `turn`, or else at maximum load.
    pub kink_deg: f64,
    /// The angle by which the front would twist, at maximum load.
    pub twist_deg: f64,
    /// The largest difference between the rings of J_max or of ΔJ, over its value.
    pub j_spread: f64,
    /// False close to a free surface, where the field is not that of a crack front.
    pub reliable: bool,
    /// The front, from 0.
    pub tip: usize,
    /// R = K_min/K_max of the widest cycle.
    pub ratio: Option<f64>,
}

impl FrontPoint {
    pub(crate) fn position(&self) -> DVec3 {
        DVec3::new(self.x_mm, self.y_mm, self.z_mm)
    }

    /// Some rows as fronts, with the image of each that lies to one side of a plane of symmetry.
    pub(crate) fn whole_fronts(points: &[Self], mirrors: &[Mirror]) -> Vec<Vec<Self>> {
        let mut fronts: Vec<_> =
            points.chunk_by(|a, b| (a.step, a.tip) == (b.step, b.tip)).map(<[Self]>::to_vec).collect();
        for mirror in mirrors {
            let image = |point: &Self| {
                let [x_mm, y_mm, z_mm] = mirror.reflect(point.position()).to_array();
                Self { x_mm, y_mm, z_mm, ..point.clone() }
            };
            let is_aside = |front: &&Vec<Self>| {
                mirror.has_on_one_side(&front.iter().map(Self::position).collect::<Vec<_>>())
            };
            let images: Vec<Vec<_>> =
                fronts.iter().filter(is_aside).map(|front| front.iter().map(image).collect()).collect();
            fronts.extend(images);
        }
        fronts
    }

    /// The row of one node of a front. A mid-side node is interpolated between the corners.
    pub(super) fn new(job: &Job, step: &growth::Step, tip: usize, node: usize) -> Self {
        let front = &step.solution.fronts[tip];
        let (at, along) = front.nodes[node];
        let local = |value: &dyn Fn(&Station) -> f64| {
            Spline::new(front.stations.iter().map(|station| [station.along, value(station)]).collect())
                .at(along)
        };
        let range = |value: &dyn Fn(&Station) -> f64| job.loading.ratio.map(|_| local(value));
        let k = [0, 1, 2].map(|mode| k_unit(local(&|station| station.k[mode])));
        let delta_j = [0, 1, 2].map(|mode| range(&|station| j_unit(station.delta_j[mode])));
        let delta_k = [0, 1, 2].map(|mode| range(&|station| k_unit(station.delta_k[mode])));

        Self {
            step: step.number,
            s: along,
            x_mm: at.x,
            y_mm: at.y,
            z_mm: at.z,
            j_max_mpa_m: j_unit(local(&|station| station.j_max)),
            j_min_mpa_m: range(&|station| j_unit(station.j_min)),
            delta_j_mpa_m: delta_j.into_iter().sum(),
            delta_j_star_mpa_m: range(&|station| j_unit(front.elastic_j(station.delta_k))),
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
            kink_deg: match front.stations[0].kink {
                Some(_) => local(&|station| station.kink.map_or(0.0, |kink| kink.angle)).to_degrees(),
                None => kink_angle(k[0], k[1]).to_degrees(),
            },
            twist_deg: twist_angle(k[0], k[2], job.part.metals.get(front.metal).elasticity.poisson)
                .to_degrees(),
            j_spread: local(&|station| station.spread),
            reliable: front.is_reliable_at(along),
            tip,
            ratio: range(&|station| station.ratio),
        }
    }
}
