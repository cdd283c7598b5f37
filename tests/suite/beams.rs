//! Identities and limit loads that a plane analysis must meet.

use crate::common::{assert_close, solve, without_growth};
use karb::StopReason;

const PLAIN: &str = r#"
    specimen = { kind = "notched-beam", height = 10, thickness = 2 }
    material = { young = 200000, poisson = 0.3, curve = [[300, 0]] }
    load.bending = "30 N*m""#;

#[test]
fn cyclic_j_is_four_times_j_at_half_the_range() {
    for metal in ["AlCu4Mg1", "18G2A"] {
        let case = [&format!("material.name={metal}"), "crack.start=5", "analysis.load_steps=5"];
        let once = solve(without_growth(), &[&case[..], &["load={bending='15.64 N*m'}"]].concat());
        for ratio in ["load.ratio=-1", "load.ratio=-0.5", "load.ratio=0"] {
            let cycle = solve(without_growth(), &[&case[..], &[ratio]].concat());
            assert_close(cycle.steps[0].delta_j_mpa_m, 4.0 * once.steps[0].j_max_mpa_m, 0.002);
        }
    }
}

#[test]
fn a_half_model_gives_what_the_whole_does() {
    let (half, whole) = (solve(without_growth(), &[]), solve(without_growth(), &["analysis.symmetry=false"]));
    assert!(whole.summary.dofs > half.summary.dofs * 3 / 2);
    assert_close(half.summary.kt, whole.summary.kt, 1e-4);
    assert_close(half.steps[0].j_max_mpa_m, whole.steps[0].j_max_mpa_m, 1e-3);
    assert_close(half.steps[0].delta_j_mpa_m, whole.steps[0].delta_j_mpa_m, 1e-3);
    assert_close(half.steps[0].k1_mpa_sqrt_m, whole.steps[0].k1_mpa_sqrt_m, 1e-4);
    assert!(whole.steps[0].k2_mpa_sqrt_m.abs() < 1e-4 * whole.steps[0].k1_mpa_sqrt_m);
}

#[test]
fn elastic_j_min_follows_k_min_and_is_zero_where_the_tip_is_shut() {
    let step = |ratio| solve(without_growth(), &["analysis.plasticity=false", ratio]).steps.remove(0);
    let open = step("load.ratio=0.5");
    assert_close(open.j_min_mpa_m, 0.25 * open.j_max_mpa_m, 1e-6);
    assert_close(open.delta_j_mpa_m, open.delta_j_star_mpa_m, 1e-3);
    assert_eq!(step("load.ratio=-0.5").j_min_mpa_m, Some(0.0));
}

/// Tada's formula for bending is good to 0.5% at any depth.
#[test]
fn the_domain_stays_inside_the_body_for_very_short_and_very_deep_cracks() {
    for step in solve(PLAIN, &["analysis.plasticity=false", "crack.lengths=[0.01, 9, 9.8]"]).steps {
        let angle = std::f64::consts::FRAC_PI_2 * step.a_mm / 10.0;
        let factor =
            (angle.tan() / angle).sqrt() * (0.923 + 0.199 * (1.0 - angle.sin()).powi(4)) / angle.cos();
        let intensity = factor * 900.0 * (std::f64::consts::PI * step.a_mm / 1000.0).sqrt();
        assert_close(step.k1_mpa_sqrt_m, intensity, 0.007);
        assert_close(step.j_max_mpa_m, intensity.powi(2) / 200_000.0, 0.014);
    }
}

#[test]
fn errors_shrink_as_the_mesh_is_refined() {
    let j = |refinement: f64| {
        solve(without_growth(), &["analysis.plasticity=false", &format!("analysis.refinement={refinement}")])
            .steps[0]
            .j_max_mpa_m
    };
    let finest = j(4.0);
    let errors = [0.5, 1.0, 2.0].map(|refinement| (j(refinement) - finest).abs());
    assert!(errors[0] > 2.0 * errors[1] && errors[1] > 2.0 * errors[2], "{errors:?}");
}

/// The plastic hinge, σ g h²/4, and Green and Hunter's 1.261 × (2/√3) times that for a deep crack in plane
/// strain. A mesh that locked would carry more.
#[test]
fn collapse_comes_at_the_limit_load() {
    let cracked = 1.261 * 2.0 / 3.0_f64.sqrt() * 3.75;
    for (settings, limit) in [(&[][..], 15.0), (&["analysis.space=plane-strain", "crack.start=5"], cracked)] {
        for (share, reason) in [(0.98, StopReason::End), (1.025, StopReason::Collapse)] {
            let load = format!("load.bending={} N*m", share * limit);
            assert_eq!(
                solve(PLAIN, &[settings, &[&load]].concat()).summary.stop_reason,
                Some(reason),
                "{load}"
            );
        }
    }
}

#[test]
fn large_scale_yielding_is_flagged() {
    let results = solve(PLAIN, &["crack.lengths=[1, 5]", "load.bending=3.9 N*m"]);
    assert_eq!(results.steps[0].flags, "");
    assert!(results.steps[1].flags.contains("yielding"));
    assert!(results.summary.warnings.iter().any(|warning| warning.starts_with("step 1: yielding")));
}

#[test]
fn flanks_up_to_sixty_degrees_barely_change_kt() {
    let kt = |angle| solve(without_growth(), &["analysis.plasticity=false", angle]).summary.kt;
    assert_close(kt("specimen.notch.angle=60"), kt("specimen.notch.angle=0"), 0.005);
    assert!(kt("specimen.notch.angle=140") < kt("specimen.notch.angle=0").map(|kt| 0.8 * kt));
}

#[test]
fn the_fast_solvers_agree_with_plain_newton() {
    for (metal, space, solvers) in [
        ("AlCu4Mg1", "plane-stress", &["direct"][..]),
        ("18G2A", "plane-strain", &["direct"]),
        ("AlCu4Mg1", "3d", &["direct", "iterative"]),
    ] {
        let run = |solver: &str| {
            let settings = [
                format!("material.name={metal}"),
                format!("analysis={{space='{space}', solver='{solver}', refinement=0.6}}"),
            ];
            solve(without_growth(), &[&settings[0], &settings[1], "crack.start=6", "load.ratio=-0.5"])
                .steps
                .remove(0)
        };
        let plain = run("plain");
        for step in solvers.iter().map(|solver| run(solver)) {
            assert_close(step.j_max_mpa_m, plain.j_max_mpa_m, 1e-4);
            assert_close(step.delta_j_mpa_m, plain.delta_j_mpa_m, 1e-4);
            assert_close(step.max_displacement_mm, plain.max_displacement_mm, 1e-4);
        }
    }
}

/// Ties and supports on single nodes must reach the coarse level too.
#[test]
fn the_iterative_solver_takes_contact_and_holds_close_to_collapse() {
    for case in [&["crack={start=5,contact=true}", "load.ratio=-1"][..], &["crack.start=8.4"]] {
        let run = |solver: &str| {
            let analysis = format!("analysis={{space='3d', solver='{solver}', refinement=0.6}}");
            solve(without_growth(), &[case, &[&analysis]].concat()).steps.remove(0)
        };
        let (direct, iterative) = (run("direct"), run("iterative"));
        assert_close(iterative.j_max_mpa_m, direct.j_max_mpa_m, 5e-4);
        assert_close(
            iterative.delta_j_eff_mpa_m.or(iterative.delta_j_mpa_m),
            direct.delta_j_eff_mpa_m.or(direct.delta_j_mpa_m),
            1e-3,
        );
    }
}
