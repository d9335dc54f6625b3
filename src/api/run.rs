//! A replay from start to end: read, build the markets, replay, write.

use std::path::Path;

use super::{Replay, Results};
use crate::error::{Error, Result};
use crate::input::market_spec::MarketSpec;
use crate::input::source::Log;
use crate::input::{capacity, jobs, prices, selection};
use crate::model::history::Series;
use crate::model::{Market, Notes, SeriesKey, Trace, counted, limits, time};
use crate::output::folder::Staging;
use crate::output::manifest::Manifest;
use crate::output::recording::Recording;
use crate::policy::HINDSIGHT;
use crate::replay::market::Calendar;
use crate::replay::{Engine, Select};

/// Runs `work` on this many threads; 0 is one for each core.
pub(crate) fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if threads > limits::THREADS {
        return Err(Error::usage(format!(
            "--threads: expected at most the limit of {}, found {threads}",
            limits::THREADS
        )));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::data(format!("cannot start threads: {cause}; try a lower --threads")))?.install(work)
}

pub(super) fn run(replay: &Replay, out: Option<&Path>) -> Result<Results> {
    replay.check()?;
    let folder = out.map(Staging::new).transpose()?;
    let mut results = on_threads(replay.threads, || replay_all(replay, folder.as_ref()))?;
    if let Some(folder) = folder {
        folder.commit(&mut results.manifest)?;
    }
    Ok(results)
}

fn replay_all(replay: &Replay, folder: Option<&Staging>) -> Result<Results> {
    let mut log = Log::default();
    note_method(replay, &mut log.notes);
    replay.progress.set_message("reading");
    let trace = read_jobs(replay, &mut log)?;
    let engine = Engine {
        trace: &trace,
        policies: &replay.policies,
        pools: &replay.pools,
        select: replay.select,
        seed: replay.seed,
        progress: &replay.progress,
    };
    engine.check(replay.slot, replay.large_tables())?;
    let calendar = Calendar::new(&trace, replay.slot, replay.align, replay.past_end, replay.seed);
    let markets = replay.markets.iter().map(|spec| read_market(spec, &calendar, &mut log));
    let markets = markets.collect::<Result<Vec<_>>>()?;

    replay.progress.set_message("replaying");
    replay.progress.set_length(markets.iter().map(|market| engine.steps(market.billing)).sum());
    let recording = Recording::start(folder, &trace, replay.large_tables(), replay.select)?;
    let mut outcomes = Vec::new();
    for market in &markets {
        recording.market(market)?;
        outcomes.extend(engine.replay(market, &recording)?);
    }
    if let Some(missed @ 1..) = outcomes.iter().map(|outcome| outcome.totals.missed_deadlines).max() {
        log.notes.warn(format!(
            "up to {} had less slack than one restart, ran on-demand at once and missed the deadline",
            counted(missed, "job")
        ));
    }
    let (summary, tables) = recording.finish(&outcomes)?;
    Ok(Results { summary, tables, manifest: Manifest::new("replay", replay.describe(), replay.seed, log) })
}

fn note_method(replay: &Replay, notes: &mut Notes) {
    notes.assume(format!(
        "markets move in slots of {}; a job can use any number of instances up to its parallelism, \
         and keeps its work when it is evicted",
        time::length(replay.slot.seconds())
    ));
    notes.assume(match replay.select {
        Select::Best => "each policy's best setting is chosen in hindsight, knowing the whole history; \
                         `--select tola` or `adahedge` chooses as the jobs arrive"
            .into(),
        learner => format!(
            "each job draws its setting from the learner {}, with seed {}; the setting shown has the most weight at the end",
            learner.name(),
            replay.seed
        ),
    });
    for policy in replay.policies.iter().filter(|policy| policy.name() == HINDSIGHT) {
        notes.assume("hindsight knows the future: it is a limit, not a policy. With a restart time it is searched on a grid of at least 48 steps for each job");
        for market in replay.markets.iter().filter(|market| !policy.runs_under(market.billing)) {
            notes.warn(format!("hindsight is left out of {}: it exists only under azure billing, since EC2's free hours can undercut it", market.name()));
        }
    }
    if replay.pools != [0] {
        notes.assume("self-owned instances cost nothing");
    }
}

fn read_jobs(replay: &Replay, log: &mut Log) -> Result<Trace> {
    let (source, mut notes) = (&replay.jobs.source, Notes::default());
    let trace = jobs::read(&log.open(source)?, &replay.jobs.options, replay.seed, &mut notes)?;
    log.notes.adopt("jobs", notes);
    jobs::check(&trace, replay.strict, &mut log.notes).map_err(|error| error.within(source))?;
    Ok(trace)
}

fn read_market(spec: &MarketSpec, calendar: &Calendar, log: &mut Log) -> Result<Market> {
    let mut notes = Notes::default();
    let mut build = || {
        let series = match &spec.source {
            Some(source) => prices::read(&log.open(source)?, &spec.read, &spec.selection, &mut notes)?,
            None => {
                let [instance_type, zone, product] = spec.selection.0.clone().map(Option::unwrap_or_default);
                vec![Series { key: SeriesKey { instance_type, zone, product }, ..Series::default() }]
            }
        };
        let availability = spec
            .availability
            .as_ref()
            .map(|source| capacity::read(&log.open(source)?, &spec.read, &mut notes))
            .transpose()?;
        let market = match &series[..] {
            [one] => calendar.market(spec.name(), spec, one, availability.as_ref(), &mut notes),
            several => Err(selection::several(several)),
        };
        market.map_err(|error| spec.source.iter().fold(error, Error::within))
    };
    let market = build().map_err(|error| error.within(format_args!("market {}", spec.name())))?;
    log.notes.adopt(spec.name(), notes);
    Ok(market)
}
