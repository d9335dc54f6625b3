//! Where input comes from, and a fingerprint of it.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use arrow::array::RecordBatch;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::table::Consumer;
use super::{arrow_rows, parquet};
use crate::error::{Error, Result};
use crate::model::Notes;

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Path(PathBuf),
    Batches(Vec<RecordBatch>),
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.display().fmt(f),
            Self::Batches(_) => f.write_str("record batches"),
        }
    }
}

/// One file that a run read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Fingerprint {
    pub(crate) path: String,
    pub(crate) size: u64,
    pub(crate) sha256: String,
}

/// What reading leaves behind beside the data.
#[derive(Debug, Default)]
pub(crate) struct Log {
    pub(crate) notes: Notes,
    pub(crate) inputs: Vec<Fingerprint>,
}

impl Source {
    /// Gives every row to the consumer.
    pub(super) fn scan(
        &self,
        notes: &mut Notes,
        inputs: &mut Vec<Fingerprint>,
        consumer: &mut dyn Consumer,
    ) -> Result<()> {
        match self {
            Self::Batches(batches) => arrow_rows::scan(batches, consumer).map_err(|error| error.within(self)),
            Self::Path(path) => {
                let fingerprint = fingerprint(path).map_err(|cause| Error::io("read", path, cause))?;
                if !inputs.contains(&fingerprint) {
                    inputs.push(fingerprint);
                }
                let file = File::open(path).map_err(|cause| Error::io("read", path, cause))?;
                parquet::scan(file, notes, consumer).map_err(|error| error.within(self))
            }
        }
    }
}

fn fingerprint(path: &Path) -> std::io::Result<Fingerprint> {
    let (mut file, mut hash, mut size) = (File::open(path)?, Sha256::new(), 0);
    let mut buffer = vec![0; 1 << 16];
    while let read @ 1.. = file.read(&mut buffer)? {
        hash.update(&buffer[..read]);
        size += read as u64;
    }
    let sha256 = hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    Ok(Fingerprint { path: path.display().to_string(), size, sha256 })
}
