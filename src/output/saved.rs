//! The tables of a run folder, read back.

use std::fs::File;
use std::path::Path;

use arrow::array::RecordBatch;
use arrow::datatypes::SchemaRef;

use crate::error::{Error, Result};
use crate::input::parquet::ParquetFile;

fn with_table<T>(folder: &Path, table: &str, read: impl FnOnce(ParquetFile) -> Result<T>) -> Result<T> {
    let path = folder.join(format!("{table}.parquet"));
    let file = File::open(&path).map_err(|cause| Error::io("read", &path, cause))?;
    ParquetFile::open(file).and_then(read).map_err(|error| error.within(path.display()))
}

/// Gives every batch of a table that must have exactly this schema.
pub(super) fn read_checked(
    folder: &Path,
    table: &str,
    schema: &SchemaRef,
    rows: usize,
    each: impl FnMut(RecordBatch) -> Result<()>,
) -> Result<()> {
    with_table(folder, table, |file| {
        if file.schema().fields() != schema.fields() {
            return Err(Error::data("its columns are not those that this release writes: replay it again"));
        }
        file.read(&(0..schema.fields().len()).collect::<Vec<_>>(), rows, each)
    })
}

/// A small table, as one batch.
pub(crate) fn whole(folder: &Path, table: &str) -> Result<RecordBatch> {
    with_table(folder, table, |file| {
        let (schema, mut batches) = (file.schema().clone(), Vec::new());
        file.read(&(0..schema.fields().len()).collect::<Vec<_>>(), 1 << 16, |batch| {
            batches.push(batch);
            Ok(())
        })?;
        Ok(arrow::compute::concat_batches(&schema, &batches)?)
    })
}
