//! `herbrand infer` on random programs that are written both in the .hb language and in C.
//!
//! The two have their statements on the same lines. `HERBRAND_TEST_PROGRAMS` sets how many there are.
#![cfg(llvm)]

#[allow(dead_code, reason = "the library's own tests use the rest")]
#[path = "../src/text/tests/generate.rs"]
mod generate;
#[path = "../src/text/tests/unifier.rs"]
mod unifier;

use std::path::Path;
use std::{env, fs, process};

use assert_cmd::cargo::cargo_bin_cmd;
use generate::{Tree, generate};
use serde_json::Value;
use unifier::Unifier;

const PRELUDE: &str = "typedef unsigned long T; enum { a = 1, b = 2 }; static T x, y, z; \
    T any(void); int choose(void); void probe(void); void p0(void), p1(void), p2(void), p3(void);";
const DECLARED: &str = "__attribute__((const)) T f(T, T), g(T), h(T), k(T, T, T);";
/// With these bodies, the terms are arithmetic, and are written as calls again.
const DEFINED: &str = "T f(T u, T v) { return (u * 0x9e3779b97f4a7c15 ^ u >> 29) + v * 31; } \
    T g(T u) { return u * 77 + 5 ^ u >> 7; } T h(T u) { return u > 100 ? u / 3 : u * u + 1000; } \
    T k(T u, T v, T w) { return f(g(u) - v, w); }";
