//! Besseling's overlay: elastic-perfectly-plastic layers that share one strain.
//!
//! Layer k has the weight w and slips by p once the deviatoric strain e leaves the sphere |e − p| = r.
//! The plastic strain is Σ w p. Each layer returns radially in closed form, and together they give
//! multilinear kinematic hardening with Masing loops and memory.

use crate::lanes::Lanes;
use crate::surface::Memory;
use crate::tensor::{Stiffness, Tensor};

/// The share of the shear stiffness that never yields. It keeps the tangent positive definite at a
/// limit load, and adds a stress of 3 G × 10⁻⁷ at a strain of 1.
const RESIDUAL_WEIGHT: f64 = 1e-7;

/// The layers, four to a group, in order of rising radius.
#[derive(Clone, Debug, Default)]
pub(crate) struct Overlay {
    groups: Vec<Group>,
}

/// One elastic-perfectly-plastic layer.
struct Layer {
    weight: f64,
    radius: f64,
}

/// Four layers, one to a lane.
#[derive(Clone, Copy, Debug)]
struct Group {
    weight: Lanes,
    radius: Lanes,
}

/// A strain for each layer of a group.
type Slip = [Lanes; 6];

/// What a point remembers of its past. It holds only the layers that have yielded, so the default, for
/// virgin material, allocates nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    slips: Vec<Slip>,
    /// Σ w r ∫|dp|: the dissipated work over 2G.
    dissipation: f64,
    /// The thickness strain in excess of the elastic one: where the plane-stress iteration starts.
    pub(crate) thinning: f64,
    /// That of a metal with one yield surface, in place of the layers.
    pub(crate) memory: Option<Box<Memory>>,
}

impl History {
    /// Whether the point has ever yielded.
    #[inline(always)]
    pub fn has_yielded(&self) -> bool {
        !self.slips.is_empty() || self.memory.is_some()
    }

    pub(crate) fn memory(&self) -> Memory {
        self.memory.as_deref().copied().unwrap_or_default()
    }
}

/// The return of one group of layers.
struct Return {
    /// e − p before the return.
    trial: Slip,
    /// |e − p| before the return, or r where that is larger.
    length: Lanes,
    /// The share of `trial` that turns into slip; zero in a layer that stays elastic.
    flow: Lanes,
    /// p after the return.
    slip: Slip,
}

impl Group {
    /// From one to four layers. Spare lanes repeat the last, with no weight.
    fn new(layers: &[Layer]) -> Self {
        let mut group = Self { weight: Lanes::ZERO, radius: Lanes::splat(layers[layers.len() - 1].radius) };
        for (lane, layer) in layers.iter().enumerate() {
            group.weight.0[lane] = layer.weight;
            group.radius.0[lane] = layer.radius;
        }
        group
    }

    #[inline(always)]
    fn radial_return(&self, deviator: &Tensor, old: Option<&Slip>) -> Return {
        let mut slip = old.copied().unwrap_or([Lanes::ZERO; 6]);
        let mut trial = [Lanes::ZERO; 6];
        let mut square = Lanes::ZERO;
        for i in 0..6 {
            trial[i] = Lanes::splat(deviator.0[i]) - slip[i];
            square += trial[i] * trial[i];
        }

        let length = square.sqrt().zip(self.radius, |a, b| if a > b { a } else { b });
        let flow = Lanes::splat(1.0) - self.radius / length;
        for i in 0..6 {
            slip[i] += trial[i] * flow;
        }
        Return { trial, length, flow, slip }
    }
}

impl Overlay {
    /// The layers whose sum follows a concave polygon of stress and plastic strain.
    pub fn fit(polygon: &[[f64; 2]], shear: f64) -> Self {
        let strain = |[stress, plastic]: [f64; 2]| stress / (3.0 * shear) + plastic;

        // At each corner one more layer yields, and the slope, as a share of the elastic one, falls by its weight.
        let mut slope = 1.0;
        let mut layers = Vec::new();
        for (index, &corner) in polygon.iter().enumerate() {
            let next_slope = match polygon.get(index + 1) {
                Some(&next) => (next[0] - corner[0]) / (3.0 * shear * (strain(next) - strain(corner))),
                None => 0.0,
            };
            let weight = (slope - next_slope) * (1.0 - RESIDUAL_WEIGHT);
            layers.push(Layer { weight, radius: 1.5_f64.sqrt() * strain(corner) });
            slope = next_slope;
        }

        Self { groups: layers.chunks(4).map(Group::new).collect() }
    }

