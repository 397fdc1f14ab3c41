//! SARIF 2.1.0, the format of code scanning services.

use std::collections::HashMap;
use std::fs;

use herbrand::llvm::Assertion;
use serde_json::{Value, json};

use super::{Concern, Kind, Level, NO_ASSERTIONS, Report};
use crate::check::baseline::condition;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

struct Rule {
    kind: Kind,
    /// Services know an alert by it, so it must not change.
    id: &'static str,
    level: Level,
    title: &'static str,
    description: &'static str,
    help: &'static str,
}

const RULES: [Rule; 3] = [
    Rule {
        kind: Kind::Unknown,
        id: "unknown-assertion",
        level: Level::Warning,
        title: "An assertion is not proved",
        description: "No proof was found that the assertion holds. It may well be true.",
        help: "The message names the obstacle, if one is known. With --baseline, only the \
            assertions that lose their proofs are reported.",
    },
    Rule {
        kind: Kind::Regression,
        id: "lost-proof",
        level: Level::Error,
        title: "An assertion has lost its proof",
        description: "The assertion holds in the baseline, and is unknown now.",
        help: "Check whether the change lets the assertion fail. If it does not, accept the loss \
            with --update-baseline.",
    },
    Rule {
        kind: Kind::UndefinedBehaviour,
        id: "undefined-behaviour",
        level: Level::Warning,
        title: "An assertion is reached only through undefined behaviour",
        description: "Every run that gets to the assertion has undefined behaviour on its way.",
        help: "Remove the undefined behaviour, since proofs assume that there is none.",
    },
];

pub(super) fn log(report: &Report) -> Value {
    let fingerprints = fingerprints(report.findings.assertions());
    let mut results = Vec::new();
    for concerns in report.concerns().chunk_by(|a, b| a.assertion.file == b.assertion.file) {
        let source = fs::read(&concerns[0].assertion.file).unwrap_or_default();
        let lines = Vec::from_iter(source.split(|&it| it == b'\n'));
        for concern in concerns {
            let mut result = result(concern, &lines, &fingerprints[concern.index]);
            if report.standing.is_some() {
                // What a baseline excuses is not listed.
                result["baselineState"] = "new".into();
            }
            results.push(result);
        }
    }
    let mut remarks = report.remarks();
    // In SARIF, a notification of an error would mean that the run itself has failed.
    remarks.iter_mut().for_each(|(level, _)| *level = Level::Warning.min(*level));
    if report.findings.assertions().is_empty() {
        remarks.push((Level::Warning, NO_ASSERTIONS.to_owned()));
    }
    log_of(results, &remarks, true)
}

pub(super) fn failure(message: &str) -> Value {
    log_of(Vec::new(), &[(Level::Error, message.to_owned())], false)
}

fn log_of(results: Vec<Value>, remarks: &[(Level, String)], is_successful: bool) -> Value {
    let rules = RULES.map(|rule| {
        json!({
            "id": rule.id,
            "shortDescription": { "text": rule.title },
            "fullDescription": { "text": rule.description },
            "help": { "text": rule.help },
            "defaultConfiguration": { "level": rule.level.name() },
        })
    });
    let notifications = remarks
        .iter()
        .map(|(level, text)| json!({ "level": level.name(), "message": message(text) }));
    let driver = json!({
        "name": "herbrand",
        "semanticVersion": env!("CARGO_PKG_VERSION"),
        "rules": rules,
    });
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": driver },
            "invocations": [{
                "executionSuccessful": is_successful,
                "toolExecutionNotifications": Vec::from_iter(notifications),
            }],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

fn result(concern: &Concern, lines: &[&[u8]], fingerprint: &str) -> Value {
    let index = RULES.iter().position(|it| it.kind == concern.kind).expect("each kind has a rule");
    json!({
        "ruleId": RULES[index].id,
        "ruleIndex": index,
        "level": RULES[index].level.name(),
        "message": message(&concern.message),
        "locations": [{
            "physicalLocation": {
                "artifactLocation": artifact(&concern.assertion.file),
                "region": region(concern.assertion, lines),
            },
        }],
        "partialFingerprints": { "assertion/v1": fingerprint },
    })
}

/// In SARIF, `{0}` is a placeholder and `[a](b)` is a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}

fn artifact(file: &str) -> Value {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let path: String = file.bytes().map(encode).collect();
    match path.starts_with('/') {
        true => json!({ "uri": format!("file://{path}") }),
        false => json!({ "uri": path, "uriBaseId": "%SRCROOT%" }),
    }
}

/// Clang counts columns in bytes, and SARIF in characters. Without a column, it is the whole line.
fn region(assertion: &Assertion, lines: &[&[u8]]) -> Value {
    let line = assertion.line.max(1);
    let mut region = json!({ "startLine": line });
    if let Some(bytes) = (assertion.column as usize).checked_sub(1)
        && let Some(before) = lines.get(line as usize - 1).and_then(|it| it.get(..bytes))
    {
        region["startColumn"] = (String::from_utf8_lossy(before).chars().count() + 1).into();
    }
    region
}

/// Names each assertion without its line. Twins are numbered whatever their verdicts, so that a
/// proof of one does not rename the next.
fn fingerprints(assertions: &[Assertion]) -> Vec<String> {
    let mut counts = HashMap::new();
    let fingerprint = |Assertion { file, function, text, .. }: &Assertion| {
        let function = function.as_deref().unwrap_or_default();
        let hash = fnv1a(&format!("{file}\0{function}\0{}", condition(text)));
        format!("{hash:016x}:{}", counts.entry(hash).and_modify(|it| *it += 1).or_insert(1))
    };
    assertions.iter().map(fingerprint).collect()
}

/// Unlike the standard library's hash, it is the same in every release.
fn fnv1a(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}
