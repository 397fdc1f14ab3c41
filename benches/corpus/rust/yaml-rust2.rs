//! Loads YAML in block and flow style, with anchors, and emits it again.

use yaml_rust2::{YamlEmitter, YamlLoader};

const ENTRY: &str = "- id: % # @\n  name: &a \"@\\t@\"\n  tags: [@, %.%, {@: ~}, *a]\n  \
    text: |\n    @ @\n    %\n  owner:\n    - @: 'it''s @'\n    - true\n";

fn run() {
    let mut text = workload::expand(ENTRY, 150);
    for _ in 0..4 {
        let documents = YamlLoader::load_from_str(&text).unwrap();
        text.clear();
        YamlEmitter::new(&mut text).dump(&documents[0]).unwrap();
    }
    println!("{:08x}", workload::checksum(text));
}

workload::main!(run);
