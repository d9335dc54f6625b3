//! Price histories from EC2 and Azure.

use serde_json::{Value, json};

use super::{Import, PRICE_FILES, PRICES, ZONE, edited, fixture, write};
use crate::support::{DAY, HOUR, Sandbox};

#[test]
fn every_format_gives_the_same_series() {
    for (name, keys) in PRICE_FILES {
        let import = Import::prices(fixture(name), keys);
        import.has_prices(&PRICES);
        if !name.contains("spotlake") {
            import.has_no_warning();
        }
    }
}

#[test]
fn replay_reads_every_format_as_import_does() {
    let sandbox = Sandbox::new();
    write(&sandbox, "jobs", fixture("jobs/jobs.csv"));
    let costs = |market: &str| {
        let options = "--slack 2 --policy spot-first:bid=0.11 --past-end hold --out out";
        sandbox.run(&format!("replay --jobs jobs --ec2 {market},on-demand=0.25 {options}")).succeeds();
        sandbox.table("out/costs")
    };
    write(&sandbox, "input", fixture("prices/ec2.csv"));
    sandbox.run(&format!("import prices input,{ZONE} --out clean.parquet")).succeeds();
    let expected = costs("clean.parquet");
    for (name, keys) in PRICE_FILES {
        write(&sandbox, "input", fixture(name));
        assert_eq!(costs(&format!("input,{keys}")), expected, "{name}");
    }
}

