//! The report's figures, on cases worked out by hand.

use super::{DEAREST, POOLS, TIMELINE};
use crate::support::{DAY, HOUR, Job, Price, Sandbox, T0, assert_close, assert_near};

/// The summary's `cost`, `restart_cost`, `rounding_cost` and `free_value`, and the bar's label.
#[track_caller]
fn assert_split(sandbox: &Sandbox, options: &str, expected: [f64; 4], label: &str) {
    sandbox.replay(options).succeeds();
    let row = &sandbox.table("out/summary")[0];
    for (name, value) in ["cost", "restart_cost", "rounding_cost", "free_value"].into_iter().zip(expected) {
        assert_close(row.float(name), value, (name, options));
    }
    assert_eq!(sandbox.report("out").section("Why they differ").texts("text")[1], label, "{options}");
}

#[test]
fn the_bill_splits_into_work_restarts_rounding_and_free_time() {
    // With restarts of 10 minutes, spot runs 90 minutes at $0.12, is evicted, and runs 50 at $0.18.
    let prices = [(0, 0.12), (90 * 60, 0.5), (2 * HOUR, 0.18), (DAY, 0.18)];
    let prices = prices.map(|(time, spot)| Price::new(T0 + time, spot, true));
    let sandbox = Sandbox::with(&[Job::new("a", T0, 10 * HOUR, 2 * HOUR, 1)], &prices);
    let spot = |billing| format!("--ec2 prices.parquet,restart=10m,billing={billing} --policy spot-first:bid=0.2");
    assert_split(&sandbox, &spot("ec2-hourly"), [0.30, 0.05, 0.03, 0.06], "26.7% unused, $0.06 free");
    assert_split(&sandbox, &spot("ec2-per-second"), [0.33, 0.05, 0.0, 0.0], "15.2% unused");
    assert_split(&sandbox, &spot("azure"), [0.33, 0.05, 0.0, 0.0], "15.2% unused");
    // On demand, it runs 130 minutes and pays for 180.
    let on_demand = "--ec2 prices.parquet,restart=10m,on-demand=0.6 --policy on-demand";
    assert_split(&sandbox, on_demand, [1.8, 0.1, 0.5, 0.0], "33.3% unused");
}

#[test]
fn a_minimum_counts_as_rounding() {
    let sandbox = Sandbox::new();
    sandbox.write_jobs(&[Job::new("a", T0, 15, 30, 2)]);
    let options = "--ec2 spot=1,on-demand=3.6,billing=ec2-per-second --policy on-demand";
    assert_split(&sandbox, options, [0.12, 0.0, 0.09, 0.0], "75.0% unused");
}

#[test]
fn a_pool_breaks_even_at_its_saving_per_added_machine_and_hour() {
    // In 20 hours, one job needs 4 instances for 10 hours and the next needs 1 for 5.
    let sandbox = Sandbox::new();
    sandbox.write_jobs(&[
        Job::new("a", T0, 10 * HOUR, 40 * HOUR, 4),
        Job::new("b", T0 + 15 * HOUR, 5 * HOUR, 5 * HOUR, 1),
    ]);
    let table = |pools: &str| -> Vec<String> {
        sandbox.replay(&format!("--azure spot=0.1,on-demand=0.4 --policy on-demand --self-owned {pools}")).succeeds();
        sandbox.report("out").section(POOLS).rows().iter().map(|row| row[1..5].join(" ")).collect()
    };
    assert_eq!(table("0,2,4"), ["0 - $18.00 $0.00", "2 $0.2500 $8.00 $10.00", "4 $0.2250 $0.00 $18.00"]);
    assert_eq!(table("4,2"), ["2 - $8.00 $0.00", "4 $0.2000 $0.00 $8.00"]);
}

#[test]
fn the_dearest_jobs_are_the_ten_that_cost_most() {
    let sandbox = Sandbox::new();
    let job = |n: i64| Job::new(&format!("h{}", n * 7 % 30 + 1), T0, 2 * DAY, (n * 7 % 30 + 1) * HOUR, 1);
    sandbox.write_jobs(&(0..30).map(job).collect::<Vec<_>>());
    sandbox.replay("--azure spot=0.1,on-demand=1 --policy on-demand").succeeds();
    let found: Vec<_> = sandbox.report("out").section(DEAREST).rows().iter().map(|row| row[..2].join(" ")).collect();
    assert_eq!(found, (21..=30).rev().map(|hours| format!("h{hours} ${hours}.00")).collect::<Vec<_>>());
}

#[test]
fn one_slot_of_spike_and_one_of_outage_survive_in_a_long_history() {
    const SLOTS: i64 = 100_000;
    let record = |slot: i64| {
        let spot = if slot == 30_123 { 0.25 } else { 0.05 + 0.001 * (slot % 7) as f64 };
        Price::new(T0 + 300 * slot, spot, slot != 70_321)
    };
    let jobs = [Job::new("first", T0, HOUR, 60, 1), Job::new("last", T0 + 300 * SLOTS - HOUR, HOUR, 60, 1)];
    let sandbox = Sandbox::with(&jobs, &(0..=SLOTS).map(record).collect::<Vec<_>>());
    sandbox.replay("--azure prices.parquet --policy spot-first").succeeds();
    let chart = sandbox.report("out").section(TIMELINE).all("div").remove(0);
    let points = |path: &str| -> Vec<(f64, f64)> {
        let pairs = path[1..].split('L').map(|pair| pair.split_once(' ').unwrap());
        pairs.map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).collect()
    };
    let paths = chart.attributes("path", "d");
    let (spot, on_demand) = (points(paths[0]), points(paths[1]));
    assert!(spot.len() < 2000, "{} points", spot.len());
    // The spike just reaches the on-demand price.
    let spikes: Vec<_> = spot.iter().filter(|point| point.1 <= on_demand[0].1).collect();
    assert_eq!(spikes.len(), 1, "{spikes:?}");
    assert_near(spikes[0].0 / on_demand[1].0, 0.301, 0.003, "the spike's place");

    let outages = |name| -> Vec<f64> {
        chart.attributes("rect", name).iter().map(|value| value.trim_end_matches('%').parse().unwrap()).collect()
    };
    assert_eq!(outages("x").len(), 1);
    assert_near(outages("x")[0], 70.3, 0.3, "the outage's place");
    assert!(outages("height")[0] >= 3.0 && outages("width")[0] >= 0.2, "the outage is too small to see");
}
