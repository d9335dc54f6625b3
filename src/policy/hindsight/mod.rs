//! `hindsight`: the cheapest schedule for someone who knows the whole history. It is a limit, not
//! a policy, and exists only under `azure` billing, where every second has a price of its own.

mod search;

use super::{ByDefault, Entry, POLICIES, Parameters, Planner, Scratch, Task};
use crate::billing::Meter;
use crate::error::Result;
use crate::model::{EndReason, Fraction, Kind, Lease, Ledger, Market, Price, Seconds, Spot};

pub(crate) const NAME: &str = "hindsight";

pub(super) const ENTRY: Entry = Entry {
    name: NAME,
    parameters: Parameters::BETA0,
    by_default: ByDefault::Nowhere,
    prepare: |market| {
        let rivals = POLICIES
            .iter()
            .filter(|entry| entry.parameters.share.is_none() && entry.name != NAME && market.restart > 0);
        Box::new(Hindsight { meter: Meter::new(market), rivals: rivals.map(|entry| (entry.prepare)(market)).collect() })
    },
};

struct Hindsight<'a> {
    meter: Meter<'a>,
    /// With a restart time the search is not exact, so these schedules are candidates too.
    rivals: Vec<Box<dyn Planner + 'a>>,
}

/// A stretch of time with one price.
#[derive(Clone, Copy, Debug)]
struct Piece {
    start: Seconds,
    end: Seconds,
    /// What a spot second costs, if spot is to be had.
    spot: Option<Price>,
}

fn pieces(task: &Task, market: &Market) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    for (start, end, quote, capacity) in market.quotes.runs_with(&market.capacity, task.arrival, task.deadline) {
        let spot = capacity.then_some(quote.price.min(market.on_demand));
        match pieces.last_mut() {
            Some(last) if last.spot == spot => last.end = end,
            _ => pieces.push(Piece { start, end, spot }),
        }
    }
    pieces
}

/// Without a restart time, the cheapest seconds are the cheapest schedule.
fn cheapest_seconds(task: &Task, mut pieces: Vec<Piece>) -> Vec<Lease> {
    pieces.sort_unstable_by_key(|piece| (piece.spot.unwrap_or(Price::NO_BID), piece.start));
    let (mut leases, mut work) = (Vec::new(), task.work);
    for Piece { start, end, spot } in pieces {
        let kind = if spot.is_some() { Kind::Spot } else { Kind::OnDemand };
        let taken = work.min(task.instances * (end - start));
        let all_until = start + taken / task.instances;
        leases.lease(kind, task.instances, start, all_until, EndReason::Released);
        leases.lease(kind, taken % task.instances, all_until, all_until + 1, EndReason::Released);
        work -= taken;
    }
    leases.sort_unstable_by_key(|lease| lease.start);
    leases.dedup_by(|next, lease| {
        let carries_on = (next.start, next.kind, next.instances) == (lease.end, lease.kind, lease.instances);
        if carries_on {
            lease.end = next.end;
        }
        carries_on
    });
    leases
}

impl Planner for Hindsight<'_> {
    fn leases(
        &self,
        task: &Task,
        spot: &Spot,
        share: Fraction,
        scratch: &mut Scratch,
        leases: &mut Vec<Lease>,
    ) -> Result<()> {
        let market = spot.market;
        let pieces = pieces(task, market);
        let mut best =
            if market.restart == 0 { cheapest_seconds(task, pieces) } else { search::cheapest(task, market, &pieces) };
        best.sort_unstable_by_key(|lease| (lease.end, lease.start, lease.kind, lease.instances));
        let finish = best.last().map_or(0, |lease| lease.end);
        for lease in &mut best {
            lease.reason = match lease.kind {
                _ if lease.end == finish => EndReason::Finished,
                Kind::Spot if !market.capacity.at(lease.end) => EndReason::Capacity,
                _ => EndReason::Released,
            };
        }
        for rival in &self.rivals {
            let mut other = Vec::new();
            rival.leases(task, spot, share, scratch, &mut other)?;
            if best.is_empty() || self.meter.total(&other) < self.meter.total(&best) {
                best = other;
            }
        }
        leases.extend(best);
        Ok(())
    }
}
