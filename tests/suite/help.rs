//! Every command's help, and the shell completions.

use crate::support::Sandbox;

/// The words of a command and of all below it, each with its help.
fn commands(sandbox: &Sandbox, words: &str) -> Vec<(String, String)> {
    let help = sandbox.run(&format!("{words} --help")).succeeds().to_owned();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line[2..].split(' ').next()).filter(|name| !["", "help"].contains(name));
    let mut all: Vec<_> = names.flat_map(|name| commands(sandbox, &format!("{words} {name}"))).collect();
    all.push((words.into(), help));
    all
}

#[test]
fn every_help_has_an_example_of_its_command() {
    let commands = commands(&Sandbox::new(), "");
    for words in [" report", " explain", " completions", " generate prices", " import jobs"] {
        assert!(commands.iter().any(|command| command.0 == words), "no command{words}");
    }
    for (words, help) in commands {
        let example = help.split_once("\nExample").map_or("", |parts| parts.1);
        assert!(example.contains(&format!("spotreplay{words} ")), "no example in\n{help}");
    }
}

#[test]
fn each_shell_gets_completions_for_every_command() {
    let sandbox = Sandbox::new();
    let commands = commands(&sandbox, "");
    for (shell, registration) in [
        ("bash", "complete -F _spotreplay"),
        ("zsh", "#compdef spotreplay"),
        ("fish", "complete -c spotreplay"),
        ("elvish", "arg-completer[spotreplay]"),
        ("powershell", "Register-ArgumentCompleter"),
    ] {
        let outcome = sandbox.run(&format!("completions {shell}"));
        let names = commands.iter().flat_map(|command| command.0.split_whitespace());
        for word in names.chain([registration, "self-owned"]) {
            assert!(outcome.succeeds().contains(word), "no {word:?} for {shell}");
        }
    }
    sandbox.run("completions csh").fails(2, &["csh", "bash"]);
}
