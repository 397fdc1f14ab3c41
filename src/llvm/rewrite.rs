//! Carries out a plan: makes the rewrites, or adds a run-time check in place of each.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::ir::{Editor, Host, Kind, Val};
use super::options::Switch;
use super::plan::{Incoming, Replacement, Rewrite};

/// The rewrites must be grouped by function.
pub(super) fn apply(cx: Context, rewrites: &[Rewrite]) {
    let (host, verify) = (cx.host, cx.options[Switch::Verify]);
    for rewrites in rewrites.chunk_by(|a, b| a.function == b.function) {
        // Names are read first, since new instructions renumber the unnamed ones.
        let messages: Vec<_> =
            rewrites.iter().map(|it| verify.then(|| failure_message(host, it))).collect();
        let mut edit =
            Edit { editor: host.edit(rewrites[0].function), replaced: FxHashMap::default() };
        let mut maybe_dead = Vec::new();
        for (rewrite, message) in rewrites.iter().zip(messages) {
            let new = edit.build(rewrite.old, &rewrite.new);
            match message {
                // Two non-deterministic values are equal only because one replaces the other.
                Some(message) if !rewrite.is_non_deterministic => {
                    if !edit.editor.add_check(rewrite.old, new, &message) {
                        cx.report.count("verify.skipped");
                    }
                }
                _ => {
                    edit.replace(rewrite.old, new);
                    // A new load or phi is dead too if the old value had no use.
                    maybe_dead.extend([rewrite.old, new]);
                }
            }
            cx.report.rewrote(rewrite.kind);
        }
        maybe_dead.retain(|it| it.kind() == Kind::Instruction);
        edit.editor.erase_dead(&maybe_dead);
    }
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
    editor: Editor<'a>,
    replaced: FxHashMap<Val, Val>,
}

impl Edit<'_> {
    /// What now stands for a value that the plan names.
    fn current(&self, mut value: Val) -> Val {
        while let Some(&new) = self.replaced.get(&value) {
            value = new;
        }
        value
    }

    fn replace(&mut self, old: Val, new: Val) {
        self.editor.replace_uses(old, new);
        self.replaced.insert(old, new);
    }

    fn build(&self, old: Val, replacement: &Replacement) -> Val {
        match *replacement {
            Replacement::Existing(new) => self.current(new),
            Replacement::Weakened(kept) => {
                self.editor.weaken(kept, old);
                self.editor.weaken(old, kept);
                kept
            }
            Replacement::Operand { index, new } => {
                self.editor.copy_with_operand(old, index, self.current(new))
            }
            Replacement::Hoisted { before } => self.editor.copy_load(old, before),
            Replacement::Phis(ref planned) => {
                let phis: Vec<_> =
                    planned.iter().map(|phi| self.editor.add_phi(phi.block, old)).collect();
                for (&phi, plan) in phis.iter().zip(planned) {
                    let value = |incoming| match incoming {
                        Incoming::Existing(value) => self.current(value),
                        Incoming::Phi(index) => phis[index],
                    };
                    self.editor
                        .fill_phi(phi, plan.incoming.iter().map(|&(from, it)| (from, value(it))));
                }
                phis[0]
            }
        }
    }
}
