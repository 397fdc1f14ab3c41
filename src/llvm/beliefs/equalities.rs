//! What the provers can show of the values of the module.

use super::Beliefs;
use crate::analysis::{
    Class, Decider, Difference, Differences, Effort, Fingerprints, Prover, Strength,
};
use crate::llvm::context::Context;
use crate::llvm::lower::Model;
use crate::llvm::options::Limit;
use crate::program::{Proc, Value};

/// Each value is compared with this many earlier ones that look related, and with as many others.
/// Fingerprints would refute the others, and so hide a prover that says yes too often.
const PARTNERS: usize = 2;

pub(super) fn describe(beliefs: &mut Beliefs, cx: Context, model: &mut Model) {
    let fingerprints = &Fingerprints::new(&model.program);
    let pairs: Vec<_> =
        model.functions.keys().flat_map(|proc| pairs_of(cx, model, fingerprints, proc)).collect();

    let [mut bits, mut exact] = [Strength::Bits, Strength::Exact]
        .map(|strength| Prover::new(&model.program, strength, Class::Extended));
    let mut differences = Differences::new(fingerprints);
    let budget = || cx.allowance(Limit::Proof);
    for (proc, value, earlier) in pairs {
        let name = |value: Value| model.origins[value].map(|ir| beliefs.name(ir));
        let names = [Some(value), earlier].map(|it| it.and_then(name).unwrap_or("0".to_owned()));
        let (names, ty) = (names.join(" "), model.ir(value).ty());
        let program = &mut model.program;
        let mut proves = |prover: &mut Prover, other| {
            matches!(
                prover.prove(program, fingerprints, (other, value), &mut budget()),
                Ok(Some(_))
            )
        };
        if let Some(other) = earlier.filter(|&other| proves(&mut bits, other)) {
            let is_exact = proves(&mut exact, other);

            beliefs.add(model, proc, format!("difference {names} 0"));
            if is_exact {
                beliefs.add(model, proc, format!("same {names}"));
            }
        } else if let Some(width) = cx.host.width(ty)
            && let difference = (Difference { left: value, right: earlier, width })
            && let Ok(Some(found)) = differences.find(program, &mut bits, difference, &mut budget())
        {
            beliefs.add(model, proc, format!("difference {names} {found}"));
        }
    }
    decide_conditions(beliefs, cx, model);
}

/// Each value of `proc` by itself, and with some constants and earlier values of its type.
fn pairs_of(
    cx: Context,
    model: &Model,
    fingerprints: &Fingerprints,
    proc: Proc,
) -> Vec<(Proc, Value, Option<Value>)> {
    let program = &model.program;
    let values = program.placeless().chain(model.functions[proc].lowered());
    let mut values: Vec<_> = values.filter(|&value| model.origins[value].is_some()).collect();
    values.sort_by_key(|&value| program.point(value));
    let mut pairs = Vec::new();
    for (index, &value) in values.iter().enumerate() {
        let Some(point) = program.point(value) else { continue };
        let ty = model.ir(value).ty();
        let looks_related = |&other: &Value| {
            let difference = |width| Difference { left: value, right: Some(other), width };
            fingerprints.agree(value, other)
                || program.point(other).is_some()
                    && cx
                        .host
                        .width(ty)
                        .and_then(|it| fingerprints.difference(difference(it)))
                        .is_some()
        };
        let earlier = values[..index].iter().rev().copied();
        let earlier =
            earlier.filter(|&it| program.is_available(it, point) && model.ir(it).ty() == ty);
        let related = earlier.clone().filter(looks_related).take(PARTNERS);
        let others = earlier.filter(|it| !looks_related(it)).take(PARTNERS);
        let partners = related.chain(others).map(Some).chain([None]);
        pairs.extend(partners.map(|partner| (proc, value, partner)));
    }
    pairs
}

fn decide_conditions(beliefs: &mut Beliefs, cx: Context, model: &Model) {
    let mut decider = Decider::new(&model.program, cx.options.wants_arithmetic());
    for (value, &origin) in model.origins.iter() {
        if let Some((ir, proc)) = origin.zip(model.program.proc_of(value))
            && ir.ty().integer_width() == Some(1)
        {
            let decided = decider.decide(value, Effort::Thorough, &mut cx.allowance(Limit::Proof));
            let decided = decided.ok().flatten().map(|(truth, _)| truth);
            let ordered = [false, true].into_iter().filter(|&truth| {
                let budget = &mut cx.allowance(Limit::Orderings);
                cx.options.uses_orderings()
                    && matches!(decider.prove_by_orderings(value, truth, budget), Ok(Some(_)))
            });
            for truth in ordered.chain(decided) {
                let line = format!("difference {} 0 {}", beliefs.name(ir), u8::from(truth));
                beliefs.add(model, proc, line);
            }
        }
    }
}
