//! `inspect` says what a file is, and prints a `replay` line that runs.

use super::{CAPACITY_FILES, JOB_FILES, PRICE_FILES, fixture, write};
use crate::support::Sandbox;

/// A name that a shell and a market's text must both quote.
const NAME: &str = "my file, v2";

#[track_caller]
fn inspect(text: &str, options: &str, words: &[&str]) -> (Sandbox, String) {
    let sandbox = Sandbox::small();
    write(&sandbox, NAME, text);
    let printed = sandbox.run(&format!("inspect '{NAME}' {options}")).succeeds().to_owned();
    for word in words {
        assert!(printed.contains(word), "no {word:?} in\n{printed}");
    }
    (sandbox, printed)
}

/// Fills in the placeholders of the printed line, runs it, and returns the number of jobs replayed.
#[track_caller]
fn follow((sandbox, printed): (Sandbox, String)) -> i64 {
    let line = printed.lines().find_map(|line| line.trim().strip_prefix("spotreplay ")).expect("a replay line");
    let line = line.replace("JOBS", "jobs.parquet").replace("PRICES", "prices.parquet").replace("PRICE", "0.5");
    sandbox.run(&line).succeeds();
    sandbox.table("out/summary")[0].int("jobs")
}

#[test]
fn jobs_are_counted_and_replay() {
    for (name, format) in JOB_FILES.into_iter().zip(["CSV", "TSV", "JSON", "SWF", "sacct"]) {
        assert_eq!(follow(inspect(&fixture(name), "", &[format, "3 jobs", "2024-03-14", "105,120"])), 3);
    }
    inspect(&(fixture("jobs/jobs.csv") + "104,2024-03-14,0,1,x\n"), "", &["3 jobs", "skipped", "1 job"]);
}

#[test]
fn the_options_that_a_file_needed_are_in_the_line() {
    let options = "--header arrival,runtime,cpus --date-order dmy --time-unit m";
    assert_eq!(follow(inspect("03/04/2024,5,1\n04/04/2024,7,2\n", options, &["2024-04-03", "1,140"])), 2);
}

#[test]
fn prices_show_their_series_and_replay() {
    for (name, _) in PRICE_FILES {
        let provider = if name.contains("azure") { "--azure" } else { "--ec2" };
        assert_eq!(
            follow(inspect(&fixture(name), "", &["prices", "2024-03-14", "0.0417", "0.125", "gap", provider])),
            2
        );
    }
    inspect(&fixture("prices/ec2.json"), "", &["2 series", "m5.large", "us-east-1a", "us-east-1b"]);
}

#[test]
fn capacity_is_summed_up_and_replays() {
    for name in CAPACITY_FILES {
        assert_eq!(follow(inspect(&fixture(name), "", &["capacity", "outages    1"])), 2);
    }
    inspect(&fixture("capacity/gaps.json"), "", &["75"]);
}

#[test]
fn another_table_shows_its_columns() {
    let (_, printed) =
        inspect("city,people\nOslo,700000\nBergen,290000\n", "", &["neither", "city, people", "--column"]);
    assert!(!printed.contains("spotreplay replay"), "{printed}");
}
