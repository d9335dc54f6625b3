//! Packed files, folders, globs and standard input.

use std::fs::{self, File};

use super::{Import, JOBS, PRICES, ZONE, fixture, fixture_path, gzip, write, zstd};
use crate::support::{Outcome, Sandbox};

#[test]
fn packed_files_are_known_by_their_content() {
    let text = fixture("jobs/jobs.swf").into_bytes();
    let parquet = fs::read(Import::jobs(&text, "").sandbox.path("out.parquet")).unwrap();
    let (head, tail) = text.split_at(100);
    let xz = fs::read(fixture_path("jobs/jobs.swf.xz")).unwrap();
    let joined = [[gzip(head), gzip(tail)].concat(), [zstd(head), zstd(tail)].concat()];
    for bytes in [gzip(&text), zstd(&text), xz, gzip(&parquet)].into_iter().chain(joined) {
        Import::jobs(&bytes, "").has_jobs(&JOBS);
        Import::jobs(&bytes[..bytes.len() - 6], "").fails(&["input", "truncated"]);
    }
}

#[test]
fn a_misleading_extension_is_ignored() {
    for name in ["a.parquet", "a.csv.gz", "a.swf"] {
        let sandbox = Sandbox::new();
        write(&sandbox, name, fixture("prices/ec2.json"));
        Import::run(sandbox, &format!("prices {name},{ZONE}")).has_prices(&PRICES);
    }
}

#[test]
fn a_packed_endless_line_is_refused() {
    Import::jobs(zstd(&[b'7'; 1 << 20]).repeat(4096), "").fails(&["input", "limit"]);
}

#[test]
fn a_folder_or_a_glob_is_one_table() {
    for path in ["dump", "dump/", "dump/part-*", "*/part-?"] {
        let sandbox = Sandbox::new();
        for (part, line) in fixture("prices/ec2.jsonl").lines().enumerate() {
            write(&sandbox, &format!("dump/part-{part}"), if part == 0 { gzip(line.as_bytes()) } else { line.into() });
        }
        write(&sandbox, "dump/_SUCCESS", "");
        write(&sandbox, "dump/.part-0.crc", b"crc\0\x01");
        Import::run(sandbox, &format!("prices '{path},{ZONE}'")).has_prices(&PRICES);
    }
    Import::run(Sandbox::new(), "prices 'dump/*.json'").fails(&["dump/*.json"]);
}

#[test]
fn an_error_in_a_folder_names_its_file() {
    let sandbox = Sandbox::new();
    write(&sandbox, "logs/a.csv", fixture("jobs/jobs.csv"));
    write(&sandbox, "logs/b.csv", fixture("jobs/jobs.csv").replace("3600", "soon"));
    Import::run(sandbox, "jobs logs --slack 2").fails(&["b.csv", "line 2", "runtime"]);
}

#[test]
fn hive_folders_give_columns() {
    let sandbox = Sandbox::new();
    write(&sandbox, "lake/zone=us-east-1a/product=Linux%2FUNIX/part-0", fixture("prices/two-columns.txt"));
    write(&sandbox, "lake/zone=us-east-1b/product=Linux%2FUNIX/part-0", "1710374400000 0.7\n");
    Import::run(sandbox, &format!("prices lake,{ZONE},product=Linux/UNIX")).has_prices(&PRICES);
}

#[test]
fn standard_input_takes_text_packed_text_and_parquet() {
    let Import { sandbox, .. } = Import::jobs(fixture("jobs/sacct.txt"), "");
    write(&sandbox, "packed", zstd(fixture("jobs/sacct.txt").as_bytes()));
    write(&sandbox, "prices", fixture("prices/ec2.json"));
    let piped = |name: &str, arguments: &str| {
        Outcome::of(sandbox.command(arguments).stdin(File::open(sandbox.path(name)).unwrap())).succeeds();
    };
    for name in ["input", "packed", "out.parquet"] {
        piped(name, "import jobs - --slack 2 --out piped.parquet");
        assert_eq!(sandbox.table("piped"), sandbox.table("out"), "{name}");
    }
    piped("prices", &format!("import prices -,{ZONE} --out piped.parquet"));
    assert_eq!(sandbox.table("piped").len(), PRICES.len());
    piped("input", "replay --jobs - --slack 2 --azure spot=0.1,on-demand=1 --policy on-demand --out run");
    assert_eq!(sandbox.table("run/costs").len(), JOBS.len());
    piped("prices", &format!("replay --jobs out.parquet --ec2 -,{ZONE},on-demand=1 --past-end hold --out run"));
    assert_eq!(sandbox.table("run/markets")[0].float("spot_price"), 0.1);
}

#[test]
fn import_does_not_overwrite_its_input() {
    let sandbox = Sandbox::small();
    let before = sandbox.snapshot(".");
    sandbox.run("import jobs jobs.parquet --out ./jobs.parquet").fails(2, &["--out"]);
    assert_eq!(sandbox.snapshot("."), before);
}
