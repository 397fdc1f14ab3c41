//! What a probe has read, as values of the model.

use crate::llvm::ir::{CallSite, Host, PlaceFacts, ProbeKind};
use crate::llvm::lower::Model;
use crate::program::{Proc, Value};

/// One argument of a probe.
#[derive(Clone)]
pub(super) struct Reading {
    pub(super) name: String,
    pub(super) value: Value,
    /// It is `None` for a pointer that is more than an address.
    pub(super) width: Option<u32>,
    pub(super) is_pointer: bool,
    pub(super) place: PlaceFacts,
    /// The probe, and the index of the argument.
    pub(super) origin: (CallSite, usize),
}

impl Reading {
    pub(super) fn renamed(&self, name: String) -> Self {
        Self { name, place: PlaceFacts { is_unary: false, ..self.place }, ..self.clone() }
    }
}

pub(super) struct Probe {
    pub(super) call: CallSite,
    pub(super) readings: Vec<Reading>,
}

impl Probe {
    /// Those of a procedure that a path leads to.
    pub(super) fn all_in(host: &Host, model: &mut Model, proc: Proc) -> Vec<Self> {
        let instructions = model.program.blocks_of(proc).flat_map(|it| model.instructions(it));
        let calls = instructions.filter_map(|(it, point)| Some((it.as_call()?, point)));
        let calls: Vec<_> = calls.filter(|(it, _)| it.is_probe()).collect();
        let probes = calls.into_iter().map(|(call, point)| {
            let readings = call.arguments().enumerate().map(|(index, argument)| Reading {
                name: call.place_name(index),
                value: model.operand(argument, point.just_before()),
                width: host.width(argument.ty()),
                is_pointer: argument.ty().is_pointer(),
                place: call.place_facts(index),
                origin: (call, index),
            });
            Self { call, readings: readings.collect() }
        });
        probes.collect()
    }

    pub(super) fn is(&self, kind: ProbeKind) -> bool {
        self.call.probe_facts().kind == kind
    }
}
