//! Answers the questions of memory from LLVM's alias analysis and from attributes.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::confinement::is_confined;
use crate::llvm::context::Context;
use crate::llvm::ir::{self, Func, Inst, Param, Size, Symbol, Tag, Val};
use crate::llvm::lower::{Llvm, Model, library};
use crate::memory::{Extent, Oracle};
use crate::program::Proc;

pub(crate) struct Aliases<'a> {
    cx: Context<'a>,
    functions: PrimaryMap<Proc, Func>,
    /// The functions whose bodies are certain to run.
    exact: FxHashSet<Func>,
    confined: RefCell<FxHashMap<Param, bool>>,
    supplies_errno: OnceCell<bool>,
}

impl<'a> Aliases<'a> {
    pub(crate) fn new(cx: Context<'a>, model: &Model) -> Self {
        let exact = model.functions.values().filter(|function| function.facts.has_exact_definition);
        Self {
            cx,
            functions: model.functions.values().map(|function| function.ir).collect(),
            exact: exact.map(|function| function.ir).collect(),
            confined: RefCell::default(),
            supplies_errno: OnceCell::new(),
        }
    }

    fn confines(&self, callee: Proc, index: usize) -> bool {
        self.functions[callee].parameters().nth(index).is_some_and(|parameter| {
            let find = || is_confined(self.cx, &self.exact, parameter);
            *self.confined.borrow_mut().entry(parameter).or_insert_with(find)
        })
    }
}

impl Oracle<Llvm> for Aliases<'_> {
    fn may_alias(&self, proc: Proc, a: Extent<Llvm>, b: Extent<Llvm>) -> bool {
        let [a, b] = [a, b].map(|Extent { pointer, bytes }| ir::Extent {
            pointer,
            size: bytes.map_or(Size::UNKNOWN, |bytes| Size::new(bytes as u64)),
        });
        self.cx.host.may_alias(self.functions[proc], a, b)
    }

    fn tags_may_alias(&self, proc: Proc, a: Tag, b: Tag) -> bool {
        self.cx.host.tags_may_alias(self.functions[proc], a, b)
    }

    fn offsets(&self, pointer: Val, object: Val) -> Option<[i64; 2]> {
        self.cx.host.offsets(pointer, object)
    }

    fn is_function_local(&self, object: Val) -> bool {
        object.is_function_local()
    }

    fn may_be_captured(&self, object: Val) -> bool {
        object.may_be_captured()
    }

    fn may_write_lent(
        &self,
        proc: Proc,
        call: Inst,
        target: Extent<Llvm>,
        summarised: Option<Proc>,
    ) -> bool {
        let Some(call) = call.as_call() else { return false };
        // Operand bundles are left aside, since they capture.
        call.arguments().enumerate().any(|(index, pointer)| {
            pointer.ty().is_pointer()
                && hazard!("lent-argument", !call.only_reads_argument(index))
                && self.may_alias(proc, Extent { pointer, bytes: None }, target)
                && !summarised.is_some_and(|callee| self.confines(callee, index))
        })
    }

    fn is_constant(&self, global: Val) -> bool {
        global.as_global().is_some_and(|it| it.is_read_only())
    }

    fn is_declaration(&self, global: Val) -> bool {
        global.as_global().is_some_and(|it| it.is_declaration())
    }

    fn supplies_errno(&self) -> bool {
        let supplies =
            |symbol: Symbol| library::supplies_errno(&symbol.name(), !symbol.is_declaration());
        *self.supplies_errno.get_or_init(|| self.cx.host.module().symbols().any(supplies))
    }

    fn is_aligned_to_its_size(&self, access: Inst) -> bool {
        access.is_aligned_to_its_size()
    }

    fn leads_straight_to(&self, first: Inst, second: Inst) -> bool {
        // This keeps the time linear. The fields of one struct are mostly set together.
        const MAX_DISTANCE: usize = 16;
        let is_plain = |it: &Inst| it.as_call().is_none_or(|it| it.call_facts().is_speculatable);
        let later = std::iter::successors(first.next(), |it| it.next());
        later.take(MAX_DISTANCE).take_while(is_plain).any(|it| it == second)
    }

    fn has_use_that_rejects_poison(&self, load: Inst) -> bool {
        load.has_use_that_rejects_poison()
    }

    fn initializes(&self, call: Inst, argument: usize, bytes: Range<i64>) -> bool {
        call.as_call().is_some_and(|it| it.initializes_argument(argument, bytes))
    }

    fn only_writes(&self, call: Inst, argument: Option<usize>) -> bool {
        let Some(call) = call.as_call() else { return false };
        match argument {
            Some(index) => {
                hazard!("writeonly-argument", call.only_writes_argument(index))
                    || hazard!("unread-argument-memory", !call.call_facts().argument_memory.reads())
            }
            None => hazard!("unread-other-memory", !call.call_facts().other_memory.reads()),
        }
    }
}
