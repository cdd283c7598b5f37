//! The view of a part that can be turned. The data are made here; the scripts beside them draw it with no graphics card,
//! so that it works in any browser, over a remote desktop, and on paper.

mod cells;
mod marks;
mod packing;
mod scale;
mod scene;
mod section;
mod snapshot;

pub(super) use scene::{SCRIPT, Scene};
pub(super) use section::Section;
pub(super) use snapshot::{Frame, Layout};
pub(crate) use snapshot::{Snapshot, Solved};
