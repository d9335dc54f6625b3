//! `--select tola` and `--select adahedge`: what they may know, and their edge cases.

mod agreement;

use crate::support::scenario::{Replay, Scenario};
use crate::support::{DAY, HOUR, Job, Price, Row, Sandbox, T0, assert_close, assert_near};

const LEARNERS: [&str; 2] = ["tola", "adahedge"];
const TWO_BIDS: &str = "--ec2 prices.parquet --policy spot-first:bid=1%/100%";

fn learn(scenario: &Scenario, learner: &str) -> Replay {
    scenario.clone().replay_with(&format!("--select {learner} --seed {}", scenario.seed))
}

/// The settings that the jobs drew in every trial, of those that arrive before `time`.
fn draws_before(replay: &Replay, time: i64) -> Vec<&str> {
    let jobs = replay.trials.iter().flat_map(|trial| &trial.costs);
    jobs.filter(|job| job.time("arrival") < time).map(|job| job.text("setting")).collect()
}

fn draws(replay: &Replay) -> Vec<&str> {
    draws_before(replay, i64::MAX)
}

/// The settings that a row of `learning` lists, with their weights.
fn leaders(row: &Row) -> Vec<(&str, f64)> {
    let leader = |rank: i32| {
        let (setting, weight) = (format!("setting_{rank}"), format!("weight_{rank}"));
        assert_eq!(row.is_null(&setting), row.is_null(&weight), "{row:?}");
        row.optional_float(&weight).map(|weight| (row.text(&setting), weight))
    };
    (1..=3).filter_map(leader).collect()
}

/// The jobs that arrive within the first rewritten slot must not know its price either.
#[test]
fn no_draw_depends_on_a_later_price() {
    for learner in LEARNERS {
        let scenario = Scenario::long(1);
        let original = learn(&scenario, learner);
        for boundary in [T0 + 9 * HOUR, T0 + DAY + 300, T0 + 2 * DAY] {
            let mut changed = scenario.clone();
            changed.prices.retain(|price| price.time < boundary);
            changed.prices.extend([boundary, T0 + 5 * DAY].map(|time| Price::new(time, 9.0, false)));
            let (changed, unaware) = (learn(&changed, learner), boundary + scenario.slot);
            assert!(draws_before(&changed, unaware) == draws_before(&original, unaware), "{learner} {boundary}");
            assert!(draws(&changed) != draws(&original), "{learner} ignores the prices after {boundary}");
        }
    }
}

#[test]
fn the_seed_fixes_every_table_for_any_thread_count() {
    let scenario = Scenario::long(2);
    for learner in LEARNERS {
        let tables = |seed: u64, threads: u64| {
            let sandbox = scenario.run(&format!("--select {learner} --seed {seed} --threads {threads}"));
            let mut files = sandbox.snapshot("out");
            files.retain(|name, _| name.ends_with(".parquet"));
            files
        };
        let expected = tables(5, 1);
        for threads in [2, 7] {
            assert!(tables(5, threads) == expected, "{learner} on {threads} threads");
        }
        assert!(tables(6, 1)["costs.parquet"] != expected["costs.parquet"], "{learner} ignores the seed");
    }
}

#[test]
fn only_tola_depends_on_the_currency() {
    for seed in [1, 2] {
        let dollars = Scenario::long(seed);
        let mut cents = dollars.clone();
        cents.on_demand *= 100;
        cents.prices.iter_mut().for_each(|price| price.spot *= 100);
        cents.grid.get_mut("bid").unwrap().iter_mut().flatten().for_each(|bid| *bid *= 100);
        let places = |scenario: &Scenario, learner: &str| -> Vec<usize> {
            let trials = learn(scenario, learner).trials;
            trials.iter().flat_map(|trial| trial.costs.iter().map(|job| trial.place(job.text("setting")))).collect()
        };
        assert!(places(&dollars, "adahedge") == places(&cents, "adahedge"), "seed {seed}");
        assert!(places(&dollars, "tola") != places(&cents, "tola"), "seed {seed}");
    }
}

#[test]
fn weights_survive_very_large_costs() {
    let jobs: Vec<Job> =
        (0..40).map(|day| Job::new("a", T0 + day * DAY, 20 * HOUR, 1_000_000 * HOUR, 100_000)).collect();
    let sandbox = Sandbox::with(&jobs, &[]);
    sandbox.write_prices(&[Price::new(T0, 100.0, true)], 1000.0);
    for learner in LEARNERS {
        sandbox.replay(&format!("{TWO_BIDS} --select {learner}")).succeeds();
        let rows = sandbox.table("out/learning");
        for row in &rows {
            assert!(leaders(row).iter().all(|(_, weight)| (0.0..=1.0).contains(weight)), "{row:?}");
            assert_near(leaders(row).iter().map(|leader| leader.1).sum(), 1.0, 1e-12, row);
        }
        let last = rows.last().unwrap();
        assert_close(last.float("best_fixed_cost"), 4e9, last);
        assert!(last.text("setting_1").contains("bid=1000"), "{last:?}");
        assert_near(last.float("weight_1"), 1.0, 1e-6, last);
    }
}

