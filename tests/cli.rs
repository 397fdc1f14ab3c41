//! The `herbrand` command, as a user runs it.

use std::fmt::Write;
use std::process::{Command, Stdio};

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

struct Outcome {
    code: i32,
    stdout: String,
    stderr: String,
}

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let mut command = cargo_bin_cmd!("herbrand");
    let output = command.args(arguments).write_stdin(input.as_ref()).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Outcome { code: output.status.code().expect("no signal"), stdout, stderr }
}

fn json(command: &str, source: &str) -> Value {
    serde_json::from_str(&run(&[command, "--json", "-"], source).stdout).unwrap()
}

fn example(name: &str) -> String {
    std::fs::read_to_string(format!("examples/{name}.hb")).unwrap()
}

fn verdicts(source: &str) -> Vec<String> {
    let assertions = json("check", source)["assertions"].take();
    assertions.as_array().unwrap().iter().map(|it| it["verdict"].as_str().unwrap().into()).collect()
}

fn notes(command: &str, source: &str) -> Vec<String> {
    let notes = json(command, source)["notes"].take();
    notes.as_array().unwrap().iter().map(|it| it["message"].as_str().unwrap().into()).collect()
}

/// What `infer` lists at the end of the first procedure.
fn at_exit(source: &str) -> Vec<String> {
    let points = json("infer", source)["procedures"][0]["points"].take();
    let equalities = points.as_array().unwrap().last().unwrap()["equalities"].as_array().unwrap();
    let text = |it: &Value| format!("{} = {}", it["left"], it["right"]).replace('"', "");
    equalities.iter().map(text).collect()
}

fn precondition(source: &str, procedure: usize, post: &str) -> Value {
    let entries = json("summaries", source)["procedures"][procedure]["transformer"].take();
    entries.as_array().unwrap().iter().find(|it| it["post"] == post).unwrap()["pre"].clone()
}

/// A program in which `p0` runs 2^`levels` times for each call of `p`.
fn doubling(main: &str, p0: &str, levels: usize) -> String {
    let mut source = format!("global x, y;\nmain() {{ {main} }}\np0() {{ {p0} }}\n");
    for level in 1..=levels {
        writeln!(source, "p{level}() {{ p{0}(); p{0}(); }}", level - 1).unwrap();
    }
    source + &format!("p() {{ p{levels}(); }}")
}

#[test]
fn the_assertions_of_the_papers_programs_hold_and_are_inferred() {
    for (name, equality) in [
        ("recursion", "x = y"),
        ("unrestricted", "x = y"),
        ("restricted", "y = f(2, h(x))"),
        ("small-terms", "x3 = g(x2, x2)"),
        ("repeated-hole", "y = f(x, x)"),
        ("ground-solution", "x = f(a, y, g(b))"),
        ("multi-variable", "x = f(g(y), z)"),
        ("locals", "y = g(x)"),
    ] {
        let outcome = run(&["check", &format!("examples/{name}.hb")], "");
        assert_eq!(outcome.code, 0, "{name}");
        assert!(outcome.stdout.contains(&format!("{equality} holds\n")), "{name}");
        assert!(at_exit(&example(name)).contains(&equality.to_owned()), "{name}");
    }
}

#[test]
fn summaries_are_the_last_rows_of_the_round_robin_tables() {
    for (name, letter) in [("recursion", "f(_, _)"), ("unrestricted", "f(_, a, _)")] {
        let rounds = ["_".to_owned(), letter.to_owned(), letter.replace('_', letter)];
        let row =
            rounds.map(|it| format!("A {} ≐ B {}", it.replace('_', "x"), it.replace('_', "y")));
        assert_eq!(precondition(&example(name), 1, "A x ≐ B y"), json!(row));
    }
    let at_point_3 = json!(["A a ≐ B a", "A f(a, a) ≐ B f(a, a)"]);
    assert_eq!(precondition(&example("recursion"), 0, "A x ≐ B y"), at_point_3);
}

