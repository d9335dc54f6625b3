//! A share of a run's markets.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// Share `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl Shard {
    pub(crate) fn new(index: u32, count: u32) -> Result<Self> {
        if (1..=count).contains(&index) { Ok(Self { index, count }) } else { Err(invalid(&format!("{index}/{count}"))) }
    }

    /// Its markets. They are consecutive, so the shards' tables end to end are those of one run.
    pub(crate) fn range(self, markets: usize) -> Range<usize> {
        let before = |shards: u32| (markets as u64 * u64::from(shards)).div_ceil(self.count.into()) as usize;
        before(self.index - 1)..before(self.index)
    }
}

fn invalid(text: &str) -> Error {
    Error::usage(format!("expected a shard I/N with I from 1 to N, such as 2/8, found `{text}`"))
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        numbers.map_or_else(|| Err(invalid(text)), |(index, count)| Self::new(index, count))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
