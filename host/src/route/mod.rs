//! A router's loop over a log or a live stream: the [planner](owatree_firmware::planner) that a
//! board runs, here or on the board itself.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use owatree::read::ReadOptions;
//! use owatree::route::Event;
//! use owatree::Request;
//!
//! let log = "time,source,target,pdr\n0,barn,gateway,0.9\n0,well,barn,0.8\n";
//! let feed = ReadOptions::new().follow("log", log.as_bytes())?;
//! let request = Request::new().root("gateway");
//! request.route(feed, |event| {
//!     if let Event::Change(change) = event {
//!         assert_eq!(change.parents["well"], "barn");
//!     }
//!     ControlFlow::Continue(())
//! })?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod bursts;
mod change;
mod engine;
mod follow;
pub(crate) mod setup;

use std::ops::ControlFlow;

pub use owatree_wire::Reason;

pub use self::change::Change;
use crate::read::Feed;
use crate::{Decimal, Message, Request, Result};

/// What [`Request::route`] tells as it goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The plan has changed.
    Change(&'a Change),
    /// Something was assumed, skipped or dropped.
    Note(&'a Message),
}

impl Request {
    /// The most nodes that [`route`](Self::route) holds at one time. By default there is room for
    /// all of a stored log's, and for 1,024 of a stream's or 64 on a board.
    pub fn max_nodes(mut self, nodes: u32) -> Self {
        self.search.max_nodes = Some(nodes);
        self
    }

    /// The same for links, of which a stream gets 16,384, and a board as many as fit.
    pub fn max_links(mut self, links: u32) -> Self {
        self.search.max_links = Some(links);
        self
    }

    /// The cost from which a planner avoids a link that no shortest path needs; 0 for none. The
    /// default is 1.625 transmissions under [`Objective::Energy`](crate::Objective::Energy).
    pub fn weak_cost(mut self, cost: impl Into<Decimal>) -> Self {
        self.search.weak_cost = Some(cost.into());
        self
    }

    /// Gives the feed's readings to a planner, batch by batch, and tells `listener` of each change
    /// of plan, until the feed ends or the listener breaks off. Limits on the search hold for each
    /// plan, and the objective is `Paths` unless the request names one.
    ///
    /// # Errors
    /// If the request has no root or does not suit the log, or the device fails. A stream's bad
    /// rows are skipped with a note.
    pub fn route(
        &self,
        feed: Feed,
        mut listener: impl FnMut(Event<'_>) -> ControlFlow<()>,
    ) -> Result<()> {
        follow::run(&self.for_router(), feed, &mut listener)
    }
}
