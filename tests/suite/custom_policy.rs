//! Policies written against the public `Policy` trait.

use std::time::Duration;

use spotreplay::{Jobs, Market, PastEnd, Policy, Replay, Request, Result, Schedule};

use crate::support::scenario::Scenario;
use crate::support::{DAY, HOUR, Job, Price, Sandbox, T0, ceil_div, decimal, group_by};

type Plan = fn(&mut Schedule<'_>) -> Result<()>;

struct Own(Plan);

impl Policy for Own {
    fn name(&self) -> &str {
        "own"
    }

    fn plan(&self, job: &mut Schedule<'_>) -> Result<()> {
        self.0(job)
    }
}

fn replay(sandbox: &Sandbox, keys: &str, plan: Plan) -> Replay {
    let market = Market::ec2(&format!("\"{}\",{keys}", sandbox.path("prices.parquet").display())).unwrap();
    Replay::new(Jobs::from_path(sandbox.path("jobs.parquet"))).market(market).custom_policy(Own(plan))
}

fn greedy(job: &mut Schedule<'_>) -> Result<()> {
    let (all, bid) = (job.parallelism(), Some(0.13));
    while job.work_left() > 0 {
        let last_chance = job.deadline() - ceil_div(job.work_left(), all.into()) - 2 * job.restart();
        if job.now() <= last_chance && job.is_open(bid) {
            job.run(Request::until(job.deadline()).spot(all, bid))?;
        } else if job.now() < last_chance {
            job.run(Request::until(job.next_slot().min(last_chance)))?;
        } else {
            job.run(Request::until(job.deadline()).on_demand(all))?;
        }
    }
    Ok(())
}

#[test]
fn a_greedy_policy_costs_what_spot_first_does() {
    for scenario in (0..11).map(Scenario::random) {
        let sandbox = Sandbox::new();
        sandbox.write_jobs(&scenario.jobs);
        sandbox.write_prices(&scenario.prices, decimal(scenario.on_demand));
        for (billing, restart) in scenario.terms {
            let replay = replay(&sandbox, &format!("billing={billing},restart={restart}s"), greedy)
                .self_owned(scenario.pools.iter().map(|&pool| pool as u32))
                .align_start(scenario.align)
                .past_end(PastEnd::Repeat);
            let replay = replay.slot(Duration::from_secs(scenario.slot as u64)).unwrap();
            replay.policy("spot-first:bid=0.13").unwrap().write(sandbox.path("out")).unwrap();
            let policies = group_by(&sandbox.table("out/costs"), |row| row.text("policy").to_owned());
            let [own, built_in] = ["own", "spot-first"].map(|policy| {
                let jobs = policies[policy].iter();
                jobs.map(|job| (job.float("cost"), job.time("finish"), job.int("evictions"))).collect::<Vec<_>>()
            });
            assert_eq!(own, built_in, "seed {}, {billing}, restart {restart}", scenario.seed);
        }
    }
}

/// Four hours for two hours of work on two instances. The third hour has no capacity.
fn one_job() -> Sandbox {
    let prices = [(-DAY, 0.05, true), (0, 0.1, true), (2 * HOUR, 0.2, false), (3 * HOUR, 0.1, true), (DAY, 0.1, true)];
    let prices = prices.map(|(time, spot, available)| Price::new(T0 + time, spot, available));
    Sandbox::with(&[Job::new("only", T0, 4 * HOUR, 2 * HOUR, 2)], &prices)
}

#[test]
fn it_sees_the_past_and_not_the_future() {
    let plan: Plan = |job| {
        let seen = |job: &Schedule<'_>, time| (job.spot_price(time), job.had_capacity(time));
        assert_eq!(seen(job, T0 - 2 * DAY), (None, None));
        assert_eq!(seen(job, T0 - HOUR), (Some(0.05), Some(true)));
        while job.now() < T0 + 2 * HOUR {
            assert_eq!(seen(job, job.now()), (Some(0.1), Some(true)));
            for time in [job.now() + 1, job.next_slot(), T0 + 2 * HOUR, i64::MAX] {
                assert_eq!(seen(job, time), (None, None));
            }
            job.run(Request::until(job.next_slot()))?;
        }
        assert_eq!(seen(job, job.now()), (Some(0.2), Some(false)));
        job.run(Request::until(job.deadline()).on_demand(2))
    };
    let sandbox = one_job();
    replay(&sandbox, "billing=azure", plan).write(sandbox.path("out")).unwrap();
    assert_eq!(sandbox.table("out/costs")[0].time("finish"), T0 + 3 * HOUR);
}

/// Makes these calls, each as spot, bid, on-demand and seconds from the arrival, and ignores errors.
fn heedless(job: &mut Schedule<'_>, calls: &[(u32, Option<f64>, u32, i64)]) -> Result<()> {
    for &(spot, bid, on_demand, until) in calls {
        job.run(Request::until(T0 + until).spot(spot, bid).on_demand(on_demand)).ok();
    }
    Ok(())
}

#[test]
fn each_broken_rule_is_rejected_even_if_the_policy_ignores_the_error() {
    const FINISH: (u32, Option<f64>, u32, i64) = (0, None, 2, DAY);
    let cases: [(Plan, &str); 11] = [
        (|job| job.run(Request::until(job.deadline()).on_demand(3)), "parallelism"),
        (|job| heedless(job, &[(2, None, 1, HOUR), FINISH]), "parallelism"),
        (|job| heedless(job, &[(u32::MAX, None, 1, HOUR), FINISH]), "parallelism"),
        (|job| heedless(job, &[(1, Some(0.09), 0, HOUR), FINISH]), "closed slot"),
        (|job| heedless(job, &[(0, None, 0, 2 * HOUR), (1, None, 0, DAY), FINISH]), "closed slot"),
        (|job| heedless(job, &[(0, None, 1, 0), FINISH]), "not in the future"),
        (|job| heedless(job, &[(0, None, 0, HOUR), (0, None, 1, 60), FINISH]), "not in the future"),
        (|job| heedless(job, &[(0, None, 0, 3 * HOUR + 1), FINISH]), "deadline"),
        (|job| heedless(job, &[FINISH, FINISH]), "after the work was done"),
        (|job| heedless(job, &[(0, None, 1, HOUR)]), "work left"),
        (|_| Ok(()), "work left"),
    ];
    let sandbox = one_job();
    for (plan, words) in cases {
        let error = replay(&sandbox, "billing=azure", plan).write(sandbox.path("out")).expect_err(words);
        assert!(error.to_string().contains(words), "no {words:?} in: {error}");
        assert!(!sandbox.path("out").exists());
    }
    replay(&sandbox, "billing=azure", |job| heedless(job, &[(0, None, 0, 3 * HOUR), FINISH])).run().unwrap();
}
