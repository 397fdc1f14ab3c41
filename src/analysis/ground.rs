//! The values whose terms have no variable. Most come after their operands, so one sweep does.

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::FxHashMap;

use super::view::{Node, Strength};
use crate::program::{Def, Program, Value};
use crate::stack::with_stack;

pub(super) fn find(program: &Program, strength: Strength) -> EntitySet<Value> {
    let ground = EntitySet::with_capacity(program.values.len());
    let mut sweep = Sweep { program, strength, settled: 0, ground, ahead: FxHashMap::default() };
    for value in program.values.keys() {
        if sweep.has_ground_definition(value) {
            sweep.ground.insert(value);
        }
        sweep.settled += 1;
    }
    sweep.ground
}

struct Sweep<'a> {
    program: &'a Program,
    strength: Strength,
    /// The number of values that the sweep has passed, and those among them that are ground.
    settled: usize,
    ground: EntitySet<Value>,
    /// The answers for later values that have been needed.
    ahead: FxHashMap<Value, bool>,
}

impl Sweep<'_> {
    #[inline]
    fn is_ground(&mut self, value: Value) -> bool {
        if value.index() < self.settled {
            self.ground.contains(value)
        } else {
            self.look_ahead(value)
        }
    }

    #[inline(always)]
    fn has_ground_definition(&mut self, value: Value) -> bool {
        let (program, strength) = (self.program, self.strength);
        matches!(program.values[value].def, Def::Apply(..) | Def::Copy(_))
            && program.operands(value).iter().all(|&operand| self.is_ground(operand))
            && matches!(strength.node(program, value), Node::Apply(..))
    }

    #[inline(never)]
    fn look_ahead(&mut self, value: Value) -> bool {
        if !matches!(self.program.values[value].def, Def::Apply(..) | Def::Copy(_)) {
            return false;
        }
        self.ahead.get(&value).copied().unwrap_or_else(|| {
            let is_ground = with_stack(|| self.has_ground_definition(value));
            self.ahead.insert(value, is_ground);
            is_ground
        })
    }
}
