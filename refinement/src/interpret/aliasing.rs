//! `noalias` and `readonly` parameters, which restrict accesses for as long as their call lasts.

use std::iter::successors;
use std::ops::Range;

use super::Side;
use super::memory::ObjectId;
use super::value::{Provenance, Run, require};

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct ScopeId(u16);

/// One such parameter in one call.
struct Scope {
    parent: Option<ScopeId>,
    /// The only object that the parameter can reach, if that is certain.
    object: Option<ObjectId>,
    noalias: bool,
    readonly: bool,
    /// A pointer that is based on the parameter went through `ptrtoint`.
    is_exposed: bool,
    /// The accesses so far, and whether each was based on the parameter.
    log: Vec<(Touch, bool)>,
}

impl Scope {
    fn covers(&self, object: ObjectId) -> bool {
        self.object.is_none_or(|it| it == object)
    }
}

#[derive(Clone, PartialEq)]
pub struct Touch {
    pub object: ObjectId,
    pub bytes: Range<usize>,
    pub mode: Mode,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Read,
    /// A read whose value may go unused, and which therefore forbids no later write.
    Speculate,
    Write,
}

impl Touch {
    fn conflicts_with(&self, other: &Self) -> bool {
        self.object == other.object
            && (self.mode == Mode::Write || other.mode == Mode::Write)
            && self.bytes.start < other.bytes.end
            && other.bytes.start < self.bytes.end
    }
}

#[derive(Default)]
pub struct Scopes {
    all: Vec<Scope>,
    open: Vec<ScopeId>,
}

impl Scopes {
    pub fn open(&mut self, pointer: &mut Provenance, noalias: bool, readonly: bool) {
        let id = ScopeId(self.all.len().try_into().expect("fuel runs out first"));
        self.all.push(Scope {
            parent: pointer.scope.replace(id),
            object: pointer.object.filter(|_| !pointer.is_cast),
            noalias,
            readonly,
            is_exposed: false,
            log: Vec::new(),
        });
        self.open.push(id);
    }

    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    pub fn close_all_but(&mut self, count: usize) {
        self.open.truncate(count);
    }

    pub fn expose(&mut self, pointer: Provenance) {
        for ScopeId(index) in self.ancestry(pointer).collect::<Vec<_>>() {
            self.all[usize::from(index)].is_exposed = true;
        }
    }

    /// Two pointers to one object have the same rights if this is equal.
    pub fn innermost(&self, pointer: Provenance) -> Option<ScopeId> {
        self.ancestry(pointer).find(|id| self.open.contains(id))
    }

    /// Whether a `noalias` parameter that `pointer` is not based on may be using the object.
    pub fn is_reserved(&self, object: ObjectId, pointer: Provenance) -> bool {
        self.open.iter().any(|&id| {
            let scope = &self.all[usize::from(id.0)];
            scope.noalias && scope.covers(object) && !self.is_based_on(pointer, id)
        })
    }

    /// Notes an access. Returns false for a read that breaks `noalias`, and so yields poison.
    pub fn touch(&mut self, touch: &Touch, pointer: Provenance, side: Side) -> Run<bool> {
        let mut is_allowed = true;
        for &id in &self.open {
            let is_based = self.is_based_on(pointer, id);
            let scope = &mut self.all[usize::from(id.0)];
            let may_be_either = side == Side::Optimised && pointer.is_cast && scope.is_exposed;
            if may_be_either || !scope.covers(touch.object) {
                continue;
            }
            let writes = touch.mode == Mode::Write;
            require(!(writes && is_based && scope.readonly), "a write through `readonly`")?;
            if !scope.noalias {
                continue;
            }
            let entry = (touch.clone(), is_based);
            if scope.log.iter().any(|(it, was)| *was != is_based && it.conflicts_with(touch)) {
                require(!writes, "a write that breaks `noalias`")?;
                is_allowed = false;
            }
            // Whether a read forbids later writes must not depend on those before it.
            if touch.mode != Mode::Speculate && !scope.log.contains(&entry) {
                scope.log.push(entry);
            }
        }
        Ok(is_allowed)
    }

    fn is_based_on(&self, pointer: Provenance, scope: ScopeId) -> bool {
        self.ancestry(pointer).any(|it| it == scope)
    }

    fn ancestry(&self, pointer: Provenance) -> impl Iterator<Item = ScopeId> {
        successors(pointer.scope, |id| self.all[usize::from(id.0)].parent)
    }
}
