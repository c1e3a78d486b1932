//! Chooses among three uplinks by several criteria: `cargo run --example criteria`.

use owatree::{Network, Request, Weights};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = Network::builder(["day", "night", "storm"])?;
    for costs in [[1, 1, 12], [6, 6, 7], [3, 4, 9]] {
        builder.link("gateway", "barn", costs)?;
    }
    let network = builder.build();

    let worst = Request::new().weights(Weights::Worst(1));
    for (name, request) in [
        ("mean", Request::new().weights(Weights::Mean)),
        ("worst total", worst.clone()),
        ("worst regret", worst.regret(true)),
    ] {
        let plan = request.solve(&network)?;
        let tree = plan.tree().ok_or("there is no tree")?;
        println!(
            "{name}: row {}, value {:.4}",
            network.row(tree.links()[0]),
            tree.value()
        );
    }
    Ok(())
}
