//! `run.json`: what was run, on which input, and what the user was told.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::FORMAT_VERSION;
use crate::error::{Error, Result};
use crate::input::source::{Fingerprint, Log};
use crate::model::{Notes, counted};
use crate::replay::shard::Shard;

pub(crate) const FILE: &str = "run.json";
const PROGRAM: &str = env!("CARGO_PKG_NAME");

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub(crate) format_version: u32,
    pub(crate) program: String,
    pub(crate) program_version: String,
    /// `replay` or `paper`.
    pub(crate) command: String,
    pub(crate) options: serde_json::Value,
    pub(crate) seed: u64,
    pub(crate) inputs: Vec<Fingerprint>,
    pub(crate) assumptions: Vec<String>,
    pub(crate) warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<Part>,
    /// Every file that the run wrote. Only these may be removed when another run replaces it.
    pub(crate) files: Vec<String>,
}

/// What `merge` needs of a shard: its notes, apart for each market.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Part {
    #[serde(flatten)]
    pub(crate) shard: Shard,
    /// Those that every shard has.
    pub(crate) notes: Notes,
    pub(crate) markets: Vec<MarketNotes>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MarketNotes {
    pub(crate) market: String,
    pub(crate) notes: Notes,
}

/// Each distinct note once, after the markets that it is about; the widest first. At most `named`
/// markets are named.
fn by_text(markets: &[MarketNotes], named: usize, list: fn(&Notes) -> &[String]) -> impl Iterator<Item = String> {
    let (mut groups, mut places) = (Vec::<(&str, Vec<&str>)>::new(), HashMap::new());
    for market in markets {
        for text in list(&market.notes) {
            let place = *places.entry(text).or_insert(groups.len());
            if place == groups.len() {
                groups.push((text, Vec::new()));
            }
            groups[place].1.push(&market.market);
        }
    }
    groups.sort_by_key(|group| std::cmp::Reverse(group.1.len()));
    groups.into_iter().map(move |(text, names)| match names[..] {
        [name] if text.starts_with(&format!("the series {name}")) => text.into(),
        [_, _, _, _, ..] if names.len() == markets.len() => format!("every market: {text}"),
        _ if names.len() > named => format!("{} and {} more: {text}", names[..named].join(", "), names.len() - named),
        _ => format!("{}: {text}", names.join(", ")),
    })
}

impl Manifest {
    pub(crate) fn new(command: &str, options: serde_json::Value, seed: u64, log: Log) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            program: PROGRAM.into(),
            program_version: env!("CARGO_PKG_VERSION").into(),
            command: command.into(),
            options,
            seed,
            inputs: log.inputs,
            assumptions: log.notes.assumptions,
            warnings: log.notes.warnings,
            shard: None,
            files: Vec::new(),
        }
    }

    /// Adds the markets' notes. `summary_rows` must not be 0, except in a shard.
    pub(crate) fn with_markets(
        mut self,
        markets: Vec<MarketNotes>,
        shard: Option<Shard>,
        summary_rows: usize,
    ) -> Result<Self> {
        if summary_rows == 0 && shard.is_none() {
            let first = markets.iter().flat_map(|market| &market.notes.warnings).next();
            return Err(Error::data(format!(
                "no series can be replayed; for one, {}",
                first.map_or("", String::as_str)
            )));
        }
        let notes = Notes { assumptions: self.assumptions.clone(), warnings: self.warnings.clone() };
        self.assumptions.extend(by_text(&markets, 3, |notes| &notes.assumptions));
        self.warnings.extend(by_text(&markets, usize::MAX, |notes| &notes.warnings));
        if let Some(shard) = shard {
            self.assumptions.push(format!(
                "this is shard {shard}, with {} of the run: `spotreplay merge` joins all",
                counted(markets.len(), "market")
            ));
            self.shard = Some(Part { shard, notes, markets });
        }
        Ok(self)
    }

    /// Whether the run wrote this table.
    pub(crate) fn has(&self, table: &str) -> bool {
        self.files.contains(&format!("{table}.parquet"))
    }

    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let unreadable = |cause: &dyn std::fmt::Display| {
            Error::io("read", &path, format!("{cause}; expected a folder that `spotreplay replay --out` wrote"))
        };
        let text = std::fs::read(&path).map_err(|cause| unreadable(&cause))?;
        let json: serde_json::Value = serde_json::from_slice(&text).map_err(|cause| unreadable(&cause))?;
        match json["format_version"].as_u64() {
            _ if json["program"] != PROGRAM => Err(unreadable(&"another program wrote it")),
            Some(version) if version > FORMAT_VERSION.into() => Err(Error::io(
                "read",
                &path,
                format!(
                    "its format version is {version}, and this release reads up to {FORMAT_VERSION}: upgrade spotreplay"
                ),
            )),
            _ => serde_json::from_value(json).map_err(|cause| unreadable(&cause)),
        }
    }
}
