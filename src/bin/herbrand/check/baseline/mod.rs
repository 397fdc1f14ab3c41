//! A baseline: the verdicts of an earlier run, in a file that a project keeps with its source.

mod compare;
mod syntax;

use std::fmt::Display;
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use herbrand::llvm::{Assertion, Verdict};

pub(super) use self::compare::{Comparison, Regression};
use crate::replace::replace;

/// What a baseline keeps of an assertion. It has no line, since lines move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    /// The path from the baseline's folder.
    pub(super) file: String,
    /// It is empty if the assertion has no code.
    pub(super) function: String,
    pub(super) text: String,
    pub(super) holds: bool,
}

/// What an assertion is known by. Those that share a name are duplicates, told apart by their order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Name<'a> {
    file: &'a str,
    function: &'a str,
    condition: String,
}

impl Entry {
    fn name(&self) -> Name<'_> {
        Name { file: &self.file, function: &self.function, condition: condition(&self.text) }
    }
}

/// What is left of an assertion's text however it is formatted.
pub(super) fn condition(text: &str) -> String {
    text.split_whitespace().collect()
}

pub(super) struct Baseline {
    pub(super) path: PathBuf,
    /// The canonical path of the folder that the file is in.
    folder: PathBuf,
    entries: Vec<Entry>,
}

impl Baseline {
    /// A file that is to be updated may be missing or empty. Any other has to be a baseline, so
    /// that a slip on the command line destroys nothing.
    pub(super) fn open(path: &Path, to_update: bool) -> Result<Self, String> {
        let name = path.display();
        let unreadable =
            |why: &dyn Display| format!("error: cannot read the baseline {name}: {why}");
        let (mut folder, entries) = match path.canonicalize() {
            Ok(file) if !file.is_file() => return Err(unreadable(&"it is not a file")),
            Ok(file) => {
                let bytes = fs::read(&file).map_err(|error| unreadable(&error))?;
                let is_new = to_update && bytes.is_empty();
                let entries = if is_new { Ok(Vec::new()) } else { syntax::parse(&bytes) };
                (file, entries.map_err(|it| format!("{name}:{}: error: {}", it.line, it.message))?)
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(unreadable(&error));
            }
            Err(_) if to_update => {
                (future_place(path).map_err(|error| unwritable(path, error))?, Vec::new())
            }
            Err(_) => return Err(unreadable(&"it does not exist; --update-baseline writes it")),
        };
        folder.pop();
        Ok(Self { path: path.to_owned(), folder, entries })
    }

    pub(super) fn compare(&self, assertions: &[Assertion]) -> Comparison<'_> {
        compare::compare(&self.entries, &self.entries_of(assertions), |it| {
            is_expanded(&assertions[it])
        })
    }

    pub(super) fn update(&self, assertions: &[Assertion]) -> Result<(), String> {
        if assertions.is_empty() && !self.entries.is_empty() {
            return Err(format!(
                "error: no assertion was found, so {} is left as it is; delete it to start afresh",
                self.path.display()
            ));
        }
        let text = syntax::print(&self.entries_of(assertions));
        replace(&self.path, text.as_bytes()).map_err(|error| unwritable(&self.path, error))
    }

    fn entries_of(&self, assertions: &[Assertion]) -> Vec<Entry> {
        let entry = |assertion: &Assertion| Entry {
            // A name that only IR or `#line` knows is not relative to the current directory.
            file: match Path::new(&assertion.file).canonicalize() {
                Ok(file) => path_from(&self.folder, &file).to_string_lossy().into_owned(),
                Err(_) => assertion.file.clone(),
            },
            function: assertion.function.clone().unwrap_or_default(),
            text: assertion.text.clone(),
            holds: matches!(assertion.verdict, Verdict::Holds(_)),
        };
        assertions.iter().map(entry).collect()
    }
}

/// Whether its file does not spell the condition out.
fn is_expanded(assertion: &Assertion) -> bool {
    let source = fs::read(&assertion.file).unwrap_or_default();
    !condition(&String::from_utf8_lossy(&source)).contains(&condition(&assertion.text))
}

fn unwritable(path: &Path, error: io::Error) -> String {
    format!("error: cannot write the baseline {}: {error}", path.display())
}

/// The canonical path of a file that does not exist yet, in a folder that does.
fn future_place(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let (folder, name) = path.parent().zip(path.file_name()).ok_or(io::ErrorKind::NotFound)?;
    Ok(folder.canonicalize()?.join(name))
}

/// A file that shares only the root with the folder, as a system header does, keeps its absolute
/// path, since it does not move with the checkout.
fn path_from(folder: &Path, file: &Path) -> PathBuf {
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    if shared <= 1 && folder.parent().is_some() {
        return file.to_owned();
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(file.components().skip(shared)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_relative_unless_only_the_root_is_shared() {
        for (folder, file, expected) in [
            ("/home/p", "/home/p/src/a.c", "src/a.c"),
            ("/home/p/ci", "/home/p/src/a.c", "../src/a.c"),
            ("/home/p", "/home/p2/a.c", "../p2/a.c"),
            ("/home/p", "/usr/include/a.h", "/usr/include/a.h"),
            ("/", "/src/a.c", "src/a.c"),
        ] {
            assert_eq!(path_from(Path::new(folder), Path::new(file)), Path::new(expected));
        }
    }
}
