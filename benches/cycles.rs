//! Cycles a second in growth cycle by cycle: `cargo run --release --example cycles`.
//!
//! No two neighbouring cycles are alike, and one block moves the crack too far for whole blocks to be skipped,
//! so every cycle that is counted has been applied.

use karb_fatigue::Law;
use karb_fatigue::closure::{Formula, StripYield};
use karb_fatigue::law::{Paris, Power};
use karb_fatigue::rainflow::{count_repeating, turning_points};
use karb_fatigue::spectrum::{Closure, Spectrum, UnitResponse};
use std::f64::consts::PI;
use std::time::Instant;

fn main() {
    // Gusts about a steady load, most of them small.
    let gust = |index: u32| {
        let size = (f64::from(index).powi(2) * 0.618_033_988_749_895).fract().powi(3);
        0.35 + if index.is_multiple_of(2) { 0.1 + 0.55 * size } else { -0.1 - 0.4 * size }
    };
    let block = count_repeating(&turning_points((0..1_000_000).map(gust)));
    let driving =
        |length: f64| UnitResponse { intensity: 120.0 * (PI * length).sqrt(), stress_share: 0.3, to_j: None };
    let law = Law::new(Paris(Power { c: 3e-14, m: 3.2, reference: 1.0 }));
    let spectrum = Spectrum {
        retardation: None,
        block: &block,
        recount: None,
        overloads: &[],
        law: &law,
        threshold: 0.0,
        driving: &driving,
    };
    for (name, closure) in [
        ("Schijve", Closure::Formula(Formula::Schijve)),
        ("Newman", Closure::Newman(2.0)),
        ("strip yield", Closure::StripYield(Box::new(StripYield::new(5.0, 2.0, 400.0)))),
    ] {
        let start = Instant::now();
        let cycles = spectrum.grow(closure, [5.0, 40.0]).0.last().map_or(0.0, |sample| sample.cycles);
        let rate = cycles / start.elapsed().as_secs_f64();
        println!("{name:<12}{cycles:>12.0} cycles{:>8.2} million a second", 1e-6 * rate);
    }
}
