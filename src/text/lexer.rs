//! Splits text into names, keywords and punctuation.

use std::fmt;

use unicode_ident::is_xid_continue;

use super::source::Fault;
use super::syntax::Position;

const KEYWORDS: [&str; 6] = ["assert", "else", "global", "if", "local", "while"];
const PUNCTUATION: [&str; 10] = [":=", "=", "(", ")", "{", "}", ",", ";", "*", "?"];

/// The last token of every text is the empty one.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) text: &'a str,
    offset: usize,
    pub(super) position: Position,
}

impl Token<'_> {
    pub(super) fn is_name(&self) -> bool {
        self.text.starts_with(is_xid_continue) && !KEYWORDS.contains(&self.text)
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault { span: self.offset..self.offset + self.text.len(), message: message.into() }
    }

    /// A fault at the gap that follows this token.
    pub(super) fn fault_after(&self, message: String) -> Fault {
        let end = self.offset + self.text.len();
        Fault { span: end..end, message }
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.text {
            "" => f.write_str("the end of the file"),
            text => write!(f, "`{text}`"),
        }
    }
}

pub(super) fn tokens(text: &str) -> Result<Vec<Token<'_>>, Fault> {
    let mut tokens = Vec::new();
    let (mut offset, mut position) = (0, Position { line: 1, column: 1 });
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let length = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if first.is_whitespace() {
            first.len_utf8()
        } else {
            let length = token_length(rest).ok_or_else(|| stray(first, offset))?;
            tokens.push(Token { text: &rest[..length], offset, position });
            length
        };
        offset += length;
        position.column += rest[..length].chars().count() as u32;
        if first == '\n' {
            position = Position { line: position.line + 1, column: 1 };
        }
    }
    // An error at the end of the file should quote a line that has something on it.
    let offset = tokens.last().map_or(0, |last| last.offset + last.text.len());
    tokens.push(Token { text: "", offset, position });
    Ok(tokens)
}

fn token_length(text: &str) -> Option<usize> {
    // Joiners continue an identifier for Unicode, but would make two names look alike.
    let in_name = |c| is_xid_continue(c) && !matches!(c, '\u{200c}' | '\u{200d}');
    match text.find(|c| !in_name(c)).unwrap_or(text.len()) {
        0 => PUNCTUATION.iter().find(|&mark| text.starts_with(mark)).map(|mark| mark.len()),
        length => Some(length),
    }
}

fn stray(character: char, offset: usize) -> Fault {
    let code = u32::from(character);
    let message = match character {
        '\u{feff}' => "unexpected byte-order mark (U+FEFF) inside the file".to_owned(),
        '/' | '#' => format!("unexpected character `{character}`; a comment starts with `//`"),
        '!'..='~' => format!("unexpected character `{character}`"),
        _ => format!("unexpected character U+{code:04X}"),
    };
    Fault { span: offset..offset + character.len_utf8(), message }
}
