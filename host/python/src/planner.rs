//! The router's planner, with memory of its own. `_planner.py` gives each node its address.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use owatree::options::Standalone;
use owatree_firmware::planner::{
    self, Address, Capacity, Command, Dropped, LinkRule, NodeRules, Planner as Borrowed, Progress,
    Reading, Rollout, Sample, Unreachable,
};
use pyo3::prelude::*;
use self_cell::MutBorrow;

use crate::call::Call;
use crate::error::{exception, raise};
use crate::worker;

/// Lent beyond the least, for the strong bound. Memory that is never touched costs nothing.
const SPARE_WORDS: usize = 1 << 22;

self_cell::self_cell!(
    struct Owned {
        owner: MutBorrow<(Standalone, Vec<u64>)>,
        #[not_covariant]
        dependent: Borrowed,
    }
);

self_cell::self_cell!(
    struct OwnedRollout {
        owner: MutBorrow<Vec<u64>>,
        #[not_covariant]
        dependent: Rollout,
    }
);

/// A node, its parent and the move's number.
type Move = (Address, Option<Address>, u32);

/// The plan's number, reason and status, and each node with its depth, parent and backup.
type Routes = (
    u32,
    String,
    String,
    Vec<(Address, Option<u16>, Option<Address>, Option<Address>)>,
);

#[pyclass(frozen, module = "owatree._owatree")]
pub(crate) struct Planner {
    planner: Arc<Mutex<Owned>>,
    rollout: Mutex<OwnedRollout>,
    capacity: Capacity,
}

fn refusal(error: planner::Error) -> PyErr {
    let class = match error {
        planner::Error::Capacity | planner::Error::Reading => "OutOfRangeError",
        planner::Error::Damaged | planner::Error::Version => "ReadError",
        _ => "InputError",
    };
    raise(class, error)
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Planner {
    /// Another thread may be searching, so this waits without the GIL.
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Borrowed<'_>) -> Result<T, planner::Error> + Send,
    ) -> PyResult<T> {
        py.detach(|| lock(&self.planner).with_dependent_mut(|_, planner| work(planner)))
            .map_err(refusal)
    }

    fn apply(&self, py: Python<'_>, command: Command) -> PyResult<bool> {
        self.with(py, |planner| planner.apply(command).map(kept_all))
    }
}

fn kept_all(dropped: Dropped) -> bool {
    dropped.is_nothing()
}

#[pymethods]
impl Planner {
    #[new]
    fn new(scenarios: Vec<String>, call: Call<'_>, nodes: u16, links: u32) -> PyResult<Self> {
        let setup = call.options()?.planner(&scenarios).map_err(exception)?;
        let capacity = Capacity::new(nodes.into(), links as usize, scenarios.len());
        let words = Borrowed::memory_words(capacity, &setup.policy().map_err(exception)?);
        let memory = vec![0; words.map_err(refusal)? + SPARE_WORDS];
        let planner = Owned::try_new(MutBorrow::new((setup, memory)), |owner| {
            let (setup, memory) = owner.borrow_mut();
            Borrowed::new(capacity, setup.policy().map_err(exception)?, memory).map_err(refusal)
        })?;
        Ok(Self {
            planner: Arc::new(Mutex::new(planner)),
            rollout: Mutex::new(OwnedRollout::new(
                MutBorrow::new(vec![0; Rollout::words(nodes.into())]),
                |memory| Rollout::new(memory.borrow_mut()),
            )),
            capacity,
        })
    }

    fn report(
        &self,
        py: Python<'_>,
        ends: [Address; 2],
        scenario: Option<u8>,
        time: u32,
        sample: (String, u16, u16),
    ) -> PyResult<bool> {
        let ([from, to], (kind, first, second)) = (ends, sample);
        let sample = match &*kind {
            "ratio" => Sample::Ratio(first),
            "etx" => Sample::Etx(first),
            "rssi" => Sample::Signal(first.cast_signed()),
            _ => Sample::Counts {
                attempts: first,
                acknowledged: second,
            },
        };
        let mut reading = Reading::new(time, from, to, sample);
        reading.scenario = scenario;
        self.with(py, |planner| planner.report(reading).map(kept_all))
    }

    fn set_node(
        &self,
        py: Python<'_>,
        node: Address,
        root: bool,
        traffic: u32,
        limits: [Option<u16>; 3],
    ) -> PyResult<bool> {
        let mut rules = NodeRules::RELAY;
        (rules.root, rules.traffic) = (root, traffic);
        [rules.max_children, rules.max_degree, rules.max_depth] = limits;
        self.apply(py, Command::SetNode(node, rules))
    }

