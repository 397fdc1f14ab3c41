//! Decides which entries of a database the command line asks for.

use std::collections::HashMap;
use std::path::{self, Component, Path, PathBuf};

/// Files and folders of the command line. It remembers which of them have matched something.
pub(super) struct Paths<'a> {
    given: &'a [PathBuf],
    /// Whether each has covered a path yet. The keys are resolved.
    has_matched: HashMap<PathBuf, bool>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(given: &'a [PathBuf]) -> Self {
        Self { given, has_matched: given.iter().map(|it| (resolve(it), false)).collect() }
    }

    /// Whether a resolved path is one of them, or below one.
    pub(super) fn cover(&mut self, path: &Path) -> bool {
        let mut is_covered = false;
        for ancestor in path.ancestors() {
            if let Some(has_matched) = self.has_matched.get_mut(ancestor) {
                (*has_matched, is_covered) = (true, true);
            }
        }
        is_covered
    }

    pub(super) fn first_unmatched(&self) -> Option<&'a PathBuf> {
        self.given.iter().find(|it| self.has_matched.get(&resolve(it)) == Some(&false))
    }
}

/// One name for a file, which need not exist, by whatever path it is reached.
pub(super) fn resolve(path: &Path) -> PathBuf {
    let path = path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    let existing = path.ancestors().find_map(|it| Some((it.canonicalize().ok()?, it)));
    let Some((mut resolved, ancestor)) = existing else { return path };
    for component in path.components().skip(ancestor.components().count()) {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            other => resolved.push(other),
        }
    }
    resolved
}
