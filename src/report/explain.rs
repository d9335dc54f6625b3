//! One job's leases under each policy.

use std::path::Path;

use arrow::array::RecordBatch;

use super::figures::{printable, rate};
use super::frame::Frame;
use super::terminal;
use crate::error::{Error, Result};
use crate::model::{HOUR, Seconds, counted, thousands, time};
use crate::output::saved::{self, Wanted};

/// One job in one market, with one pool, under one policy.
#[derive(Clone, PartialEq)]
struct Case {
    row: i64,
    market: String,
    pool: i64,
    policy: String,
}

impl Case {
    fn at(frame: Frame, at: usize) -> Result<Self> {
        let text = |name| frame.text(name).map(|column| column.value(at).to_owned());
        Ok(Self {
            row: frame.int("row")?.value(at),
            market: text("market")?,
            pool: frame.int("pool")?.value(at),
            policy: text("policy")?,
        })
    }
}

const KEY: [&str; 4] = ["row", "market", "pool", "policy"];
const HEADINGS: [&str; 8] = ["kind", ">instances", "start (UTC)", ">ran", ">billed", ">price", ">cost", "why it ended"];

fn lease(frame: Frame, at: usize) -> Result<(f64, Vec<String>)> {
    let (start, end) = (frame.time("start", at)?, frame.time("end", at)?);
    let (instances, billed, cost) =
        (frame.int("instances")?.value(at), frame.int("billed_seconds")?.value(at), frame.float("cost")?.value(at));
    let kind = frame.text("kind")?.value(at);
    let reason = match frame.text("end_reason")?.value(at) {
        "finished" => "finished: its work was done",
        "released" => "released by the policy",
        "price" => "evicted: the price rose above the bid",
        "capacity" => "evicted: no capacity",
        other => other,
    };
    let refund = if kind == "spot" && billed < end - start { "; the started hour is free" } else { "" };
    let price = if billed > 0 { rate(cost * HOUR as f64 / billed as f64 / instances as f64) } else { "-".into() };
    let cells = vec![
        kind.into(),
        thousands(instances),
        time::instant(start),
        clock(end - start),
        clock(billed),
        price,
        rate(cost),
        format!("{reason}{refund}"),
    ];
    Ok((cost, cells))
}

/// `26:05:00`.
fn clock(seconds: Seconds) -> String {
    format!("{}:{:02}:{:02}", seconds / HOUR, seconds % HOUR / 60, seconds % 60)
}

/// What `costs` says of the job, and of this case.
fn facts(batch: &RecordBatch, at: usize) -> Result<(Case, String, String)> {
    let frame = Frame(batch);
    let (deadline, finish) = (frame.time("deadline", at)?, frame.time("finish", at)?);
    let job = format!(
        ": {} instance-seconds on up to {}, from {}",
        thousands(frame.int("work_seconds")?.value(at)),
        counted(frame.int("parallelism")?.value(at), "instance"),
        time::range(frame.time("arrival", at)?, deadline)
    );
    let when = match deadline - finish {
        0 => "at the deadline".into(),
        early @ 1.. => format!("{} early", time::length(early)),
        early => format!("{} late", time::length(-early)),
    };
    Ok((Case::at(frame, at)?, job, format!(" with {}, done {when}", frame.text("setting")?.value(at))))
}

/// `filters` narrow it down further, to a row, a market or a policy.
pub(crate) fn explain(folder: &Path, id: &str, filters: &[Wanted]) -> Result<String> {
    let wanted = [&[Wanted::Text("job_id", id)], filters].concat();
    let mut text = String::new();
    let of_job: Vec<_> = wanted
        .iter()
        .copied()
        .filter(|wanted| matches!(wanted, Wanted::Text("job_id", _) | Wanted::Int("row", _)))
        .collect();
    saved::select(folder, "skipped", &of_job, &["row", "reason"], |batch, rows| {
        for &at in rows {
            let (row, reason) = (Frame(batch).int("row")?.value(at), Frame(batch).text("reason")?.value(at));
            text += &printable(&format!("Job {id} (row {row}) was skipped: {reason}"));
            text += "\n\n";
        }
        Ok(())
    })?;
    if text.is_empty() && !saved::exists(folder, "allocations") {
        return Err(Error::io(
            "explain a job in",
            folder,
            "it has no allocations.parquet; replay again with `--tables costs,allocations`",
        ));
    }

    let (mut known, mut leases) = (Vec::new(), Vec::new());
    let columns = [&KEY[..], &["setting", "arrival", "deadline", "finish", "work_seconds", "parallelism"]].concat();
    saved::select(folder, "costs", &wanted, &columns, |batch, rows| {
        rows.iter().try_for_each(|&at| facts(batch, at).map(|facts| known.push(facts)))
    })?;
    let columns = [&KEY[..], &["kind", "instances", "start", "end", "end_reason", "billed_seconds", "cost"]].concat();
    saved::select(folder, "allocations", &wanted, &columns, |batch, rows| {
        for &at in rows {
            leases.push((Case::at(Frame(batch), at)?, lease(Frame(batch), at)?));
        }
        Ok(())
    })?;
    known.sort_by_key(|facts| facts.0.row);
    leases.sort_by_key(|lease| lease.0.row);

    for job in leases.chunk_by(|a, b| a.0.row == b.0.row) {
        let row = job[0].0.row;
        let known =
            &known[known.partition_point(|facts| facts.0.row < row)..known.partition_point(|facts| facts.0.row <= row)];
        text += &printable(&format!("Job {id} (row {row}){}", known.first().map_or("", |facts| &facts.1)));
        text += "\n\n";
        for same in job.chunk_by(|a, b| a.0 == b.0) {
            let (case, total) = (&same[0].0, same.iter().map(|lease| lease.1.0).sum::<f64>());
            let how = known.iter().find(|facts| facts.0 == *case).map_or("", |facts| &facts.2);
            text +=
                &printable(&format!("{} on {}, pool {}: {}{how}", case.policy, case.market, case.pool, rate(total)));
            text += &format!("\n{}\n", terminal::table(&HEADINGS, same.iter().map(|lease| lease.1.1.clone())));
        }
    }
    match text.is_empty() {
        true => Err(Error::data(format!(
            "{} has no job `{id}`{}: look up its job_id in costs.parquet",
            folder.display(),
            if filters.is_empty() { "" } else { " with that row, market and policy" }
        ))),
        false => Ok(text),
    }
}
