//! Writes the terms of the model with the operators and the names of the source.

mod pointers;

use std::cell::RefCell;
use std::cmp::Reverse;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use self::pointers::{address, pointer};
use super::expression::{Code, Expression, Precedence, Type};
use super::probe::Reading;
use super::pure;
use super::tree::Tree;
use crate::analysis::LinearTerm;
use crate::llvm::assertions::is_inert;
use crate::llvm::ir::{Func, Host, Inst, Pointer, Val};
use crate::llvm::lower::Model;
use crate::notation::Spelling;
use crate::program::{
    Def, Number, Op, Operation, Operator, OperatorData, OperatorKind, Proc, Signedness,
};
use crate::term::{Symbol, Term, Terms};

pub(super) struct Speller<'a> {
    host: &'a Host,
    operators: PrimaryMap<Operator, OperatorData>,
    examples: SecondaryMap<Operator, Option<Inst>>,
    constants: FxHashMap<Operator, Val>,
    functions: FxHashMap<Operator, pure::Function>,
    /// The one whose terms are being written, unless it goes by the names of the IR.
    function: Option<Func>,
    /// Which addresses it can name, as far as that has been asked.
    nameable: RefCell<FxHashMap<Val, bool>>,
    /// Those whose bodies are folded into calls, the largest first.
    folded: Vec<Operator>,
    /// The names of all variables so far. Their atoms are numbered after the operators.
    pub(super) names: IndexSet<String, FxBuildHasher>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(
        host: &'a Host,
        model: &Model,
        functions: FxHashMap<Operator, pure::Function>,
    ) -> Self {
        let constant = |atom| match model.program.values[atom].def {
            Def::Apply(operator, _) => Some((operator, model.origins[atom]?)),
            _ => None,
        };
        Self {
            host,
            operators: model.program.operators.clone(),
            examples: model.operators.examples.clone(),
            constants: model.program.placeless().filter_map(constant).collect(),
            functions,
            function: None,
            nameable: RefCell::default(),
            folded: Vec::new(),
            names: IndexSet::default(),
        }
    }

    /// The name of the variable that an operator is the atom of.
    fn variable(&self, operator: Operator) -> Option<&str> {
        Some(&self.names[operator.index().checked_sub(self.operators.len())?])
    }

    /// Turns to `function`, whose terms are to call the procedures that it has `reached` where they can.
    pub(super) fn enter(&mut self, function: Func, has_source: bool, reached: Vec<Proc>) {
        let procs = FxHashSet::from_iter(reached);
        self.nameable.get_mut().clear();
        self.function = has_source.then_some(function);
        let sizes = self.functions.iter().filter_map(|(&operator, it)| {
            let body =
                it.body.as_ref().filter(|_| procs.contains(&it.proc) && it.ir != function)?;
            let size = body.nodes().filter(|it| !it.operands().is_empty()).count();
            // A single operator reads better than a call, and a call needs all its arguments.
            let has_all = (0..it.arity).all(|parameter| body.leaves().any(|it| it == parameter));
            (size > 1 && has_all && self.may_call(it.ir)).then_some((Reverse(size), operator))
        });
        let mut sizes: Vec<_> = sizes.collect();
        sizes.sort_unstable();
        self.folded = sizes.into_iter().map(|it| it.1).collect();
    }

    fn may_name(&self, address: Val) -> bool {
        let Some(function) = self.function else { return true };
        *self.nameable.borrow_mut().entry(address).or_insert_with(|| function.may_name(address))
    }

    fn may_call(&self, callee: Func) -> bool {
        self.function.is_none() || self.may_name(callee.val()) && callee.is_plainly_called()
    }

    /// A short term as a tree. `index_of` gives the leaf for the name of a variable, and `root` is the
    /// one for the variable that the term may end in.
    pub(super) fn expand(
        &self,
        terms: &mut Terms,
        term: Term,
        index_of: &dyn Fn(&str) -> Option<usize>,
        root: Option<usize>,
    ) -> Option<Tree> {
        self.unfold(terms, term, index_of, root).map(|it| self.fold(&it))
    }

    fn unfold(
        &self,
        terms: &mut Terms,
        term: Term,
        index_of: &dyn Fn(&str) -> Option<usize>,
        root: Option<usize>,
    ) -> Option<Tree> {
        let Some(top) = terms.unfold(term) else { return root.map(Tree::Leaf) };
        if let Some(name) = self.variable(top.symbol.operator) {
            return index_of(name).map(Tree::Leaf);
        }
        let operands = top.arguments.iter().map(|&it| self.unfold(terms, it, index_of, root));
        Some(Tree::Apply(top.symbol.operator, operands.collect::<Option<_>>()?))
    }

    fn fold(&self, tree: &Tree) -> Tree {
        let Tree::Apply(operator, operands) = tree else { return tree.clone() };
        let call = self.folded.iter().find_map(|&operator| {
            let pure::Function { arity, body, .. } = &self.functions[&operator];
            let mut arguments = vec![None; *arity];
            let is_call = body.as_ref()?.matches(tree, &mut arguments);
            is_call.then(|| {
                Tree::Apply(
                    operator,
                    arguments.into_iter().flatten().map(|it| self.fold(it)).collect(),
                )
            })
        });
        call.unwrap_or_else(|| {
            Tree::Apply(*operator, operands.iter().map(|it| self.fold(it)).collect())
        })
    }

    /// `None` if the source cannot write it. The leaves are among `readings`.
    pub(super) fn tree(
        &self,
        tree: &Tree,
        readings: &[Reading],
        hint: Option<Signedness>,
    ) -> Option<Expression> {
        let (operator, operands) = match tree {
            &Tree::Leaf(index) => return Some(variable(&readings[index])),
            Tree::Apply(operator, operands) => (*operator, operands),
        };
        if let Some(difference) = self.pointer_difference(tree, readings) {
            return Some(difference);
        }
        let data = &self.operators[operator];
        if let (Op::Compare(predicate), [left, right]) = (&data.op, &operands[..])
            && left == right
        {
            return Some(constant(predicate.for_difference(0)?.into(), 1));
        }
        // Constants that are added one after the other are written as one.
        let (mut base, mut offset) = (tree, 0u64);
        while let Some((inner, addend)) = self.split_constant(base, readings) {
            (base, offset) = (inner, offset.wrapping_add(addend));
        }
        if base != tree && matches!(data.op, Op::Address(..)) {
            let offset = Number::new(offset, data.width?).read(Signedness::Signed) as i64;
            return self.offset(base, readings, offset);
        } else if base != tree {
            let (base, width) = (self.tree(base, readings, hint)?, data.width?);
            return match base {
                Expression::Constant(it) => Some(constant(it.bits.wrapping_add(offset), width)),
                code => code.plus(offset, width, hint),
            };
        }
        // An operand that is cast anyway is best cast to the sign that it is read with.
        let wanted = match data.op {
            Op::Compute(Operation::SignExtend) => Some(Signedness::Signed),
            Op::Compute(Operation::Resize) if data.operand_widths[0] < data.width => {
                Some(Signedness::Unsigned)
            }
            Op::Compute(operation) => operation.signedness().or(hint),
            _ => None,
        };
        let operands = operands.iter().map(|it| self.tree(it, readings, wanted));
        self.apply(operator, operands.collect::<Option<_>>()?, hint)
    }

    /// What `x` is, by a term over `readings`.
    pub(super) fn linear(
        &self,
        x: &Reading,
        term: &LinearTerm,
        readings: &[Reading],
    ) -> Option<Expression> {
        let (width, hint) = (x.width?, variable(x).sign());
        let mut terms = term.terms.iter().copied();
        if x.is_pointer {
            let base = terms.next()?.0;
            let indices: Vec<_> = terms.map(|(it, k)| (variable(&readings[it]), k)).collect();
            return match indices.is_empty() {
                true => self.offset(&Tree::Leaf(base), readings, term.constant),
                false => {
                    address(variable(&readings[base]).code(None), indices, term.constant, width)
                }
            };
        }
        let sum = terms.try_fold(None, |sum: Option<Expression>, (index, factor)| {
            let multiple =
                multiple(variable(&readings[index]), factor.unsigned_abs(), width, hint)?;
            let operation = if factor < 0 { Operation::Subtract } else { Operation::Add };
            Some(Some(match sum {
                None if factor > 0 => multiple,
                sum => {
                    sum.unwrap_or(constant(0, width)).compute(operation, multiple, width, hint)?
                }
            }))
        })?;
        match sum {
            Some(sum) => sum.plus(term.constant as u64, width, hint),
            None => Some(constant(term.constant as u64, width)),
        }
    }

    /// The first operand and the rest, if all that `tree` does is to add a constant.
    fn split_constant<'t>(&self, tree: &'t Tree, readings: &[Reading]) -> Option<(&'t Tree, u64)> {
        let Tree::Apply(operator, operands) = tree else { return None };
        let number = |it: &Tree| match it
            .leaves()
            .next()
            .is_none()
            .then(|| self.tree(it, readings, None))??
        {
            Expression::Constant(number) => Some(number.read(Signedness::Signed) as u64),
            Expression::Code(_) => None,
        };
        let addend = match &self.operators[*operator].op {
            Op::Compute(Operation::Add) => number(&operands[1])?,
            Op::Compute(Operation::Subtract) => number(&operands[1])?.wrapping_neg(),
            Op::Address(offset, factors) => {
                let mut indices = operands.iter().zip(factors).skip(1);
                indices.try_fold(*offset, |sum, (it, factor)| {
                    Some(sum.wrapping_add(number(it)?.wrapping_mul(*factor)))
                })?
            }
            _ => return None,
        };
        Some((&operands[0], addend))
    }

    fn apply(
        &self,
        operator: Operator,
        mut operands: Vec<Expression>,
        hint: Option<Signedness>,
    ) -> Option<Expression> {
        use Operation::*;
        let data = &self.operators[operator];
        let from = data.operand_widths.first().copied().flatten();
        if let Some(&value) = self.constants.get(&operator) {
            return match (&data.op, data.width) {
                (&Op::Constant(bits), Some(width)) => Some(constant(bits, width)),
                (Op::Constant(_), None) => {
                    Some(pointer(Pointer { text: "NULL".into(), stride: 0 }))
                }
                _ if self.function.is_none() => {
                    Some(Expression::atom(self.host.operand_name(value), Type::Pointer(0)))
                }
                _ if self.may_name(value) => self.host.address(value, self.function?).map(pointer),
                _ => None,
            };
        }
        if let (Op::Compute(operation), Some(width)) = (&data.op, data.width)
            && let (Some(&Expression::Constant(a)), Some(&Expression::Constant(b))) =
                (operands.first(), operands.last())
        {
            return operation.apply(a, b, width).map(Expression::Constant);
        }
        if self.is_exposure(operator) {
            let code = operands.pop()?.code(None).cast(data.width?, Signedness::Unsigned);
            return code.map(Expression::Code);
        }
        if data.kind == OperatorKind::Select {
            let [test, yes, no] = operands.try_into().ok()?;
            return test.select([yes, no], data.width?, hint);
        }
        match data.op {
            Op::Compute(SignExtend) => operands.pop()?.extended(from?, Signedness::Signed),
            Op::Compute(Resize) if from? < data.width? => {
                operands.pop()?.extended(from?, Signedness::Unsigned)
            }
            Op::Compute(Resize | Expose) => operands.pop()?.truncated(data.width?, hint),
            Op::Compute(Minimum(_) | Maximum(_) | SubtractOrZero | Absolute)
            | Op::Uninterpreted => self.call(operator, operands),
            Op::Compute(operation) => {
                let [left, right] = operands.try_into().ok()?;
                left.compute(operation, right, data.width?, hint)
            }
            Op::Compare(mut predicate) => {
                let [mut left, mut right] = operands.try_into().ok()?;
                // The model has turned round the operands of some comparisons.
                if matches!(left, Expression::Constant(_)) {
                    (left, right, predicate.swapped) = (right, left, !predicate.swapped);
                }
                left.compare(predicate, right, from?)
            }
            Op::Address(offset, ref factors) => {
                let (mut operands, mut indices, mut offset) =
                    (operands.into_iter(), Vec::new(), offset);
                let base = operands.next()?.code(None);
                for ((index, &factor), width) in
                    operands.zip(&factors[1..]).zip(&data.operand_widths[1..])
                {
                    match index {
                        Expression::Constant(it) => {
                            offset = offset.wrapping_add(
                                factor.wrapping_mul(it.read(Signedness::Signed) as u64),
                            );
                        }
                        code if *width == data.width => indices.push((code, factor as i64)),
                        code => indices
                            .push((code.extended((*width)?, Signedness::Signed)?, factor as i64)),
                    }
                }
                address(base, indices, offset as i64, data.width?)
            }
            Op::Constant(_) | Op::WithOverflow(..) | Op::Field(_) => None,
        }
    }

    fn call(&self, operator: Operator, operands: Vec<Expression>) -> Option<Expression> {
        let function = match self.functions.get(&operator) {
            Some(function) => function.ir,
            None => self.examples[operator]?.as_call()?.call_facts().callee?,
        };
        let name = match self.function {
            _ if is_inert(function) => return None,
            None => self.host.operand_name(function),
            Some(_) if function.is_intrinsic() => function.name(),
            Some(user) if self.may_call(function) => self.host.address(function.val(), user)?.text,
            Some(_) => return None,
        };
        let ty = match function.return_type() {
            it if it.is_pointer() => Type::Pointer(0),
            it => Type::integer(self.host.width(it)?, function.result_sign()),
        };
        // A function without a prototype would not extend its arguments.
        let arguments = operands.into_iter().zip(&self.operators[operator].operand_widths);
        let arguments: Vec<_> =
            arguments.map(|(it, &width)| it.code(None).widened(width).text).collect();
        Some(Expression::atom(format!("{name}({})", arguments.join(", ")), ty))
    }
}

