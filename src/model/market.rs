//! A market as it is replayed, and the view that one bid has of it.

use std::fmt;

use super::time::NEVER;
use super::{EndReason, Price, Seconds, Slot, Timeline};
use crate::error::named;

/// How a provider turns leases into money.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Billing {
    /// EC2 until October 2017: started hours, and a free last hour on eviction.
    Ec2Hourly,
    /// EC2 today: by the second, at least a minute, and a free first hour on eviction.
    Ec2PerSecond,
    /// By the second, at the price of the moment and never above on-demand.
    Azure,
}

named!(Billing, "billing rule", { Ec2Hourly => "ec2-hourly", Ec2PerSecond => "ec2-per-second", Azure => "azure" });

/// What tells one price series from another. A part that the file lacks is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SeriesKey {
    pub(crate) instance_type: String,
    pub(crate) zone: String,
    pub(crate) product: String,
}

impl SeriesKey {
    /// The parts, under the keys that choose them.
    pub(crate) fn parts(&self) -> [(&'static str, &str); 3] {
        [("instance-type", &self.instance_type), ("zone", &self.zone), ("product", &self.product)]
    }
}

impl fmt::Display for SeriesKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.parts().map(|part| part.1);
        let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        f.write_str(&parts.join(" "))
    }
}

/// The spot price of a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Quote {
    /// In force at its start: this is billed.
    pub(crate) price: Price,
    /// The highest in force at any time in it: this evicts.
    pub(crate) peak: Price,
}

/// Prices and capacity, both changing only at slot boundaries, and the terms of sale.
#[derive(Clone, Debug)]
pub(crate) struct Market {
    pub(crate) name: String,
    pub(crate) billing: Billing,
    pub(crate) on_demand: Price,
    /// Billed time without progress at the start of every cloud lease.
    pub(crate) restart: Seconds,
    pub(crate) slot: Slot,
    pub(crate) quotes: Timeline<Quote>,
    pub(crate) capacity: Timeline<bool>,
}

impl Market {
    /// From when both prices and capacity are on record.
    pub(crate) fn known_from(&self) -> Seconds {
        self.quotes.start(0).max(self.capacity.start(0))
    }

    /// The first instant in [from, to] at which the slot is closed to a bid, and why. This walks
    /// the market: for a bid that many jobs share, [`Spot`] is faster.
    pub(crate) fn loss(&self, bid: Price, from: Seconds, to: Seconds) -> Option<(Seconds, EndReason)> {
        let mut runs = self.quotes.runs_with(&self.capacity, from, to + 1);
        runs.find_map(|(start, _, quote, capacity)| Some((start, closure(quote, capacity, bid)?)))
    }
}

/// Why a slot is closed to a bid, if it is.
#[inline]
fn closure(quote: Quote, capacity: bool, bid: Price) -> Option<EndReason> {
    if capacity { (quote.peak > bid).then_some(EndReason::Price) } else { Some(EndReason::Capacity) }
}

/// A whole run of open slots, or of closed ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub(crate) start: Seconds,
    pub(crate) end: Seconds,
    pub(crate) open: bool,
}

/// When a market is open to one bid.
pub(crate) struct Spot<'a> {
    pub(crate) market: &'a Market,
    /// Open (`None`) and closed stretches in turn, each closed one with what closed it.
    closed: Timeline<Option<EndReason>>,
}

impl<'a> Spot<'a> {
    pub(crate) fn new(market: &'a Market, bid: Price) -> Self {
        let from = market.quotes.start(0).min(market.capacity.start(0));
        let mut cause = None;
        let runs = market.quotes.runs_with(&market.capacity, from, NEVER);
        let mut runs = runs.map(|(start, _, quote, capacity)| {
            cause = closure(quote, capacity, bid).map(|reason| cause.unwrap_or(reason));
            (start, cause)
        });
        let first = runs.next().unwrap_or((from, None));
        Self { market, closed: Timeline::new(first, runs) }
    }

    /// The stretch that holds `time`, as far back as the market is known.
    #[inline]
    pub(crate) fn stretch(&self, time: Seconds) -> Stretch {
        let run = self.closed.position(time);
        let start = self.closed.start(run).max(self.market.known_from());
        Stretch { start, end: self.closed.end(run), open: self.closed.value(run).is_none() }
    }

    /// When an instance started at `time` is evicted, and why. In a closed slot that is `time`.
    #[inline(always)]
    pub(crate) fn open_until(&self, time: Seconds) -> (Seconds, EndReason) {
        let run = self.closed.position(time);
        match self.closed.value(run) {
            Some(reason) => (time, reason),
            None => (self.closed.end(run), self.cause_after(run)),
        }
    }

    /// The rest of the open stretch at `time`, or else the next one, and what ends it.
    #[inline(always)]
    pub(crate) fn next_opening(&self, time: Seconds) -> (Seconds, Seconds, EndReason) {
        let run = self.closed.position(time);
        match self.closed.value(run) {
            None => (time, self.closed.end(run), self.cause_after(run)),
            Some(reason) if run + 1 == self.closed.len() => (NEVER, NEVER, reason),
            Some(_) => (self.closed.end(run), self.closed.end(run + 1), self.cause_after(run + 1)),
        }
    }

    #[inline(always)]
    fn cause_after(&self, run: usize) -> EndReason {
        self.closed.value((run + 1).min(self.closed.len() - 1)).unwrap_or(EndReason::Capacity)
    }
}
