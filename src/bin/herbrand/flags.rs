//! `herbrand flags`: what to tell a build so that it loads the plugin.
//!
//! The plugin is found from where the command is, so an installed tree can be moved as a whole.

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::ValueEnum;
use herbrand::llvm::LLVM_MAJOR;

use crate::tools::{self, Tool};

const PLUGIN: &str = "libherbrand.so";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Purpose {
    /// For clang when it compiles (CFLAGS, CXXFLAGS)
    Compile,
    /// For clang when it links with -flto or -flto=thin (LDFLAGS)
    Link,
    /// For rustc (RUSTFLAGS)
    Cargo,
    /// Only the path of the plugin
    Plugin,
}

pub(crate) fn flags(purpose: Purpose) -> Result<String, String> {
    let plugin = text_of(find_plugin()?)?;
    let link = || {
        let mut flags = tools::linker_flags("a link with the pass")?;
        flags.push(format!("-Wl,--load-pass-plugin={plugin}"));
        Ok::<_, String>(flags)
    };
    let flags = match purpose {
        Purpose::Plugin => return Ok(plugin),
        Purpose::Compile => vec![format!("-fpass-plugin={plugin}")],
        Purpose::Link => link()?,
        // The manual's baseline for Rust drops the last flag, so that must be the plugin's.
        Purpose::Cargo => {
            warn_of_newer_rustc();
            let clang = text_of(Tool::Clang.find("a link with the pass")?)?;
            let own = ["-Clinker-plugin-lto".to_owned(), format!("-Clinker={clang}")];
            own.into_iter().chain(link()?.iter().map(|it| format!("-Clink-arg={it}"))).collect()
        }
    };
    if plugin.contains(|c: char| c.is_whitespace() || c == ',') {
        return Err(format!(
            "error: the path {plugin} has a space or a comma, where build tools would split it; \
             install herbrand under another prefix"
        ));
    }
    match flags.iter().find(|it| it.contains(char::is_whitespace)) {
        Some(flag) => Err(format!("error: `{flag}` has a space, where build tools would split it")),
        None => Ok(flags.join(" ")),
    }
}

/// This is no error, since the flags may be for another toolchain than the one that answers here.
fn warn_of_newer_rustc() {
    let rustc = env::var_os("RUSTC").unwrap_or("rustc".into());
    let Ok(about) = Command::new(&rustc).arg("-vV").output() else { return };
    let major = tools::major_after("LLVM version: ", &about.stdout);
    if let Some(major) = major.filter(|&it| it > LLVM_MAJOR) {
        _ = writeln!(
            io::stderr(),
            "warning: {} is built on LLVM {major}, whose bitcode lld {LLVM_MAJOR} cannot read; \
             use herbrand for a newer LLVM, or an older Rust",
            rustc.display()
        );
    }
}

fn text_of(path: PathBuf) -> Result<String, String> {
    let text = path.to_str().map(str::to_owned);
    text.ok_or_else(|| format!("error: the path {} is not UTF-8", path.display()))
}

pub(crate) fn find_plugin() -> Result<PathBuf, String> {
    let command = env::current_exe()
        .map_err(|error| format!("error: cannot tell where this command is: {error}"))?;
    let directory = command.parent().unwrap_or(Path::new("/"));
    let prefix = directory.parent().unwrap_or(directory);
    let installed = prefix.join(format!("lib/herbrand/llvm-{LLVM_MAJOR}/{PLUGIN}"));

    // `cargo run` and `cargo test` renew only the copy in deps/. Of equals, the last one wins.
    let built = [directory.join("deps").join(PLUGIN), directory.join(PLUGIN)];
    let newest = built
        .into_iter()
        .filter_map(|path| Some((path.metadata().ok()?.modified().ok()?, path)))
        .max_by_key(|&(modified, _)| modified);
    match newest {
        Some((_, path)) => Ok(path),
        None if installed.is_file() => Ok(installed),
        None => Err(format!(
            "error: there is no plugin at {} or beside this command.\n\
             `cargo install` delivers only the command. To add the plugin, run this in herbrand's \
             source:\n    scripts/install.sh --llvm {LLVM_MAJOR} --prefix {}",
            installed.display(),
            prefix.display()
        )),
    }
}
