//! Finds the assertions in preprocessed source, including those that clang generates no code for.

use herbrand::llvm::Written;

/// What the `assert` of our header expands to, and whether that is because of `NDEBUG`.
const TRACES: [(&str, bool); 2] = [("__herbrand_fails(", false), ("__herbrand_skips(", true)];

/// Those of system headers are left out. They are the user's concern only if the program has them.
pub(super) fn assertions(source: &str) -> Vec<Written> {
    let (mut found, mut is_in_system_header) = (Vec::new(), false);
    for line in source.lines() {
        // A line marker, as in `# 1 "/usr/include/stdio.h" 1 3`.
        if let Some((_, flags)) = line.strip_prefix("# ").and_then(|it| it.rsplit_once('"')) {
            is_in_system_header = flags.contains('3');
        } else if !is_in_system_header {
            for (trace, is_disabled) in TRACES {
                found.extend(line.split(trace).skip(1).filter_map(|it| arguments(it, is_disabled)));
            }
        }
    }
    found
}

/// Reads `"text", "file", line)`.
fn arguments(source: &str, is_disabled: bool) -> Option<Written> {
    let (text, rest) = literal(source)?;
    let (file, rest) = literal(rest.strip_prefix(',')?)?;
    let line = rest.strip_prefix(',')?.split_once(')')?.0.trim().parse().ok()?;
    Some(Written { file, line, text, is_disabled })
}

/// The contents of a string that the preprocessor made, and what follows it.
fn literal(source: &str) -> Option<(String, &str)> {
    let (mut contents, mut rest) = (String::new(), source.trim_start().strip_prefix('"')?.chars());
    loop {
        match rest.next()? {
            '"' => return Some((contents, rest.as_str().trim_start())),
            '\\' => contents.push(rest.next()?),
            other => contents.push(other),
        }
    }
}
