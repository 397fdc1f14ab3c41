//! The text of a baseline. Every later release has to read what this one writes.
//!
//! Each assertion is a line that says all there is to say of it, so that a diff needs no context.
//! The last line shows that the file is whole. It has no count, on which branches would conflict.

use std::fmt::Write;

use super::Entry;
use crate::controls::escape_controls;

const HEADER: &str = "herbrand baseline ";
const VERSION: u64 = 1;
const END: &str = "end";
/// Stands for an empty field, which an editor might trim away.
const EMPTY: &str = "-";
const CONFLICT_MARKERS: [&str; 4] = ["<<<<<<<", "|||||||", "=======", ">>>>>>>"];

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Error {
    pub(super) line: usize,
    pub(super) message: String,
}

/// Duplicates keep their order.
pub(super) fn print(entries: &[Entry]) -> String {
    let mut entries = Vec::from_iter(entries);
    entries.sort_by_cached_key(|&it| it.name());
    let mut out = format!("{HEADER}{VERSION}\n");
    for entry in entries {
        let verdict = if entry.holds { "holds" } else { "unknown" };
        let [file, function, text] =
            [&entry.file, &entry.function, &entry.text].map(|it| escape(it));
        _ = writeln!(out, "{verdict}\t{file}\t{function}\t{text}");
    }
    out + END + "\n"
}

/// Allows what a checkout or an editor may add: CRLF, a byte order mark and empty lines.
pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Entry>, Error> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let (mut entries, mut has_ended, mut last) = (Vec::new(), false, 1);
    for (line, bytes) in (1..).zip(bytes.split(|&it| it == b'\n')) {
        let damaged = |why| Error { line, message: format!("the baseline is damaged: {why}") };
        match str::from_utf8(bytes).map(|it| it.trim_end_matches('\r')) {
            Ok(text) if CONFLICT_MARKERS.iter().any(|it| text.starts_with(it)) => {
                return Err(damaged("it has a merge conflict"));
            }
            text if line == 1 => {
                check_header(text.unwrap_or_default())
                    .map_err(|message| Error { line, message })?;
            }
            Err(_) => return Err(damaged("this line is not UTF-8")),
            Ok("") => continue,
            Ok(_) if has_ended => return Err(damaged("it goes on after `end`")),
            Ok(END) => has_ended = true,
            Ok(text) => entries.push(parse_entry(text).map_err(damaged)?),
        }
        last = line;
    }
    if !has_ended {
        let message = "the baseline is cut short: its last line is not `end`".to_owned();
        return Err(Error { line: last, message });
    }
    Ok(entries)
}

fn check_header(line: &str) -> Result<(), String> {
    match line.strip_prefix(HEADER).and_then(|it| it.parse().ok()) {
        Some(VERSION) => Ok(()),
        Some(version) if version > VERSION => Err(format!(
            "the baseline has format version {version}, which needs a newer herbrand; \
             this one reads version {VERSION}"
        )),
        _ => Err(format!("this is no baseline: it does not begin with `{HEADER}{VERSION}`")),
    }
}

fn parse_entry(line: &str) -> Result<Entry, &'static str> {
    let [verdict, file, function, text] = Vec::from_iter(line.split('\t'))[..] else {
        return Err("expected a verdict, a file, a function and a condition, with tabs between");
    };
    let holds = match verdict {
        "holds" => true,
        "unknown" => false,
        _ => return Err("expected `holds` or `unknown`"),
    };
    let field = |it| unescape(it).ok_or("a backslash begins no valid escape");
    Ok(Entry { file: field(file)?, function: field(function)?, text: field(text)?, holds })
}

fn escape(field: &str) -> String {
    match field {
        "" => EMPTY.to_owned(),
        EMPTY => EMPTY.escape_unicode().to_string(),
        _ => escape_controls(&field.replace('\\', "\\\\")),
    }
}

