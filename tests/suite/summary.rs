//! The summary on standard output, in each format.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::support::{Row, Sandbox, assert_close};

const BOTH: &str = "--ec2 prices.parquet --azure prices.parquet";
const TEXTS: [&str; 4] = ["market", "policy", "billing", "setting"];
const COUNTS: [&str; 4] = ["pool", "jobs", "evictions", "missed_deadlines"];
const FLOATS: [&str; 7] = [
    "work_hours",
    "cost",
    "unit_cost",
    "spot_share",
    "self_owned_utilization",
    "saving_vs_jain",
    "saving_vs_on_demand",
];

/// Checks printed rows, in which a null is empty, against `summary.parquet`.
fn assert_is_the_summary(printed: &[BTreeMap<String, String>], summary: &[Row]) {
    assert_eq!(printed.len(), summary.len());
    for (cells, row) in printed.iter().zip(summary) {
        for name in TEXTS {
            assert_eq!(cells[name], row.text(name));
        }
        for name in COUNTS {
            assert_eq!(cells[name], row.int(name).to_string());
        }
        for name in FLOATS {
            match row.optional_float(name) {
                Some(value) => assert_close(cells[name].parse().unwrap(), value, name),
                None => assert_eq!(cells[name], ""),
            }
        }
    }
}

#[test]
fn csv_is_the_summary_table() {
    let sandbox = Sandbox::small();
    let outcome = sandbox.replay(&format!("{BOTH} --self-owned 0,1 --format csv"));
    let mut reader = csv::Reader::from_reader(outcome.succeeds().as_bytes());
    let printed: Vec<_> = reader.deserialize().map(Result::unwrap).collect();
    assert_is_the_summary(&printed, &sandbox.table("out/summary"));
}

#[test]
fn json_is_the_summary_table() {
    let sandbox = Sandbox::small();
    let outcome = sandbox.replay(&format!("{BOTH} --self-owned 0,1 --format json"));
    let rows: Vec<BTreeMap<String, Value>> = serde_json::from_str(outcome.succeeds()).unwrap();
    let cell = |(name, value)| match value {
        Value::String(text) => (name, text),
        Value::Null => (name, String::new()),
        other => (name, other.to_string()),
    };
    let printed: Vec<_> = rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect();
    assert_is_the_summary(&printed, &sandbox.table("out/summary"));
}

#[test]
fn the_default_format_names_the_cheapest_choice_and_the_billing_rules() {
    let sandbox = Sandbox::small();
    let outcome = sandbox.replay(BOTH);
    let text = outcome.succeeds();
    let summary = sandbox.table("out/summary");
    let best = summary.iter().min_by(|a, b| a.float("cost").total_cmp(&b.float("cost"))).unwrap();
    let cost = format!("{:.2}", best.float("cost"));
    for word in [best.text("market"), best.text("policy"), &cost, "ec2-hourly"] {
        assert!(text.contains(word), "no {word:?} in\n{text}");
    }
    let progress_bar = outcome.stderr.contains(['\r', '\x1b']);
    assert!(!progress_bar, "{:?}", outcome.stderr);
}

#[test]
fn dynalloc_is_a_default_on_ec2_only() {
    let sandbox = Sandbox::small();
    sandbox.replay(BOTH).succeeds();
    let summary = sandbox.table("out/summary");
    let found: BTreeSet<_> = summary.iter().map(|row| (row.text("market"), row.text("policy"))).collect();
    for policy in ["adaptive", "spot-first", "jain", "jain-lookahead", "on-demand"] {
        assert!(found.contains(&("ec2", policy)) && found.contains(&("azure", policy)), "{found:?}");
    }
    assert!(found.contains(&("ec2", "dynalloc")) && !found.contains(&("azure", "dynalloc")));
    assert_eq!(found.len(), 11, "{found:?}");
}

#[test]
fn a_setting_reads_like_the_option_and_savings_need_their_baseline() {
    let sandbox = Sandbox::small();
    sandbox.replay("--ec2 prices.parquet --policy dynalloc:bid=112%,beta=0.90").succeeds();
    let row = &sandbox.table("out/summary")[0];
    assert_eq!(row.text("setting"), "beta=0.9,bid=0.28,beta0=0");
    assert!(row.is_null("saving_vs_jain") && row.is_null("saving_vs_on_demand"));
}
