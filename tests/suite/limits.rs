//! Just inside each documented limit the results are right; past it the run is refused.

use crate::support::scenario::{BILLING_RULES, POLICIES, exists};
use crate::support::{DAY, HOUR, Job, Price, Sandbox, T0, assert_close};

const YEAR_1900: i64 = -2_208_988_800;
const YEAR_2200: i64 = 7_258_118_400;
const TEN_YEARS: i64 = 3650 * DAY;
const MOST_INSTANCES: i64 = 10_000_000;
const FIXED: &str = "--azure spot=0.1,on-demand=0.25";

fn with_jobs(jobs: &[Job]) -> Sandbox {
    Sandbox::with(jobs, &[Price::new(T0, 0.1, true)])
}

fn largest_job() -> Job {
    Job::new("large", T0, TEN_YEARS, TEN_YEARS * MOST_INSTANCES, MOST_INSTANCES)
}

#[test]
fn dates_from_1900_to_2200_are_replayed() {
    let jobs = [YEAR_1900, YEAR_2200 - 2 * HOUR].map(|time| Job::new("j", time, HOUR, HOUR, 1));
    let prices = [Price::new(YEAR_1900, 0.1, true), Price::new(YEAR_2200 - DAY, 0.2, true)];
    let sandbox = Sandbox::with(&jobs, &prices);
    sandbox.replay("--ec2 prices.parquet --policy spot-first:bid=none --slot 1s --past-end hold").succeeds();
    assert_close(sandbox.table("out/summary")[0].float("cost"), 0.3, "one hour at each price");
    assert_eq!(sandbox.table("out/usage").len() as i64, 2 * HOUR);
}

#[test]
fn other_dates_are_refused() {
    let good = Job::new("good", T0, HOUR, HOUR, 1);
    for time in [YEAR_1900 - DAY, YEAR_2200 + 400 * DAY, i64::MAX / 2000, i64::MIN / 2000] {
        let sandbox = with_jobs(&[good.clone(), Job::new("far", time, HOUR, HOUR, 1)]);
        sandbox.replay(FIXED).fails(1, &["jobs.parquet", "1900", "2200"]);

        let sandbox = Sandbox::small();
        sandbox.write_prices(&[T0, time].map(|time| Price::new(time, 0.1, true)), 0.25);
        sandbox.replay("--ec2 prices.parquet").fails(1, &["prices.parquet", "1900", "2200"]);
    }
}

#[test]
fn a_longer_window_is_refused() {
    let sandbox = with_jobs(&[Job::new("long", T0, TEN_YEARS + 30 * DAY, HOUR, 1)]);
    sandbox.replay(FIXED).fails(1, &["10 years"]);
}

#[test]
fn more_parallelism_is_refused() {
    let sandbox = with_jobs(&[Job::new("wide", T0, HOUR, HOUR, MOST_INSTANCES + 1)]);
    sandbox.replay(FIXED).fails(1, &["parallelism"]);
}

#[test]
fn a_higher_price_is_refused() {
    let sandbox = Sandbox::small();
    sandbox.replay("--azure spot=10000.01,on-demand=1").fails(2, &["spot"]);
    sandbox.replay("--azure spot=1,on-demand=10000.01").fails(2, &["on-demand"]);
    for (spot, on_demand) in [(10_000.01, 1.0), (1.0, 10_000.01), (1.0, 1e300)] {
        sandbox.write_prices(&[Price::new(T0, spot, true)], on_demand);
        sandbox.replay("--ec2 prices.parquet").fails(1, &["prices.parquet"]);
    }
}

#[test]
fn the_largest_job_at_the_highest_price_does_not_overflow() {
    let sandbox = with_jobs(&[largest_job()]);
    let mut options = "--self-owned 0,5000000 --tables costs,allocations".to_owned();
    for billing in BILLING_RULES {
        options += &format!(" --ec2 spot=10000,on-demand=10000,billing={billing},name={billing}");
    }
    for (policy, keys) in POLICIES {
        let setting = keys.iter().map(|&key| match key {
            "bid" => "bid=100%".to_owned(),
            _ => format!("{key}=0.999999"),
        });
        options += &format!(" --policy {policy}:{}", setting.collect::<Vec<_>>().join(","));
    }
    sandbox.replay(&options).succeeds();
    let markets_of = |policy| BILLING_RULES.iter().filter(|billing| exists(policy, billing)).count();
    let trials: usize = POLICIES.iter().map(|(policy, _)| markets_of(policy)).sum();
    for table in ["out/summary", "out/sweep", "out/costs"] {
        let rows = sandbox.table(table);
        assert_eq!(rows.len(), 2 * trials);
        for row in rows {
            let hours = (MOST_INSTANCES - row.int("pool")) * TEN_YEARS / HOUR;
            assert_close(row.float("cost"), hours as f64 * 10_000.0, &row);
        }
    }
}

#[test]
fn totals_beyond_64_bits_of_seconds_do_not_overflow() {
    let sandbox = with_jobs(&vec![largest_job(); 6000]);
    let policies = "--policy spot-first --policy on-demand";
    sandbox.replay(&format!("--azure spot=10000,on-demand=10000 {policies} --tables none")).succeeds();
    let hours = 6000.0 * (largest_job().work / HOUR) as f64;
    let summary = sandbox.table("out/summary");
    assert_eq!(summary.len(), 2);
    for row in summary {
        assert_close(row.float("work_hours"), hours, &row);
        assert_close(row.float("cost"), hours * 10_000.0, &row);
        assert_close(row.float("spot_share"), f64::from(row.text("policy") == "spot-first"), &row);
    }
}

#[test]
fn a_grid_holds_at_most_100_000_settings() {
    let list = |count: u32| (1..=count).map(|n| format!("0.{n:03}")).collect::<Vec<_>>().join("/");
    let options = |betas| {
        let grid = format!("beta={},bid={},beta0={}", list(betas), list(100), list(10));
        format!("{FIXED} --self-owned 1 --tables none --policy dynalloc:{grid}")
    };
    let sandbox = Sandbox::small();
    sandbox.replay(&options(100)).succeeds();
    assert_eq!(sandbox.table("out/sweep").len(), 100_000);
    sandbox.replay(&options(101)).fails(2, &["settings"]);
}

#[test]
fn one_second_slots_over_years_work_without_the_usage_table() {
    let sandbox = with_jobs(&[Job::new("long", T0, 1000 * DAY, 1000 * DAY, 1)]);
    let options = "--azure prices.parquet --policy spot-first --slot 1s";
    sandbox.replay(options).fails(1, &["usage", "--tables"]);
    assert_eq!(sandbox.list("."), ["jobs.parquet", "prices.parquet"]);
    sandbox.replay(&format!("{options} --tables costs,allocations")).succeeds();
    assert_close(sandbox.table("out/summary")[0].float("cost"), 2400.0, "24,000 hours of spot");
}
