//! The HTML page of `--report`.

mod check;
mod graph;
mod listing;
mod page;
mod verify;

use std::path::PathBuf;

use self::page::Page;
use super::Context;
use super::output::OutputFile;
use crate::base::Result;

#[derive(Debug, clap::Args)]
#[group(id = "page")]
pub struct Options {
    /// Also write the result as one self-contained web page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

/// Where the page goes.
pub struct Destination(OutputFile);

impl Options {
    /// Finds out whether the page can be written. To be called when the inputs are read.
    pub fn open(&self, context: &Context) -> Result<Option<Destination>> {
        let file = self.report.as_ref().map(|path| OutputFile::new(path, &context.sources));
        Ok(file.transpose()?.map(Destination))
    }
}

impl Destination {
    /// The page is made after the result is shown, which so cannot be lost with it.
    fn write(&self, context: &mut Context, page: impl FnOnce(&Context) -> Page) -> Result<()> {
        context.flush()?;
        let (records, page) = (context.budget.phases.records().into_iter(), page(context));
        let records = records.filter(|r| page.obligations.iter().all(|own| own.name != r.name));
        let phases = records.map(|record| (record.name, record.time.as_secs_f64())).collect();
        let html = Page { phases, ..page }.render()?;
        self.0.write(&context.sources, |write| write(&html))
    }
}
