//! Leases → money. A rule says how many seconds of a lease are billed, and at which prices.

mod azure;
mod ec2_hourly;
mod ec2_per_second;

use crate::model::{Billing, Cost, Kind, Lease, Ledger, Market, Seconds};
pub(crate) use ec2_per_second::MINIMUM as PER_SECOND_MINIMUM;

/// A market's billing rule, ready to price leases.
pub(crate) struct Meter<'a> {
    market: &'a Market,
    accrued: azure::Accrued,
}

/// What a lease cost, and where the money went.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Charge {
    pub(crate) cost: Cost,
    /// The part of `cost` that paid for restart time.
    pub(crate) restart: Cost,
    /// The part of `cost` that paid for time after the lease's end.
    pub(crate) rounding: Cost,
    /// What the time that ran but was not billed would have cost.
    pub(crate) free: Cost,
}

impl std::ops::AddAssign for Charge {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.cost += other.cost;
        self.restart += other.restart;
        self.rounding += other.rounding;
        self.free += other.free;
    }
}

impl<'a> Meter<'a> {
    pub(crate) fn new(market: &'a Market) -> Self {
        let accrued = match market.billing {
            Billing::Azure => azure::Accrued::new(market),
            _ => azure::Accrued::default(),
        };
        Self { market, accrued }
    }

    /// The seconds that each instance is billed for, counted from the lease's start.
    #[inline(always)]
    pub(crate) fn billed_seconds(&self, lease: &Lease) -> Seconds {
        match self.market.billing {
            _ if lease.kind == Kind::SelfOwned => 0,
            Billing::Ec2Hourly => ec2_hourly::billed_seconds(lease),
            Billing::Ec2PerSecond => ec2_per_second::billed_seconds(lease),
            Billing::Azure => lease.seconds(),
        }
    }

    /// The price of a lease's first `seconds`.
    #[inline(always)]
    fn worth(&self, lease: &Lease, seconds: Seconds) -> Cost {
        let market = self.market;
        let each = match (lease.kind, market.billing) {
            (Kind::SelfOwned, _) => return Cost::ZERO,
            (Kind::OnDemand, _) => return market.on_demand.over(seconds * lease.instances),
            (Kind::Spot, Billing::Azure) => self.accrued.spot(market, lease.start, seconds),
            (Kind::Spot, _) => ec2_hourly::spot(market, lease.start, seconds),
        };
        each * lease.instances
    }

    #[inline(always)]
    pub(crate) fn cost(&self, lease: &Lease) -> Cost {
        self.worth(lease, self.billed_seconds(lease))
    }

    #[inline]
    pub(crate) fn charge(&self, lease: &Lease) -> Charge {
        let (billed, ran) = (self.billed_seconds(lease), lease.seconds());
        let cost = self.worth(lease, billed);
        let used = if billed == ran { cost } else { self.worth(lease, ran) };
        let restarting = self.market.restart.min(ran).min(billed);
        Charge {
            cost,
            restart: if restarting > 0 { self.worth(lease, restarting) } else { Cost::ZERO },
            rounding: (cost - used).max(Cost::ZERO),
            free: (used - cost).max(Cost::ZERO),
        }
    }
}

/// A ledger that keeps only the sum.
#[derive(Clone, Copy)]
pub(crate) struct Bill<'a> {
    meter: &'a Meter<'a>,
    pub(crate) total: Cost,
}

impl<'a> Bill<'a> {
    #[inline]
    pub(crate) fn new(meter: &'a Meter<'a>) -> Self {
        Self { meter, total: Cost::ZERO }
    }
}

impl Ledger for Bill<'_> {
    #[inline(always)]
    fn record(&mut self, lease: Lease) {
        self.total += self.meter.cost(&lease);
    }
}
