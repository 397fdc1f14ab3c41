//! Lists the functions of a module with their run-time checks, so that builds can be compared.

use std::iter::successors;

use super::ir::{BasicBlock, Func, Inst, Opcode, Session};

/// How many blocks a failure may take to put its message together. It must be finite, since the
/// blocks may form a cycle.
const MAX_FAILURE_BLOCKS: usize = 16;
/// How the handlers of UBSan begin. Unlike other failures, they may return.
const UBSAN_HANDLER: &str = "__ubsan_handle_";

/// What a module defines.
pub struct Census {
    /// Its triple, which is empty if it names none.
    pub target: String,
    /// They are in the order of the module.
    pub functions: Vec<Definition>,
}

/// A function that has a body.
pub struct Definition {
    /// Its name for the linker.
    pub symbol: String,
    /// Its name in the source, as in `ns::f`.
    pub name: String,
    /// How many of its conditional branches can go straight to a call that does not return, or to a
    /// handler of UBSan. Unlike a count of those calls, it stays the same if they are merged.
    pub checks: usize,
    /// Whether optimisers have to leave it alone.
    pub is_optnone: bool,
}

impl Census {
    /// Reads and verifies the textual IR or bitcode in `contents`.
    pub fn of(name: &str, contents: &[u8]) -> Result<Self, String> {
        let session = Session::new();
        let module = session.parse(name, contents)?;
        let definition = |function: Func| Definition {
            symbol: function.name(),
            name: module.function_name(function),
            checks: function.blocks().filter(|it| is_check(it.terminator())).count(),
            is_optnone: function.function_facts().is_optnone,
        };
        let functions = module.functions().filter(|it| !it.is_declaration()).map(definition);
        Ok(Self { target: module.target_triple(), functions: functions.collect() })
    }
}

fn is_check(terminator: Inst) -> bool {
    is_choice(terminator) && terminator.successors().any(|it| never_returns(it) || reports(it))
}

fn is_choice(terminator: Inst) -> bool {
    !terminator.is_call() && terminator.successors().count() > 1
}

/// An `unreachable` with no call before it is a promise, such as that a switch has no default.
fn never_returns(start: BasicBlock) -> bool {
    let next = |it: &BasicBlock| {
        it.terminator().successors().next().filter(|_| !is_choice(it.terminator()))
    };
    let path = || successors(Some(start), next).take(MAX_FAILURE_BLOCKS);
    path().any(|it| it.terminator().opcode() == Some(Opcode::LLVMUnreachable))
        && path().flat_map(BasicBlock::instructions).any(|it| it.is_call())
}

fn reports(block: BasicBlock) -> bool {
    let mut callees =
        block.instructions().filter_map(|it| it.as_call()?.called_operand().as_func());
    callees.any(|it| it.name().starts_with(UBSAN_HANDLER))
}
