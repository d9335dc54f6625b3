//! Cases at the edge of what the engine's shortcuts are for.

use crate::support::{DAY, HOUR, Job, Sandbox, T0};

#[test]
fn usage_is_right_for_leases_that_end_far_ahead() {
    let sandbox = Sandbox::new();
    sandbox.write_jobs(&[Job::new("long", T0, 2 * DAY, 2 * DAY, 1), Job::new("late", T0 + DAY, DAY, 3 * DAY, 3)]);
    sandbox
        .run("replay --jobs jobs.parquet --azure spot=0.1,on-demand=1 --policy on-demand --slot 1s --out out")
        .succeeds();
    let usage: Vec<_> = sandbox.table("out/usage").iter().map(|row| row.float("on_demand")).collect();
    assert!(usage == [vec![1.0; DAY as usize], vec![4.0; DAY as usize]].concat());
}

#[test]
fn hindsight_takes_its_best_setting_under_a_learner() {
    let sandbox = Sandbox::new();
    let jobs: Vec<_> = (0..40).map(|n| Job::new("job", T0 + n * HOUR, 5 * HOUR, (4 + n % 7) * HOUR, 4)).collect();
    sandbox.write_jobs(&jobs);
    let [best, learned] = ["best", "tola"].map(|select| {
        let market = "--azure spot=0.1,on-demand=1 --policy hindsight --self-owned 8";
        sandbox.run(&format!("replay --jobs jobs.parquet {market} --select {select} --out out")).succeeds();
        sandbox.table("out/summary")[0].float("cost")
    });
    assert_eq!(best, learned);
}

#[test]
fn adaptive_stays_off_spot_where_restarts_eat_the_discount() {
    let sandbox = Sandbox::new();
    let jobs: Vec<_> = (0..500).map(|n| Job::new("job", T0 + n * HOUR, 12 * HOUR, 60 * HOUR, 20)).collect();
    sandbox.write_jobs(&jobs);
    let market = "--azure spot=0.8,on-demand=1,restart=30m,eviction-rate=50%";
    sandbox
        .run(&format!("replay --jobs jobs.parquet {market} --policy adaptive --policy on-demand --out out"))
        .succeeds();
    let saving = sandbox.table("out/summary")[0].float("saving_vs_on_demand");
    assert!(saving > -0.01, "{saving}");
}

#[test]
fn a_report_on_many_pools_still_says_what_became_of_the_deadlines() {
    let sandbox = Sandbox::small();
    let pools: Vec<_> = (0..40).map(|pool| pool.to_string()).collect();
    sandbox
        .run(&format!(
            "replay --jobs jobs.parquet --azure spot=0.1,on-demand=1 --self-owned {} --out out",
            pools.join(",")
        ))
        .succeeds();
    assert!(std::fs::read_to_string(sandbox.path("out/report.html")).unwrap().contains("every deadline met"));
}

#[test]
fn adaptive_keeps_slack_for_restarts_that_are_much_shorter_than_a_slot() {
    let sandbox = Sandbox::new();
    let jobs: Vec<_> = (0..20).map(|n| Job::new("job", T0 + 7 * n * HOUR, 60 * HOUR, 48 * HOUR, 1)).collect();
    sandbox.write_jobs(&jobs);
    std::fs::write(sandbox.path("capacity"), r#"{"metadata": {"gap_seconds": 600}, "data": [1, 1, 1, 1, 1, 0, 0, 0]}"#)
        .unwrap();
    let market = "--azure spot=1,on-demand=3,restart=1m,availability=capacity --slot 10m";
    sandbox
        .run(&format!("replay --jobs jobs.parquet {market} --policy adaptive --policy hindsight --out out"))
        .succeeds();
    let costs: Vec<_> = sandbox.table("out/summary").iter().map(|row| row.float("cost")).collect();
    assert!(costs[0] < 1.05 * costs[1], "{costs:?}");
}
