//! The `slowfold` command.

fn main() -> std::process::ExitCode {
    slowfold_cli::run(std::env::args_os().skip(1)).into()
}
