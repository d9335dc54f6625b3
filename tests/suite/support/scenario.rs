//! Seeded random replays that aim at the model's edges, under every policy and billing rule.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{DAY, HOUR, Job, Price, Row, Sandbox, T0, decimal, group_by};

/// Every policy, with the keys that it takes. A policy added here gets all the property tests.
pub const POLICIES: &[(&str, &[&str])] = &[
    ("dynalloc", &["beta0", "beta", "bid"]),
    ("spot-first", &["beta0", "bid"]),
    ("jain", &["beta0", "theta", "bid"]),
    ("jain-lookahead", &["beta0", "theta", "bid"]),
    ("on-demand", &["beta0"]),
    ("uniform-progress", &["beta0", "bid"]),
    ("adaptive", &["beta0"]),
    ("hindsight", &["beta0"]),
];
pub const BILLING_RULES: &[&str] = &["ec2-hourly", "ec2-per-second", "azure"];
/// In seconds. Each scenario has every billing rule without a restart time, and with one of these.
const RESTARTS: [i64; 11] = [1, 90, 301, 7, 720, 1799, 59, 3600, 300, 173, 4001];

const SEEDS: u64 = 48;
const SLOTS: [i64; 8] = [300, 60, 700, 300, 3600, 47, 5000, 600];
/// Few levels, shared by prices and bids, so that the two often tie.
const LEVELS: [i64; 5] = [40_000, 130_000, 130_001, 220_000, 310_000];

