//! From bytes to text, and from a place in the text to an error message.
//!
//! Every way of saving one program decodes to the same text: no byte-order mark, `\n` between
//! lines, and composed characters. An encoding that the bytes do not reveal is never guessed.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde::Serialize;
use unicode_normalization::UnicodeNormalization;

/// The size of the largest source. It is far beyond any written program, and ends an endless input.
pub(super) const MAX_BYTES: usize = 16 << 20;

/// Something wrong at a range of bytes of the decoded text.
pub(super) struct Fault {
    pub(super) span: Range<usize>,
    pub(super) message: String,
}

/// Why a source is refused. It displays as a message that quotes the offending line.
#[derive(Clone, Debug, Serialize)]
pub struct Error {
    line: usize,
    column: usize,
    message: String,
    #[serde(skip)]
    rendered: String,
}

impl Error {
    pub(super) fn new(name: &str, text: &str, Fault { span, message }: Fault) -> Self {
        let start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let line = 1 + text[..start].matches('\n').count();
        let column = 1 + text[start..span.start].chars().count();

        let mark = AnnotationKind::Primary.span(span.start - start..span.end.min(end) - start);
        let quote = Snippet::source(&text[start..end]).line_start(line).path(name).annotation(mark);
        let report = Level::ERROR.primary_title(&message).element(quote);
        let rendered = Renderer::plain().render(&[report]);
        Self { line, column, message, rendered }
    }

    /// An error about the source as a whole.
    pub(super) fn refusal(name: &str, message: String) -> Self {
        let rendered = format!("error: {name}: {message}");
        Self { line: 1, column: 1, message, rendered }
    }

    /// The line of the error, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column of the error, in characters and counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

impl std::error::Error for Error {}

pub(super) fn decode(name: &str, bytes: &[u8]) -> Result<String, Error> {
    let refuse = |message| Err(Error::refusal(name, message));
    if bytes.len() > MAX_BYTES {
        let limit = MAX_BYTES >> 20;
        return refuse(format!("the file is larger than the limit of {limit} MiB"));
    }
    // No program contains a zero byte, so one in the first character gives the encoding away.
    let decoded = match bytes {
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=255, 0, 0, 0, ..]
        | [0, 0, 0, 1..=255, ..] => {
            return refuse("the file is in UTF-32; save it as UTF-8".to_owned());
        }
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    decoded.map(|text| normalise(&text)).map_err(|(valid, message)| {
        let mut text = normalise(&valid);
        let start = text.len();
        text.push(char::REPLACEMENT_CHARACTER);
        Error::new(name, &text, Fault { span: start..text.len(), message })
    })
}

/// The text, or its valid beginning and what is wrong with the rest.
type Decoded = Result<String, (String, String)>;

fn utf8(bytes: &[u8]) -> Decoded {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Ok(String::new()) };
    let valid = chunk.valid().to_owned();
    match chunk.invalid() {
        [] => Ok(valid),
        [byte, ..] => {
            Err((valid, format!("the byte {byte:#04X} is not valid UTF-8; save the file as UTF-8")))
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, rest) = bytes.as_chunks();
    let mut text = String::new();
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(error) => return Err((text, format!("the file is not valid UTF-16: {error}"))),
        }
    }
    if rest.is_empty() {
        Ok(text)
    } else {
        Err((text, "the file ends in the middle of a UTF-16 character".to_owned()))
    }
}

fn normalise(text: &str) -> String {
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n").nfc().collect()
}
