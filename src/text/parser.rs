//! Recursive descent from tokens to control-flow graphs.
//!
//! Globals and procedures may be used above their declarations. The globals are collected first,
//! since they decide what a name in a term means, and calls are resolved last.

use cranelift_entity::packed_option::ReservedValue;
use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::hints;
use super::lexer::{Token, tokens};
use super::source::Fault;
use super::syntax::{
    Expr, ExprData, MAX_NESTING, Module, Node, NodeData, Position, Procedure, Signature, Statement,
};
use crate::program::{Operator, Proc, Variable};
use crate::stack::with_stack;

struct Parser<'a> {
    /// What is left to read. The end of the file is never taken off.
    rest: &'a [Token<'a>],
    previous: Token<'a>,
    /// What was left at the start of the innermost statement or declaration.
    construct: &'a [Token<'a>],
    in_body: bool,
    module: Module,
    /// The globals, and the locals of the current procedure.
    variables: FxHashMap<&'a str, Variable>,
    declared_globals: FxHashSet<&'a str>,
    operators: FxHashMap<&'a str, Operator>,
    procedures: FxHashMap<&'a str, Proc>,
    calls: Vec<(Node, Token<'a>)>,
}

pub(super) fn parse(text: &str) -> Result<Module, Fault> {
    let tokens = tokens(text)?;
    let mut parser = Parser {
        rest: &tokens,
        previous: tokens[0],
        construct: &tokens,
        in_body: false,
        module: Module {
            operators: PrimaryMap::new(),
            variables: PrimaryMap::new(),
            global_count: 0,
            procedures: PrimaryMap::new(),
            main: Proc::reserved_value(),
            nodes: PrimaryMap::new(),
            exprs: PrimaryMap::new(),
        },
        variables: FxHashMap::default(),
        declared_globals: FxHashSet::default(),
        operators: FxHashMap::default(),
        procedures: FxHashMap::default(),
        calls: Vec::new(),
    };
    parser.collect_globals();
    while !parser.peek().text.is_empty() {
        (parser.construct, parser.in_body) = (parser.rest, false);
        let parsed = if parser.eat("global") { parser.globals() } else { parser.procedure() };
        parsed.map_err(|fault| {
            let read = parser.construct.len() - parser.rest.len();
            hints::explain(fault, parser.construct, read, parser.in_body)
        })?;
    }
    parser.resolve_calls()
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.rest[0]
    }

    fn advance(&mut self) -> Token<'a> {
        (self.previous, self.rest) = (self.rest[0], &self.rest[1..]);
        self.previous
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Result<(), Fault> {
        if self.eat(text) {
            return Ok(());
        }
        let found = self.peek();
        let message = format!("expected `{text}`, found {found}");
        // Something that is missing from the end of a line is not the fault of the next line.
        let same_line = found.position.line == self.previous.position.line;
        Err(if same_line { found.fault(message) } else { self.previous.fault_after(message) })
    }

    fn name(&mut self, expected: &str) -> Result<Token<'a>, Fault> {
        match self.peek() {
            found if found.is_name() => Ok(self.advance()),
            found => Err(found.fault(format!("expected {expected}, found {found}"))),
        }
    }

    fn collect_globals(&mut self) {
        let mut in_list = false;
        for token in self.rest {
            if in_list && token.is_name() {
                let variables = &mut self.module.variables;
                self.variables
                    .entry(token.text)
                    .or_insert_with(|| variables.push(token.text.into()));
            }
            in_list = token.text == "global" || in_list && (token.is_name() || token.text == ",");
        }
        self.module.global_count = self.module.variables.len();
    }

    /// Reads `x, y;`.
    fn declared_names(&mut self) -> Result<Vec<Token<'a>>, Fault> {
        let mut names = vec![self.name("a variable")?];
        while self.eat(",") {
            names.push(self.name("a variable")?);
        }
        self.expect(";").map(|()| names)
    }

    fn globals(&mut self) -> Result<(), Fault> {
        match self.declared_names()?.iter().find(|name| !self.declared_globals.insert(name.text)) {
            Some(name) => Err(name.fault(format!("the global {name} is declared twice"))),
            None => Ok(()),
        }
    }

    fn procedure(&mut self) -> Result<(), Fault> {
        let name = self.name("`global` or a procedure")?;
        if self.procedures.insert(name.text, self.module.procedures.next_key()).is_some() {
            return Err(name.fault(format!("the procedure {name} is defined twice")));
        }
        self.expect("(")?;
        self.no_parameters()?;
        self.expect("{")?;
        let entry = self.add_node(Statement::Enter, name, 0);

        let mut locals = Vec::new();
        self.in_body = true;
        while self.peek().text == "local" {
            self.construct = self.rest;
            self.advance();
            for local in self.declared_names()? {
                let variable = self.module.variables.push(local.text.to_owned());
                if let Some(other) = self.variables.insert(local.text, variable) {
                    let kind = if self.module.is_global(other) { "global" } else { "local" };
                    return Err(local.fault(format!("{local} is already declared as a {kind}")));
                }
                locals.push(variable);
            }
        }
        let exit = self.block(1)?;
        self.module.nodes[exit].statement = Statement::Return;
        self.module.nodes[exit].successors.clear();
        for &local in &locals {
            self.variables.remove(self.module.variables[local].as_str());
        }
        self.module.procedures.push(Procedure { name: name.text.to_owned(), locals, entry, exit });
        Ok(())
    }

    fn no_parameters(&mut self) -> Result<(), Fault> {
        if self.peek().is_name() {
            return Err(self.peek().fault("procedures have no parameters; pass values in globals"));
        }
        self.expect(")")
    }

    /// Adds a node that leads to the next one.
    fn add_node(&mut self, statement: Statement, token: Token<'a>, depth: usize) -> Node {
        let (proc, position) = (self.module.procedures.next_key(), token.position);
        let successors = smallvec![self.module.nodes.next_key().next()];
        self.module.nodes.push(NodeData { statement, proc, position, depth, successors })
    }

    /// Reads what follows a `{`, and returns the node of the `}`.
    fn block(&mut self, depth: usize) -> Result<Node, Fault> {
        // The body itself is at depth 1.
        if depth > MAX_NESTING + 1 {
            let message = format!("blocks nest more deeply than the limit of {MAX_NESTING}");
            return Err(self.previous.fault(message));
        }
        while !self.eat("}") {
            with_stack(|| self.statement(depth))?;
        }
        Ok(self.add_node(Statement::End, self.previous, depth))
    }

    fn statement(&mut self, depth: usize) -> Result<(), Fault> {
        let first = self.peek();
        self.construct = self.rest;
        let statement = match first.text {
            "if" => return self.branch(Statement::If, depth),
            "while" => return self.branch(Statement::While, depth),
            "local" => return Err(first.fault("locals are declared at the start of a procedure")),
            "global" => return Err(first.fault("globals are declared outside procedures")),
            "assert" => {
                self.advance();
                let left = self.term(1)?;
                if !self.eat("≐") {
                    self.expect("=")?;
                }
                Statement::Assert(left, self.term(1)?)
            }
            _ => {
                self.name("a statement or `}`")?;
                if self.eat("(") {
                    self.no_parameters()?;
                    self.calls.push((self.module.nodes.next_key(), first));
                    Statement::Call(Proc::reserved_value())
                } else {
                    self.assignment(first)?
                }
            }
        };
        self.add_node(statement, first, depth);
        self.expect(";")
    }

    fn branch(&mut self, statement: Statement, depth: usize) -> Result<(), Fault> {
        let (construct, keyword) = (self.rest, self.advance());
        let head = self.add_node(statement, keyword, depth);
        ["(", "*", ")", "{"].into_iter().try_for_each(|text| self.expect(text))?;
        let end = self.block(depth + 1)?;
        self.module.nodes[head].successors.push(end.next());
        if statement == Statement::While {
            self.module.nodes[end].successors[0] = head;
        } else if self.eat("else") {
            self.construct = construct;
            self.expect("{")?;
            self.module.nodes[end].statement = Statement::Else;
            self.module.nodes[end].successors[0] = self.block(depth + 1)?.next();
        }
        Ok(())
    }

    fn assignment(&mut self, name: Token<'a>) -> Result<Statement, Fault> {
        self.expect(":=")?;
        let Some(&target) = self.variables.get(name.text) else {
            return Err(name.fault(format!("{name} is not declared as a global or a local")));
        };
        if self.eat("?") {
            return Ok(Statement::Forget(target));
        }
        let start = self.module.exprs.len();
        let value = self.term(1)?;
        let mut read =
            (start..=value.index()).filter_map(|it| match self.module.exprs[Expr::new(it)] {
                ExprData::Variable(variable) => Some(variable),
                ExprData::Apply(..) => None,
            });
        let several = read.next().is_some_and(|first| read.any(|other| other != first));
        Ok(if several {
            Statement::Combine(target, value)
        } else {
            Statement::Assign(target, value)
        })
    }

    fn term(&mut self, depth: usize) -> Result<Expr, Fault> {
        let name = self.name("a term")?;
        if depth > MAX_NESTING + 1 {
            return Err(
                name.fault(format!("terms nest more deeply than the limit of {MAX_NESTING}"))
            );
        }
        if let Some(&variable) = self.variables.get(name.text) {
            if self.peek().text == "(" {
                return Err(name.fault(format!("{name} is a variable, so it takes no arguments")));
            }
            return Ok(self.module.exprs.push(ExprData::Variable(variable)));
        }
        let mut arguments = Vec::new();
        if self.eat("(") {
            while arguments.is_empty() || self.eat(",") {
                arguments.push(with_stack(|| self.term(depth + 1))?);
            }
            self.expect(")")?;
        }
        let operator = self.operator(name, arguments.len())?;
        Ok(self.module.exprs.push(ExprData::Apply(operator, arguments)))
    }

    fn operator(&mut self, name: Token<'a>, arity: usize) -> Result<Operator, Fault> {
        let operator = *self.operators.entry(name.text).or_insert_with(|| {
            let (name, position) = (name.text.to_owned(), name.position);
            self.module.operators.push(Signature { name, arity, position })
        });
        let Signature { arity: known, position: Position { line, .. }, .. } =
            self.module.operators[operator];
        if known == arity {
            return Ok(operator);
        }
        let plural = if arity == 1 { "" } else { "s" };
        Err(name
            .fault(format!("{name} has {arity} argument{plural} here, but {known} on line {line}")))
    }

    fn resolve_calls(mut self) -> Result<Module, Fault> {
        for (node, name) in &self.calls {
            let unknown = || name.fault(format!("there is no procedure {name}"));
            let callee = *self.procedures.get(name.text).ok_or_else(unknown)?;
            self.module.nodes[*node].statement = Statement::Call(callee);
        }
        let missing = || self.rest[0].fault("the program has no procedure `main`");
        self.module.main = *self.procedures.get("main").ok_or_else(missing)?;
        Ok(self.module)
    }
}
