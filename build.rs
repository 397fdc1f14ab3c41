//! Finds LLVM and compiles the C++ shim against it.
//!
//! With neither LLVM feature there is no pass, and the crate builds with Rust alone.

use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::{env, fs};

const SHIM: &str = "src/llvm/shim";
/// Defines the types that Rust and the shim share.
const FACTS: &str = "src/llvm/ir/facts.rs";

fn main() {
    println!("cargo::rerun-if-changed={SHIM}");
    println!("cargo::rerun-if-changed={FACTS}");
    println!("cargo::rerun-if-env-changed=LLVM_CONFIG");
    println!("cargo::rustc-check-cfg=cfg(llvm)");
    let major = match (cfg!(feature = "llvm19"), cfg!(feature = "llvm22")) {
        (true, _) => 19,
        (false, true) => 22,
        (false, false) => return,
    };
    println!("cargo::rustc-cfg=llvm");
    let llvm = LlvmConfig::find(major);
    let facts = fs::read_to_string(FACTS).expect("part of the package");
    fs::write(output("facts.h"), translate(&facts)).expect("a writable directory");

    let mut shim = cc::Build::new();
    shim.cpp(true).warnings(false).debug(false).opt_level(2).include(output(""));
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

/// The C++ for each type of `source` that has a `repr`, and for each constant that is a literal.
///
/// This goes line by line, as rustfmt lays them out. `is_odr` becomes `IsOdr`, and `Size::UNKNOWN`
/// becomes `SizeUnknown`.
fn translate(source: &str) -> String {
    let lines = source
        .lines()
        .map(|line| line.trim().replace("pub(crate) ", "").replace("pub(super) ", ""));
    let (mut header, mut repr, mut owner) = (String::new(), None, String::new());
    for line in lines.filter(|line| !line.starts_with("//")) {
        let words: Vec<_> =
            line.split(|c| " ,:;<>(){}[]=".contains(c)).filter(|word| !word.is_empty()).collect();
        match (repr.as_deref(), &words[..]) {
            (_, ["#", "repr", wanted]) => repr = Some(wanted.to_string()),
            (_, ["#", ..]) => {}
            (None, ["impl", name]) => owner = name.to_string(),
            (None, ["const", name, .., number])
                if number.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                let (name, number) = (pascal_case(name), number.replace('_', ""));
                header += &format!("inline constexpr auto {owner}{name} = {number};\n");
            }
            (None, _) => {}
            (Some(_), []) if line == "}" => {
                header += "};\n";
                repr = None;
            }
            (Some("transparent"), ["struct", name, inner]) => {
                header += &format!("using {name} = {};\n", cpp_type(inner));
                repr = None;
            }
            (Some("C"), ["struct", name, ..]) => header += &format!("struct {name} {{\n"),
            (Some("C"), [field, ty, length]) if line.contains('[') => {
                header += &format!("  {} {}[{length}];\n", cpp_type(ty), pascal_case(field));
            }
            (
                Some("C"),
                [field, "Option", ty @ ("Func" | "Val" | "Tag")]
                | [field, ty]
                | [field, ty @ "Text", _],
            ) => {
                header += &format!("  {} {};\n", cpp_type(ty), pascal_case(field));
            }
            (Some(ty), ["enum", name]) => {
                header += &format!("enum class {name} : {} {{\n", cpp_type(ty))
            }
            (Some(_), [variant]) => header += &format!("  {variant},\n"),
            (Some(_), _) => fail(&format!("{FACTS}: cannot translate `{line}` into C++")),
        }
    }
    header
}

/// A name that is not listed must be that of a translated type, or else the shim does not compile.
fn cpp_type(name: &str) -> String {
    let listed = match name {
        "bool" => "bool",
        "u8" => "uint8_t",
        "u16" => "uint16_t",
        "u32" => "uint32_t",
        "u64" => "uint64_t",
        "i64" => "int64_t",
        "usize" => "uintptr_t",
        "Address" => "const void *",
        "Opcode" => "LLVMOpcode",
        "Val" => "llvm::Value *",
        "Inst" => "llvm::Instruction *",
        "Func" => "llvm::Function *",
        "MDNode" => "llvm::MDNode *",
        _ => return format!("herbrand::{name}"),
    };
    listed.to_owned()
}

fn pascal_case(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_uppercase() + &word[1..].to_lowercase()).collect()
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
