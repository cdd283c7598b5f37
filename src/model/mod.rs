//! From the model file to a job.

mod checked;
mod context;
mod describe;
mod faces;
mod facts;
pub(crate) mod file_names;
pub(crate) mod identity;
mod presets;
mod preview;
mod reader;
mod tables;
mod variants;

pub use checked::Model;
pub(crate) use describe::portion_words;
pub(crate) use faces::{Faces, NamedFace};
pub use preview::Preview;
pub(crate) use preview::Subject;
