//! What is left of a job for the cloud once it has its self-owned instances.

use crate::model::{EndReason, Job, Kind, Ledger, Seconds, ceil_div};

/// Cloud work, and the instances that may do it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) arrival: Seconds,
    pub(crate) deadline: Seconds,
    /// z: instance-seconds, more than zero.
    pub(crate) work: i64,
    /// k: the parallelism less the self-owned instances.
    pub(crate) instances: i64,
}

impl Task {
    /// Gives a job its `owned` instances and returns what a policy has to plan, if anything.
    ///
    /// A job with less slack than one restart cannot meet its deadline under any policy, so it
    /// is settled here: it runs on-demand at once.
    #[inline]
    pub(crate) fn split(job: &Job, owned: i64, restart: Seconds, ledger: &mut impl Ledger) -> Option<Self> {
        let Job { arrival, deadline, .. } = *job;
        let work = job.work - owned * job.window();
        let end = if work > 0 { deadline } else { arrival + ceil_div(job.work, owned) };
        ledger.lease(Kind::SelfOwned, owned, arrival, end, EndReason::Finished);
        if work <= 0 {
            return None;
        }
        let task = Self { arrival, deadline, work, instances: i64::from(job.parallelism) - owned };
        if task.instances * (job.window() - restart) < work {
            let end = arrival + restart + task.seconds();
            ledger.lease(Kind::OnDemand, task.instances, arrival, end, EndReason::Finished);
            return None;
        }
        Some(task)
    }

    #[inline]
    pub(crate) fn window(&self) -> Seconds {
        self.deadline - self.arrival
    }

    /// How long it takes on all its instances.
    #[inline]
    pub(crate) fn seconds(&self) -> Seconds {
        ceil_div(self.work, self.instances)
    }
}
