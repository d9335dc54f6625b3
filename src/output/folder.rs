//! The run folder, which appears whole or not at all.
//!
//! A run writes into a hidden folder beside the target, and swaps it in with one rename.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::manifest::{self, Manifest};
use crate::error::{Error, Result};

const LOCK: &str = "lock";
const NEW: &str = "new";

/// A run folder in the making. Dropping it leaves the target as it was.
pub(crate) struct Staging {
    /// As the user named it.
    shown: PathBuf,
    target: PathBuf,
    /// Held for as long as the run lives, which tells its folder from one that a kill left.
    _lock: File,
    hidden: TempDir,
}

impl Staging {
    /// Refuses at once a target that could not be replaced.
    pub(crate) fn new(shown: &Path) -> Result<Self> {
        let failed = |cause| Error::io("write", shown, cause);
        let target = fs::canonicalize(shown).or_else(|_| std::path::absolute(shown)).map_err(failed)?;
        let (Some(parent), Some(name)) = (target.parent(), target.file_name()) else {
            return Err(Error::io("write", shown, "expected the name of a folder to make"));
        };
        check_replaceable(&target, shown)?;
        fs::create_dir_all(parent).map_err(failed)?;
        let prefix = format!(".{}.spotreplay-", name.to_string_lossy());
        remove_abandoned(parent, &prefix);
        let hidden = tempfile::Builder::new().prefix(&prefix).tempdir_in(parent).map_err(failed)?;
        let lock = File::create(hidden.path().join(LOCK)).map_err(failed)?;
        // Where the file system has no locks, nothing is ever taken for abandoned either.
        let _ = lock.lock();
        fs::create_dir(hidden.path().join(NEW)).map_err(failed)?;
        Ok(Self { shown: shown.into(), target, _lock: lock, hidden })
    }

    /// Where the files are until the run is done.
    pub(crate) fn path(&self) -> PathBuf {
        self.hidden.path().join(NEW)
    }

    /// A new file, and the path that it will have.
    pub(super) fn create(&self, name: &str) -> Result<(File, PathBuf)> {
        let shown = self.shown.join(name);
        let file = File::create(self.path().join(name)).map_err(|cause| Error::io("write", &shown, cause))?;
        Ok((file, shown))
    }

    pub(crate) fn write(&self, name: &str, content: &[u8]) -> Result<()> {
        let (file, shown) = self.create(name)?;
        write_all(file, &shown, content)
    }

    /// Adds the manifest, and puts the folder in the target's place.
    pub(crate) fn commit(self, manifest: &mut Manifest) -> Result<()> {
        let failed = |cause| Error::io("write", &self.shown, cause);
        manifest.files = names(&self.path()).map_err(failed)?;
        manifest.files.push(manifest::FILE.into());
        manifest.files.sort();
        let json = serde_json::to_string_pretty(manifest).map_err(Error::data)?;
        self.write(manifest::FILE, (json + "\n").as_bytes())?;
        check_replaceable(&self.target, &self.shown)?;
        match self.target.exists() {
            true => self.swap(),
            false => fs::rename(self.path(), &self.target),
        }
        .map_err(failed)
    }

    /// Leaves the earlier run in the hidden folder, to be removed with it.
    fn swap(&self) -> io::Result<()> {
        #[cfg(any(target_os = "linux", target_os = "macos"))]
        {
            use rustix::fs::{CWD, RenameFlags, renameat_with};
            if renameat_with(CWD, self.path(), CWD, &self.target, RenameFlags::EXCHANGE).is_ok() {
                return Ok(());
            }
        }
        let old = self.hidden.path().join("old");
        fs::rename(&self.target, &old)?;
        fs::rename(self.path(), &self.target).inspect_err(|_| drop(fs::rename(&old, &self.target)))
    }
}

fn names(folder: &Path) -> io::Result<Vec<String>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
}

/// The target must be absent, empty, or hold nothing but an earlier run's files.
fn check_replaceable(target: &Path, shown: &Path) -> Result<()> {
    let mut present = match names(target) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(()),
        Err(cause) => return Err(Error::io("write", shown, format!("{cause}; give --out a new folder"))),
        Ok(present) => present,
    };
    present.sort();
    let ours = Manifest::read(target).map(|manifest| manifest.files).unwrap_or_default();
    match present.iter().find(|name| !ours.contains(name) || target.join(name).is_dir()) {
        Some(name) => Err(Error::io(
            "replace",
            shown,
            format!("it holds `{name}`, which no spotreplay run wrote; move that away, or give --out another folder"),
        )),
        None => Ok(()),
    }
}

/// Removes the hidden folders of runs that were killed, unless one holds the earlier run.
fn remove_abandoned(parent: &Path, prefix: &str) {
    for name in names(parent).unwrap_or_default().iter().filter(|name| name.starts_with(prefix)) {
        let folder = parent.join(name);
        let started = folder.join(NEW).is_dir() && !folder.join("old").exists();
        if started && File::open(folder.join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok()) {
            let _ = fs::remove_dir_all(folder);
        }
    }
}

/// Whether writing to `out` would replace one of the inputs.
pub(crate) fn is_among<'a>(out: &Path, inputs: impl IntoIterator<Item = &'a PathBuf>) -> bool {
    out.canonicalize()
        .is_ok_and(|out| inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == out)))
}

pub(crate) fn write_all(mut file: File, shown: &Path, content: &[u8]) -> Result<()> {
    file.write_all(content).and_then(|()| file.sync_all()).map_err(|cause| Error::io("write", shown, cause))
}

/// Writes a single file beside its place, and renames it there once `write` has succeeded.
pub(crate) fn replace_file(path: &Path, write: impl FnOnce(File) -> Result<()>) -> Result<()> {
    let failed = |cause| Error::io("write", path, cause);
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(failed)?;
    let parent = target.parent().filter(|_| target.is_file() || !target.exists());
    let parent = parent.ok_or_else(|| Error::io("write", path, "expected the name of a regular file"))?;
    fs::create_dir_all(parent).map_err(failed)?;
    let hidden = tempfile::Builder::new().prefix(".spotreplay-").make_in(parent, |path| File::create_new(path));
    let hidden = hidden.map_err(failed)?;
    write(hidden.as_file().try_clone().map_err(failed)?)?;
    hidden.persist(&target).map(drop).map_err(|cause| failed(cause.error))
}
