//! Writes the invariants of a proof as the source would, as in `` `kept <= i` ``.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::ir::{Host, Val};
use super::lower::Model;
use super::names::Names;
use crate::analysis::{Evidence, Invariant};
use crate::program::Value;

/// More would bury the ones that matter, which are the outermost.
const MAX_SHOWN: usize = 3;

pub(super) struct Invariants<'a> {
    host: &'a Host,
    model: &'a Model,
    /// For each content of a cell, a load that finds it.
    loads: OnceCell<FxHashMap<Value, Val>>,
}

impl<'a> Invariants<'a> {
    pub(super) fn new(host: &'a Host, model: &'a Model) -> Self {
        Self { host, model, loads: OnceCell::new() }
    }

    /// Those of which each term has a name.
    pub(super) fn of(&self, evidence: &Evidence) -> Vec<String> {
        let mut all = Vec::new();
        for text in evidence.invariants.iter().rev().filter_map(|it| self.text(it)) {
            if !all.contains(&text) {
                all.push(text);
            }
            if all.len() == MAX_SHOWN {
                break;
            }
        }
        all
    }

    fn text(&self, Invariant { terms, constant }: &Invariant) -> Option<String> {
        let (mut lesser, mut greater) = (Vec::new(), Vec::new());
        for &(value, factor) in terms {
            let (name, side) =
                (self.name(value)?, if factor < 0 { &mut lesser } else { &mut greater });
            side.push(if factor.abs() == 1 { name } else { format!("{} * {name}", factor.abs()) });
        }
        let [lesser, greater] = [lesser, greater].map(|it| it.join(" + "));
        Some(match *constant {
            _ if lesser.is_empty() => format!("`{greater} >= {}`", -constant),
            _ if greater.is_empty() => format!("`{lesser} <= {constant}`"),
            -1 => format!("`{lesser} < {greater}`"),
            0 => format!("`{lesser} <= {greater}`"),
            1.. => format!("`{lesser} <= {greater} + {constant}`"),
            _ => format!("`{lesser} + {} <= {greater}`", -constant),
        })
    }

    fn name(&self, value: Value) -> Option<String> {
        let Model { program, origins, .. } = self.model;
        let loads = self.loads.get_or_init(|| {
            let named = origins.iter().rev().filter_map(|(value, &ir)| Some((value, ir?)));
            named
                .filter(|&(it, _)| program.source(it) != it)
                .map(|(it, ir)| (program.source(it), ir))
                .collect()
        });
        let ir = origins[value].or_else(|| loads.get(&value).copied())?;
        Names::at(self.host, ir).variable(ir)
    }
}