fn ec2_records() -> Vec<Value> {
    fixture("prices/ec2.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn ec2_json_may_be_pages_or_a_bare_array() {
    let records = ec2_records();
    let first = json!({"SpotPriceHistory": records[..2], "NextToken": "abc"});
    let last = json!({"NextToken": "", "SpotPriceHistory": records[2..], "ResponseMetadata": {"RetryAttempts": 0}});
    for text in [format!("{first:#}\n{last:#}"), format!("{first}{last}"), json!([first, last]).to_string()] {
        Import::prices(text, ZONE).has_prices(&PRICES).has_no_warning();
    }
    Import::prices(json!(records).to_string(), ZONE).has_prices(&PRICES);
}

#[test]
fn a_leftover_page_token_is_a_warning() {
    let files = [
        (json!({"SpotPriceHistory": ec2_records(), "NextToken": "abc"}).to_string(), ZONE),
        (fixture("prices/ec2-output-text.txt") + "NEXTTOKEN\tabc\n", ZONE),
        (edited("prices/azure-retail.json", &[("null", "\"page-2\"")]), "product=Linux"),
        (edited("prices/azure-resource-graph.json", &[("token\": null", "token\": \"abc\"")]), "product=Linux"),
    ];
    for (text, keys) in files {
        Import::prices(text, keys).has_prices(&PRICES).says(&["warning", "page token"]);
    }
}

#[test]
fn ec2_text_may_have_zone_ids_and_products_with_spaces() {
    let changes = [("1a\t", "1a\tuse1-az4\t"), ("1b\t", "1b\tuse1-az6\t"), ("Linux/UNIX", "Red Hat Enterprise Linux")];
    let text = edited("prices/ec2-output-text.txt", &changes);
    for zone in ["us-east-1a", "use1-az4"] {
        Import::prices(&text, &format!("zone={zone},product=red hat enterprise linux")).has_prices(&PRICES);
    }
}

#[test]
fn import_keeps_every_series_and_replay_asks_for_one() {
    let import = Import::prices(fixture("prices/ec2.json"), "");
    let rows = import.rows();
    let zones: Vec<_> = rows.iter().map(|row| row.text("zone")).collect();
    assert_eq!(zones, ["us-east-1a", "us-east-1a", "us-east-1a", "us-east-1b"]);
    assert_eq!((rows[0].text("instance_type"), rows[0].text("product")), ("m5.large", "Linux/UNIX"));
    write(&import.sandbox, "jobs", fixture("jobs/jobs.csv"));
    let outcome = import.sandbox.run("replay --jobs jobs --slack 2 --ec2 input,on-demand=1 --out out");
    outcome.fails(1, &["zone=us-east-1a", "zone=us-east-1b"]);
    Import::prices(fixture("prices/ec2.json"), "zone=eu-west-1a").fails(&["eu-west-1a", "us-east-1b"]);
}

#[test]
fn the_vpc_product_stands_in_only_when_the_plain_one_is_missing() {
    let keys = "zone=us-east-1a,product=Linux/UNIX";
    Import::prices(edited("prices/ec2.csv", &[("UNIX", "UNIX (Amazon VPC)")]), keys).has_prices(&PRICES);
    let both = fixture("prices/ec2.csv") + "2024-03-14 00:10:00,0.9,us-east-1a,Linux/UNIX (Amazon VPC),m5.large\n";
    Import::prices(both, keys).has_prices(&PRICES);
}

#[test]
fn repeated_rows_count_once_and_conflicts_take_the_higher_price() {
    Import::prices(fixture("prices/ec2.csv").repeat(2), ZONE).has_prices(&PRICES).has_no_warning();
    for (price, winner) in [(0.5, 0.5), (0.01, 0.125)] {
        let text = fixture("prices/two-columns.txt") + &format!("1710378000000 {price}\n");
        Import::prices(text, "").has_prices(&[PRICES[0], (HOUR, winner), PRICES[2]]).says(&["warning", "conflict"]);
    }
}

#[test]
fn minus_one_and_zero_are_missing_prices() {
    let import = Import::prices(fixture("prices/spotlake.csv"), "zone=use1-az1");
    import.has_prices(&PRICES).says(&["2 rows", "missing"]);
    assert!(import.rows().iter().all(|row| row.float("on_demand_price") == 0.25));
}

#[test]
fn a_long_hole_is_a_warning() {
    let text = fixture("prices/ec2.csv") + "2024-04-13 02:00:00,0.2,us-east-1a,Linux/UNIX,m5.large\n";
    let expected = [&PRICES[..], &[(30 * DAY + 2 * HOUR, 0.2)]].concat();
    Import::prices(text, ZONE).has_prices(&expected).says(&["warning", "hole", "30 days"]);
}

#[test]
fn the_latest_of_several_on_demand_prices_is_used() {
    let text = "time,spot_price,on_demand_price\n2024-03-15,0.1,0.3\n2024-03-16,0.1,0.28\n2024-03-14,0.1,0.25\n";
    let import = Import::prices(text, "");
    assert!(import.rows().iter().all(|row| row.float("on_demand_price") == 0.28));
    import.says(&["warning", "on-demand", "0.28"]);
}

#[test]
fn another_currency_is_a_warning() {
    for name in ["prices/azure-retail.json", "prices/azure-retail.csv"] {
        Import::prices(edited(name, &[("USD", "EUR")]), "product=Linux").has_prices(&PRICES).says(&["warning", "EUR"]);
    }
}

#[test]
fn retail_meters_give_spot_and_on_demand_by_system() {
    let only_in_sku = edited("prices/azure-retail.csv", &[(" Spot,Virtual", ",Virtual")]);
    for text in [fixture("prices/azure-retail.json"), fixture("prices/azure-retail.csv"), only_in_sku] {
        for (product, prices, on_demand) in [("Linux", &PRICES[..], 0.25), ("Windows", &[(0, 0.3)], 0.45)] {
            let import = Import::prices(&text, &format!("zone=eastus,product={product}"));
            assert_eq!(import.has_prices(prices).has_no_warning().rows()[0].float("on_demand_price"), on_demand);
        }
    }
}

#[test]
fn a_scrape_without_meters_says_that_it_is_taken_as_spot() {
    Import::prices(fixture("prices/azure-scrape.csv"), "").has_prices(&PRICES).says(&["no meter names", "spot"]);
}

#[test]
fn resource_graph_may_be_a_bare_array() {
    let page: Value = serde_json::from_str(&fixture("prices/azure-resource-graph.json")).unwrap();
    Import::prices(page["data"].to_string(), "product=linux").has_prices(&PRICES);
    Import::prices(page["data"].to_string(), "product=windows").has_prices(&[(0, 0.3)]);
}

#[test]
fn columns_of_other_names_are_mapped() {
    let text = edited("prices/ec2.csv", &[("Timestamp,SpotPrice", "seen,dollars")]);
    Import::prices(&text, ZONE).fails(&["input", "column.timestamp=", "seen"]);
    Import::prices(&text, "zone=us-east-1a,column.timestamp=seen,column.spot_price=dollars").has_prices(&PRICES);
}

#[test]
fn two_unnamed_price_columns_are_not_guessed() {
    Import::prices(fixture("prices/two-columns.txt").replace('\n', " 0.25\n"), "").fails(&["header"]);
}

#[test]
fn an_unreadable_price_is_named_by_file_line_and_column() {
    let cases = [
        ("prices/ec2.csv", "line 4", "SpotPrice"),
        ("prices/ec2.jsonl", "line 3", "SpotPrice"),
        ("prices/ec2.json", "line 17", "SpotPrice"),
        ("prices/ec2-output-text.txt", "line 3", "price"),
        ("prices/ec2-api-tools.txt", "line 3", "price"),
        ("prices/headerless.tsv", "line 3", "price"),
    ];
    for (name, line, column) in cases {
        Import::prices(edited(name, &[("0.125", "0.1x5")]), ZONE).fails(&["input", line, column, "0.1x5"]);
    }
}

#[test]
fn an_unreadable_first_row_is_not_taken_for_a_title() {
    let text = edited("prices/two-columns.txt", &[("1710374400000 0.1", "1710374400000 0.x")]);
    Import::prices(text, "").fails(&["line 1", "0.x"]);
}

#[test]
fn empty_and_truncated_dumps_are_refused() {
    Import::prices("", "").fails(&["input", "empty"]);
    Import::prices(r#"{"SpotPriceHistory": []}"#, "").fails(&["input", "none"]);
    Import::prices(&fixture("prices/ec2.json")[..700], "").fails(&["input", "truncated"]);
}

#[test]
fn ec2_text_is_split_at_tabs_where_it_has_them() {
    let name = "prices/ec2-output-text.txt";
    Import::prices(edited(name, &[("14T", "14 ")]), ZONE).has_prices(&PRICES);
    Import::prices(edited(name, &[("\t", "   ")]), ZONE).has_prices(&PRICES);
    Import::prices(edited(name, &[("0.125", "about 0.125")]), ZONE).fails(&["line 3", "about"]);
}

#[test]
fn an_unknown_text_column_without_a_header_keeps_its_series_apart() {
    let text = edited("prices/headerless.tsv", &[("us-east-1a", "north"), ("us-east-1b", "south")]);
    Import::prices(&text, "zone=north").has_prices(&PRICES);
    Import::prices(&text, "zone=south").has_prices(&[(HOUR + 1800, 0.3)]);
    let sandbox = Sandbox::small();
    write(&sandbox, "input", text);
    let outcome = sandbox.replay("--ec2 input,on-demand=0.25 --align start --past-end hold");
    assert_ne!(outcome.status, Some(0));
    outcome.says(&["series", "north", "south"]);
}
