//! Splitting where the recent trees of the ascent disagree: on a node's depth or on its parent.
//!
//! The items are the arcs, and then each place, which stands for "its node is no deeper".

use super::FlowSpace;
use super::layers::Sizes;
use crate::memory::Arena;

use crate::space::Split;
use crate::target::Index;

/// What is known of an item. Pairs are for dropping and for taking it.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Record {
    /// How much the bound has risen for each unit of distance and stake; zero if never tried.
    rates: [f32; 2],
    /// At its latest split: each half's distance from the recent trees times the stake, the
    /// height, and the gap to the ceiling.
    reaches: [f32; 2],
    height: f64,
    gap: f64,
}

pub(super) struct Splitter<'a> {
    records: &'a mut [Record],
    mean_rates: [[f32; 2]; 2],
    /// The half that is being bounded: its item, and whether it takes it.
    present: Option<(usize, bool)>,
    arcs: usize,
    /// The recent trees' use of each item, and what is at stake at each node.
    usage: &'a mut [f32],
    stakes: &'a mut [f32],
}

impl<'a> Splitter<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Self {
        let items = 2 * sizes.links + sizes.places;
        Self {
            records: arena.take(items),
            mean_rates: [[0.0; 2]; 2],
            present: None,
            arcs: 2 * sizes.links,
            usage: arena.take(items),
            stakes: arena.take(sizes.nodes),
        }
    }

    pub(super) fn forget(&mut self) {
        self.records.fill(bytemuck::Zeroable::zeroed());
        (self.mean_rates, self.present) = ([[0.0; 2]; 2], None);
    }

    /// Notes the height that the present half has reached.
    pub(super) fn learn(&mut self, height: f64) {
        let Some((item, take)) = self.present.take() else {
            return;
        };
        let (record, side) = (&mut self.records[item], usize::from(take));
        let rise = (height - record.height)
            .min(record.gap)
            .max(record.gap * 1e-3);
        let observed = rise as f32 / record.reaches[side];
        let blend = |old: &mut f32, rate: f32| {
            *old += if *old > 0.0 { rate } else { 1.0 } * (observed - *old);
        };
        blend(&mut record.rates[side], 0.3);
        blend(
            &mut self.mean_rates[usize::from(item >= self.arcs)][side],
            0.05,
        );
    }

    /// The expected rise of the bound in each half.
    fn rises(&self, item: usize, reaches: [f32; 2]) -> [f32; 2] {
        let kind = usize::from(item >= self.arcs);
        [0, 1].map(|side| {
            let known = [
                self.records[item].rates[side],
                self.mean_rates[kind][side],
                self.mean_rates[1 - kind][side],
            ];
            reaches[side] * known.into_iter().find(|&rate| rate > 0.0).unwrap_or(1.0)
        })
    }
}

impl FlowSpace<'_> {
    pub(super) fn decide_own(&mut self, item: usize, take: bool) {
        let (network, choices) = (&self.base.network, &mut self.base.choices);
        self.splitter.present = Some((item, take));
        match item.checked_sub(2 * network.links) {
            None if take => choices.take_arc(network, item),
            None => choices.drop_arc(item),
            Some(place) => {
                let (node, depth) = self.layers.sizes.node_and_depth(place);
                self.history.decide(node, depth, take);
            }
        }
    }

    /// The item whose halves promise to raise the bound most. `None` only if no node has two open
    /// arcs into it.
    pub(super) fn choose_split(&mut self, gap: f64) -> Option<Split> {
        self.measure_usage();
        let (network, choices) = (&self.base.network, &self.base.choices);
        let (splitter, arcs) = (&self.splitter, 2 * network.links);
        let (mut best, mut best_score) = (None, 0.0);
        let mut offer = |item: usize, usage: f32, stake: f32| {
            let reaches = [usage, 1.0 - usage].map(|distance| distance.max(1e-4) * stake);
            let [dropped, taken] = splitter.rises(item, reaches);
            if best.is_none() || dropped * taken > best_score {
                (best, best_score) = (Some((item, reaches, usage)), dropped * taken);
            }
        };
        for node in network.non_roots() {
            let stake = splitter.stakes[node];
            let ways =
                || (network.arcs_from(node).map(|arc| arc ^ 1)).filter(|&arc| choices.is_open(arc));
            if ways().nth(1).is_some() {
                ways().for_each(|arc| offer(arc, splitter.usage[arc], stake * self.risk(arc / 2)));
            }
            let [least, greatest] = self.history.depths[node];
            let mut within = 0.0;
            for item in (least..greatest).map(|depth| arcs + self.layers.place(node, depth.into()))
            {
                within += splitter.usage[item];
                if (0.02..0.98).contains(&within) {
                    offer(item, within, stake);
                }
            }
        }
        let (item, reaches, usage) = best?;
        let record = &mut self.splitter.records[item];
        record.reaches = reaches.map(|reach| reach.max(0.05));
        (record.height, record.gap) = (self.ascent.height, gap);
        // A usage of 0 or 1 makes the search go first where the recent trees are.
        Some(Split {
            item: item as Index,
            usage: f32::from(usage > 0.5),
        })
    }

    fn measure_usage(&mut self) {
        let (network, layers, splitter) = (&self.base.network, &self.layers, &mut self.splitter);
        splitter.usage.fill(0.0);
        for (number, hop) in layers.live() {
            let part = self.ascent.loads[number].usage;
            splitter.usage[hop.arc as usize] += part;
            splitter.usage[splitter.arcs + hop.to as usize] += part;
        }
        // A decision at a node matters as much as the routes through it.
        splitter.stakes.fill(1.0);
        for leg in 0..layers.leg_count() {
            let arc = layers.hops()[layers.legs[leg] as usize].arc;
            splitter.stakes[network.head(arc as usize)] += layers.flows[leg];
        }
    }

    /// A mix of trees hides most of a link that is dear, above all in only some scenarios.
    fn risk(&self, link: usize) -> f32 {
        let graph = self.base.network.problem.graph();
        let costs = (0..graph.scenarios()).map(|scenario| graph.cost(link, scenario));
        let (least, greatest) = costs.fold((i64::MAX, i64::MIN), |(least, greatest), cost| {
            (least.min(cost), greatest.max(cost))
        });
        let size = 0.3 * (greatest - least) as f64 + 0.1 * greatest.abs() as f64;
        (1.0 + size / self.ascent.unit).min(1e3) as f32
    }
}
