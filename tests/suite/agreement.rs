//! The binary against the plain reference, on seeded random scenarios.

use std::collections::BTreeSet;
use std::iter::repeat_n;

use crate::reference::{self, Kind, Lease, Market, NO_BID, Setting, bill, dollars};
use crate::support::scenario::{POLICIES, Replay, Scenario, Trial, replays};
use crate::support::{Row, assert_close};

/// Calls `check` on each trial that the reference can replay.
fn each_trial(replays: &[Replay], mut check: impl FnMut(&Scenario, &Market, &Trial)) {
    for replay in replays {
        let market = Market::new(&replay.scenario);
        for trial in &replay.trials {
            if reference::knows(trial.policy, trial.restart) {
                check(&replay.scenario, &market, trial);
            }
        }
    }
}

fn default_values(key: &str, scenario: &Scenario, trial: &Trial) -> Vec<i64> {
    let tenths = |last: i64| (0..=last).map(|tenth| tenth * 100_000);
    let share = |percent: i64| scenario.on_demand * percent / 100;
    let tunes_pool = trial.pool > 0 && matches!(trial.policy, "dynalloc" | "spot-first" | "uniform-progress");
    match (key, trial.billing) {
        ("beta", _) => tenths(9).chain([999_900]).collect(),
        ("theta", _) => tenths(10).collect(),
        ("beta0", _) => tenths(if tunes_pool { 6 } else { 0 }).collect(),
        (_, "ec2-hourly") => [52, 64, 76, 88, 100, 112].map(share).into(),
        (_, "ec2-per-second") => vec![scenario.on_demand],
        _ => vec![NO_BID],
    }
}

/// The settings that the trial must have tried, sorted.
fn grid(scenario: &Scenario, trial: &Trial) -> Vec<Setting> {
    let (_, keys) = POLICIES.iter().find(|(name, _)| *name == trial.policy).unwrap();
    let values = |key: &str, unused: i64| match scenario.grid.get(key) {
        _ if !keys.contains(&key) => vec![unused],
        Some(values) => values.iter().map(|value| value.unwrap_or(NO_BID)).collect(),
        None => default_values(key, scenario, trial),
    };
    let fraction_key = if keys.contains(&"beta") { "beta" } else { "theta" };
    let mut settings = Vec::new();
    for beta0 in values("beta0", 0) {
        for fraction in values(fraction_key, 0) {
            let bids = values("bid", NO_BID).into_iter();
            settings.extend(bids.map(|bid| Setting { beta0, fraction, bid }));
        }
    }
    settings
}

/// Each job's leases, in input order.
fn leases(scenario: &Scenario, market: &Market, trial: &Trial, setting: Setting) -> Vec<Vec<Lease>> {
    let owned = reference::reserve(&scenario.jobs, trial.pool, setting.beta0);
    let jobs = scenario.jobs.iter().zip(owned);
    jobs.map(|(job, owned)| reference::leases(trial.policy, setting, market, trial.restart, job, owned)).collect()
}

fn lease_of(row: &Row) -> Lease {
    Lease {
        kind: Kind::ALL.into_iter().find(|kind| kind.name() == row.text("kind")).unwrap(),
        start: row.time("start"),
        end: row.time("end"),
        evicted: row.flag("evicted"),
    }
}

fn check_sweep(scenario: &Scenario, market: &Market, trial: &Trial) {
    let mut tried: Vec<Setting> = trial.sweep.iter().map(Setting::of).collect();
    tried.sort();
    assert_eq!(tried, grid(scenario, trial), "{trial:?}");
    let totals = trial.sweep.iter().map(|row| {
        let leases = leases(scenario, market, trial, Setting::of(row));
        let cost = leases.iter().flatten().map(|lease| bill(trial.billing, market, lease).1).sum();
        assert_close(row.float("cost"), dollars(cost), (trial, row));
        (cost, Setting::of(row))
    });
    assert_eq!(Setting::of(trial.chosen()), totals.min().unwrap().1, "{trial:?}");
}

#[test]
fn every_setting_costs_the_same_and_the_first_cheapest_wins() {
    each_trial(replays(), check_sweep);
}

#[test]
fn keys_left_out_take_the_default_grids() {
    let replays = [100, 104].map(|seed| {
        let mut scenario = Scenario::random(seed);
        scenario.grid.clear();
        scenario.replay()
    });
    each_trial(&replays, check_sweep);
}

#[test]
fn every_job_takes_the_same_leases() {
    each_trial(replays(), |scenario, market, trial| {
        let expected = leases(scenario, market, trial, Setting::of(trial.chosen()));
        for job in &trial.costs {
            let rows = trial.leases(job).into_iter();
            let mut found: Vec<Lease> =
                rows.flat_map(|row| repeat_n(lease_of(row), row.int("instances") as usize)).collect();
            found.sort();
            let index = job.int("row") as usize - 1;
            assert_eq!(found, expected[index], "{trial:?} {:?}", scenario.job(job));
        }
    });
}

#[test]
fn every_lease_is_billed_the_same() {
    for replay in replays() {
        let market = Market::new(&replay.scenario);
        for trial in &replay.trials {
            for row in &trial.allocations {
                let (seconds, cost) = bill(trial.billing, &market, &lease_of(row));
                assert_eq!(row.int("billed_seconds"), seconds, "{trial:?} {row:?}");
                assert_close(row.float("cost"), dollars(cost * row.int("instances")), (trial, row));
            }
        }
    }
}

/// Agreement means little if the scenarios never reach the interesting cases.
#[test]
fn the_scenarios_reach_every_ending_of_a_spot_lease() {
    let mut seen = BTreeSet::new();
    each_trial(replays(), |_, _, trial| {
        for row in trial.allocations.iter().filter(|row| row.text("kind") == "spot") {
            seen.insert(format!("{} {}", trial.policy, row.text("end_reason")));
        }
    });
    for policy in ["dynalloc", "spot-first", "uniform-progress", "jain", "jain-lookahead"] {
        for reason in ["finished", "price", "capacity"] {
            assert!(seen.contains(&format!("{policy} {reason}")), "{seen:?}");
        }
    }
    assert!(seen.contains("jain-lookahead released"), "{seen:?}");
}
