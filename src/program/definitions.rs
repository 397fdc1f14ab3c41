//! SSA construction on demand: what does a variable hold at a point?
//!
//! The search goes backwards until every path has met a write, then joins the values that it found
//! with as few phis as it can. It costs nothing for a variable that is never read.

use cranelift_entity::{EntitySet, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Block, Def, Point, Program, Value};

/// A mutable variable of one procedure. What it stands for is the front end's business.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(u32);
entity_impl!(Variable, "var");

/// What the variable holds at the end or the start of a block, while a search is under way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Value(Value),
    StartOf(Block),
}

impl Source {
    /// Once the phis have been created.
    fn value(self) -> Value {
        match self {
            Self::Value(value) => value,
            Self::StartOf(_) => unreachable!("each start is a phi or leads to one"),
        }
    }
}

/// Answers and remembers questions about what variables hold.
#[derive(Default)]
pub(crate) struct Definitions {
    at_start: FxHashMap<(Variable, Block), Value>,
    /// The variables that have been found before. Most are asked for once, so the first search
    /// leaves only its phis in `at_start`.
    familiar: EntitySet<Variable>,
    /// The blocks whose start the current search has reached.
    region: Vec<Block>,
    /// The blocks whose end it has reached.
    visited: Vec<Block>,
    ends: SecondaryMap<Block, Option<Source>>,
    starts: SecondaryMap<Block, Option<Source>>,
}

impl Definitions {
    /// The value of `variable` at the start of `block`, which is no entry.
    ///
    /// `last_write` gives the value that the last write in a block before a point leaves, or `None`
    /// if there is no write. It must give a value for an entry block. Its errors end the search.
    pub(crate) fn value_at_start<E>(
        &mut self,
        program: &mut Program,
        variable: Variable,
        block: Block,
        last_write: impl FnMut(&mut Program, Point) -> Result<Option<Value>, E>,
    ) -> Result<Value, E> {
        if let Some(value) = self.remembered(variable, block) {
            return Ok(value);
        }
        if self.starts.keys().len() < program.blocks.len() {
            self.starts.resize(program.blocks.len());
            self.ends.resize(program.blocks.len());
        }
        let found = self.search(program, variable, block, last_write).map(|()| {
            self.drop_trivial_phis(program);
            self.create_phis(program, variable);
            self.remember(variable);
            self.resolve(Source::StartOf(block)).value()
        });
        self.visited.drain(..).for_each(|block| self.ends[block] = None);
        self.region.drain(..).for_each(|block| self.starts[block] = None);
        found
    }

    fn remembered(&self, variable: Variable, block: Block) -> Option<Value> {
        self.familiar.contains(variable).then(|| self.at_start.get(&(variable, block)).copied())?
    }

    fn remember(&mut self, variable: Variable) {
        if !self.familiar.insert(variable) {
            for &block in &self.region {
                let value = self.resolve(Source::StartOf(block)).value();
                self.at_start.insert((variable, block), value);
            }
        }
    }

    /// Finds the region, and begins with a phi at the start of each of its blocks.
    fn search<E>(
        &mut self,
        program: &mut Program,
        variable: Variable,
        from: Block,
        mut last_write: impl FnMut(&mut Program, Point) -> Result<Option<Value>, E>,
    ) -> Result<(), E> {
        self.enter(from);
        let mut next = 0;
        while let Some(&block) = self.region.get(next) {
            next += 1;
            for index in 0..program.blocks[block].predecessors.len() {
                let predecessor = program.blocks[block].predecessors[index];
                if self.ends[predecessor].is_some() {
                    continue;
                }
                let written = last_write(program, Point::end(predecessor))?;
                let known = written.or_else(|| self.remembered(variable, predecessor));
                self.visited.push(predecessor);
                self.ends[predecessor] = Some(match known {
                    Some(value) => Source::Value(program.original(value)),
                    None => self.enter(predecessor),
                });
            }
        }
        self.region.sort_unstable();
        Ok(())
    }

    fn enter(&mut self, block: Block) -> Source {
        if self.starts[block].replace(Source::StartOf(block)).is_none() {
            self.region.push(block);
        }
        Source::StartOf(block)
    }

    /// What the variable holds at the end of `block`, looking through the phis dropped so far.
    fn end_of(&self, block: Block) -> Source {
        self.resolve(self.ends[block].expect("the search visited it"))
    }

    fn resolve(&self, mut source: Source) -> Source {
        while let Source::StartOf(block) = source {
            match self.starts[block] {
                Some(next) if next != source => source = next,
                _ => break,
            }
        }
        source
    }

    /// A phi is trivial if it has one operand other than itself. Each round settles at least one
    /// level of nested loops; a phi that is left over costs precision at most.
    fn drop_trivial_phis(&mut self, program: &Program) {
        // Loops are seldom nested deeper, and a fixed number of rounds keeps the time linear.
        const MAX_ROUNDS: usize = 8;
        for _ in 0..MAX_ROUNDS {
            let mut changed = false;
            for &block in &self.region {
                let phi = Source::StartOf(block);
                let mut settled = self.resolve(phi);
                if settled == phi {
                    let operands =
                        program.blocks[block].predecessors.iter().map(|&from| self.end_of(from));
                    let mut others = operands.filter(|&operand| operand != phi);
                    if let Some(first) =
                        others.next().filter(|&first| others.all(|other| other == first))
                    {
                        (settled, changed) = (first, true);
                    }
                }
                self.starts[block] = Some(settled);
            }
            if !changed {
                break;
            }
        }
    }

    fn create_phis(&mut self, program: &mut Program, variable: Variable) {
        let mut phis = SmallVec::<[_; 8]>::new();
        for &block in &self.region {
            if self.starts[block] == Some(Source::StartOf(block)) {
                let phi = program.add_value(Def::Unknown, Some(Point::start(block)));
                self.starts[block] = Some(Source::Value(phi));
                phis.push((block, phi));
            }
        }
        for (block, phi) in phis {
            let predecessors = program.blocks[block].predecessors.iter();
            let operands: SmallVec<[_; 8]> =
                predecessors.map(|&from| self.end_of(from).value()).collect();
            program.values[phi].def = Def::Phi(program.list(&operands));
            self.at_start.insert((variable, block), phi);
        }
    }
}
