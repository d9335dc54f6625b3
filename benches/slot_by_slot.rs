//! The baseline of `speed.py`: `dynalloc` written plainly, on one thread, one slot at a time.
//!
//! It draws the paper's workload (60,000 jobs, slack up to 7), reserves from a pool of 400, and
//! totals each of the 462 default settings under hourly billing. It reads and writes no file.
//! Times are in slots, work in instance-slots, and money in millionths of a dollar.

const HOUR: i64 = 12;
const PARALLELISM: i64 = 20;
const POOL: i64 = 400;
const ON_DEMAND: i64 = 250_000;
const JOBS: i64 = 60_000;
const HISTORY: usize = 33_000;
const BETAS: [f64; 11] = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.9999];
const BID_PERCENTS: [i64; 6] = [52, 64, 76, 88, 100, 112];
/// Keeps a quotient that is exactly whole from being rounded the wrong way.
const NUDGE: f64 = 1e-9;

/// Marsaglia's xorshift generator.
struct Random(u64);

impl Random {
    /// Uniform on (0, 1].
    fn draw(&mut self) -> f64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0 as f64 / u64::MAX as f64
    }
}

/// A job, or the part of it that is left for the cloud.
#[derive(Clone, Copy)]
struct Job {
    arrival: i64,
    deadline: i64,
    work: i64,
    instances: i64,
}

impl Job {
    fn draw(arrival: i64, random: &mut Random) -> Self {
        let mut pareto = std::iter::repeat_with(|| random.draw().powf(-1.0 / 1.01));
        let work = (240.0 * pareto.find(|&size| size <= 10.0).unwrap_or(1.0)).ceil();
        let window = (work / PARALLELISM as f64 * (1.0 + 6.0 * random.draw())).ceil();
        Self { arrival, deadline: arrival + window as i64, work: work as i64, instances: PARALLELISM }
    }

    /// The slots of the window that are lost if spot lasts this fraction of each hour.
    fn lost_slots(&self, lasts: f64) -> f64 {
        let window = self.deadline - self.arrival;
        let (full_hours, kept) = ((window - 1) / HOUR, lasts * HOUR as f64);
        full_hours as f64 * (HOUR as f64 - kept) + ((window - full_hours * HOUR) as f64 - kept).max(0.0)
    }

    /// The instance-slots to spare between `now` and the deadline.
    fn slack(&self, now: i64) -> i64 {
        (self.deadline - now) * self.instances - self.work
    }

    /// ⌈g(β₀)⌉: the self-owned instances with which spot alone would do for the rest.
    fn wanted(&self, beta0: f64) -> i64 {
        match self.lost_slots(beta0) {
            0.0 => 0,
            lost => (self.instances - (self.slack(self.arrival) as f64 / lost + NUDGE) as i64).max(0),
        }
    }
}

/// What the pool leaves of each job.
fn after_pool(jobs: &[Job], beta0: f64) -> Vec<Job> {
    let mut busy = vec![0; HISTORY];
    let serve = |job: &Job| {
        let window = &mut busy[job.arrival as usize..job.deadline as usize];
        let taken = job.wanted(beta0).min(POOL - window[0]);
        window.iter_mut().for_each(|count| *count += taken);
        Job { work: job.work - taken * window.len() as i64, instances: job.instances - taken, ..*job }
    };
    jobs.iter().map(serve).collect()
}

/// The fewest on-demand hours that cover `work`, from two groups of (instances, slots left).
fn hours_to_finish(work: i64, groups: [(i64, i64); 2]) -> i64 {
    let whole = groups.iter().map(|(instances, slots)| instances * (slots / HOUR)).sum();
    let [a, b] = groups.map(|(instances, slots)| (slots % HOUR, instances));
    let (mut hours, mut left) = (0, work);
    for (length, supply) in [(HOUR, whole), a.max(b), a.min(b)] {
        if left <= 0 || length == 0 {
            break;
        }
        let bought = supply.min((left - 1) / length + 1);
        hours += bought;
        left -= bought * length;
    }
    hours
}

fn cost(mut job: Job, beta: f64, bid: i64, prices: &[i64]) -> i64 {
    let all = job.instances;
    let relies_on_spot = all as f64 * job.lost_slots(beta) <= job.slack(job.arrival) as f64 + NUDGE;
    let (mut hour, mut paid) = (job.arrival, 0);
    while job.work > 0 {
        let next = hour + HOUR;
        let mut on_spot = all;
        if !relies_on_spot && next < job.deadline {
            let covered = (job.slack(hour) as f64 / ((1.0 - beta) * HOUR as f64) + NUDGE) as i64;
            if (1..all).contains(&covered) {
                on_spot = covered;
            }
        }
        paid += (all - on_spot) * ON_DEMAND;
        job.work -= (all - on_spot) * HOUR;
        if job.work <= 0 {
            break;
        }

        let mut slot = hour;
        while slot < next && job.work > 0 && prices[slot as usize] <= bid {
            job.work -= on_spot;
            slot += 1;
        }
        let evicted = slot < next && job.work > 0;
        if !evicted {
            paid += on_spot * prices[hour as usize];
        } else if job.slack(next) < 0 {
            let groups = [(on_spot, job.deadline - slot), (all - on_spot, (job.deadline - next).max(0))];
            return paid + ON_DEMAND * hours_to_finish(job.work, groups);
        }
        hour = next;
    }
    paid
}

fn main() {
    let mut random = Random(0x9E37_79B9_7F4A_7C15);
    let jobs: Vec<_> = (0..JOBS).map(|index| Job::draw(index / 2, &mut random)).collect();
    let prices: Vec<_> = (0..HISTORY).map(|_| (-110_000.0 * random.draw().ln()).round() as i64).collect();
    let mut totals = Vec::new();
    for tenths in 0..=6 {
        let left = after_pool(&jobs, f64::from(tenths) / 10.0);
        for beta in BETAS {
            for bid in BID_PERCENTS.map(|percent| ON_DEMAND * percent / 100) {
                totals.push(left.iter().map(|&job| cost(job, beta, bid, &prices)).sum::<i64>());
            }
        }
    }
    let work_hours = jobs.iter().map(|job| job.work as f64 / HOUR as f64).sum::<f64>();
    let best = totals.iter().min().map_or(f64::NAN, |&total| total as f64 / 1e6 / work_hours);
    println!("{} settings; the best costs ${best:.4} per instance-hour of work", totals.len());
}
