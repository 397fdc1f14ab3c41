//! Random programs in a toy language with pointers.
//!
//! Each object is an array of records, and a record is a number and a pointer of four bytes each.
//! Accesses keep to that layout, so type tags are true and few runs are cut short.

use fastrand::Rng;

pub(super) const WORD: i64 = 4;
pub(super) const RECORD: i64 = 2 * WORD;
/// A varying index is below this.
pub(super) const INDICES: i64 = 3;

/// The globals. The address of the private one goes only to loads and stores.
pub(super) const GLOBALS: usize = 4;
pub(super) const PRIVATE: usize = 2;
pub(super) const CONSTANT: usize = 3;

/// The index of an instruction, a parameter or a constant.
pub(super) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Number,
    /// A pointer to the start of a record.
    Record,
    /// A pointer to a number, which may be `errno`.
    Numbers,
    /// Anything that is not handed around.
    Other,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Item {
    Number(u8),
    /// A constant pointer, with its offset.
    Global(usize, i64),
    Parameter(usize),
    Local,
    ErrnoLocation,
    Step(Id, i64),
    /// The pointer plus some records, as many as each run chooses.
    Index(Id),
    Load {
        from: Id,
        ty: Kind,
        is_tagged: bool,
    },
    Store {
        to: Id,
        value: Id,
        ty: Kind,
        is_tagged: bool,
    },
    Zero(Id),
    CopyRecord {
        to: Id,
        from: Id,
    },
    Call(usize, Vec<Id>),
    /// A call of the library, which may set `errno`.
    Library,
    /// A call of code that may write public globals, and call back.
    Unknown,
}

#[derive(Debug, Default)]
pub(super) struct Node {
    pub(super) body: Vec<Id>,
    pub(super) successors: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Function {
    pub(super) parameters: Vec<Id>,
    pub(super) is_exported: bool,
    /// The first is the entry, and the last is the exit.
    pub(super) nodes: Vec<Node>,
    pub(super) returns: Option<Kind>,
    pub(super) result: Option<Id>,
}

#[derive(Debug, Default)]
pub(super) struct Sample {
    pub(super) items: Vec<(Item, Kind)>,
    pub(super) functions: Vec<Function>,
}

pub(super) fn generate(seed: u64) -> Sample {
    let mut rng = Rng::with_seed(seed);
    // Each program leaves out about half of the statements, so that the others meet often.
    let weights = [6, 6, 4, 3, 1, 1, 1, 1, 1, 2, 1, 2, 3, 1];
    let statements = (0..weights.len()).filter(|&choice| choice < 3 || rng.bool());
    let statements = statements.flat_map(|choice| vec![choice; weights[choice]]).collect();
    let mut generator =
        Generator { rng, statements, sample: Sample::default(), at: 0, scope: Vec::new() };
    // Every object is a constant, even where only a pointer into it is used.
    (0..GLOBALS).for_each(|global| _ = generator.constant(Item::Global(global, 0), Kind::Record));
    (0..generator.rng.usize(2..5)).for_each(|index| generator.declare(index));
    (0..generator.sample.functions.len()).for_each(|index| generator.define(index));
    generator.sample
}

struct Generator {
    rng: Rng,
    statements: Vec<usize>,
    sample: Sample,
    /// The function that is being defined, and what its last node can use.
    at: usize,
    scope: Vec<Id>,
}

impl Generator {
    fn declare(&mut self, index: usize) {
        let kinds = [Kind::Record, Kind::Record, Kind::Numbers, Kind::Number];
        let parameters = (0..self.rng.usize(..3)).map(|number| {
            self.sample.items.push((Item::Parameter(number), kinds[self.rng.usize(..4)]));
            self.sample.items.len() - 1
        });
        let parameters = parameters.collect();
        self.sample.functions.push(Function {
            parameters,
            is_exported: index == 0 || self.rng.u8(..5) == 0,
            nodes: vec![Node::default()],
            returns: [None, Some(Kind::Number), Some(Kind::Record)][self.rng.usize(..3)],
            result: None,
        });
    }

    fn define(&mut self, index: usize) {
        (self.at, self.scope) = (index, self.sample.functions[index].parameters.clone());
        self.sequence(if index == 0 { 16 } else { 7 }, 2);
        let result = self.sample.functions[index].returns.map(|kind| self.pick(kind));
        self.sample.functions[index].result = result;
        self.node_after(&[self.last_node()]);
    }

    fn last_node(&self) -> usize {
        self.sample.functions[self.at].nodes.len() - 1
    }

    fn node_after(&mut self, predecessors: &[usize]) -> usize {
        let nodes = &mut self.sample.functions[self.at].nodes;
        let next = nodes.len();
        predecessors.iter().for_each(|&node| nodes[node].successors.push(next));
        nodes.push(Node::default());
        next
    }

    fn sequence(&mut self, most: usize, depth: usize) {
        for _ in 0..self.rng.usize(1..=most) {
            if depth > 0 && self.rng.u8(..8) == 0 {
                self.branch(depth - 1)
            } else {
                self.statement()
            }
        }
    }

    /// Adds an `if` or a loop.
    fn branch(&mut self, depth: usize) {
        let (before, outer) = (self.last_node(), self.scope.len());
        let first = self.node_after(&[before]);
        self.sequence(3, depth);
        self.scope.truncate(outer);
        let last = self.last_node();
        if self.rng.bool() {
            self.sample.functions[self.at].nodes[last].successors.push(first);
        }
        self.node_after(&[before, last]);
    }

