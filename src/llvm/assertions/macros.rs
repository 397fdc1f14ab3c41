//! Reads the condition of a project's own assertion from its source. No verdict depends on it.

/// A use of a macro that is longer than this is taken to be something else, such as an unbalanced
/// bracket. It is about forty full lines.
const MAX_BYTES: usize = 4096;

/// The text for a call of `fail_function` that `source` starts with, or that a macro there makes.
/// `strings` are the constant arguments of that call, one of which may be the condition.
pub(super) fn condition(
    source: impl Iterator<Item = u8>,
    fail_function: &str,
    strings: &[String],
) -> Option<String> {
    let source: Vec<_> = source.take(MAX_BYTES).collect();
    let source = String::from_utf8_lossy(&source);
    let (name, rest) = source.split_at(source.find(|it| !is_in_name(it) && it != ':')?);
    if name.is_empty() {
        return None;
    }
    // In Rust, the name of a macro ends in `!`.
    let Some(arguments) = arguments(rest.trim_start_matches('!')) else {
        return rest.starts_with(';').then(|| name.to_owned());
    };
    let whole = format!("{name}({})", arguments.join(", "));
    let last_part = |name: &str| name.rsplit("::").next().map(str::to_owned);
    let expressions: Vec<_> =
        arguments.iter().filter(|it| !it.is_empty() && !it.starts_with('"')).collect();
    let Some(&first) = expressions.first().filter(|_| last_part(name) != last_part(fail_function))
    else {
        return Some(whole);
    };
    let without_spaces = |text: &str| text.replace(' ', "");
    let is_passed = |it: &&&String| strings.iter().any(|s| without_spaces(s) == without_spaces(it));
    if let Some(&passed) = expressions.iter().find(is_passed) {
        return Some(passed.clone());
    }
    // A macro such as `CHECK_EQ(a, b)` or `POP(stack)` builds its condition from its arguments.
    let has_operands = arguments.len() > 1 && expressions.len() == arguments.len();
    let is_built = has_operands || first.chars().all(is_in_name);
    let built = strings.iter().find(|it| is_built && is_expression_with(it, first));
    Some(built.unwrap_or(if has_operands { &whole } else { first }).clone())
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Whether a text has a comparison, unlike most messages and names, and has `part` as whole words.
fn is_expression_with(text: &str, part: &str) -> bool {
    let is_whole = |(start, _): (usize, &str)| {
        !text[..start].ends_with(is_in_name) && !text[start + part.len()..].starts_with(is_in_name)
    };
    text.contains(['<', '>', '=']) && text.match_indices(part).any(is_whole)
}

/// Splits `(a, f(b, c))` as the preprocessor does, with one space for white space and comments.
fn arguments(source: &str) -> Option<Vec<String>> {
    let mut rest = source.trim_start().strip_prefix('(')?;
    let (mut arguments, mut argument, mut depth) = (Vec::new(), String::new(), 0);
    loop {
        let (token, after) = rest.split_at(token_length(rest)?);
        rest = after;
        match token {
            ")" | "," if depth == 0 => {
                arguments.push(std::mem::take(&mut argument).trim().to_owned());
                if token == ")" {
                    return Some(arguments);
                }
            }
            _ if token.trim().is_empty()
                || ["\\", "/*", "//"].iter().any(|it| token.starts_with(it)) =>
            {
                if !argument.ends_with(' ') {
                    argument.push(' ');
                }
            }
            _ => {
                depth += i32::from(token == "(") - i32::from(token == ")");
                argument += token;
            }
        }
    }
}

/// That of the comment, literal, number or single character that `source` starts with.
fn token_length(source: &str) -> Option<usize> {
    let first = source.chars().next()?;
    match first {
        _ if source.starts_with("/*") => Some(source[2..].find("*/")? + 4),
        _ if source.starts_with("//") => source.find('\n'),
        '0'..='9' => source.find(|it| !is_in_name(it) && it != '\''),
        '"' | '\'' => {
            let mut is_escaped = false;
            let end = source[1..].find(|it| {
                let ends = it == first && !is_escaped;
                is_escaped = it == '\\' && !is_escaped;
                ends
            });
            Some(end? + 2)
        }
        _ => Some(first.len_utf8()),
    }
}

/// `Stack::push` for `Stack<int>::push`, so that all instances of a template have one name.
pub(super) fn without_template_arguments(name: &str) -> String {
    // The name of an operator may have an angle bracket of its own.
    let (name, operator) = name.split_at(name.rfind("operator").unwrap_or(name.len()));
    let mut depth = 0;
    let is_outside = |&it: &char| {
        depth += i32::from(it == '<');
        let is_outside = depth <= 0;
        depth -= i32::from(it == '>');
        is_outside
    };
    name.chars().filter(is_outside).chain(operator.chars()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_condition_is_found_among_the_arguments() {
        for (source, strings, wanted) in [
            ("CHECK(x > 0); y", &[][..], "x > 0"),
            ("CHECK (f(a, ')') /* , */ &&\n  b, \"a, b\");", &[], "f(a, ')') && b"),
            ("CHECK(\"message\", n < 1'000, return);", &["message"], "n < 1'000"),
            ("CHECK(ok);", &["ok.c", "not ok"], "ok"),
            ("CHECK(log, x>0);", &["x>0"], "x>0"),
            ("CHECK(x > 0);", &["failed: x > 0"], "x > 0"),
            ("CHECK_EQ(a + 1, b);", &["a + 1 == b"], "a + 1 == b"),
            ("CHECK_EQ(a, b);", &["a.c"], "CHECK_EQ(a, b)"),
            ("POP(s);", &["s->len > 0"], "s->len > 0"),
            ("assert!(x > 0);", &[], "x > 0"),
            ("UNREACHABLE();", &[], "UNREACHABLE()"),
            ("UNREACHABLE;", &[], "UNREACHABLE"),
            ("die(code);", &[], "die(code)"),
        ] {
            let strings: Vec<_> = strings.iter().map(|&it| it.to_owned()).collect();
            assert_eq!(condition(source.bytes(), "ns::die", &strings).as_deref(), Some(wanted));
        }
    }

    #[test]
    fn source_that_is_no_macro_gives_no_condition() {
        for source in ["", "(x)", "CHECK", "CHECK(\"x", "row[0]"] {
            assert_eq!(condition(source.bytes(), "die", &[]), None);
        }
    }

    #[test]
    fn instances_of_a_template_have_one_name() {
        assert_eq!(without_template_arguments("a::Map<int, B<c>>::get<2>"), "a::Map::get");
        assert_eq!(without_template_arguments("Box<int>::operator<"), "Box::operator<");
    }
}
