//! The cost of jobs under every setting of a grid, without keeping a lease.

use indicatif::ProgressBar;
use rayon::prelude::*;

use super::grid::Grid;
use crate::billing::{Bill, Meter};
use crate::error::Result;
use crate::model::{Cost, Job, Market, Spot};
use crate::policy::pool::Pool;
use crate::policy::{Choices, Planner, Scratch, Task};

/// Reservations held in memory at a time, over all β₀.
const RESERVATIONS: usize = 1 << 20;
/// Jobs that a thread takes at a time.
pub(super) const CHUNK: usize = 128;

/// One policy with its grid, in one market, with one pool.
pub(super) struct Trial<'a> {
    pub(super) market: &'a Market,
    pub(super) meter: &'a Meter<'a>,
    pub(super) planner: &'a dyn Planner,
    pub(super) grid: &'a Grid,
    /// The market as each of the grid's bids sees it.
    pub(super) spots: Vec<&'a Spot<'a>>,
    pub(super) pool: i64,
    pub(super) progress: &'a ProgressBar,
}

impl Trial<'_> {
    /// Writes a job's cost under every setting, given the instances that it owns under each β₀.
    pub(super) fn price(
        &self,
        job: &Job,
        owned: impl Fn(usize) -> u32,
        scratch: &mut Scratch,
        costs: &mut [Cost],
    ) -> Result<()> {
        let shares = &self.grid.shares;
        let per_beta0 = self.spots.len() * shares.len();
        for beta0 in 0..self.grid.beta0s.len() {
            let (count, at) = (owned(beta0), beta0 * per_beta0);
            // β₀ matters only through the reservation, and many give the same one.
            if let Some(twin) = (beta0.saturating_sub(16)..beta0).rfind(|&earlier| owned(earlier) == count) {
                costs.copy_within(twin * per_beta0..(twin + 1) * per_beta0, at);
                continue;
            }
            let (costs, mut bill) = (&mut costs[at..at + per_beta0], Bill::new(self.meter));
            let Some(task) = Task::split(job, count.into(), self.market.restart, &mut bill) else {
                costs.fill(bill.total);
                continue;
            };
            let priced =
                self.planner.costs(&task, Choices { spots: &self.spots, shares, meter: self.meter }, scratch, costs);
            priced.map_err(|error| error.within(format_args!("the job in row {}", job.row)))?;
        }
        Ok(())
    }

    /// The total cost of every setting. Integer sums do not depend on how threads split them.
    pub(super) fn sweep(&self, jobs: &[Job]) -> Result<Vec<Cost>> {
        let (grid, zeros) = (self.grid, || vec![Cost::ZERO; self.grid.len()]);
        let (mut pools, mut totals) = (vec![Pool::new(self.pool); grid.beta0s.len()], zeros());
        for block in jobs.chunks((RESERVATIONS / pools.len()).max(1)) {
            let reserve = |(pool, &beta0): (&mut Pool, _)| block.iter().map(|job| pool.reserve(job, beta0)).collect();
            let owned: Vec<Vec<u32>> = pools.par_iter_mut().zip(&grid.beta0s).map(reserve).collect();
            let chunks = block.par_chunks(CHUNK).enumerate().with_max_len(8);
            let sums = chunks.try_fold(
                || (zeros(), zeros(), Scratch::default()),
                |(mut sums, mut costs, mut scratch), (chunk, jobs)| {
                    for (at, job) in (chunk * CHUNK..).zip(jobs) {
                        self.price(job, |beta0| owned[beta0][at], &mut scratch, &mut costs)?;
                        add(&mut sums, &costs);
                    }
                    self.progress.inc(jobs.len() as u64);
                    Ok((sums, costs, scratch))
                },
            );
            let sums = sums.map(|worker: Result<_>| worker.map(|worker| worker.0)).try_reduce(zeros, |mut a, b| {
                add(&mut a, &b);
                Ok(a)
            })?;
            add(&mut totals, &sums);
        }
        Ok(totals)
    }
}

#[inline]
pub(super) fn add(sums: &mut [Cost], costs: &[Cost]) {
    sums.iter_mut().zip(costs).for_each(|(sum, &cost)| *sum += cost);
}
