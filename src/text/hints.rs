//! What to write instead of the habits of other languages.
//!
//! Words such as `var` and `return` are names like any other. So these are consulted only once the
//! parser has failed, and never change what is accepted.

use super::lexer::{ARITHMETIC, ASSIGNMENT, Token};
use super::source::Fault;

const DECLARATIONS: [&str; 12] = [
    "var", "let", "const", "int", "long", "char", "bool", "float", "double", "auto", "static",
    "mut",
];
const HEADINGS: [&str; 8] = ["void", "fn", "def", "func", "function", "proc", "procedure", "sub"];
const BRANCH: &str = "a branch has no condition: `(*)` goes either way";
const ELSE_IF: &str = "write `else { if (*) { ... } }`";
const EQUALITY: &str = "an assertion is written `assert x = y;`";

/// Improves on the `fault` of a statement or declaration that begins with `tokens`, of which the
/// parser has accepted `read`.
pub(super) fn explain(mut fault: Fault, tokens: &[Token], read: usize, in_body: bool) -> Fault {
    let text = |index: usize| tokens.get(index).map_or("", |token| token.text);
    if let Some(message) = for_word(tokens, in_body).filter(|_| read <= 3) {
        return tokens[0].fault(format!("there is no {}; {message}", tokens[0]));
    }
    let hint = match (text(0), text(read.wrapping_sub(1)), text(read)) {
        (_, "else", "if") => ELSE_IF,
        ("if" | "while", "if" | "while" | "(", _) => BRANCH,
        ("if" | "while", ")" | "else", _) => "a block always has braces",
        ("assert", "assert", "(") | ("assert", "=", "=") | ("assert", _, ":=") => EQUALITY,
        ("global" | "local", _, "=" | ":=") => {
            "a declaration has no value; assign one in a procedure"
        }
        (_, ":=", "*") => "an arbitrary value is written `?`",
        (_, _, "*") => ARITHMETIC,
        (_, "(", ")") if in_body => {
            "an atom has no parentheses, and a call is a statement of its own"
        }
        (_, _, "=") if in_body && read == 1 => ASSIGNMENT,
        (_, _, "=" | ":=") if !in_body && read == 1 => {
            "statements belong in a procedure, such as `main() { ... }`"
        }
        _ => return fault,
    };
    fault.message = format!("{}; {hint}", fault.message);
    fault
}

/// The hint for a keyword of another language, where it cannot be meant as a name.
fn for_word(tokens: &[Token], in_body: bool) -> Option<&'static str> {
    let [first, second, ..] = tokens else { return None };
    let is_heading = !in_body && second.is_name() && tokens.get(2).is_some_and(|it| it.text == "(");
    let is_call = second.text == "(" && tokens.get(2).is_some_and(|it| it.text == ")");
    Some(match first.text {
        _ if second.text == ":=" || is_call => return None,
        word if is_heading && (HEADINGS.contains(&word) || DECLARATIONS.contains(&word)) => {
            "a procedure is written `name() { ... }`"
        }
        word if DECLARATIONS.contains(&word) && second.is_name() => {
            "declare variables with `global x;` outside procedures, or `local x;` at the start of one"
        }
        _ if !in_body => return None,
        "return" => "a procedure ends at its `}`, and leaves its results in globals",
        "elif" | "elsif" | "elseif" => ELSE_IF,
        "for" | "do" | "loop" | "repeat" | "break" | "continue" | "goto" => {
            "a loop is written `while (*) { ... }`, and may end before any round"
        }
        "call" if second.is_name() => "a call is written `name();`",
        "skip" | "pass" => "a block may be empty",
        "havoc" if second.is_name() => "write `x := ?;`",
        "assume" => BRANCH,
        _ => return None,
    })
}
