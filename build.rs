//! Finds LLVM and compiles the C++ shim against it.
//!
//! With no LLVM feature there is no pass, and the crate builds with Rust alone.

mod build {
    pub mod facts;
    pub mod llvm_config;
}

use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::{env, fs};

use build::llvm_config::{LlvmConfig, VERSIONS};

const SHIM: &str = "src/llvm/shim";
/// Defines the types that Rust and the shim share.
const FACTS: &str = "src/llvm/ir/facts.rs";

fn main() {
    println!("cargo::rerun-if-changed={SHIM}");
    println!("cargo::rerun-if-changed={FACTS}");
    println!("cargo::rerun-if-env-changed=LLVM_CONFIG");
    let values = VERSIONS.map(|it| format!("\"{it}\"")).join(", ");
    println!("cargo::rustc-check-cfg=cfg(llvm, llvm_since, values(none(), {values}))");
    let is_wanted = |major: &u32| env::var_os(format!("CARGO_FEATURE_LLVM{major}")).is_some();
    if let Some(Err(message)) = VERSIONS.into_iter().find(is_wanted).map(build_for) {
        println!("cargo::error={message}");
        exit(1)
    }
}

fn build_for(major: u32) -> Result<(), String> {
    if let Ok(system @ ("macos" | "windows")) = env::var("CARGO_CFG_TARGET_OS").as_deref() {
        return Err(format!(
            "the pass does not support {system}; `--no-default-features` builds the rest"
        ));
    }
    let llvm = LlvmConfig::find(major)?;
    // `cfg` cannot compare numbers, so `llvm_since` holds for this version and each before it.
    println!("cargo::rustc-cfg=llvm");
    println!("cargo::rustc-cfg=llvm=\"{major}\"");
    for earlier in VERSIONS.into_iter().filter(|&it| it <= major) {
        println!("cargo::rustc-cfg=llvm_since=\"{earlier}\"");
    }
    println!("cargo::rustc-env=HERBRAND_LLVM_MAJOR={major}");
    println!("cargo::rustc-env=HERBRAND_LLVM_BINDIR={}", llvm.ask("--bindir")?);
    compile_shim(major, &llvm)?;

    // The plugin uses the host's LLVM. Lazy binding lets it load far enough to name a wrong one.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-z,lazy");
    weaken_data_references()?;
    // A constructor would be linked into every user of the crate, and would need LLVM there.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-init=herbrand_on_load");

    // The command has no host, so it alone links LLVM.
    let (libdir, libraries) = (llvm.ask("--libdir")?, llvm.ask("--libs")?);
    let search = [format!("-L{libdir}"), format!("-Wl,-rpath,{libdir}")];
    for argument in search.iter().map(String::as_str).chain(libraries.split_whitespace()) {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
    Ok(())
}

fn compile_shim(major: u32, llvm: &LlvmConfig) -> Result<(), String> {
    let facts = fs::read_to_string(FACTS).expect("part of the package");
    let header = build::facts::translate(&facts).map_err(|error| format!("{FACTS}: {error}"))?;
    fs::write(output("facts.h"), header).expect("a writable directory");
    // LLVM's headers take far longer to compile than any file of ours, so all files form one unit.
    // tests/packaging.rs keeps their private names apart.
    let includes = shim_sources().into_iter().map(|name| format!("#include \"{name}\"\n"));
    fs::write(output("shim.cpp"), String::from_iter(includes)).expect("a writable directory");

    let mut shim = cc::Build::new();
    shim.cpp(true).warnings(false).debug(false).opt_level(2).include(SHIM).include(output(""));
    shim.define("HERBRAND_LLVM_MAJOR", major.to_string().as_str());
    if env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none() {
        shim.define("NDEBUG", None);
    }
    for flag in llvm.ask("--cxxflags")?.split_whitespace() {
        shim.flag(flag);
    }
    // Hosts that were built without RTTI, such as rustc's LLVM, lack the type information.
    shim.flag("-fno-rtti").flag("-fvisibility=hidden").flag("-fvisibility-inlines-hidden");
    // That check would keep a reference to LLVM alive in programs that use only the Rust API.
    shim.define("LLVM_DISABLE_ABI_BREAKING_CHECKS_ENFORCING", "1");
    shim.file(output("shim.cpp")).compile("herbrand_shim");
    Ok(())
}

fn shim_sources() -> Vec<String> {
    let entries = Path::new(SHIM).read_dir().expect("the shim is part of the package");
    let names = entries.map(|entry| entry.expect("a readable directory").file_name());
    let names = names.filter_map(|name| name.into_string().ok());
    let mut sources: Vec<_> = names.filter(|name| name.ends_with(".cpp")).collect();
    sources.sort();
    sources
}

fn output(name: &str) -> PathBuf {
    Path::new(&env::var_os("OUT_DIR").expect("set by cargo")).join(name)
}

/// Data is never bound lazily, so a variable or a vtable that another LLVM lacks would stop the
/// load with a mangled name. A weak reference lets it go on to the check of the version.
fn weaken_data_references() -> Result<(), String> {
    let archive = output("libherbrand_shim.a");
    let patterns = ["--weaken-symbol=_ZN4llvm*E", "--weaken-symbol=_ZTVN4llvm*"];
    match Command::new("objcopy").arg("--wildcard").args(patterns).arg(archive).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("objcopy failed on the shim ({status})")),
        Err(error) => Err(format!("cannot run objcopy, which is part of binutils: {error}")),
    }
}