    /// The groups that have yielded, or yield now. The others add nothing to any sum.
    #[inline(always)]
    fn engaged(&self, deviator: &Tensor, history: &History) -> &[Group] {
        let square = deviator.dot(deviator);
        let mut count = history.slips.len();
        while self.groups.get(count).is_some_and(|group| group.radius.0[0].powi(2) < square) {
            count += 1;
        }
        &self.groups[..count]
    }

    /// Whether the point has never yielded and does not now.
    #[inline(always)]
    pub fn is_virgin(&self, deviator: &Tensor, history: &History) -> bool {
        self.engaged(deviator, history).is_empty()
    }

    /// The plastic strain, and whether any layer is flowing.
    #[inline(always)]
    pub fn plastic_strain(&self, deviator: &Tensor, history: &History) -> (Tensor, bool) {
        let mut sum = [Lanes::ZERO; 6];
        let mut flow = Lanes::ZERO;
        for (index, group) in self.engaged(deviator, history).iter().enumerate() {
            let step = group.radial_return(deviator, history.slips.get(index));
            flow += step.flow;
            for i in 0..6 {
                sum[i] += group.weight * step.slip[i];
            }
        }

        let mut plastic = Tensor::ZERO;
        for i in 0..6 {
            plastic.0[i] = sum[i].sum();
        }
        (plastic, flow.sum() > 0.0)
    }

    /// The plastic strain that a history has left.
    pub fn slipped(&self, history: &History) -> Tensor {
        let mut plastic = Tensor::ZERO;
        for (group, slip) in self.groups.iter().zip(&history.slips) {
            for i in 0..6 {
                plastic.0[i] += (group.weight * slip[i]).sum();
            }
        }
        plastic
    }

    /// The derivative of the stress by the strain, consistent with the return.
    #[inline(always)]
    pub fn tangent(&self, deviator: &Tensor, history: &History, bulk: f64, shear: f64) -> Stiffness {
        let mut lost = Lanes::ZERO;
        let mut dyad = [[Lanes::ZERO; 6]; 6];
        for (index, group) in self.engaged(deviator, history).iter().enumerate() {
            let Return { trial, length, flow, .. } = group.radial_return(deviator, history.slips.get(index));
            lost += group.weight * flow;
            let factor = (group.weight * group.radius / (length * length * length))
                .zip(flow, |factor, flow| if flow > 0.0 { factor } else { 0.0 });
            for i in 0..6 {
                let scaled = factor * trial[i];
                for j in 0..6 {
                    if j <= i {
                        dyad[i][j] += scaled * trial[j];
                    }
                }
            }
        }

        let mut tangent = Stiffness::isotropic(bulk, shear * (1.0 - lost.sum()));
        for i in 0..6 {
            for j in 0..=i {
                tangent.0[i][j] -= 2.0 * shear * dyad[i][j].sum();
                tangent.0[j][i] = tangent.0[i][j];
            }
        }
        tangent
    }

    /// Moves the history on to the given strain, and returns the deviatoric work so far over 2G.
    ///
    /// The work is stored energy plus dissipation, which is exact on a straight path however long the step.
    #[inline(always)]
    pub fn commit(&self, deviator: &Tensor, history: &mut History) -> f64 {
        let groups = self.engaged(deviator, history);
        history.slips.resize(groups.len(), [Lanes::ZERO; 6]);

        let square = deviator.dot(deviator);
        let mut stored = 0.5 * square;
        for (group, slip) in groups.iter().zip(&mut history.slips) {
            let step = group.radial_return(deviator, Some(slip));
            *slip = step.slip;
            history.dissipation += (group.weight * group.radius * step.flow * step.length).sum();

            let mut elastic_square = Lanes::ZERO;
            for i in 0..6 {
                let elastic = Lanes::splat(deviator.0[i]) - slip[i];
                elastic_square += elastic * elastic;
            }
            stored += 0.5 * (group.weight * (elastic_square - Lanes::splat(square))).sum();
        }
        stored + history.dissipation
    }
}
