//! LLVM as the front end of [memory](crate::memory).
//!
//! This answers its questions about aliasing and attributes, and finds what only the use lists of
//! the module tell: which globals are private, and where indirect calls go.

mod confinement;
mod globals;
mod lowered;
mod odr;
mod oracle;
mod stops;
mod targets;
mod thread_locals;

use self::lowered::Lowering;
pub(super) use self::odr::ExactOdr;
pub(super) use self::oracle::Aliases;
pub(super) use self::targets::dispatched_calls;
use super::context::{Context, trace};
use super::lower::{Llvm, Model};
use super::options::{Limit, RewriteKind, Switch};
use crate::memory::{self, EventKind, Exhaustion, Reach, Settings};

pub(super) type Memory<'a> = memory::Memory<'a, Llvm>;
pub(super) type Findings = memory::Findings<Llvm>;
pub(super) type History = memory::History<Llvm>;

/// Takes over the events of the model and summarises them.
pub(super) fn summarise<'a>(cx: Context, aliases: &'a Aliases, model: &mut Model) -> Memory<'a> {
    let options = cx.options;
    if !options[Switch::Paper] {
        targets::resolve(cx, model);
    }
    let mut events = std::mem::take(&mut model.events);
    if options[Switch::SingleThread] {
        for event in &mut events.all {
            if let EventKind::Clobber(reach @ Reach::Threads) = &mut event.kind {
                *reach = Reach::Nothing;
            }
        }
    }
    let private = globals::find_private(cx, model);
    let mut memory = Memory::new(aliases, &model.program, events, private, options[Limit::Memory]);
    if !options[Switch::Paper] {
        thread_locals::give_one_base(cx.host, model, &mut memory);
    }
    memory
}

/// Defines each load as a copy of what its cell holds.
pub(super) fn define_loads(cx: Context, model: &mut Model, memory: &Memory) -> Findings {
    let Context { host, options, .. } = cx;
    let unresolved = model.unresolved_calls(&memory.events);
    let settings = Settings {
        instruction_count: model.instruction_count,
        caller_depth: options[Limit::Callers],
        is_only_private: options[Switch::Paper],
        finds_silent_stores: options[RewriteKind::Stores] && !options[Switch::Paper],
        finds_invariants: options.uses_orderings(),
        keeps_history: cx.wants_reasons || options.traced.is_some(),
        selectors: targets::selectors(
            host,
            unresolved.clone().map(|index| memory.events.all[index].instruction),
        ),
        indirect_calls: unresolved.collect(),
    };
    let mut findings = memory.define_loads(&mut Lowering { host, model }, settings);

    model.speculated = std::mem::take(&mut findings.speculated);
    for event in findings.read_across_calls.iter().map(|&index| &memory.events.all[index]) {
        model.read_across_calls.insert(model.value_of(event.instruction, event.point));
    }
    for event in options.traced.iter().flat_map(|_| &memory.events.all) {
        if let Some(&clobber) = findings.history.clobbers.get(&event.instruction) {
            trace!(
                cx,
                event.instruction.val(),
                "may be written by {}",
                cx.traced_name(clobber.val())
            );
        }
    }
    for &exhaustion in &findings.exhausted {
        match exhaustion {
            Exhaustion::StepsAt(access) => cx.ran_out(Limit::Memory, access),
            Exhaustion::StepsIn(proc) => cx.ran_out(Limit::Memory, model.functions[proc].ir),
            Exhaustion::CallersOf(proc) => cx.ran_out(Limit::Callers, model.functions[proc].ir),
        }
    }
    if options[Switch::Stats] && !options[Switch::Revisit] {
        stops::count(cx, model, memory, &findings.stops);
    }
    findings
}