#[test]
fn summaries_quantify_locals_and_unknowns() {
    let source = "global x, y; main() { local t; x := g(t); y := t; } idle() {} spin() { spin(); }";
    assert_eq!(precondition(source, 0, "A x ≐ B y"), json!(["A g(•) ≐ B"]));
    assert_eq!(precondition(source, 0, "A x ≐ C"), Value::Null);
    let text = run(&["summaries", "-"], source).stdout;
    assert!(text.ends_with("⟦idle⟧ = Id\n⟦spin⟧ = true, since spin never returns\n"), "{text}");
}

#[test]
fn a_failing_assertion_shows_a_path_and_two_values() {
    let outcome = run(&["check", "examples/failing.hb"], "");
    assert_eq!(outcome.code, 1);
    assert_eq!(outcome.stdout.matches("while (*) taken").count(), 2);
    assert!(outcome.stdout.contains("f(f(a, a), a)\n  the right side is f(a, f(a, a))\n"));
}

#[test]
fn the_json_of_check() {
    let source = "global x, y;\nmain() { if (*) { x := f(x, y); }\nassert x = a; }";
    let message = "`f(x, y)` has several variables, so some equalities may stay undecided";
    let expected = json!({
        "all_hold": false,
        "assertions": [{
            "line": 3, "column": 1, "procedure": "main", "left": "x", "right": "a",
            "verdict": "fails",
            "counterexample": {
                "steps": "1",
                "path": [{ "line": 2, "depth": 0, "statement": "if (*)", "taken": false }],
                "left": "?1", "right": "a",
                "unknowns": [{ "name": "?1", "variable": "x", "line": 2 }],
                "definitions": [], "all_defined": true,
            },
        }],
        "notes": [{ "line": 2, "column": 19, "message": message }],
    });
    assert_eq!(json("check", source), expected);
}

#[test]
fn two_calls_that_run_alike_choose_different_values() {
    let source = "global x, y; main() { p(); y := x; p(); assert x = y; } p() { x := ?; }";
    let found = &json("check", source)["assertions"][0]["counterexample"];
    assert_eq!([&found["left"], &found["right"]], ["?1", "?2"]);
}

#[test]
fn unreachable_code_neither_fails_nor_spoils() {
    let source = "global x;
        main() { x := a; p(); if (*) { spin(); x := b; p(); assert a = b; } assert x = a; }
        p() { assert x = a; }
        spin() { assert x = b; spin(); }
        unused() { x := c; p(); assert a = b; }";
    assert_eq!(verdicts(source), ["unreachable", "holds", "holds", "fails", "unreachable"]);
    assert!(run(&["check", "-"], source).stdout.contains("holds vacuously"));
}

#[test]
fn paths_and_terms_of_exponential_size_are_never_expanded() {
    let steps = "x := f(x, x); y := f(y, y);";
    let source = doubling("y := x; p(); assert x = y; p0(); assert x = f(y, y);", steps, 200);
    assert_eq!(verdicts(&source), ["holds", "fails"]);
    let power = num_bigint::BigUint::from(1u8) << 200u32;
    let found = &json("check", &source)["assertions"][1]["counterexample"];
    assert_eq!(found["left"], format!("f(•, •)^{power} f(?1, ?1)"));
    assert_eq!(found["right"], format!("f(•, •)^{} f(?1, ?1)", &power + 1u8));
    assert_eq!(found["steps"], (&power * 4u8 + 4u8).to_string());

    let source = doubling("x := y; p();", "x := g(x);", 200);
    assert_eq!(at_exit(&source), [format!("x = g(•)^{power} y")]);
}

