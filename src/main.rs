use std::process::ExitCode;

fn main() -> ExitCode {
    ncheck::cli::main()
}
