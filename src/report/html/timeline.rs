//! The spot price over time, above the instances in use.
//!
//! A long series is thinned to columns. Each keeps its highest and lowest value, so no spike and
//! no outage is lost.

use std::ops::Range;

use maud::{Markup, html};

use super::axis::{self, Axis};
use super::ink::{BLACK, BLUE, DOTTED, Ink, RED, SHADE, SOLID, STRIPED};
use super::parts::{self, figure};
use super::plot::Plot;
use super::{Run, key};
use crate::error::Result;
use crate::model::Seconds;
use crate::output::saved::{self, Wanted};
use crate::report::frame::Frame;
use crate::report::summary::Row;

const COLUMNS: usize = 400;

#[derive(Clone, Copy, Default)]
struct Column {
    /// The lowest price and the highest peak.
    prices: Option<(f64, f64)>,
    /// The share of it without capacity.
    outage: f64,
    /// Mean instances, by kind.
    instances: [f64; 3],
    /// The most instances in any of its slots.
    busiest: f64,
}

struct Thinned {
    span: (Seconds, Seconds),
    columns: Vec<Column>,
}

impl Thinned {
    fn width(&self) -> f64 {
        (self.span.1 - self.span.0).max(1) as f64 / COLUMNS as f64
    }

    fn bounds(&self, column: usize) -> (f64, f64) {
        let start = self.span.0 as f64 + self.width() * column as f64;
        (start, start + self.width())
    }

    /// Gives each column that a stretch of time touches, with the share of it that is covered.
    fn cover(&mut self, time: Range<Seconds>, mut each: impl FnMut(&mut Column, f64)) {
        let [from, to] = [time.start, time.end].map(|time| (time - self.span.0) as f64 / self.width());
        for column in (from.max(0.0) as usize).min(COLUMNS - 1)..(to.ceil().max(0.0) as usize).min(COLUMNS) {
            each(&mut self.columns[column], (to.min(column as f64 + 1.0) - from.max(column as f64)).max(0.0));
        }
    }
}

fn thin(run: &Run, best: &Row) -> Result<Option<Thinned>> {
    let (market, mut span) = ([Wanted::Text("market", &best.market)], None);
    saved::select(run.folder, "markets", &market, &["start", "end"], |batch, rows| {
        let (start, end) = (Frame(batch).time("start", rows[0])?, Frame(batch).time("end", rows[rows.len() - 1])?);
        span = Some((span.map_or(start, |span: (Seconds, Seconds)| span.0), end));
        Ok(())
    })?;
    let Some(span) = span else { return Ok(None) };
    let mut thinned = Thinned { span, columns: vec![Column::default(); COLUMNS] };
    saved::select(
        run.folder,
        "markets",
        &market,
        &["start", "end", "spot_price", "peak_price", "available"],
        |batch, rows| {
            let frame = Frame(batch);
            let (starts, ends, available) = (frame.times("start")?, frame.times("end")?, frame.flag("available")?);
            let (prices, peaks) = (frame.float("spot_price")?, frame.float("peak_price")?);
            for &at in rows {
                let (price, peak) = (prices.value(at), peaks.value(at));
                thinned.cover(starts(at)..ends(at), |column, share| {
                    column.prices =
                        Some(column.prices.map_or((price, peak), |(low, high)| (low.min(price), high.max(peak))));
                    column.outage += if available.value(at) { 0.0 } else { share };
                });
            }
            Ok(())
        },
    )?;
    saved::select(
        run.folder,
        "usage",
        &key(best),
        &["slot_start", "self_owned", "spot", "on_demand"],
        |batch, rows| {
            let frame = Frame(batch);
            let (starts, kinds) = (
                frame.times("slot_start")?,
                [frame.float("self_owned")?, frame.float("spot")?, frame.float("on_demand")?],
            );
            for &at in rows {
                let instances = kinds.map(|kind| kind.value(at));
                thinned.cover(starts(at)..starts(at).saturating_add(run.slot), |column, share| {
                    (0..3).for_each(|kind| column.instances[kind] += share * instances[kind]);
                    column.busiest = column.busiest.max(instances.iter().sum());
                });
            }
            Ok(())
        },
    )?;
    Ok(Some(thinned))
}

