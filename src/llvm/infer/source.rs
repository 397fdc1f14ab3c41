//! The text of a function's source, as far as a listing has to understand it.
//!
//! It decides only where a comment goes, and what is too obvious for one.

use std::ops::RangeInclusive;
use std::{fs, iter};

/// How a line begins whose statement does not always lead straight to the next.
const CONTROL: [&str; 8] = ["if", "else", "while", "for", "do", "switch", "return", "goto"];

/// The lines of a file, which are numbered from 1. One that cannot be read has none.
#[derive(Default)]
pub(super) struct Source {
    lines: Vec<String>,
    /// The same without comments, indentation and the contents of literals.
    code: Vec<String>,
}

impl Source {
    pub(super) fn read(path: &str) -> Self {
        let bytes = fs::read(path).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        let mut is_in_comment = false;
        Self {
            lines: text.lines().map(|it| it.trim_end().to_owned()).collect(),
            code: text.lines().map(|it| code_in(it, &mut is_in_comment)).collect(),
        }
    }

    pub(super) fn is_missing(&self) -> bool {
        self.lines.is_empty()
    }

    pub(super) fn line(&self, number: u32) -> &str {
        self.lines.get((number as usize).wrapping_sub(1)).map_or("", String::as_str)
    }

    pub(super) fn indentation(&self, number: u32) -> &str {
        let line = self.line(number);
        &line[..line.len() - line.trim_start().len()]
    }

    pub(super) fn code(&self, number: u32) -> &str {
        self.code.get((number as usize).wrapping_sub(1)).map_or("", String::as_str)
    }

    /// Lines for the preprocessor have none.
    fn has_code(&self, number: u32) -> bool {
        let is_continued = self.line(number - 1).ends_with('\\');
        !self.code(number).is_empty() && !self.code(number).starts_with('#') && !is_continued
    }

    pub(super) fn code_before(&self, number: u32) -> u32 {
        (1..number).rev().find(|&it| self.has_code(it)).unwrap_or(0)
    }

    /// The next line with code, unless a line for the preprocessor comes first.
    pub(super) fn code_after(&self, number: u32) -> Option<u32> {
        let next = (number + 1..=self.lines.len() as u32).find(|&it| !self.code(it).is_empty());
        next.filter(|&it| self.has_code(it))
    }

    /// Whether these lines are one whole statement that stands directly in a block.
    pub(super) fn stand_alone(&self, lines: RangeInclusive<u32>) -> bool {
        self.follows_statement(*lines.start())
            && self.code(*lines.end()).ends_with(';')
            && !lines.clone().any(|it| has_control(self.code(it)))
            && lines.flat_map(|it| self.code(it).matches([';', '{', '}'])).count() == 1
    }

    /// Whether only labels lie between a line and the end of a statement, or the start of a block.
    fn follows_statement(&self, line: u32) -> bool {
        let mut before = iter::successors(Some(line), |&it| Some(self.code_before(it))).skip(1);
        // A line that ends in a colon may also be part of `?:`, or begin with `switch (x)`.
        let is_label =
            |code: &str| code.ends_with(':') && !code.contains('?') && !has_control(code);
        let last = before.find(|&it| !is_label(self.code(it)));
        last.is_some_and(|it| self.code(it).ends_with([';', '{', '}']))
    }

    /// Whether these lines have `left = right`, however that is spaced.
    pub(super) fn assign(&self, lines: RangeInclusive<u32>, left: &str, right: &str) -> bool {
        let squeeze = |text: &str| text.split_whitespace().collect::<String>();
        let code = lines.map(|it| self.code(it)).collect::<Vec<_>>().join(" ");
        code.match_indices(left).any(|(start, _)| {
            let rest = squeeze(&code[start + left.len()..]);
            let rest = rest.strip_prefix('=').and_then(|it| it.strip_prefix(&squeeze(right)));
            !code[..start].ends_with(|c| is_in_name(c) || c == '.' || c == '>')
                && rest.is_some_and(|it| it.starts_with([';', ',', '=']) && !it.starts_with("=="))
        })
    }

    /// The line of the brace that closes a function, which has code up to the line `last`.
    pub(super) fn end_of_function(&self, last: u32) -> u32 {
        let is_brace =
            |it: &u32| !self.code(last).ends_with('}') && self.code(*it).starts_with('}');
        self.code_after(last).filter(is_brace).unwrap_or(last)
    }
}

fn code_in(mut line: &str, is_in_comment: &mut bool) -> String {
    let (mut code, mut quote) = (String::new(), None);
    while let Some(next) = line.chars().next() {
        let mut length = next.len_utf8();
        match (quote, next) {
            _ if *is_in_comment && line.starts_with("*/") => (*is_in_comment, length) = (false, 2),
            _ if *is_in_comment => {}
            (Some(_), '\\') => length += line[1..].chars().next().map_or(0, char::len_utf8),
            (Some(open), _) => quote = (next != open).then_some(open),
            (None, _) if line.starts_with("//") => break,
            (None, _) if line.starts_with("/*") => (*is_in_comment, length) = (true, 2),
            (None, _) => {
                quote = matches!(next, '"' | '\'').then_some(next);
                code.push(next);
            }
        }
        line = &line[length..];
    }
    code.trim().to_owned()
}

fn has_control(code: &str) -> bool {
    code.split(|c| !is_in_name(c)).any(|it| CONTROL.contains(&it))
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
