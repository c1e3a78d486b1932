//! How far a search goes, and on which engine.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{Method, Progress};
use crate::{Error, Result};

#[derive(Clone)]
pub(crate) struct Observer(pub(crate) Arc<dyn Fn(&Progress) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Search {
    pub(crate) best: Option<usize>,
    pub(crate) max_nodes: Option<u32>,
    pub(crate) max_links: Option<u32>,
    pub(crate) method: Method,
    pub(crate) phases: crate::Phases,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) node_limit: Option<u64>,
    pub(crate) gap: f64,
    pub(crate) threads: Option<usize>,
    pub(crate) device: Option<PathBuf>,
    pub(crate) device_memory: Option<u32>,
    pub(crate) certify: bool,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    pub(crate) observer: Option<Observer>,
}

impl Search {
    pub(crate) fn is_cancelled(&self) -> bool {
        (self.cancel.as_ref()).is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(crate) fn trees_wanted(&self) -> usize {
        self.best.unwrap_or(1)
    }

    pub(super) fn check(&self) -> Result<()> {
        let device = self.device.is_some();
        Error::first_of(&[
            (
                !(1..=10_000).contains(&self.trees_wanted()),
                "`best` must be from 1 to 10000",
            ),
            (
                !(self.gap >= 0.0 && self.gap.is_finite()),
                "`gap` must be a number from 0 up",
            ),
            (
                self.method == Method::Auto && self.phases.shortcuts(true) != crate::Phases::new(),
                "preprocessing, start trees and shaving are phases of `method=mip`, bb-image and bb-linear",
            ),
            (
                !device && self.device_memory.is_some(),
                "`device-memory` needs a `device`",
            ),
            (
                device && self.method != Method::Auto,
                "a `device` has only `method=auto`",
            ),
            (
                device && self.threads.is_some_and(|threads| threads != 1),
                "a `device` has one thread; leave out `threads`",
            ),
        ])
    }
}
