//! Lowers the functions of a module one by one, and settles what depends on all of them.

use cranelift_entity::SecondaryMap;
use hashbrown::HashTable;
use rustc_hash::FxHashSet;

use super::flow::Flow;
use super::{Function, Model, body, library, threads};
use crate::llvm::ir::{Func, FunctionFacts, Host, Symbol};
use crate::memory::Events;
use crate::program::Proc;

/// The first capacity of the tables of values. Few modules have more, and those only pay for growing.
const VALUES_PER_BLOCK: usize = 8;

impl Model {
    /// Lowers `functions`, which are some or all of those that the module defines.
    pub(crate) fn lower(host: &Host, functions: &[Func], with_conditions: bool) -> Self {
        // A function in which a call returns twice is left out. To look at every call beforehand would
        // cost a walk of the module, so the callers of `setjmp` are found by its uses, and any others
        // by a first attempt.
        let callees = host.module().functions().filter(|it| it.returns_twice());
        let mut left_out: FxHashSet<_> = callees
            .flat_map(|it| it.users())
            .filter_map(|user| Some(user.as_call()?.function()))
            .collect();
        loop {
            let others = functions.iter().copied().filter(|it| !left_out.contains(it));
            let model = Self::lower_all(host, others, with_conditions);
            if guard!("returns-twice", model.returns_twice.is_empty()) {
                return model;
            }
            left_out.extend(model.returns_twice);
        }
    }

    fn lower_all(
        host: &Host,
        functions: impl Iterator<Item = Func>,
        with_conditions: bool,
    ) -> Self {
        let is_allocator = |it: Symbol| !it.is_declaration() && library::uses_allocator(&it.name());
        let mut model = Self {
            defines_allocator: host.module().symbols().any(is_allocator),
            ..Self::default()
        };
        for function in functions {
            let facts = function.function_facts();
            // Such a function is left alone, and to the others it is like one in another module.
            if guard!("hidden-control-flow", !facts.has_hidden_control_flow)
                && guard!("sanitized-function", !facts.is_sanitized)
            {
                model.declare(function, facts);
            }
        }
        model.reserve();
        let mut flow = Flow::default();
        for proc in model.functions.keys() {
            model.define(host, &mut flow, proc, with_conditions);
        }
        for (proc, index) in std::mem::take(&mut model.restricted) {
            model.program.procs[proc].inputs[index].sealed = true;
        }
        for (proc, function) in &model.functions {
            let data = &mut model.program.procs[proc];
            let is_only_called = || function.ir.users().nth(data.callers.len()).is_none();
            data.open = hazard!("exported-function", !function.facts.is_local)
                || data.callers.is_empty()
                || hazard!("address-taken", !is_only_called());
        }
        let results = std::mem::take(&mut model.may_depend_on_thread);
        threads::respect_wrappers(&mut model, &results);
        model
    }

    fn declare(&mut self, ir: Func, facts: FunctionFacts) {
        self.procs.insert(ir, self.program.add_proc(true));
        let parameter_count = ir.parameters().count();
        let values = HashTable::new();
        self.functions.push(Function {
            ir,
            facts,
            is_settled: false,
            size: 0,
            parameter_count,
            values,
            numbers: 0..0,
        });
    }

    /// Does all that concerns one function at once, while it is in the processor's cache.
    fn define(&mut self, host: &Host, flow: &mut Flow, proc: Proc, with_conditions: bool) {
        flow.lower(self, proc);
        let function = &mut self.functions[proc];
        let count = flow.value_count() + function.parameter_count;
        function.values = HashTable::with_capacity(count);
        let (first_value, first_event) = (self.program.values.len(), self.events.all.len());
        self.origins.resize(self.origins.keys().len().max(first_value + count));

        body::lower(host, self, flow, proc);
        self.functions[proc].numbers = first_value..self.program.values.len();
        if with_conditions {
            let earlier_checks = self.checks.len();
            self.lower_branches(flow);
            if self.checks.len() > earlier_checks {
                self.lower_ranges(host, flow, proc);
            }
            self.lower_dereferences(proc, first_event);
        }
    }

    /// This saves copying the largest tables as they grow, and the gaps that copies leave behind.
    fn reserve(&mut self) {
        // Each procedure has an exit besides.
        let blocks = self.functions.values().map(|it| it.ir.blocks().count() + 1).sum();
        self.blocks = SecondaryMap::with_capacity(blocks);
        self.program.conditions.branches = SecondaryMap::with_capacity(blocks);
        let values = blocks * VALUES_PER_BLOCK;
        self.program.reserve(blocks, values);
        self.origins = SecondaryMap::with_capacity(values);
        self.events = Events::with_capacity(values / 3, blocks);
    }
}
