//! Leases → money. A rule says how many seconds of a lease are billed, and at which prices.

mod azure;
mod ec2_hourly;
mod ec2_per_second;

use crate::model::{Billing, Cost, Kind, Lease, Ledger, Market, Price, Seconds};
pub(crate) use ec2_per_second::MINIMUM as PER_SECOND_MINIMUM;

/// A market's billing rule, ready to price leases.
pub(crate) struct Meter<'a> {
    market: &'a Market,
    accrued: azure::Accrued,
    /// The price of each kind of instance, if the spot price never changes.
    fixed: Option<[Price; 3]>,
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
        let spot = if market.billing == Billing::Azure { azure::rate(market, 0) } else { market.quotes.value(0).price };
        Self { market, accrued, fixed: (market.quotes.len() == 1).then_some([Price(0), spot, market.on_demand]) }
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

    /// The price of a lease's first `seconds`. For one instance it fits in 64 bits.
    #[inline(always)]
    fn worth(&self, lease: &Lease, seconds: Seconds) -> Cost {
        let market = self.market;
        let each = match (&self.fixed, lease.kind, market.billing) {
            (Some(prices), kind, _) => prices[kind as usize].0 * seconds,
            (_, Kind::SelfOwned, _) => 0,
            (_, Kind::OnDemand, _) => market.on_demand.0 * seconds,
            (_, Kind::Spot, Billing::Azure) => self.accrued.spot(market, lease.start, seconds),
            (_, Kind::Spot, Billing::Ec2Hourly | Billing::Ec2PerSecond) => {
                ec2_hourly::spot(market, lease.start, seconds)
            }
        };
        Cost(i128::from(each) * i128::from(lease.instances))
    }

    #[inline(always)]
    pub(crate) fn cost(&self, lease: &Lease) -> Cost {
        self.worth(lease, self.billed_seconds(lease))
    }

    pub(crate) fn total(&self, leases: &[Lease]) -> Cost {
        leases.iter().fold(Cost::ZERO, |sum, lease| sum + self.cost(lease))
    }

    /// Adds a lease to a charge, and returns its cost.
    #[inline(always)]
    pub(crate) fn charge(&self, lease: &Lease, charge: &mut Charge) -> Cost {
        let (billed, ran) = (self.billed_seconds(lease), lease.seconds());
        let cost = self.worth(lease, billed);
        charge.cost += cost;
        if self.market.restart > 0 {
            charge.restart += self.worth(lease, self.market.restart.min(ran).min(billed));
        }
        if billed != ran {
            let used = self.worth(lease, ran);
            charge.rounding += (cost - used).max(Cost::ZERO);
            charge.free += (used - cost).max(Cost::ZERO);
        }
        cost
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