#[test]
fn a_long_word_without_a_period_gets_named_rules() {
    let mut source = "global x, y; main() { x := y; p90(); assert x = y; }".to_owned();
    source += "p0() { x := g(x); } p1() { x := h(x); }";
    (2..=90).for_each(|i| write!(source, "p{i}() {{ p{}(); p{}(); }}", i - 1, i - 2).unwrap());
    let found = &json("check", &source)["assertions"][0]["counterexample"];
    assert_eq!(found["all_defined"], false);
    let listing = run(&["infer", "-"], &source).stdout;
    assert!(listing.contains("\nwhere\n    $1 = ") && listing.len() < 100_000);
}

#[test]
fn a_refuted_template_is_not_taken_apart_hole_by_hole() {
    let grow = "x := f(x, x); y := f(y, y);".repeat(100);
    let source =
        format!("global x, y; main() {{ {grow} p(); assert x = y; }} p() {{ y := g(y); }}");
    assert_eq!(verdicts(&source.replace("g(y)", "y")), ["fails"]);
}

/// The summary of `p` has no solution over small terms, but `h(k(a))` is fixed at the call.
#[test]
fn an_inferred_template_may_have_a_large_subterm() {
    let source = "global x, y, z;
        main() { z := a; q(); p(); z := ?; }
        q() { z := k(z); }
        p() { if (*) { x := f(g(z), h(z)); y := g(z); } else { x := f(m(g(z)), h(z)); y := m(g(z)); } }";
    assert_eq!(at_exit(source), ["x = f(y, h(k(a)))"]);
}

/// `A y = B y` subsumes `A g y = B g y` for a large `y`, which leaves one ground equality.
#[test]
fn one_ground_equality_can_stand_for_several_values() {
    let source = "global x, y; main() { y := a; q(); p(); }
        q() { y := g(y); } p() { x := y; if (*) { x := g(x); y := g(y); } }";
    assert_eq!(at_exit(source), ["x = y"]);
}

#[test]
fn an_equality_may_join_unknown_and_ground_parts() {
    let source = "global x, y, z;
        main() { if (*) { z := a; x := f(y, a); } else { z := b; x := f(y, b); } }";
    assert_eq!(at_exit(source), ["x = f(y, z)"]);
}

#[test]
fn infer_goes_as_deep_as_an_assertion_can_and_notes_what_is_deeper() {
    let program = |depth: usize| {
        let start = "if (*) { z := a; x := f(y, a); } else { z := b; x := f(y, b); }";
        let grow = "x := g(x);".repeat(depth - 1);
        format!("global x, y, z; main() {{ {start} p(); }} p() {{ {grow} }}")
    };
    assert_eq!(at_exit(&program(1000)), ["x = g(•)^999 f(y, z)"]);
    assert_eq!(notes("infer", &program(1000)), [""; 0]);
    assert_eq!(at_exit(&program(1001)), [""; 0]);
    let [note] = &notes("infer", &program(1001))[..] else { panic!("not one note") };
    assert!(note.contains("`x`") && note.contains("the limit of 1000"), "{note}");
}

#[test]
fn a_term_with_exponentially_many_variables_is_inferred_in_compressed_form() {
    let start = "local s, t; if (*) { t := a; x := k(s, a); } else { t := b; x := k(s, b); } p();";
    assert_eq!(at_exit(&doubling(start, "x := f(x, x);", 6)), ["x = f(•, •)^64 k(s, t)"]);
}

/// One run has `y` deep inside `x`, which must not pass for an equality that is too deep to list.
#[test]
fn a_coincidence_in_one_run_gets_no_note() {
    let main = "x := a; y := a; if (*) { x := b; } if (*) { y := b; } p();";
    let source = doubling(main, "x := g(x);", 50);
    assert_eq!((at_exit(&source), notes("infer", &source)), (vec![], vec![]));
}

