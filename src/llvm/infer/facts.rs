//! From a module with probes to the equalities at each, in the words of the source.

use std::collections::BTreeSet;
use std::mem::take;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::classes::{Class, Classes};
use super::expression::Precedence;
use super::model::{WIDENED, ignore_poison, open, widen_counters};
use super::probe::{Probe, Reading};
use super::pure;
use super::report::{Heading, Shortfall};
use super::speller::{Speller, variable};
use crate::analysis::{
    Equals, Fingerprints, Inference, Observed, Operand, Relations, Settings, Small, Transition,
};
use crate::budget::Budget;
use crate::llvm::alias::{self, Aliases};
use crate::llvm::context::Context;
use crate::llvm::ir::{Func, Host, Sign};
use crate::llvm::lower::{Model, scope};
use crate::llvm::options::{Limit, Options, Switch};
use crate::llvm::report::Report;
use crate::notation::{Definition, Notation};
use crate::program::{Proc, Value, Variable};
use crate::term::{Term, Terms};

/// In a narrower number, a factor would be found by chance too often.
const MIN_LINEAR_WIDTH: u32 = 32;

pub(super) struct Facts<'a> {
    inference: Inference,
    relations: Option<Relations<'a>>,
    notation: Notation<Speller<'a>>,
    probes: FxHashMap<Func, (Proc, Vec<Probe>)>,
    /// The sign extension of each `int` that a probe reads.
    widened: FxHashMap<Value, Value>,
    /// The limits that lowering has hit in each function.
    exhausted: SecondaryMap<Proc, BTreeSet<Limit>>,
    shortfalls: BTreeSet<Shortfall>,
}

