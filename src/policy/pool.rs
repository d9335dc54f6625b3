//! The self-owned instances, and the rule that says how many a job takes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::{Fraction, HOUR, Job, MILLION, Seconds, ceil_div, floor_div_wide};

/// The divisor in the paper's g(x), in millionths of a second; `None` where g is 0 outright.
///
/// It is the time that an instance is expected to lose if spot lasts a fraction x of each hour.
#[inline]
pub(super) fn expected_loss(window: Seconds, x: Fraction) -> Option<i64> {
    let kappa = ceil_div(window, HOUR) - 1;
    if (window - kappa * HOUR) * MILLION > x.0 * HOUR {
        Some(window * MILLION - (kappa + 1) * HOUR * x.0)
    } else {
        (kappa > 0).then(|| (MILLION - x.0) * kappa * HOUR)
    }
}

/// ⌈g(β₀)⌉: the instances that a job asks the pool for.
#[inline]
fn wanted(job: &Job, beta0: Fraction) -> i64 {
    let parallelism = i64::from(job.parallelism);
    let slack = i128::from(job.window() * parallelism - job.work) * i128::from(MILLION);
    expected_loss(job.window(), beta0).map_or(0, |loss| (parallelism - floor_div_wide(slack, loss.into())).max(0))
}

/// Serves jobs in order of arrival.
#[derive(Clone, Debug)]
pub(crate) struct Pool {
    idle: i64,
    /// Reservations, by the deadline at which they end.
    reserved: BinaryHeap<Reverse<(Seconds, i64)>>,
}

impl Pool {
    pub(crate) fn new(size: i64) -> Self {
        Self { idle: size, reserved: BinaryHeap::new() }
    }

    /// The instances that the job holds for its whole window.
    #[inline]
    pub(crate) fn reserve(&mut self, job: &Job, beta0: Fraction) -> u32 {
        while let Some(&Reverse((deadline, count))) = self.reserved.peek()
            && deadline <= job.arrival
        {
            self.idle += count;
            self.reserved.pop();
        }
        let count = if self.idle > 0 { wanted(job, beta0).min(self.idle) } else { 0 };
        if count > 0 {
            self.idle -= count;
            self.reserved.push(Reverse((job.deadline, count)));
        }
        count as u32
    }
}
