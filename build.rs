//! Finds LLVM and compiles the C++ shim against it.

use std::env;
use std::process::{Command, exit};

const SHIM: [&str; 5] = ["plugin", "driver", "facts", "host", "edit"];

fn main() {
    let major = match (cfg!(feature = "llvm19"), cfg!(feature = "llvm22")) {
        (true, _) => 19,
        (false, true) => 22,
        (false, false) => fail("enable the cargo feature `llvm22` or `llvm19`"),
    };
    let llvm = LlvmConfig::find(major);

    let mut shim = cc::Build::new();
    shim.cpp(true).warnings(false).debug(false).opt_level(2).define("NDEBUG", None);
    for flag in llvm.ask("--cxxflags").split_whitespace() {
        shim.flag(flag);
    }
    // Hosts that were built without RTTI, such as rustc's LLVM, lack the type information.
    shim.flag("-fno-rtti").flag("-fvisibility=hidden").flag("-fvisibility-inlines-hidden");
    // That check would keep a reference to LLVM alive in programs that use only the Rust API.
    shim.define("LLVM_DISABLE_ABI_BREAKING_CHECKS_ENFORCING", "1");
    shim.files(SHIM.map(|name| format!("src/llvm/shim/{name}.cpp"))).compile("herbrand_shim");

    // The plugin uses the host's LLVM. Lazy binding lets it load far enough to name a wrong one.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-z,lazy");
    println!("cargo::rerun-if-changed=src/llvm/shim");
    println!("cargo::rerun-if-env-changed=LLVM_CONFIG");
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
                && config.try_ask("--includedir").is_some_and(|includes| {
                    std::path::Path::new(&includes).join("llvm/IR/Module.h").exists()
                })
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
