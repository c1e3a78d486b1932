//! A hidden file beside another, which one process at a time can hold.
//!
//! Its name follows from the other's, so one that a killed process has left is found and replaced.
//! The lock on it tells that from one in use, since it ends with its process.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

/// Leaves room for the rest within the 255 bytes that a name may have.
const LONGEST_NAME: usize = 200;

/// The file is deleted when this is dropped, unless it has been moved.
#[derive(Debug)]
pub(crate) struct Claim {
    pub(super) file: File,
    pub(super) path: PathBuf,
}

impl Claim {
    /// Makes the file anew. If another process holds it, waits or else fails with `WouldBlock`.
    pub(super) fn beside(target: &Path, purpose: &str, waits: bool) -> io::Result<Self> {
        let name = target.file_name().unwrap_or_default().to_string_lossy();
        let name = &name[..name.floor_char_boundary(LONGEST_NAME)];
        let path = target.with_file_name(format!(".{name}.owatree-{purpose}"));
        loop {
            let (file, is_new) = match File::create_new(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => match open_old(&path) {
                    Err(error) if error.kind() == ErrorKind::NotFound => continue,
                    old => (old?, false),
                },
                new => (new?, true),
            };
            // A file system without locks can still be written to.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                if waits {
                    file.lock()?
                } else {
                    return Err(ErrorKind::WouldBlock.into());
                }
            }
            // Its last holder may have moved or deleted it meanwhile.
            if is_at(&file, &path) {
                match is_new {
                    true => return Ok(Self { file, path }),
                    false => fs::remove_file(&path)?,
                }
            }
        }
    }
}

fn open_old(path: &Path) -> io::Result<File> {
    match fs::symlink_metadata(path)?.is_file() {
        true => File::open(path),
        false => Err(io::Error::other(format!(
            "{} is in the way",
            path.display()
        ))),
    }
}

fn is_at(file: &File, path: &Path) -> bool {
    let own = file.try_clone().and_then(Handle::from_file);
    own.is_ok_and(|own| Handle::from_path(path).is_ok_and(|there| own == there))
}

impl Drop for Claim {
    fn drop(&mut self) {
        if is_at(&self.file, &self.path) {
            let _ = fs::remove_file(&self.path);
        }
    }
}
