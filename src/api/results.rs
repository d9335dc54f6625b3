//! What a replay returns.

use arrow::array::RecordBatch;

use crate::output::manifest::Manifest;
use crate::output::store::Batches;

/// The tables of a replay, with the columns in `schemas/`, and what they rest on.
#[derive(Clone, Debug)]
pub struct Results {
    pub(super) summary: RecordBatch,
    pub(super) tables: Batches,
    pub(crate) manifest: Manifest,
}

impl Results {
    /// One row for each market, pool size and policy.
    pub fn summary(&self) -> &RecordBatch {
        &self.summary
    }

    /// A table by its name, such as `costs`, in at least one batch.
    /// `None` if it was not made, or went to a folder.
    pub fn table(&self, name: &str) -> Option<&[RecordBatch]> {
        self.tables.get(name).map(Vec::as_slice)
    }

    /// Every assumption that was made for the user.
    pub fn assumptions(&self) -> &[String] {
        &self.manifest.assumptions
    }

    /// Whatever in the data may make a figure wrong.
    pub fn warnings(&self) -> &[String] {
        &self.manifest.warnings
    }
}
