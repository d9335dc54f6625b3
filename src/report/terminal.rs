//! The summary for a terminal.

use std::collections::BTreeMap;

use arrow::array::RecordBatch;
use comfy_table::{CellAlignment, Table, presets};

pub(crate) use super::figures::printable;
use super::figures::{dollars, percent, rate};
use super::summary::{FEW_MARKETS, Row, Summary, by_cost};
use crate::error::Result;

const TOP: usize = 10;

/// A plain table. A heading that starts with `>` has its column aligned to the right.
pub(crate) fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(headings.iter().map(|heading| heading.trim_start_matches('>')));
    for row in rows {
        table.add_row(row.iter().map(|cell| printable(cell)));
    }
    for (column, heading) in table.column_iter_mut().zip(headings) {
        column.set_padding((0, 2));
        if heading.starts_with('>') {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}

/// The columns of [`cells`].
pub(super) const HEADINGS: [&str; 10] =
    ["market", "billing", ">pool", "policy", ">cost", ">unit cost", ">spot", ">vs jain", ">vs on-demand", "setting"];

pub(super) fn cells(row: &Row) -> Vec<String> {
    vec![
        row.market.clone(),
        row.billing.clone(),
        row.pool.to_string(),
        row.policy.clone(),
        dollars(row.cost),
        rate(row.unit_cost),
        percent(row.spot_share),
        percent(row.saving_vs_jain),
        percent(row.saving_vs_on_demand),
        row.setting.clone(),
    ]
}

fn comparison(rows: &[&Row]) -> String {
    table(&HEADINGS, rows.iter().copied().map(cells))
}

/// The answer, then every policy from the cheapest, within each market and pool. Many markets
/// get a ranking first.
pub(crate) fn summary(batch: &RecordBatch) -> Result<String> {
    let summary = Summary::new(batch)?;
    let mut text: String = summary.lead(usize::MAX).iter().map(|line| printable(line) + "\n").collect();
    text += "\n";
    let mut rows: Vec<_> = summary.rows.iter().collect();
    let markets = summary.markets().len();
    if markets > FEW_MARKETS {
        let top: Vec<_> = summary.cheapest(TOP).collect();
        text += &format!(
            "The cheapest {} of {markets} markets, each with its best policy:\n{}\n",
            TOP.min(markets),
            comparison(&top)
        );
        text += "Every policy in the cheapest market:\n";
        let best: BTreeMap<_, _> = summary.cheapest(1).map(|row| (row.pool, &row.market)).collect();
        rows.retain(|row| best.get(&row.pool).is_none_or(|&market| *market == row.market));
    }
    Ok(text + &comparison(&by_cost(rows)))
}

/// Notes under a heading, or nothing if there are none.
pub(crate) fn notes(heading: &str, notes: &[String]) -> String {
    match notes {
        [] => String::new(),
        _ => notes.iter().fold(format!("\n{heading}:\n"), |text, note| text + "- " + &printable(note) + "\n"),
    }
}
