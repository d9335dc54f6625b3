//! `spotreplay report`.

use std::path::PathBuf;

use super::console;
use crate::error::{Error, Result};
use crate::output::folder;
use crate::output::manifest::Manifest;
use crate::report::html;

/// Make a folder's report.html again from its tables
#[derive(clap::Args)]
#[command(after_help = "Example:\n  spotreplay report out")]
pub(super) struct Args {
    /// A folder that replay, merge or paper wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(super) fn run(args: Args) -> Result<()> {
    let manifest = Manifest::read(&args.folder)?;
    let mut tables = manifest.files.iter().filter(|name| name.ends_with(".parquet"));
    if let Some(name) = tables.find(|name| !args.folder.join(name).is_file()) {
        return Err(Error::io(
            "read",
            &args.folder.join(name),
            "the run wrote it, but it is missing; put it back, or replay again",
        ));
    }
    let (page, path) = (html::render(&args.folder, &manifest)?, args.folder.join(html::FILE));
    folder::replace_file(&path, |file| folder::write_all(file, &path, page.as_bytes()))?;
    console::wrote("the report", &path);
    Ok(())
}
