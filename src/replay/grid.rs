//! The settings that a policy tries in one market, with one pool.

use std::fmt;

use super::policy_spec::{self, Bid, PolicySpec};
use crate::error::Result;
use crate::model::{Billing, Fraction, MILLION, Market, Price};
use crate::policy::Share;

/// One value of each parameter. Their order breaks a tie in cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Setting {
    pub(crate) beta0: Fraction,
    pub(crate) share: Option<(Share, Fraction)>,
    /// `None` for a policy that takes no bid.
    pub(crate) bid: Option<Price>,
}

impl Setting {
    /// β or θ, if the policy has that one.
    pub(crate) fn share(&self, which: Share) -> Option<Fraction> {
        self.share.filter(|share| share.0 == which).map(|share| share.1)
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((share, value)) = self.share {
            write!(f, "{}={value},", share.key())?;
        }
        if let Some(bid) = self.bid {
            write!(f, "bid={bid},")?;
        }
        write!(f, "beta0={}", self.beta0)
    }
}

/// Every combination of three ascending lists. Settings are numbered with the share changing
/// fastest and β₀ slowest, which is the order in which they share work.
pub(super) struct Grid {
    pub(super) beta0s: Vec<Fraction>,
    pub(super) bids: Vec<Price>,
    pub(super) shares: Vec<Fraction>,
    share: Option<Share>,
    takes_bid: bool,
}

fn ascending<T: Ord>(mut values: Vec<T>) -> Vec<T> {
    values.sort_unstable();
    values.dedup();
    values
}

fn default_bids(billing: Billing) -> Vec<Bid> {
    let percent = |percent: i64| Bid::Percent(percent * MILLION);
    match billing {
        Billing::Ec2Hourly => [52, 64, 76, 88, 100, 112].map(percent).into(),
        Billing::Ec2PerSecond => vec![percent(100)],
        Billing::Azure => vec![Bid::Dollars(Price::NO_BID)],
    }
}

impl Grid {
    pub(super) fn new(spec: &PolicySpec, market: &Market, pool: i64) -> Result<Self> {
        let parameters = spec.parameters;
        let beta0s = spec
            .beta0s
            .clone()
            .unwrap_or_else(|| Fraction::tenths(if parameters.sweeps_beta0 && pool > 0 { 6 } else { 0 }));
        let shares = spec.shares.clone().unwrap_or_else(|| match parameters.share {
            Some(Share::Beta) => [Fraction::tenths(9), vec![Fraction(999_900)]].concat(),
            Some(Share::Theta) => Fraction::tenths(10),
            None => Fraction::tenths(0),
        });
        let bids = spec.bids.clone().unwrap_or_else(|| match parameters.takes_bid {
            true => default_bids(market.billing),
            false => vec![Bid::Dollars(Price::NO_BID)],
        });
        let bids = ascending(bids.into_iter().map(|bid| bid.resolve(market.on_demand)).collect());
        let (beta0s, shares) = (ascending(beta0s), ascending(shares));
        policy_spec::check_size([beta0s.len(), bids.len(), shares.len()])?;
        Ok(Self { beta0s, bids, shares, share: parameters.share, takes_bid: parameters.takes_bid })
    }

    pub(super) fn len(&self) -> usize {
        self.beta0s.len() * self.bids.len() * self.shares.len()
    }

    /// A setting's β₀, the place of its bid, and its share.
    #[inline]
    pub(super) fn parts(&self, setting: usize) -> (Fraction, usize, Fraction) {
        let (rest, share) = (setting / self.shares.len(), setting % self.shares.len());
        (self.beta0s[rest / self.bids.len()], rest % self.bids.len(), self.shares[share])
    }

    pub(super) fn setting(&self, setting: usize) -> Setting {
        let (beta0, bid, share) = self.parts(setting);
        Setting { beta0, share: self.share.map(|key| (key, share)), bid: self.takes_bid.then_some(self.bids[bid]) }
    }

    /// The setting with the least value, and of those the first.
    pub(super) fn least<T: PartialOrd>(&self, values: &[T]) -> usize {
        (1..values.len()).fold(0, |best, next| {
            let tied = values[next] == values[best] && self.setting(next) < self.setting(best);
            if values[next] < values[best] || tied { next } else { best }
        })
    }
}
