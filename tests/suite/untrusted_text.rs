//! Ids, names and paths stay text in HTML, in the terminal and in CSV.

use std::fs;

use crate::support::{HOUR, Job, Outcome, Sandbox, T0, strings};

const MARKUP: &str = "'><b id=x>&amp;";
/// Clears the screen, rings, overwrites the line, starts a new one, and reverses what follows.
const CONTROLS: &str = "\x1b[2J\x07\r\nforged\u{9b}\u{202e}";

#[track_caller]
fn assert_inert(text: &str) {
    let steers = |c: char| c != '\n' && c.is_control() || c == '\u{202e}';
    assert!(!text.contains(steers) && !text.contains("\nforged"), "{text:?}");
}

/// Checks the status, and that the text is shown but cannot steer a terminal.
#[track_caller]
fn assert_shown(sandbox: &Sandbox, arguments: &[&str], status: i32) {
    let outcome = Outcome::of(sandbox.command("").args(arguments));
    let text = format!("{}{}", outcome.stdout, outcome.stderr);
    assert_eq!(outcome.status, Some(status), "{text:?}");
    assert!(text.contains("forged"), "{arguments:?} does not show it: {text:?}");
    assert_inert(&text);
}

/// Two jobs with this id, the second skipped, and a series of this name, in files of this name.
fn named(text: &str) -> (Sandbox, String, String) {
    let (sandbox, jobs, prices) = (Sandbox::new(), format!("j{text}.parquet"), format!("p{text}.csv"));
    sandbox.write_jobs(&[Job::new(text, T0, 2 * HOUR, HOUR, 1), Job::new(text, T0, HOUR, 0, 1)]);
    fs::copy(sandbox.path("jobs.parquet"), sandbox.path(&jobs)).unwrap();
    let mut writer = csv::Writer::from_path(sandbox.path(&prices)).unwrap();
    writer.write_record(["timestamp", "instance_type", "spot_price", "on_demand_price"]).unwrap();
    writer.write_record([&T0.to_string(), text, "0.1", "0.3"]).unwrap();
    writer.flush().unwrap();
    (sandbox, jobs, prices)
}

#[test]
fn markup_and_controls_are_text_in_the_report() {
    for (text, shown) in [(MARKUP, MARKUP), (CONTROLS, "forged")] {
        let (sandbox, jobs, prices) = named(text);
        let markets = ["--ec2", &format!("{prices},each=series"), "--azure", &format!("{prices},name=a{text}")];
        let mut command =
            sandbox.command("replay --out out --tables costs,usage --select tola --self-owned 0,1 --jobs");
        Outcome::of(command.arg(jobs).args(markets)).succeeds();
        let page = sandbox.report("out");
        assert!(!page.0.contains("<b "));
        assert_inert(&page.0);
        assert!(page.section("The dearest jobs").rows()[0][0].contains(shown));
        for tag in ["h1", "figcaption", "footer"] {
            assert!(page.texts(tag)[0].contains(shown), "{:?}", page.texts(tag));
        }
    }
}

#[test]
fn a_quote_in_a_name_does_not_end_an_attribute() {
    let (sandbox, _, prices) = named("a\" onload=\"b");
    fs::rename(sandbox.path(&prices), sandbox.path("prices.csv")).unwrap();
    sandbox.replay("--ec2 prices.csv,each=series --tables costs,usage").succeeds();
    let page = sandbox.report("out");
    assert!(page.attributes("svg", "aria-label").contains(&"Cost by policy on a&quot; onload=&quot;b"));
    assert!(!page.0.contains("onload=\""));
}

#[test]
fn controls_are_written_out_in_results_and_notes() {
    let (sandbox, jobs, prices) = named(CONTROLS);
    let (market, out) = (format!("{prices},each=series"), format!("o{CONTROLS}"));
    let replay = ["replay", "--jobs", &jobs, "--ec2", &market, "--tables", "costs,allocations", "--out", &out];
    for format in ["table", "csv"] {
        assert_shown(&sandbox, &[&replay[..], &["--format", format]].concat(), 0);
    }
    assert_shown(&sandbox, &["explain", &out, "--job", CONTROLS], 0);
    assert_shown(&sandbox, &["report", &out], 0);
    assert_shown(&sandbox, &["inspect", &jobs], 0);
    assert_shown(&sandbox, &["inspect", &prices], 0);
    assert_shown(&sandbox, &["import", "jobs", &jobs, "--out", &format!("i{jobs}")], 0);
    assert_eq!(sandbox.table(&format!("{out}/costs"))[0].text("job_id"), CONTROLS);
}

fn assert_errors_show(text: &'static str) {
    let (sandbox, jobs, prices) = named(text);
    sandbox.replay("--ec2 spot=0.1,on-demand=0.3").succeeds();
    fs::write(sandbox.path("bad.csv"), format!("timestamp,spot_price\n{T0},\"x{text}\"\n")).unwrap();
    sandbox.write_parquet("odd.parquet", vec![(text, strings(["a"]))]);
    assert_shown(&sandbox, &["inspect", "odd.parquet"], 0);
    assert_shown(&sandbox, &["inspect", text], 1);
    assert_shown(&sandbox, &["report", text], 1);
    assert_shown(&sandbox, &["explain", "out", "--job", &format!("no{text}")], 1);
    assert_shown(&sandbox, &["replay", "--jobs", &jobs, "--ec2", &prices, "--strict"], 1);
    assert_shown(&sandbox, &["replay", "--jobs", &jobs, "--ec2", "bad.csv,on-demand=1"], 1);
}

#[test]
fn controls_are_written_out_in_errors() {
    assert_errors_show("\x1b[2J\x07\rforged\u{9b}\u{202e}");
}

#[test]
fn a_line_break_does_not_start_a_new_line_of_an_error() {
    assert_errors_show("a\nforged");
}

#[test]
fn csv_has_no_formula_and_json_has_the_name_itself() {
    let sandbox = Sandbox::small();
    for name in ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1"] {
        let options = format!("--ec2 'prices.parquet,name={name}' --policy on-demand --policy jain");
        let outcome = sandbox.replay(&format!("{options} --format csv"));
        let rows: Vec<_> = csv::Reader::from_reader(outcome.succeeds().as_bytes()).into_records().collect();
        assert_eq!(rows.len(), 2);
        for row in rows.into_iter().map(Result::unwrap) {
            assert!(row[0].starts_with('\'') && row[0].ends_with(name.trim()), "{row:?}");
        }
        let json: serde_json::Value =
            serde_json::from_str(sandbox.replay(&format!("{options} --format json")).succeeds()).unwrap();
        assert_eq!(json[0]["market"].as_str().unwrap().trim(), name.trim());
    }
}
