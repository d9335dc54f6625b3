//! Azure: each second at the price of its slot, never above on-demand, with no refund.

use crate::model::{Cost, Market, Price, Seconds};

/// What one spot instance has cost by the start of each run of prices, so that a lease of any
/// length is priced by one subtraction.
#[derive(Default)]
pub(super) struct Accrued(Vec<Cost>);

#[inline(always)]
fn rate(market: &Market, run: usize) -> Price {
    market.quotes.value(run).price.min(market.on_demand)
}

impl Accrued {
    pub(super) fn new(market: &Market) -> Self {
        let (quotes, mut total) = (&market.quotes, Cost::ZERO);
        let totals = (0..quotes.len()).map(|run| {
            let before = total;
            total += rate(market, run).over(quotes.end(run) - quotes.start(run));
            before
        });
        Self(totals.collect())
    }

    #[inline(always)]
    pub(super) fn spot(&self, market: &Market, start: Seconds, seconds: Seconds) -> Cost {
        let (quotes, end) = (&market.quotes, start + seconds);
        let first = quotes.position(start);
        if end <= quotes.end(first) {
            return rate(market, first).over(seconds);
        }
        let by = |run, time| self.0[run] + rate(market, run).over(time - quotes.start(run));
        by(quotes.position(end), end) - by(first, start)
    }
}
