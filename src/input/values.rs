//! Cells → instants, lengths of time, counts, prices and flags.

use chrono::{DateTime, MappedLocalTime, Offset, TimeZone};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::options::{ReadOptions, TimeUnit};
use super::table::{Cell, unexpected};
use crate::error::{Error, Result};
use crate::model::time::{self, DAY};
use crate::model::{Notes, Price, Seconds, counted, limits};

const CORRECT: &str = "correct the value, or choose another column";

/// Reads the cells of one source, and remembers what it had to assume.
pub(super) struct Values<'a> {
    options: &'a ReadOptions,
    /// The unit that the size of plain instants pointed to.
    guessed_unit: Option<TimeUnit>,
    plain_lengths: bool,
    local_times: bool,
    /// Local times that a change of the clocks repeated or left out.
    unclear_times: u64,
}

impl<'a> Values<'a> {
    pub(super) fn new(options: &'a ReadOptions) -> Self {
        Self { options, guessed_unit: None, plain_lengths: false, local_times: false, unclear_times: 0 }
    }

    /// `None` for an empty cell.
    #[inline]
    pub(super) fn number(&mut self, cell: Cell, expected: &str) -> Result<Option<Decimal>> {
        match cell {
            Cell::Null => Ok(None),
            Cell::Int(number) => Ok(Some(number.into())),
            Cell::Number(number) => Ok(Some(number)),
            Cell::Text(text) => text.parse().map(Some).map_err(|_| unexpected(expected, cell, CORRECT)),
            _ => Err(unexpected(expected, cell, CORRECT)),
        }
    }

    /// A whole number, or with `round_up` any number.
    #[inline]
    pub(super) fn count(&mut self, cell: Cell, round_up: bool) -> Result<Option<i64>> {
        const EXPECTED: &str = "a whole number";
        if let Cell::Int(count) = cell {
            return Ok(Some(count));
        }
        let Some(number) = self.number(cell, EXPECTED)? else { return Ok(None) };
        let count = number.ceil().to_i64().filter(|_| round_up || number.is_integer());
        count.map(Some).ok_or_else(|| unexpected(EXPECTED, cell, CORRECT))
    }

    /// `None` for a missing price: an empty cell, zero or less.
    pub(super) fn price(&mut self, cell: Cell) -> Result<Option<Price>> {
        let dollars = self.number(cell, "a price in dollars an hour")?;
        let Some(dollars) = dollars.filter(|dollars| *dollars > Decimal::ZERO) else { return Ok(None) };
        Price::from_dollars(dollars).map(Some).ok_or_else(|| {
            unexpected(&format!("a price within the limit of {} dollars an hour", limits::PRICE), cell, CORRECT)
        })
    }

    /// A flag, or a number of instances to be had.
    pub(super) fn flag(&mut self, cell: Cell) -> Result<Option<bool>> {
        let is = |words: [&str; 4]| matches!(cell, Cell::Text(text) if words.iter().any(|word| text.trim().eq_ignore_ascii_case(word)));
        match cell {
            Cell::Bool(flag) => Ok(Some(flag)),
            _ if is(["true", "t", "yes", "y"]) => Ok(Some(true)),
            _ if is(["false", "f", "no", "n"]) => Ok(Some(false)),
            _ => {
                let count = self.number(cell, "true, false or a number of instances")?;
                Ok(count.filter(|count| *count >= Decimal::ZERO).map(|count| !count.is_zero()))
            }
        }
    }

    /// A length of time, rounded up to the second. `unit` is what the column's name says.
    #[inline]
    pub(super) fn length(&mut self, cell: Cell, unit: Option<TimeUnit>) -> Result<Option<Seconds>> {
        const EXPECTED: &str = "a length of time";
        let seconds = match cell {
            Cell::Int(seconds) if unit == Some(TimeUnit::Seconds) => return Ok(Some(seconds)),
            Cell::Length(seconds) => Some(seconds),
            _ => {
                let Some(number) = self.number(cell, EXPECTED)? else { return Ok(None) };
                let unit = match unit.or(self.options.time_unit) {
                    Some(unit) => unit,
                    None => self.unit_of_lengths(cell)?,
                };
                number.checked_mul(unit.seconds())
            }
        };
        let seconds = seconds.and_then(|seconds| seconds.ceil().to_i64());
        seconds.map(Some).ok_or_else(|| unexpected("a length of time within the limits", cell, CORRECT))
    }