#[test]
fn a_class_is_one_chain_and_a_variable_has_one_term() {
    let source =
        "global u, v, w, x, y, z; main() { v := g(u); w := g(v); x := w; y := a; z := a; }";
    let listing = run(&["infer", "-"], source).stdout;
    assert!(listing.ends_with("// v = g(u); w = x = g(v); y = z = a\n}\n"), "{listing}");
    assert_eq!(at_exit(source), ["v = g(u)", "w = x", "w = g(v)", "y = z", "y = a", "z = a"]);
}

#[test]
fn right_hand_sides_with_several_variables_are_taken_as_written() {
    let program = |between: &str| {
        format!(
            "global x, y, z, w; main() {{ x := f(y, z); {between} w := f(y, z); assert x = w; }}"
        )
    };
    assert_eq!(verdicts(&program("")), ["holds"]);
    assert_eq!(at_exit(&program("")), ["x = w", "x = f(y, z)"]);
    // The failed proof does not name this path.
    let report = json("check", &program("if (*) { z := g(z); }"));
    let found = &report["assertions"][0]["counterexample"];
    assert_eq!([&found["left"], &found["right"]], ["f(?1, ?2)", "f(?1, g(?2))"]);
}

#[test]
fn what_is_neither_proved_nor_refuted_is_undecided() {
    // Only a run of 2^60 steps refutes the second.
    let main = "y := ?; x := y; p(); assert x = y; assert x = z;";
    let source = doubling(main, "x := f(x, z); y := f(y, z);", 60) + "global z;";
    assert_eq!(verdicts(&source), ["holds", "undecided"]);
    let Outcome { code, stdout, .. } = run(&["check", "-"], &source);
    assert!(code == 1 && stdout.contains("x = z is undecided") && stdout.ends_with("1 of 2\n"));
    assert!(notes("infer", &source).iter().any(|note| note.contains("the limit on steps")));
}

#[test]
fn a_counterexample_shows_where_calls_return() {
    let source = "global x; main() { p(); }
        p() { local t; if (*) { x := t; p(); assert x = t; }
        }";
    let text = run(&["check", "-"], source).stdout;
    let end = "if (*) not taken\n       3 |       return from p\n       3 |     return from p\n  the left";
    assert!(text.contains(end), "{text}");
    let path = json("check", source)["assertions"][0]["counterexample"]["path"].take();
    let returns = [3, 2].map(|depth| json!({ "line": 3, "depth": depth, "procedure": "p" }));
    assert_eq!(path[7]["returns"], json!(returns));
}

#[test]
fn a_long_path_shows_both_ends_and_counts_every_step() {
    let source =
        format!("global x; main() {{ {} }} p() {{ x := g(x); }}", "p(); assert x = a;".repeat(150));
    for (calls, assertion) in (1..).zip(json("check", &source)["assertions"].as_array().unwrap()) {
        let found = &assertion["counterexample"];
        let path = found["path"].as_array().unwrap();
        let omitted = path.iter().filter_map(|it| it["omitted"].as_str()?.parse::<usize>().ok());
        assert_eq!(
            (path.len(), path.len() + omitted.sum::<usize>()),
            (100.min(2 * calls), 2 * calls)
        );
        assert_eq!(found["steps"], (2 * calls).to_string());
    }
}

#[test]
fn likely_mistakes_get_a_note() {
    let source = "global x; main() { local t; x := p(x); x := p(a); q(); } p() {} q() { x := t; }";
    for command in ["check", "infer", "summaries"] {
        let [procedure, local] = &notes(command, source)[..] else { panic!("not two notes") };
        assert!(procedure.starts_with("`p` is a procedure"), "{procedure}");
        assert!(local.starts_with("`t` is a local of `main`"), "{local}");
        assert_eq!(run(&[command, "-"], source).code, 0);
    }
    assert_eq!(notes("check", "main() { local t; t := a; } p() { local t; t := g(t); }"), [""; 0]);
}

#[test]
fn the_papers_sign_is_read_and_foreign_keywords_are_names() {
    let source =
        "global var, return; main() { var := return; for(); assert var ≐ return; } for() {}";
    assert_eq!(verdicts(source), ["holds"]);
}

