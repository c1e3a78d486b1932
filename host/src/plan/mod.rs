//! From a labelled request to an integer problem, through an engine, to a labelled plan.

mod answer;
mod capacity;
mod criterion;
mod cuts;
mod dispatch;
mod figure;
mod graph;
mod greedy;
mod mixes;
mod model;
mod names;
mod obstacle;
mod present;
mod request;
mod routes;
mod rules;
mod scale;
mod score;
mod solve;
mod ties;
mod weights;

pub use answer::{Baseline, BaselineKind, Plan, Progress, Stats, Tree};
pub use capacity::Capacity;
pub use figure::Figure;
pub(crate) use model::Model;
pub use names::LinkName;
pub(crate) use names::{FEW, counted, listed, listed_up_to};
pub use present::{Changes, Step};
pub use request::{Method, MinGain, Request};
pub use routes::{Route, Routes};
pub use weights::Weights;