/// The parts of a long term are written without their types. Since they stand side by side, each has
/// parentheses.
impl Spelling for Speller<'_> {
    fn application(&mut self, Symbol { operator, .. }: Symbol, arguments: Vec<String>) -> String {
        if let Some(name) = self.variable(operator) {
            return if name.starts_with('*') { format!("({name})") } else { name.to_owned() };
        }
        let widths = &self.operators[operator].operand_widths;
        let operands = arguments.iter().enumerate().map(|(index, text)| {
            let width = widths.get(index).copied().flatten().unwrap_or(64);
            match text.trim_matches(['(', ')']).parse::<i64>() {
                Ok(number) => constant(number as u64, width),
                Err(_) => Expression::atom(text.clone(), Type::Integer(width, None)),
            }
        });
        if let Some(expression) = self.apply(operator, operands.collect(), None) {
            return expression
                .code(None)
                .widened(self.operators[operator].width)
                .operand(Precedence::Postfix);
        }
        match (self.constants.get(&operator), self.examples[operator]) {
            (Some(&constant), _) => self.host.operand_name(constant),
            (_, example) => {
                let name =
                    example.map_or("extractvalue".to_owned(), |it| self.host.operation_name(it));
                format!("{name}({})", arguments.join(", "))
            }
        }
    }
}

pub(super) fn variable(Reading { name, width, is_pointer, place, .. }: &Reading) -> Expression {
    let ty = match width.filter(|_| !is_pointer) {
        Some(width) => Type::integer(width, place.sign),
        None => Type::Pointer(place.stride),
    };
    let precedence = if place.is_unary { Precedence::Unary } else { Precedence::Postfix };
    Expression::Code(Code { text: name.clone(), precedence, ty })
}

fn constant(bits: u64, width: u32) -> Expression {
    Expression::Constant(Number::new(bits, width))
}

fn multiple(
    it: Expression,
    factor: u64,
    width: u32,
    hint: Option<Signedness>,
) -> Option<Expression> {
    match factor {
        1 => Some(it),
        _ => constant(factor, width).compute(Operation::Multiply, it, width, hint),
    }
}
