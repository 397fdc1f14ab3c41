//! Replaces `@file` and `--config=file` in a command by the words of that file.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// As in GCC, an `@` that names no file stays, since it may begin a value such as `@rpath`.
pub(super) fn expand(words: Vec<String>, directory: &Path) -> Result<Vec<String>, String> {
    let (open, configured, given) = Default::default();
    let mut expansion = Expansion { directory, open, configured, given };
    expansion.add(words, None)?;
    Ok([expansion.configured, expansion.given].concat())
}

struct Expansion<'a> {
    /// Where the compiler runs.
    directory: &'a Path,
    /// The files that are being expanded.
    open: Vec<PathBuf>,
    /// The words of configuration files come first, wherever the command names those.
    configured: Vec<String>,
    given: Vec<String>,
}

impl Expansion<'_> {
    /// `folder` is that of the configuration file that has the words, if one does.
    fn add(&mut self, words: Vec<String>, folder: Option<&Path>) -> Result<(), String> {
        let base = folder.unwrap_or(self.directory);
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            let configuration = match word.strip_prefix("--config") {
                Some("") => words.next(),
                Some(rest) => rest.strip_prefix('=').map(str::to_owned),
                None => None,
            };
            let is_missing =
                |it: &Path| it.metadata().is_err_and(|it| it.kind() == ErrorKind::NotFound);
            match (configuration, word.strip_prefix('@').map(|it| base.join(it))) {
                (Some(name), _) => self.add_file(&base.join(name), true)?,
                (_, Some(file)) if !is_missing(&file) => self.add_file(&file, folder.is_some())?,
                _ if folder.is_some() => self.configured.push(word),
                _ => self.given.push(word),
            }
        }
        Ok(())
    }

    /// A configuration file of clang has comments, and names other files relative to itself.
    fn add_file(&mut self, file: &Path, is_configuration: bool) -> Result<(), String> {
        let unreadable = |error| format!("cannot read {}: {error}", file.display());
        let path = file.canonicalize().map_err(unreadable)?;
        if self.open.contains(&path) {
            return Err(format!("the response file {} includes itself", file.display()));
        }
        let text = fs::read_to_string(&path).map_err(unreadable)?;
        let text = text.trim_start_matches('\u{feff}');
        if text.contains('\0') {
            return Err(format!("the response file {} is not text", file.display()));
        }
        let folder = path.with_file_name("");
        self.open.push(path);
        if is_configuration {
            let text = text.replace("\\\n", "");
            let lines = text.lines().filter(|it| !it.trim_start().starts_with('#'));
            let locate = |word: String| word.replace("<CFGDIR>", &folder.to_string_lossy());
            self.add(lines.flat_map(split).map(locate).collect(), Some(&folder))?;
        } else {
            self.add(split(text), None)?;
        }
        self.open.pop();
        Ok(())
    }
}

/// Unlike in a shell, a backslash escapes within any quotes, and `#` begins no comment.
fn split(text: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        if quote.is_none() && character.is_ascii_whitespace() {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        match character {
            '\\' => word.extend(characters.next()),
            '"' | '\'' if quote.is_none() => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => word.push(character),
        }
    }
    words.extend(word);
    words
}

#[cfg(test)]
mod tests {
    #[test]
    fn quoting_is_that_of_gcc() {
        let words = super::split("a\\ b\r\n'c \\' \"d' #e \"\" -D\"f g\"=1");
        assert_eq!(words, ["a b", "c ' \"d", "#e", "", "-Df g=1"]);
    }
}
