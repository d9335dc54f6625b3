//! `spot-first`: spot whenever it is open, and on-demand for good once the slack is gone.

use super::{ByDefault, Entry, Parameters, Rule, Scratch, Task};
use crate::model::{EndReason, Fraction, Kind, Ledger, Spot};

pub(super) const ENTRY: Entry = Entry {
    name: "spot-first",
    parameters: Parameters { share: None, takes_bid: true, sweeps_beta0: true },
    by_default: ByDefault::Everywhere,
    prepare: |_| Box::new(SpotFirst),
};

struct SpotFirst;

impl Rule for SpotFirst {
    fn plan(&self, task: &Task, spot: &Spot, _: Fraction, _: &mut Scratch, ledger: &mut impl Ledger) {
        let (instances, restart) = (task.instances, spot.market.restart);
        let (mut now, mut needed) = (task.arrival, task.seconds());
        loop {
            let last_chance = task.deadline - needed - 2 * restart;
            let (start, loss, cause) = spot.next_opening(now);
            if start > last_chance {
                let start = last_chance.max(now);
                let end = start + restart + needed;
                return ledger.lease(Kind::OnDemand, instances, start, end, EndReason::Finished);
            }
            let end = start + restart + needed;
            if end <= loss {
                return ledger.lease(Kind::Spot, instances, start, end, EndReason::Finished);
            }
            ledger.lease(Kind::Spot, instances, start, loss, cause);
            (now, needed) = (loss, needed.min(end - loss));
        }
    }
}
