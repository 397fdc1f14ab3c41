//! `herbrand flags`: what to tell a build so that it loads the plugin.
//!
//! The plugin is found from where the command is, so an installed tree can be moved as a whole.

use std::env;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use herbrand::llvm::LLVM_MAJOR;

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
    let plugin = find_plugin()?;
    let plugin = plugin
        .to_str()
        .ok_or_else(|| format!("error: the path {} is not UTF-8", plugin.display()))?;
    if purpose != Purpose::Plugin && plugin.contains(|c: char| c.is_whitespace() || c == ',') {
        return Err(format!(
            "error: the path {plugin} has a space or a comma, where build tools would split it; \
             install herbrand under another prefix"
        ));
    }
    let linker = format!("-fuse-ld=lld-{LLVM_MAJOR}");
    let load = format!("-Wl,--load-pass-plugin={plugin}");
    Ok(match purpose {
        Purpose::Compile => format!("-fpass-plugin={plugin}"),
        Purpose::Link => format!("{linker} {load}"),
        Purpose::Cargo => format!(
            "-Clinker-plugin-lto -Clinker=clang-{LLVM_MAJOR} -Clink-arg={linker} -Clink-arg={load}"
        ),
        Purpose::Plugin => plugin.to_owned(),
    })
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
