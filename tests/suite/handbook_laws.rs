//! Thresholds, retardation, and laws and loads from files, through whole runs.

use crate::common::{Scratch, assert_close, solve};
use std::f64::consts::PI;

const PLATE: &str = "specimen = { kind = 'outline', thickness = 2, points = [[-200, -400], [200, -400], [200, 400], [-200, 400]] }
    material = { young = 72000, poisson = 0.33, yield_strength = 350 }
    load.apply = [{ on = 'top', traction = [0, 80] }, { on = 'bottom', traction = [0, -80] }]
    crack = { path = [[-5, 0], [5, 0]], end = 8 }
    growth.rate_unit = 'm/cycle'
    growth.k_unit = 'MPa*m^0.5'
    ";
const PARIS: &str = "growth.law = 'paris'\ngrowth.c = 1e-10\ngrowth.m = 3\n";
const CYCLE: &str = "load.ratio = 0\nload.given_as = 'maximum'\n";

#[test]
fn an_overload_delays_the_crack_as_a_count_of_every_cycle_does() {
    let zone = |k: f64| (k / 350.0).powi(2) / (2.0 * PI);
    let k = |length: f64| 80.0 * (PI * length).sqrt();
    let wheeler = |own: f64, left: f64| (own / left).powf(1.5);
    // At R = 0 the lowered peak is the whole range.
    let willenborg = |own: f64, left: f64| (1.0 - 0.5 * ((left / own).sqrt() - 1.0)).powi(3);
    type Slowing = fn(f64, f64) -> f64;
    let models: [(&str, Slowing); 2] = [
        ("'wheeler'\ngrowth.wheeler_exponent = 1.5", wheeler),
        ("'willenborg'\ngrowth.shut_off = 3", willenborg),
    ];
    for (keys, slowing) in models {
        let (mut length, mut delay, end) = (0.006, 0.0, 0.006 + zone(1.8 * k(0.006)));
        while length + zone(k(length)) < end {
            let factor = slowing(zone(k(length)), end - length);
            (length, delay) = (length + factor * 1e-10 * k(length).powi(3), delay + 1.0 - factor);
        }
        let model = format!(
            "{PLATE}{PARIS}{CYCLE}load.overloads = [{{ at = 6, factor = 1.8 }}]\ngrowth.retardation = {keys}"
        );
        let life = |settings: &[&str]| solve(&model, settings).summary.life_cycles.unwrap();
        assert_close(life(&[]) - life(&["load.overloads=[{at=6, factor=1}]"]), delay, 0.02);
    }
}

#[test]
fn nasgros_threshold_lets_a_small_range_grow_only_at_a_high_ratio() {
    let law = "growth.law = 'nasgro'\ngrowth.c = 1e-10\ngrowth.n = 3\ngrowth.p = 0.5\ngrowth.q = 1\ngrowth.constraint = 1.5
        growth.threshold_0 = '3.2 MPa*m^0.5'\ngrowth.c_th = 1.5\nload.given_as = 'range'";
    let load = "load.apply=[{on='top', traction=[0, 20]}, {on='bottom', traction=[0, -20]}]";
    let life = |ratio: &str| {
        solve(&format!("{PLATE}{law}"), &[load, ratio, "material.k_c='60 MPa*m^0.5'"]).summary.life_cycles
    };
    assert!(life("load.ratio=0").is_none() && life("load.ratio=0.7").is_some());
}

#[test]
fn a_table_of_rates_reads_alike_long_and_wide() {
    // One tip that goes straight on has the same meshes whatever the last digit of its rate.
    let plate = PLATE.replace("[[-5, 0], [5, 0]]", "[[-201, 0], [-195, 0]], turn = 'none'");
    let life = solve(&format!("{plate}{PARIS}{CYCLE}"), &[]).summary.life_cycles;
    for table in [
        "da/dN (m/cycle),R,ΔK\n1e-10,0,1\n1e-4,0,100\n8e-10,0.5,1\n8e-4,0.5,100\n",
        "da/dN;R = 0;R = 0,5\n1e-10;1;0,5\n1e-7;10;5\n1e-4;100;50\n",
        "dK\tR=0\tR=0.5\n1\t1e-10\t8e-10\n10\t1e-7\t\n100\t1e-4\t8e-4\n",
        "dadN,0,0.5\n1e-10,1,0.5\n1e-7,10,5\n1e-4,100,50\n",
    ] {
        let scratch = Scratch::new(format!("{plate}{CYCLE}growth.law = 'table'\ngrowth.rates = 'rates.csv'"));
        scratch.write("rates.csv", table);
        scratch.ok("run model.toml -o out");
        assert_close(scratch.json("out/summary.json")["life_cycles"].as_f64(), life, 1e-4);
        scratch.ok("check out/model.toml");
    }
}

