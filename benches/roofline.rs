//! The kernels of a step of iteration, against what the machine can do: its memory's bandwidth and its arithmetic rate.
//!
//! All are timed in turn, on every core, and the best time of each counts.

mod bar;

use karb_solver::{Instructions, Kernel, LinearSolver, Options, Space, System};
use rayon::prelude::*;
use std::hint::black_box;
use std::time::Instant;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const ROUNDS: usize = 20;
/// About 40,000 unknowns, which stay in the processor's cache, and a million, which do not.
const REFINEMENTS: [f64; 2] = [0.75, 2.6];
/// The numbers of each array of the stream; far more than any cache holds.
const STREAM: usize = 1 << 25;
/// Sums that do not wait for each other, and how often each is multiplied and added to.
const SUMS: usize = 96;
const REPEATS: usize = 2_000_000;
/// The additions and multiplications of one elastic cell in a product, as counted in its kernel.
const CELL_OPERATIONS: f64 = 856.0;

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// In bytes a second, while one array is added to another.
fn bandwidth() -> f64 {
    let (mut sums, terms) = (vec![1.0; STREAM], vec![2.0_f64; STREAM]);
    let mut add =
        || sums.par_iter_mut().zip(&terms).with_min_len(1 << 16).for_each(|(sum, term)| *sum += term);
    let best = (0..ROUNDS).map(|_| seconds(&mut add)).fold(f64::MAX, f64::min);
    black_box(sums);
    (3 * size_of::<f64>() * STREAM) as f64 / best
}

/// In operations a second, in single precision. They are not fused, as those of the kernels are not.
fn arithmetic_rate() -> f64 {
    let on_one_core = |_| {
        Instructions::new(false).run(
            #[inline(always)]
            || {
                let (mut sums, factor) = (black_box([1.0_f32; SUMS]), black_box(0.5));
                for _ in 0..REPEATS {
                    for sum in &mut sums {
                        *sum = *sum * factor + 1.0;
                    }
                }
                black_box(sums);
            },
        );
    };
    let cores = rayon::current_num_threads();
    let times = (0..ROUNDS).map(|_| seconds(|| (0..cores).into_par_iter().for_each(on_one_core)));
    (2 * SUMS * REPEATS * cores) as f64 / times.fold(f64::MAX, f64::min)
}

fn main() {
    let (bandwidth, rate) = (bandwidth(), arithmetic_rate());
    println!("memory: {:.0} GB/s; arithmetic: {:.0} G operations/s", bandwidth / 1e9, rate / 1e9);

    for refinement in REFINEMENTS {
        let problem = bar::problem(Space::Solid, refinement);
        let mut systems = [false, true].map(|baseline| {
            let mut options = Options::default();
            (options.linear_solver, options.baseline_instructions) = (LinearSolver::Iterative, baseline);
            let mut system = System::new(&problem, &options).expect("the bar fits in memory");
            system.factorise().expect("the bar is held");
            system
        });
        let from: Vec<_> = (0..problem.mesh.dofs()).map(|unknown| (unknown as f64).sin()).collect();
        let mut to = from.clone();

        for kernel in [Kernel::Product, Kernel::Preconditioner] {
            let (mut best, mut bytes) = ([f64::MAX; 2], 0);
            for _ in 0..ROUNDS {
                for (system, best) in systems.iter_mut().zip(&mut best) {
                    let mut run = || bytes = system.run_kernel(kernel, &from, &mut to).expect("it iterates");
                    // The first run fills the cache.
                    run();
                    *best = best.min(seconds(run));
                }
            }
            let [wide, baseline] = best;
            print!(
                "{} unknowns, {kernel:?}: {:.2} ms; wide vectors gain {:.2}; {:.0}% of the bandwidth",
                from.len(),
                1e3 * wide,
                baseline / wide,
                100.0 * bytes as f64 / wide / bandwidth
            );
            let operations = CELL_OPERATIONS * problem.mesh.cell_count() as f64;
            match kernel {
                Kernel::Product => {
                    println!(", {:.0}% of the arithmetic rate", 100.0 * operations / wide / rate)
                }
                Kernel::Preconditioner => println!(),
            }
        }
    }
}
