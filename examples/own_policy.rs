//! A policy from outside the crate, replayed beside two built-in ones.
//!
//! `cargo run --release --example own_policy`

use spotreplay::arrow::array::AsArray;
use spotreplay::arrow::datatypes::Float64Type;
use spotreplay::{Jobs, Market, Policy, Replay, Request, Result, Schedule};

/// Bids a fixed share of the on-demand price, and moves to on-demand for good when the slack
/// would not survive another slot of waiting.
struct Thrifty {
    share: f64,
}

impl Policy for Thrifty {
    fn name(&self) -> &str {
        "thrifty"
    }

    fn plan(&self, job: &mut Schedule<'_>) -> Result<()> {
        let (all, bid) = (job.parallelism(), Some(self.share * job.on_demand_price()));
        while job.work_left() > 0 {
            let needed = (job.work_left() + i64::from(all) - 1) / i64::from(all);
            let last_chance = job.deadline() - needed - 2 * job.restart();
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
}

fn main() -> Result<()> {
    let results = Replay::new(Jobs::from_path("data/jobs.parquet"))
        .market(Market::ec2("data/ec2.parquet,billing=ec2-per-second,restart=2m")?)
        .custom_policy(Thrifty { share: 0.4 })
        .policy("spot-first")?
        .policy("adaptive")?
        .run()?;
    let summary = results.summary();
    let costs = summary["cost"].as_primitive::<Float64Type>().values();
    for (policy, cost) in summary["policy"].as_string::<i32>().iter().flatten().zip(costs) {
        println!("{policy:12} ${cost:.2}");
    }
    Ok(())
}
