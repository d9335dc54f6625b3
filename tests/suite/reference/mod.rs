//! The model once more, as plainly as possible: slot by slot and instance by instance.
//! It shares no code with the library, and `agreement` holds the two together.
//!
//! Prices and parameters are in millionths; costs are price × seconds.

mod billing;
mod hindsight;
pub mod learning;
mod market;
mod policy;
mod pool;

pub use billing::{bill, dollars};
pub use hindsight::least_cost;
pub use market::{Market, Slot};
pub use policy::{knows, leases};
pub use pool::{reserve, reserve_each};

use crate::support::{Row, millionths};

const MILLION: i64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    SelfOwned,
    Spot,
    OnDemand,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::SelfOwned, Self::Spot, Self::OnDemand];

    pub fn name(self) -> &'static str {
        ["self_owned", "spot", "on_demand"][self as usize]
    }
}

/// The lease of a single instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lease {
    pub kind: Kind,
    pub start: i64,
    pub end: i64,
    pub evicted: bool,
}

/// Settings sort in the order in which they win a tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Setting {
    pub beta0: i64,
    /// β or θ, whichever the policy takes; otherwise 0.
    pub fraction: i64,
    /// [`NO_BID`] if there is none.
    pub bid: i64,
}

impl Setting {
    /// The setting of a row of `sweep`.
    pub fn of(sweep: &Row) -> Self {
        let value = |name| sweep.optional_float(name).map(millionths);
        Self {
            beta0: millionths(sweep.float("beta0")),
            fraction: value("beta").or(value("theta")).unwrap_or(0),
            bid: value("bid").unwrap_or(NO_BID),
        }
    }
}

pub const NO_BID: i64 = i64::MAX;
