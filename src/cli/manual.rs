//! `ncheck completions` and `ncheck man`: the definition of the command line, in other forms.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use serde_json::json;

use super::command::Cli;
use super::{Context, Outcome};
use crate::base::{Error, Result};

pub fn completions(shell: Shell, context: &mut Context) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "ncheck", &mut script);
    print(&script, context)
}

/// One page, with a section for the options of each command.
pub fn man_page(context: &mut Context) -> Result<Outcome> {
    let render = || -> std::io::Result<Vec<u8>> {
        let (mut page, top) = (Vec::new(), Cli::command());
        let man = Man::new(top.clone());
        man.render_title(&mut page)?;
        man.render_name_section(&mut page)?;
        man.render_synopsis_section(&mut page)?;
        man.render_description_section(&mut page)?;
        man.render_options_section(&mut page)?;
        for command in top.get_subcommands() {
            let mut options = Vec::new();
            Man::new(command.clone().disable_help_flag(true))
                .render_options_section(&mut options)?;
            let options = String::from_utf8_lossy(&options);
            let about = command.get_about().map(ToString::to_string).unwrap_or_default();
            let listed = options.split_once(".TP").map_or("", |(_, rest)| rest);
            let title = command.get_name().to_uppercase();
            page.extend(format!(".SH \"NCHECK {title}\"\n{about}\n.TP{listed}\n").bytes());
        }
        man.render_extra_section(&mut page)?;
        Ok(page)
    };
    print(&render().map_err(|cause| Error::fault(cause.to_string()))?, context)
}

fn print(bytes: &[u8], context: &mut Context) -> Result<Outcome> {
    let text = String::from_utf8_lossy(bytes);
    match context.wants_json() {
        true => context.print_json(&json!({ "text": text }))?,
        false => context.print(&text)?,
    }
    Ok(Outcome::Holds)
}
