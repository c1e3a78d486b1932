//! Prints a parent table: `cargo run --example parents -- docs/examples/farm.csv gateway`.

use owatree::read::ReadOptions;
use owatree::{Objective, Request};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, root] = &arguments[..] else {
        return Err("give a network's file and its root".into());
    };
    let network = ReadOptions::new().read_files(&[file])?.network;
    let plan = Request::new()
        .root(root)
        .objective(Objective::Paths)
        .solve(&network)?;

    let routes = plan.routes().ok_or(plan.reason().unwrap_or_default())?;
    for (node, route) in routes.iter() {
        let parent = route.parent.map_or("-", |parent| network.label(parent));
        println!("{:?} -> {parent:?}", network.label(node));
    }
    Ok(())
}
