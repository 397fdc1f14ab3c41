//! Compiles the C++ part, and links the shared LLVM whose symbols a plugin expects to find.

use std::env;
use std::process::Command;

fn llvm_config(question: &str) -> String {
    let program = env::var("LLVM_CONFIG").unwrap_or_else(|_| "llvm-config-22".to_owned());
    match Command::new(&program).args(["--link-shared", question]).output() {
        Ok(output) if output.status.success() => {
            String::from_utf8_lossy(&output.stdout).trim().to_owned()
        }
        _ => panic!("`{program} {question}` failed; install llvm-22-dev, or set LLVM_CONFIG"),
    }
}

fn main() {
    println!("cargo::rerun-if-changed=src/llvm/passes.cpp");
    println!("cargo::rerun-if-env-changed=LLVM_CONFIG");
    let version = llvm_config("--version");
    assert!(version.starts_with("22."), "the tester needs LLVM 22, not {version}");

    let mut build = cc::Build::new();
    build.cpp(true).warnings(false).debug(false).opt_level(0).define("NDEBUG", None);
    for flag in llvm_config("--cxxflags").split_whitespace() {
        build.flag(flag);
    }
    build.file("src/llvm/passes.cpp").compile("passes");

    let directory = llvm_config("--libdir");
    println!("cargo::rustc-link-search={directory}");
    println!("cargo::rustc-link-arg=-Wl,-rpath,{directory}");
    for library in llvm_config("--libs").split_whitespace() {
        println!("cargo::rustc-link-lib={}", library.trim_start_matches("-l"));
    }
}
