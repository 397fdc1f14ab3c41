//! What the pass believes of a module, read from its remark. docs/testing.md explains the lines.

use rustc_hash::FxHashMap;

use crate::program::Program;

/// The number of the block that follows each `ret`.
pub const EXIT: usize = usize::MAX;

/// A variable that only the pass has, such as what a cell holds on entry.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variable(usize);

#[derive(Clone, Copy)]
pub enum Term {
    Register(usize),
    Variable(Variable),
    Integer(u64),
    /// The number of a global or a function, and an offset from it.
    Symbol(usize, i64),
    /// A constant that the remark does not spell out.
    Unknown,
}

/// The value of a term, or perhaps poison in its place.
#[derive(Clone, Copy)]
pub struct Source {
    pub term: Term,
    pub may_be_poison: bool,
}

/// What is to hold each time that a register is defined.
pub enum Claim {
    Copy(Source),
    /// A pointer also has the same rights.
    Same(Source),
    /// The register less the term, unless one is poison or undef.
    Difference(Term, u64),
}

/// A belief, with the line that states it.
pub type Stated<'a, T> = (T, &'a str);

#[derive(Default)]
pub struct OfBlock {
    pub unknowns: Vec<Variable>,
    /// Each with a source for each predecessor.
    pub phis: Vec<(Variable, Vec<(usize, Source)>)>,
}

#[derive(Default)]
pub struct OfRegister<'a> {
    pub claims: Vec<Stated<'a, Claim>>,
    /// The inputs that a direct call passes, and the variables that take outputs, by index.
    pub arguments: Option<Stated<'a, Vec<Source>>>,
    pub results: Vec<(Variable, usize)>,
    /// The instructions whose writes this one never reads.
    pub independent_of: Vec<Stated<'a, usize>>,
    pub targets: Option<Stated<'a, Vec<Term>>>,
}

#[derive(Default)]
pub struct OfFunction<'a> {
    /// It is entered only by the direct calls that are listed.
    pub is_closed: bool,
    pub inputs: Vec<(Variable, usize)>,
    pub outputs: Vec<Source>,
    pub blocks: FxHashMap<usize, OfBlock>,
    pub registers: FxHashMap<usize, OfRegister<'a>>,
}

#[derive(Default)]
pub struct Beliefs<'a> {
    pub functions: FxHashMap<&'a str, OfFunction<'a>>,
}

impl<'a> Beliefs<'a> {
    pub fn parse(text: &'a str, program: &Program) -> Result<Self, String> {
        let (mut beliefs, mut function) = (Self::default(), "");
        for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            match line.strip_prefix("function ") {
                Some(name) => function = name,
                None => (beliefs.functions.entry(function).or_default().add(line, program))
                    .ok_or_else(|| format!("the belief `{line}` cannot be read"))?,
            }
        }
        Ok(beliefs)
    }
}

impl<'a> OfFunction<'a> {
    fn add(&mut self, line: &'a str, program: &Program) -> Option<()> {
        let term = |word| term(word, program);
        let source = |word: &'a str| {
            Some(Source {
                term: term(word.trim_start_matches('~'))?,
                may_be_poison: word.starts_with('~'),
            })
        };
        let sources = |words: &[&'a str]| words.iter().copied().map(source).collect::<Option<_>>();
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["closed"] => self.is_closed = true,
            ["outputs", ref all @ ..] => self.outputs = sources(all)?,
            ["input", name, index] => self.inputs.push((variable(name)?, index.parse().ok()?)),
            ["unknown", name, at] => self.block(at)?.unknowns.push(variable(name)?),
            ["phi", name, at, ref edges @ ..] => {
                let edges = edges.chunks(2).map(|it| Some((block(it[0])?, source(it.get(1)?)?)));
                self.block(at)?.phis.push((variable(name)?, edges.collect::<Option<_>>()?));
            }
            ["call", call, ref all @ ..] => {
                self.register(call)?.arguments = Some((sources(all)?, line))
            }
            ["result", name, call, index] => {
                self.register(call)?.results.push((variable(name)?, index.parse().ok()?));
            }
            ["copy", own, other] => {
                self.register(own)?.claims.push((Claim::Copy(source(other)?), line))
            }
            ["same", own, other] => {
                self.register(own)?.claims.push((Claim::Same(source(other)?), line))
            }
            ["difference", own, other, constant] => {
                let claim =
                    Claim::Difference(source(other)?.term, constant.parse::<i64>().ok()? as u64);
                self.register(own)?.claims.push((claim, line));
            }
            ["independent", writer, reader] => {
                self.register(reader)?.independent_of.push((register(writer)?, line));
            }
            ["targets", call, ref all @ ..] => {
                let targets = all.iter().copied().map(term).collect::<Option<_>>()?;
                self.register(call)?.targets = Some((targets, line));
            }
            _ => return None,
        }
        Some(())
    }

    fn block(&mut self, word: &str) -> Option<&mut OfBlock> {
        Some(self.blocks.entry(block(word)?).or_default())
    }

    fn register(&mut self, word: &str) -> Option<&mut OfRegister<'a>> {
        Some(self.registers.entry(register(word)?).or_default())
    }
}

fn block(word: &str) -> Option<usize> {
    if word == "exit" { Some(EXIT) } else { word.parse().ok() }
}

pub fn register(word: &str) -> Option<usize> {
    word.strip_prefix('%')?.parse().ok()
}

fn variable(word: &str) -> Option<Variable> {
    word.strip_prefix('v')?.parse().ok().map(Variable)
}

fn term(word: &str, program: &Program) -> Option<Term> {
    if let Some(symbol) = word.strip_prefix('@') {
        let (name, offset) = symbol.rsplit_once('+')?;
        let globals = program.globals.iter().map(|it| &it.name);
        let mut names = globals.chain(program.functions.iter().map(|it| &it.name));
        return Some(Term::Symbol(names.position(|it| it == name)?, offset.parse().ok()?));
    }
    (register(word).map(Term::Register))
        .or_else(|| variable(word).map(Term::Variable))
        .or_else(|| word.parse().ok().map(Term::Integer))
        .or((word == "?").then_some(Term::Unknown))
}
