//! The replay of the chosen setting, lease by lease, in blocks of jobs.

use std::ops::Range;

use rayon::prelude::*;

use super::engine::{Key, Recorder};
use super::sweep::Trial;
use super::usage::Usage;
use crate::billing::Charge;
use crate::error::Result;
use crate::model::{Cost, HOUR, Job, Kind, Lease, Seconds, Trace};
use crate::policy::pool::Pool;
use crate::policy::{Scratch, Task};

/// A block ends at this many jobs, or where its jobs could make this many leases. Each block is
/// one row group, and its bounds do not depend on the number of threads.
const BLOCK_JOBS: usize = 1 << 15;
const BLOCK_LEASES: i64 = 1 << 21;

/// The setting that each job runs under.
pub(super) enum Choice {
    Fixed(usize),
    Drawn(Vec<u32>),
}

impl Choice {
    #[inline]
    fn of(&self, job: usize) -> usize {
        match self {
            Self::Fixed(setting) => *setting,
            Self::Drawn(draws) => draws[job] as usize,
        }
    }
}

/// Cost over time is followed in strides of this many jobs, of which there are at most 500.
pub(super) fn stride(jobs: usize) -> usize {
    jobs.div_ceil(500).max(1)
}

/// Sums over leases.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    /// Instance-seconds run, by [`Kind`].
    pub(crate) seconds: [i128; 3],
    pub(crate) spot_cost: Cost,
    pub(crate) charge: Charge,
    pub(crate) evictions: i64,
}

impl Tally {
    #[inline]
    fn absorb(&mut self, other: &Self) {
        (0..3).for_each(|kind| self.seconds[kind] += other.seconds[kind]);
        self.spot_cost += other.spot_cost;
        self.charge += other.charge;
        self.evictions += other.evictions;
    }

    pub(crate) fn on_demand_cost(&self) -> Cost {
        self.charge.cost - self.spot_cost
    }
}

/// Sums over jobs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Totals {
    pub(crate) tally: Tally,
    pub(crate) missed_deadlines: i64,
    /// Self-owned instance-seconds reserved before the last arrival.
    pub(crate) reserved: i128,
    /// The cost of each stride of jobs, with the stride's number.
    pub(super) strides: Vec<(usize, Cost)>,
}

impl Totals {
    #[inline]
    fn spend(&mut self, stride: usize, cost: Cost) {
        match self.strides.last_mut() {
            Some(last) if last.0 == stride => last.1 += cost,
            _ => self.strides.push((stride, cost)),
        }
    }

    fn absorb(&mut self, later: &Self) {
        self.tally.absorb(&later.tally);
        self.missed_deadlines += later.missed_deadlines;
        self.reserved += later.reserved;
        later.strides.iter().for_each(|&(stride, cost)| self.spend(stride, cost));
    }
}

/// One job, as it went.
pub(crate) struct PlayedJob<'a> {
    pub(crate) job: &'a Job,
    pub(crate) setting: usize,
    pub(crate) owned: u32,
    pub(crate) finish: Seconds,
    pub(crate) tally: Tally,
}

/// One lease, with its bill.
pub(crate) struct PlayedLease {
    /// Its job's place in the input.
    pub(crate) row: u32,
    pub(crate) lease: Lease,
    pub(crate) billed_seconds: Seconds,
    pub(crate) cost: Cost,
}

/// Consecutive jobs, and their leases by start. Both are empty unless a table needs them.
#[derive(Default)]
pub(crate) struct Block<'a> {
    pub(crate) jobs: Vec<PlayedJob<'a>>,
    pub(crate) leases: Vec<PlayedLease>,
    totals: Totals,
}

