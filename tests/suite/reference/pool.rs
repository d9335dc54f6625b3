//! The self-owned rule.

use super::MILLION;
use crate::support::{HOUR, Job, ceil_div};

/// ⌈g(x)⌉. A whole number is at least g(x) exactly when it is at least this.
pub fn wanted(job: &Job, x: i64) -> i64 {
    let window = job.window();
    let kappa = ceil_div(window, HOUR) - 1;
    let divisor = if (window - kappa * HOUR) * MILLION > x * HOUR {
        window * MILLION - (kappa + 1) * HOUR * x
    } else if kappa == 0 {
        return 0;
    } else {
        (MILLION - x) * kappa * HOUR
    };
    let spare = window * job.parallelism - job.work;
    (job.parallelism - spare * MILLION / divisor).max(0)
}

/// The instances that each job reserves, in input order.
pub fn reserve(jobs: &[Job], pool: i64, beta0: i64) -> Vec<i64> {
    reserve_each(jobs, pool, &vec![beta0; jobs.len()])
}

/// The same, with a β₀ for each job.
pub fn reserve_each(jobs: &[Job], pool: i64, beta0s: &[i64]) -> Vec<i64> {
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    order.sort_by_key(|&index| jobs[index].arrival);
    let mut reserved = vec![0; jobs.len()];
    for index in order {
        let job = &jobs[index];
        let holders = jobs.iter().zip(&reserved).filter(|(other, _)| other.deadline > job.arrival);
        let busy: i64 = holders.map(|(_, count)| count).sum();
        reserved[index] = wanted(job, beta0s[index]).min(pool - busy);
    }
    reserved
}
