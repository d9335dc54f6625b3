//! The billing rules.

use super::{Kind, Lease, Market};
use crate::support::{HOUR, ceil_div};

pub fn dollars(cost: i64) -> f64 {
    cost as f64 / 3.6e9
}

/// The billed seconds and the cost of one instance's lease.
pub fn bill(rule: &str, market: &Market, lease: &Lease) -> (i64, i64) {
    let used = lease.end - lease.start;
    let seconds = match (rule, lease.evicted) {
        _ if lease.kind == Kind::SelfOwned => 0,
        ("ec2-hourly", true) => used / HOUR * HOUR,
        ("ec2-hourly", false) => ceil_div(used, HOUR) * HOUR,
        ("ec2-per-second", true) if used < HOUR => 0,
        ("ec2-per-second", _) => used.max(60),
        ("azure", _) => used,
        _ => panic!("the reference has no billing rule {rule}"),
    };
    let cost = if lease.kind != Kind::Spot {
        seconds * market.on_demand
    } else if rule == "azure" {
        let pieces = market.pieces(lease.start, lease.end);
        pieces.map(|(time, length)| length * market.at(time).price.min(market.on_demand)).sum()
    } else {
        let hours = (0..seconds).step_by(HOUR as usize);
        hours.map(|age| (seconds - age).min(HOUR) * market.at(lease.start + age).price).sum()
    };
    (seconds, cost)
}
