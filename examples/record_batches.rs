//! Arrow record batches in, record batches out.
//!
//! `cargo run --release --example record_batches`

use std::sync::Arc;

use spotreplay::arrow::array::{
    ArrayRef, AsArray, Float64Array, Int32Array, Int64Array, RecordBatch, StringArray, TimestampSecondArray,
};
use spotreplay::arrow::datatypes::Float64Type;
use spotreplay::{Jobs, Market, Replay, Result};

/// Instants, as hours after 2026-01-01.
fn hours(hours: &[i64]) -> ArrayRef {
    let seconds = hours.iter().map(|hour| 1_767_225_600 + 3600 * hour);
    Arc::new(TimestampSecondArray::from_iter_values(seconds).with_timezone("UTC"))
}

fn main() -> Result<()> {
    let jobs = RecordBatch::try_from_iter([
        ("job_id", Arc::new(StringArray::from(vec!["render", "index"])) as ArrayRef),
        ("arrival", hours(&[0, 1])),
        ("deadline", hours(&[6, 3])),
        ("work_seconds", Arc::new(Int64Array::from(vec![12 * 3600, 3600]))),
        ("parallelism", Arc::new(Int32Array::from(vec![4, 1]))),
    ])?;
    let prices = RecordBatch::try_from_iter([
        ("timestamp", hours(&[0, 2, 6])),
        ("spot_price", Arc::new(Float64Array::from(vec![0.10, 0.20, 0.10]))),
    ])?;

    let results = Replay::new(Jobs::from_batches([jobs]))
        .market(Market::azure_from_batches([prices], "on-demand=0.5")?)
        .policy("spot-first")?
        .run()?;

    for batch in results.table("costs").unwrap_or_default() {
        let costs = batch["cost"].as_primitive::<Float64Type>().values();
        for (job, cost) in batch["job_id"].as_string::<i32>().iter().flatten().zip(costs) {
            println!("{job}: ${cost:.2}");
        }
    }
    results.assumptions().iter().chain(results.warnings()).for_each(|note| eprintln!("- {note}"));
    Ok(())
}
