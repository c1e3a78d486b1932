//! The `owatree` command.

fn main() -> std::process::ExitCode {
    owatree::cli::main()
}