/// Makes many short runs. A run that has used up its steps is abandoned.
const RUNTIME: &str = "
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
static jmp_buf start;
static int runs, steps;
static long checks;
static long step(void) { if (steps++ == 300) longjmp(start, 1); return random(); }
unsigned long any(void) { return step() % 4 ? step() : step() % 3; }
int choose(void) { return step() & 1; }
void probe(void) {}
int check(int holds, const char *text, int line) {
  if (!holds) { printf(\"line %d: %s fails\", line, text); exit(1); }
  return ++checks;
}
int run(void);
int main(void) {
  for (; runs < 300; runs++) if (steps = 0, !setjmp(start)) run();
  printf(\"%ld\", checks);
}";

/// The .hb program, with one trivial assertion at each probe.
fn hb(seed: u64) -> String {
    let mut sample = generate(seed, false);
    sample.claims.fill(vec![(Tree::parse("x"), Tree::parse("x"))]);
    sample.source().0
}

fn in_c(hb: &str, operators: &str) -> String {
    let line = |line: &str| match line {
        "global x, y, z;" => format!("{PRELUDE} {operators}"),
        "assert x = x;" => "probe();".to_owned(),
        _ if line.contains("local") => {
            format!("void {}", line.replace("local s, t;", "T s = any(), t = any();"))
        }
        _ => line.replace(":=", "=").replace('?', "any()").replace('*', "choose()"),
    };
    let body = hb.lines().map(line).collect::<Vec<_>>().join("\n").replace("main()", "p0()");
    body + "\nint main(void) { x = any(); y = any(); z = any(); p0(); return 0; }\n"
}

/// The points of all procedures, and the notes.
fn infer(file: &Path, source: &str, flags: &[&str]) -> (Vec<Value>, Vec<Value>) {
    fs::write(file, source).unwrap();
    let mut command = cargo_bin_cmd!("herbrand");
    let outcome = command.args(["infer", "--json"]).args(flags).arg(file).assert().success();
    let report: Value = serde_json::from_slice(&outcome.get_output().stdout).unwrap();
    let list = |it: &Value| it.as_array().unwrap().clone();
    let points = list(&report["procedures"]).into_iter().flat_map(|it| list(&it["points"]));
    (points.collect(), list(&report["notes"]))
}

/// Its equalities, unless a term is so long that it is written in compressed form.
fn equalities(point: &Value) -> Option<Vec<[&str; 2]>> {
    let side = |it| Value::as_str(it).filter(|it| !it.contains(['$', '•']));
    let all = point["equalities"].as_array().unwrap().iter();
    all.map(|it| Some([side(&it["left"])?, side(&it["right"])?])).collect()
}

fn seeds() -> std::ops::Range<u64> {
    0..env::var("HERBRAND_TEST_PROGRAMS").map_or(60, |it| it.parse().unwrap())
}

#[test]
fn what_is_listed_for_c_implies_all_that_holds_in_its_twin() {
    let (folder, mut compared, mut implied) = (tempfile::tempdir().unwrap(), 0, 0);
    for seed in seeds() {
        let (hb, file) = (hb(seed), |name| folder.path().join(name));
        let (expected, notes) = infer(&file("twin.hb"), &hb, &[]);
        // Only a program beyond the paper's class gets a note.
        if !notes.is_empty() {
            continue;
        }
        let c = in_c(&hb, DECLARED);
        let (found, notes) = infer(&file("twin.c"), &c, &["--whole-program"]);
        assert!(notes.is_empty(), "seed {seed}: {notes:?}");

        let lines: Vec<_> = c.lines().collect();
        for point in &expected {
            let line = point["line"].as_u64().unwrap() as usize;
            let (above, statement) = (lines[line - 2], point["statement"].as_str().unwrap());
            let is_last = lines[line].starts_with("void") || lines[line].starts_with("int");
            let kind = match () {
                () if statement.starts_with("while") => "loop",
                () if is_last => "return",
                () if above.ends_with(");") && !above.starts_with("void") => "call",
                () => continue,
            };
            let own = found.iter().find(|it| it["line"] == line && it["kind"] == kind);
            let place = format!("seed {seed}, {kind} on line {line}: {own:#?}\n{c}");
            let own = own.expect(&place);
            assert_eq!(own["reachable"], point["reachable"], "{place}");
            let Some((listed, wanted)) = equalities(own).zip(equalities(point)) else { continue };
            let mut unifier = Unifier::default();
            for [left, right] in listed {
                let right = right.replace('1', "a").replace('2', "b");
                unifier.unify(&Tree::parse(left), &Tree::parse(&right));
            }
            for sides in wanted {
                let [left, right] = sides.map(|it| unifier.resolve(&Tree::parse(it)));
                assert!(left == right, "{sides:?} does not follow; {place}");
                implied += 1;
            }
            compared += 1;
        }
    }
    println!("{implied} equalities implied at {compared} points");
    assert!(compared > 5 * seeds().count() && implied > 5 * seeds().count());
}

#[test]
fn each_equality_that_is_listed_for_c_survives_being_run() {
    let folder = tempfile::tempdir().unwrap();
    let own = Path::new(env!("HERBRAND_LLVM_BINDIR")).join("clang");
    let clang =
        if own.exists() { own } else { format!("clang-{}", herbrand::llvm::LLVM_MAJOR).into() };
    let compile = |arguments: &[&str]| {
        let mut clang = process::Command::new(&clang);
        assert!(clang.current_dir(&folder).arg("-w").args(arguments).status().unwrap().success());
    };
    fs::write(folder.path().join("runtime.c"), RUNTIME).unwrap();
    compile(&["-c", "runtime.c"]);
    let (mut asserted, mut executed) = (0, 0);
    for seed in seeds() {
        let (hb, file) = (hb(seed), folder.path().join("twin.c"));
        let operators = if seed % 2 == 0 { DECLARED } else { DEFINED };
        let (points, _) = infer(&file, &in_c(&hb, operators), &["--whole-program"]);

        let mut lines: Vec<_> = in_c(&hb, DEFINED).lines().map(str::to_owned).collect();
        let last = lines.len();
        // The first line has the operators, and the last has `main`.
        for point in points
            .iter()
            .filter(|it| it["kind"] != "within" && it["line"] != 1 && it["line"] != last)
        {
            let line = &mut lines[point["line"].as_u64().unwrap() as usize - 1];
            let unreachable = (point["reachable"] == false).then_some(["0", "1"]);
            for [left, right] in equalities(point).into_iter().flatten().chain(unreachable) {
                let check = format!("check({left} == {right}, \"{left} == {right}\", __LINE__)");
                *line = match point["kind"] == "loop" {
                    true => line.replacen("while (", &format!("while ({check}, "), 1),
                    false => format!("{check}; {line}"),
                };
                asserted += 1;
            }
        }
        let checked = format!("int check(int, const char *, int); {}", lines.join("\n"));
        fs::write(&file, &checked).unwrap();
        compile(&["-Dmain=run", "twin.c", "runtime.o", "-o", "twin"]);
        let output = process::Command::new(folder.path().join("twin")).output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success(), "seed {seed}, {printed}\n{checked}");
        executed += printed.parse::<usize>().unwrap();
    }
    println!("{asserted} assertions, executed {executed} times");
    assert!(asserted > 10 * seeds().count() && executed > 10 * asserted);
}
