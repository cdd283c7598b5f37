//! A model, and what can be done with one short of solving it.

use crate::background::in_background;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

#[pyclass(frozen, module = "karb._native")]
pub struct Model(pub Arc<karb::Model>);

impl Model {
    /// Reading may mesh a CAD file, which takes a while.
    fn read(
        py: Python,
        read: impl FnOnce() -> Result<karb::Model, karb::InputError> + Send + 'static,
    ) -> PyResult<Self> {
        in_background(py, None, |_| Ok(Self(Arc::new(read()?))))
    }
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn open(py: Python, path: PathBuf, settings: Vec<String>, trust: bool) -> PyResult<Self> {
        Self::read(py, move || {
            if trust {
                karb::Model::open_trusted(path, &settings)
            } else {
                karb::Model::open_with(path, &settings)
            }
        })
    }

    #[staticmethod]
    fn parse(py: Python, text: String) -> PyResult<Self> {
        Self::read(py, move || karb::Model::parse(&text))
    }

    fn changed(&self, py: Python, settings: Vec<String>) -> PyResult<Self> {
        let model = Arc::clone(&self.0);
        Self::read(py, move || model.with(&settings))
    }

    fn to_toml(&self) -> String {
        self.0.to_toml()
    }

    fn as_written(&self) -> String {
        self.0.as_written()
    }

    fn describe(&self, py: Python) -> PyResult<String> {
        let model = Arc::clone(&self.0);
        in_background(py, None, move |_| model.describe())
    }
}
