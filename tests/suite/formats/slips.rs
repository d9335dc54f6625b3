//! Files and options that are easy to misread: each is read right, refused or flagged.

use super::*;

const AT: &str = "2024-03-14T00:00:00";

#[test]
fn ids_that_went_through_a_float_are_not_dropped_as_steps() {
    let text = format!("JobID,Submit,ElapsedRaw,AllocCPUS\n1.0,{AT},60,4\n3,{AT},60,4\n3.0,{AT},60,4\n");
    Import::jobs(&text, "").has_jobs(&[("3", 0, 60, 4)]).skips(&["1.0"]);
    Import::jobs(&text, "--strict").fails(&["1.0", "--strict"]);
}

#[test]
fn sacct_without_ids_is_flagged() {
    Import::jobs(format!("JobName|Submit|Elapsed|AllocCPUS\nbatch|{AT}|01:00:00|4\n"), "").says(&["--allocations"]);
}

#[test]
fn cpus_come_from_slurms_list_of_resources() {
    let text = format!("JobID|Submit|Elapsed|AllocTRES\n1|{AT}|00:01:00|billing=9,cpu=64,node=2\n");
    Import::jobs(text, "").has_jobs(&[("1", 0, 60, 64)]);
}

#[test]
fn a_missing_size_points_to_the_run_time_or_the_start() {
    Import::jobs(format!("id,submit,walltime,cpus\n1,{AT},01:00:00,4\n"), "").fails(&["--column runtime=NAME"]);
    Import::jobs(format!("id,submit,end,cpus\n1,{AT},{AT},4\n"), "").fails(&["--column start=NAME"]);
}

#[test]
fn seconds_may_stand_beside_instants_in_milliseconds() {
    let text = format!("id,submit,runtime,cpus\n1,{START}000,3600,4\n");
    Import::jobs(&text, "").fails(&["--time-unit ms", "--time-unit s"]);
    Import::jobs(&text, "--time-unit s").has_jobs(&[("1", 0, HOUR, 4)]);
}

#[test]
fn dates_without_dashes_and_fractions_of_days_are_not_taken_for_seconds_silently() {
    Import::jobs("id,submit,duration,cpus\n1,20240301,60,1\n2,20240315,60,1\n", "").fails(&["dates without dashes"]);
    let days = format!("id,submit,duration,cpus\n1,{AT},0.5,1\n");
    Import::jobs(&days, "").says(&["two seconds or less"]);
    Import::jobs(&days, "--time-unit d").has_jobs(&[("1", 0, 12 * HOUR, 1)]).has_no_warning();
}

#[test]
fn a_run_that_ends_after_the_clocks_went_back_keeps_its_length() {
    let text = "id,start,end,cpus\n1,2024-10-27 02:50:00,2024-10-27 02:10:00,1\n";
    assert_eq!(Import::jobs(text, "--timezone Europe/Berlin").rows()[0].int("work_seconds"), 20 * 60);
}

#[test]
fn a_header_of_numbers_is_no_price() {
    Import::prices(format!(",0,1\n0,{AT},0.1\n1,2024-03-15T00:00:00,0.2\n"), "")
        .fails(&["all dates or all plain numbers"]);
}

#[test]
fn series_that_differ_only_in_an_unknown_column_are_not_mixed() {
    let text = format!("Kind,Price,Time\nm5.large,0.1,{AT}\nm5.24xlarge,3,2024-03-15T00:00:00\n");
    Import::prices(&text, "").fails(&["column.instance_type=Kind"]);
    Import::prices(&text, "column.instance_type=Kind,instance-type=m5.large").has_prices(&[(0, 0.1)]);
}

#[test]
fn a_price_list_that_cannot_tell_its_products_apart_is_flagged() {
    let text = format!("sku,meter,price,date\nD2,D2 Spot,0.1,{AT}\nD2,D2 Low Priority,0.2,{AT}\n");
    Import::prices(text, "").has_prices(&[(0, 0.1)]).says(&["productName"]);
}

#[test]
fn capacity_is_there_until_its_first_record() {
    let import =
        Import::prices(format!("timestamp,spot_price,available\n{AT},0.1,\n2024-03-15T00:00:00,0.1,false\n"), "");
    assert_eq!(import.rows().iter().map(|row| row.flag("available")).collect::<Vec<_>>(), [true, false]);
    import.says(&["until it is known"]);
}

#[test]
fn import_leaves_a_foreign_file_with_the_name_of_its_list_alone() {
    for (runtime, status) in [(60, 0), (0, 1)] {
        let sandbox = Sandbox::new();
        write(&sandbox, "input", format!("id,submit,runtime,cpus\n1,{AT},60,1\n2,{AT},{runtime},1\n"));
        write(&sandbox, "out.skipped.parquet", "mine");
        let import = Import::run(sandbox, "jobs input --slack 2");
        assert_eq!(import.outcome.status, Some(status));
        assert_eq!(fs::read_to_string(import.sandbox.path("out.skipped.parquet")).unwrap(), "mine");
    }
}

#[test]
fn likely_slips_in_options_are_flagged() {
    let sandbox = Sandbox::small();
    let replay = |options: &str| sandbox.run(&format!("replay --jobs jobs.parquet --quiet --azure {options}"));
    replay("spot=0.1,on-demand=0.25 --policy spot-first:bid=52").says(&["bid=52%"]);
    replay("spot=0.3,on-demand=0.25").says(&["always above"]);
    replay("spot=0.1,on-demand=0.25,eviction-rate=10% --slot 1d").says(&["shorter `--slot`"]);
    replay("spot=0.1,on-demand=0.25,eviction-rate=10%,outage=30M").fails(2, &["30M"]);
    sandbox.run("generate prices --eviction-rate 10% --outage 0 --out made.parquet").fails(2, &["outage"]);
    sandbox.run("generate jobs --slots 1 --rate 0.0001 --out made.parquet").fails(2, &["no job"]);
}

#[test]
fn a_heading_may_be_wrapped() {
    let text = format!("timestamp,\"spot\nprice\",note\n{AT},0.1,a\n");
    Import::prices(&text, "").has_prices(&[(0, 0.1)]);
    Import::prices(format!("{text}{AT},oops,b\n"), "").fails(&["line 4"]);
}

#[test]
fn the_option_parser_echoes_no_control_character() {
    let outcome = Sandbox::small().run("replay --jobs jobs.parquet --format 'a\u{9b}b'");
    outcome.fails(2, &["--format"]);
    assert!(!outcome.stderr.contains('\u{9b}'), "{}", outcome.stderr);
}
