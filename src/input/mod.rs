//! Files → jobs and price records.
//!
//! Each of the [`formats`] turns its file into rows of cells ([`table`]). The readers of jobs,
//! prices and capacity find their [`columns`] and give the cells their [`values`], whatever format
//! they came from.

pub(crate) mod capacity;
mod columns;
mod fields;
mod files;
mod formats;
pub(crate) mod inspect;
pub(crate) mod jobs;
pub(crate) mod market_spec;
pub(crate) mod options;
pub(crate) mod prices;
mod retail;
pub(crate) mod selection;
pub(crate) mod source;
mod table;
mod text;
mod unpack;
mod values;

pub(crate) use formats::parquet;
