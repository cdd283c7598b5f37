//! `karb fit`, on data made from known constants.

use crate::common::{HEADLINE, Scratch, assert_close, solve};

fn coefficient(scratch: &Scratch, key: &str) -> f64 {
    let value = &scratch.json("out/summary.json")["fit"][key];
    value.as_f64().unwrap_or_else(|| value.as_str().unwrap().split(' ').next().unwrap().parse().unwrap())
}

#[test]
fn a_record_made_from_known_b_and_n_gives_them_back() {
    let steps = solve(HEADLINE, &["crack.end=6.6", "crack.increment=0.2"]).steps;
    let rows = steps.iter().map(|step| format!("{},{}\n", step.cycles.unwrap(), step.a_mm));
    let scratch = Scratch::new(HEADLINE.replace("8.11e-8", "1e-6").replace("0.30", "0.9"));
    scratch.write("data.csv", "cycles,a (mm)\n".to_owned() + &rows.collect::<String>());
    // A parabola through seven readings is biased where the rate climbs fast.
    for (method, share) in [("secant", 0.003), ("polynomial", 0.15)] {
        let block =
            scratch.ok(&format!("fit data.csv --model model.toml --law rozumek --method {method} -o out"));
        assert_close(coefficient(&scratch, "b"), 8.11e-8, share);
        assert_close(coefficient(&scratch, "n"), 0.30, share);
        let pasted = format!("{}{block}", crate::common::without_growth());
        assert_close(
            solve(&pasted, &["crack.end=6.6"]).summary.life_cycles,
            steps.last().unwrap().cycles,
            0.01,
        );
    }
}

#[test]
fn rates_read_the_same_however_they_were_saved() {
    let scratch = Scratch::new("");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for bytes in [
        b"dK (MPa*m^0.5),da/dN (m/cycle)\n10,1e-8\n20,8e-8\n30,2.7e-7\n40,6.4e-7\n".to_vec(),
        b"Pr\xfcfung 7\r\n\r\nda/dN;dK\r\nmm/cycle;MPa*m^0.5\r\n0,00001;10\r\n0,00008;20\r\n0,00027;30\r\n0,00064;40\r\n".to_vec(),
        b"DK (MPA*M^0.5);DA/DN (M/CYCLE)\n-;\n10,0;1.0e-8\n20,0;8.0e-8\n30,0;2.7e-7\n".to_vec(),
        utf16("\u{feff}ΔK [MPa√m]\tda/dN [m/cycle]\n10\t1,0E-08\n20\t8,0E-08\n30\t2,7E-07\n40\t6,4E-07\n"),
    ] {
        scratch.write("data.csv", bytes);
        scratch.ok("fit data.csv --law paris -o out");
        assert_close(coefficient(&scratch, "c"), 1e-11, 1e-4);
        assert_close(coefficient(&scratch, "m"), 3.0, 1e-5);
    }
}

