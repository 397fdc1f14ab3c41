//! Parses XML with namespaces and entities, and walks the tree.

use roxmltree::Document;

const ITEM: &str = "<item id='%' n:kind='@ &amp; @'><!-- @ --><n:name>@ &#65; @</n:name>\n\
    <list xmlns='urn:@'><e v='%'/><e v='%'>@</e></list><![CDATA[@ < %]]><?@ %?></item>\n";

fn run() {
    let text = format!("<all xmlns:n='urn:n'>{}</all>", workload::expand(ITEM, 200));
    for name in ["item", "name", "list", "e"].repeat(3) {
        let document = Document::parse(&text).unwrap();
        let found = document.descendants().filter(|node| node.has_tag_name(name));
        let texts = found.filter_map(|node| node.attribute("v").or(node.text()));
        println!("{name}: {}", texts.map(str::len).sum::<usize>());
    }
}

workload::main!(run);
