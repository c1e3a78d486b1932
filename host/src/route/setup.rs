//! A request in the planner's terms.

use std::collections::VecDeque;

use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};
use num_traits::ToPrimitive;
use owatree_firmware::estimator::PERFECT_COST;
use owatree_firmware::planner::Policy;
use owatree_wire::{Address, Command, Flow, LinkRule, NodeRules, Setting};

use crate::diagnostic::{message, option};
use crate::graph::Parts;
use crate::model::criterion::Criterion;
use crate::model::rules::Rules;
use crate::model::scale::{Multiples, Size};
use crate::names::typed;
use crate::network::Labels;
use crate::options::ROUTE;
use crate::read::{Feed, ReadOptions};
use crate::request::Goal;
use crate::{Cause, Decimal, Direction, Error, Figure, LinkName, MinGain, Request, Result};

/// The most that a node's traffic may be, in their common unit.
const MOST_TRAFFIC: i64 = 1 << 16;

/// What does not depend on the number of scenarios.
pub(super) struct Setup {
    /// The rules of a node that the request does not name.
    pub(super) usual: NodeRules,
    pub(super) commands: Vec<Command>,
    /// Those of `--current`.
    pub(super) parents: Vec<Command>,
    /// The nodes and links of the first rows.
    pub(super) size: [u32; 2],
    units: Units,
}

/// What the planner's 1 is worth in the user's numbers.
struct Units {
    cost: Figure,
    traffic: Figure,
}

impl Units {
    fn load(&self, most: &Figure) -> u32 {
        most.whole_times(&self.traffic).min((u32::MAX - 1).into()) as u32
    }
}

impl Setup {
    pub(super) fn new(request: &Request, feed: &mut Feed) -> Result<Self> {
        check(request)?;
        let goal = &request.goal;
        Error::first_of(&[(goal.roots.is_empty(), "route needs a `root`")])?;
        let outline = feed.outline()?;
        feed.notes.extend_from_slice(&request.notes);
        // A stream's nodes may be yet to come, but a stored log shows a misspelt name.
        if !feed.is_live() {
            feed.notes.extend(Rules::new(&outline, goal)?.notes);
        }

        let (is_live, labels) = (feed.is_live(), &mut feed.translation.labels);
        let mut address = |label: &str| match labels.find(label) {
            None if is_live => labels
                .add(label)
                .map(|node| Some(node.into()))
                .map_err(Error::from),
            node => Ok(node.map(Address::from)),
        };
        let (usual, nodes, traffic_unit) = node_rules(goal, &mut address)?;
        let mut commands: Vec<_> = nodes
            .iter()
            .map(|(&node, &rules)| Command::SetNode(node, rules))
            .collect();
        let units = Units {
            cost: &Figure::ONE / &Figure::whole(feed.translation.cost_unit),
            traffic: traffic_unit,
        };
        commands.extend(relays(goal, &units, &mut address)?);
        for (names, rule) in [
            (&goal.required, LinkRule::Required),
            (&goal.forbidden, LinkRule::Forbidden),
        ] {
            let links = links(names, &mut address)?;
            commands.extend(links.into_iter().map(|ends| Command::SetLink(ends, rule)));
        }
        let current = links(goal.current.as_deref().unwrap_or_default(), &mut address)?;
        let roots: Vec<_> = (nodes.iter())
            .filter_map(|(&node, rules)| rules.root.then_some(node))
            .collect();
        check_required(&commands, &roots, labels)?;
        Ok(Self {
            usual,
            commands,
            parents: hang(&current, roots.into_iter()),
            size: [
                labels.len(),
                outline.link_count() + current.len() + goal.required.len() + goal.forbidden.len(),
            ]
            .map(|count| count as u32),
            units,
        })
    }

