//! Source text and file names may have control characters, which a terminal would obey.

/// Replaces the control characters of a message, but keeps its lines and tabs.
pub(crate) fn replace_controls(text: &str) -> String {
    text.replace(|it: char| it.is_control() && it != '\n' && it != '\t', "\u{fffd}")
}

/// Spells out all control characters, so that the text stays one line and loses nothing.
pub(crate) fn escape_controls(line: &str) -> String {
    let mut shown = String::new();
    for character in line.chars() {
        match character.is_control() {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    shown
}
