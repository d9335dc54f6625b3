//! A price file with several series, and jobs that fall within it.

use std::fmt::Write;
use std::fs;

use super::{HOUR, Job, Sandbox, T0};

/// Instance type, zone, mean spot price and on-demand price of each series that can be replayed.
pub const SERIES: [(&str, &str, f64, f64); 6] = [
    ("c5.large", "a", 0.08, 0.30),
    ("c5.large", "b", 0.02, 0.31),
    ("c5.large", "d", 0.12, 0.32),
    ("m5.large", "a", 0.04, 0.40),
    ("m5.large", "b", 0.10, 0.41),
    ("m5.large", "d", 0.06, 0.42),
];

/// The series that starts a day after the first arrival, and so cannot be replayed.
pub const LATE: &str = "c5.large c";

impl Sandbox {
    /// A folder with `prices.csv`, and `jobs.parquet` with 40 jobs and one that is skipped.
    pub fn archive() -> Self {
        let sandbox = Self::new();
        let job = |n: i64| Job::new(&format!("j{n}"), T0 + n * 1700, (3 + n % 4) * HOUR, n * 600, 3 + n % 3);
        sandbox.write_jobs(&(0..=40).map(job).collect::<Vec<_>>());
        let mut text = String::from("timestamp,instance_type,zone,spot_price,on_demand_price\n");
        for hour in 0..48 {
            let late = (hour >= 24).then_some(("c5.large", "c", 0.01, 0.33));
            for (instance_type, zone, mean, on_demand) in SERIES.into_iter().chain(late) {
                let (time, spot) = (T0 + hour * HOUR, mean + 0.001 * (hour % 3 - 1) as f64);
                writeln!(text, "{time},{instance_type},{zone},{spot:.3},{on_demand}").unwrap();
            }
        }
        fs::write(sandbox.path("prices.csv"), text).unwrap();
        sandbox
    }

    /// The names of a folder's tables, sorted.
    pub fn tables(&self, folder: &str) -> Vec<String> {
        self.list(folder).iter().filter_map(|name| name.strip_suffix(".parquet")).map(str::to_owned).collect()
    }
}