/// Prices and parameters are in millionths.
#[derive(Clone)]
pub struct Scenario {
    pub seed: u64,
    pub slot: i64,
    pub on_demand: i64,
    pub jobs: Vec<Job>,
    pub prices: Vec<Price>,
    pub align: bool,
    pub repeat: bool,
    pub pools: Vec<i64>,
    /// Each market's billing rule and restart time.
    pub terms: Vec<(&'static str, i64)>,
    pub policies: Vec<(&'static str, &'static [&'static str])>,
    /// The values to try for each policy key, in rising order. `None` is no bid.
    /// A key that is absent takes its default grid.
    pub grid: BTreeMap<&'static str, Vec<Option<i64>>>,
}

impl Scenario {
    pub fn random(seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let slot = if seed == 1 { 1 } else { SLOTS[seed as usize % SLOTS.len()] };
        let span = (slot * 2000).clamp(2 * HOUR, 10 * HOUR);
        // Round times make events coincide; odd ones fall inside slots and hours.
        let step = *[1, 1, 300, 1800].choose(rng).unwrap();
        let start = if seed % 7 == 3 { -5 * HOUR } else { T0 };
        let align = rng.random_bool(0.3);
        let history_start = start + if align { rng.random_range(-999_999..999_999) } else { 0 };
        let history_span = rng.random_range(span / 4..2 * span);
        let fractions = [0, 100_000, 333_333, 500_000, 700_000, 900_000, 999_999];
        let mut bids = pick(rng, &LEVELS, 2);
        if rng.random_bool(0.4) {
            bids[1] = None;
        }
        let grid = BTreeMap::from([
            ("beta0", pick(rng, &fractions[..5], 2)),
            ("beta", pick(rng, &fractions, 3)),
            ("theta", pick(rng, &[0, 300_000, 500_000, 750_000, 1_000_000], 2)),
            ("bid", bids),
        ]);
        let restart = RESTARTS[seed as usize % RESTARTS.len()];
        Self {
            seed,
            slot,
            on_demand: *[250_000, 200_000, 192_300].choose(rng).unwrap(),
            jobs: (0..30).map(|_| random_job(rng, start, span, step)).collect(),
            prices: random_prices(rng, history_start, history_span, step),
            align,
            repeat: rng.random_bool(0.5),
            pools: vec![0, rng.random_range(1..25)],
            terms: BILLING_RULES.iter().flat_map(|&billing| [(billing, 0), (billing, restart)]).collect(),
            policies: POLICIES.to_vec(),
            grid,
        }
    }

    /// Many short jobs over four days, so that most of them draw from what a learner has learned.
    pub fn long(seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let step = [1, 300][seed as usize % 2];
        let mut job = |_| {
            let start = T0 + HOUR * rng.random_range(0..96);
            random_job(rng, start, 4 * HOUR, step)
        };
        let jobs = (0..601).map(&mut job).collect();
        let prices = random_prices(rng, T0, 110 * HOUR, step);
        let terms = vec![("ec2-hourly", 0), ("ec2-per-second", 90), ("azure", 0)];
        Self { slot: 300, jobs, prices, align: false, repeat: false, terms, ..Self::random(seed) }
    }

    /// Jobs of up to a day and a half, which arrive over three days on a market with five days of
    /// past. Each policy has one setting.
    pub fn seasoned(seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let step = [1, 300][seed as usize % 2];
        let mut job = |_| {
            let start = T0 + HOUR * rng.random_range(0..36);
            random_job(rng, start, 36 * HOUR, step)
        };
        let jobs = (0..80).map(&mut job).collect();
        let prices = random_prices(rng, T0 - 5 * DAY, 10 * DAY, step);
        let slot = [300, 700, 60][seed as usize % 3];
        let mut scenario = Self { slot, jobs, prices, align: false, repeat: false, ..Self::random(seed) };
        for values in scenario.grid.values_mut() {
            *values = vec![*values.choose(rng).unwrap()];
        }
        scenario
    }

    /// The same scenario with another history from `time` on.
    pub fn rewritten_from(&self, time: i64, rng: &mut ChaCha8Rng) -> Self {
        let mut prices: Vec<Price> = self.prices.iter().copied().filter(|price| price.time < time).collect();
        prices.extend(random_prices(rng, time, 5 * DAY, 300));
        Self { prices, ..self.clone() }
    }

    pub fn without(mut self, policy: &str) -> Self {
        self.policies.retain(|(name, _)| *name != policy);
        self
    }

    /// The name, billing rule and restart time of each market.
    fn markets(&self) -> impl Iterator<Item = (String, &'static str, i64)> {
        self.terms.iter().map(|&(billing, restart)| (format!("{billing}-{restart}"), billing, restart))
    }

    pub fn first_arrival(&self) -> i64 {
        self.jobs.iter().map(|job| job.arrival).min().unwrap()
    }

    /// The job that a row of `costs` or `allocations` is about.
    pub fn job(&self, row: &Row) -> &Job {
        &self.jobs[row.int("row") as usize - 1]
    }

    fn policy_option(&self, name: &str, keys: &[&str]) -> String {
        let show = |value: &Option<i64>| value.map_or("none".into(), |v| decimal(v).to_string());
        let lists: Vec<String> = keys
            .iter()
            .filter_map(|key| {
                let values: Vec<String> = self.grid.get(key)?.iter().map(show).collect();
                Some(format!("{key}={}", values.join("/")))
            })
            .collect();
        let colon = if lists.is_empty() { "" } else { ":" };
        format!("--policy {name}{colon}{}", lists.join(","))
    }

    fn options(&self) -> String {
        let pools: Vec<String> = self.pools.iter().map(i64::to_string).collect();
        let mut options = vec![
            format!("--slot {}s --self-owned {}", self.slot, pools.join(",")),
            format!("--past-end {}", if self.repeat { "repeat" } else { "hold" }),
        ];
        options.extend(self.align.then(|| "--align start".to_owned()));
        for (name, billing, restart) in self.markets() {
            let flag = if billing == "azure" { "--azure" } else { "--ec2" };
            let restart = if restart > 0 { format!(",restart={restart}s") } else { String::new() };
            options.push(format!("{flag} prices.parquet,name={name},billing={billing}{restart}"));
        }
        options.extend(self.policies.iter().map(|(name, keys)| self.policy_option(name, keys)));
        options.join(" ")
    }

    /// Replays the scenario into the `out` folder of a new sandbox.
    pub fn run(&self, more_options: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write_jobs(&self.jobs);
        sandbox.write_prices(&self.prices, decimal(self.on_demand));
        sandbox.replay(&format!("{} {more_options}", self.options())).succeeds();
        sandbox
    }

    /// Replays the scenario and splits its tables by market, pool and policy.
    pub fn replay(self) -> Replay {
        self.replay_with("")
    }

    pub fn replay_with(self, more_options: &str) -> Replay {
        let sandbox = self.run(more_options);
        let key = |row: &Row| (row.text("market").to_owned(), row.int("pool"), row.text("policy").to_owned());
        let mut tables = ["summary", "sweep", "costs", "allocations", "usage", "learning"].map(|name| match name {
            "learning" if !sandbox.path("out/learning.parquet").exists() => BTreeMap::new(),
            _ => group_by(&sandbox.table(&format!("out/{name}")), key),
        });
        let mut trials = Vec::new();
        for (market, billing, restart) in self.markets() {
            for &pool in &self.pools {
                for &(policy, _) in self.policies.iter().filter(|policy| exists(policy.0, billing)) {
                    let key = (market.clone(), pool, policy.to_owned());
                    let [mut summary, sweep, costs, allocations, usage, learning] =
                        tables.each_mut().map(|table| table.remove(&key).unwrap_or_default());
                    assert_eq!(summary.len(), 1, "summary rows of {key:?}");
                    trials.push(Trial {
                        seed: self.seed,
                        billing,
                        restart,
                        pool,
                        policy,
                        summary: summary.remove(0),
                        sweep,
                        costs,
                        by_job: group_by(&allocations, |lease| lease.int("row")),
                        allocations,
                        usage,
                        learning,
                    });
                }
            }
        }
        assert!(tables.iter().all(BTreeMap::is_empty), "rows that were not asked for");
        Replay { scenario: self, markets: sandbox.table("out/markets"), trials }
    }
}

/// Whether a policy is replayed under a billing rule.
pub fn exists(policy: &str, billing: &str) -> bool {
    policy != "hindsight" || billing == "azure"
}

fn pick(rng: &mut ChaCha8Rng, values: &[i64], count: usize) -> Vec<Option<i64>> {
    let mut values = values.to_vec();
    values.shuffle(rng);
    values[..count].sort();
    values[..count].iter().copied().map(Some).collect()
}

fn random_job(rng: &mut ChaCha8Rng, start: i64, span: i64, step: i64) -> Job {
    let longest = *[200, HOUR, 3 * HOUR, span, span].choose(rng).unwrap();
    let window = step * rng.random_range(1..=(longest / step).max(1));
    let parallelism = *[1, 2, 3, 4, 7, 20].choose(rng).unwrap();
    let most = window * parallelism;
    let work = match rng.random_range(0..10) {
        0 => most,
        1 => rng.random_range(1..=most.min(90)),
        2 | 3 => parallelism * step * rng.random_range(1..=window / step),
        _ => step * rng.random_range(1..=most / step),
    };
    let id = format!("job-{}", rng.random_range(0..20));
    let arrival = start + step * rng.random_range(0..=span / step);
    Job::new(&id, arrival, window, work, parallelism)
}

fn random_prices(rng: &mut ChaCha8Rng, start: i64, span: i64, step: i64) -> Vec<Price> {
    let mean_gap = *[400, 1500, 5000].choose(rng).unwrap();
    let outage_chance = *[0.0, 0.1, 0.3].choose(rng).unwrap();
    let mut prices = Vec::new();
    let mut time = start - rng.random_range(0..200 / step + 1);
    while time < start + span {
        let spot = match rng.random_range(0..3) {
            0 => rng.random_range(1..300_000),
            _ => *LEVELS.choose(rng).unwrap(),
        };
        let available = !rng.random_bool(outage_chance);
        prices.push(Price { time, spot, available });
        time += match rng.random_range(0..10) {
            0 => 0,
            1 => rng.random_range(1..30),
            _ => step * rng.random_range(1..=2 * mean_gap / step + 1),
        };
    }
    prices
}

/// A scenario with the tables that the binary wrote for it.
pub struct Replay {
    pub scenario: Scenario,
    pub markets: Vec<Row>,
    pub trials: Vec<Trial>,
}

/// The rows of one market, pool and policy.
pub struct Trial {
    seed: u64,
    pub billing: &'static str,
    pub restart: i64,
    pub pool: i64,
    pub policy: &'static str,
    pub summary: Row,
    pub sweep: Vec<Row>,
    pub costs: Vec<Row>,
    pub allocations: Vec<Row>,
    by_job: BTreeMap<i64, Vec<Row>>,
    pub usage: Vec<Row>,
    /// Empty unless a learner chose the settings.
    pub learning: Vec<Row>,
}

impl Trial {
    /// The row of the sweep that has the summary's setting.
    pub fn chosen(&self) -> &Row {
        &self.sweep[self.place(self.summary.text("setting"))]
    }

    /// The place of a setting in the sweep.
    pub fn place(&self, setting: &str) -> usize {
        let place = self.sweep.iter().position(|row| row.text("setting") == setting);
        place.unwrap_or_else(|| panic!("the sweep of {self:?} lacks {setting}"))
    }

    /// The rows of `allocations` that belong to a row of `costs`.
    pub fn leases(&self, job: &Row) -> Vec<&Row> {
        self.by_job.get(&job.int("row")).into_iter().flatten().collect()
    }
}

impl fmt::Debug for Trial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seed, pool, policy, summary, .. } = self;
        let (market, setting) = (summary.text("market"), summary.text("setting"));
        write!(formatter, "seed {seed}, {market}, pool {pool}, {policy}:{setting}")
    }
}

/// The random scenarios, replayed once for all the tests that look at them.
pub fn replays() -> &'static [Replay] {
    static REPLAYS: LazyLock<Vec<Replay>> = LazyLock::new(|| {
        (0..SEEDS).map(Scenario::random).chain((1..5).map(Scenario::seasoned)).map(Scenario::replay).collect()
    });
    &REPLAYS
}

/// Every trial of [`replays`], with its scenario.
pub fn trials() -> impl Iterator<Item = (&'static Scenario, &'static Trial)> {
    replays().iter().flat_map(|replay| replay.trials.iter().map(|trial| (&replay.scenario, trial)))
}
