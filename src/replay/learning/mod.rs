//! Choosing a setting for each job as it arrives, from the costs of jobs that are over.

mod adahedge;
mod feedback;
mod tola;

use rayon::prelude::*;

use super::grid::{Grid, Setting};
use super::play::stride;
use super::sweep::{self, Trial};
use crate::error::{Result, named};
use crate::model::{Cost, Job, Seconds};
use crate::policy::Scratch;
use crate::synthetic::Stream;
use feedback::Feedback;

/// How a setting is chosen from a policy's grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Select {
    /// The one with the lowest total cost, which takes knowing the future.
    #[default]
    Best,
    /// The paper's online learner.
    Tola,
    /// An online learner that hears of each job at its deadline and tunes its own rate.
    AdaHedge,
}

named!(Select, "selection", { Best => "best", Tola => "tola", AdaHedge => "adahedge" });

/// Costs held in memory at a time, over jobs and settings.
const PRICED: usize = 1 << 18;
/// The settings that a snapshot keeps.
pub(crate) const LEADERS: usize = 3;

/// Weights over the settings of a grid.
trait Learner: Sync {
    /// The first instant whose draws may know the cost of a job with this arrival and deadline.
    /// It is never before the deadline, and never falls as either grows.
    fn due(&self, arrival: Seconds, deadline: Seconds) -> Seconds;

    /// Takes each setting's cost for the jobs that are due at `due`.
    fn learn(&mut self, due: Seconds, costs: &[Cost]);

    /// The logarithms of the weights, the highest being 0.
    fn log_weights(&self) -> &[f64];
}

/// The leading settings at one moment, with their weights.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub(crate) time: Seconds,
    /// The jobs that had arrived.
    pub(crate) jobs: usize,
    pub(crate) leaders: Vec<(Setting, f64)>,
}

pub(super) struct Learned {
    /// Each job's setting.
    pub(super) draws: Vec<u32>,
    /// Each setting's total cost, had every job run under it.
    pub(super) totals: Vec<Cost>,
    /// One for each stride of jobs. The last is taken once every cost is known.
    pub(super) snapshots: Vec<Snapshot>,
}

/// Draws a setting for every job, or `None` if the selection is no learner.
pub(super) fn learn(select: Select, trial: &Trial, jobs: &[Job], seed: u64) -> Result<Option<Learned>> {
    let (settings, market) = (trial.grid.len(), trial.market);
    match select {
        Select::Best => Ok(None),
        Select::Tola => run(tola::Tola::new(settings, market.slot, jobs), trial, jobs, seed).map(Some),
        Select::AdaHedge => run(adahedge::AdaHedge::new(settings, market), trial, jobs, seed).map(Some),
    }
}

/// What a job would have cost under each setting does not depend on the draws. So jobs are priced
/// in parallel, a batch at a time, and the learner hears of each no sooner than it is due.
fn run(mut learner: impl Learner, trial: &Trial, jobs: &[Job], seed: u64) -> Result<Learned> {
    let settings = trial.grid.len();
    let mut dealer = Dealer::new(trial.grid, jobs, seed);
    let mut feedback = Feedback::new(jobs, trial.pool, &trial.grid.beta0s);
    let (mut totals, mut round, mut round_due) = (vec![Cost::ZERO; settings], vec![Cost::ZERO; settings], None);
    let mut costs = Vec::new();
    loop {
        let batch = feedback.take((PRICED / settings).clamp(1, 1 << 14), &learner);
        if batch.is_empty() {
            break;
        }
        costs.resize(batch.len() * settings, Cost::ZERO);
        batch
            .par_iter()
            .zip(costs.par_chunks_mut(settings))
            .try_for_each_init(Scratch::default, |scratch, (known, costs)| {
                trial.price(&jobs[known.job], |beta0| known.owned[beta0], scratch, costs)
            })?;
        for (known, costs) in batch.iter().zip(costs.chunks(settings)) {
            if let Some(due) = round_due.replace(known.due).filter(|&due| due < known.due) {
                dealer.deal_until(due, &learner);
                learner.learn(due, &round);
                round.fill(Cost::ZERO);
            }
            sweep::add(&mut round, costs);
            sweep::add(&mut totals, costs);
        }
        trial.progress.inc(batch.len() as u64);
    }
    let end = round_due.unwrap_or(0);
    dealer.deal_until(end, &learner);
    learner.learn(end, &round);
    dealer.snapshot(end, &learner);
    Ok(Learned { draws: dealer.draws, totals, snapshots: dealer.snapshots })
}

/// Draws settings by weight, for jobs in order of arrival.
struct Dealer<'a> {
    grid: &'a Grid,
    jobs: &'a [Job],
    stream: Stream,
    /// Running sums of the weights.
    sums: Vec<f64>,
    draws: Vec<u32>,
    snapshots: Vec<Snapshot>,
}

/// A weight from its logarithm. Below e^-50 of the leader's it could never be drawn.
fn weight(log_weight: f64) -> f64 {
    if log_weight < -50.0 { 0.0 } else { libm::exp(log_weight) }
}

impl<'a> Dealer<'a> {
    fn new(grid: &'a Grid, jobs: &'a [Job], seed: u64) -> Self {
        let stream = Stream::new(seed, &["draws"]);
        Self { grid, jobs, stream, sums: Vec::new(), draws: Vec::with_capacity(jobs.len()), snapshots: Vec::new() }
    }

    /// Draws for the jobs that arrive before `time`.
    fn deal_until(&mut self, time: Seconds, learner: &impl Learner) {
        self.sums.clear();
        let mut total = 0.0;
        while let Some(job) = self.jobs.get(self.draws.len()).filter(|job| job.arrival < time) {
            if self.sums.is_empty() {
                self.sums.extend(learner.log_weights().iter().map(|&log_weight| {
                    total += weight(log_weight);
                    total
                }));
            }
            let point = self.stream.uniform() * total;
            let drawn = self.sums.partition_point(|&sum| sum <= point).min(self.sums.len() - 1);
            self.draws.push(drawn as u32);
            if self.draws.len().is_multiple_of(stride(self.jobs.len())) && self.draws.len() < self.jobs.len() {
                self.snapshot(job.arrival, learner);
            }
        }
    }

    fn snapshot(&mut self, time: Seconds, learner: &impl Learner) {
        let log_weights = learner.log_weights();
        let total: f64 = log_weights.iter().copied().map(weight).sum();
        let mut ranks: Vec<f64> = log_weights.iter().map(|log_weight| -log_weight).collect();
        let leaders = (0..LEADERS.min(ranks.len())).map(|_| {
            let leader = self.grid.least(&ranks);
            ranks[leader] = f64::INFINITY;
            (self.grid.setting(leader), weight(log_weights[leader]) / total)
        });
        self.snapshots.push(Snapshot { time, jobs: self.draws.len(), leaders: leaders.collect() });
    }
}
