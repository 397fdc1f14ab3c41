//! Compares what memory believes of random programs with their plain execution.

mod generate;
mod lower;
mod machine;

use std::process::Command;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use self::generate::{Id, generate};
use self::lower::{Aliases, Model, Toy};
use self::machine::{End, Machine, Tally};
use super::{EventKind, Memory, Settings};
use crate::program::tests::seeds;
use crate::program::{Block, Program, Value};

/// These programs are small and quick, so each seed of the other properties stands for several.
const PROGRAMS_PER_SEED: u64 = 10;
const RUNS_PER_PROGRAM: u64 = 3;

/// What is checked besides the definitions of the model.
#[derive(Default)]
struct Beliefs {
    /// The values of each block, in order.
    schedule: SecondaryMap<Block, Vec<Value>>,
    /// What the cell of a store holds before it.
    held: FxHashMap<Id, Value>,
    /// For each call, the instructions before it that write nothing that it reads.
    independent: FxHashMap<Id, Vec<Id>>,
}

fn analyse(model: &mut Model, steps: u64) -> Beliefs {
    let (aliases, events) = (Aliases::new(model.sample), std::mem::take(&mut model.events));
    let memory =
        Memory::new(&aliases, &model.program, events, model.sample.private_globals(), steps);
    let settings = Settings { caller_depth: 3, finds_silent_stores: true, ..Settings::default() };
    let silent_stores = memory.define_loads(model, settings).silent_stores;

    let program = &model.program;
    let mut beliefs =
        Beliefs { independent: independent_calls(program, &memory), ..Beliefs::default() };
    beliefs.held.extend(silent_stores.into_iter().map(|(store, [held, _])| (store, held)));
    let mut placed: Vec<_> =
        program.values.keys().filter_map(|it| Some((program.point(it)?, it))).collect();
    placed.sort();
    placed.into_iter().for_each(|(point, value)| beliefs.schedule[point.block].push(value));
    beliefs
}

fn independent_calls(program: &Program, memory: &Memory<Toy>) -> FxHashMap<Id, Vec<Id>> {
    let (all, mut independent) = (&memory.events.all, FxHashMap::<_, Vec<_>>::default());
    for call in all.iter().filter(|event| matches!(event.kind, EventKind::Call(_))) {
        for (index, writer) in all.iter().enumerate() {
            if writer.point < call.point
                && program.dominates(writer.point.block, call.point.block)
                && !matches!(writer.kind, EventKind::Read(..))
                && !memory.may_disturb(program, &[index], call.point)
            {
                independent.entry(call.instruction).or_default().push(writer.instruction);
            }
        }
    }
    independent
}

/// Runs all programs, each analysed with the budget for its seed.
fn check(steps: impl Fn(u64) -> u64) -> (Tally, usize) {
    let (mut tally, programs) = (Tally::default(), seeds().end * PROGRAMS_PER_SEED);
    for seed in 0..programs {
        let sample = generate(seed);
        let mut model = Model::new(&sample);
        let beliefs = analyse(&mut model, steps(seed));
        for run in 0..RUNS_PER_PROGRAM {
            if let Err(End::FalseBelief(what)) =
                Machine::run(&model, &beliefs, seed ^ run << 32, &mut tally)
            {
                panic!("a false belief on seed {seed}: {what}\n{sample:?}");
            }
        }
    }
    println!("{tally:?}");
    (tally, programs as usize)
}

#[test]
fn runs_bear_out_cells_and_summaries() {
    let (Tally { loads, inputs_and_outputs, stores, calls }, programs) = check(|_| 1000);
    assert!(loads > programs && calls > programs);
    assert!(inputs_and_outputs > programs / 4 && stores > programs / 4);
}

#[test]
fn running_out_of_budget_leaves_nothing_false_behind() {
    // The reserve is a multiple of the allowance, so only the smallest ones run out.
    let (tally, programs) = check(|seed| seed % 3);
    assert!(tally.loads > programs / 4);
}

/// Without either guard, the pass miscompiles ordinary C.
#[test]
#[cfg_attr(not(debug_assertions), ignore = "only such a build can leave a guard out")]
fn the_runs_refute_memory_without_its_guards() {
    for guard in ["anchor-offset-once", "errno-within-bound"] {
        let mut test = Command::new(std::env::current_exe().unwrap());
        test.args(["--exact", "memory::tests::runs_bear_out_cells_and_summaries"]);
        test.env("HERBRAND_WITHOUT_GUARDS", guard).env_remove("HERBRAND_TEST_PROGRAMS");
        let output = test.output().unwrap();
        let printed =
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(printed.contains("a false belief on seed"), "without {guard}:\n{printed}");
    }
}