    fn set_relay(
        &self,
        py: Python<'_>,
        node: Address,
        mains: bool,
        max_load: Option<u32>,
    ) -> PyResult<bool> {
        self.apply(
            py,
            Command::SetRelay {
                node,
                mains,
                max_load,
            },
        )
    }

    fn estimate(&self, py: Python<'_>, ends: [Address; 2]) -> PyResult<Option<(u32, bool)>> {
        let estimate = self.with(py, |planner| Ok(planner.estimate(ends[0], ends[1], None)))?;
        Ok(estimate.map(|it| (it.cost, it.is_working)))
    }

    fn route_cost(&self, py: Python<'_>, node: Address) -> PyResult<Option<u32>> {
        self.with(py, |planner| Ok(planner.route_cost(node)))
    }

    fn why_unreachable(&self, py: Python<'_>, node: Address) -> PyResult<Option<&'static str>> {
        let cause = self.with(py, |planner| Ok(planner.why_unreachable(node)))?;
        Ok(cause.map(|cause| match cause {
            Unreachable::Down => "down",
            Unreachable::Silent => "silent",
            Unreachable::NoLink => "no_link",
            Unreachable::CutOff => "cut_off",
            _ => "limits",
        }))
    }

    fn confirm(
        &self,
        py: Python<'_>,
        node: Address,
        parent: Option<Address>,
        number: u32,
    ) -> PyResult<()> {
        self.with(py, |_| {
            lock(&self.rollout).with_dependent_mut(|_, it| it.confirm(node, parent, number))
        })
    }

    fn moves(&self, py: Python<'_>) -> PyResult<Vec<Move>> {
        self.with(py, |planner| {
            Ok(lock(&self.rollout).with_dependent_mut(|_, rollout| {
                (rollout
                    .moves(planner)
                    .map(|it| (it.node, it.parent, it.number)))
                .collect()
            }))
        })
    }

    fn forget(&self, py: Python<'_>, node: Address) {
        py.detach(|| lock(&self.rollout).with_dependent_mut(|_, rollout| rollout.forget(node)));
    }

    fn command(&self, py: Python<'_>, name: &str, nodes: Vec<Address>) -> PyResult<bool> {
        let command = match (name, &nodes[..]) {
            ("down", &[node]) => Command::NodeDown(node),
            ("up", &[node]) => Command::NodeUp(node),
            ("remove", &[node]) => Command::RemoveNode(node),
            ("down", &[one, other]) => Command::LinkDown([one, other]),
            ("up", &[one, other]) => Command::LinkUp([one, other]),
            ("remove", &[one, other]) => Command::RemoveLink([one, other]),
            ("free", &[one, other]) => Command::SetLink([one, other], LinkRule::Free),
            ("required", &[one, other]) => Command::SetLink([one, other], LinkRule::Required),
            ("forbidden", &[one, other]) => Command::SetLink([one, other], LinkRule::Forbidden),
            ("parent", &[node, parent]) => Command::SetParent { node, parent },
            _ => return Err(raise("OptionError", format!("there is no command {name}"))),
        };
        self.apply(py, command)
    }

    fn replan(&self, py: Python<'_>) -> PyResult<()> {
        let planner = self.planner.clone();
        Ok(worker::run(py, None, move |watch| {
            lock(&planner).with_dependent_mut(|_, planner| {
                planner.replan();
                while planner.step() == Progress::Running {
                    if watch.is_cancelled() {
                        planner.finish();
                    }
                }
            });
            Ok(())
        })?)
    }

    fn routes(&self, py: Python<'_>) -> PyResult<Routes> {
        self.with(py, |planner| {
            let routes = planner.routes();
            Ok((
                planner.plan_number(),
                format!("{:?}", planner.reason()).to_lowercase(),
                format!("{:?}", planner.outcome().status).to_lowercase(),
                (routes.map(|it| (it.node, it.depth, it.parent, it.backup))).collect(),
            ))
        })
    }

    fn save(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let mut bytes = vec![0; self.capacity.saved_bytes()];
        let length = self.with(py, |planner| planner.save(&mut bytes))?;
        bytes.truncate(length);
        Ok(bytes)
    }

    fn restore(&self, py: Python<'_>, saved: &[u8]) -> PyResult<()> {
        self.with(py, |planner| planner.restore(saved))
    }
}
