//! One state of a part, solved through its load cycle: without cracks, or with them.

mod archive;
mod chores;
mod cracked;
mod far_side;
mod load_curve;
mod load_steps;
mod margins;
mod notch_root;
mod placing;
mod preparing;
mod semi_axes;
mod solutions;
mod uncracked;

pub(crate) use archive::Encoded;
pub use archive::{Archive, Fields};
pub(crate) use chores::Chores;
pub use cracked::Cracked;
pub(crate) use cracked::{CrackState, Effort, Outcome};
pub(crate) use far_side::FarSide;
pub use load_curve::LoadPoint;
pub use load_steps::LoadStep;
pub(crate) use load_steps::run_load_steps;
pub use margins::{Margin, Margins};
pub use notch_root::RootState;
pub use placing::Site;
pub use preparing::{Prepared, prepare};
pub use semi_axes::SemiAxis;
pub(crate) use solutions::Solutions;
pub use uncracked::Uncracked;
