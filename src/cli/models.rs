//! `ncheck models`: the built-in enumerator alone.

use super::diagnostic::error_json;
use super::options::{ListingArgs, ProgramArgs};
use super::text::{counted, to_json};
use super::{Context, Outcome};
use crate::base::{Error, Note, Result, Span};
use crate::stable::{self, Grounding, Search, Spelling};
use crate::syntax::Program;

const EXAMPLES: &str = "\
Examples:
  ncheck models queens.lp                 the first stable model
  ncheck models queens.lp -n 0 -q         count them all";

const RANGE: &str = "an integer without a bound lies in --int-range";

/// A search that takes no more conflicts than this goes unnoticed.
const MOMENT: u64 = 50;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    listing: ListingArgs,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Outcome> {
    let program = context.read_program(&args.program)?;
    let grounding = ground(&program, &args.program, context)?;
    let spell = || Spelling::new(&grounding, &program, args.listing.all_atoms, &context.budget);
    let spelling = (!args.listing.quiet).then(spell).transpose()?;
    let phase = context.budget.phase("searching");
    let mut search = Search::new(&grounding.program, &context.budget)?;
    let mut printer = Printer { context, spelling, count: 0, is_ranged: grounding.used_int_range };
    let exhausted = printer.list(&mut search, args.listing.most(1));
    search.record(&phase);
    printer.close(exhausted)?;
    // Freeing millions of atoms would only delay the exit.
    std::mem::forget((search, printer));
    std::mem::forget((program, grounding));
    Ok(Outcome::Holds)
}

/// Grounds the program and prints the grounder's notes.
pub fn ground(program: &Program, args: &ProgramArgs, context: &mut Context) -> Result<Grounding> {
    let options = stable::Options { int_range: args.range.int_range.clone(), seeds: Vec::new() };
    let grounding = stable::ground(program, &options, &context.budget)?;
    context.notes(&grounding.notes);
    if grounding.used_int_range {
        context.notes(&[Note::new(Span::NOWHERE, format!("it is assumed that {RANGE}"))]);
    }
    Ok(grounding)
}

/// Prints each model as it is found.
struct Printer<'a> {
    context: &'a mut Context,
    /// `None` if models are only counted.
    spelling: Option<Spelling>,
    count: usize,
    is_ranged: bool,
}

impl Printer<'_> {
    /// Returns whether there are no further models.
    fn list(&mut self, search: &mut Search<'_>, most: usize) -> Result<bool> {
        while self.count < most {
            if search.look_ahead(MOMENT)?.is_none() {
                self.context.flush()?;
            }
            let Some(model) = search.next_model()? else { return Ok(true) };
            self.count += 1;
            self.print(model)?;
        }
        // All that was asked for is done, even if the time is up.
        Ok(matches!(search.look_ahead(MOMENT), Ok(Some(false))))
    }

    fn print(&mut self, model: &[bool]) -> Result<()> {
        let Some(spelling) = &self.spelling else { return Ok(()) };
        if self.context.wants_json() {
            self.context.print(if self.count == 1 { "{\"models\":[" } else { "," })?;
            let mut atoms: Vec<&str> = spelling.of(model).collect();
            atoms.sort_unstable();
            return self.context.print(&to_json(&atoms));
        }
        let mut text = format!("Answer: {}\n", self.count);
        text.extend(itertools::intersperse(spelling.of(model), " "));
        text.push('\n');
        self.context.print(&text)
    }

    /// Ends the output properly, also where an error has cut the listing short.
    fn close(&mut self, exhausted: Result<bool>) -> Result<()> {
        let is_complete = matches!(exhausted, Ok(true));
        if exhausted.is_ok() || self.count > 0 {
            let ending = match self.context.wants_json() {
                true => self.json_ending(is_complete, exhausted.as_ref().err()),
                false => summary(self.count, is_complete),
            };
            self.context.print(&(ending + "\n"))?;
        }
        exhausted.map(drop)
    }

    fn json_ending(&self, exhausted: bool, error: Option<&Error>) -> String {
        let is_open = self.spelling.is_some() && self.count > 0;
        let opening = if is_open { "" } else { "{\"models\":[" };
        let error = error.map_or(String::new(), |error| {
            format!(",\"error\":{}", to_json(&error_json(&error.to_string(), None, None)["error"]))
        });
        let assumed =
            if self.is_ranged { format!(",\"assumptions\":[\"{RANGE}\"]") } else { String::new() };
        format!("{opening}],\"count\":{},\"exhausted\":{exhausted}{assumed}{error}}}", self.count)
    }
}

fn summary(count: usize, exhausted: bool) -> String {
    match (count, exhausted) {
        (0, _) => "no stable model; `ncheck explain` says why".into(),
        (_, true) => format!("{}, and no others", counted(count, "stable model")),
        (_, false) => format!("{} so far; `-n 0` lists all", counted(count, "stable model")),
    }
}
