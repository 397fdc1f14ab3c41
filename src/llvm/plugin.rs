//! The entry points that LLVM and the shim call.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};

use super::ir::ffi::{Scratch, Slice, Text};
use super::ir::{Host, Job, Round, Stage};
use super::{LLVM_MAJOR, pass, rounds};

unsafe extern "C" {
    fn herbrand_register(pass_builder: *mut c_void);
    safe fn herbrand_host_version() -> u32;
    safe fn herbrand_host_library() -> Scratch;
    safe fn herbrand_loaded();
    safe fn _exit(status: c_int) -> !;
}

/// LLVM's `PassPluginLibraryInfo`.
#[repr(C)]
struct PluginInfo {
    api_version: u32,
    name: *const c_char,
    version: *const c_char,
    register: unsafe extern "C" fn(*mut c_void),
    #[cfg(llvm_since = "22")]
    before_code_generation: Option<extern "C" fn()>,
}

/// Runs when the plugin is mapped (see build.rs). `-fplugin` and `-load` do no more than that, and
/// the debug counter has to exist before the host reads the flags that follow them.
#[unsafe(no_mangle)]
extern "C" fn herbrand_on_load() {
    refuse_other_versions();
    herbrand_loaded();
}

#[unsafe(no_mangle)]
extern "C" fn llvmGetPassPluginInfo() -> PluginInfo {
    PluginInfo {
        api_version: if LLVM_MAJOR >= 22 { 2 } else { 1 },
        name: c"herbrand".as_ptr(),
        version: concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast(),
        register: herbrand_register,
        #[cfg(llvm_since = "22")]
        before_code_generation: None,
    }
}

/// Another LLVM lays its classes out differently, so not even its error reporting can be used.
fn refuse_other_versions() {
    let host = match herbrand_host_version() {
        0 => version_in_file_name(&String::from(herbrand_host_library())),
        major => Some(major),
    };
    if host == Some(LLVM_MAJOR) {
        return;
    }
    let found = host.map_or("an unknown LLVM".to_owned(), |major| format!("LLVM {major}"));
    let rebuild = match host {
        Some(major @ 19..=21) => format!(", or rebuild herbrand with `--features llvm{major}`"),
        Some(22) => format!(", or rebuild herbrand without `--features llvm{LLVM_MAJOR}`"),
        _ => String::new(),
    };
    pass::print(&format!(
        "error: herbrand was built for LLVM {LLVM_MAJOR} but was loaded into {found}. \
         Use opt-{LLVM_MAJOR}, clang-{LLVM_MAJOR} or ld.lld-{LLVM_MAJOR}{rebuild}.\n"
    ));
    // `exit` would join lld's threads, which may be waiting for the loader's lock that is held here.
    _exit(1);
}

/// The 14 in `libLLVM-14.so.1`.
fn version_in_file_name(path: &str) -> Option<u32> {
    let (_, rest) = path.rsplit_once("libLLVM")?;
    rest.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}

#[unsafe(no_mangle)]
extern "C" fn herbrand_rounds(stage: Stage) -> Slice<'static, Round> {
    // The first round reports a bad option.
    rounds::at(stage, &pass::options("").unwrap_or_default()).into()
}

#[unsafe(no_mangle)]
extern "C" fn herbrand_run(host: &Host, job: Job, options: Text) {
    host.enter(|host| pass::run(host, job, &String::from_utf8_lossy(options.get()), None));
}

#[cfg(debug_assertions)]
#[unsafe(no_mangle)]
extern "C" fn herbrand_is_guard_removed(name: Text) -> bool {
    str::from_utf8(name.get()).is_ok_and(crate::guards::is_removed)
}
