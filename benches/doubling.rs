//! Times the analysis on the doubling family, in which `p_i` calls `p_(i-1)` twice.
//!
//! Run it with `cargo bench --bench doubling`. Each figure is the median of five runs, from the
//! source text to the finished report.

use std::fmt::Write;
use std::hint::black_box;
use std::time::Instant;

use herbrand::Program;

const RUNS: usize = 5;

/// `p0` keeps `x = g(y)` by words that are conjugate but not equal.
fn source(levels: usize, assertion: &str) -> String {
    let mut source = format!(
        "global x, y;
         main() {{ x := g(y); while (*) {{ p{levels}(); }} assert {assertion}; }}
         p0() {{ x := g(f(x, x)); y := f(g(y), g(y)); }}\n"
    );
    for level in 1..=levels {
        writeln!(source, "p{level}() {{ p{0}(); p{0}(); }}", level - 1).expect("a string grows");
    }
    source
}

fn milliseconds(source: &str, command: impl Fn(Program) -> String) -> f64 {
    let mut times = [(); RUNS].map(|()| {
        let start = Instant::now();
        black_box(command(Program::parse("doubling", source).expect("a program")));
        start.elapsed()
    });
    times.sort();
    times[RUNS / 2].as_secs_f64() * 1e3
}

fn check(source: &str, holds: bool) -> f64 {
    milliseconds(source, |program| {
        let verdicts = program.check();
        assert_eq!(verdicts.all_hold(), holds);
        verdicts.to_string()
    })
}

fn main() {
    println!("| n | `check`, holds | `check`, fails | `infer` | `summaries` |");
    println!("|--:|--:|--:|--:|--:|");
    for levels in [100, 300, 1000, 3000] {
        let valid = source(levels, "x = g(y)");
        // Only a path through the loop, of more than 2^n steps, refutes this one.
        let invalid = source(levels, "x = g(a)").replace("x := g(y);", "y := a; x := g(y);");
        let times = [
            check(&valid, true),
            check(&invalid, false),
            milliseconds(&valid, |program| program.infer().to_string()),
            milliseconds(&valid, |program| program.summaries().to_string()),
        ];
        println!("| {levels} | {} |", times.map(|time| format!("{time:.1} ms")).join(" | "));
    }
}
