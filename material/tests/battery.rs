//! One battery over every material. The truth is the uniaxial curve itself, Masing's rule, and
//! finite differences.

use karb_material::{Curve, CurveError, Elasticity, History, Material, PointState, StressState, Tensor};

const ELASTICITY: Elasticity = Elasticity { young: 100_000.0, poisson: 0.3 };

fn curves() -> Vec<Curve> {
    let power = |strength, exponent| Curve::RambergOsgood { strength, exponent };
    let table = Curve::Table(vec![[382.0, 0.0], [450.0, 0.01], [480.0, 0.1]]);
    vec![power(563.0, 0.033), power(832.0, 0.133), power(869.0, 0.287), power(2000.0, 0.5), table]
}

/// A bar whose axial strain is driven while its sides stay free.
struct Bar {
    material: Material,
    history: History,
}

impl Bar {
    fn new(curve: &Curve) -> Self {
        Self { material: Material::plastic(ELASTICITY, curve).unwrap(), history: History::default() }
    }

    fn stretch(&mut self, axial: f64) -> PointState {
        let respond = |lateral: f64| {
            let strain = Tensor::new([axial, lateral, 0.0, 0.0, 0.0, 0.0]);
            self.material.respond(strain, StressState::Plane, &self.history)
        };
        let (mut low, mut high) = (-2.0, 2.0);
        for _ in 0..60 {
            let middle = 0.5 * (low + high);
            *(if respond(middle).stress.get(1, 1) > 0.0 { &mut high } else { &mut low }) = middle;
        }
        let response = respond(low);
        self.material.commit(&response, &mut self.history)
    }

    fn stress_at(&mut self, axial: f64) -> f64 {
        self.stretch(axial).stress.get(0, 0)
    }
}

#[test]
fn first_loading_follows_the_curve() {
    for curve in curves() {
        for stress in (1..2000).map(f64::from) {
            let strain = stress / ELASTICITY.young + curve.plastic_strain(stress);
            if strain < 1.0 {
                let error = Bar::new(&curve).stress_at(strain) / stress - 1.0;
                let allowed = if strain < 0.02 { 0.002 } else { 0.005 };
                assert!(error.abs() < allowed, "{curve:?} at {stress} MPa: {error}");
            }
        }
    }
}

#[test]
fn loops_are_the_curve_doubled_and_close() {
    for curve in curves() {
        let mut bar = Bar::new(&curve);
        let peak = bar.stretch(0.02);
        for range in [0.002, 0.01, 0.025, 0.04] {
            let branch = bar.stretch(0.02 - range).since(&peak);
            let half = Bar::new(&curve).stretch(range / 2.0);
            assert!((branch.stress.get(0, 0) + 2.0 * half.stress.get(0, 0)).abs() < 1e-5);
            assert!((branch.work / (4.0 * half.work) - 1.0).abs() < 1e-7);
        }
        assert!((bar.stress_at(0.02) - peak.stress.get(0, 0)).abs() < 1e-5);
    }
}

#[test]
fn an_inner_loop_is_forgotten_once_it_closes() {
    for curve in curves() {
        let mut bar = Bar::new(&curve);
        for strain in [0.02, 0.005, 0.015, 0.008] {
            bar.stretch(strain);
        }
        assert!((bar.stress_at(0.03) - Bar::new(&curve).stress_at(0.03)).abs() < 1e-5);
    }
}

#[test]
fn work_is_the_area_under_the_curve() {
    for curve in curves() {
        let mut bar = Bar::new(&curve);
        let area: f64 = (0..1000).map(|i| bar.stress_at((f64::from(i) + 0.5) * 2e-5) * 2e-5).sum();
        assert!((Bar::new(&curve).stretch(0.02).work / area - 1.0).abs() < 1e-4);
    }
}

#[test]
fn tangent_equals_finite_differences_through_yield_reversal_and_a_turn() {
    let path = [
        [1e-6, 0.0, 0.0, 0.0, 0.0, 0.0],
        [0.011, -0.004, -0.003, 0.001, 0.0, 0.0],
        [0.0105, -0.004, -0.003, 0.001, 0.0, 0.0],
        [-0.007, 0.002, 0.001, -0.002, 0.0, 0.0],
        [-0.006, 0.002, 0.001, 0.009, 0.004, -0.003],
    ];
    for curve in curves() {
        let material = Material::plastic(ELASTICITY, &curve).unwrap();
        for state in [StressState::Triaxial, StressState::Plane] {
            let mut history = History::default();
            for strain in path.map(Tensor::new) {
                let response = material.respond(strain, state, &history);
                let tangent = material.tangent(&response, state, &history);
                for component in 0..6 {
                    let nudge = Tensor::new(std::array::from_fn(|i| f64::from(i == component))) * 1e-8;
                    let stress = |strain| material.respond(strain, state, &history).stress;
                    let gap = (stress(strain + nudge) - stress(strain - nudge)) * 0.5 - tangent.apply(&nudge);
                    assert!(gap.dot(&gap).sqrt() < 1e-4 * ELASTICITY.young * 1e-8, "{curve:?}, {state:?}");
                }
                material.commit(&response, &mut history);
            }
        }
    }
}

#[test]
fn tables_that_cannot_harden_kinematically_are_refused() {
    let error = |rows: &[[f64; 2]]| Curve::Table(rows.to_vec()).polygon(1e5, 1.0).unwrap_err();
    assert_eq!(error(&[]), CurveError::Start);
    assert_eq!(error(&[[300.0, 0.002]]), CurveError::Start);
    assert_eq!(error(&[[300.0, 0.0], [290.0, 0.1]]), CurveError::Order(2));
    assert_eq!(error(&[[300.0, 0.0], [301.0, 0.02], [450.0, 0.1]]), CurveError::Steepens(2));
}
