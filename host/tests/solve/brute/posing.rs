//! A case as the library and the command take it.

use owatree::{
    Capacity, Decimal, Direction, Figure, LinkName, Network, Objective, Request, Weights,
};

use super::limits::Limit;
use super::{Case, label};
use crate::command::Folder;
use crate::oracle::{Formula, exact, whole};

fn subset(mask: usize) -> String {
    let members = (0..3).filter(|scenario| mask >> scenario & 1 == 1);
    members
        .map(|scenario| format!("s{scenario}"))
        .collect::<Vec<_>>()
        .join("+")
}

fn figure(text: &str) -> Figure {
    // A whole number may have only 18 digits, and a decimal any.
    let decimals = (text.split_once('/')).map(|(above, below)| format!("{above}e-99/{below}e-99"));
    decimals.as_deref().unwrap_or(text).parse().unwrap()
}

fn with<T>(
    request: Request,
    values: impl IntoIterator<Item = T>,
    set: impl FnMut(Request, T) -> Request,
) -> Request {
    values.into_iter().fold(request, set)
}

impl Limit {
    fn add_to(
        &self,
        request: Request,
        general: fn(Request, u32) -> Request,
        own: fn(Request, String, u32) -> Request,
    ) -> Request {
        let request = with(request, self.general.map(|most| most as u32), general);
        with(request, &self.own, |request, &(node, most)| {
            own(request, label(node), most as u32)
        })
    }
}

impl Case {
    fn scenarios(&self) -> Vec<String> {
        (0..self.costs[0].len())
            .map(|scenario| format!("s{scenario}"))
            .collect()
    }

    pub(crate) fn network(&self) -> Network {
        let aside: Vec<_> = (0..self.budgets.len()).map(|at| format!("b{at}")).collect();
        let mut builder = Network::builder([aside.clone(), self.scenarios()].concat()).unwrap();
        for node in 0..self.nodes {
            builder.node(&label(node)).unwrap();
        }
        for (link, &[one, other]) in self.ends.iter().enumerate() {
            let costs =
                (self.budgets.iter().map(|(costs, _)| &costs[link])).chain(&self.costs[link]);
            let costs = costs.map(|cost| cost.parse::<Decimal>().unwrap());
            builder.link(&label(one), &label(other), costs).unwrap();
        }
        if let Some(direction) = self.direction {
            builder.directed(direction);
        }
        if let Some(cost) = self.dead_cost {
            builder.dead_cost(cost.parse::<Decimal>().unwrap());
        }
        let mut network = builder.build();
        (aside.iter()).for_each(|name| network.set_aside(name).unwrap());
        network
    }

    pub(crate) fn request(&self) -> Request {
        let request = self.rules().regret(self.regret);
        match &self.formula {
            Formula::Leximax => request.weights(Weights::Leximax),
            Formula::Owa(weights) => request.weights(weights.parse().unwrap()),
            Formula::Wowa {
                weights,
                importance,
            } => request
                .weights(weights.parse().unwrap())
                .importance(importance.split(',').map(figure)),
            Formula::Masses(masses) => request.capacity(Capacity::masses(
                masses
                    .iter()
                    .map(|(mask, mass)| (subset(*mask), figure(mass))),
            )),
        }
    }

    /// The request without its criterion.
    pub(crate) fn rules(&self) -> Request {
        let by_row = |link: usize| LinkName::row(link as u32 + 1);
        let mut request = Request::new().maximize(self.maximize);
        for (at, (_, limit)) in self.budgets.iter().enumerate() {
            request = request.budget(format!("b{at}"), figure(limit));
        }
        for (node, traffic) in self.traffic.iter().flatten().enumerate() {
            request = request
                .objective(Objective::Paths)
                .traffic(label(node), figure(traffic));
        }
        request = with(request, self.required.map(by_row), Request::require);
        request = with(request, self.forbidden.map(by_row), Request::forbid);
        request = with(
            request,
            self.roots.iter().copied().map(label),
            Request::root,
        );
        request = with(request, self.leaf.map(label), Request::leaf);
        request = self
            .depth
            .add_to(request, Request::max_depth, Request::max_depth_of);
        request = self
            .children
            .add_to(request, Request::max_children, Request::max_children_of);
        request = self
            .degree
            .add_to(request, Request::max_degree, Request::max_degree_of);
        request = with(
            request,
            self.stretch.iter().map(|stretch| figure(stretch.factor)),
            Request::max_stretch,
        );
        let current = self
            .current
            .iter()
            .map(|tree| tree.iter().copied().map(by_row));
        request = with(request, current, Request::current);
        with(
            request,
            self.max_changes.map(|most| most as u32),
            Request::max_changes,
        )
    }

