//! Every public field of release 0.1.0, with its type. This file compiles for as long as they all remain.

use karb::{
    CyclePoint, Equivalent, Estimate, FitResults, FrontPoint, GrowthPoint, Initiation, OpeningPoint, Probe,
    Reaction, Results, Retardation, RootPoint, Step, StopReason, StudyCase, StudyResults, Summary,
};
use serde_json::{Map, Value};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// Moves each field out of its struct, into a variable of the type that it had.
macro_rules! fields {
    ($owner:ty { $($($field:ident),+: $kind:ty;)+ }) => {
        const _: fn($owner) = |owner| {
            $($(let _moved: $kind = owner.$field;)+)+
        };
    };
}

fields!(Results {
    summary: Summary;
    steps: Vec<Step>;
    front: Vec<FrontPoint>;
    root: Vec<RootPoint>;
    reactions: Vec<Reaction>;
    growth: Vec<GrowthPoint>;
    opening: Vec<OpeningPoint>;
    cycle: Vec<CyclePoint>;
});

fields!(Step {
    step, tip: usize;
    a_mm, j_max_mpa_m, k1_mpa_sqrt_m, k2_mpa_sqrt_m, j_spread, tip_x_mm, tip_y_mm, max_displacement_mm: f64;
    cycles, j_min_mpa_m, delta_j_mpa_m, delta_j_star_mpa_m, delta_k_mpa_sqrt_m, da_dn_m, k3_mpa_sqrt_m,
        delta_j1_mpa_m, delta_j2_mpa_m, delta_j3_mpa_m, delta_k1_mpa_sqrt_m, delta_k2_mpa_sqrt_m,
        delta_k3_mpa_sqrt_m, delta_k_eq_mpa_sqrt_m, twist_deg, closed_delta_k1_mpa_sqrt_m,
        closed_delta_k3_mpa_sqrt_m, closed_delta_j1_mpa_m, closed_delta_j3_mpa_m, t_stress_mpa, kink_deg,
        delta_j_eff_mpa_m, opening_load, closing_load, overlap_mm: Option<f64>;
    flags: String;
});

fields!(FrontPoint {
    step, tip: usize;
    s, x_mm, y_mm, z_mm, j_max_mpa_m, k1_mpa_sqrt_m, k2_mpa_sqrt_m, k3_mpa_sqrt_m, kink_deg, twist_deg,
        j_spread: f64;
    j_min_mpa_m, delta_j_mpa_m, delta_j_star_mpa_m, delta_j1_mpa_m, delta_j2_mpa_m, delta_j3_mpa_m,
        delta_k1_mpa_sqrt_m, delta_k2_mpa_sqrt_m, delta_k3_mpa_sqrt_m, delta_k_eq_mpa_sqrt_m: Option<f64>;
    reliable: bool;
});

fields!(Summary {
    format: u32;
    version, title: String;
    kt, kt_torsion, kt_given, nominal_stress_mpa, nominal_shear_mpa, nominal_stress_max_mpa,
        nominal_stress_min_mpa, peak_stress_mpa, max_von_mises_mpa, life_cycles, life_blocks,
        initiation_cycles, total_life_cycles, final_crack_mm: Option<f64>;
    reactions: Vec<Reaction>;
    probes: Vec<Probe>;
    root: Option<RootPoint>;
    equivalent: Option<Equivalent>;
    retardation: Vec<Retardation>;
    initiation: Option<Initiation>;
    convergence: Vec<Estimate>;
    stop_reason: Option<StopReason>;
    dofs: usize;
    seconds: f64;
    warnings, notes: Vec<String>;
    error: Option<String>;
});

fields!(Probe {
    at_mm, displacement_mm: [f64; 3];
    stress_mpa: [f64; 6];
});

fields!(Equivalent {
    closure: String;
    delta, ratio, alpha: f64;
});

fields!(Retardation {
    at_mm, affected_length_mm, affected_cycles, delay_cycles, slowest_after_mm, slowest_share: f64;
});

fields!(Initiation {
    at_mm, shear_direction: Option<[f64; 3]>;
    plane_normal: [f64; 3];
    plane_angle_deg: f64;
    k, w_eq_max_mpa, equivalent_stress_mpa: Option<f64>;
});

fields!(Estimate {
    quantity: String;
    value, error: f64;
    values: Vec<f64>;
});

fields!(RootPoint {
    z_mm, stress_max_mpa, strain_max, shear_max_mpa, von_mises_max_mpa, plastic_strain_max: f64;
    kt, kt_torsion, stress_min_mpa, strain_min, neuber_strain_max, neuber_strain_range: Option<f64>;
});

fields!(Reaction {
    step: usize;
    on: String;
    fx_n, fy_n, fz_n: f64;
});

fields!(GrowthPoint {
    a_mm, cycles: f64;
    da_dn_m, opening_load: Option<f64>;
});

fields!(OpeningPoint {
    load, mouth_opening_mm, tip_opening_mm: f64;
});

fields!(CyclePoint {
    angle_deg, normal_stress_mpa, normal_strain: f64;
    w_eq_mpa: Option<f64>;
});

fields!(FitResults {
    format: u32;
    version, block: String;
    fit, within_factor_3: Map<String, Value>;
    confidence: BTreeMap<String, [f64; 2]>;
    r, r_w, largest_relative_error, measured_life_cycles, predicted_life_cycles: Option<f64>;
    points: usize;
    columns, warnings: Vec<String>;
});

fields!(StudyResults {
    cases: Vec<StudyCase>;
});

fields!(StudyCase {
    settings: Vec<(String, String)>;
    folder: PathBuf;
    outcome: Result<Summary, String>;
});
