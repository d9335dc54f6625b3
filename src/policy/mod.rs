//! Job + market → leases. One file per policy, and the self-owned pool that they all share.

mod adaptive;
mod custom;
mod dynalloc;
mod fewest_hours;
mod fleet;
mod hindsight;
mod jain;
mod on_demand;
pub(crate) mod pool;
mod spot_first;
mod task;
mod uniform_progress;

use crate::billing::{Bill, Meter};
use crate::error::Result;
use crate::model::{Cost, Fraction, Lease, Ledger, Market, Spot};
pub(crate) use custom::Custom;
pub use custom::{Policy, Request, Schedule};
pub(crate) use fleet::Scratch;
pub(crate) use hindsight::NAME as HINDSIGHT;
pub(crate) use task::Task;

/// Every built-in policy, in the order in which they are shown.
pub(crate) const POLICIES: &[Entry] = &[
    adaptive::ENTRY,
    dynalloc::ENTRY,
    spot_first::ENTRY,
    uniform_progress::ENTRY,
    jain::ENTRY,
    jain::LOOKAHEAD_ENTRY,
    on_demand::ENTRY,
    hindsight::ENTRY,
];

/// A policy's name, parameters and code.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) name: &'static str,
    pub(crate) parameters: Parameters,
    pub(crate) by_default: ByDefault,
    pub(crate) prepare: Prepare,
}

/// Makes a policy ready for one market.
pub(crate) type Prepare = fn(&Market) -> Box<dyn Planner + '_>;

/// What a policy's grid varies.
#[derive(Clone, Copy)]
pub(crate) struct Parameters {
    /// The fraction that it takes beside β₀, if any.
    pub(crate) share: Option<Share>,
    pub(crate) takes_bid: bool,
    /// Whether its default grid tries β₀ above 0 when there is a pool.
    pub(crate) sweeps_beta0: bool,
}

impl Parameters {
    /// Nothing but β₀.
    pub(crate) const BETA0: Self = Self { share: None, takes_bid: false, sweeps_beta0: true };
}

/// The name of a policy's fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Share {
    Beta,
    Theta,
}

impl Share {
    pub(crate) fn key(self) -> &'static str {
        ["beta", "theta"][self as usize]
    }
}

/// Where a policy runs when the user names none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ByDefault {
    Everywhere,
    OnEc2,
    Nowhere,
}

/// The part of a grid that a policy itself sees. Costs are listed by bid, then by share.
#[derive(Clone, Copy)]
pub(crate) struct Choices<'a> {
    /// The market as each bid sees it.
    pub(crate) spots: &'a [&'a Spot<'a>],
    /// Ascending.
    pub(crate) shares: &'a [Fraction],
    pub(crate) meter: &'a Meter<'a>,
}

impl<'a> Choices<'a> {
    fn each(self) -> impl Iterator<Item = (&'a Spot<'a>, Fraction)> {
        self.spots.iter().flat_map(move |&spot| self.shares.iter().map(move |&share| (spot, share)))
    }
}

/// The rule of a built-in policy, written once for both the tables and the sweep.
trait Rule: Sync {
    /// Finishes the task by its deadline. The task has at least the restart time of slack.
    fn plan(&self, task: &Task, spot: &Spot, share: Fraction, scratch: &mut Scratch, ledger: &mut impl Ledger);

    /// The task's cost under each choice. A rule overrides this where choices have a common path.
    fn price(&self, task: &Task, choices: Choices, scratch: &mut Scratch, costs: &mut [Cost]) {
        for ((spot, share), cost) in choices.each().zip(costs) {
            let mut bill = Bill::new(choices.meter);
            self.plan(task, spot, share, scratch, &mut bill);
            *cost = bill.total;
        }
    }
}

/// A policy that is ready for one market, as the engine calls it.
pub(crate) trait Planner: Sync {
    /// Appends the task's leases.
    fn leases(
        &self,
        task: &Task,
        spot: &Spot,
        share: Fraction,
        scratch: &mut Scratch,
        leases: &mut Vec<Lease>,
    ) -> Result<()>;

    /// Writes the task's cost under each choice.
    fn costs(&self, task: &Task, choices: Choices, scratch: &mut Scratch, costs: &mut [Cost]) -> Result<()> {
        let mut leases = std::mem::take(&mut scratch.leases);
        for ((spot, share), cost) in choices.each().zip(costs) {
            leases.clear();
            self.leases(task, spot, share, scratch, &mut leases)?;
            *cost = choices.meter.total(&leases);
        }
        scratch.leases = leases;
        Ok(())
    }
}

impl<R: Rule> Planner for R {
    fn leases(
        &self,
        task: &Task,
        spot: &Spot,
        share: Fraction,
        scratch: &mut Scratch,
        leases: &mut Vec<Lease>,
    ) -> Result<()> {
        self.plan(task, spot, share, scratch, leases);
        Ok(())
    }

    fn costs(&self, task: &Task, choices: Choices, scratch: &mut Scratch, costs: &mut [Cost]) -> Result<()> {
        self.price(task, choices, scratch, costs);
        Ok(())
    }
}
