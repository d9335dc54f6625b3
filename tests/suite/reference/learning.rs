//! The learners' weights, from a table of every job's cost under every setting.

use std::collections::BTreeMap;

use super::dollars;
use crate::support::{Job, ceil_div};

/// The weights, by the first instant at which a job draws from them.
pub struct History(BTreeMap<i64, Vec<f64>>);

impl History {
    /// `costs` has a row for each job and a column for each setting.
    pub fn new(learner: &str, jobs: &[Job], costs: &[Vec<i64>], slot: i64) -> Self {
        let settings = costs[0].len();
        let mut history = BTreeMap::from([(i64::MIN, vec![1.0 / settings as f64; settings])]);
        history.extend(match learner {
            "tola" => tola(jobs, costs, slot),
            "adahedge" => adahedge(jobs, costs, slot),
            _ => panic!("the reference has no learner {learner}"),
        });
        Self(history)
    }

    pub fn at(&self, time: i64) -> &[f64] {
        self.0.range(..=time).next_back().unwrap().1
    }

    /// When the last job's feedback counts.
    pub fn end(&self) -> i64 {
        *self.0.keys().next_back().unwrap()
    }
}

fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

/// Weights in proportion to exp(−rate × loss), and the soft minimum of the losses. An infinite
/// rate shares the weight among the lowest losses.
fn mix(losses: &[f64], rate: f64) -> (Vec<f64>, f64) {
    let least = least(losses);
    let raw = || losses.iter().map(|&loss| if loss == least { 1.0 } else { (rate * (least - loss)).exp() });
    let total: f64 = raw().sum();
    (raw().map(|weight| weight / total).collect(), least - (total / losses.len() as f64).ln() / rate)
}

/// Each setting's cost for the jobs that share a key.
fn rounds(jobs: &[Job], costs: &[Vec<i64>], key: impl Fn(&Job) -> i64) -> BTreeMap<i64, Vec<i64>> {
    let mut rounds = BTreeMap::new();
    for (job, costs) in jobs.iter().zip(costs) {
        let round = rounds.entry(key(job)).or_insert_with(|| vec![0; costs.len()]);
        round.iter_mut().zip(costs).for_each(|(sum, cost)| *sum += cost);
    }
    rounds
}

fn tola(jobs: &[Job], costs: &[Vec<i64>], slot: i64) -> Vec<(i64, Vec<f64>)> {
    let first = jobs.iter().map(|job| job.arrival.div_euclid(slot)).min().unwrap();
    let d = jobs.iter().map(|job| ceil_div(job.window(), slot)).max().unwrap();
    let mut losses = vec![0.0; costs[0].len()];
    let mut history = Vec::new();
    for (arrived, round) in rounds(jobs, costs, |job| job.arrival.div_euclid(slot) - first + 1) {
        let t = arrived + d;
        let rate = (2.0 * (round.len() as f64).ln() / (d * (t - d)) as f64).sqrt();
        losses.iter_mut().zip(round).for_each(|(loss, cost)| *loss += rate * dollars(cost));
        let end_of_slot_t = (first + t) * slot;
        history.push((end_of_slot_t, mix(&losses, 1.0).0));
    }
    history
}

fn adahedge(jobs: &[Job], costs: &[Vec<i64>], slot: i64) -> Vec<(i64, Vec<f64>)> {
    let settings = costs[0].len();
    let rate = |gap: f64| if gap > 0.0 && settings > 1 { (settings as f64).ln() / gap } else { f64::INFINITY };
    let (mut losses, mut gap) = (vec![0.0; settings], 0.0);
    let mut history = Vec::new();
    for (due, round) in rounds(jobs, costs, |job| ceil_div(job.deadline, slot) * slot) {
        let (weights, before) = mix(&losses, rate(gap));
        let expected: f64 = weights.iter().zip(&round).map(|(weight, &cost)| weight * cost as f64).sum();
        losses.iter_mut().zip(round).for_each(|(loss, cost)| *loss += cost as f64);
        let mix_loss = mix(&losses, rate(gap)).1 - before;
        gap += (expected - mix_loss).max(0.0);
        history.push((due, mix(&losses, rate(gap)).0));
    }
    history
}
