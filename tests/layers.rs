//! The modules of `src` form layers: none imports another that imports it, and only `llvm` knows LLVM.
//!
//! This reads the paths in the source, without its tests. A name that a parent takes from one of its
//! children counts as that child's. One that the parent defines itself may be used by every child.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The modules whose children must form layers. Deeper down, one type is often spread over files.
const PARENTS: [&str; 9] = [
    "lib",
    "lib::analysis",
    "lib::llvm",
    "lib::text",
    "bin",
    "bin::check",
    "bin::compare",
    "bin::inputs",
    "bin::check::report",
];

/// The source of each module, without comments and tests, by a path such as `lib::llvm::pass`.
fn modules() -> BTreeMap<String, String> {
    fn visit(path: &Path, name: String, found: &mut BTreeMap<String, String>) {
        if path.is_dir() {
            for entry in path.read_dir().unwrap() {
                let path = entry.unwrap().path();
                match path.file_stem().unwrap().to_str().unwrap() {
                    "tests" | "bin" => {}
                    "lib" | "main" | "mod" => visit(&path, name.clone(), found),
                    child => visit(&path, format!("{name}::{child}"), found),
                }
            }
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source = fs::read_to_string(path).unwrap();
            let lines = source.lines().take_while(|&line| line != "mod tests {");
            found.insert(
                name,
                lines.flat_map(|line| [line.split("//").next().unwrap(), "\n"]).collect(),
            );
        }
    }
    let (src, mut found) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), BTreeMap::new());
    visit(&src, "lib".into(), &mut found);
    visit(&src.join("bin/herbrand"), "bin".into(), &mut found);
    found
}

/// Adds the paths that `a::b` or `a::{b, c::d}` at the start of `text` stands for. Returns the rest.
fn expand<'a>(prefix: &str, text: &'a str, paths: &mut Vec<String>) -> &'a str {
    let text = text.trim_start();
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
    let (start, mut rest) = text.split_at(end.unwrap_or(text.len()));
    let path = format!("{prefix}{start}");
    if !path.ends_with("::") || !rest.starts_with('{') {
        paths.push(path);
        return rest;
    }
    while !rest.starts_with('}') {
        rest = expand(&path, &rest[1..], paths);
        rest = &rest[rest.find([',', '}']).unwrap()..];
    }
    &rest[1..]
}

/// The paths within its crate that a module names, from the root.
fn paths(module: &str, source: &str) -> Vec<String> {
    let mut found = Vec::new();
    for (start, _) in
        ["crate::", "super::", "self::"].iter().flat_map(|it| source.match_indices(it))
    {
        if !source[..start].ends_with("::") && !source[..start].ends_with("pub(in ") {
            expand("", &source[start..], &mut found);
        }
    }
    let resolve = |path: &String| {
        let mut segments: Vec<_> = module.split("::").collect();
        for segment in path.split("::") {
            match segment {
                "crate" => segments.truncate(1),
                "super" => _ = segments.pop(),
                "self" | "" => {}
                _ => segments.push(segment),
            }
        }
        segments.join("::")
    };
    found.iter().map(resolve).collect()
}

/// For each child of `parent`, the other children that it uses.
fn imports(modules: &BTreeMap<String, String>, parent: &str) -> BTreeMap<String, BTreeSet<String>> {
    let below = |path: &str| {
        let rest = path.strip_prefix(parent)?.strip_prefix("::")?;
        rest.split("::").next().map(str::to_owned)
    };
    let mut owners = BTreeMap::new();
    for path in paths(parent, &modules[parent]) {
        if let Some(child) = below(&path) {
            owners.insert(path.rsplit("::").next().unwrap().to_owned(), child);
        }
    }
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for (module, source) in modules {
        let Some(child) = below(module) else { continue };
        for name in paths(module, source).iter().filter_map(|path| below(path)) {
            let is_module = modules.contains_key(&format!("{parent}::{name}"));
            let owner = if is_module { Some(&name) } else { owners.get(&name) };
            imports
                .entry(child.clone())
                .or_default()
                .extend(owner.filter(|&it| *it != child).cloned());
        }
    }
    imports
}

/// Peels off the top and the bottom layer until what is left lies on or between circles.
fn circles(mut imports: BTreeMap<String, BTreeSet<String>>) -> BTreeMap<String, BTreeSet<String>> {
    loop {
        let before = imports.clone();
        imports.retain(|module, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && before.values().any(|used| used.contains(module))
        });
        if imports == before {
            return imports;
        }
    }
}

#[test]
fn no_imports_form_a_circle() {
    let modules = modules();
    let mut found = PARENTS.map(|parent| (parent, circles(imports(&modules, parent)))).to_vec();
    found.retain(|(_, left)| !left.is_empty());
    assert!(found.is_empty(), "these modules import each other: {found:#?}");
}

#[test]
fn a_circle_is_found_through_braces_and_through_the_parent() {
    let modules = [
        ("lib", "pub use self::b::B;"),
        ("lib::a", "use crate::{B, d::D as E};"),
        ("lib::b", ""),
        ("lib::b::inner", "fn f() { super::super::a::f() }"),
        ("lib::c", "use super::a::{self, A};"),
        ("lib::d", ""),
    ];
    let modules = modules.map(|(name, source)| (name.to_owned(), source.to_owned())).into();
    assert_eq!(Vec::from_iter(circles(imports(&modules, "lib")).into_keys()), ["a", "b"]);
}

#[test]
fn only_llvm_knows_llvm() {
    for (module, source) in modules() {
        let names_the_pass = paths(&module, &source).iter().any(|it| it.starts_with("lib::llvm"));
        assert!(!names_the_pass || module.starts_with("lib::llvm"), "{module} uses `llvm`");
        let goes_round_the_handles = source.contains("llvm_sys") || source.contains("extern \"C\"");
        let is_the_edge = module.starts_with("lib::llvm::ir") || module == "lib::llvm::plugin";
        assert!(!goes_round_the_handles || is_the_edge, "{module} calls LLVM itself");
    }
}
