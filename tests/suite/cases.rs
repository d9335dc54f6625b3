//! Replays whose results are known: `tests/cases`, and the paper's worked examples.

use serde::Deserialize;

use crate::support::{HOUR, Job, Price, Row, Sandbox, T0, assert_close};

#[derive(Deserialize)]
struct Case {
    slot_seconds: i64,
    on_demand_price: f64,
    pool: i64,
    jobs: Vec<(String, i64, i64, i64, i64)>,
    prices: Vec<(i64, f64, bool)>,
    expected: Vec<Expected>,
}

#[derive(Deserialize)]
struct Expected {
    billing: String,
    policy: String,
    jobs: Vec<(i64, i64, i64, f64, f64)>,
}

fn costs_in_input_order(sandbox: &Sandbox) -> Vec<Row> {
    let mut rows = sandbox.table("out/costs");
    rows.sort_by_key(|row| row.int("row"));
    rows
}

fn check(line: usize, case: &Case) {
    let jobs = case.jobs.iter().map(|(id, arrival, deadline, work, parallelism)| {
        Job::new(id, *arrival, deadline - arrival, *work, *parallelism)
    });
    let prices = case.prices.iter().map(|&(time, spot, available)| Price::new(time, spot, available));
    let sandbox = Sandbox::new();
    sandbox.write_jobs(&jobs.collect::<Vec<_>>());
    sandbox.write_prices(&prices.collect::<Vec<_>>(), case.on_demand_price);
    for Expected { billing, policy, jobs } in &case.expected {
        let options = format!(
            "--ec2 prices.parquet,billing={billing} --policy {policy} --slot {}s --self-owned {} \
             --past-end hold --tables costs",
            case.slot_seconds, case.pool
        );
        sandbox.replay(&options).succeeds();
        let rows = costs_in_input_order(&sandbox);
        assert_eq!(rows.len(), jobs.len());
        for (row, expected) in rows.iter().zip(jobs) {
            let matches = row.int("self_owned") == expected.0
                && row.int("spot_seconds") == expected.1
                && row.int("on_demand_seconds") == expected.2
                && (row.float("spot_cost") - expected.3).abs() < 6e-9
                && (row.float("on_demand_cost") - expected.4).abs() < 6e-9;
            assert!(matches, "line {line}, {billing}: expected {expected:?}, found {row:?}");
        }
    }
}

#[test]
fn every_expected_value_matches() {
    let lines: Vec<&str> = include_str!("../cases/replays.jsonl").lines().collect();
    assert_eq!(lines.len(), 12);
    for (index, line) in lines.into_iter().enumerate() {
        check(index + 1, &serde_json::from_str(line).unwrap());
    }
}

const SLOT: i64 = 300;

/// Runs `dynalloc` with β = 0.5 where spot is open for the first half of every hour.
fn paper_example(jobs: &[Job], pool: i64, beta0: f64) -> Sandbox {
    let price = |half: i64| Price::new(T0 + half * HOUR / 2, [0.1, 0.9][half as usize % 2], true);
    let sandbox = Sandbox::with(jobs, &(0..10).map(price).collect::<Vec<_>>());
    let policy = format!("dynalloc:beta=0.5,bid=0.2,beta0={beta0}");
    sandbox.replay(&format!("--ec2 prices.parquet --self-owned {pool} --policy {policy}")).succeeds();
    sandbox
}

#[test]
fn the_papers_job_bids_for_four_three_and_four_spot_instances() {
    let sandbox = paper_example(&[Job::new("j", T0, 42 * SLOT, 122 * SLOT, 4)], 0, 0.0);
    let leases = sandbox.table("out/allocations");
    let slot = |lease: &Row, column| (lease.time(column) - T0) / SLOT;
    let mut spot: Vec<_> = leases
        .iter()
        .filter(|lease| lease.text("kind") == "spot")
        .map(|lease| (slot(lease, "start"), slot(lease, "end"), lease.int("instances")))
        .collect();
    spot.sort();
    assert_eq!(spot, [(0, 6, 4), (12, 18, 3), (24, 30, 4)]);

    // Every spot hour is cut short, so it is free. The other 56 slots take five on-demand hours.
    let job = &sandbox.table("out/costs")[0];
    assert_eq!(job.int("spot_seconds"), 66 * SLOT);
    assert_eq!(job.int("on_demand_seconds"), 56 * SLOT);
    assert_eq!(job.int("evictions"), 3);
    assert_close(job.float("cost"), 5.0 * 0.25, job);
}

/// The self-owned instances and on-demand seconds of the paper's two jobs that share a pool of two.
fn shared_pool(beta0: f64) -> Vec<(i64, i64)> {
    let jobs = [4, 6].map(|hours| Job::new("j", T0, 2 * HOUR, hours * HOUR, 4));
    let rows = costs_in_input_order(&paper_example(&jobs, 2, beta0));
    rows.iter().map(|row| (row.int("self_owned"), row.int("on_demand_seconds"))).collect()
}

#[test]
fn the_naive_rule_gives_the_pool_to_the_job_that_does_not_need_it() {
    assert_eq!(shared_pool(0.0), [(2, 0), (0, 2 * HOUR)]);
}

#[test]
fn a_beta0_of_one_half_saves_the_pool_for_the_job_that_needs_it() {
    assert_eq!(shared_pool(0.5), [(0, 0), (2, 0)]);
}
