//! Reads a `compile_commands.json`.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::launchers::Invocation;
use crate::unreadable;

pub(super) struct Database {
    pub(super) path: PathBuf,
    pub(super) entries: Vec<Entry>,
}

#[derive(Deserialize)]
pub(super) struct Entry {
    pub(super) directory: PathBuf,
    /// Like `output`, it is relative to `directory`.
    pub(super) file: PathBuf,
    pub(super) output: Option<PathBuf>,
    arguments: Option<Vec<String>>,
    command: Option<String>,
    /// Where it stands, for messages.
    #[serde(skip)]
    pub(super) place: String,
}

impl Database {
    /// `place` is the file, or a directory that has it.
    pub(super) fn read(place: &Path) -> Result<Self, String> {
        let path =
            if place.is_file() { place.to_owned() } else { place.join("compile_commands.json") };
        let json = fs::read(&path).map_err(|it| unreadable(&path, it))?;
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&json);
        let mut entries: Vec<Entry> =
            serde_json::from_slice(json).map_err(|it| unreadable(&path, it))?;
        for (entry, number) in entries.iter_mut().zip(1..) {
            entry.directory = path.with_file_name("").join(&entry.directory);
            entry.place = format!("entry {number} of {}", path.display());
        }
        Ok(Self { path, entries })
    }
}

impl Entry {
    pub(super) fn source(&self) -> PathBuf {
        self.directory.join(&self.file)
    }

    pub(super) fn invocation(&self) -> Option<Invocation> {
        let words = self.arguments.clone().or_else(|| shlex::split(self.command.as_ref()?))?;
        Invocation::find(words, &self.directory)
    }
}
