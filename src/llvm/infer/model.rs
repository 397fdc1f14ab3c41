//! Turns the model that the pass would use into one for inference.

use rustc_hash::FxHashMap;

use super::probe::Probe;
use crate::llvm::ir::{ProbeKind, Sign};
use crate::program::{Annotation, Def, OperatorKind, Point, Proc, Program, Value, Widening};

/// The widths of an `int` and of an address.
pub(super) const WIDENED: (u32, u32) = (32, 64);

/// The sign extension of each `int` that the probes read. It needs the annotations.
pub(super) fn widen_counters<'a>(
    program: &mut Program,
    probes: impl Iterator<Item = &'a Probe>,
) -> FxHashMap<Value, Value> {
    let mut widening = Widening::new(WIDENED.0, WIDENED.1);
    let readings = probes.flat_map(|it| &it.readings);
    let counters =
        readings.filter(|it| it.width == Some(WIDENED.0) && it.place.sign == Sign::Signed);
    counters.map(|it| (it.value, widening.of(program, it.value))).collect()
}

/// Makes an exact equality one of bits, by dropping all that tells two equal values apart.
pub(super) fn ignore_poison(program: &mut Program) {
    program.values.values_mut().for_each(|it| it.annotation = Annotation::NONE);
    program.procs.values_mut().flat_map(|it| &mut it.inputs).for_each(|it| it.sealed = false);
    for operator in program.operators.values_mut() {
        // It may tell poison from the value that poison is taken to equal.
        if hazard!("infer-opaque-operator", operator.kind == OperatorKind::Opaque) {
            operator.kind = OperatorKind::NonDeterministic;
        }
    }
}

/// Forgets what the callers of `proc` pass, and makes an input of each global that its entry reads.
pub(super) fn open(program: &mut Program, proc: Proc, probes: &[Probe]) {
    program.procs[proc].open = guard!("summary-for-all-callers", true, program.procs[proc].open);
    let start = Point::start(program.procs[proc].entry);
    let on_entry = probes.iter().filter(|it| it.is(ProbeKind::Entry)).flat_map(|it| &it.readings);
    for reading in on_entry.filter(|it| it.place.is_global) {
        let value = program.source(reading.value);
        if matches!(program.values[value].def, Def::Unknown) && program.point(value) == Some(start)
        {
            program.make_input(proc, value, false);
            for call in program.procs[proc].callers.clone() {
                let argument =
                    program.add_value(Def::Unknown, Some(program.calls[call].at.just_before()));
                program.calls[call].arguments.push(argument);
            }
        }
    }
}
