//! Splits text into names, keywords and punctuation.

use std::fmt;

use unicode_ident::is_xid_continue;

use super::source::Fault;
use super::syntax::Position;

const KEYWORDS: [&str; 6] = ["assert", "else", "global", "if", "local", "while"];
const PUNCTUATION: [&str; 11] = [":=", "=", "≐", "(", ")", "{", "}", ",", ";", "*", "?"];

pub(super) const ARITHMETIC: &str = "an operator is applied by name, as in `add(x, 1)`";
pub(super) const ASSIGNMENT: &str = "an assignment is written `x := y;`";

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
            let length = token_length(rest).ok_or_else(|| stray(first, rest, offset))?;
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

fn stray(character: char, rest: &str, offset: usize) -> Fault {
    let code = u32::from(character);
    let mut message = match character {
        '\u{feff}' => "unexpected byte-order mark (U+FEFF) inside the file".to_owned(),
        '!'..='~' => format!("unexpected character `{character}`"),
        _ => format!("unexpected character U+{code:04X}"),
    };
    message.extend(hint(rest).into_iter().flat_map(|hint| ["; ", hint]));
    Fault { span: offset..offset + character.len_utf8(), message }
}

/// What to write instead, where `rest` begins with a sign of another language.
fn hint(rest: &str) -> Option<&'static str> {
    Some(match rest.as_bytes() {
        [b'/', b'*', ..] | [b'#', ..] | [b'-', b'-', b' ', ..] => "a comment starts with `//`",
        [b'!', b'=', ..] => "only equalities can be asserted, and a branch is written `if (*)`",
        [b'<', b'-', ..] | [b':', b' ', b'=', ..] => ASSIGNMENT,
        [b'&', b'&', ..] => "write one `assert` for each equality",
        [b'<' | b'>' | b'!', ..] => "there are no comparisons, and a branch is written `if (*)`",
        [b'/', ..] => {
            "an operator is applied by name, as in `div(x, 2)`; a comment starts with `//`"
        }
        [b'+' | b'-' | b'%' | b'&' | b'|' | b'^' | b'~', ..] => ARITHMETIC,
        [b'[' | b'.', ..] => "there are no arrays or fields; apply an operator, as in `get(x, i)`",
        [b':', ..] => "variables have no types, and an assignment is written `x := y;`",
        [b'"' | b'\'', ..] => "there are no strings; an undeclared name is an atom",
        [0x1b, ..] => "remove the terminal's colour codes",
        _ if rest.starts_with(['≔', '←']) => ASSIGNMENT,
        _ => return None,
    })
}
