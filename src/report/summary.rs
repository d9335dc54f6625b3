//! The summary table as rows, and the answer that it gives.

use arrow::array::RecordBatch;
use polars::prelude::{Column, DataFrame, SortMultipleOptions, UniqueKeepStrategy};

use super::figures::{dollars, percent, rate};
use super::frame::Frame;
use crate::error::Result;
use crate::model::{counted, thousands};
use crate::policy::HINDSIGHT;

/// Up to this many markets are shown side by side; more are ranked.
pub(super) const FEW_MARKETS: usize = 4;

/// One market, pool and policy.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) market: String,
    pub(super) pool: i64,
    pub(super) policy: String,
    pub(super) billing: String,
    pub(super) setting: String,
    pub(super) jobs: i64,
    pub(super) skipped_jobs: i64,
    pub(super) work_hours: f64,
    pub(super) cost: f64,
    pub(super) unit_cost: f64,
    pub(super) spot_share: f64,
    pub(super) missed_deadlines: i64,
    pub(super) saving_vs_jain: Option<f64>,
    pub(super) saving_vs_on_demand: Option<f64>,
}

pub(super) struct Summary {
    pub(super) rows: Vec<Row>,
    /// The place of the cheapest row of each market and pool: by pool, then by cost.
    ranking: Vec<usize>,
}

impl Summary {
    pub(super) fn new(batch: &RecordBatch) -> Result<Self> {
        let frame = Frame(batch);
        let row = |at| -> Result<Row> {
            let text = |name| frame.text(name).map(|column| column.value(at).to_owned());
            let int = |name| frame.int(name).map(|column| column.value(at));
            let float = |name| frame.float(name).map(|column| column.value(at));
            let maybe = |name| frame.maybe_float(name, at);
            Ok(Row {
                market: text("market")?,
                pool: int("pool")?,
                policy: text("policy")?,
                billing: text("billing")?,
                setting: text("setting")?,
                jobs: int("jobs")?,
                skipped_jobs: int("skipped_jobs")?,
                work_hours: float("work_hours")?,
                cost: float("cost")?,
                unit_cost: float("unit_cost")?,
                spot_share: float("spot_share")?,
                missed_deadlines: int("missed_deadlines")?,
                saving_vs_jain: maybe("saving_vs_jain")?,
                saving_vs_on_demand: maybe("saving_vs_on_demand")?,
            })
        };
        let rows = (0..batch.num_rows()).map(row).collect::<Result<Vec<_>>>()?;
        Ok(Self { ranking: rank(&rows)?, rows })
    }

    /// The markets, in the table's order.
    pub(super) fn markets(&self) -> Vec<&str> {
        self.rows.chunk_by(|a, b| a.market == b.market).map(|rows| rows[0].market.as_str()).collect()
    }

    /// The pool sizes, ascending.
    pub(super) fn pools(&self) -> Vec<i64> {
        let mut pools: Vec<_> = self.rows.iter().map(|row| row.pool).collect();
        pools.sort_unstable();
        pools.dedup();
        pools
    }

    /// Each market's cheapest policy with this pool, the cheapest market first.
    pub(super) fn ranking(&self, pool: i64) -> impl Iterator<Item = &Row> {
        self.ranking.iter().map(|&place| &self.rows[place]).filter(move |row| row.pool == pool)
    }

    /// The answer, in one sentence for each pool size.
    pub(super) fn answers(&self) -> Vec<String> {
        let answer = |row: &Row| {
            let with = match row.pool {
                0 if self.pools().len() == 1 => String::new(),
                pool => format!(" with {}", counted(pool, "self-owned instance")),
            };
            let against = |(saving, policy, name): (Option<f64>, &str, &str)| {
                let saving = saving.filter(|_| row.policy != policy)?;
                Some(format!("{} less than {name}", percent(saving)))
            };
            let baselines =
                [(row.saving_vs_jain, "jain", "Jain's baseline"), (row.saving_vs_on_demand, "on-demand", "on-demand")];
            let savings: Vec<_> = baselines.into_iter().filter_map(against).collect();
            let savings =
                if savings.is_empty() { String::new() } else { format!(", {} in that market", savings.join(" and ")) };
            format!(
                "Cheapest{with}: {} on {}, {} ({} per instance-hour of work){savings}.",
                row.policy,
                row.market,
                dollars(row.cost),
                rate(row.unit_cost)
            )
        };
        self.pools().into_iter().filter_map(|pool| self.ranking(pool).next()).map(answer).collect()
    }

    /// How much is left to gain in each market where `hindsight` ran beside a policy.
    pub(super) fn limits(&self) -> Vec<String> {
        let limit = |limit: &Row| {
            let best = self.ranking(limit.pool).find(|row| row.market == limit.market && row.cost > 0.0)?;
            let with =
                if limit.pool > 0 { format!(" with a pool of {}", thousands(limit.pool)) } else { String::new() };
            let (cost, gain) = (dollars(limit.cost), percent(1.0 - limit.cost / best.cost));
            Some(format!(
                "Knowing the future, {}{with} would have cost {cost}, {gain} less than {}.",
                limit.market, best.policy
            ))
        };
        self.rows.iter().filter(|row| row.policy == HINDSIGHT).filter_map(limit).take(8).collect()
    }

    /// The jobs, the work and the deadlines, in a line.
    pub(super) fn workload(&self) -> String {
        let Some(row) = self.rows.first() else { return "No market was replayed.".into() };
        let deadlines = match self.rows.iter().map(|row| row.missed_deadlines).max() {
            Some(missed @ 1..) => {
                format!("up to {} missed, for lack of slack for one restart", counted(missed, "deadline"))
            }
            _ => "every deadline met".into(),
        };
        let hours = match row.work_hours {
            hours if hours < 100.0 => format!("{hours:.2}"),
            hours => thousands(format!("{hours:.0}")),
        };
        format!(
            "{} replayed, {} skipped; {hours} instance-hours of work; {deadlines}.",
            counted(row.jobs, "job"),
            thousands(row.skipped_jobs)
        )
    }
}

fn rank(rows: &[Row]) -> Result<Vec<usize>> {
    let policies: Vec<_> = (0u64..).zip(rows).filter(|row| row.1.policy != HINDSIGHT).collect();
    let frame = DataFrame::new_infer_height(vec![
        Column::new("place".into(), policies.iter().map(|row| row.0).collect::<Vec<_>>()),
        Column::new("market".into(), policies.iter().map(|row| row.1.market.as_str()).collect::<Vec<_>>()),
        Column::new("pool".into(), policies.iter().map(|row| row.1.pool).collect::<Vec<_>>()),
        Column::new("cost".into(), policies.iter().map(|row| row.1.cost).collect::<Vec<_>>()),
    ])?;
    let sorted = frame.sort(["pool", "cost", "place"], SortMultipleOptions::default())?;
    let best = sorted.unique_stable(Some(&["market".into(), "pool".into()]), UniqueKeepStrategy::First, None)?;
    Ok(best.column("place")?.u64()?.iter().flatten().map(|place| place as usize).collect())
}