/// Only `c1` on both sides survives `p`, so pairs of constants must be told apart.
#[test]
fn many_constants_in_templates_keep_their_cases() {
    let mut source = "global x, y; main() {".to_owned();
    for i in 0..40 {
        write!(source, "x := c{i}; y := c{i}; p(); assert f(x, c{i}) = f(y, c{i});").unwrap();
    }
    source += "} p() { if (*) { x := f(x, c1); y := f(c1, y); } }";
    let holding: Vec<_> = (0..).zip(verdicts(&source)).filter(|(_, it)| it == "holds").collect();
    assert_eq!(holding, [(1, "holds".to_owned())]);
}

#[test]
fn reports_that_are_too_large_are_refused() {
    let names: Vec<_> = (0..8000).map(|i| format!("v{i}")).collect();
    let source = format!("global {}; main() {{ {} := a; }}", names.join(","), names.join(" := a;"));
    for command in ["infer", "summaries"] {
        let Outcome { code, stderr, .. } = run(&[command, "-"], &source);
        assert!(code == 2 && stderr.contains("past the limit of"), "{stderr}");
        assert!(json(command, &source)["error"]["message"].is_string());
    }
    assert_eq!(run(&["check", "-"], &source).code, 0);
}

#[test]
fn the_listing_is_a_program_and_the_picture_has_its_edges() {
    let listing = run(&["infer", "examples/multi-variable.hb"], "").stdout;
    assert_eq!(run(&["infer", "-"], &listing).stdout, listing);
    let picture = run(&["infer", "--dot", "examples/recursion.hb"], "").stdout;
    assert!(picture.contains("p0_2 -> p0_3 [label=\" p()\"];\n    p0_3 [label=\"x = y\"];"));
}

#[test]
fn bad_input_is_quoted_with_its_place() {
    for (source, column, message) in [
        ("main() { q(); }", 10, "there is no procedure `q`"),
        ("main() { assert f(a) = f(a, a); }", 24, "`f` has 2 arguments here, but 1 on line 2"),
        ("p() {}", 7, "the program has no procedure `main`"),
        ("main() { x := a; }", 10, "`x` is not declared"),
        ("global é; main() { é = a; }", 22, "expected `:=`, found `=`"),
        ("global x; main() { x := x(a); }", 25, "`x` is a variable"),
        ("global x, x; main() {}", 11, "declared twice"),
        ("global x; main() { local x; }", 26, "already declared as a global"),
        ("main() {} main() {}", 11, "defined twice"),
        ("main(x) {}", 6, "no parameters"),
        ("main() { main(); local t; }", 18, "at the start of a procedure"),
        ("main() { if (c) {} }", 14, "expected `*`"),
        ("main() { main()\n}", 16, "expected `;`"),
        ("main() {", 9, "found the end of the file"),
        ("main() { /* no */ }", 10, "a comment starts with `//`"),
        ("main() { \u{200b} }", 10, "U+200B"),
        ("var x, y; main() {}", 1, "there is no `var`; declare variables with `global x;`"),
        ("main() { int t; }", 10, "or `local x;`"),
        ("void main() {}", 1, "a procedure is written `name() { ... }`"),
        ("main() { assert a == a; }", 20, "written `assert x = y;`"),
        ("main() { assert(a = a); }", 16, "written `assert x = y;`"),
        ("global x; main() { x := x + 1; }", 27, "as in `add(x, 1)`"),
        ("global x; main() { x := x * 2; }", 27, "as in `add(x, 1)`"),
        ("global x; main() { x := *; }", 25, "written `?`"),
        ("global x; main() { x := main(); }", 30, "a call is a statement"),
        ("global x := a; main() {}", 10, "a declaration has no value"),
        ("main() { return; }", 10, "a procedure ends at its `}`"),
        ("main() { return(a); }", 10, "a procedure ends at its `}`"),
        ("main() { if (*) { main(); } else if (*) {} }", 34, "write `else { if (*) { ... } }`"),
        ("main() { if (*) main(); }", 17, "always has braces"),
        ("main() { for (;;) {} }", 10, "written `while (*) { ... }`"),
        ("main() { loop() } loop() {}", 17, "expected `;`, found `}`\n"),
    ] {
        let source = format!("// A comment.\n{source}");
        let Outcome { code, stdout, stderr } = run(&["check", "-"], &source);
        assert_eq!((code, stdout.as_str()), (2, ""), "{source}");
        let place = format!("<stdin>:2:{column}\n");
        assert!(stderr.contains(message) && stderr.contains(&place), "{stderr}");
        assert!(stderr.contains("2 | ") && stderr.contains('^'), "{stderr}");
        assert_eq!(json("infer", &source)["error"]["column"], column);
    }
    let missing = run(&["check", "examples/none.hb"], "");
    assert!(missing.code == 2 && missing.stderr.contains("cannot read examples/none.hb"));
}

