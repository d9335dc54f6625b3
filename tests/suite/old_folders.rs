//! A folder in format 1 keeps opening. The fixture is never written again.

use crate::support::Sandbox;

fn with_old_folder() -> Sandbox {
    let sandbox = Sandbox::archive();
    sandbox.copy("tests/fixtures/format-1", "out");
    sandbox
}

#[test]
fn report_and_explain_read_it() {
    let sandbox = with_old_folder();
    sandbox.run("report out").succeeds();
    let page = sandbox.report("out");
    assert!(page.texts("h1")[0].contains("$0.70"), "{:?}", page.texts("h1"));
    for heading in
        ["The dearest jobs", "Prices and instances over time", "Cost against pool size", "The learner's regret"]
    {
        assert!(page.texts("h2").contains(&heading.into()), "no {heading}");
    }
    let outcome = sandbox.run("explain out --job render");
    assert!(outcome.succeeds().contains("spot-first on ec2, pool 0: $0.4500"), "{}", outcome.stdout);
    assert!(sandbox.run("explain out --job empty").succeeds().contains("was skipped"));
}

#[test]
fn replay_replaces_it_and_still_writes_each_of_its_columns() {
    let sandbox = with_old_folder();
    let tables = sandbox.tables("out");
    assert_eq!(tables.len(), 8);
    let schema = |table: &String| sandbox.table(&format!("out/{table}"))[0].schema().clone();
    let (old, manifest): (Vec<_>, _) = (tables.iter().map(schema).collect(), sandbox.json("out/run.json"));
    assert_eq!(manifest["format_version"], 1);

    sandbox.replay("--ec2 spot=0.1,on-demand=0.3,name=new --select tola").succeeds();
    assert_eq!(sandbox.table("out/summary")[0].text("market"), "new");
    for (table, old) in tables.iter().zip(old) {
        let new = schema(table);
        for field in old.fields() {
            let found = new.field_with_name(field.name()).ok().map(|field| field.data_type());
            assert_eq!(found, Some(field.data_type()), "{table}.{}", field.name());
        }
    }
    let new = sandbox.json("out/run.json");
    for key in manifest.as_object().unwrap().keys() {
        assert!(new.get(key).is_some(), "run.json has lost {key}");
    }
}
