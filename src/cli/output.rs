//! A file that a command writes: it appears whole or not at all, and never in place of an input.

use std::fs::{File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::base::{Error, Result};
use crate::syntax::Sources;

/// A path that was found to be writable. Nothing is there until [`OutputFile::write`] ends.
pub struct OutputFile {
    name: String,
    /// Symbolic links are followed, so that they stay.
    target: PathBuf,
}

impl OutputFile {
    /// Finds out whether the path can be written, before the work starts.
    pub fn new(path: &Path, sources: &Sources) -> Result<OutputFile> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let file = OutputFile { name: path.display().to_string(), target };
        file.refuse_inputs(sources)?;
        let trial = match file.target.metadata() {
            Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => Ok(()),
            _ => file.temporary().map(drop),
        };
        trial.map_err(|cause| file.failure(&cause))?;
        Ok(file)
    }

    pub fn write(
        &self,
        sources: &Sources,
        content: impl FnOnce(&mut dyn FnMut(&str) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        self.refuse_inputs(sources)?;
        let failure = |cause: io::Error| self.failure(&cause);
        let fill = |file: &File| {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            content(&mut |text| out.write_all(text.as_bytes()).map_err(failure))?;
            out.flush().map_err(failure)
        };
        let present = self.target.metadata().ok();
        if present.as_ref().is_some_and(|found| !found.is_file()) {
            // A device or a pipe is written to, not replaced.
            return fill(&File::options().write(true).open(&self.target).map_err(failure)?);
        }
        let temporary = self.temporary().map_err(failure)?;
        fill(temporary.as_file())?;
        if let Some(found) = present {
            temporary.as_file().set_permissions(found.permissions()).map_err(failure)?;
        }
        temporary.as_file().sync_data().map_err(failure)?;
        temporary.persist(&self.target).map(drop).map_err(|cause| failure(cause.error))
    }

    fn temporary(&self) -> io::Result<NamedTempFile> {
        let folder = self.target.parent().filter(|folder| !folder.as_os_str().is_empty());
        // Made as any new file is, so that the umask decides who may read it.
        let create = |path: &Path| File::create_new(path);
        tempfile::Builder::new().prefix(".ncheck").make_in(folder.unwrap_or(Path::new(".")), create)
    }

    fn refuse_inputs(&self, sources: &Sources) -> Result<()> {
        let Some(own) = self.target.metadata().ok().filter(Metadata::is_file) else {
            return Ok(());
        };
        let is_same = |input: &Path| {
            input.canonicalize().is_ok_and(|input| input == self.target)
                || input.metadata().is_ok_and(|other| is_same_file(&own, &other))
        };
        if sources.paths().any(is_same) || is_same(Path::new("/dev/stdin")) {
            return Err(Error::input(format!(
                "`{}` is an input, and is never overwritten",
                self.name
            ))
            .in_file(&self.name)
            .help("choose another name for the output"));
        }
        Ok(())
    }

    fn failure(&self, cause: &io::Error) -> Error {
        Error::input(format!("cannot write `{}`: {cause}", self.name)).in_file(&self.name)
    }
}

#[cfg(unix)]
fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

#[cfg(not(unix))]
fn is_same_file(_: &Metadata, _: &Metadata) -> bool {
    false
}
