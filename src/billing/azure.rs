//! Azure: each second at the price of its slot, never above on-demand, with no refund.

use crate::model::{Market, Price, Seconds};

/// What one spot instance has cost by the start of each run of prices, so that a lease of any
/// length is priced by one subtraction. The sums may wrap around; their difference over a lease
/// does not.
#[derive(Default)]
pub(super) struct Accrued(Vec<i64>);

#[inline(always)]
pub(super) fn rate(market: &Market, run: usize) -> Price {
    market.quotes.value(run).price.min(market.on_demand)
}

#[inline(always)]
fn accrue(before: i64, market: &Market, run: usize, until: Seconds) -> i64 {
    before.wrapping_add(rate(market, run).0.wrapping_mul(until - market.quotes.start(run)))
}

impl Accrued {
    pub(super) fn new(market: &Market) -> Self {
        let mut total = 0;
        let totals = (0..market.quotes.len()).map(|run| {
            let before = total;
            total = accrue(before, market, run, market.quotes.end(run));
            before
        });
        Self(totals.collect())
    }

    #[inline(always)]
    pub(super) fn spot(&self, market: &Market, start: Seconds, seconds: Seconds) -> i64 {
        let by = |time| {
            let run = market.quotes.position(time);
            accrue(self.0[run], market, run, time)
        };
        by(start + seconds).wrapping_sub(by(start))
    }
}
