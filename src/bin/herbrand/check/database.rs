//! Reads a `compile_commands.json`.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Language;
use super::clang::Compilation;

/// Programs that a build puts before the compiler.
const LAUNCHERS: [&str; 4] = ["ccache", "sccache", "distcc", "icecc"];

pub(super) struct Database {
    path: PathBuf,
    entries: Vec<Entry>,
    /// The first entry of each file that exists, by its canonical path.
    by_file: HashMap<PathBuf, usize>,
}

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

impl Database {
    /// `place` is the file, or a directory that has it.
    pub(super) fn read(place: &Path) -> Result<Self, String> {
        let path =
            if place.is_file() { place.to_owned() } else { place.join("compile_commands.json") };
        let unreadable = |why: String| format!("error: cannot read {}: {why}", path.display());
        let json = fs::read(&path).map_err(|it| unreadable(it.to_string()))?;
        let mut entries: Vec<Entry> =
            serde_json::from_slice(&json).map_err(|it| unreadable(it.to_string()))?;
        let mut by_file = HashMap::new();
        for (index, entry) in entries.iter_mut().enumerate() {
            entry.directory = path.with_file_name("").join(&entry.directory);
            entry.file = entry.directory.join(&entry.file);
            if let Ok(file) = entry.file.canonicalize() {
                by_file.entry(file).or_insert(index);
            }
        }
        Ok(Self { path, entries, by_file })
    }

    /// All its C and C++ files.
    pub(super) fn sources(&self) -> Vec<PathBuf> {
        let is_source =
            |it: &PathBuf| matches!(Language::of(it), Some(Language::C | Language::Cxx));
        self.entries.iter().map(|it| it.file.clone()).filter(is_source).collect()
    }

    pub(super) fn compilation(
        &self,
        file: &Path,
        language: Language,
    ) -> Result<Compilation, String> {
        let fault = |what| format!("error: {} {what} for {}", self.path.display(), file.display());
        let index = file.canonicalize().ok().and_then(|it| self.by_file.get(&it));
        let entry = &self.entries[*index.ok_or_else(|| fault("has no entry"))?];
        let words = entry.arguments.clone().or_else(|| shlex::split(entry.command.as_ref()?));
        let mut words = words.into_iter().flatten();
        let name_of = |word: &str| word.rsplit('/').next().unwrap_or(word).to_owned();
        let compiler = words.by_ref().map(|it| name_of(&it)).find(|it| !LAUNCHERS.contains(&&**it));
        let compiler = compiler.ok_or_else(|| fault("has no valid command"))?;

        let flags: Vec<_> = words.map(OsString::from).collect();
        let language = if compiler.contains("++") { Language::Cxx } else { language };
        let mut compilation = Compilation::within(entry.directory.clone(), file, language);
        compilation.add_flags(&flags);
        Ok(compilation)
    }
}
