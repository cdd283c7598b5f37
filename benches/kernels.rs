//! The material update, assembly, factorisation and one increment.
//!
//! Kernels are timed twice: with the processor's vector instructions, and with the baseline ones.

mod bar;

use criterion::{Criterion, criterion_group, criterion_main};
use karb_material::{History, Material, StressState, Tensor};
use karb_solver::{Instructions, LinearSolver, Options, Space, System};
use std::hint::black_box;
use std::time::Duration;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const INSTRUCTIONS: [(&str, bool); 2] = [("vector", false), ("baseline", true)];

/// The stress and the tangent on reversing from a strain of 3%.
fn material_update(criterion: &mut Criterion) {
    let material: Material = bar::aluminium();
    let strain = Tensor::new([0.03, -0.014, -0.014, 0.004, 0.0, 0.001]);
    for (space, state) in [("3d", StressState::Triaxial), ("plane-stress", StressState::Plane)] {
        let mut history = History::default();
        material.commit(&material.respond(strain, state, &history), &mut history);
        for (name, baseline) in INSTRUCTIONS {
            let simd = Instructions::new(baseline);
            criterion.bench_function(&format!("material/{space}/{name}"), |bencher| {
                bencher.iter(|| {
                    simd.run(
                        #[inline(always)]
                        || {
                            let response = material.respond(black_box(strain * -0.5), state, &history);
                            (response.stress, material.tangent(&response, state, &history))
                        },
                    )
                });
            });
        }
    }
}

fn matrix(criterion: &mut Criterion) {
    for (space_name, space, refinement) in
        [("2d", Space::PlaneStrain { thickness: 8.0 }, 1.0), ("3d", Space::Solid, 0.75)]
    {
        let problem = bar::problem(space, refinement);
        let mut options = Options::default();
        options.linear_solver = LinearSolver::Direct;
        for (name, baseline) in INSTRUCTIONS {
            options.baseline_instructions = baseline;
            let mut system = System::new(&problem, &options).expect("the bar fits in memory");
            criterion.bench_function(&format!("assembly/{space_name}/{name}"), |bencher| {
                bencher.iter(|| system.assemble())
            });
        }
        options.baseline_instructions = false;
        for (name, solver) in [("direct", LinearSolver::Direct), ("plain", LinearSolver::Plain)] {
            options.linear_solver = solver;
            let mut system = System::new(&problem, &options).expect("the bar fits in memory");
            system.assemble();
            criterion.bench_function(&format!("factorisation/{space_name}/{name}"), |bencher| {
                bencher.iter(|| system.factorise().expect("the bar is held"));
            });
        }
    }
}

/// Meshing, a whole load cycle and the integrals.
fn increment(criterion: &mut Criterion) {
    for space in ["plane-stress", "3d"] {
        let model = karb::Model::parse(&format!(
            r#"specimen = {{ kind = "notched-beam", height = 16, thickness = 4 }}
            material.name = "AlCu4Mg1"
            analysis.space = "{space}"
            load = {{ bending = "15.64 N*m", ratio = 0, given_as = "amplitude" }}
            crack.start = 5"#
        ))
        .expect("the model is sound");
        criterion.bench_function(&format!("increment/{space}"), |bencher| {
            bencher.iter(|| karb::run(&model).expect("it solves"))
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = material_update, matrix, increment
}
criterion_main!(benches);
