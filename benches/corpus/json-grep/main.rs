//! Writes log records as JSON, parses them back and searches them.

use regex::Regex;
use serde_json::{Value, json};

/// Replaces the C library's source of hash seeds, so that every run executes
/// the same instructions.
///
/// # Safety
///
/// `buffer` must be valid for writing `length` bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn getrandom(buffer: *mut u8, length: usize, _flags: u32) -> isize {
    unsafe { buffer.write_bytes(0x5a, length) };
    length as isize
}

fn record(id: usize) -> Value {
    let user = ["ada", "émile", "kurt", "haskell", "alonzo"][id * 7 % 5];
    json!({
        "id": id,
        "load": id as f64 / 7.0,
        "tags": [id % 3 == 0, null, format!("\"{:x}\"", id * 2_654_435)],
        "text": format!("{user}{}@node{}.example took {} ms", id % 97, id % 13, id * id % 1009),
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let lines: Vec<String> = (0..2500).map(|id| record(id).to_string()).collect();
    for pattern in [
        r"(\w+)@node1\d",
        r"took (\d{3}) ms$",
        r"(?i)\b(KURT|ÉMILE)[1-4]",
    ] {
        let regex = Regex::new(pattern)?;
        let (mut matches, mut bytes) = (0, 0);
        for line in &lines {
            let value: Value = serde_json::from_str(line)?;
            let text = value["text"].as_str().ok_or("a record has no text")?;
            if let Some(groups) = regex.captures(text) {
                matches += 1;
                bytes += groups[1].len() + format!("{value:#}").len();
            }
        }
        println!("{pattern}: {matches} records, {bytes} bytes");
    }
    Ok(())
}