/// The rates come from each law as it is printed, in m/cycle and MPa√m.
#[test]
fn rates_made_from_each_law_give_its_constants_back() {
    type Case = (&'static str, fn(f64, f64) -> f64, &'static [(&'static str, f64)]);
    let cases: [Case; 4] = [
        (
            "walker",
            |k, r| 2e-11 * (k * (1.0 - r).powf(0.6 - 1.0)).powf(3.2),
            &[("c", 2e-11), ("m", 3.2), ("gamma", 0.6)],
        ),
        (
            "forman",
            |k, r| 4e-9 * k.powf(2.7) / ((1.0 - r) * 70.0 - k),
            &[("c", 4e-9), ("m", 2.7), ("k_c", 70.0)],
        ),
        ("dowling-begley", |k, _| 3e-3 * (k * k / 72e3).powf(1.6), &[("c", 3e-3), ("m", 1.6)]),
        ("nasgro", nasgro, &[("c", 6e-10), ("n", 2.9)]),
    ];
    let scratch = Scratch::new(
        crate::common::without_growth().to_owned()
            + "[growth]
            law = 'nasgro'
            c = 1e-9
            n = 3
            p = 0.5
            q = 1
            k_c = '70 MPa*m^0.5'
            threshold = '3 MPa*m^0.5'
            constraint = 2
            rate_unit = 'm/cycle'
            k_unit = 'MPa*m^0.5'",
    );
    for (law, rate, constants) in cases {
        let points = [0.0, 0.5].into_iter().flat_map(|r| [5.0, 8.0, 13.0, 20.0, 30.0].map(|k| (k, r)));
        let rows: String = points.map(|(k, r)| format!("{k},{r},{:e}\n", rate(k, r))).collect();
        scratch.write("data.csv", "dK (MPa*m^0.5),R,da/dN (m/cycle)\n".to_owned() + &rows);
        scratch.ok(&format!("fit data.csv --model model.toml --law {law} -o out"));
        constants.iter().for_each(|&(key, value)| assert_close(coefficient(&scratch, key), value, 2e-3));
    }
}

/// With Newman's opening function for α = 2 and a stress of 0.3 times the flow stress.
fn nasgro(range: f64, ratio: f64) -> f64 {
    let a0 = (0.825 - 0.34 * 2.0 + 0.05 * 4.0) * (0.15 * std::f64::consts::PI).cos().sqrt();
    let a1 = (0.415 - 0.071 * 2.0) * 0.3;
    let a3 = 2.0 * a0 + a1 - 1.0;
    let opening = a0 + a1 * ratio + (1.0 - a0 - a1 - a3) * ratio.powi(2) + a3 * ratio.powi(3);
    let peak = range / (1.0 - ratio);
    6e-10 * ((1.0 - opening) * peak).powf(2.9) * (1.0 - 3.0 / range).sqrt() / (1.0 - peak / 70.0)
}

#[test]
fn a_missing_unit_is_asked_for_with_the_flag_that_gives_it() {
    let scratch = Scratch::new("");
    scratch.write("data.csv", "dK (MPa*m^0.5),da/dN\n10,1e-5\n20,8e-5\n40,6.4e-4\n");
    let outcome = scratch.karb("fit data.csv --law paris -o out");
    assert!(outcome.status == Some(2) && outcome.stderr.contains("--unit rate="), "{}", outcome.stderr);
    scratch.ok("fit data.csv --law paris -o out --unit rate=mm/cycle");
    assert_close(coefficient(&scratch, "c"), 1e-11, 1e-4);
}

#[test]
fn a_spreadsheets_error_is_no_comment() {
    let scratch = Scratch::new("");
    scratch
        .write("data.csv", "dK (MPa*m^0.5),da/dN (m/cycle)\n#DIV/0!,1e-8\n20,8e-8\n30,2.7e-7\n40,6.4e-7\n");
    let outcome = scratch.karb("fit data.csv --law paris -o out");
    assert!(outcome.status == Some(2) && outcome.stderr.contains("data.csv:2"), "{}", outcome.stderr);
}

#[test]
fn run_outs_do_not_bend_a_woehler_line() {
    let scratch = Scratch::new("");
    scratch
        .write("data.csv", "sigma_a_MPa,N,runout\n400,15625,0\n200,1000000,0\n250,262144,0\n100,2000000,1\n");
    scratch.ok("fit data.csv --law wohler -o out");
    assert!(scratch.read("out/report.html").contains("ran out"));
    assert_close(coefficient(&scratch, "m"), 6.0, 1e-5);
}

#[test]
fn a_length_that_falls_is_reported() {
    let scratch = Scratch::new(include_str!("../../models/virkler.toml"));
    scratch.write("data.csv", "cycles,a_mm\n0,9\n2e4,10\n3e4,9.9\n5e4,12\n8e4,14\n1e5,16\n12e4,19\n");
    let outcome = scratch.karb("fit data.csv --model model.toml --law paris -o out");
    assert!(outcome.status == Some(0) && outcome.stderr.contains("falls"), "{}", outcome.stderr);
}

#[test]
fn a_header_that_names_another_quantity_is_not_taken_for_the_one_needed() {
    let scratch = Scratch::new(include_str!("../../models/virkler.toml"));
    for (law, header) in [
        ("paris", "cycles,2a (mm)"),
        ("paris", "N (x1000),a (mm)"),
        ("paris", "K_max (MPa*m^0.5),da/dN (m/cycle)"),
        ("paris", "dK (MPa*m^0.5),da/dN (10^-6 mm/cycle)"),
        ("wohler", "2Nf,Stress (MPa)"),
        ("wohler", "N,Stress range (MPa)"),
        ("wohler", "N,Max stress (MPa)"),
    ] {
        scratch.write("data.csv", format!("{header}\n10,20\n20,22\n30,25\n40,30\n"));
        let outcome = scratch.karb(&format!("fit data.csv --model model.toml --law {law} -o out"));
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains("convert it"),
            "{header}: {}",
            outcome.stderr
        );
    }
}

#[test]
fn a_stress_ratio_is_a_ratio_and_only_reversed_tests_make_a_woehler_line() {
    let scratch = Scratch::new("");
    scratch.write(
        "data.csv",
        "Stress ratio,Stress (MPa),N\n-1,400,15625\n-1,200,1000000\n-1,250,262144\n0.1,200,9000\n",
    );
    let printed = scratch.ok("fit data.csv --law wohler -o out");
    assert!(printed.contains("ratio from column 1"), "{printed}");
    assert_close(coefficient(&scratch, "m"), 6.0, 1e-5);
}

#[test]
fn a_scale_turns_2a_and_kilocycles_into_the_plain_record() {
    let scratch = Scratch::new(include_str!("../../models/virkler.toml"));
    scratch.write("plain.csv", "cycles,a (mm)\n0,9\n20000,10\n50000,12\n80000,15\n");
    scratch.write("lab.csv", "N (kcycles),2a (mm)\n0,18\n20,20\n50,24\n80,30\n");
    scratch.ok("fit plain.csv --model model.toml --law paris -o out");
    let plain = coefficient(&scratch, "c");
    scratch.ok("fit lab.csv --model model.toml --law paris -o out --scale length=0.5 --scale cycles=1000");
    assert_eq!(coefficient(&scratch, "c"), plain);
}

/// Rates in m/cycle against ΔK in MPa√m, for C = 1e-11 and m = 3, with each column times a factor.
fn paris_rates(header: &str, factors: [f64; 2]) -> Scratch {
    let row = |k: f64| format!("{:e},{:e}\n", k * factors[0], 1e-11 * k.powi(3) * factors[1]);
    let scratch = Scratch::new("");
    scratch.write("data.csv", format!("{header}\n{}", [8.0, 13.0, 22.0, 30.0].map(row).concat()));
    scratch
}

#[test]
fn a_multiple_of_delta_k_or_of_the_rate_needs_its_scale() {
    for (k, rate, factors, scale) in [
        ("dK/2", "da/dN", [0.5, 1.0], "k=2"),
        ("0.5*ΔK", "da/dN", [0.5, 1.0], "k=2"),
        ("Half dK", "da/dN", [0.5, 1.0], "k=2"),
        ("dK", "2da/dN", [1.0, 2.0], "rate=0.5"),
        ("dK", "da/dN x 2", [1.0, 2.0], "rate=0.5"),
        ("dK", "d(2a)/dN", [1.0, 2.0], "rate=0.5"),
    ] {
        let scratch = paris_rates(&format!("{k} (MPa√m),{rate} (m/cycle)"), factors);
        let outcome = scratch.karb("fit data.csv --law paris -o out");
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains("--scale"),
            "{k} {rate}: {}",
            outcome.stderr
        );
        scratch.ok(&format!("fit data.csv --law paris -o out --scale {scale}"));
        assert_close(coefficient(&scratch, "c"), 1e-11, 1e-4);
    }
}

#[test]
fn rates_are_known_in_german_and_with_underscores() {
    let in_mm = [1000_f64.sqrt(), 1000.0];
    for header in [
        "Delta K [N/mm^1.5],da/dN [mm/LW]",
        "dK [N/mm3/2],da/dN [mm/Lastspiel]",
        "dK (MPa mm^1/2),Rissgeschwindigkeit (mm pro Schwingspiel)",
        "dK_MPa_sqrt_mm,dadN_mm_per_cycle",
        "Test 2 dK (MPa√mm),Test 2 da/dN (mm/cycle)",
    ] {
        let scratch = paris_rates(header, in_mm);
        scratch.ok("fit data.csv --law paris -o out");
        assert_close(coefficient(&scratch, "c"), 1e-11, 1e-4);
    }
    for header in ["dK (MPa√mm),v (mm/cycle)", "x,y"] {
        let outcome = paris_rates(header, in_mm).karb("fit data.csv --law paris -o out");
        assert!(outcome.stderr.contains("--column rate="), "{}", outcome.stderr);
    }
}