#[test]
fn every_way_of_saving_a_file_gives_one_result() {
    let clean = example("failing").replace('x', "größe").replace("step", "歩");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{clean}");
    let variants: [Vec<u8>; 9] = [
        marked.clone().into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace("    ", "\t").into(),
        clean.replacen('ö', "o\u{308}", 2).into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
        utf16(&clean, u16::to_be_bytes),
    ];
    let expected = run(&["check", "-"], &clean).stdout;
    assert!(expected.contains("größe = y fails"));
    for variant in variants {
        assert_eq!(run(&["check", "-"], variant).stdout, expected);
    }
    for (bytes, cause) in [
        (&b"global gr\xf6sse;"[..], "0xF6 is not valid UTF-8"),
        (b"\xff\xfe\0\0m\0\0\0", "UTF-32"),
        (b"\xff\xfem\0a", "middle of a UTF-16 character"),
        (b"\xff\xfem\0\0\xd8a\0", "not valid UTF-16"),
    ] {
        let outcome = run(&["check", "-"], bytes);
        assert!(outcome.code == 2 && outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
}

#[test]
fn nesting_and_size_have_limits() {
    let blocks = |depth: usize| {
        let (open, close) = ("while (*) {".repeat(depth), "}".repeat(depth));
        format!("global x; main() {{ {open} x := g(x); {close} assert x = x; }}")
    };
    let terms = |depth: usize| {
        let term = format!("{}x{}", "g(".repeat(depth), ")".repeat(depth));
        format!("global x, y; main() {{ y := {term}; assert y = {term}; }}")
    };
    for command in ["check", "infer", "summaries"] {
        assert_eq!([blocks(1000), terms(1000)].map(|it| run(&[command, "-"], it).code), [0, 0]);
    }
    for source in [blocks(1001), terms(1001), terms(100_000), " ".repeat((16 << 20) + 1)] {
        let Outcome { code, stderr, .. } = run(&["check", "-"], source);
        assert!(code == 2 && stderr.contains("the limit of") && stderr.len() < 1000, "{stderr}");
    }
}

#[test]
fn long_chains_of_statements_and_calls_need_no_deep_stack() {
    let mut source = format!("global x; main() {{ {} p0(); }}", "x := g(x);".repeat(20_000));
    (0..20_000).for_each(|i| write!(source, "p{i}() {{ p{}(); }}", i + 1).unwrap());
    source += "p20000() { assert x = a; }";
    let found = &json("check", &source)["assertions"][0]["counterexample"];
    assert_eq!([&found["steps"], &found["left"]], ["40001", "g(•)^19999 g(?1)"]);
}

#[test]
fn a_closed_pipe_keeps_the_exit_code() {
    for options in [&[][..], &["--json"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_herbrand"));
        command.args(["check", "examples/failing.hb"]).args(options);
        let output = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
    }
}
