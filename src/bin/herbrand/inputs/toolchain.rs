//! What the name and the place of a build's compiler tell, without running it.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use super::flags::Flags;

/// Where a distribution installs its cross compilers.
const SYSTEM: &str = "/usr";
const DRIVERS: [&str; 6] = ["gcc", "g++", "cc", "c++", "clang", "clang++"];
/// The targets whose names have no dash. Any other word before a driver's name is a wrapper's.
const SHORT_TARGETS: [&str; 3] = ["avr", "mingw32", "msp430"];
/// The wrappers that are known to compile for this machine.
const HOST_PREFIXES: [&str; 9] =
    ["afl", "c89", "c99", "ccache", "color", "hfuzz", "llvm", "musl", "zig"];
/// Their flags are not those of GCC, or their names do not tell their targets.
const UNSUPPORTED: [&str; 8] =
    ["cl", "clang-cl", "icx-cl", "armcc", "iccarm", "sdcc", "cl430", "cl2000"];

#[derive(Default)]
pub(super) struct Toolchain {
    /// The compiler as the command has it.
    program: String,
    /// The target as its name has it.
    prefix: Option<String>,
    pub(super) is_gcc: bool,
    pub(super) is_cxx: bool,
}

impl Toolchain {
    pub(super) fn of(program: &str) -> Result<Self, String> {
        let name = program_name(program);
        let unversioned = name.trim_end_matches(|it: char| it.is_ascii_digit()).strip_suffix('-');
        if UNSUPPORTED.contains(&&*unversioned.unwrap_or(name).to_lowercase()) {
            return Err(format!("{name} is not supported, as it is neither GCC nor clang"));
        }
        let (prefix, driver) = match name {
            "emcc" | "em++" => ("wasm32-unknown-emscripten", "clang"),
            _ => split_name(name).unwrap_or(("", name)),
        };
        let is_target = prefix.contains('-') || SHORT_TARGETS.contains(&prefix);
        Ok(Self {
            program: program.to_owned(),
            prefix: is_target.then(|| prefix.to_owned()),
            is_gcc: DRIVERS.contains(&driver) && !driver.starts_with("clang"),
            is_cxx: name.contains("++") || matches!(name, "CC" | "mpicxx" | "icpx" | "icpc"),
        })
    }

    /// A note for the user, if only a guess tells the target.
    pub(super) fn doubt(&self, flags: &Flags) -> Option<String> {
        let name = program_name(&self.program);
        let is_for_host = |(it, _): (&str, _)| it.is_empty() || HOST_PREFIXES.contains(&it);
        let is_known =
            self.prefix.is_some() || split_name(name).is_some_and(is_for_host) || has_target(flags);
        (!is_known).then(|| {
            format!("{name} is taken to compile for this machine; if not, pass -- --target=TRIPLE")
        })
    }

    /// The flags that make clang compile as this compiler does. The build's own override them.
    pub(super) fn defaults(&self, flags: &Flags, is_cxx: bool, directory: &Path) -> Vec<String> {
        let Some(prefix) = &self.prefix else { return Vec::new() };
        let mut defaults = Vec::new();
        // Spelled otherwise than clang's own, this machine's triple would upset the linking.
        if !is_this_machine(prefix) {
            defaults.push(format!("--target={}", triple(prefix)));
        }
        if self.is_gcc {
            defaults.extend(gcc_defaults(prefix, flags).iter().map(|&it| it.to_owned()));
        }
        if !["--sysroot", "-isysroot", "-nostdinc", "-nostdlibinc"].iter().any(|it| flags.has(it)) {
            let root = self.root(directory).unwrap_or_else(|| SYSTEM.into());
            let found = header_flags(&root, prefix, is_cxx);
            // This machine's headers would describe another target.
            let is_foreign = !has_target(flags) && !clang_has_headers(prefix);
            defaults.extend(
                found.unwrap_or_else(|| Vec::from_iter(is_foreign.then(|| "-nostdlibinc".into()))),
            );
        }
        defaults
    }

    /// The folder above the compiler's `bin`, if it is installed here.
    fn root(&self, directory: &Path) -> Option<PathBuf> {
        let folders = if self.program.contains('/') {
            vec![directory.to_owned()]
        } else {
            env::split_paths(&env::var_os("PATH")?).collect()
        };
        let mut found = folders.iter().filter_map(|it| it.join(&self.program).canonicalize().ok());
        // A cache may be linked to under the compiler's name.
        let program = found.find(|it| is_driver(&it.to_string_lossy()))?;
        program.ancestors().nth(2).map(Path::to_owned)
    }
}

pub(super) fn program_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path).trim_end_matches(".exe")
}

pub(super) fn is_driver(path: &str) -> bool {
    split_name(program_name(path)).is_some()
}

fn has_target(flags: &Flags) -> bool {
    flags.has("--target=") || flags.has("-target")
}

