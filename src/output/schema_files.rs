//! Checks that `schemas/` says what the code does. `UPDATE_SCHEMAS=1` rewrites the files.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use super::column::Layout;
use super::{inputs, paper_tables, tables};

#[test]
fn schema_files_agree_with_the_code() {
    let others = [
        inputs::jobs().layout(),
        inputs::prices().layout(),
        paper_tables::paper().layout(),
        paper_tables::paper_seeds().layout(),
    ];
    let described: Vec<_> = tables::layouts().into_iter().chain(others).collect();
    let file = |table: &Layout| (format!("{}.json", table.name), format!("{:#}\n", table.description));
    let expected: BTreeMap<_, _> = described.iter().map(file).collect();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("schemas");
    if std::env::var_os("UPDATE_SCHEMAS").is_some() {
        expected.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    }
    let files = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let found: BTreeMap<_, _> =
        files.map(|file| (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap())).collect();
    assert_eq!(found, expected, "run the tests with UPDATE_SCHEMAS=1 to rewrite schemas/");
}
