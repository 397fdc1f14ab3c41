//! Learns from clang's errors which flags of a build it does not know.

use super::compilation::changes_meaning;
use super::flag_tables::HARMLESS;
use super::flags::Flag;

/// Removes the flags that `message` complains of, and returns them. It is an error if there are
/// none, or if one of them might matter.
pub(super) fn remove(flags: &mut Vec<Flag>, message: String) -> Result<Vec<String>, String> {
    let mut removed = Vec::new();
    for complaint in message.lines().filter_map(complaint) {
        if complaint.starts_with("unknown target triple") {
            return Err(format!(
                "error: {complaint}; name one that clang knows with -- --target=TRIPLE"
            ));
        }
        for flag in flags.iter().filter(|it| !it.is_typed && is_about(complaint, &it.name)) {
            if !is_harmless(&flag.name) {
                return Err(format!(
                    "error: {}\nnote: clang says: {complaint}",
                    changes_meaning(&flag.name)
                ));
            }
            removed.push(flag.name.clone());
        }
    }
    flags.retain(|it| it.is_typed || !removed.contains(&it.name));
    if removed.is_empty() { Err(message) } else { Ok(removed) }
}

/// The text of an error that has no place in the source, without what it suggests.
fn complaint(line: &str) -> Option<&str> {
    let (program, text) = line.split_once("error: ")?;
    let has_place = program.trim_end_matches(": ").contains([':', '|']);
    text.split("; did you mean").next().filter(|_| !has_place)
}

/// Clang quotes the flag, or its name and its value apart, or a processor or an ABI alone.
fn is_about(complaint: &str, flag: &str) -> bool {
    let quotes = |text: &str| complaint.split('\'').skip(1).step_by(2).any(|it| it == text);
    let quotes_parts = |(name, value): (&str, &str)| {
        quotes(&format!("{name}=")) || complaint.starts_with("unknown target") && quotes(value)
    };
    quotes(flag) || flag.split_once('=').is_some_and(quotes_parts)
}

fn is_harmless(flag: &str) -> bool {
    HARMLESS.has(&flag.replacen("-fno-", "-f", 1).replacen("-mno-", "-m", 1))
}
