//! The cheapest schedule under Azure's billing, by trying every move in every second.

use std::collections::BTreeMap;

use super::{Kind, Market};
use crate::support::Job;

/// The least cost of each amount of work, for one instance.
fn one_instance(market: &Market, restart: i64, job: &Job) -> BTreeMap<i64, i64> {
    // A state is the work done, and the running lease's kind and seconds of restart so far.
    let mut states = BTreeMap::from([((0, None), 0)]);
    for time in job.arrival..job.deadline {
        let slot = market.at(time);
        let spot = slot.available.then_some((Kind::Spot, slot.price.min(market.on_demand)));
        let mut next = Vec::new();
        for ((work, running), cost) in states {
            next.push(((work, None), cost));
            for (kind, price) in spot.into_iter().chain([(Kind::OnDemand, market.on_demand)]) {
                let age = running.filter(|&(running, _)| running == kind).map_or(0, |(_, age)| age);
                let state = (work + i64::from(age == restart), Some((kind, restart.min(age + 1))));
                next.push((state, cost + price));
            }
        }
        states = cheapest(next);
    }
    cheapest(states.into_iter().map(|((work, _), cost)| (work, cost)))
}

fn cheapest<K: Ord>(costs: impl IntoIterator<Item = (K, i64)>) -> BTreeMap<K, i64> {
    let mut least = BTreeMap::new();
    for (key, cost) in costs {
        let known = least.entry(key).or_insert(cost);
        *known = cost.min(*known);
    }
    least
}

/// Over every way to share the work among the instances; `None` if the deadline cannot be met.
pub fn least_cost(market: &Market, restart: i64, job: &Job) -> Option<i64> {
    let one = one_instance(market, restart, job);
    let add_instance = |all: BTreeMap<i64, i64>, _| {
        cheapest(all.iter().flat_map(|(work, cost)| one.iter().map(move |more| (work + more.0, cost + more.1))))
    };
    (1..job.parallelism).fold(one.clone(), add_instance).get(&job.work).copied()
}
