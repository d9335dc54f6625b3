//! Jobs and price records, and their columns in the input schemas.

use std::sync::Arc;

use arrow::array::{
    ArrayRef, BooleanArray, Float64Array, Int32Array, Int64Array, StringArray, TimestampMillisecondArray,
};

use super::{decimal, millionths};

pub type Column = (&'static str, ArrayRef);

/// Times are Unix seconds and work is in instance-seconds.
#[derive(Clone, Debug)]
pub struct Job {
    pub id: String,
    pub arrival: i64,
    pub deadline: i64,
    pub work: i64,
    pub parallelism: i64,
}

impl Job {
    pub fn new(id: &str, arrival: i64, window: i64, work: i64, parallelism: i64) -> Self {
        Self { id: id.to_owned(), arrival, deadline: arrival + window, work, parallelism }
    }

    pub fn window(&self) -> i64 {
        self.deadline - self.arrival
    }
}

/// One record of a history. The price is in millionths of a dollar an hour.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    pub time: i64,
    pub spot: i64,
    pub available: bool,
}

impl Price {
    pub fn new(time: i64, dollars: f64, available: bool) -> Self {
        Self { time, spot: millionths(dollars), available }
    }
}

pub fn strings<'a>(values: impl IntoIterator<Item = &'a str>) -> ArrayRef {
    Arc::new(StringArray::from_iter_values(values))
}

fn timestamps(seconds: impl Iterator<Item = i64>) -> ArrayRef {
    let array = TimestampMillisecondArray::from_iter_values(seconds.map(|time| time * 1000));
    Arc::new(array.with_timezone("UTC"))
}

pub fn job_columns(jobs: &[Job]) -> Vec<Column> {
    let work = Int64Array::from_iter_values(jobs.iter().map(|job| job.work));
    let parallelism = Int32Array::from_iter_values(jobs.iter().map(|job| job.parallelism as i32));
    vec![
        ("job_id", strings(jobs.iter().map(|job| job.id.as_str()))),
        ("arrival", timestamps(jobs.iter().map(|job| job.arrival))),
        ("deadline", timestamps(jobs.iter().map(|job| job.deadline))),
        ("work_seconds", Arc::new(work)),
        ("parallelism", Arc::new(parallelism)),
    ]
}

pub fn price_columns(prices: &[Price], on_demand: f64) -> Vec<Column> {
    let spot = Float64Array::from_iter_values(prices.iter().map(|price| decimal(price.spot)));
    let on_demand = Float64Array::from(vec![on_demand; prices.len()]);
    let available: Vec<bool> = prices.iter().map(|price| price.available).collect();
    vec![
        ("timestamp", timestamps(prices.iter().map(|price| price.time))),
        ("spot_price", Arc::new(spot)),
        ("on_demand_price", Arc::new(on_demand)),
        ("available", Arc::new(BooleanArray::from(available))),
    ]
}

/// The columns with the named one set to `values`, or dropped if there are none.
pub fn replace(mut columns: Vec<Column>, name: &'static str, values: Option<ArrayRef>) -> Vec<Column> {
    columns.retain(|column| column.0 != name);
    columns.extend(values.map(|values| (name, values)));
    columns
}
