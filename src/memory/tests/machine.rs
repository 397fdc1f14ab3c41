//! Runs a toy program on real memory, and its model beside it.
//!
//! An unknown of the model takes the first value that a load finds for it, and must keep that one.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use cranelift_entity::EntityRef;
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::Beliefs;
use super::generate::{CONSTANT, GLOBALS, INDICES, Id, Item, Kind, PRIVATE, RECORD, WORD};
use super::lower::{CONSTANT_NUMBER, Model};
use crate::program::{Block, Def, Point, Proc, Value};

const RECORDS_PER_OBJECT: usize = 8;
const ERRNO: usize = GLOBALS;
const MAX_STEPS: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Word {
    Number(u8),
    Pointer(usize, i64),
}

/// What a value of the model is, once that has been seen.
type Slot = Rc<Cell<Option<Word>>>;

pub(super) enum End {
    /// The run has left an object, or has taken too long.
    CutShort,
    FalseBelief(String),
}

#[derive(Default)]
struct Frame {
    words: FxHashMap<Id, Word>,
    slots: FxHashMap<Value, Slot>,
    /// The times of the writes that each instruction made when it last ran.
    writes: FxHashMap<Id, Range<usize>>,
}

/// How many beliefs a run has borne out.
#[derive(Debug, Default)]
pub(super) struct Tally {
    pub(super) loads: usize,
    pub(super) inputs_and_outputs: usize,
    pub(super) stores: usize,
    pub(super) calls: usize,
}

pub(super) struct Machine<'a> {
    model: &'a Model<'a>,
    beliefs: &'a Beliefs,
    tally: &'a mut Tally,
    rng: Rng,
    /// Each word with the time at which it was written.
    objects: Vec<Vec<(Word, usize)>>,
    clock: usize,
    /// Those times for all the words that have been read.
    reads: Vec<usize>,
    steps: usize,
}

impl<'a> Machine<'a> {
    pub(super) fn run(
        model: &'a Model,
        beliefs: &'a Beliefs,
        seed: u64,
        tally: &'a mut Tally,
    ) -> Result<(), End> {
        let rng = Rng::with_seed(seed);
        let mut machine = Self {
            model,
            beliefs,
            tally,
            rng,
            objects: Vec::new(),
            clock: 1,
            reads: Vec::new(),
            steps: 0,
        };
        (0..GLOBALS).for_each(|_| _ = machine.allocate());
        let record = [(Word::Number(CONSTANT_NUMBER), 0), (Word::Pointer(0, 0), 0)];
        machine.objects[CONSTANT] = record.repeat(RECORDS_PER_OBJECT);
        machine.objects.push(vec![(Word::Number(0), 0)]);
        machine.enter(0)
    }

    fn any(&mut self, kind: Kind) -> Word {
        match kind {
            Kind::Number => Word::Number(self.rng.u8(..)),
            Kind::Numbers if self.rng.bool() => Word::Pointer(ERRNO, 0),
            _ => Word::Pointer(self.rng.usize(..PRIVATE), RECORD * self.rng.i64(0..2)),
        }
    }

    fn allocate(&mut self) -> Word {
        let kinds = [Kind::Number, Kind::Record].repeat(RECORDS_PER_OBJECT);
        let words = kinds.into_iter().map(|kind| (self.any(kind), 0)).collect();
        self.objects.push(words);
        Word::Pointer(self.objects.len() - 1, 0)
    }

    fn cell(&mut self, pointer: Word, bytes: i64) -> Result<&mut (Word, usize), End> {
        let Word::Pointer(object, offset) = pointer else { unreachable!("programs are typed") };
        self.objects[object].get_mut(((offset + bytes) / WORD) as usize).ok_or(End::CutShort)
    }

    fn read(&mut self, pointer: Word, bytes: i64) -> Result<Word, End> {
        let (word, time) = *self.cell(pointer, bytes)?;
        self.reads.push(time);
        Ok(word)
    }

    fn write(&mut self, pointer: Word, bytes: i64, word: Word) -> Result<(), End> {
        *self.cell(pointer, bytes)? = (word, self.clock);
        self.clock += 1;
        Ok(())
    }

