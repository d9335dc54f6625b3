//! One file per format. Each turns its input into a header and rows.

mod arrow_rows;
mod aws_text;
mod delimited;
pub(super) mod headerless;
mod json;
mod json_records;
mod layout;
pub(crate) mod parquet;
mod parquet_footer;
mod partitions;
mod sacct;
mod swf;

use std::fs::File;

use arrow::array::RecordBatch;

use super::options::ReadOptions;
use super::table::Consumer;
use super::text::Text;
use super::unpack::{self, Content};
use crate::error::{Error, Result};
use crate::model::Notes;

/// The text formats, in the order in which they are tried. The last takes any text.
const TEXT_FORMATS: [TextFormat; 4] = [json::FORMAT, aws_text::FORMAT, swf::FORMAT, delimited::FORMAT];

struct TextFormat {
    /// Whether a file that starts with this text has the format.
    recognizes: fn(&str) -> bool,
    scan: fn(&mut Text, &mut Context, &mut dyn Consumer) -> Result<()>,
}

/// What a format may use beside its input.
pub(super) struct Context<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) notes: Notes,
    /// Whether the last page so far pointed to another.
    pub(super) more_pages: bool,
}

pub(super) fn scan(
    file: File,
    partitions: &[(String, String)],
    context: &mut Context,
    consumer: &mut dyn Consumer,
) -> Result<()> {
    let mut jobs = sacct::Filter::new(consumer);
    let consumer = &mut partitions::Partitioned::new(partitions, &mut jobs);
    match unpack::open(file)? {
        Content::Parquet(file) => parquet::scan(file, &mut context.notes, consumer)?,
        Content::Bytes(bytes) => scan_text(&mut Text::new(bytes)?, context, consumer)?,
    }
    jobs.report(&mut context.notes);
    Ok(())
}

pub(super) fn scan_batches(batches: &[RecordBatch], context: &mut Context, consumer: &mut dyn Consumer) -> Result<()> {
    let mut jobs = sacct::Filter::new(consumer);
    arrow_rows::scan(batches, &mut jobs)?;
    jobs.report(&mut context.notes);
    Ok(())
}

fn scan_text(text: &mut Text, context: &mut Context, consumer: &mut dyn Consumer) -> Result<()> {
    let head = text.head()?;
    if head.get(257..262) == Some("ustar") {
        return Err(Error::data("expected text or Parquet, found a tar archive: unpack it, and give its folder"));
    }
    if head
        .lines()
        .take(3)
        .any(|line| line.starts_with("SpotPriceHistory:") || line.contains(" DescribeSpotPriceHistory "))
    {
        return Err(Error::data(
            "expected EC2's prices as JSON or text, found YAML or a drawn table: run aws with --output json",
        ));
    }
    if head.contains('\0') {
        return Err(Error::data(
            "expected text or Parquet, found other binary data: check that this is the right file, and whole",
        ));
    }
    let format = TEXT_FORMATS.iter().find(|format| (format.recognizes)(&head)).unwrap_or(&delimited::FORMAT);
    (format.scan)(text, context, consumer)?;
    if text.legacy {
        context
            .notes
            .assume("the text is not UTF-8, and was read as Windows-1252; that matters only for names and ids");
    }
    Ok(())
}