impl Trial<'_> {
    pub(super) fn play(&self, trace: &Trace, choice: &Choice, key: &Key, recorder: &dyn Recorder) -> Result<Totals> {
        let (tables, jobs) = (recorder.tables(), &trace.jobs);
        // Only `costs` names the settings.
        let named = if tables.costs { self.grid.len() } else { 0 };
        let settings: Vec<_> = (0..named).map(|setting| self.grid.setting(setting).to_string()).collect();
        let (mut pool, mut totals) = (Pool::new(self.pool), Totals::default());
        let mut usage = Usage::new(self.market.slot, |slots| recorder.usage(key, slots));
        let wave = if tables.any() { 2 } else { 16 } * rayon::current_num_threads();
        for blocks in self.blocks(jobs, tables.any()).chunks(wave) {
            let mut reserve = |at: usize| pool.reserve(&jobs[at], self.grid.parts(choice.of(at)).0);
            let owned: Vec<Vec<u32>> = blocks.iter().map(|range| range.clone().map(&mut reserve).collect()).collect();
            let played = blocks.par_iter().zip(&owned).with_max_len(1).map(|(range, owned)| {
                let mut block = self.play_block(
                    trace,
                    range.clone(),
                    owned,
                    choice,
                    tables.costs,
                    tables.allocations || tables.usage,
                )?;
                let append = recorder.block(key, &settings, &block)?;
                block.jobs = Vec::new();
                self.progress.inc(range.len() as u64);
                Ok((block, append))
            });
            for (range, (block, append)) in blocks.iter().zip(played.collect::<Result<Vec<_>>>()?) {
                append()?;
                totals.absorb(&block.totals);
                if tables.usage {
                    usage.add(&jobs[range.clone()], &block.leases)?;
                }
            }
        }
        usage.finish()?;
        Ok(totals)
    }

    /// One job's sums. Every policy gives the leases that one eviction ends together.
    #[inline(always)]
    fn tally(&self, leases: &[Lease]) -> Tally {
        let (mut tally, mut seconds, mut last_loss) = (Tally::default(), [0; 3], Seconds::MIN);
        for lease in leases {
            let cost = self.meter.charge(lease, &mut tally.charge);
            seconds[lease.kind as usize] += lease.instances * lease.seconds();
            tally.spot_cost += std::hint::select_unpredictable(lease.kind == Kind::Spot, cost, Cost::ZERO);
            let loss = std::hint::select_unpredictable(lease.evicted(), lease.end, last_loss);
            tally.evictions += i64::from(loss != last_loss);
            last_loss = loss;
        }
        Tally { seconds: seconds.map(i128::from), ..tally }
    }

    fn blocks(&self, jobs: &[Job], recorded: bool) -> Vec<Range<usize>> {
        let market = self.market;
        let changes = |job: &Job| {
            market.quotes.position(job.deadline) - market.quotes.position(job.arrival)
                + market.capacity.position(job.deadline)
                - market.capacity.position(job.arrival)
        };
        let (mut blocks, mut start, mut leases) = (Vec::new(), 0, 0);
        let most = if recorded { BLOCK_JOBS } else { BLOCK_JOBS / 16 };
        for (end, job) in (1..).zip(jobs) {
            if recorded {
                leases += job.window() / HOUR + changes(job) as i64 / 2;
            }
            if end - start == most || leases >= BLOCK_LEASES || end == jobs.len() {
                blocks.push(start..end);
                (start, leases) = (end, 0);
            }
        }
        blocks
    }

    fn play_block<'t>(
        &self,
        trace: &'t Trace,
        range: Range<usize>,
        owned: &[u32],
        choice: &Choice,
        keep_jobs: bool,
        keep_leases: bool,
    ) -> Result<Block<'t>> {
        let (mut block, mut scratch, mut leases) = (Block::default(), Scratch::default(), Vec::new());
        let (last_arrival, stride) = (trace.last_arrival(), stride(trace.jobs.len()));
        for (at, &owned) in range.zip(owned) {
            let (job, setting) = (&trace.jobs[at], choice.of(at));
            let (_, bid, share) = self.grid.parts(setting);
            leases.clear();
            if let Some(task) = Task::split(job, owned.into(), self.market.restart, &mut leases) {
                let planned = self.planner.leases(&task, self.spots[bid], share, &mut scratch, &mut leases);
                planned.map_err(|error| error.within(format_args!("the job in row {}", job.row)))?;
            }
            let (tally, finish) =
                (self.tally(&leases), leases.iter().map(|lease| lease.end).fold(job.arrival, Seconds::max));
            if keep_leases {
                leases.sort_unstable_by_key(|lease| (lease.start, lease.kind, lease.end, lease.instances));
                block.leases.extend(leases.iter().map(|&lease| PlayedLease {
                    row: job.row,
                    lease,
                    billed_seconds: self.meter.billed_seconds(&lease),
                    cost: self.meter.cost(&lease),
                }));
            }
            block.totals.tally.absorb(&tally);
            block.totals.spend(at / stride, tally.charge.cost);
            block.totals.missed_deadlines += i64::from(finish > job.deadline);
            block.totals.reserved += i128::from(i64::from(owned) * (job.deadline.min(last_arrival) - job.arrival));
            if keep_jobs {
                block.jobs.push(PlayedJob { job, setting, owned, finish, tally });
            }
        }
        Ok(block)
    }
}