    /// Everything but the criterion, as the wire has it.
    pub(super) fn settings(
        &self,
        request: &Request,
        feed: &Feed,
        criterion: &Criterion,
    ) -> Result<Vec<Setting>> {
        let (translation, direction) = (&feed.translation, feed.direction());
        let mut settings = settings(request, criterion, &self.units, direction)?;
        settings.extend(translation.dead_cost.map(Setting::DeadCost));
        settings
            .extend((translation.pools.as_ref()).map(|pools| Setting::Hopping(pools.len() as u16)));
        Ok(settings)
    }
}

/// The criterion and settings of a planner whose caller gives it nodes and readings.
#[derive(Debug)]
pub struct Standalone {
    criterion: Criterion,
    settings: Vec<Setting>,
}

impl Standalone {
    pub(crate) fn new(
        request: &Request,
        scenarios: &[String],
        reading: &ReadOptions,
    ) -> Result<Self> {
        let request = request.for_router();
        check(&request)?;
        let pooled = if reading.hopping {
            &scenarios[..1]
        } else {
            scenarios
        };
        let criterion = Criterion::new(&request.goal, pooled)
            .map_err(|error| error.because(Cause::Criterion))?;
        let units = Units {
            cost: &Figure::ONE / &Figure::whole(PERFECT_COST),
            traffic: Figure::ONE,
        };
        let mut settings = settings(&request, &criterion, &units, reading.direction)?;
        settings.extend(reading.hopping.then_some(Setting::Hopping(1)));
        Ok(Self {
            settings,
            criterion,
        })
    }

    /// The planner's policy.
    pub fn policy(&self) -> Result<Policy<'_>> {
        policy(self.criterion.for_core(), &self.settings)
    }
}

fn settings(
    request: &Request,
    criterion: &Criterion,
    units: &Units,
    direction: Option<Direction>,
) -> Result<Vec<Setting>> {
    let is_sampled = criterion.sampled_weights().is_some();
    Error::first_of(&[(is_sampled, "a planner takes at most 256 scenarios")])?;
    let (goal, search) = (&request.goal, &request.search);
    let times = |figure: &Figure, factor: Figure| (figure * &factor).ratio();
    let gain = goal.min_gain.as_ref().map(|gain| match gain {
        MinGain::Percent(percent) => Setting::MinGain(
            times(percent, 10_000.into())
                .ceil()
                .to_u32()
                .unwrap_or(u32::MAX),
        ),
        MinGain::Amount(amount) => {
            let traffic = if goal.sums_paths() {
                &units.traffic
            } else {
                &Figure::ONE
            };
            let unit = &(&units.cost * traffic) * &criterion.unit();
            let units = if unit.is_zero() {
                Figure::ONE
            } else {
                amount / &unit
            };
            Setting::MinGainAmount(units.ratio().ceil().to_u64().unwrap_or(u64::MAX))
        }
    });
    let stretch = (goal.max_stretch.as_ref()).map(|factor| {
        Setting::MaxStretch(
            times(factor, 1000.into())
                .floor()
                .to_u32()
                .unwrap_or(u32::MAX),
        )
    });
    let cost = |name: &'static str, cost: Decimal| {
        let whole = (&Figure::from(cost) / &units.cost).ratio().round().to_u16();
        whole.ok_or_else(|| {
            Error::options(message!(
                "{} must be from 0 to 511 transmissions",
                option(name)
            ))
        })
    };
    let receive_cost = (goal.receive_cost.map(|it| cost("receive-cost", it))).transpose()?;
    let weak_cost = (search.weak_cost.map(|it| cost("weak-cost", it))).transpose()?;
    let takes_any_gain = matches!(gain, Some(Setting::MinGain(0) | Setting::MinGainAmount(0)));
    let settings = [
        (criterion.energy_weights().map(Setting::Energy))
            .or(goal.sums_paths().then_some(Setting::Paths)),
        receive_cost.map(|cost| Setting::ReceiveCost(cost.into())),
        weak_cost.map(Setting::WeakCost),
        // An amount takes the place of the share that energy has by default.
        (goal.is_energy() && gain.is_some()).then_some(Setting::MinGain(0)),
        (goal.is_energy() && takes_any_gain).then_some(Setting::SwitchCost(0)),
        (goal.max_load.as_ref()).map(|most| Setting::MaxLoad(units.load(most))),
        direction.map(|direction| match direction {
            Direction::Up => Setting::Flow(Flow::Up),
            Direction::Down => Setting::Flow(Flow::Down),
        }),
        gain,
        stretch,
        goal.max_changes.map(Setting::MaxChanges),
        (search.gap > 0.0).then_some(Setting::Gap(search.gap as f32)),
        search.node_limit.map(Setting::NodeLimit),
        // A time limit takes the place of the usual limit on work.
        search.time_limit.map(|_| Setting::WorkLimit(u64::MAX)),
        search.device_memory.map(Setting::MemoryLimit),
    ];
    let limits = goal.limits.iter().map(|limit| Setting::of_rule(limit).0);
    Ok(settings.into_iter().chain(limits).flatten().collect())
}

