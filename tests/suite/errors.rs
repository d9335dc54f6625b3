//! Bad input: status 1 for bad data and 2 for bad usage, with a message that names the fault.

use std::fs;
use std::sync::Arc;

use arrow::array::{ArrayRef, BooleanArray, Float64Array, Int64Array};

use crate::support::{DAY, HOUR, Job, Price, Sandbox, T0, job_columns, price_columns, replace};

const EC2: &str = "--ec2 prices.parquet";

fn one_job() -> [Job; 1] {
    [Job::new("a", T0, 2 * HOUR, HOUR, 1)]
}

fn one_price() -> [Price; 1] {
    [Price::new(T0, 0.1, true)]
}

#[test]
fn a_missing_file_is_named() {
    let sandbox = Sandbox::small();
    sandbox.replay("--ec2 absent.parquet").fails(1, &["absent.parquet"]);
    sandbox.run("replay --jobs absent.parquet --ec2 prices.parquet --out out").fails(1, &["absent.parquet"]);
    assert_eq!(sandbox.list("."), ["jobs.parquet", "prices.parquet"]);
}

#[test]
fn a_truncated_file_is_named() {
    for name in ["jobs.parquet", "prices.parquet"] {
        let sandbox = Sandbox::small();
        let bytes = fs::read(sandbox.path(name)).unwrap();
        for length in [0, 4, 11, bytes.len() / 2, bytes.len() - 1] {
            fs::write(sandbox.path(name), &bytes[..length]).unwrap();
            sandbox.replay(EC2).fails(1, &[name]);
        }
    }
}

#[test]
fn damaged_pages_under_a_whole_footer_are_an_error() {
    for name in ["jobs.parquet", "prices.parquet"] {
        let sandbox = Sandbox::small();
        let mut bytes = fs::read(sandbox.path(name)).unwrap();
        bytes[4..100].fill(0xff);
        fs::write(sandbox.path(name), bytes).unwrap();
        sandbox.replay(EC2).fails(1, &[name]);
    }
}

#[test]
fn a_missing_column_is_named() {
    let sandbox = Sandbox::small();
    for column in ["timestamp", "spot_price"] {
        sandbox.write_parquet("bad.parquet", replace(price_columns(&one_price(), 0.25), column, None));
        sandbox.replay("--ec2 bad.parquet").fails(1, &["bad.parquet", column]);
    }
    for column in ["arrival", "work_seconds"] {
        sandbox.write_parquet("jobs.parquet", replace(job_columns(&one_job()), column, None));
        sandbox.replay(EC2).fails(1, &["jobs.parquet", column]);
    }
}

#[test]
fn a_column_of_the_wrong_type_is_named() {
    let sandbox = Sandbox::small();
    let flags = || Some(Arc::new(BooleanArray::from(vec![true])) as ArrayRef);
    for column in ["timestamp", "spot_price", "on_demand_price"] {
        sandbox.write_parquet("bad.parquet", replace(price_columns(&one_price(), 0.25), column, flags()));
        sandbox.replay("--ec2 bad.parquet").fails(1, &["bad.parquet", column]);
    }
    for column in ["arrival", "deadline", "work_seconds", "parallelism"] {
        sandbox.write_parquet("jobs.parquet", replace(job_columns(&one_job()), column, flags()));
        sandbox.replay(EC2).fails(1, &["jobs.parquet", column]);
    }
}

#[test]
fn jobs_and_prices_in_each_others_place_are_refused() {
    let sandbox = Sandbox::small();
    sandbox.replay("--ec2 jobs.parquet").fails(1, &["jobs.parquet"]);
    sandbox.run("replay --jobs prices.parquet --ec2 prices.parquet --out out").fails(1, &["prices.parquet"]);
}

#[test]
fn files_without_rows_are_refused() {
    Sandbox::with(&[], &one_price()).replay(EC2).fails(1, &["jobs.parquet"]);
    Sandbox::with(&one_job(), &[]).replay(EC2).fails(1, &["prices.parquet"]);
}

#[test]
fn a_history_without_a_usable_price_is_refused() {
    let sandbox = Sandbox::small();
    for price in [Some(f64::NAN), Some(f64::INFINITY), Some(-0.5), None] {
        let spot = Arc::new(Float64Array::from(vec![price]));
        sandbox.write_parquet("bad.parquet", replace(price_columns(&one_price(), 0.25), "spot_price", Some(spot)));
        sandbox.replay("--ec2 bad.parquet").fails(1, &["bad.parquet"]);
    }
}

