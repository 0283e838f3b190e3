//! The `sicp` command.

fn main() -> std::process::ExitCode {
    sicp_scheme::cli::main()
}
