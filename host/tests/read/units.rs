//! Losses, and costs that are scaled.

use owatree::Decimal;
use owatree::read::{Cost, Missing, ReadOptions};

use crate::{assert_refused, links_with, read, to_csv};

const LOG: &str = "source,target,channel,pdr\na,b,11,0.5\nb,a,11,1\na,b,12,0\na,c,12,1\n";

fn scaled(name: &str, factor: &str) -> ReadOptions {
    ReadOptions::new()
        .maximize(false)
        .scale(name, factor.parse::<Decimal>().unwrap())
}

#[test]
fn a_loss_is_minus_the_logarithm_of_a_hops_delivery() {
    let loss = ReadOptions::new().cost(Cost::Loss).maximize(false);
    // -ln(15/16), and ln 2.
    assert_eq!(links_with(&loss, LOG), "a,b,0.064539,7 a,c,7,0");
    assert_eq!(
        links_with(&loss.clone().tries(1), LOG),
        "a,b,0.693147,7 a,c,7,0"
    );
    assert_refused(
        &loss,
        "source,target,day\na,b,1\n",
        "without delivery ratios",
    );
    assert_refused(&loss.clone().tries(0), LOG, "1 or more");
    assert_refused(&loss.clone().maximize(true), LOG, "--maximize");
    let converted = to_csv(&read(&loss, "source,target,pdr\na,b,0.5\nb,a,1\n").network);
    assert_eq!(
        links_with(&ReadOptions::new().maximize(false), converted),
        "a,b,0.064539"
    );
}

#[test]
fn scaling_is_exact_and_comes_before_other_options() {
    let table = "source,target,km,delay\na,b,0.1,300\nb,c,,7\n";
    let options = scaled("delay", "0.1")
        .scale("km", 3)
        .missing(Missing::Worst);
    assert_eq!(links_with(&options, table), "a,b,0.3,30 b,c,0.7,0.7");
    assert_eq!(
        links_with(&options.max_cost(Decimal::new(5, -1).unwrap()), table),
        "a,b,0.3,30 c,c,0,0"
    );
    assert_refused(
        &scaled("speed", "2"),
        table,
        "--scale: none is named \"speed\"",
    );
    assert_refused(&scaled("km", "2").scale("KM", 3), table, "twice");
    assert_refused(
        &scaled("x", "7"),
        "u,v,x\na,b,9007199254740993001\n",
        "never rounded",
    );
}

#[test]
fn a_negative_factor_makes_a_cost_of_a_gain() {
    let table = "source,target,price,bandwidth\na,b,4,100\n";
    assert_refused(&scaled("price", "2"), table, "link quality");
    let network = read(&scaled("bandwidth", "-0.5"), table).network;
    let plan = owatree::Request::new().solve(&network).unwrap();
    assert_eq!(plan.tree().unwrap().totals(), [4.into(), (-50).into()]);
    assert_eq!(
        links_with(&scaled("price", "-1").maximize(true), table),
        "a,b,-4,100"
    );
    assert_refused(&scaled("11", "-1"), LOG, "worst links would look best");
}

#[test]
fn scaling_changes_neither_what_is_dead_nor_what_is_delivered() {
    let options = scaled("11", "10").scale("12", Decimal::new(5, -1).unwrap());
    assert_eq!(links_with(&options, LOG), "a,b,2560,1024 a,c,20480,64");
    let network = read(&options, LOG).network;
    let dead = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(link, at)| network.is_dead(link, at));
    assert_eq!(dead, [false, true, true, false]);
    let delivery = network.delivery().unwrap();
    assert!(delivery.are_channels());
    assert_eq!(
        (delivery.ratios(0, 0), delivery.success(0, 0)),
        ([Some(0.5), Some(1.0)], 0.5)
    );
    assert_eq!(
        (delivery.ratios(1, 0), delivery.success(1, 0)),
        ([None; 2], 0.0)
    );
}