    /// Calls a function from outside.
    fn enter(&mut self, function: usize) -> Result<(), End> {
        let Model { sample, program, .. } = self.model;
        let parameters = sample.functions[function].parameters.iter();
        let words: Vec<_> = parameters.map(|&id| self.any(sample.items[id].1)).collect();
        let inputs = program.procs[Proc::new(function)].inputs.iter().map(|_| Slot::default());
        self.call(function, &words, inputs.collect()).map(drop)
    }

    /// Returns the result, and the outputs of the model.
    fn call(
        &mut self,
        index: usize,
        words: &[Word],
        inputs: Vec<Slot>,
    ) -> Result<(Option<Word>, Vec<Slot>), End> {
        let Model { sample, program, blocks, values, points, atoms, .. } = self.model;
        let (function, proc) = (&sample.functions[index], &program.procs[Proc::new(index)]);
        let mut frame = Frame::default();
        frame
            .slots
            .extend(atoms.iter().map(|(atom, item)| (*atom, Rc::new(Cell::new(constant(item))))));
        frame.slots.extend(proc.inputs.iter().map(|input| input.value).zip(inputs));
        for (&parameter, &word) in function.parameters.iter().zip(words) {
            frame.words.insert(parameter, word);
            observe(&frame, values[&parameter], word)?;
        }
        let (mut node, mut from) = (0, None);
        loop {
            let block = blocks[index][node];
            self.assign_phis(&mut frame, from, block);
            let mut position = 0;
            for &id in &function.nodes[node].body {
                self.assign(&mut frame, block, position..points[&id].position, &[]);
                self.execute(&mut frame, id)?;
                position = points[&id].position + 1;
            }
            self.assign(&mut frame, block, position..u32::MAX, &[]);
            let Some(&next) = self.rng.choice(&function.nodes[node].successors) else { break };
            (node, from) = (next, Some(block));
        }
        let outputs = proc.outputs.iter().map(|output| frame.slots[output].clone()).collect();
        Ok((function.result.map(|id| self.word(&frame, id)), outputs))
    }

    fn assign_phis(&self, frame: &mut Frame, from: Option<Block>, block: Block) {
        let program = &self.model.program;
        let edge = program.blocks[block].predecessors.iter().position(|&it| Some(it) == from);
        let values = self.beliefs.schedule[block].iter().copied();
        let phis = values.filter(|&value| matches!(program.values[value].def, Def::Phi(_)));
        let entering =
            phis.map(|phi| (phi, frame.slots[&program.operands(phi)[edge.unwrap()]].clone()));
        frame.slots.extend(entering.collect::<Vec<_>>());
    }

    /// Assigns the other values of the model at some positions, given the outputs of a call there.
    fn assign(&self, frame: &mut Frame, block: Block, positions: Range<u32>, outputs: &[Slot]) {
        let program = &self.model.program;
        for &value in &self.beliefs.schedule[block] {
            let slot = match program.values[value].def {
                _ if !positions.contains(&program.point(value).unwrap().position) => continue,
                Def::Phi(_) | Def::Input(_) => continue,
                Def::Copy(source) => frame.slots[&source].clone(),
                Def::Result(_, index) => outputs[index as usize].clone(),
                Def::Unknown | Def::Apply(..) => Slot::default(),
            };
            frame.slots.insert(value, slot);
        }
    }

    fn word(&self, frame: &Frame, id: Id) -> Word {
        constant(&self.model.sample.items[id].0).unwrap_or_else(|| frame.words[&id])
    }

