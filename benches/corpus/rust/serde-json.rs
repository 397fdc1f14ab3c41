//! Parses JSON into values, and writes them back in both layouts.

use serde_json::Value;

const RECORD: &str = r#"{"id": %, "name": "@ \"@\" \u00e9", "load": -%.%e-2,
    "tags": [true, null, "@", [%, %]], "owner": {"@": %, "@%": false}},"#;

fn run() {
    let mut text = format!("[{}0]", workload::expand(RECORD, 200));
    for _ in 0..6 {
        let value: Value = serde_json::from_str(&text).unwrap();
        let pretty = serde_json::to_string_pretty(&value).unwrap();
        text = serde_json::from_str::<Value>(&pretty).unwrap().to_string();
    }
    println!("{:08x}", workload::checksum(text));
}

workload::main!(run);
