//! K_t, stress and strain along the root of a notch.

use crate::job::{Loading, Metal, NotchRoot, Pattern};
use crate::stress::{Cycle, MeshedPart};
use karb_fatigue::initiation::neuber_strain;
use karb_material::{PointState, Tensor};
use karb_mesh::Mesh;
use karb_mesh::beam::Portion;
use karb_post::recover;
use karb_solver::{Solver, State};
use serde::{Deserialize, Serialize};

const X: usize = 0;
const Z: usize = 2;

/// One point of the root. Stresses and strains are those along x unless named.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct RootState {
    /// Its z.
    pub z: f64,
    /// The elastic stress over the nominal one.
    pub kt: Option<f64>,
    /// The elastic shear stress over the nominal one.
    pub kt_shear: Option<f64>,
    /// The stress at maximum load.
    pub stress_max: f64,
    /// The stress at minimum load.
    pub stress_min: Option<f64>,
    /// The strain at maximum load.
    pub strain_max: f64,
    /// The strain at minimum load.
    pub strain_min: Option<f64>,
    /// The shear stress xz at maximum load.
    pub shear_max: f64,
    /// The von Mises stress then.
    pub von_mises_max: f64,
    /// The equivalent plastic strain then.
    pub plastic_strain_max: f64,
    /// The strain at maximum load by Neuber's rule.
    pub neuber_strain_max: Option<f64>,
    /// The strain range by Neuber's rule.
    pub neuber_strain_range: Option<f64>,
}

/// The nodes along a root, with their elastic factors.
pub(super) struct RootLine<'a> {
    mesh: &'a Mesh,
    /// By rising z.
    nodes: Vec<usize>,
    /// Whether the mesh holds only the side z ≥ 0.
    mirrored: bool,
    kt: Option<Vec<f64>>,
    kt_shear: Option<Vec<f64>>,
}

impl<'a> RootLine<'a> {
    pub fn new(root: &NotchRoot, part: &'a MeshedPart, loading: &Loading, solver: &Solver) -> Self {
        let mesh = &part.problem.mesh;
        let mut nodes = mesh.set(&root.set).to_vec();
        nodes.sort_by(|&a, &b| mesh.nodes[a].z.total_cmp(&mesh.nodes[b].z));
        let line = Self {
            mesh,
            nodes,
            mirrored: part.symmetry.portion == Portion::Quarter,
            kt: None,
            kt_shear: None,
        };
        if !root.is_notched {
            return line;
        }

        // Each factor is that of the pattern which has the nominal stress.
        let factors = |nominal_of: fn(&Pattern) -> Option<f64>, axis: usize| {
            let mut nominals =
                loading.patterns.iter().map(|pattern| nominal_of(pattern).unwrap_or(0.0)).enumerate();
            let (pattern, nominal) = nominals.find(|&(_, nominal)| nominal != 0.0)?;
            let stresses = line.along(&solver.elastic_state(&loading.only(pattern)), |point| point.stress);
            Some(stresses.iter().map(|stress| stress.get(X, axis) / nominal).collect())
        };
        let (kt, kt_shear) =
            (factors(|pattern| pattern.nominal_stress, X), factors(|pattern| pattern.nominal_shear, Z));
        Self { kt, kt_shear, ..line }
    }

    /// K_t under the normal and under the shear stress, at mid-thickness.
    pub fn factors_at_middle(&self) -> [Option<f64>; 2] {
        self.factors_at(if self.mirrored { 0 } else { self.nodes.len() / 2 })
    }

    fn factors_at(&self, index: usize) -> [Option<f64>; 2] {
        [&self.kt, &self.kt_shear].map(|factors| factors.as_ref().map(|factors| factors[index]))
    }

    fn along(&self, state: &State, pick: fn(&PointState) -> Tensor) -> Vec<Tensor> {
        let values = recover(self.mesh, state, pick);
        self.nodes.iter().map(|&node| values[node]).collect()
    }

    /// The whole root, from one side face to the other.
    pub fn states(&self, loading: &Loading, metal: &Metal, cycle: &Cycle) -> Vec<RootState> {
        let stress = self.along(&cycle.peak, |point| point.stress);
        let strain = self.along(&cycle.peak, |point| point.strain);
        let plastic = self.along(&cycle.peak, |point| point.plastic_strain);
        let valley = cycle.reversal.as_ref().map(|reversal| &reversal.valley);
        let stress_min = valley.map(|valley| self.along(valley, |point| point.stress));
        let strain_min = valley.map(|valley| self.along(valley, |point| point.strain));

        let mut states = Vec::new();
        for (index, &node) in self.nodes.iter().enumerate() {
            let [kt, kt_shear] = self.factors_at(index);
            // Neuber's rule is for a normal stress alone, from no stress at all.
            let neuber = |level: f64| {
                let curve = metal
                    .hardening
                    .as_ref()
                    .filter(|_| loading.nominal_shear().is_none() && loading.has_one_ratio())?;
                let elastic = kt? * loading.nominal_stress()? * level;
                Some(neuber_strain(elastic, metal.elasticity.young, |stress| curve.plastic_strain(stress)))
            };
            let neuber_amplitude = loading.ratio.and_then(|ratio| neuber(0.5 * (1.0 - ratio)));
            states.push(RootState {
                z: self.mesh.nodes[node].z,
                kt,
                kt_shear,
                stress_max: stress[index].get(X, X),
                stress_min: stress_min.as_ref().map(|stress| stress[index].get(X, X)),
                strain_max: strain[index].get(X, X),
                strain_min: strain_min.as_ref().map(|strain| strain[index].get(X, X)),
                shear_max: stress[index].get(X, Z),
                von_mises_max: stress[index].von_mises(),
                plastic_strain_max: plastic[index].equivalent_strain(),
                neuber_strain_max: neuber(1.0),
                neuber_strain_range: neuber_amplitude.map(|amplitude| 2.0 * amplitude.abs()),
            });
        }

        if self.mirrored {
            let image = |own: &RootState| RootState { z: -own.z, shear_max: -own.shear_max, ..*own };
            states = states[1..].iter().rev().map(image).chain(states.iter().copied()).collect();
        }
        states
    }
}
