//! EC2 since October 2017. Its spot seconds are priced as under hourly billing.

use crate::model::{HOUR, Lease, Seconds};

pub(crate) const MINIMUM: Seconds = 60;

/// The seconds used, at least a minute's; none if it was evicted before it was an hour old.
#[inline(always)]
pub(super) fn billed_seconds(lease: &Lease) -> Seconds {
    if lease.evicted() && lease.seconds() < HOUR { 0 } else { lease.seconds().max(MINIMUM) }
}
