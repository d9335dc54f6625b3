//! EC2 until October 2017.

use crate::model::{HOUR, Lease, Market, Seconds, ceil_div};

/// Every started hour, but the last partial hour is free on eviction.
#[inline(always)]
pub(super) fn billed_seconds(lease: &Lease) -> Seconds {
    let hours = if lease.evicted() { lease.seconds() / HOUR } else { ceil_div(lease.seconds(), HOUR) };
    hours * HOUR
}

/// One spot instance: each hour from `start` is at the price of the slot in which it begins.
#[inline(always)]
pub(super) fn spot(market: &Market, start: Seconds, seconds: Seconds) -> i64 {
    let (mut hour, end, mut cost) = (start, start + seconds, 0);
    while hour < end {
        cost += market.quotes.at(hour).price.0 * HOUR.min(end - hour);
        hour += HOUR;
    }
    cost
}
