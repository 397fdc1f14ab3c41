//! Carries out a plan: makes the rewrites, or adds a run-time check in place of each.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::ir::{BasicBlock, Editor, Host, Inst, Opcode, Val};
use super::options::Switch;
use super::plan::{Action, FollowUp, Incoming, Replacement, Rewrite};

/// The rewrites must be grouped by function.
pub(super) fn apply(cx: Context, rewrites: &[Rewrite], may_force_indirect_calls: bool) {
    let (host, verify) = (cx.host, cx.options[Switch::Verify]);
    if !rewrites.is_empty() && !cx.options[Switch::Control] {
        host.prepare_for_direct_calls(may_force_indirect_calls);
    }
    for rewrites in rewrites.chunk_by(|a, b| a.function == b.function) {
        if !verify && let Some(follow_up) = rewrites.iter().filter_map(|it| it.unlocks).max() {
            host.request_follow_up(rewrites[0].function, follow_up == FollowUp::Simplification);
            cx.report.count("followed-up");
        }
        if cx.options[Switch::Control] {
            continue;
        }
        // Names are read first, since new instructions renumber the unnamed ones.
        let messages: Vec<_> =
            rewrites.iter().map(|it| verify.then(|| failure_message(host, it))).collect();
        let mut edit = Edit {
            editor: host.edit(rewrites[0].function),
            replaced: FxHashMap::default(),
            preheaders: FxHashMap::default(),
            maybe_dead: Vec::new(),
        };
        for (rewrite, message) in rewrites.iter().zip(messages) {
            match message {
                // Two non-deterministic values are equal only because one replaces the other, so
                // that rewrite is made rather than checked.
                Some(message) if !rewrite.is_non_deterministic => {
                    if !edit.check(rewrite, &message) {
                        cx.report.count("verify.skipped");
                    }
                }
                _ => edit.make(rewrite),
            }
            cx.report.rewrote(rewrite.kind, rewrite.evidence.by);
        }
        edit.editor.erase_dead(&edit.maybe_dead);
    }
    // Last, since a rewrite in one function may rest on those in the function that is copied.
    for rewrite in rewrites.iter().filter(|_| !verify && !cx.options[Switch::Control]) {
        if let Action::CallCopies(functions) = &rewrite.action {
            let editor = host.edit(rewrite.function);
            functions.iter().for_each(|&function| editor.call_private_copy(function));
        }
    }
}

fn instruction(value: Val) -> Inst {
    value.as_inst().expect("only an instruction is rewritten in this way")
}

fn failure_message(host: &Host, rewrite: &Rewrite) -> String {
    let place = rewrite
        .old
        .source_line()
        .map(|(file, line)| format!("{file}:{line}: "))
        .unwrap_or_default();
    let [old, new] = super::remarks::sides(host, rewrite);
    format!("herbrand-eq: {place}in {}: {old} is not equal to {new}\n", rewrite.function.name())
}

struct Edit<'a> {
    editor: &'a Editor,
    replaced: FxHashMap<Val, Val>,
    /// Where hoisted values go, for each header.
    preheaders: FxHashMap<BasicBlock, Inst>,
    maybe_dead: Vec<Val>,
}

impl Edit<'_> {
    /// What now stands for a value that the plan names.
    fn current(&self, mut value: Val) -> Val {
        while let Some(&new) = self.replaced.get(&value) {
            value = new;
        }
        value
    }

    fn make(&mut self, &Rewrite { old, ref action, .. }: &Rewrite) {
        match *action {
            Action::Replace(ref replacement) => {
                let new = self.build(old, replacement);
                if old.opcode() == Some(Opcode::LLVMExtractValue)
                    && guard!("overflow-is-false", new.as_integer() == Some(0), new.is_constant())
                {
                    self.editor.keep_lack_of_overflow(instruction(old));
                }
                self.editor.replace_uses(old, new);
                self.replaced.insert(old, new);
                // A new load or phi is dead too if the old value had no use.
                self.maybe_dead.extend([old, new]);
            }
            Action::RemoveStore(_) => {
                self.maybe_dead.extend(old.operands());
                self.editor.erase(instruction(old));
            }
            Action::SetCallee(callee) => {
                let call = old.as_call().expect("only a call has a callee");
                self.maybe_dead.push(call.called_operand());
                self.editor.set_callee(call, callee);
            }
            Action::AddNoAlias => self.editor.add_noalias(old.as_param().expect("a parameter")),
            Action::CallCopies(_) => {}
        }
    }

    /// Returns whether a run can check the rewrite.
    fn check(&mut self, rewrite: &Rewrite, message: &str) -> bool {
        let new = rewrite.replacement().map(|it| self.build(rewrite.old, it));
        new.is_some_and(|new| self.editor.add_check(rewrite.old, new, message))
    }

    /// The value that takes the place of `old`.
    fn build(&mut self, old: Val, replacement: &Replacement) -> Val {
        match *replacement {
            Replacement::Existing(new) => self.current(new),
            Replacement::Weakened(kept) => {
                self.editor.weaken(instruction(kept), instruction(old));
                self.editor.weaken(instruction(old), instruction(kept));
                kept
            }
            Replacement::Operand { index, new } => {
                self.editor.copy_with_operand(instruction(old), index, self.current(new)).val()
            }
            Replacement::Hoisted { before, header } => {
                let preheader = self.preheaders.entry(header);
                let at = *preheader.or_insert_with(|| self.editor.preheader(before, header));
                self.editor.copy_before(instruction(old), at).val()
            }
            Replacement::Phis(ref planned) => {
                let phis: Vec<_> =
                    planned.iter().map(|phi| self.editor.add_phi(phi.block, old)).collect();
                for (&phi, plan) in phis.iter().zip(planned) {
                    let value = |incoming| match incoming {
                        Incoming::Existing(value) => self.current(value),
                        Incoming::Phi(index) => phis[index].val(),
                    };
                    self.editor
                        .fill_phi(phi, plan.incoming.iter().map(|&(from, it)| (from, value(it))));
                }
                phis[0].val()
            }
        }
    }
}