impl Facts<'_> {
    /// With `for_all_callers`, nothing is known of the inputs of a function. So many long terms have
    /// been `defined` for other programs.
    pub(super) fn with(
        host: &Host,
        options: &Options,
        for_all_callers: bool,
        defined: usize,
        work: impl FnOnce(&mut Facts),
    ) {
        let report = Report::default();
        let cx = Context { host, options, report: &report, wants_reasons: false };
        let mut model = Model::lower(host, &scope::whole_module(host), options.uses_conditions());
        let aliases = Aliases::new(cx, &model);
        let memory = alias::summarise(cx, &aliases, &mut model);
        alias::define_loads(cx, &mut model, &memory);
        drop(memory);

        let probes: FxHashMap<_, _> = (model.functions.keys())
            .map(|it| (model.functions[it].ir, (it, Probe::all_in(host, &mut model, it))))
            .collect();
        let in_order: Vec<_> = model.functions.values().map(|it| &probes[&it.ir]).collect();
        let widened = widen_counters(&mut model.program, in_order.iter().flat_map(|it| &it.1));
        ignore_poison(&mut model.program);
        let budget = Budget::new(options[Limit::Proof], model.instruction_count);
        let functions = pure::make_operators(host, &mut model, &mut budget.clone());
        if for_all_callers {
            in_order.iter().for_each(|(proc, probes)| open(&mut model.program, *proc, probes));
        }

        let mut exhausted = SecondaryMap::<_, BTreeSet<_>>::new();
        for &(limit, at) in report.exhausted.borrow().iter() {
            exhausted[model.procs[&at.enclosing_function()]].insert(limit);
        }
        let notation = Notation::after(Speller::new(host, &model, functions), defined);
        let (program, fingerprints) = (&model.program, &Fingerprints::new(&model.program));
        let congruence = (!options[Switch::Paper]).then(|| budget.clone());
        let small = if for_all_callers { Small::Spelt } else { Small::Operands };
        work(&mut Facts {
            relations: options
                .wants_arithmetic()
                .then(|| Relations::new(program, fingerprints, budget.clone())),
            inference: Inference::new(
                model.program,
                Settings { small, solver: Some(budget), congruence },
            ),
            notation,
            probes,
            widened,
            exhausted,
            shortfalls: BTreeSet::new(),
        });
    }

    /// Turns to a function, and returns its probes. The model lacks one that calls `setjmp`.
    pub(super) fn enter(&mut self, function: Func, heading: &Heading) -> Option<Vec<Probe>> {
        let Some((proc, probes)) = self.probes.remove(&function) else {
            self.shortfalls.insert(Shortfall::NotModelled);
            return None;
        };
        for facts in probes.iter().map(|it| it.call.probe_facts()) {
            self.shortfalls.extend(facts.lacks_globals.then_some(Shortfall::Globals));
            self.shortfalls.extend(facts.lacks_variables.then_some(Shortfall::Variables));
        }
        let reached = self.inference.program().reachable_from([proc].into_iter());
        let limits = reached.iter().flat_map(|&it| &self.exhausted[it]);
        self.shortfalls.extend(limits.copied().map(Shortfall::Budget));
        self.notation.spelling.enter(function, heading.has_source(), reached);
        Some(probes)
    }

    pub(super) fn fall_short(&mut self, shortfall: Shortfall) {
        self.shortfalls.insert(shortfall);
    }

    /// Why equalities of the present function may be missing.
    pub(super) fn limits_hit(&mut self) -> impl Iterator<Item = Shortfall> + use<> {
        let linear = self.relations.as_mut().is_some_and(|it| take(&mut it.has_run_out));
        if self.inference.has_run_out() || linear {
            self.shortfalls.insert(Shortfall::Budget(Limit::Proof));
        }
        take(&mut self.shortfalls).into_iter()
    }

    pub(super) fn definitions(&mut self) -> Vec<Definition> {
        self.notation.definitions(self.inference.terms()).collect()
    }

    /// The equalities between `readings`. Only those from `first` on are written in terms of others.
    pub(super) fn classes(&mut self, readings: &[Reading], first: usize) -> Vec<Class> {
        let names = &mut self.notation.spelling.names;
        let observed = readings.iter().map(|it| Observed {
            variable: Variable::new(names.insert_full(it.name.clone()).0),
            value: it.value,
        });
        let observed: Vec<_> = observed.collect();
        let index_of: FxHashMap<_, _> = observed.iter().map(|it| it.variable).zip(0..).collect();
        let found = self.inference.equalities(&observed);

        let mut point = Classes::new(readings);
        for Equals { variables, .. } in &found {
            variables.iter().for_each(|it| point.leaders[index_of[it]] = index_of[&variables[0]]);
        }
        for Equals { variables, constant, term, is_too_deep } in found {
            self.shortfalls.extend(is_too_deep.then_some(Shortfall::Depth));
            let leader = index_of[&variables[0]];
            for term in constant.into_iter().chain(term) {
                self.add_term(&mut point, leader, term);
            }
        }
        for leader in (first..readings.len()).rev() {
            self.add_linear_term(&mut point, leader);
        }
        point.finish()
    }

    /// `None` if the source cannot write it.
    fn add_term(&mut self, point: &mut Classes, leader: usize, term: Term) -> Option<()> {
        let (terms, readings) = (self.inference.terms(), point.readings);
        let x = &readings[leader];
        let (width, sign) = (x.width.unwrap_or(64), variable(x).sign());
        // A number says all about a constant.
        if point.terms[leader].iter().any(|it| it.parse::<i128>().is_ok()) {
            return None;
        } else if !self.notation.is_short(terms, term) {
            point.terms[leader].push(self.notation.term(terms, term, ""));
            return Some(());
        }
        let (speller, index_of) =
            (&self.notation.spelling, |name: &str| readings.iter().position(|it| it.name == name));
        let tree = speller.expand(terms, term, &index_of, None)?;
        point.terms[leader].push(speller.tree(&tree, readings, sign)?.side(width, sign)?);
        point.uses[leader].extend(tree.leaves());
        Some(())
    }

    /// Tries arithmetic on a leader that equals no term.
    fn add_linear_term(&mut self, point: &mut Classes, leader: usize) -> Option<()> {
        let (readings, relations) = (point.readings, self.relations.as_mut()?);
        let operand = |it: &Reading| {
            let width = it.width.filter(|&it| it >= MIN_LINEAR_WIDTH)?;
            Some(Operand { value: it.value, width, is_pointer: it.is_pointer })
        };
        let x = operand(&readings[leader])
            .filter(|_| point.leaders[leader] == leader && point.terms[leader].is_empty())?;
        // What rests on this leader would only say the same again.
        let dependent = point.resting_on(leader);
        let is_free = |&it: &usize| point.leaders[it] == it && !dependent.contains(&it);
        let (indices, others): (Vec<_>, Vec<_>) = (0..readings.len())
            .filter(is_free)
            .filter_map(|index| {
                let own = operand(&readings[index])?;
                let is_int =
                    readings[index].place.sign == Sign::Signed && (own.width, x.width) == WIDENED;
                let wide = self.widened.get(&own.value).filter(|_| is_int);
                Some((index, wide.map_or(own, |&value| Operand { value, width: x.width, ..own })))
            })
            .unzip();
        let mut term = relations.explain(self.inference.program(), x, &others)?;
        term.terms.iter_mut().for_each(|it| it.0 = indices[it.0]);
        let sum = self.notation.spelling.linear(&readings[leader], &term, readings)?;
        point.terms[leader].push(sum.side(x.width, variable(&readings[leader]).sign())?);
        point.uses[leader].extend(term.terms.iter().map(|it| it.0));
        Some(())
    }

    /// The weakest preconditions for the globals that are `written`, over the `inputs`.
    pub(super) fn transformer(
        &mut self,
        inputs: &[Reading],
        written: &[&Reading],
    ) -> Vec<Transition> {
        let Self { inference, notation, .. } = self;
        let values: Vec<_> = inputs.iter().map(|it| inference.program().source(it.value)).collect();
        let spell = |terms: &mut Terms, term: Term| {
            let input = values.iter().position(|&it| Some(it) == term.root());
            let tree = notation
                .is_short(terms, term)
                .then(|| notation.spelling.expand(terms, term, &|_| None, input));
            match tree.flatten().and_then(|it| notation.spelling.tree(&it, inputs, None)) {
                Some(expression) => expression.code(None).operand(Precedence::Unary),
                None => notation.term(terms, term, input.map_or("?", |it| &inputs[it].name)),
            }
        };
        let written: Vec<_> = written.iter().map(|it| (it.name.as_str(), it.value)).collect();
        inference.transformer(&written, spell)
    }
}
