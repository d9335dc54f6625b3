//! The policies, each as the leases that it takes for one job.

use std::cmp::Reverse;
use std::iter::repeat_n;

use super::{Kind, Lease, MILLION, Market, Setting, pool};
use crate::support::{HOUR, Job, ceil_div};

/// Whether the reference can replay a policy with this restart time.
pub fn knows(policy: &str, restart: i64) -> bool {
    match policy {
        "spot-first" | "uniform-progress" => true,
        "dynalloc" | "jain" | "jain-lookahead" | "on-demand" => restart == 0,
        _ => false,
    }
}

/// The sorted leases of a job that has reserved `owned` instances of the pool.
pub fn leases(policy: &str, setting: Setting, market: &Market, restart: i64, job: &Job, owned: i64) -> Vec<Lease> {
    let mut cloud = Cloud {
        market,
        bid: setting.bid,
        now: job.arrival,
        deadline: job.deadline,
        width: job.parallelism - owned,
        work: job.work - owned * job.window(),
        leases: Vec::new(),
    };
    if cloud.work <= 0 {
        cloud.run(Kind::SelfOwned, owned, job.arrival, ceil_div(job.work, owned));
        return cloud.leases;
    }
    cloud.run(Kind::SelfOwned, owned, job.arrival, job.window());
    match policy {
        "on-demand" => cloud.fewest_hours(&[(cloud.width, job.arrival)]),
        "dynalloc" => cloud.dynalloc(setting.fraction, owned >= pool::wanted(job, setting.fraction)),
        "spot-first" => cloud.spot_first(restart, false),
        "uniform-progress" => cloud.spot_first(restart, true),
        "jain" => cloud.jain(setting.fraction),
        "jain-lookahead" => cloud.jain_lookahead(setting.fraction),
        _ => panic!("the reference has no policy {policy}"),
    }
    cloud.leases.sort();
    cloud.leases
}

/// The part of a job that the pool leaves.
struct Cloud<'a> {
    market: &'a Market,
    bid: i64,
    now: i64,
    deadline: i64,
    width: i64,
    work: i64,
    /// Oldest first.
    leases: Vec<Lease>,
}

