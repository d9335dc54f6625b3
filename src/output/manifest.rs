//! `run.json`: what was run, on which input, and what the user was told.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::FORMAT_VERSION;
use crate::error::{Error, Result};
use crate::input::source::{Fingerprint, Log};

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
    /// Every file that the run wrote. Only these may be removed when another run replaces it.
    pub(crate) files: Vec<String>,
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
            files: Vec::new(),
        }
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
