//! Files → jobs and price records.
//!
//! Each format turns its file into rows of cells ([`table`]). The readers of jobs, prices and
//! capacity find their columns and give the cells a meaning, whatever format they came from.

mod arrow_rows;
mod columns;
pub(crate) mod jobs;
pub(crate) mod market_spec;
pub(crate) mod options;
pub(crate) mod parquet;
pub(crate) mod prices;
pub(crate) mod selection;
pub(crate) mod source;
mod table;
mod values;
