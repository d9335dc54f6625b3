//! `jain` and `jain-lookahead`: two readings of the baseline of Jain, Menache and Shamir, which
//! keeps a fixed share θ of its instances on spot.

use super::{ByDefault, Entry, Parameters, Rule, Scratch, Share, Task, fewest_hours};
use crate::model::{EndReason, Fraction, HOUR, Kind, Ledger, MILLION, Seconds, Spot, ceil_div};

pub(super) const ENTRY: Entry = Entry {
    name: "jain",
    parameters: Parameters { share: Some(Share::Theta), takes_bid: true, sweeps_beta0: false },
    by_default: ByDefault::Everywhere,
    prepare: |_| Box::new(Jain { lookahead: false }),
};

pub(super) const LOOKAHEAD_ENTRY: Entry =
    Entry { name: "jain-lookahead", prepare: |_| Box::new(Jain { lookahead: true }), ..ENTRY };

struct Jain {
    lookahead: bool,
}

/// n: the instances that would do `work` in `seconds`, or else all of them.
fn enough(work: i64, seconds: Seconds, all: i64) -> i64 {
    if all * seconds <= work { all } else { ceil_div(work, seconds) }
}

impl Rule for Jain {
    fn plan(&self, task: &Task, spot: &Spot, theta: Fraction, scratch: &mut Scratch, ledger: &mut impl Ledger) {
        let (all, restart, fleets) = (task.instances, spot.market.restart, &mut scratch.fleets);
        let (mut now, mut work) = (task.arrival, task.work);
        loop {
            let (left, next) = (task.deadline - now, now + HOUR);
            let (loss, cause) = spot.open_until(now);
            if loss == now {
                fleets.spot.stop(now, cause, ledger);
            }
            let needed = enough(work, left.min(HOUR) - restart, all);
            let instances = if self.lookahead { needed } else { all };
            let on_spot = theta.0 * instances / MILLION;
            let on_demand = instances - on_spot;

            let lag = fleets.on_demand.lag(on_demand, now, restart);
            let sure = match self.lookahead {
                true => on_demand * (left.min(HOUR) - lag).max(0) + all * (left - HOUR - restart).max(0),
                false => on_demand * (left - lag),
            };
            if sure < work {
                fleets.stop(now, EndReason::Released, ledger);
                if self.lookahead {
                    return fewest_hours::buy(work, all, now, task.deadline, restart, ledger);
                }
                let end = now + restart + ceil_div(work, needed);
                return ledger.lease(Kind::OnDemand, needed, now, end, EndReason::Finished);
            }

            fleets.on_demand.resize(on_demand, now, ledger);
            fleets.spot.resize(if loss > now { on_spot } else { 0 }, now, ledger);
            let parting = loss.min(next);
            for (from, to) in [(now, parting), (parting, next)] {
                let done = fleets.spot.work(from, to, restart) + fleets.on_demand.work(from, to, restart);
                if done >= work {
                    let end = fleets.finish(from, work, restart);
                    return fleets.stop(end, EndReason::Finished, ledger);
                }
                work -= done;
                if to < next {
                    fleets.spot.stop(to, cause, ledger);
                }
            }
            now = next;
        }
    }
}
