//! The entry points that LLVM and the shim call.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::ir::Host;
use super::ir::ffi::{self, RawHost, Text};
use super::{Job, LLVM_MAJOR, pass};

/// LLVM's `PassPluginLibraryInfo`.
#[repr(C)]
struct PluginInfo {
    api_version: u32,
    name: *const c_char,
    version: *const c_char,
    register: unsafe extern "C" fn(*mut c_void),
    #[cfg(not(feature = "llvm19"))]
    before_code_generation: Option<extern "C" fn()>,
}

/// Runs when the plugin is mapped (see build.rs). `-fplugin` and `-load` do no more than that, and
/// the debug counter has to exist before the host reads the flags that follow them.
#[unsafe(no_mangle)]
extern "C" fn herbrand_on_load() {
    refuse_other_versions();
    ffi::herbrand_loaded();
}

#[unsafe(no_mangle)]
extern "C" fn llvmGetPassPluginInfo() -> PluginInfo {
    PluginInfo {
        api_version: if cfg!(feature = "llvm19") { 1 } else { 2 },
        name: c"herbrand".as_ptr(),
        version: concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast(),
        register: ffi::herbrand_register,
        #[cfg(not(feature = "llvm19"))]
        before_code_generation: None,
    }
}

/// Another LLVM lays its classes out differently, so not even its error reporting can be used.
fn refuse_other_versions() {
    let host = match ffi::herbrand_host_version() {
        0 => version_in_file_name(&ffi::herbrand_host_library().to_owned()),
        major => Some(major),
    };
    if host == Some(LLVM_MAJOR) {
        return;
    }
    let found = host.map_or("an unknown LLVM".to_owned(), |major| format!("LLVM {major}"));
    let rebuild = match host {
        Some(19) => ", or rebuild herbrand with `--features llvm19`",
        Some(22) => ", or rebuild herbrand without `--features llvm19`",
        _ => "",
    };
    pass::print(&format!(
        "error: herbrand was built for LLVM {LLVM_MAJOR} but was loaded into {found}. \
         Use opt-{LLVM_MAJOR}, clang-{LLVM_MAJOR} or ld.lld-{LLVM_MAJOR}{rebuild}.\n"
    ));
    unsafe extern "C" {
        safe fn _exit(status: c_int) -> !;
    }
    // `exit` would join lld's threads, which may be waiting for the loader's lock that is held here.
    _exit(1);
}

/// The 14 in `libLLVM-14.so.1`.
fn version_in_file_name(path: &str) -> Option<u32> {
    let (_, rest) = path.rsplit_once("libLLVM")?;
    rest.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn herbrand_run(host: RawHost, module: *mut c_void, job: Job, options: Text) {
    // SAFETY: the shim passes the state of the running pass, which outlives this call.
    let host = unsafe { Host::new(host, module) };
    // The analysis has a guard of its own. A panic that gets here may have left half an edit.
    if catch_unwind(AssertUnwindSafe(|| pass::run(&host, job, &options.to_owned()))).is_err() {
        host.fail("internal error while editing the module; please report it");
    }
}

#[cfg(debug_assertions)]
#[unsafe(no_mangle)]
extern "C" fn herbrand_is_guard_removed(name: Text) -> bool {
    str::from_utf8(name.bytes()).is_ok_and(crate::guards::is_removed)
}
