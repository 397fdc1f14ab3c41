//! Finds LLVM and compiles the C++ shim against it.
//!
//! With neither LLVM feature there is no pass, and the crate builds with Rust alone.

use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::{env, fs};

const SHIM: &str = "src/llvm/shim";

fn main() {
    println!("cargo::rerun-if-changed={SHIM}");
    println!("cargo::rerun-if-env-changed=LLVM_CONFIG");
    println!("cargo::rustc-check-cfg=cfg(llvm)");
    let major = match (cfg!(feature = "llvm19"), cfg!(feature = "llvm22")) {
        (true, _) => 19,
        (false, true) => 22,
        (false, false) => return,
    };
    println!("cargo::rustc-cfg=llvm");
    let llvm = LlvmConfig::find(major);
    translate_layout();

    let mut shim = cc::Build::new();
    shim.cpp(true).warnings(false).debug(false).opt_level(2);
    if env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none() {
        shim.define("NDEBUG", None);
    }
    for flag in llvm.ask("--cxxflags").split_whitespace() {
        shim.flag(flag);
    }
    // Hosts that were built without RTTI, such as rustc's LLVM, lack the type information.
    shim.flag("-fno-rtti").flag("-fvisibility=hidden").flag("-fvisibility-inlines-hidden");
    // That check would keep a reference to LLVM alive in programs that use only the Rust API.
    shim.define("LLVM_DISABLE_ABI_BREAKING_CHECKS_ENFORCING", "1");
    shim.files(shim_sources()).compile("herbrand_shim");

    // The plugin uses the host's LLVM. Lazy binding lets it load far enough to name a wrong one.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-z,lazy");
    weaken_data_references();
    // A constructor would be linked into every user of the crate, and would need LLVM there.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-init=herbrand_on_load");

    // The command has no host, so it alone links LLVM.
    let libdir = llvm.ask("--libdir");
    let libraries = llvm.ask("--libs");
    let search = [format!("-L{libdir}"), format!("-Wl,-rpath,{libdir}")];
    for argument in search.iter().map(String::as_str).chain(libraries.split_whitespace()) {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

fn shim_sources() -> Vec<PathBuf> {
    let entries = Path::new(SHIM).read_dir().expect("the shim is part of the package");
    let paths = entries.map(|entry| entry.expect("a readable directory").path());
    let mut sources: Vec<_> = paths.filter(|it| it.extension() == Some("cpp".as_ref())).collect();
    sources.sort();
    sources
}

/// Turns the C macro calls of the shim's table of layouts into Rust's.
fn translate_layout() {
    let table = fs::read_to_string(Path::new(SHIM).join("layout.def")).expect("part of the shim");
    fs::write(output("layout.rs"), table.replace('(', "!(")).expect("a writable directory");
}

fn output(name: &str) -> PathBuf {
    Path::new(&env::var_os("OUT_DIR").expect("set by cargo")).join(name)
}

/// Data is never bound lazily, so a variable or a vtable that another LLVM lacks would stop the
/// load with a mangled name. A weak reference lets it go on to the check of the version.
fn weaken_data_references() {
    let archive = output("libherbrand_shim.a");
    let patterns = ["--weaken-symbol=_ZN4llvm*E", "--weaken-symbol=_ZTVN4llvm*"];
    match Command::new("objcopy").arg("--wildcard").args(patterns).arg(archive).status() {
        Ok(status) if status.success() => {}
        Ok(status) => fail(&format!("objcopy failed on the shim ({status})")),
        Err(error) => fail(&format!("cannot run objcopy, which is part of binutils: {error}")),
    }
}

struct LlvmConfig(String);

impl LlvmConfig {
    fn find(major: u32) -> Self {
        let names = match env::var("LLVM_CONFIG") {
            Ok(name) => vec![name],
            Err(_) => vec![format!("llvm-config-{major}"), "llvm-config".to_owned()],
        };
        let is_usable = |config: &Self| {
            config.try_ask("--version").is_some_and(|it| it.starts_with(&format!("{major}.")))
                && config
                    .try_ask("--includedir")
                    .is_some_and(|includes| Path::new(&includes).join("llvm/IR/Module.h").exists())
        };
        names.iter().cloned().map(Self).find(is_usable).unwrap_or_else(|| {
            fail(&format!(
                "LLVM {major} and its headers were not found (tried {}). On Debian, install them with \
                 `sudo apt-get install llvm-{major}-dev llvm-{major}-tools clang-{major} lld-{major}`. \
                 Elsewhere, set LLVM_CONFIG to the llvm-config of LLVM {major}.",
                names.join(" and ")
            ))
        })
    }

    fn try_ask(&self, question: &str) -> Option<String> {
        let output = Command::new(&self.0).args(["--link-shared", question]).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    fn ask(&self, question: &str) -> String {
        self.try_ask(question).unwrap_or_else(|| fail(&format!("`{} {question}` failed", self.0)))
    }
}

fn fail(message: &str) -> ! {
    println!("cargo::error={message}");
    exit(1)
}
