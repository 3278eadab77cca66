//! What drives a search: its limits, why it stops, restarts, and the memetic loop. It knows no problem.

mod control;
mod haystack;
mod limits;
mod local;
pub(crate) mod memetic;
mod own;
mod own_cost;
mod value;

pub(crate) use control::{Control, Judgement};
pub(crate) use haystack::Haystack;
pub use haystack::{Progress, Search};
pub use limits::Stop;
pub(crate) use limits::{Clock, Limits};
pub(crate) use local::{LocalMethod, LocalSearch};
pub use own::{Found, OwnSearch};
pub(crate) use own_cost::EachOrder;
pub use own_cost::Orders;
pub(crate) use value::sealed::Ranked;
pub use value::{CostResult, CostValue};
