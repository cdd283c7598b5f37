//! One state of a part, solved through its load cycle: without cracks, or with them.

mod archive;
mod cracked;
mod notch_root;
mod placing;
mod preparing;
mod solutions;
mod uncracked;

pub use archive::{Archive, Fields};
pub use cracked::Cracked;
pub(crate) use cracked::{CrackState, Effort, Outcome};
pub use notch_root::RootState;
pub use placing::Site;
pub use preparing::{Prepared, prepare};
pub(crate) use solutions::Solutions;
pub use uncracked::Uncracked;