    fn execute(&mut self, frame: &mut Frame, id: Id) -> Result<(), End> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(End::CutShort);
        }
        let Model { program, values, points, .. } = self.model;
        let (first_write, first_read, Point { block, position }) =
            (self.clock, self.reads.len(), points[&id]);
        let (result, outputs) = self.perform(frame, id)?;
        for writer in self.beliefs.independent.get(&id).into_iter().flatten() {
            self.tally.calls += 1;
            if self.reads[first_read..].iter().any(|time| frame.writes[writer].contains(time)) {
                return Err(End::FalseBelief(format!("call {id} reads what {writer} has written")));
            }
        }
        frame.writes.insert(id, first_write..self.clock);
        self.assign(frame, block, position..position + 1, &outputs);
        let Some(word) = result else { return Ok(()) };
        frame.words.insert(id, word);
        if let Def::Copy(content) = program.values[values[&id]].def
            && frame.slots[&content].get().is_some()
        {
            self.tally.loads += 1;
            let crosses = matches!(program.values[content].def, Def::Input(_) | Def::Result(..));
            self.tally.inputs_and_outputs += usize::from(crosses);
        }
        observe(frame, values[&id], word)
    }

    fn perform(&mut self, frame: &Frame, id: Id) -> Result<(Option<Word>, Vec<Slot>), End> {
        let Model { sample, program, points, .. } = self.model;
        let mut result = None;
        match sample.items[id].0 {
            Item::Local => result = Some(self.allocate()),
            Item::ErrnoLocation => result = Some(Word::Pointer(ERRNO, 0)),
            Item::Step(from, bytes) => result = Some(advance(self.word(frame, from), bytes)),
            Item::Index(from) => {
                let (start, bytes) = (self.word(frame, from), RECORD * self.rng.i64(0..INDICES));
                result = Some(if self.cell(start, bytes).is_ok() {
                    advance(start, bytes)
                } else {
                    start
                });
            }
            Item::Load { from, .. } => result = Some(self.read(self.word(frame, from), 0)?),
            Item::Store { to, value, .. } => {
                if let Some(&held) = self.beliefs.held.get(&id) {
                    self.tally.stores += 1;
                    observe(frame, held, self.cell(self.word(frame, to), 0)?.0)?;
                }
                self.write(self.word(frame, to), 0, self.word(frame, value))?;
            }
            Item::Zero(to) => self.write(self.word(frame, to), 0, Word::Number(0))?,
            Item::CopyRecord { to, from } => {
                for bytes in [0, WORD] {
                    let word = self.read(self.word(frame, from), bytes)?;
                    self.write(self.word(frame, to), bytes, word)?;
                }
            }
            Item::Library => {
                let code = self.any(Kind::Number);
                self.write(Word::Pointer(ERRNO, 0), 0, code)?;
            }
            Item::Unknown => {
                for (bytes, kind) in [(0, Kind::Number), (WORD, Kind::Record)] {
                    let (record, word) = (self.any(Kind::Record), self.any(kind));
                    self.write(record, bytes, word)?;
                }
                let function = self.rng.usize(..4 * sample.functions.len());
                if sample.functions.get(function).is_some_and(|it| it.is_exported) {
                    self.enter(function)?;
                }
            }
            Item::Call(callee, ref arguments) => {
                let call = program.calls.values().find(|call| call.at == points[&id]).unwrap();
                let inputs =
                    call.arguments.iter().map(|value| frame.slots[value].clone()).collect();
                let words: Vec<_> = arguments.iter().map(|&it| self.word(frame, it)).collect();
                return self.call(callee, &words, inputs);
            }
            Item::Number(_) | Item::Global(..) | Item::Parameter(_) => {
                unreachable!("no instruction")
            }
        }
        Ok((result, Vec::new()))
    }
}

fn constant(item: &Item) -> Option<Word> {
    match *item {
        Item::Number(number) => Some(Word::Number(number)),
        Item::Global(global, offset) => Some(Word::Pointer(global, offset)),
        _ => None,
    }
}

fn advance(pointer: Word, bytes: i64) -> Word {
    let Word::Pointer(object, offset) = pointer else { unreachable!("programs are typed") };
    Word::Pointer(object, offset + bytes)
}

/// The run has shown `value` to be `word`.
fn observe(frame: &Frame, value: Value, word: Word) -> Result<(), End> {
    match frame.slots[&value].replace(Some(word)) {
        Some(believed) if believed != word => {
            Err(End::FalseBelief(format!("{value} is {word:?}, not {believed:?}")))
        }
        _ => Ok(()),
    }
}
