//! What users of an earlier version rely on.
//!
//! `baseline.jsonl` has the exit code and the JSON of each command on each example, as commit
//! 78f7490 gave them. Reports may gain keys, and `infer` may choose other equalities.

use std::collections::HashMap;
use std::fmt::{Debug, Display};

use assert_cmd::cargo::cargo_bin_cmd;
use herbrand::{Error, Invariants, Program, Summaries, Verdicts};
use serde::Serialize;
use serde_json::Value;

/// Replaces variables by their right-hand sides until none is left that has one.
fn expand(term: &str, equalities: &HashMap<&str, &str>) -> String {
    let pieces = term.split_inclusive(['(', ')', ',', ' ']).map(|piece| {
        let (name, mark) = piece.split_at(piece.trim_end_matches(['(', ')', ',', ' ']).len());
        equalities.get(name).map_or(name.to_owned(), |it| expand(it, equalities)) + mark
    });
    pieces.collect()
}

fn pairs(equalities: &Value) -> impl Iterator<Item = (&str, &str)> {
    let all = equalities.as_array().unwrap().iter();
    all.map(|it| (it["left"].as_str().unwrap(), it["right"].as_str().unwrap()))
}

fn assert_extends(new: &Value, old: &Value, place: &str) {
    match old {
        _ if place.ends_with("/equalities") => {
            let listed = pairs(new).collect();
            for (left, right) in pairs(old) {
                assert_eq!(expand(left, &listed), expand(right, &listed), "{place}");
            }
        }
        Value::Object(fields) => {
            for (key, old) in fields {
                let place = format!("{place}/{key}");
                assert_extends(new.get(key).expect(&place), old, &place);
            }
        }
        Value::Array(items) => {
            assert_eq!(new.as_array().map(Vec::len), Some(items.len()), "{place}");
            for (index, old) in items.iter().enumerate() {
                assert_extends(&new[index], old, &format!("{place}/{index}"));
            }
        }
        _ => assert_eq!(new, old, "{place}"),
    }
}

#[test]
fn the_examples_keep_their_exit_codes_and_json() {
    for line in include_str!("baseline.jsonl").lines() {
        let old: Value = serde_json::from_str(line).unwrap();
        let [command, file] = ["command", "file"].map(|key| old[key].as_str().unwrap());
        let output = cargo_bin_cmd!("herbrand").args([command, "--json", file]).output().unwrap();
        assert_eq!(old["code"], output.status.code().unwrap(), "{command} {file}");
        let new = serde_json::from_slice(&output.stdout).unwrap();
        assert_extends(&new, &old["report"], &format!("{command} {file}"));
    }
}

#[test]
fn the_library_keeps_its_interface() {
    fn text(report: &(impl Clone + Debug + Display + Send + Serialize + Sync + 'static)) -> String {
        report.to_string()
    }
    let program: Program =
        Program::parse("a", "global x; main() { x := a; assert x = a; }").unwrap();
    let verdicts: Verdicts = program.check();
    assert!(verdicts.all_hold() && text(&verdicts).contains("x = a holds"));
    let invariants: Invariants = program.infer();
    assert!(
        text(&invariants).contains("// x = a") && invariants.dot().to_string().contains("x = a")
    );
    let summaries: Summaries = program.summaries();
    assert!(text(&summaries).contains("A a ≐ C"));

    let error: Error = Program::parse("b", vec![b' '; Program::MAX_BYTES + 1]).unwrap_err();
    assert_eq!((error.line(), error.column()), (1usize, 1usize));
    assert_eq!(text(&error), (&error as &dyn std::error::Error).to_string());
}