/// The bid of the best policy, or else of the cheapest that has one, with that policy's name.
fn bid<'a>(run: &'a Run, best: &Row) -> Option<(f64, &'a str)> {
    let bid = |row: &'a Row| {
        Some((row.setting.split(',').find_map(|item| item.strip_prefix("bid=")?.parse().ok())?, row.policy.as_str()))
    };
    run.rivals(best).into_iter().find_map(bid)
}

fn prices(run: &Run, best: &Row, thinned: &Thinned) -> Markup {
    let columns = || thinned.columns.iter().enumerate().map(|(at, column)| (thinned.bounds(at), column));
    let points = columns()
        .filter_map(|(x, column)| column.prices.map(|(low, high)| [(x.0, low), ((x.0 + x.1) / 2.0, high), (x.1, low)]));
    let (points, bid): (Vec<_>, _) = (points.flatten().collect(), bid(run, best));
    let values = || points.iter().map(|point| point.1).chain([best.on_demand_price]).chain(bid.map(|bid| bid.0));
    let is_spiky = values().any(|value| value > 3.0 * best.on_demand_price);
    let y = if is_spiky { Axis::logarithmic(values(), axis::money) } else { Axis::from_zero(values(), axis::money) };
    let mut plot = Plot::new(Axis::time(thinned.span.0, thinned.span.1), y, 170.0);
    let level = |price| [(thinned.span.0 as f64, price), (thinned.span.1 as f64, price)];
    plot.line(Ink::Line(BLUE, ""), if is_spiky { "spot price (log scale)" } else { "spot price" }, &points, 1.0);
    plot.line(Ink::Line(BLACK, "8 4"), "on-demand price", &level(best.on_demand_price), 1.5);
    if let Some((bid, policy)) = bid {
        plot.line(Ink::Line(RED, "2 3"), &format!("bid of {policy}"), &level(bid), 2.0);
    }
    for (x, column) in columns().filter(|column| column.1.outage > 0.0) {
        plot.band(SHADE, "no capacity (height: share of the time)", x, column.outage.min(1.0));
    }
    plot.draw(&format!("Spot price on {} over time", best.market))
}

fn instances(best: &Row, thinned: &Thinned) -> Markup {
    let y = Axis::from_zero(thinned.columns.iter().map(|column| column.busiest), axis::plain);
    let (mut plot, mut peaks) = (Plot::new(Axis::time(thinned.span.0, thinned.span.1), y, 140.0), Vec::new());
    for (kind, (ink, name)) in
        [(DOTTED, "self-owned"), (SOLID, "spot instances"), (STRIPED, "on-demand instances")].into_iter().enumerate()
    {
        for (at, column) in thinned.columns.iter().enumerate() {
            let below: f64 = column.instances[..kind].iter().sum();
            plot.block(ink, name, thinned.bounds(at), (below, below + column.instances[kind]));
        }
    }
    for (at, column) in thinned.columns.iter().enumerate() {
        peaks.extend([(thinned.bounds(at).0, column.busiest), (thinned.bounds(at).1, column.busiest)]);
    }
    plot.line(Ink::Line("#8c959f", ""), "busiest slot", &peaks, 0.6);
    plot.draw(&format!("Instances in use on {} over time", best.market))
}

pub(super) fn section(run: &Run) -> Result<Markup> {
    let mut figures = Vec::new();
    for best in &run.best {
        if let Some(thinned) = thin(run, best)? {
            figures.push(figure(
                &best.market,
                &format!("under {}", best.policy),
                html! { (prices(run, best, &thinned)) (instances(best, &thinned)) },
            ));
        }
    }
    let lead =
        run.with_pool("Dollars an hour, above the mean number of instances that each market's cheapest policy ran.");
    Ok(parts::section("Prices and instances over time", &lead, html! { @for figure in figures { (figure) } }))
}
