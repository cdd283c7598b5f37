//! karb's errors as the exceptions of `karb/_errors.py`.

use karb::Error;
use pyo3::{PyErr, import_exception};

import_exception!(karb._errors, InputError);
import_exception!(karb._errors, AnalysisError);
import_exception!(karb._errors, WriteError);

pub fn exception(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Input(fault) => {
            let [problem, place, cure] = [fault.problem(), fault.place(), fault.cure()].map(String::from);
            InputError::new_err((fault.to_string(), problem, place, cure))
        }
        error @ Error::Write { .. } => WriteError::new_err(error.to_string()),
        error => AnalysisError::new_err(error.to_string()),
    }
}