    fn constant(&mut self, item: Item, kind: Kind) -> Id {
        let items = &mut self.sample.items;
        items.iter().position(|(known, _)| *known == item).unwrap_or_else(|| {
            items.push((item, kind));
            items.len() - 1
        })
    }

    fn add(&mut self, item: Item, kind: Kind) -> Id {
        let (id, node) = (self.sample.items.len(), self.last_node());
        self.sample.items.push((item, kind));
        self.sample.functions[self.at].nodes[node].body.push(id);
        self.scope.push(id);
        id
    }

    /// A value of this kind, most often a recent one.
    fn pick(&mut self, kind: Kind) -> Id {
        let fits = |id: &&Id| self.sample.items[**id].1 == kind;
        let recent: Vec<_> = self.scope.iter().rev().filter(fits).copied().collect();
        match (recent.get(self.rng.usize(..4) * self.rng.usize(..2)), kind) {
            (Some(&id), _) => id,
            (None, Kind::Number) => {
                let number = Item::Number(self.rng.u8(..4));
                self.constant(number, kind)
            }
            (None, Kind::Numbers) if self.rng.bool() => self.add(Item::ErrnoLocation, kind),
            (None, Kind::Numbers) => self.pick(Kind::Record),
            (None, _) => {
                let pointer = Item::Global(self.rng.usize(..PRIVATE), RECORD * self.rng.i64(0..2));
                self.constant(pointer, kind)
            }
        }
    }

    fn step(&mut self, from: Id, bytes: i64, kind: Kind) -> Id {
        match self.sample.items[from].0 {
            Item::Global(global, offset) => {
                self.constant(Item::Global(global, offset + bytes), kind)
            }
            _ if bytes == 0 => from,
            _ => self.add(Item::Step(from, bytes), kind),
        }
    }

    /// The address of a word, and the type of that.
    fn field(&mut self) -> (Id, Kind) {
        let record = match self.rng.u8(..8) {
            0 => PRIVATE,
            1 | 2 => {
                let numbers = self.pick(Kind::Numbers);
                let pointer = if self.rng.bool() {
                    self.add(Item::Index(numbers), Kind::Other)
                } else {
                    numbers
                };
                return (pointer, Kind::Number);
            }
            _ => self.pick(Kind::Record),
        };
        let (offset, ty) =
            [(0, Kind::Number), (WORD, Kind::Record), (RECORD, Kind::Number)][self.rng.usize(..3)];
        (self.step(record, offset, Kind::Other), ty)
    }

    fn load(&mut self, from: Id, ty: Kind) {
        let is_tagged = self.rng.bool();
        self.add(Item::Load { from, ty, is_tagged }, ty);
    }

    fn store(&mut self, to: Id, value: Id, ty: Kind) {
        let is_tagged = self.rng.bool();
        self.add(Item::Store { to, value, ty, is_tagged }, Kind::Other);
    }

    fn access(&mut self) {
        let (pointer, ty) = self.field();
        if self.rng.bool() {
            self.load(pointer, ty);
        } else {
            let value = self.pick(ty);
            self.store(pointer, value, ty);
        }
    }

    fn statement(&mut self) {
        match self.statements[self.rng.usize(..self.statements.len())] {
            0 | 1 => self.access(),
            2 | 3 => self.call(),
            4 => _ = self.add(Item::Local, Kind::Record),
            5 => {
                let from = self.pick(Kind::Record);
                self.step(from, RECORD, Kind::Record);
            }
            6 => {
                let from = self.pick(Kind::Record);
                self.add(Item::Index(from), Kind::Record);
            }
            7 => {
                let to = self.pick(Kind::Record);
                self.add(Item::Zero(to), Kind::Other);
            }
            8 | 9 => {
                let [to, other] = [(); 2].map(|()| self.pick(Kind::Record));
                let from = if self.rng.u8(..3) == 0 { CONSTANT } else { other };
                self.add(Item::CopyRecord { to, from }, Kind::Other);
            }
            10 => _ = self.add(Item::Unknown, Kind::Other),
            11 => _ = self.add(Item::Library, Kind::Other),
            // A cursor: a pointer into a global that has gone through memory.
            12 => {
                let slot = self.step(PRIVATE, WORD, Kind::Other);
                let inside = self.constant(Item::Global(0, RECORD), Kind::Record);
                self.store(slot, inside, Kind::Record);
                self.load(slot, Kind::Record);
                // The access that follows most often goes through the cursor.
                self.access();
            }
            _ => _ = self.add(Item::ErrnoLocation, Kind::Numbers),
        }
    }

    /// Most calls go to a later function, and so do not recur.
    fn call(&mut self) {
        let count = self.sample.functions.len();
        let first = if self.rng.u8(..12) == 0 { 0 } else { self.at + 1 };
        if first < count {
            let callee = self.rng.usize(first..count);
            let Function { ref parameters, returns, .. } = self.sample.functions[callee];
            let kinds: Vec<_> = parameters.iter().map(|&id| self.sample.items[id].1).collect();
            let arguments = kinds.into_iter().map(|kind| self.pick(kind)).collect();
            self.add(Item::Call(callee, arguments), returns.unwrap_or(Kind::Other));
        }
    }
}
