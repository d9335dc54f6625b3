//! `spotreplay paper`: its tables, and its figures against an independent implementation.

use std::sync::LazyLock;

use crate::support::{Row, Sandbox, assert_close, group_by, mean};

/// Percent, in order of x₀ and then pool: the figure, its tolerance, and its expected values.
const INDEPENDENT: &[(&str, f64, &[f64])] = &[
    ("experiment_1", 2.0, &[58.5, 65.3, 69.5]),
    ("experiment_1_lookahead", 2.0, &[19.0, 1.0, -15.0]),
    ("experiment_2", 2.0, &[11.9, 19.4, 17.7, 21.7, 25.4, 32.4, 38.0, 17.4, 32.8, 34.6, 40.5, 32.5]),
    ("experiment_3", 2.0, &[73.6, 75.9, 77.7, 70.0]),
    ("experiment_4", 2.0, &[65.3, 73.2, 75.7, 77.3, 70.3]),
    ("utilization", 1.5, &[90.4, 92.8, 73.6, 96.5]),
    ("naive_utilization", 1.5, &[99.7, 99.6, 99.4, 99.0]),
    ("best_beta", 1e-6, &[99.99; 18]),
];

/// Percent, in the same order.
const PUBLISHED: &[(&str, &[f64])] = &[
    ("experiment_1", &[58.87, 60.84, 64.51]),
    ("experiment_2", &[15.73, 21.41, 27.07, 22.83, 27.25, 39.59, 34.04, 17.85, 33.05, 34.41, 43.74, 31.88]),
    ("experiment_3", &[71.30, 75.68, 72.83, 66.65]),
    ("experiment_4", &[60.89, 63.28, 66.71, 63.60, 51.11]),
    ("utilization", &[89.89, 92.41, 72.70, 96.39]),
    ("naive_utilization", &[99.73, 99.57, 99.31, 98.89]),
];

struct Run {
    stdout: String,
    stderr: String,
    figures: Vec<Row>,
    seeds: Vec<Row>,
}

impl Run {
    fn new(options: &str) -> Self {
        let sandbox = Sandbox::new();
        let outcome = sandbox.run(&format!("paper --out out {options}"));
        let stdout = outcome.succeeds().to_owned();
        let (figures, seeds) = (sandbox.table("out/paper"), sandbox.table("out/paper_seeds"));
        Self { stdout, stderr: outcome.stderr, figures, seeds }
    }

    /// The rows of one kind of figure, by x₀ and then pool.
    fn figure(&self, name: &str) -> Vec<&Row> {
        let mut rows: Vec<&Row> = self.figures.iter().filter(|row| row.text("figure") == name).collect();
        rows.sort_by_key(|row| (row.int("x0"), row.int("pool")));
        rows
    }
}

fn quick() -> &'static Run {
    static RUN: LazyLock<Run> = LazyLock::new(|| Run::new("--seed 4 --seeds 2 --slots 1500"));
    &RUN
}

fn case(row: &Row) -> String {
    let (beta0, bid) = (row.optional_float("beta0"), row.optional_float("bid"));
    format!("{} x0={} pool={} beta0={beta0:?} bid={bid:?}", row.text("figure"), row.int("x0"), row.int("pool"))
}

