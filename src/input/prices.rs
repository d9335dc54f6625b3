//! Rows → price series.

use std::borrow::Cow;
use std::collections::HashMap;

use super::columns::{self, Columns, Field};
use super::options::ReadOptions;
use super::selection::Selection;
use super::source::{Fingerprint, Source};
use super::table::{Cell, Cells, Consumer, Header, Wanted, unexpected};
use super::values::Values;
use crate::error::{Error, Result};
use crate::model::history::{self, Series};
use crate::model::{Notes, Price, Seconds, SeriesKey, counted};

const TIME: usize = 0;
const SPOT: usize = 1;
const TYPE: usize = 2;
const ZONE: usize = 3;
const PRODUCT: usize = 4;
const ON_DEMAND: usize = 5;
const AVAILABLE: usize = 6;
const ZONE_ID: usize = 7;

const FIELDS: [Field; 8] = [
    Field { name: "timestamp", usual: &["timestamp"] },
    Field { name: "spot_price", usual: &["spotprice"] },
    Field { name: "instance_type", usual: &["instancetype"] },
    Field { name: "zone", usual: &["zone"] },
    Field { name: "product", usual: &["product"] },
    Field { name: "on_demand_price", usual: &["ondemandprice"] },
    Field { name: "available", usual: &["available"] },
    Field { name: "zone_id", usual: &["availabilityzoneid", "zoneid", "azid"] },
];

/// Reads the series that the selection leaves, in the order of their keys. There is at least one.
pub(crate) fn read(
    source: &Source,
    options: &ReadOptions,
    selection: &Selection,
    notes: &mut Notes,
    inputs: &mut Vec<Fingerprint>,
) -> Result<Vec<Series>> {
    columns::check_fields(&FIELDS, options)?;
    let mut reader = PriceReader::new(options, selection);
    source.scan(notes, inputs, &mut reader)?;
    reader.finish(notes).map_err(|error| error.within(source))
}

/// A series while its rows come in.
#[derive(Default)]
struct Gathered {
    series: Series,
    selected: bool,
    /// Rows without a spot price.
    missing: u64,
    /// The latest on-demand price with its time, then the lowest and the highest.
    on_demand: Option<((Seconds, Price), Price, Price)>,
}

struct PriceReader<'a> {
    options: &'a ReadOptions,
    selection: &'a Selection,
    values: Values<'a>,
    columns: Columns,
    gathered: Vec<Gathered>,
    /// Places in `gathered`, by the parts of the key joined.
    index: HashMap<String, usize>,
    key: String,
    notes: Notes,
}

