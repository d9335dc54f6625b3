//! What every format delivers: a header, then rows of cells.

use std::fmt;

use rust_decimal::Decimal;

use crate::error::{Error, Result};
use crate::model::Seconds;

/// One value, as the file has it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cell<'a> {
    Null,
    Text(&'a str),
    Int(i64),
    Number(Decimal),
    Bool(bool),
    /// A moment, in Unix time.
    Instant(Seconds),
    /// A date and time without a zone, as Unix time if it were UTC.
    Local(Seconds),
    /// A length of time, in seconds.
    Length(Decimal),
    /// Something that no field can use, by description.
    Other(&'a str),
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Null => Ok(()),
            Self::Text(text) | Self::Other(text) => f.write_str(text),
            Self::Int(number) => number.fmt(f),
            Self::Number(number) => number.normalize().fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Instant(time) | Self::Local(time) => crate::model::time::instant(time).fmt(f),
            Self::Length(seconds) => write!(f, "{} s", seconds.normalize()),
        }
    }
}

/// The start of a table.
#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    /// The format's name, for the user.
    pub(super) format: &'static str,
    pub(super) columns: Vec<String>,
}

/// Where a row is in its file, from 1.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Row(u64),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row(row) => write!(f, "row {row}"),
        }
    }
}

/// The most fields that a consumer may ask for.
pub(super) const MAX_FIELDS: usize = 12;

/// For each of a consumer's fields, the column that holds it.
pub(super) type Wanted = Vec<Option<usize>>;

/// A row's cells by field; `Null` where the table has no such column.
pub(super) type Cells<'a> = [Cell<'a>; MAX_FIELDS];

pub(super) const EMPTY: Cells<'static> = [Cell::Null; MAX_FIELDS];

/// Whoever takes the rows. `begin` comes before the first row, and again when columns change.
pub(super) trait Consumer {
    fn begin(&mut self, header: &Header) -> Result<Wanted>;

    fn row(&mut self, cells: &Cells) -> Result<()>;

    /// Takes a row, and names its place in any error.
    #[inline]
    fn row_at(&mut self, place: Place, cells: &Cells) -> Result<()> {
        self.row(cells).map_err(|error| error.within(place))
    }
}

/// The error for a cell that is not what its column must hold.
pub(super) fn unexpected(expected: &str, found: Cell, advice: &str) -> Error {
    let found: String = found.to_string().chars().take(80).collect();
    Error::data(format!("expected {expected}, found `{found}`: {advice}"))
}
