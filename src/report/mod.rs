//! `report.html`: one page that works offline.

mod axis;
mod page;
mod plot;
mod run;
mod run_plots;
mod sketch;

pub(crate) use page::Page;
pub(crate) use plot::{Plot, Series};
pub(crate) use run::write;
pub(crate) use sketch::Sketches;