    fn unit_of_lengths(&mut self, cell: Cell) -> Result<TimeUnit> {
        self.plain_lengths = true;
        match self.guessed_unit {
            None | Some(TimeUnit::Seconds) => Ok(TimeUnit::Seconds),
            Some(unit) => Err(Error::data(format!(
                "the unit of the plain number `{cell}` is ambiguous, since the times beside it are \
                 too large to be seconds: give it with {}",
                self.options.spell("time-unit", unit.name())
            ))),
        }
    }

    /// An instant, cut to the second. A plain number counts from 1970.
    #[inline]
    pub(super) fn instant(&mut self, cell: Cell, unit: Option<TimeUnit>) -> Result<Option<Seconds>> {
        let time = match cell {
            Cell::Instant(time) => Some(time),
            Cell::Local(time) => self.in_zone(time),
            Cell::Length(seconds) => seconds.floor().to_i64(),
            _ => {
                let Some(number) = self.number(cell, "a date and time")? else { return Ok(None) };
                let unit = match unit.or(self.options.time_unit) {
                    Some(unit) => unit,
                    None => self.unit_of_instants(number)?,
                };
                number.checked_mul(unit.seconds()).and_then(|seconds| seconds.floor().to_i64())
            }
        };
        match time {
            Some(time @ limits::EARLIEST..=limits::LATEST) => Ok(Some(time)),
            _ => Err(unexpected(
                "a time within the limits, 1900 to 2200",
                cell,
                &format!(
                    "correct it, or give the unit of plain numbers with {}",
                    self.options.spell("time-unit", "ms|s|m|h")
                ),
            )),
        }
    }

    /// Seconds, unless that is after 2200 and a finer unit gives a date since 1990.
    fn unit_of_instants(&mut self, number: Decimal) -> Result<TimeUnit> {
        const YEAR_1990: Seconds = 631_152_000;
        let plausible =
            |unit: &TimeUnit| (Decimal::from(YEAR_1990)..=limits::LATEST.into()).contains(&(number * unit.seconds()));
        let finer = [TimeUnit::Milliseconds, TimeUnit::Microseconds, TimeUnit::Nanoseconds];
        let unit = match number > limits::LATEST.into() {
            true => finer.into_iter().find(plausible).unwrap_or(TimeUnit::Seconds),
            false => TimeUnit::Seconds,
        };
        match self.guessed_unit.replace(unit) {
            Some(earlier) if earlier != unit => Err(Error::data(format!(
                "the unit of the plain number `{number}` is ambiguous, since earlier times were of \
                 another size: correct it, or give the unit with {}",
                self.options.spell("time-unit", "ms|s|m|h")
            ))),
            _ => Ok(unit),
        }
    }

    /// A repeated local time is its first occurrence; a left-out one keeps the earlier offset.
    fn in_zone(&mut self, local: Seconds) -> Option<Seconds> {
        self.local_times = true;
        let Some(zone) = self.options.timezone else { return Some(local) };
        let naive = |time| Some(DateTime::from_timestamp(time, 0)?.naive_utc());
        let offset = match zone.offset_from_local_datetime(&naive(local)?) {
            MappedLocalTime::Single(offset) => offset,
            _ => {
                self.unclear_times += 1;
                zone.offset_from_utc_datetime(&naive(local - DAY)?)
            }
        };
        Some(local - i64::from(offset.fix().local_minus_utc()))
    }

    /// Says what was assumed. `first` is the earliest instant that was read.
    pub(super) fn report(&self, first: Seconds, notes: &mut Notes) {
        let spell = |option, value| self.options.spell(option, value);
        if let Some(unit) = self.guessed_unit {
            notes.assume(format!(
                "times that are plain numbers count {} from 1970, so the first is {}; {} changes the unit",
                if unit == TimeUnit::Seconds { "seconds" } else { unit.name() },
                time::instant(first),
                spell("time-unit", "ms|s|m|h")
            ));
        }
        if self.plain_lengths {
            notes.assume(format!(
                "lengths that are plain numbers are seconds; {} changes that",
                spell("time-unit", "ms|s|m|h")
            ));
        }
        if self.local_times && self.options.timezone.is_none() {
            notes.assume(format!("times without a zone are UTC; {} changes that", spell("timezone", "ZONE")));
        }
        if self.unclear_times > 0 {
            notes.warn(format!(
                "{} fell in an hour that a daylight-saving change repeated or left out; \
                 the offset from before the change was used",
                counted(self.unclear_times, "local time")
            ));
        }
    }
}
