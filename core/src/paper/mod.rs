//! The methods of Galand and Spanjaard, *Exact algorithms for OWA-optimization in multiobjective
//! spanning tree problems*.
//!
//! They run inside the one [`Search`](crate::Search), so they take its limits, work in steps and
//! keep a true bound. Choose them with [`Settings::branch_by`](crate::Settings::branch_by).
//! The paper calls a link *blue* once it is known to be needed, and *red* once it is ruled out.
//!
//! ```
//! use owatree_core::paper::{Bound, Colours};
//! use owatree_core::{Criterion, Graph, Problem, Progress, Search, Settings};
//!
//! let ends = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
//! let costs: &[u16] = &[3, 2, 3, 4, 3, 1, 1, 2, 2, 2, 4, 1, 2, 6, 1, 1, 5, 1];
//! let problem = Problem::builder(Graph::new(4, &ends, 3, costs)?, Criterion::owa(&[5, 3, 2])).build()?;
//!
//! let settings = Settings::new().branch_by(Bound::Linear);
//! let mut memory = vec![0; problem.memory_words(&settings)];
//! let mut search = Search::new(&problem, settings, &mut memory)?;
//! while search.run(10_000) == Progress::Running {}
//! assert_eq!(search.bound(), 70);
//! assert_eq!(search.after_preprocessing(), Some(Colours { blue: 1, red: 1 }));
//! # Ok::<(), owatree_core::Error>(())
//! ```

mod bounding;
mod image;
mod linear;
mod methods;
mod node;
mod phases;
mod procedure;
mod ranking;
mod shor;

pub(crate) use self::methods::{Choice, Methods};
pub use self::phases::{Bound, Phases};
#[doc(hidden)]
pub use node::Node;
pub(crate) use procedure::Procedure;

/// How many links are coloured. Required links count as blue; forbidden ones and loops as red.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Colours {
    /// The links that are in every tree that is left.
    pub blue: usize,
    /// The links that are in none.
    pub red: usize,
}
