//! karb's side of the comparison with Pardiso: `factorise REFINEMENT [FOLDER]`.
//!
//! Prints the seconds that ordering, factorisation and one solve take. Given a folder, it also writes the
//! lower triangle, the load and the solution there as raw little-endian arrays.

mod bar;

use karb_solver::{LinearSolver, Options, Phase, Space, System};
use std::path::Path;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().collect();
    let problem = bar::problem(Space::Solid, arguments.get(1).ok_or("give a refinement")?.parse()?);
    let forces: Vec<_> = problem.loads[0].forces.iter().flat_map(|force| force.to_array()).collect();
    let mut options = Options::default();
    options.linear_solver = LinearSolver::Direct;
    let mut system = System::new(&problem, &options)?;
    system.assemble();
    system.factorise()?;
    let solution = system.solve(&forces, 0.0)?;
    for (name, time, _) in
        Phase::totals().filter(|phase| ["ordering", "factorising", "solving"].contains(&phase.0))
    {
        println!("{name} {}", time.as_secs_f64());
    }
    if let Some(folder) = arguments.get(2).map(Path::new) {
        let write = |name: &str, values: &mut dyn Iterator<Item = f64>| {
            std::fs::write(folder.join(name), values.flat_map(f64::to_le_bytes).collect::<Vec<_>>())
        };
        write(
            "entries",
            &mut system.entries().flat_map(|(row, column, value)| [row as f64, column as f64, value]),
        )?;
        write("forces", &mut forces.into_iter())?;
        write("solution", &mut solution.into_iter())?;
    }
    Ok(())
}
