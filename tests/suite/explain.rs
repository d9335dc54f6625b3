//! `spotreplay explain`: one job's leases, and how they add up.

use crate::support::{DAY, HOUR, Job, Price, Sandbox, T0, assert_near, cells};

/// A heading such as `jain on ec2, pool 0: $0.3000 with …`, and the cells of the leases under it.
fn cases(text: &str) -> Vec<(&str, Vec<Vec<&str>>)> {
    let blocks = text.split("\n\n").filter(|block| !block.trim().is_empty() && !block.starts_with("Job "));
    blocks.map(|block| (block.lines().next().unwrap(), block.lines().skip(2).map(cells).collect())).collect()
}

fn dollars(text: &str) -> f64 {
    text.split_once('$').unwrap().1.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn each_lease_has_its_times_its_cost_and_why_it_ended() {
    let prices = [
        (0, 0.12, true),
        (5400, 0.5, true),
        (7200, 0.18, true),
        (9000, 0.18, false),
        (10_800, 0.16, true),
        (DAY, 0.16, true),
    ];
    let prices = prices.map(|(time, spot, available)| Price::new(T0 + time, spot, available));
    let sandbox = Sandbox::with(&[Job::new("a", T0, 10 * HOUR, 135 * 60, 1)], &prices);
    sandbox.replay("--ec2 prices.parquet --policy spot-first:bid=0.2").succeeds();
    let outcome = sandbox.run("explain out --job a");
    let [(heading, leases)] = &cases(outcome.succeeds())[..] else { panic!("{}", outcome.stdout) };
    assert!(heading.starts_with("spot-first on ec2, pool 0: $0.2800 with bid=0.2"), "{heading}");
    let expected = [
        (
            "00:00",
            ["1:30:00", "1:00:00", "$0.1200", "$0.1200"],
            "evicted: the price rose above the bid; the started hour is free",
        ),
        ("02:00", ["0:30:00", "0:00:00", "-", "$0.0000"], "evicted: no capacity; the started hour is free"),
        ("03:00", ["0:15:00", "1:00:00", "$0.1600", "$0.1600"], "finished: its work was done"),
    ];
    assert_eq!(leases.len(), expected.len());
    for (lease, (start, figures, reason)) in leases.iter().zip(expected) {
        assert!(lease[2].starts_with(&format!("2024-01-01 {start}")), "{lease:?}");
        assert_eq!((&lease[..2], &lease[3..7], lease[7]), (&["spot", "1"][..], &figures[..], reason));
    }
}

#[test]
fn leases_are_in_order_and_add_up_to_the_table_of_costs() {
    let sandbox = Sandbox::archive();
    let market = "prices.csv,instance-type=m5.large,zone=b,eviction-rate=60%,restart=3m";
    sandbox.replay(&format!("--ec2 {market} --azure {market} --self-owned 0,1")).succeeds();
    let (costs, allocations) = (sandbox.table("out/costs"), sandbox.table("out/allocations"));
    for id in ["j1", "j27", "j40"] {
        let outcome = sandbox.run(&format!("explain out --job {id}"));
        let cases = cases(outcome.succeeds());
        let rows: Vec<_> = costs.iter().filter(|row| row.text("job_id") == id).collect();
        assert_eq!((cases.len(), rows.len()), (22, 22));
        for ((heading, leases), row) in cases.iter().zip(rows) {
            let name = format!("{} on {}, pool {}:", row.text("policy"), row.text("market"), row.int("pool"));
            assert!(heading.starts_with(&name) && heading.contains(row.text("setting")), "{heading}");
            assert_near(dollars(heading), row.float("cost"), 0.000_051, heading);
            let total = leases.iter().map(|lease| dollars(lease[6])).sum();
            assert_near(total, row.float("cost"), 0.000_051 * leases.len() as f64, heading);
            assert!(leases.is_sorted_by_key(|lease| lease[2]), "{heading}: {leases:?}");
            let stored = allocations.iter().filter(|lease| {
                ["market", "policy", "job_id"].iter().all(|name| lease.text(name) == row.text(name))
                    && lease.int("pool") == row.int("pool")
            });
            assert_eq!(leases.len(), stored.count(), "{heading}");
        }
    }
}

/// Rows 1, 3 and 4 share an id. Rows 4 and 5 have no work, and are skipped.
fn repeated(options: &str) -> Sandbox {
    let sandbox = Sandbox::small();
    let jobs = [("twin", 1), ("twins", 2), ("twin", 3), ("twin", 0), ("idle", 0)];
    sandbox.write_jobs(&jobs.map(|(id, hours)| Job::new(id, T0, 4 * HOUR, hours * HOUR, 1)));
    sandbox
        .replay(&format!("--ec2 prices.parquet --azure prices.parquet --policy on-demand --policy jain {options}"))
        .succeeds();
    sandbox
}

#[test]
fn every_job_with_the_id_is_shown_unless_options_pick_one() {
    let sandbox = repeated("");
    let outcome = sandbox.run("explain out --job twin");
    let text = outcome.succeeds();
    assert_eq!([1, 2, 3, 4].map(|row| text.matches(&format!("(row {row})")).count()), [1, 0, 1, 1], "{text}");
    assert_eq!(cases(text).len(), 8);
    for (options, count) in [("--row 3", 4), ("--market azure", 4), ("--row 1 --policy jain", 2)] {
        assert_eq!(
            cases(sandbox.run(&format!("explain out --job twin {options}")).succeeds()).len(),
            count,
            "{options}"
        );
    }
    let one = sandbox.run("explain out --job twin --row 3 --market ec2 --policy on-demand");
    assert_eq!(cases(one.succeeds()).iter().map(|case| dollars(case.0)).collect::<Vec<_>>(), [0.75]);
}

#[test]
fn a_skipped_job_gets_its_reason() {
    let sandbox = repeated("--tables none");
    let expected = format!("Job idle (row 5) was skipped: {}", sandbox.table("out/skipped")[1].text("reason"));
    assert_eq!(sandbox.run("explain out --job idle").succeeds().trim_end(), expected);
}

#[test]
fn what_is_not_in_the_run_is_an_error() {
    let sandbox = repeated("");
    sandbox.run("explain out --job twi").fails(1, &["no job `twi`", "job_id"]);
    for options in ["--row 1", "--market gcp", "--policy adaptive"] {
        sandbox.run(&format!("explain out --job twins {options}")).fails(1, &["twins", "row, market and policy"]);
    }
    sandbox.run("explain nowhere --job twins").fails(1, &["nowhere"]);
    sandbox.run("explain out").fails(2, &["--job"]);
}

#[test]
fn it_needs_allocations_but_not_costs() {
    repeated("--tables costs,usage").run("explain out --job twins").fails(1, &["allocations", "--tables"]);
    assert_eq!(cases(repeated("--tables allocations").run("explain out --job twins").succeeds()).len(), 4);
}
