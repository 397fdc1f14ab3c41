//! Makes a module whose checks rest on orderings, from one of the sketches in `sketches.txt`.
//!
//! Random code hardly ever keeps an invariant, so these modules start from code that does. The
//! translation then *slips* now and then, which leaves a near miss, and adds *probes*, which are
//! random comparisons for the pass to hold beliefs about.

mod expressions;
mod statements;

use std::collections::BTreeMap;

use fastrand::Rng;

use super::annotations::chance;
use super::one_of;
use crate::interpret::{CALLS, TEMPLATE};

const SKETCHES: &str = include_str!("sketches.txt");

const DECLARATIONS: &str = "
    declare void @report() #0
    declare void @mark() returns_twice #0
    declare void @risk() memory(inaccessiblemem: readwrite) nosync nocallback nofree
    declare void @stop() noreturn nounwind
    declare void @unknown()
    declare void @visit() nounwind willreturn
    declare noundef i1 @flip() willreturn #0
    attributes #0 = { memory(inaccessiblemem: readwrite) nosync nocallback nofree nounwind }";

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer(u32),
    Pointer,
}

const BOOL: Type = Type::Integer(1);

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Integer(width) => write!(f, "i{width}"),
            Self::Pointer => write!(f, "ptr"),
        }
    }
}

#[derive(Clone, PartialEq)]
struct Operand {
    ty: Type,
    name: String,
}

impl std::fmt::Display for Operand {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} {}", self.ty, self.name)
    }
}

/// A block, and the values of the variables at its end so far.
#[derive(Clone, Default)]
struct Place {
    block: String,
    variables: BTreeMap<&'static str, Operand>,
}

/// Translates one sketch. Rates are in percent.
struct Writer {
    rng: Rng,
    number: Type,
    wide: Type,
    is_signed: bool,
    /// The sketch's `K`, which is positive in either reading.
    limit: i128,
    /// What pointers step over.
    element: &'static str,
    slip_rate: u32,
    probe_rate: u32,
    /// How often a failed check exits. The others report, and so leave the rest of the run.
    exit_rate: u32,
    /// The number of parameters of each function.
    functions: BTreeMap<&'static str, usize>,
    lines: Vec<String>,
    names: u32,
    place: Place,
}

/// The text of a module.
pub fn module(rng: &mut Rng) -> String {
    let sketches: Vec<_> = SKETCHES.split("\n\n").filter(|it| it.contains("\npub ")).collect();
    let lines = one_of(rng, &sketches).lines().filter(|it| !it.starts_with(';'));
    let lines: Vec<_> = lines.collect();
    // Runs reach the ends of a narrow type, and try each result of a `freeze` of two bits.
    let width = one_of(rng, &[2, 3, 3, 3, 3, 4, 4, 4, 5, 6, 7, 8, 8, 16, 32]);
    let greatest = (1 << (width - 1)) - 1;
    let headers = lines.iter().filter_map(|it| it.strip_prefix("pub ").or(it.strip_prefix("fn ")));
    let signature = |it: &'static str| Some((it.split(' ').next()?, it.matches(' ').count()));
    let mut writer = Writer {
        number: Type::Integer(width),
        wide: Type::Integer(one_of(rng, &[width + 1, 2 * width, 64])),
        is_signed: rng.bool(),
        limit: one_of(rng, &[2, 3, 3, greatest.min(6), greatest - 1, greatest]),
        element: one_of(rng, &["i8", "i8", "i16", "i32", "[3 x i8]"]),
        slip_rate: one_of(rng, &[0, 3, 6, 12]),
        probe_rate: one_of(rng, &[0, 30, 60]),
        exit_rate: one_of(rng, &[0, 0, 30, 100]),
        functions: headers.filter_map(signature).collect(),
        lines: Vec::new(),
        names: 0,
        place: Place::default(),
        rng: rng.fork(),
    };
    writer.statements(&lines);
    let Writer { number, lines, .. } = writer;
    // It takes many calls to drive a global to the end of its range.
    format!(
        "{target}
        @{CALLS} = constant i8 24
        @{TEMPLATE} = constant [32 x i8] zeroinitializer
        declare noundef {number} @any() willreturn #0
        {DECLARATIONS}\n{}",
        lines.join("\n"),
        target = super::target(),
    )
}

impl Writer {
    fn slips(&mut self) -> bool {
        chance(&mut self.rng, self.slip_rate)
    }

    fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        one_of(&mut self.rng, items)
    }

    fn fresh_name(&mut self) -> String {
        self.names += 1;
        super::name(self.names)
    }

    fn emit(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    fn define(&mut self, ty: Type, instruction: String) -> Operand {
        let name = format!("%{}", self.fresh_name());
        self.emit(format!("{name} = {instruction}"));
        Operand { ty, name }
    }
}
