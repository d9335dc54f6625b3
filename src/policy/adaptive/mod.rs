//! `adaptive`: our own policy. It has no parameters, and learns from the market's past.
//!
//! One invariant keeps every deadline: whenever nothing runs, all instances on-demand could still
//! restart and finish in time. Everything that is learned only chooses among moves that keep it.

mod memo;
mod outages;
mod prices;
mod run;

use super::{ByDefault, Entry, Parameters, Rule, Scratch, Task};
use crate::model::time::DAY;
use crate::model::{Billing, Fraction, HOUR, Ledger, Market, Price, Spot};
use memo::Memo;

pub(super) const ENTRY: Entry = Entry {
    name: "adaptive",
    parameters: Parameters::BETA0,
    by_default: ByDefault::Everywhere,
    prepare: |market| Box::new(Adaptive::new(market)),
};

struct Adaptive<'a> {
    /// The most that spot is worth. Azure never charges above on-demand, so there it is no bid.
    most: Price,
    /// The market as that bid sees it.
    spot: Spot<'a>,
    outlooks: Memo<prices::Outlook>,
    /// These are large, but jobs come roughly in order of time.
    playbooks: Memo<outages::Playbook>,
}

impl<'a> Adaptive<'a> {
    fn new(market: &'a Market) -> Self {
        let most = if market.billing == Billing::Azure { Price::NO_BID } else { market.on_demand };
        Self {
            most,
            spot: Spot::new(market, most),
            outlooks: Memo::new(6 * HOUR, 1 << 14),
            playbooks: Memo::new(DAY, 128),
        }
    }
}

impl Rule for Adaptive<'_> {
    fn plan(&self, task: &Task, _: &Spot, _: Fraction, _: &mut Scratch, ledger: &mut impl Ledger) {
        run::Run::new(self, task).complete(ledger);
    }
}
