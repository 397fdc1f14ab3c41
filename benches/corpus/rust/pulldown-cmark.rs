//! Renders Markdown with tables, lists, links and footnotes as HTML.

use pulldown_cmark::{Options, Parser, html::push_html};

const SECTION: &str = "## @ %\n\nThe *@* of **@ _@_** is [@](/@/% \"@\") &amp; `@`, ~~not~~ <b>@</b>.\n\
    See [@][] and[^%].\n\n[@]: /page/%\n\n> 1. @\n>    - [x] @ \\* %\n> 2. ![@](%.png)\n\n\
    ```c\n@(%);\n```\n\n| @ | @ |\n|--:|---|\n| % | *@* |\n\n";

fn run() {
    let text = workload::expand(SECTION, 100);
    let mut html = String::new();
    for options in [Options::empty(), Options::all()].repeat(6) {
        html.clear();
        push_html(&mut html, Parser::new_ext(&text, options));
        println!("{} bytes", html.len());
    }
    println!("{:08x}", workload::checksum(html));
}

workload::main!(run);