#[test]
fn one_setting_costs_what_it_costs_without_a_learner() {
    let sandbox = Sandbox::small();
    let options = "--ec2 prices.parquet --policy dynalloc:beta=0.5,bid=0.2,beta0=0.3 --self-owned 0,1";
    sandbox.replay(options).succeeds();
    let expected = sandbox.table("out/costs");
    for learner in LEARNERS {
        sandbox.replay(&format!("{options} --select {learner}")).succeeds();
        assert_eq!(sandbox.table("out/costs"), expected, "{learner}");
        let rows = sandbox.table("out/learning");
        assert_eq!(rows.len(), expected.len());
        for row in &rows {
            assert_eq!(leaders(row), [(expected[0].text("setting"), 1.0)]);
            assert_eq!(row.float("regret"), 0.0);
        }
    }
}

#[test]
fn one_job_is_learned_from_once_it_is_over() {
    let sandbox = Sandbox::with(&[Job::new("a", T0, 2 * HOUR, HOUR, 1)], &[Price::new(T0, 0.1, true)]);
    // The two bids cost $0.25 and $0.10. TOLA's d is 24 slots; AdaHedge's first gap is $0.075.
    let rates = [(2.0 * 2f64.ln() / 24.0).sqrt(), 2f64.ln() / 0.075];
    for (learner, rate) in LEARNERS.into_iter().zip(rates) {
        sandbox.replay(&format!("{TWO_BIDS} --select {learner}")).succeeds();
        let [row] = &sandbox.table("out/learning")[..] else { panic!("{learner} must write one row") };
        assert!(row.text("setting_1").contains("bid=0.25"), "{row:?}");
        assert_close(row.float("weight_1"), 1.0 / (1.0 + (-rate * 0.15).exp()), row);
        assert_close(row.float("best_fixed_cost"), 0.1, row);
    }
}

#[test]
fn a_trace_shorter_than_its_longest_window_holds_back_only_tola() {
    let mut jobs = vec![Job::new("long", T0, 30 * DAY, HOUR, 1)];
    jobs.extend((0..50).map(|hour| Job::new("short", T0 + hour * HOUR, 2 * HOUR, HOUR, 1)));
    let sandbox = Sandbox::with(&jobs, &[Price::new(T0, 0.1, true)]);
    for (learner, at_last_draw) in [("tola", 0.5), ("adahedge", 1.0)] {
        sandbox.replay(&format!("{TWO_BIDS} --select {learner}")).succeeds();
        let [.., before, last] = &sandbox.table("out/learning")[..] else { panic!("{learner} wrote too few rows") };
        assert_near(before.float("weight_1"), at_last_draw, 1e-4, before);
        assert!(last.float("weight_1") > 0.5 && last.text("setting_1").contains("bid=0.25"), "{last:?}");
        assert_eq!(last.int("jobs"), 51);
    }
}

#[test]
fn a_run_without_a_learner_replaces_one_with_it() {
    let sandbox = Sandbox::small();
    for (select, written) in [("tola", true), ("best", false)] {
        sandbox.replay(&format!("{TWO_BIDS} --select {select}")).succeeds();
        assert_eq!(sandbox.path("out/learning.parquet").exists(), written, "{select}");
    }
    sandbox.replay(&format!("{TWO_BIDS} --select oracle")).fails(2, &["oracle", "best", "tola", "adahedge"]);
}

#[test]
fn tola_ends_within_five_percent_of_the_best_setting_on_the_papers_workload() {
    let sandbox = Sandbox::new();
    sandbox.run("generate jobs --seed 1 --out jobs.parquet").succeeds();
    sandbox.run("generate prices --seed 1 --out prices.parquet").succeeds();
    sandbox.replay("--ec2 prices.parquet --policy dynalloc --self-owned 0,400 --select tola --tables none").succeeds();
    let (summary, sweep) = (sandbox.table("out/summary"), sandbox.table("out/sweep"));
    assert_eq!(summary.len(), 2);
    for row in &summary {
        let tried = sweep.iter().filter(|tried| tried.int("pool") == row.int("pool"));
        let best = tried.map(|tried| tried.float("cost")).fold(f64::INFINITY, f64::min);
        assert_near(row.float("cost") / best, 1.0, 0.05, row);
    }
}