    /// A folder with the case's files, and the options that pose it. In some the first scenario is
    /// written in another unit and with the other sign, which `--scale` undoes.
    pub(crate) fn files(&self) -> (Folder, String) {
        let is_scaled = self.ends.len().is_multiple_of(2);
        let links = self.ends.iter().zip(&self.costs).map(|(ends, costs)| {
            let mut costs = costs.clone();
            if is_scaled {
                costs[0] = (exact(&costs[0]) * -whole(400)).to_string();
            }
            format!("{},{}\n", ends.map(label).join(","), costs.join(","))
        });
        let folder = Folder::with(&format!(
            "source,target,{}\n{}",
            self.scenarios().join(","),
            links.collect::<String>()
        ));
        let limits = [&self.depth, &self.children, &self.degree];
        let row = |node: usize| {
            let own = limits.map(|limit| {
                let own = limit.own.iter().find(|own| own.0 == node);
                own.map_or(String::new(), |own| own.1.to_string())
            });
            let (is_root, is_leaf) = (self.roots.contains(&node), self.leaf == Some(node));
            let traffic = self.traffic.as_ref().map_or("", |traffic| &traffic[node]);
            format!(
                "{},{is_root},{is_leaf},{traffic},{}\n",
                label(node),
                own.join(",")
            )
        };
        let rows: String = (0..self.nodes).map(row).collect();
        folder.write(
            "nodes.csv",
            &format!("node,root,leaf,traffic,max_depth,max_children,max_degree\n{rows}"),
        );
        let mut options = match &self.formula {
            Formula::Leximax => "--weights leximax".to_owned(),
            Formula::Owa(weights) => format!("--weights {weights}"),
            Formula::Wowa {
                weights,
                importance,
            } => format!("--weights {weights} --importance {importance}"),
            Formula::Masses(masses) => {
                let rows = masses
                    .iter()
                    .map(|(mask, mass)| format!("{},{mass}\n", subset(*mask)));
                folder.write(
                    "masses.csv",
                    &format!("subset,mass\n{}", rows.collect::<String>()),
                );
                "--capacity masses.csv".to_owned()
            }
        };
        let numbers = [
            ("max-depth", self.depth.general),
            ("max-children", self.children.general),
            ("max-degree", self.degree.general),
            ("max-changes", self.max_changes),
            ("require", self.required.map(|link| link + 1)),
            ("forbid", self.forbidden.map(|link| link + 1)),
        ];
        let others = [
            Some("nodes nodes.csv".to_owned()),
            is_scaled.then(|| "scale s0=-0.0025".to_owned()),
            self.regret.then(|| "regret".to_owned()),
            self.maximize.then(|| "maximize".to_owned()),
            self.traffic.as_ref().map(|_| "objective paths".to_owned()),
            self.stretch
                .as_ref()
                .map(|stretch| format!("max-stretch {}", stretch.factor)),
            self.direction.map(|way| {
                format!(
                    "directed {}",
                    if way == Direction::Up { "up" } else { "down" }
                )
            }),
            self.current.as_ref().map(|tree| {
                let rows = tree.iter().map(|link| format!("{}\n", link + 1));
                folder.write("now.csv", &format!("row\n{}", rows.collect::<String>()));
                "current now.csv".to_owned()
            }),
        ];
        let numbers = numbers.map(|(option, number)| Some(format!("{option} {}", number?)));
        for option in numbers.into_iter().chain(others).flatten() {
            options += &format!(" --{option}");
        }
        (folder, options)
    }
}
