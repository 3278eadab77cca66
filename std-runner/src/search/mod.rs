//! One executor, and the algorithms that it drives. None of them knows a problem.

mod evolving;
mod executor;
mod haystack;
mod limits;
mod local;
pub(crate) mod memetic;
pub(crate) mod minimize;
pub(crate) mod or_opt;
mod own;
mod own_cost;
mod value;

pub(crate) use evolving::Evolving;
pub(crate) use executor::{Algorithm, Catching, Executor, Judgement};
#[cfg(feature = "study")]
pub(crate) use haystack::Haystack;
pub use haystack::{Progress, Search};
pub use limits::Stop;
pub(crate) use limits::{Clock, Limits};
pub(crate) use local::{Budget, LocalMethod, LocalSearch};
pub use own::{Found, OwnSearch};
#[cfg(feature = "study")]
pub(crate) use own_cost::EachOrder;
pub use own_cost::Orders;
#[cfg(feature = "study")]
pub(crate) use value::sealed::Ranked;
pub use value::{CostResult, CostValue};
