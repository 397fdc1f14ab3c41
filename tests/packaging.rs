//! What the build and the packages take for granted about files that no compiler compares.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The lines after `start`, up to the next empty one.
fn paragraph<'a>(text: &'a str, start: &str) -> Vec<&'a str> {
    let lines = text.split_once(start).unwrap().1.lines().skip(1);
    lines.take_while(|it| !it.is_empty()).filter(|it| !it.starts_with('#')).collect()
}

#[test]
fn the_library_by_itself_has_the_dependencies_that_it_is_tested_with() {
    let (whole, library) = (read("Cargo.toml"), read("library/Cargo.toml"));
    assert_eq!(paragraph(&library, "[dependencies]"), paragraph(&whole, "[dependencies]"));
}

#[test]
fn all_packages_have_one_version() {
    let version = env!("CARGO_PKG_VERSION");
    assert!(read("library/Cargo.toml").contains(&format!("\nversion = \"{version}\"")));
    let cmake = read("cmake/HerbrandConfigVersion.cmake");
    assert!(cmake.contains(&format!("set(PACKAGE_VERSION {version})")));
}

/// The name of the function whose definition starts on this line, as clang-format lays it out.
fn function_on(line: &str) -> Option<&str> {
    let (head, _) = line.split_once('(').filter(|_| line.starts_with(char::is_alphabetic))?;
    head.rsplit([' ', '*', '&']).next().filter(|&it| it != "static_assert")
}

/// build.rs compiles the shim as one unit, where a call could pick the overload of another file.
#[test]
fn no_two_files_of_the_shim_define_functions_of_one_name() {
    let shim = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/llvm/shim");
    let mut homes = BTreeMap::new();
    for path in shim.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|it| it == "cpp") {
            for name in read(&path).lines().filter_map(function_on) {
                let name = name.trim_start_matches("herbrand::").to_owned();
                let home = homes.entry(name.clone()).or_insert_with(|| path.clone());
                assert_eq!(*home, path, "both define {name}");
            }
        }
    }
    assert!(homes.contains_key("makesPoison") && homes.contains_key("herbrand_register"));
}