impl Cloud<'_> {
    fn left(&self) -> i64 {
        self.deadline - self.now
    }

    /// Runs `count` instances: first those whose lease ends at `start`, oldest first, then new ones.
    fn run(&mut self, kind: Kind, mut count: i64, start: i64, seconds: i64) {
        if seconds == 0 {
            return;
        }
        let end = start + seconds;
        for lease in &mut self.leases {
            if count > 0 && lease.kind == kind && lease.end == start {
                lease.end = end;
                count -= 1;
            }
        }
        self.leases.extend(repeat_n(Lease { kind, start, end, evicted: false }, count as usize));
    }

    /// Evicts the spot instances that have run up to this instant.
    fn evict(&mut self, time: i64) {
        for lease in &mut self.leases {
            lease.evicted |= lease.kind == Kind::Spot && lease.end == time;
        }
    }

    /// Runs spot instances from now for up to `seconds`. Returns the moment of their loss, if any.
    fn run_spot(&mut self, count: i64, seconds: i64) -> Option<i64> {
        let end = self.now + seconds;
        let lost = self.market.first_closed(self.now, end, self.bid).filter(|_| count > 0);
        let ran = lost.unwrap_or(end) - self.now;
        self.run(Kind::Spot, count, self.now, ran);
        self.work -= count * ran;
        if let Some(time) = lost {
            self.evict(time);
        }
        lost
    }

    fn run_on_demand(&mut self, count: i64, seconds: i64) {
        self.run(Kind::OnDemand, count, self.now, seconds);
        self.work -= count * seconds;
    }

    /// Moves to the next allocation, where a closed slot evicts whatever the policy decides next.
    fn next_hour(&mut self) {
        self.now += HOUR;
        if self.work > 0 && !self.market.is_open(self.now, self.bid) {
            self.evict(self.now);
        }
    }

    /// Finishes the work on groups of instances, each given as its size and the start of its stretch.
    fn fewest_hours(&mut self, groups: &[(i64, i64)]) {
        let idle = |start| Lease { kind: Kind::OnDemand, start, end: start, evicted: false };
        let mut instances: Vec<(Lease, i64)> =
            groups.iter().flat_map(|&(count, start)| repeat_n((idle(start), 0), count as usize)).collect();
        let deadline = self.deadline;
        let next_piece = |lease: &Lease| (deadline - lease.end).min(HOUR);
        while self.work > 0 {
            let (lease, pieces) = instances
                .iter_mut()
                .min_by_key(|(lease, pieces)| (Reverse(next_piece(lease)), *pieces, lease.start))
                .unwrap();
            let seconds = next_piece(lease).min(self.work);
            assert!(seconds > 0, "the stretches do not cover the work");
            lease.end += seconds;
            *pieces += 1;
            self.work -= seconds;
        }
        let used = instances.into_iter().filter(|&(_, pieces)| pieces > 0);
        self.leases.extend(used.map(|(lease, _)| lease));
    }

    fn dynalloc(&mut self, beta: i64, pool_suffices: bool) {
        let k = self.width;
        while self.work > 0 {
            let nu = (self.left() * k - self.work) * MILLION / (HOUR * (MILLION - beta));
            let all_spot = pool_suffices || self.left() <= HOUR || nu == 0 || nu >= k;
            let spot = if all_spot { k } else { nu };
            let on_demand = k - spot;
            if on_demand * HOUR >= self.work {
                return self.run_on_demand(on_demand, ceil_div(self.work, on_demand));
            }
            self.run_on_demand(on_demand, HOUR);
            if let Some(lost) = self.run_spot(spot, ceil_div(self.work, spot).min(HOUR))
                && k * (self.left() - HOUR) < self.work
            {
                return self.fewest_hours(&[(spot, lost), (on_demand, self.now + HOUR)]);
            }
            self.next_hour();
        }
    }

    /// With `keeps_pace`, this is `uniform-progress`.
    fn spot_first(&mut self, restart: i64, keeps_pace: bool) {
        let (arrival, window, total) = (self.now, self.left(), self.work);
        let mut running: Option<Lease> = None;
        while self.work > 0 {
            let (now, open) = (self.now, self.market.is_open(self.now, self.bid));
            let needed = ceil_div(self.work, self.width);
            let spare = self.left() - needed - 2 * restart;
            let done = total - self.work;
            let behind = keeps_pace && done * window < (now - arrival) * total;
            let ahead = keeps_pace && done * window > (now - arrival + 2 * restart) * total;

            let stops = |lease: &mut Lease| if lease.kind == Kind::Spot { !open } else { open && ahead && spare > 0 };
            if let Some(lease) = running.take_if(stops) {
                self.record(Lease { evicted: lease.kind == Kind::Spot, ..lease });
            }
            let start = |kind| Some(Lease { kind, start: now, end: now, evicted: false });
            if running.is_none() && open && spare >= 0 {
                running = start(Kind::Spot);
            } else if running.is_none() && (spare <= 0 || behind) {
                running = start(Kind::OnDemand);
            }

            let boundary = self.market.next_boundary(now);
            self.now = match &mut running {
                Some(lease) => {
                    let from = now.max(lease.start + restart);
                    lease.end = boundary.min(from + needed);
                    self.work -= self.width * (lease.end - from).max(0);
                    lease.end
                }
                None => boundary.min(now + spare),
            };
        }
        self.record(running.unwrap());
    }

    /// Records a lease on every instance.
    fn record(&mut self, lease: Lease) {
        self.leases.extend(repeat_n(lease, self.width as usize));
    }

    /// The instances that would finish the work within the hour, as far as the job may have them.
    fn enough_for_the_hour(&self) -> i64 {
        ceil_div(self.work, self.left().min(HOUR)).min(self.width)
    }

    fn mixed_hour(&mut self, spot: i64, on_demand: i64) {
        let mut seconds = ceil_div(self.work, spot + on_demand).min(HOUR);
        if self.run_spot(spot, seconds).is_some() && on_demand > 0 {
            seconds = ceil_div(self.work, on_demand).min(HOUR);
        }
        self.run_on_demand(on_demand, seconds);
        self.next_hour();
    }

    fn jain(&mut self, theta: i64) {
        let spot = theta * self.width / MILLION;
        let on_demand = self.width - spot;
        while self.work > 0 {
            if on_demand * self.left() < self.work {
                let count = self.enough_for_the_hour();
                return self.run_on_demand(count, ceil_div(self.work, count));
            }
            self.mixed_hour(spot, on_demand);
        }
    }

    fn jain_lookahead(&mut self, theta: i64) {
        while self.work > 0 {
            let count = self.enough_for_the_hour();
            let spot = theta * count / MILLION;
            let on_demand = count - spot;
            let sure = on_demand * self.left().min(HOUR) + self.width * (self.left() - HOUR).max(0);
            if sure < self.work {
                return self.fewest_hours(&[(self.width, self.now)]);
            }
            self.mixed_hour(spot, on_demand);
        }
    }
}