#[test]
fn bad_option_values_are_usage_errors() {
    let sandbox = Sandbox::small();
    for (options, word) in [
        ("--colour", "--colour"),
        ("--policy cheapest", "dynalloc"),
        ("--policy dynalloc:gamma=0.5", "gamma"),
        ("--policy dynalloc:theta=0.5", "theta"),
        ("--policy dynalloc:beta=1", "beta"),
        ("--policy dynalloc:beta=-0.1", "beta"),
        ("--policy dynalloc:beta=0.1234567", "beta"),
        ("--policy dynalloc:beta=", "beta"),
        ("--policy dynalloc:beta0=1", "beta0"),
        ("--policy jain:theta=1.1", "theta"),
        ("--policy jain:bid=cheap", "cheap"),
        ("--policy jain:bid=-1", "bid"),
        ("--policy jain --policy jain:theta=1", "jain"),
        ("--slot 0s", "slot"),
        ("--slot 1500ms", "slot"),
        ("--slot soon", "slot"),
        ("--self-owned many", "--self-owned"),
        ("--self-owned=-1", "--self-owned"),
        ("--align middle", "start"),
        ("--past-end stop", "repeat"),
        ("--tables everything", "allocations"),
        ("--format xml", "json"),
        ("--threads many", "--threads"),
        ("--ec2 prices.parquet", "name"),
        ("--azure prices.parquet,colour=red", "colour"),
        ("--azure prices.parquet,billing=monthly", "ec2-hourly"),
        ("--azure prices.parquet,on-demand=free", "free"),
        ("--azure prices.parquet,eviction-rate=150%", "eviction-rate"),
        ("--azure prices.parquet,eviction-rate=10%,outage=long", "outage"),
    ] {
        sandbox.replay(&format!("{EC2} {options}")).fails(2, &[word]);
    }
    sandbox.replay("").fails(2, &["--ec2", "--azure"]);
    sandbox.run("replay --ec2 prices.parquet --out out").fails(2, &["--jobs"]);
    assert_eq!(sandbox.list("."), ["jobs.parquet", "prices.parquet"]);
}

#[test]
fn jobs_before_the_history_get_both_ranges_and_the_remedy() {
    let jobs = [0, 3].map(|day| Job::new("a", T0 + day * DAY, HOUR, HOUR, 1));
    let prices = [40, 50].map(|day| Price::new(T0 + day * DAY, 0.1, true));
    let sandbox = Sandbox::with(&jobs, &prices);
    let words = ["2024-01-01", "2024-01-04", "2024-02-10", "2024-02-20", "--align start"];
    sandbox.replay(EC2).fails(1, &words);
    sandbox.replay(&format!("{EC2} --align start")).succeeds();
}

#[test]
fn the_first_record_covers_its_own_slot_and_no_more() {
    Sandbox::with(&one_job(), &[Price::new(T0 + 299, 0.1, true)]).replay(EC2).succeeds();
    let late = Sandbox::with(&one_job(), &[Price::new(T0 + 300, 0.1, true)]);
    late.replay(EC2).fails(1, &["--align start"]);
}

#[test]
fn a_missing_on_demand_price_gets_the_remedy() {
    let sandbox = Sandbox::small();
    sandbox.write_parquet("prices.parquet", replace(price_columns(&one_price(), 0.25), "on_demand_price", None));
    sandbox.replay(EC2).fails(1, &["on-demand="]);
    sandbox.replay(&format!("{EC2},on-demand=0.25")).succeeds();
    sandbox.replay("--azure spot=0.1").fails(1, &["on-demand="]);
}

/// One good job, in row 3. The others lie before the history, which must not matter.
fn with_bad_jobs() -> Sandbox {
    let jobs = [
        Job::new("too-much", T0 - DAY, HOUR, 2 * HOUR + 1, 2),
        Job::new("no-work", T0 - DAY, HOUR, 0, 2),
        Job::new("just-fits", T0, HOUR, 2 * HOUR, 2),
        Job::new("backwards", T0 - DAY, -HOUR, 60, 2),
        Job::new("no-instances", T0 - DAY, HOUR, 60, 0),
    ];
    Sandbox::with(&jobs, &one_price())
}

#[test]
fn infeasible_and_empty_jobs_are_skipped_and_counted() {
    let sandbox = with_bad_jobs();
    let outcome = sandbox.replay(EC2);
    let text = format!("{}{}", outcome.succeeds(), outcome.stderr);
    assert!(text.lines().any(|line| line.contains("skipped") && line.contains('4')), "{text}");

    let skipped = sandbox.table("out/skipped");
    let found: Vec<_> = skipped.iter().map(|row| (row.int("row"), row.text("job_id"))).collect();
    assert_eq!(found, [(1, "too-much"), (2, "no-work"), (4, "backwards"), (5, "no-instances")]);
    assert_ne!(skipped[0].text("reason"), skipped[1].text("reason"));
    assert!(sandbox.table("out/summary").iter().all(|row| row.int("jobs") == 1));
    assert!(sandbox.table("out/costs").iter().all(|row| row.int("row") == 3));
}

#[test]
fn strict_makes_a_skipped_job_an_error() {
    let sandbox = with_bad_jobs();
    sandbox.replay(&format!("{EC2} --strict")).fails(1, &["too-much"]);
    assert!(!sandbox.path("out").exists());
    Sandbox::small().replay(&format!("{EC2} --strict")).succeeds();
}

#[test]
fn a_trace_with_every_job_skipped_is_an_error() {
    let sandbox = Sandbox::small();
    for work in [0, -1, i64::MAX, i64::MIN] {
        let work = Arc::new(Int64Array::from(vec![work]));
        sandbox.write_parquet("jobs.parquet", replace(job_columns(&one_job()), "work_seconds", Some(work)));
        sandbox.replay(EC2).fails(1, &["jobs.parquet"]);
    }
}