#[test]
fn counted_cycles_read_back_as_blocks_in_either_form() {
    let scratch = Scratch::new(format!("{PLATE}{PARIS}"));
    scratch.write("flight.txt", "0\n1.2\n0.4\n0.9\n-0.2\n1\n");
    scratch.write("ranges.csv", "Range,Mean,Cycles\n1.4,0.5,1\n0.5,0.65,1\n1,0.5,1\n");
    let life = |key: &str, folder: &str| {
        scratch.ok(&format!("run model.toml --set load.{key} -o {folder}"));
        scratch.json(&format!("{folder}/summary.json"))["life_cycles"].as_f64()
    };
    let first = life("history=flight.txt", "first");
    assert_close(life("blocks=first/counted.csv", "second"), first, 1e-4);
    assert_close(life("blocks=ranges.csv", "third"), first, 1e-3);

    scratch.write("ranges.csv", "max,min,count\n1,0,5\n0,1,5\n");
    assert!(scratch.karb("check model.toml --set load.blocks=ranges.csv").stderr.contains("ranges.csv:3"));
}

#[test]
fn the_energy_criterion_is_flagged_out_of_phase_and_findleys_is_not() {
    let bar = "specimen = { kind = 'round-bar', diameter = 10 }
        material = { young = 69400, poisson = 0.33 }
        load = { stress = 150, shear = 80, phase = 90, ratio = -1, given_as = 'amplitude' }
        initiation = { criterion = 'energy', bending = { a = 20.7, m = 6.8 }, torsion = { a = 23.7, m = 8.8 } }";
    let is_flagged = |setting: &str| {
        solve(bar, &[setting]).summary.warnings.iter().any(|own| own.contains("out of phase"))
    };
    assert_eq!(
        ["load.phase=90", "load.phase=0", "initiation.criterion='findley'"].map(is_flagged),
        [true, false, false]
    );
}

#[test]
fn a_header_that_changes_the_meaning_of_its_column_is_refused() {
    let blocks = Scratch::new(format!("{PLATE}{PARIS}load.blocks = 'rows.csv'"));
    for header in ["half range,mean,count", "max,min,cumulative cycles", "max,min,cycles (x1000)"] {
        blocks.write("rows.csv", format!("{header}\n1,0.5,10\n0.8,0.5,30\n"));
        assert!(blocks.karb("check model.toml").stderr.contains("other than plain"), "{header}");
    }
    blocks.write("rows.csv", "Pmax (kN),Pmin (kN),Number of cycles\n1,0.5,10\n0.8,0.5,30\n");
    blocks.ok("check model.toml");

    let rates = Scratch::new(format!("{PLATE}{CYCLE}growth.law = 'table'\ngrowth.rates = 'rows.csv'"));
    for (header, problem) in [
        ("R,dK,da/dN (mm/cycle)", "another unit"),
        ("R,dK/2,da/dN", "not clear"),
        ("R,dK_eff,da/dN", "not clear"),
    ] {
        rates.write("rows.csv", format!("{header}\n0,1,1e-10\n0,100,1e-4\n"));
        assert!(rates.karb("check model.toml").stderr.contains(problem), "{header}");
    }
}

#[test]
fn stress_life_above_the_ultimate_strength_is_flagged() {
    let bar = "specimen = { kind = 'round-bar', diameter = 10 }
        material = { young = 200000, poisson = 0.3, ultimate_strength = 700 }
        load = { stress = 900, ratio = 0.9, given_as = 'maximum' }
        initiation = { criterion = 'stress-life', knee_stress = 200, knee_cycles = 1e6, slope = 5, mean_stress = 'walker', gamma = 0.6 }";
    let is_flagged =
        |stress: &str| solve(bar, &[stress]).summary.warnings.iter().any(|own| own.contains("ultimate"));
    assert_eq!(["load.stress=900", "load.stress=600"].map(is_flagged), [true, false]);
}
