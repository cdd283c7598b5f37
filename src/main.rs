//! The `karb` command.

use std::process::ExitCode;

// Factorisations take and return large blocks again and again; the system allocator would fault them in anew.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let program = std::env::current_exe().unwrap_or_else(|_| "karb".into());
    karb::command_line(std::env::args_os(), &program).into()
}
