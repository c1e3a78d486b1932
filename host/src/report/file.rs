//! Report files, written whole or not at all.

#![allow(missing_docs, clippy::missing_errors_doc)]

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::{Claim, Format};
use crate::{Error, Plan, Result};

/// A file that is known, before any long search, to be fit for a report.
#[derive(Debug)]
pub struct Destination {
    /// As the user wrote it.
    pub(crate) path: PathBuf,
    pub format: Format,
    /// Past any symbolic link, which must stay a link.
    target: PathBuf,
}

impl Destination {
    /// Refuses a file that is one of `inputs` under any name; `-` among them is standard input.
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        Self::in_format(path, Format::of(path), inputs)
    }

    pub(crate) fn in_format(
        path: &Path,
        format: Result<Format>,
        inputs: &[PathBuf],
    ) -> Result<Self> {
        let checked = || {
            let target = follow_links(path)?;
            let destination = Self {
                path: path.to_owned(),
                format: format?,
                target,
            };
            if let Ok(existing) = fs::metadata(path) {
                if !existing.is_file() {
                    return Err(Error::input("it is not an ordinary file"));
                }
                if existing.permissions().readonly() {
                    return Err(Error::input("it is read-only"));
                }
                if inputs.iter().any(|input| is_same_file(path, input)) {
                    return Err(Error::input("it is also an input, and would be lost"));
                }
            }
            if !destination.folder().is_dir() {
                return Err(Error::input("its folder does not exist"));
            }
            destination
                .draft()
                .map_err(|error| Error::input(error.kind().to_string()))?;
            Ok(destination)
        };
        checked().map_err(|error| error.within(format!("cannot write {}", path.display())))
    }

    /// Whether both would write one file, which need not exist yet.
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.target.file_name() == other.target.file_name()
            && same_file::is_same_file(self.folder(), other.folder()).is_ok_and(|is_same| is_same)
    }

    fn folder(&self) -> &Path {
        let folder = self
            .target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        folder.unwrap_or(Path::new("."))
    }

    /// A new file beside the target, which is deleted unless it takes the target's place.
    fn draft(&self) -> io::Result<Claim> {
        let draft = Claim::beside(&self.target, "draft", true)?;
        if let Ok(existing) = fs::metadata(&self.target) {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};

                // Only root may give a file away, but any member may keep its group.
                let group = Some(existing.gid());
                let _ = fchown(&draft.file, Some(existing.uid()), group)
                    .or_else(|_| fchown(&draft.file, None, group));
            }
            draft.file.set_permissions(existing.permissions())?;
        }
        Ok(draft)
    }

    /// Keeps others that ask for this lock off the file, or fails with `WouldBlock`.
    pub(crate) fn lock(&self) -> io::Result<Claim> {
        Claim::beside(&self.target, "lock", false)
    }

    /// Refuses an empty table or picture, which would only replace a good one.
    pub fn check_tree(&self, plan: &Plan<'_>) -> Result<()> {
        self.check_has_tree(plan.tree().is_some())
    }

    /// The same, for a report that was written earlier.
    pub fn check_has_tree(&self, has_tree: bool) -> Result<()> {
        if has_tree || self.format == Format::Json {
            return Ok(());
        }
        let words = format!(
            "there is no tree, so {} was not written",
            self.path.display()
        );
        Err(Error::input(words))
    }

    pub fn save(&self, plan: &Plan<'_>) -> Result<()> {
        self.write(|out| plan.write(self.format, out))
    }

    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let save = || {
            let draft = self.draft()?;
            let mut out = BufWriter::with_capacity(1 << 16, &draft.file);
            write(&mut out)?;
            out.flush()?;
            drop(out);
            draft.file.sync_all()?;
            fs::rename(&draft.path, &self.target)
        };
        save().map_err(|error| {
            Error::failure(error).within(format!("cannot write {}", self.path.display()))
        })
    }
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn follow_links(path: &Path) -> Result<PathBuf> {
    // As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut target = path.to_owned();
    for _ in 0..=MOST_LINKS {
        let Ok(next) = fs::read_link(&target) else {
            return Ok(target);
        };
        target.pop();
        target.push(next);
    }
    Err(Error::input("its symbolic links form a loop"))
}

fn is_same_file(existing: &Path, input: &Path) -> bool {
    let input = match input {
        _ if input == Path::new("-") => Handle::stdin(),
        // Opening a pipe could block, or take what was meant for the reader.
        _ if !input.is_file() => return false,
        _ => Handle::from_path(input),
    };
    input.is_ok_and(|input| Handle::from_path(existing).is_ok_and(|existing| existing == input))
}
