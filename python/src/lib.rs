//! `karb._native`: the `karb` crate for Python. Results cross as JSON, and `karb/` gives them their Python shape.

mod background;
mod errors;
mod model;
mod tasks;

use pyo3::prelude::*;
use std::ffi::OsString;
use std::path::PathBuf;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyfunction]
fn command_line(py: Python, words: Vec<OsString>, program: PathBuf) -> u8 {
    py.detach(|| karb::command_line(words, &program))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<model::Model>()?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_function(wrap_pyfunction!(tasks::run, module)?)?;
    module.add_function(wrap_pyfunction!(tasks::study, module)?)?;
    module.add_function(wrap_pyfunction!(tasks::fit, module)?)
}
