//! Everything that needs `unsafe`: what inkwell does not offer, or offers with a panic.
#![allow(unsafe_code)]

pub mod edit;
mod passes;
mod read;

use inkwell::context::Context;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;
use inkwell::values::AnyValue;

pub use passes::Passes;
pub use read::Reader;

pub fn parse<'c>(context: &'c Context, name: &str, text: &str) -> Result<Module<'c>, String> {
    let terminated = [text.as_bytes(), b"\0"].concat();
    let buffer = MemoryBuffer::create_from_memory_range_copy(&terminated, name);
    context.create_module_from_ir(buffer).map_err(|error| error.to_string())
}

/// `Module::clone` runs the verifier first, which doubles its cost.
pub fn copy<'c>(module: &Module<'c>) -> Module<'c> {
    // SAFETY: the copy is new, and lives in the same context.
    unsafe { Module::new(llvm_sys::core::LLVMCloneModule(module.as_mut_ptr())) }
}

/// The text of each parameter and instruction of a function, by the number of its register.
pub fn registers(module: &Module, function: &str) -> Vec<String> {
    let function = module.get_function(function).expect("the module has it");
    let instructions = function.get_basic_block_iter().flat_map(|it| it.get_instructions());
    let parameters = function.get_param_iter().map(|it| it.print_to_string());
    let texts = parameters.chain(instructions.map(|it| it.print_to_string()));
    texts.map(|it| it.to_string().trim().to_owned()).collect()
}
