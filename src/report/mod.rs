//! `report.html` and the view of `karb check`: pages that work offline.

mod axis;
mod basis;
mod check;
mod crack_plots;
mod increments;
mod legend;
mod page;
mod plot;
mod run;
mod run_plots;
mod view;

pub(crate) use check::{is_as_written, view_page};
pub(crate) use page::Page;
pub(crate) use plot::{Plot, Series};
pub(crate) use run::{Pictures, write};
pub(crate) use view::{Snapshot, Solved};