/// The policy that a board would make of these settings.
pub(super) fn policy<'a>(
    criterion: owatree_core::Criterion<'a>,
    settings: &[Setting],
) -> Result<Policy<'a>> {
    let mut own = settings
        .iter()
        .filter(|it| !matches!(it, Setting::MemoryLimit(_)));
    own.try_fold(Policy::of_wire(criterion), |policy, &setting| {
        let what = setting.limit().map_or("one of these options".into(), typed);
        let refusal = |_| Error::options(message!("the planner does not take {}", what));
        policy.with(setting).map_err(refusal)
    })
}

fn check(request: &Request) -> Result<()> {
    request.check_for(ROUTE)?;
    let (goal, search) = (&request.goal, &request.search);
    goal.check()?;
    let mut links =
        (goal.required.iter().chain(&goal.forbidden)).chain(goal.current.iter().flatten());
    Error::first_of(&[
        (
            (search.max_nodes).is_some_and(|nodes| !(1..=32_767).contains(&nodes)),
            "`max-nodes` must be from 1 to 32,767",
        ),
        (
            links.any(|link| link.ends.is_none()),
            "route knows a link by its two nodes, and not by a row",
        ),
    ])
}

/// A planner does without a required link that it cannot use, which would hide a contradiction.
fn check_required(commands: &[Command], roots: &[Address], labels: &Labels) -> Result<()> {
    let with_rule = |wanted: LinkRule| -> IndexSet<[u32; 2]> {
        let links = commands.iter().filter_map(|&command| match command {
            Command::SetLink([a, b], rule) if rule == wanted => Some([a.min(b), a.max(b)]),
            _ => None,
        });
        links.map(|ends| ends.map(|node| node as u32)).collect()
    };
    let roots: Vec<_> = roots.iter().map(|&root| root as u32).collect();
    let (mut parts, forbidden) = (
        Parts::new(labels.len(), &roots),
        with_rule(LinkRule::Forbidden),
    );
    for ends in with_rule(LinkRule::Required) {
        let fault = if forbidden.contains(&ends) {
            "is forbidden too"
        } else if !parts.join(ends) {
            "closes a cycle or joins two roots"
        } else {
            continue;
        };
        let [one, other] = ends.map(|node| labels.get(node));
        let error = Error::input(message!("the link \"{one}\",\"{other}\" {fault}"));
        return Err(error.in_option("require").because(Cause::Options));
    }
    Ok(())
}

/// `None` for a node that is not there.
type Lookup<'a> = dyn FnMut(&str) -> Result<Option<Address>> + 'a;

