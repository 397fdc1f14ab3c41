//! Compiles patterns, and finds and replaces their matches.

use regex_lite::Regex;

fn run() {
    let text = workload::expand("the @ of @.@ took % ms (@=%)\n", 300);
    for pattern in [
        r"(\w+)\.(\w+)",
        r"(?m)took (\d{4}) ms .*$",
        r"(?i)\b(HERBRAND|loop|mono[a-z]+)=[1-4]",
        r"\(([^()]*?)\d\)",
    ] {
        let replaced = Regex::new(pattern).unwrap().replace_all(&text, "<$1>");
        println!("{pattern}: {:08x}", workload::checksum(&*replaced));
    }
}

workload::main!(run);
