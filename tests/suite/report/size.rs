//! The report stays under 2 MB, which `Sandbox::report` checks, whatever the run.

use std::fmt::Write;
use std::fs;

use super::{DEAREST, GRIDS, POOLS, RANKING, REGRET, TIMELINE};
use crate::support::{HOUR, Job, Price, Sandbox, T0};

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn with_thousands_of_markets_and_their_warnings() {
    let sandbox = Sandbox::small();
    let mut text = String::from("timestamp,instance_type,zone,spot_price,on_demand_price\n");
    for series in 0..3000 {
        // Every other series starts too late, and is skipped.
        let (time, name) = (T0 + series % 2 * 100 * HOUR, "x".repeat(1000));
        writeln!(text, "{time},{series}{name},a,0.1{series},0.3").unwrap();
    }
    fs::write(sandbox.path("prices.csv"), text).unwrap();
    sandbox.replay("--azure prices.csv,each=series --policy spot-first").succeeds();
    assert!(sandbox.report("out").section(RANKING).text().contains("of 1500"));
}

#[test]
fn with_thousands_of_pools() {
    let sandbox = Sandbox::small();
    let pools = list(3000, ",", |pool| pool.to_string());
    sandbox
        .replay(&format!("--azure prices.parquet --policy on-demand:beta0=0 --tables none --self-owned {pools}"))
        .succeeds();
    assert!(sandbox.report("out").section(POOLS).text().contains("remaining rows"));
}

#[test]
fn with_huge_grids() {
    let sandbox = Sandbox::small();
    let values = list(5000, "/", |value| format!("0.{:04}", value + 1));
    let policies = format!("--policy spot-first:bid={values} --policy dynalloc:bid=0.2,beta={values}");
    sandbox.replay(&format!("--ec2 prices.parquet {policies}")).succeeds();
    let grids = sandbox.report("out").section(GRIDS);
    let points: Vec<_> = grids.attributes("path", "d").iter().map(|path| path.split('L').count()).collect();
    assert!(points.len() == 2 && points.iter().all(|count| (50..500).contains(count)), "{points:?}");
}

#[test]
fn with_every_chart_full_and_very_long_ids_and_names() {
    // An ampersand takes five bytes in HTML.
    let id = |n: i64| if n % 50 == 0 { "&".repeat(100_000) } else { n.to_string() };
    let job = |n: i64| Job::new(&id(n), T0 + n * HOUR, 6 * HOUR, if n % 50 == 0 { 60 } else { 12 + n % 9 } * HOUR, 12);
    let price = |n: i64| Price::new(T0 + n * 900, 0.02 + 0.03 * (n * n % 11) as f64, n % 4 != 0);
    let sandbox = Sandbox::with(&(0..600).map(job).collect::<Vec<_>>(), &(0..2500).map(price).collect::<Vec<_>>());
    let markets = list(5, " ", |market| format!("--ec2 'prices.parquet,name={market}{}'", "&".repeat(5000)));
    let policies =
        "--policy dynalloc:beta=0.5/0.9,bid=0.1/0.2,beta0=0.5/0.7 --policy jain:theta=0.5/1,bid=0.1/0.2,beta0=0.5";
    sandbox.replay(&format!("{markets} {policies} --self-owned 1,2 --select tola --tables costs,usage")).succeeds();
    let page = sandbox.report("out");
    assert_eq!([TIMELINE, REGRET].map(|heading| page.section(heading).all("figure").len()), [4, 4]);
    assert!(page.section(DEAREST).rows()[0][0].ends_with("&&…"));
}
