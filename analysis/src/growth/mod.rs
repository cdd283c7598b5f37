//! From one state of the cracks to the next, the cycles between them, and why growth ends.

mod assessment;
mod block_rate;
mod combined;
mod conclusion;
mod cycle_by_cycle;
mod driving_force;
mod end_search;
mod events;
mod evolving_front;
mod front_changes;
mod growth_loop;
mod history;
mod life;
mod node_release;
mod retardation;
mod routes;
mod scale;
mod side_by_side;
mod stop_criteria;
mod travel;
mod validity;

pub use assessment::Verdict;
pub use conclusion::Conclusion;
pub(crate) use conclusion::conclude;
pub use cycle_by_cycle::{CycleByCycle, Equivalent, Reached};
pub use events::{Event, FrontGrowth, Step};
pub use front_changes::{ChangeKind, FrontChange};
pub(crate) use growth_loop::grow;
pub(crate) use history::History;
pub use node_release::CrackOpening;
pub use retardation::Retardation;
pub use routes::planned_lengths;
pub(crate) use routes::route_of;
pub use stop_criteria::Stop;
