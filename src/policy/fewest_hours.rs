//! The on-demand purchase with the fewest started hours (the paper's Proposition 4.7).

use crate::model::{EndReason, HOUR, Kind, Ledger, Seconds};

/// Instances that may be bought from `start` to the deadline.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) instances: i64,
    pub(super) start: Seconds,
}

/// How the instances of a stretch are filled: each works `base` seconds, and then one after
/// another takes a further `piece` for as long as work is left.
#[derive(Clone, Copy)]
struct Fill {
    stretch: Stretch,
    base: Seconds,
    piece: Seconds,
}

/// Buys exactly `work` on instances that are all free from `start`.
#[inline]
pub(super) fn buy(
    work: i64,
    instances: i64,
    start: Seconds,
    deadline: Seconds,
    restart: Seconds,
    ledger: &mut impl Ledger,
) {
    let none = Stretch { instances: 0, start: deadline };
    buy_staggered(work, Stretch { instances, start }, none, deadline, restart, ledger);
}

/// Buys exactly `work` on two stretches, of which `early` has instances and starts first.
#[inline(always)]
pub(super) fn buy_staggered(
    work: i64,
    early: Stretch,
    late: Stretch,
    deadline: Seconds,
    restart: Seconds,
    ledger: &mut impl Ledger,
) {
    let cut = |stretch: Stretch| {
        let seconds = (deadline - stretch.start).max(0);
        let whole = seconds / HOUR * HOUR;
        // A remainder joins the whole hours where it does more work than their average does.
        let base = match restart {
            0 => whole,
            _ if (whole - restart) * HOUR <= (seconds - whole) * whole => (seconds - restart).max(0),
            _ => whole - restart,
        };
        Fill { stretch, base, piece: (seconds - restart - base).max(0) }
    };
    let (a, b) = (cut(early), cut(late));
    let fills = if work > early.instances * a.base + late.instances * b.base {
        // Every whole hour is taken. Of equal remainders, the instance with fewer hours is first.
        if a.piece > b.piece { [a, b] } else { [b, a] }
    } else if restart > 0 {
        // Each instance costs a restart, so they are filled one at a time.
        [a, b].map(|fill| Fill { base: 0, piece: fill.base, ..fill })
    } else {
        let all = early.instances + late.instances;
        let level = match work < all * b.base {
            true => work / (all * HOUR) * HOUR,
            false => (work - late.instances * b.base) / (early.instances * HOUR) * HOUR,
        };
        [Fill { base: level, piece: HOUR, ..a }, Fill { base: level.min(b.base), piece: HOUR, ..b }]
    };

    let mut left = work - fills.iter().map(|fill| fill.stretch.instances * fill.base).sum::<i64>();
    for Fill { stretch, base, piece } in fills {
        let (whole, part) = match stretch.instances * piece {
            room if room <= left => (stretch.instances, 0),
            _ if left == 0 => (0, 0),
            _ => (left / piece, left % piece),
        };
        left -= whole * piece + part;
        let partial = i64::from(part > 0);
        let rest = stretch.instances - whole - partial;
        for (instances, seconds) in [(whole, base + piece), (partial, base + part), (rest, base)] {
            if seconds > 0 {
                let end = stretch.start + restart + seconds;
                ledger.lease(Kind::OnDemand, instances, stretch.start, end, EndReason::Finished);
            }
        }
    }
}
