//! The `permevo` command.

fn main() -> std::process::ExitCode {
    permevo_runner::cli::main()
}
