//! `on-demand`: no spot at all.

use super::{ByDefault, Entry, Parameters, Rule, Scratch, Task, fewest_hours};
use crate::model::{Fraction, Ledger, Spot};

pub(super) const ENTRY: Entry = Entry {
    name: "on-demand",
    parameters: Parameters { share: None, takes_bid: false, sweeps_beta0: false },
    by_default: ByDefault::Everywhere,
    prepare: |_| Box::new(OnDemand),
};

struct OnDemand;

impl Rule for OnDemand {
    fn plan(&self, task: &Task, spot: &Spot, _: Fraction, _: &mut Scratch, ledger: &mut impl Ledger) {
        let restart = spot.market.restart;
        fewest_hours::buy(task.work, task.instances, task.arrival, task.deadline, restart, ledger);
    }
}
