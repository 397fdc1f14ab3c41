//! Runs pipelines in this process, since starting `opt` would take longer than all else together.

use std::ffi::{CStr, CString, c_char, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use inkwell::module::Module;
use llvm_sys::prelude::LLVMModuleRef;

unsafe extern "C" {
    safe fn refinement_create_passes() -> *mut c_void;
    fn refinement_dispose_passes(passes: *mut c_void);
    fn refinement_load_plugin(passes: *mut c_void, path: *const c_char) -> *mut c_char;
    fn refinement_run_passes(
        passes: *mut c_void,
        module: LLVMModuleRef,
        pipeline: *const c_char,
        beliefs: &mut *mut c_char,
    ) -> *mut c_char;
}

/// LLVM's own passes, and those of the plugins that were loaded.
pub struct Passes(*mut c_void);

impl Passes {
    pub fn new() -> Self {
        Self(refinement_create_passes())
    }

    pub fn load(&self, plugin: &Path) -> Result<(), String> {
        let path = CString::new(plugin.as_os_str().as_bytes()).map_err(|it| it.to_string())?;
        // SAFETY: both pointers outlive the call.
        unsafe { outcome(refinement_load_plugin(self.0, path.as_ptr())) }
    }

    /// Fails if a pass reports an error or a warning. Returns the beliefs that one has stated.
    pub fn run(&self, module: &Module, pipeline: &str) -> Result<String, String> {
        let pipeline = CString::new(pipeline).map_err(|it| it.to_string())?;
        let (module, mut beliefs) = (module.as_mut_ptr(), std::ptr::null_mut());
        // SAFETY: the pointers outlive the call, and no analysis keeps one.
        unsafe {
            outcome(refinement_run_passes(self.0, module, pipeline.as_ptr(), &mut beliefs))?;
            Ok(take(beliefs))
        }
    }
}

impl Drop for Passes {
    fn drop(&mut self) {
        // SAFETY: this is the only owner.
        unsafe { refinement_dispose_passes(self.0) }
    }
}

/// `message` must be null, or a string from `malloc`.
unsafe fn outcome(message: *mut c_char) -> Result<(), String> {
    // SAFETY: see above.
    if message.is_null() { Ok(()) } else { Err(unsafe { take(message) }) }
}

/// `text` must be a string from `malloc`, which is freed.
unsafe fn take(text: *mut c_char) -> String {
    // SAFETY: see above.
    unsafe {
        let copy = CStr::from_ptr(text).to_string_lossy().into_owned();
        llvm_sys::core::LLVMDisposeMessage(text);
        copy
    }
}
