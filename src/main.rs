//! The `spotreplay` program.

fn main() -> std::process::ExitCode {
    spotreplay::main()
}