fn label(cell: Cell<'_>) -> Cow<'_, str> {
    match cell {
        Cell::Text(text) => text.trim().into(),
        Cell::Null => "".into(),
        other => other.to_string().into(),
    }
}

impl<'a> PriceReader<'a> {
    fn new(options: &'a ReadOptions, selection: &'a Selection) -> Self {
        Self {
            options,
            selection,
            values: Values::new(options),
            columns: Columns::default(),
            gathered: Vec::new(),
            index: HashMap::new(),
            key: String::new(),
            notes: Notes::default(),
        }
    }

    /// The place in `gathered` of a row's series.
    fn series_of(&mut self, cells: &Cells) -> usize {
        let parts = [TYPE, ZONE, PRODUCT].map(|field| label(cells[field]));
        self.key.clear();
        self.key.extend(parts.iter().flat_map(|part| [part.as_ref(), "\0"]));
        self.key.make_ascii_lowercase();
        if let Some(&place) = self.index.get(&self.key) {
            return place;
        }
        let selected = self.selection.admits([&parts[0], &parts[1], &parts[2]], &label(cells[ZONE_ID]));
        let [instance_type, zone, product] = parts.map(Cow::into_owned);
        let series = Series { key: SeriesKey { instance_type, zone, product }, ..Series::default() };
        self.index.insert(self.key.clone(), self.gathered.len());
        self.gathered.push(Gathered { series, selected, ..Gathered::default() });
        self.gathered.len() - 1
    }

    fn finish(mut self, notes: &mut Notes) -> Result<Vec<Series>> {
        self.gathered.sort_by(|a, b| a.series.key.cmp(&b.series.key));
        if self.gathered.is_empty() {
            return Err(Error::data("expected price records, but it has none: check the export"));
        }
        if !self.gathered.iter().any(|gathered| gathered.selected) {
            let keys: Vec<_> = self.gathered.iter().map(|gathered| &gathered.series.key).collect();
            return Err(self.selection.matches_none(&keys));
        }
        let (mut missing, mut conflicts, mut varying) = (0, 0, Vec::new());
        let mut all = Vec::new();
        for mut gathered in self.gathered.into_iter().filter(|gathered| gathered.selected) {
            missing += gathered.missing;
            conflicts += history::settle(&mut gathered.series.prices, Price::max);
            conflicts += history::settle(&mut gathered.series.capacity, bool::min);
            if let Some(((_, latest), lowest, highest)) = gathered.on_demand {
                gathered.series.on_demand = Some(latest);
                varying.extend((lowest < highest).then_some((latest, lowest, highest)));
            }
            all.push(gathered.series);
        }
        self.selection.drop_twins(&mut all, notes);

        let first = all.iter().filter_map(|series| series.prices.first()).min();
        self.values.report(first.map_or(0, |record| record.0), notes);
        self.notes.assumptions.into_iter().for_each(|note| notes.assume(note));
        if missing > 0 {
            notes.warn(format!(
                "{} had no spot price (empty, 0 or −1); the price before holds there",
                counted(missing, "row")
            ));
        }
        if conflicts > 0 {
            notes.warn(format!(
                "rows conflict at {}; the higher price and the missing capacity win",
                counted(conflicts, "instant")
            ));
        }
        match varying[..] {
            [] => {}
            [(latest, lowest, highest)] if all.len() == 1 => notes.warn(format!(
                "the file's on-demand price varies from {lowest} to {highest}; the latest, {latest}, is used unless `on-demand=` is given"
            )),
            _ => notes.warn(format!("the on-demand price varies in {} of the series; the latest of each is used", varying.len())),
        }
        Ok(all)
    }
}

impl Consumer for PriceReader<'_> {
    fn begin(&mut self, header: &Header) -> Result<Wanted> {
        self.columns = Columns::find(&FIELDS, header, self.options)?;
        if let Some(field) = [TIME, SPOT].into_iter().find(|&field| !self.columns.has(field)) {
            return Err(columns::missing(&FIELDS[field], header, self.options));
        }
        if let Some(guesses) = self.columns.describe_guesses(&FIELDS) {
            self.notes.assume(guesses);
        }
        Ok(self.columns.wanted())
    }

    fn row(&mut self, cells: &Cells) -> Result<()> {
        let place = self.series_of(cells);
        let (gathered, columns, values) = (&mut self.gathered[place], &self.columns, &mut self.values);
        if !gathered.selected {
            return Ok(());
        }
        let unit = columns.get(TIME).and_then(|found| found.unit);
        let time = values.instant(cells[TIME], unit).and_then(|time| {
            time.ok_or_else(|| unexpected("a date and time", cells[TIME], "fill it in, or remove the row"))
        });
        let time = time.map_err(columns.blame(TIME))?;
        match values.price(cells[SPOT]).map_err(columns.blame(SPOT))? {
            Some(price) => gathered.series.prices.push((time, price)),
            None => gathered.missing += 1,
        }
        if let Some(price) = values.price(cells[ON_DEMAND]).map_err(columns.blame(ON_DEMAND))? {
            let (latest, lowest, highest) = gathered.on_demand.unwrap_or(((time, price), price, price));
            gathered.on_demand = Some((latest.max((time, price)), lowest.min(price), highest.max(price)));
        }
        if let Some(available) = values.flag(cells[AVAILABLE]).map_err(columns.blame(AVAILABLE))? {
            gathered.series.capacity.push((time, available));
        }
        Ok(())
    }
}