/// Splits `arm-none-eabi-g++-12` into `arm-none-eabi` and `g++`.
fn split_name(name: &str) -> Option<(&str, &str)> {
    let mut rest = name;
    loop {
        let (prefix, last) = rest.rsplit_once('-').unwrap_or(("", rest));
        let driver = last.trim_end_matches(|it: char| it.is_ascii_digit() || it == '.');
        if DRIVERS.contains(&driver) {
            return Some((prefix, driver));
        }
        // Only a version or a variant, such as `posix`, follows the driver.
        if prefix.is_empty() || !driver.chars().all(char::is_alphabetic) {
            return None;
        }
        rest = prefix;
    }
}

/// The name that clang has for a target of GCC.
fn triple(prefix: &str) -> &str {
    match prefix {
        "riscv-none-elf" | "riscv-none-embed" => "riscv32-unknown-elf",
        "mingw32" => "i686-w64-mingw32",
        other => other,
    }
}

/// Where GCC's defaults for a target give a program another meaning than clang's.
fn gcc_defaults(prefix: &str, flags: &Flags) -> &'static [&'static str] {
    let abi = flags.kept.iter().rev().find_map(|it| it.name.strip_prefix("-mabi="));
    let has_system = ["linux", "bsd", "rtems"].iter().any(|it| prefix.contains(it));
    let is_bare_eabi = abi.map_or(prefix.contains("eabi") && !has_system, |it| it == "aapcs");
    match prefix.split('-').next().unwrap_or(prefix) {
        arch if is_bare_eabi && (arch.starts_with("arm") || arch.starts_with("thumb")) => {
            &["-fshort-enums"]
        }
        "avr" => &["-fno-delete-null-pointer-checks"],
        "msp430" => &["-fno-delete-null-pointer-checks", "-funsigned-char"],
        "xtensa" => &["-funsigned-char"],
        _ => &[],
    }
}

fn is_this_machine(prefix: &str) -> bool {
    cfg!(all(target_os = "linux", target_env = "gnu"))
        && prefix.split('-').next() == Some(env::consts::ARCH)
        && (prefix.ends_with("-linux-gnu") || prefix.ends_with("-linux"))
}

/// Whether clang looks for the headers of a target in the right place.
fn clang_has_headers(prefix: &str) -> bool {
    let has = |folder: &str| Path::new(SYSTEM).join("include").join(folder).is_dir();
    let is_multilib = cfg!(target_arch = "x86_64") && prefix.contains("86-linux") && has("bits");
    let has_own_search = prefix.contains("apple") || prefix.contains("mingw");
    is_this_machine(prefix) || is_multilib || has_own_search || has(prefix)
}

/// The flags for the target's C and C++ libraries, if they are in one of the usual places.
fn header_flags(root: &Path, prefix: &str, is_cxx: bool) -> Option<Vec<String>> {
    let own = root.join(prefix);
    let sysroots = [own.join("libc"), own.join("sysroot"), root.join("sysroot")];
    if let Some(sysroot) = sysroots.iter().find(|it| it.join("usr/include").is_dir()) {
        let (sysroot, root) = (sysroot.display(), root.display());
        return Some(vec![format!("--sysroot={sysroot}"), format!("--gcc-toolchain={root}")]);
    }
    let candidates = [own.join("include"), root.join("lib").join(prefix).join("include")];
    let include = candidates.into_iter().find(|it| it.join("stdlib.h").is_file())?;
    let mut folders = Vec::new();
    let versions = fs::read_dir(include.join("c++")).into_iter().flatten().flatten();
    if is_cxx && let Some(newest) = versions.map(|it| it.path()).max_by_key(|it| major(it)) {
        folders.extend([newest.join(prefix), newest]);
    }
    folders.push(include);
    // Debian keeps the headers that are alike for all its targets there.
    folders.extend(
        (prefix.contains("linux") && root == Path::new(SYSTEM)).then(|| root.join("include")),
    );
    let folders = folders.iter().map(|it| format!("-idirafter{}", it.display()));
    // MinGW's C++ library lies elsewhere, and clang finds it.
    Some(folders.chain((!prefix.contains("mingw")).then(|| "-nostdlibinc".to_owned())).collect())
}

fn major(version: &Path) -> Option<u32> {
    version.file_name()?.to_str()?.split('.').next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_target_is_what_precedes_the_driver() {
        for (program, prefix) in [
            ("/opt/bin/arm-none-eabi-g++-12.2", Some("arm-none-eabi")),
            ("x86_64-w64-mingw32-gcc-posix.exe", Some("x86_64-w64-mingw32")),
            ("aarch64-linux-android21-clang", Some("aarch64-linux-android21")),
            ("avr-gcc", Some("avr")),
            ("/opt/arm-gcc/cc", None),
            ("clang++-19", None),
            ("gcc13", None),
            ("musl-gcc", None),
            ("afl-clang-fast", None),
        ] {
            assert_eq!(Toolchain::of(program).unwrap().prefix.as_deref(), prefix, "{program}");
        }
    }
}
