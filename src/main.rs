use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: ncheck::cli::Allocator = ncheck::cli::Allocator;

fn main() -> ExitCode {
    ncheck::cli::main()
}
