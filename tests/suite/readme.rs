//! The README's commands run, and print what it shows.

use std::fs;

use crate::support::{Sandbox, in_repository};

#[test]
fn the_commands_run_and_print_what_is_shown() {
    let sandbox = Sandbox::new();
    sandbox.copy("data", "data");
    let readme = fs::read_to_string(in_repository("README.md")).unwrap();
    let (mut printed, mut compared) = (Vec::new(), 0);
    for block in readme.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", lines) => {
                printed.clear();
                for line in
                    lines.lines().filter(|line| !line.starts_with("cargo test") && !line.starts_with("cargo install"))
                {
                    let arguments = line.strip_prefix("cargo run --release -- ").or(line.strip_prefix("spotreplay "));
                    let outcome = sandbox.run(arguments.unwrap_or_else(|| panic!("unknown command: {line}")));
                    printed.push(outcome.succeeds().to_owned());
                }
            }
            ("text", shown) => {
                assert!(printed.iter().any(|text| text == shown), "shown:\n{shown}\nprinted:\n{}", printed.join("\n"));
                compared += 1;
            }
            (language, _) => panic!("a block of {language:?} goes untested"),
        }
    }
    assert!(compared > 0, "the README shows no output");
    assert!(sandbox.report("out").texts("h1")[0].starts_with("Cheapest"));
}
