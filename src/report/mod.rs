//! What the user reads, made from the tables and `run.json` alone.

pub(crate) mod export;
mod figures;
mod frame;
mod summary;
pub(crate) mod terminal;