fn unescape(field: &str) -> Option<String> {
    let (mut plain, mut rest) = (String::new(), if field == EMPTY { "" } else { field });
    while let Some((before, escape)) = rest.split_once('\\') {
        let (character, after) = match escape.split_at_checked(1)? {
            ("\\", after) => ('\\', after),
            ("t", after) => ('\t', after),
            ("n", after) => ('\n', after),
            ("r", after) => ('\r', after),
            ("u", after) => {
                let (digits, after) = after.strip_prefix('{')?.split_once('}')?;
                (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after)
            }
            _ => return None,
        };
        plain.push_str(before);
        plain.push(character);
        rest = after;
    }
    Some(plain + rest)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    fn entries() -> impl Strategy<Value = Vec<Entry>> {
        let field = || prop_oneof!["(?s).{0,6}", r#"[-\\\t\r\n "u{}é\x00\x1b\u{9b}]{0,4}"#, "a?"];
        let entry = (field(), field(), field(), any::<bool>())
            .prop_map(|(file, function, text, holds)| Entry { file, function, text, holds });
        vec(entry, 0..6)
    }

    proptest! {
        #[test]
        fn what_is_written_is_read_back_sorted(mut entries in entries()) {
            let text = print(&entries);
            entries.sort_by(|a, b| a.name().cmp(&b.name()));
            prop_assert_eq!(&parse(text.as_bytes()).unwrap(), &entries);
            let from_windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
            prop_assert_eq!(&parse(from_windows.as_bytes()).unwrap(), &entries);
            prop_assert!(!text.contains(|it: char| it.is_control() && !"\t\n".contains(it)));
        }

        #[test]
        fn a_file_that_is_cut_short_is_refused(entries in entries()) {
            let text = print(&entries);
            for length in 0..text.trim_end().len() {
                prop_assert!(parse(&text.as_bytes()[..length]).is_err());
            }
        }
    }

    #[test]
    fn the_text_is_that_of_version_1() {
        let entry = |file: &str, function: &str, text: &str, holds| Entry {
            file: file.into(),
            function: function.into(),
            text: text.into(),
            holds,
        };
        let entries = [
            entry("a\tb\n.c", "", "c != '\\0' && \"é\u{1b}\"", false),
            entry("b.c", "f", "p ", true),
            entry("b.c", "f", "p", false),
        ];
        let text = "herbrand baseline 1\n\
            unknown\ta\\tb\\n.c\t-\tc != '\\\\0' && \"é\\u{1b}\"\n\
            holds\tb.c\tf\tp \n\
            unknown\tb.c\tf\tp\n\
            end\n";
        assert_eq!(print(&entries), text);
        assert_eq!(parse(text.as_bytes()).unwrap(), entries);
    }

    #[test]
    fn an_error_has_its_line() {
        let cases: [(&[u8], _, _); 12] = [
            (b"", 1, "no baseline"),
            (b"\x7fELF\xff\n", 1, "no baseline"),
            (b"herbrand baseline 0\nend\n", 1, "no baseline"),
            (b"herbrand baseline 2\n\xff", 1, "version 2"),
            (b"<<<<<<< HEAD\nherbrand baseline 1\n", 1, "merge conflict"),
            (b"herbrand baseline 1\n\n=======\nend\n", 3, "merge conflict"),
            (b"herbrand baseline 1\nholds\ta.c\tf\tp\n", 2, "cut short"),
            (b"herbrand baseline 1\nholds a.c f p\nend\n", 2, "with tabs"),
            (b"herbrand baseline 1\nfails\ta.c\tf\tp\nend\n", 2, "`holds` or"),
            (b"herbrand baseline 1\nholds\ta.c\tf\t\\u{d800}\nend\n", 2, "escape"),
            (b"herbrand baseline 1\nholds\ta.c\tf\t\xff\nend\n", 2, "UTF-8"),
            (b"herbrand baseline 1\nend\nholds\ta.c\tf\tp\n", 3, "after `end`"),
        ];
        for (text, line, part) in cases {
            let error = parse(text).unwrap_err();
            assert!(error.line == line && error.message.contains(part), "{error:?} for {part}");
        }
    }
}
