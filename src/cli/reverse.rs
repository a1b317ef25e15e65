//! `ncheck reverse`

use super::options::ProgramArgs;
use super::{Context, Outcome};
use crate::base::{Error, Result};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Outcome> {
    context.read_program(&args.program)?;
    Err(Error::input("this command is not available"))
}
