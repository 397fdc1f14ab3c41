//! Parses expressions with variables and functions, and evaluates each several times.

use evalexpr::{DefaultNumericTypes, HashMapContext, build_operator_tree};

const LINE: &str = "a = % * 3 + 7; b = max(a, %, %) - (a / %); s = \"@\" + \"@\"; \
    (if(a > b && len(s) < 12, math::sqrt(a), b ^ 0.5), s, a != b || !(b <= %))\n";

fn run() {
    let mut context = HashMapContext::<DefaultNumericTypes>::new();
    let mut results = String::new();
    for line in workload::expand(LINE, 200).lines() {
        let tree = build_operator_tree(line).unwrap();
        for _ in 0..4 {
            tree.eval_with_context_mut(&mut context).unwrap();
        }
        results += &tree.eval_with_context_mut(&mut context).unwrap().to_string();
    }
    println!("{:08x}", workload::checksum(results));
}

workload::main!(run);