/// The rules of a usual node and of each named one, and the unit of their traffic.
fn node_rules(
    goal: &Goal,
    address: &mut Lookup<'_>,
) -> Result<(NodeRules, IndexMap<Address, NodeRules>, Figure)> {
    let of_rows = goal
        .nodes
        .iter()
        .filter_map(|row| Some((&row.node, row.traffic.as_ref()?)));
    let traffic = goal
        .traffic
        .iter()
        .map(|(label, traffic)| (label, traffic))
        .chain(of_rows);
    let (senders, mut figures): (Vec<_>, Vec<_>) = (traffic.filter(|_| goal.counts_traffic()))
        .map(|(label, traffic)| (label, traffic.clone()))
        .unzip();
    figures.push(Figure::ONE);
    let scaled = Multiples::fitting(&figures, Size::Each, MOST_TRAFFIC)
        .filter(|_| !figures.iter().any(Figure::is_negative));
    let scaled = scaled.ok_or_else(|| {
        Error::input(message!(
            "the figures must be from 0 to {MOST_TRAFFIC} times their common factor"
        ))
        .in_option("traffic")
    })?;
    let mut usual = NodeRules::RELAY;
    usual.traffic = scaled.numbers[senders.len()] as u32;

    let mut nodes = IndexMap::new();
    let mut change = |label: &str, change: &dyn Fn(&mut NodeRules)| {
        address(label).map(|node| {
            node.into_iter()
                .for_each(|node| change(nodes.entry(node).or_insert(usual)))
        })
    };
    for (label, &traffic) in senders.into_iter().zip(&scaled.numbers) {
        change(label, &|rules| rules.traffic = traffic as u32)?;
    }
    for row in &goal.nodes {
        let limit = |own: Option<u32>, before| {
            own.map(|own| u16::try_from(own).unwrap_or(u16::MAX))
                .or(before)
        };
        change(&row.node, &|rules| {
            rules.max_children = limit(row.max_children, rules.max_children);
            rules.max_degree = limit(row.max_degree, rules.max_degree);
            rules.max_depth = limit(row.max_depth, rules.max_depth);
        })?;
    }
    for label in &goal.leaves {
        change(label, &|rules| rules.max_children = Some(0))?;
    }
    for label in &goal.roots {
        change(label, &|rules| rules.root = true)?;
    }
    Ok((usual, nodes, scaled.unit))
}

/// What the node table says of mains power and loads. A later row's cell replaces an earlier one's.
fn relays(goal: &Goal, units: &Units, address: &mut Lookup<'_>) -> Result<Vec<Command>> {
    let mut relays = IndexMap::<_, (bool, Option<u32>)>::new();
    for row in (goal.nodes.iter()).filter(|row| row.mains.is_some() || row.max_load.is_some()) {
        if let Some(node) = address(&row.node)? {
            let (mains, max_load) = relays.entry(node).or_default();
            *mains = row.mains.unwrap_or(*mains);
            *max_load = (row.max_load.as_ref().map(|most| units.load(most))).or(*max_load);
        }
    }
    let command = |(node, (mains, max_load))| Command::SetRelay {
        node,
        mains,
        max_load,
    };
    Ok(relays.into_iter().map(command).collect())
}

fn links(names: &[LinkName], address: &mut Lookup<'_>) -> Result<Vec<[Address; 2]>> {
    let mut links = Vec::new();
    for [one, other] in names.iter().filter_map(|name| name.ends.as_ref()) {
        links.extend(address(one)?.zip(address(other)?).map(<[Address; 2]>::from));
    }
    Ok(links)
}

/// The parents of the nodes that a tree joins to a root.
fn hang(tree: &[[Address; 2]], roots: impl Iterator<Item = Address>) -> Vec<Command> {
    let mut neighbours = HashMap::<_, Vec<_>>::default();
    for &[one, other] in tree {
        neighbours.entry(one).or_default().push(other);
        neighbours.entry(other).or_default().push(one);
    }
    let mut below = |node| neighbours.remove(&node).map(|children| (node, children));
    let (mut queue, mut parents): (VecDeque<_>, _) =
        (roots.filter_map(&mut below).collect(), Vec::new());
    while let Some((parent, children)) = queue.pop_front() {
        for (node, further) in children.into_iter().filter_map(&mut below) {
            parents.push(Command::SetParent { node, parent });
            queue.push_back((node, further));
        }
    }
    parents
}
