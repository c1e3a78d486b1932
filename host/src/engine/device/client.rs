//! The wire protocol as method calls.

use std::path::Path;
use std::time::Duration;

use owatree_core::Problem;
use owatree_wire::{Info, List, Output, Packer, Progress, Reply, Request, Setting, Shape, Table};

use super::port::Port;
use super::translate::{costs, narrowest_type, rules, tables};
use crate::{Error, Result};

/// A board that runs the owatree image, spoken to in the terms of [`owatree_wire`].
///
/// This is the way to drive a router. It passes on what the device says without checking it.
/// Every call gives up if the device is silent for 5 seconds.
///
/// ```no_run
/// use owatree_core::Criterion;
/// use owatree_wire::{Command, NodeRules, Reading, Sample, Setting};
///
/// let mut device = owatree::Device::open("/dev/ttyUSB0")?;
/// device.open_planner([48, 196, 2], Criterion::owa(&[2, 1]), &[Setting::Paths])?;
/// device.command(Command::SetNode(0xA, NodeRules::ROOT), true)?;
/// device.readings(&[Reading::new(0, 0xB, 0xA, Sample::Signal(-85))])?;
/// device.wait()?;
/// for route in device.routes()?.routes {
///     println!("{:X} through {:X?}", route.node, route.parent);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Device {
    pub(super) port: Port,
    /// The part of the loaded problem that travels as settings.
    pub(super) rules: Vec<Setting>,
}

impl std::fmt::Debug for Device {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Device").finish_non_exhaustive()
    }
}

impl Device {
    /// Opens a serial port or a Unix socket, and waits for the device to answer. Its job goes on.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let mut device = Self {
            port: Port::open(path.as_ref())?,
            rules: Vec::new(),
        };
        device.info()?;
        Ok(device)
    }

    /// The device's clock and memory.
    pub fn info(&mut self) -> Result<Info> {
        self.port.ask(&Request::Hello, |reply| match reply {
            Reply::Info(info) => Some(info),
            _ => None,
        })
    }

    /// Replaces the device's job with this problem, ready for [`solve`](Self::solve).
    #[doc(hidden)]
    pub fn load(&mut self, problem: &Problem<'_>) -> Result<()> {
        self.load_unless(problem, &|| false).map(drop)
    }

    /// Adds a table that a [`Problem`] does not hold, such as the present tree.
    #[doc(hidden)]
    pub fn load_table(&mut self, table: Table, values: &[i64]) -> Result<()> {
        self.send_table(table, values, &|| false).map(drop)
    }

    /// Starts the search, and returns at once.
    #[doc(hidden)]
    pub fn solve(&mut self, settings: &[Setting]) -> Result<()> {
        self.tell(&Request::Solve(
            self.with_rules(settings, &mut Packer::default())?,
        ))
    }

    /// Where the job stands.
    pub fn status(&mut self) -> Result<Progress> {
        self.ask_progress(&Request::Status)
    }

    /// Stops the running search, which keeps its tree and bound.
    pub fn cancel(&mut self) -> Result<Progress> {
        self.ask_progress(&Request::Cancel)
    }

    /// Waits until no search is running or due.
    pub fn wait(&mut self) -> Result<Progress> {
        self.wait_unless(&|_| false)
    }

    /// Fetches a search's result.
    #[doc(hidden)]
    pub fn read(&mut self, output: Output) -> Result<Vec<i64>> {
        let mut all = Vec::new();
        loop {
            let offset = all.len() as u32;
            let (len, page) = self.port.ask(&Request::Read { output, offset }, |reply| {
                let Reply::Values { len, values } = reply else {
                    return None;
                };
                let page: Vec<i64> = values.iter().collect::<Result<_, _>>().ok()?;
                (!page.is_empty() || offset == len).then_some((len, page))
            })?;
            all.extend(page);
            if all.len() >= len as usize {
                return Ok(all);
            }
        }
    }

    /// Drops the job and frees its memory.
    pub fn close(&mut self) -> Result<()> {
        self.tell(&Request::Close)
    }

    /// Cancels the search as soon as `stop` says so.
    pub(crate) fn wait_unless(&mut self, stop: &dyn Fn(&Progress) -> bool) -> Result<Progress> {
        let mut pause = Duration::from_micros(250);
        loop {
            let progress = self.status()?;
            if !progress.busy {
                return Ok(progress);
            }
            if stop(&progress) {
                return self.cancel();
            }
            std::thread::sleep(pause);
            pause = Duration::from_millis(16).min(2 * pause);
        }
    }

    /// False if `stop` ended the upload.
    pub(super) fn load_unless(
        &mut self,
        problem: &Problem<'_>,
        stop: &dyn Fn() -> bool,
    ) -> Result<bool> {
        let graph = problem.graph();
        self.tell(&Request::Open(Shape {
            nodes: graph.nodes() as u32,
            links: graph.links() as u32,
            scenarios: graph.scenarios() as u32,
            costs: narrowest_type(graph),
        }))?;
        self.rules = rules(problem)?;
        for (table, values) in tables(problem)? {
            if !self.send_table(table, &values, stop)? {
                return Ok(false);
            }
        }
        self.send_table(Table::Costs, &costs(graph).collect::<Vec<_>>(), stop)
    }

    fn send_table(&mut self, table: Table, all: &[i64], stop: &dyn Fn() -> bool) -> Result<bool> {
        let len = u32::try_from(all.len())
            .map_err(|_| Error::input("the table is too long for any device"))?;
        let mut packer = Packer::default();
        let mut offset = 0;
        while !stop() {
            let (values, count) = packer.pack(all[offset as usize..].iter().copied());
            self.tell(&Request::Load {
                table,
                len,
                offset,
                values,
            })?;
            offset += count as u32;
            if offset == len {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn with_rules<'p>(
        &self,
        settings: &[Setting],
        packer: &'p mut Packer,
    ) -> Result<List<'p, Setting>> {
        let (list, count) = packer.pack(self.rules.iter().chain(settings).copied());
        if count < self.rules.len() + settings.len() {
            return Err(Error::input("there are too many settings for one frame"));
        }
        Ok(list)
    }

    pub(super) fn tell(&mut self, request: &Request) -> Result<()> {
        self.port
            .ask(request, |reply| (reply == Reply::Done).then_some(()))
    }

    fn ask_progress(&mut self, request: &Request) -> Result<Progress> {
        self.port.ask(request, |reply| match reply {
            Reply::Progress(progress) => Some(progress),
            _ => None,
        })
    }
}