#[test]
#[ignore = "replays the paper's whole workload, which is slow"]
fn the_full_workload_matches_an_independent_implementation() {
    // One seed moves Experiment 2 by more than the tolerance, so this is the mean that the command prints by default.
    let run = Run::new("--seeds 3");
    let mut misses = Vec::new();
    for &(name, tolerance, expected) in INDEPENDENT {
        assert_eq!(run.figure(name).len(), expected.len(), "{name}");
        for (row, expected) in run.figure(name).into_iter().zip(expected) {
            let found = 100.0 * row.float("mean");
            if (found - expected).abs() > tolerance {
                misses.push(format!("{}: expected {expected}, found {found:.2}", case(row)));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
    assert!(run.figure("experiment_1_spot_first")[1].float("mean") > 0.0, "spot-first is cheaper at x0 = 7");
}

#[test]
fn each_published_figure_stands_beside_ours() {
    for &(name, expected) in PUBLISHED {
        assert_eq!(quick().figure(name).len(), expected.len(), "{name}");
        for (row, expected) in quick().figure(name).into_iter().zip(expected) {
            assert_close(100.0 * row.float("published"), *expected, row);
            assert!(quick().stdout.contains(&format!("{expected:.2}")), "no {expected} in\n{}", quick().stdout);
        }
    }
}

#[test]
fn the_output_shows_the_fairer_comparisons_and_warns_of_a_short_workload() {
    for (name, policy) in [("experiment_1_lookahead", "jain-lookahead"), ("experiment_1_spot_first", "spot-first")] {
        let rows = quick().figure(name);
        assert_eq!(rows.iter().map(|row| row.int("x0")).collect::<Vec<_>>(), [3, 7, 13]);
        assert!(rows.iter().all(|row| row.is_null("published")), "{rows:?}");
        assert!(quick().stdout.contains(policy), "{}", quick().stdout);
    }
    assert!(quick().stderr.contains("1,500 slots"), "{}", quick().stderr);
}

#[test]
fn each_figure_sums_up_its_seeds() {
    let seeds = group_by(&quick().seeds, case);
    assert_eq!(seeds.len(), quick().figures.len());
    for row in &quick().figures {
        let [first, second] = &seeds[&case(row)][..] else { panic!("{row:?} must have two seeds") };
        assert_eq!([first.int("seed"), second.int("seed"), row.int("seeds")], [4, 5, 2]);
        let (a, b) = (first.float("value"), second.float("value"));
        assert_eq!([row.float("min"), row.float("max")], [a.min(b), a.max(b)], "{row:?}");
        assert_close(row.float("mean"), mean([a, b]), row);
    }
    assert!(quick().figure("experiment_1").iter().all(|row| row.float("min") < row.float("max")));
}

#[test]
fn a_seed_gives_the_same_figures_alone_and_on_one_thread() {
    let alone = Run::new("--seed 5 --seeds 1 --slots 1500 --threads 1 --format json");
    let expected: Vec<Row> = quick().seeds.iter().filter(|row| row.int("seed") == 5).cloned().collect();
    assert_eq!(alone.seeds, expected);

    let printed: Vec<serde_json::Value> = serde_json::from_str(&alone.stdout).unwrap();
    assert_eq!(printed.len(), alone.figures.len());
    for (printed, row) in printed.iter().zip(&alone.figures) {
        assert_eq!(printed["figure"], row.text("figure"));
        assert_close(printed["mean"].as_f64().unwrap(), row.float("mean"), row);
    }
}

#[test]
fn generate_and_replay_give_the_same_savings() {
    let sandbox = Sandbox::new();
    sandbox.run("generate jobs --seed 4 --slots 1500 --out jobs.parquet").succeeds();
    sandbox.run("generate prices --seed 4 --out prices.parquet").succeeds();
    let narrowed = "dynalloc:beta=0.5/0.6/0.7/0.8/0.9/0.999999";
    for (figure, policy, pool, select) in [
        ("experiment_1", "dynalloc", 0, "best"),
        ("experiment_3", narrowed, 400, "best"),
        ("experiment_4", narrowed, 200, "tola"),
    ] {
        let options = format!("--policy {policy} --policy jain --self-owned {pool} --select {select}");
        sandbox.replay(&format!("--ec2 prices.parquet --seed 4 --tables none {options}")).succeeds();
        let summary = group_by(&sandbox.table("out/summary"), |row| row.text("policy").to_owned());
        let wanted = format!("{figure} x0=7 pool={pool} ");
        let row = quick().seeds.iter().find(|row| case(row).starts_with(&wanted) && row.int("seed") == 4).unwrap();
        assert_close(row.float("value"), summary["dynalloc"][0].float("saving_vs_jain"), row);
    }
}

#[test]
fn a_bad_option_is_named_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    for (option, value) in [("--seeds", "0"), ("--seed", "x"), ("--slots", "0"), ("--format", "xml")] {
        sandbox.run(&format!("paper --out out {option} {value}")).fails(2, &[option]);
    }
    assert_eq!(sandbox.list("."), [""; 0]);
}
