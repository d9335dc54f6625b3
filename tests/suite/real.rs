//! The KTH trace on recorded EC2 and Azure prices, against totals computed independently.

use crate::support::{Outcome, Sandbox, real_data};

/// Checks each policy's total in dollars, with pools of 0 and 50.
fn check_kth(flag: &str, prices: &str, totals: &[(&str, [&str; 2])]) {
    let sandbox = Sandbox::new();
    let mut command =
        sandbox.command("replay --align start --past-end repeat --self-owned 0,50 --tables none --out out");
    command.arg("--jobs").arg(real_data("parquet/jobs-kth.parquet"));
    command.arg(flag).arg(real_data(prices));
    command.args(totals.iter().flat_map(|(policy, _)| ["--policy", policy]));
    Outcome::of(&mut command).succeeds();

    let summary = sandbox.table("out/summary");
    assert_eq!(summary.len(), 2 * totals.len());
    for (policy, expected) in totals {
        let name = policy.split(':').next().unwrap();
        for (pool, expected) in [0, 50].into_iter().zip(expected) {
            let mut rows = summary.iter().filter(|row| row.text("policy") == name);
            let row = rows.find(|row| row.int("pool") == pool).unwrap();
            assert_eq!(row.int("jobs"), 28_481);
            assert_eq!(format!("{:.2}", row.float("cost")), *expected, "{row:?}");
        }
    }
}

#[test]
#[ignore = "needs the recorded data in SPOTREPLAY_REAL_DATA"]
fn kth_on_ec2_matches_to_the_cent() {
    let totals = [
        ("dynalloc:beta=0.9,bid=0.5,beta0=0.2", ["208529.46", "143184.90"]),
        ("spot-first:bid=0.5,beta0=0.2", ["215948.94", "153039.80"]),
        ("jain:theta=0.6,bid=0.5", ["480939.75", "283786.15"]),
        ("jain-lookahead:theta=1,bid=0.5", ["222615.92", "132412.29"]),
        ("on-demand", ["580445.49", "328955.17"]),
    ];
    check_kth("--ec2", "parquet/ec2-m4.4xlarge.parquet", &totals);
}

#[test]
#[ignore = "needs the recorded data in SPOTREPLAY_REAL_DATA"]
fn kth_on_azure_matches_to_the_cent() {
    let totals = [
        ("spot-first:bid=0.5,beta0=0.2", ["155664.33", "102264.20"]),
        ("jain:theta=0.6,bid=0.5", ["316395.18", "179312.09"]),
        ("jain-lookahead:theta=1,bid=0.5", ["167238.18", "95661.55"]),
        ("on-demand", ["431918.65", "242588.42"]),
    ];
    check_kth("--azure", "parquet/azure-d16s-v5.parquet", &totals);
}
