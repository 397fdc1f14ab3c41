//! The attributes of parameters and functions that restrict accesses: `noalias`, `readonly`,
//! `writeonly`, `initializes` and `memory` while their call lasts, and `captures` after it.

use std::iter::successors;
use std::ops::Range;

use super::Side;
use super::memory::ObjectId;
use super::value::{Provenance, Run, Scalar, Value, require};
use crate::program::{Effects, Permission, Promises};

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct ScopeId(u16);

/// One such parameter in one call.
struct Scope {
    parent: Option<ScopeId>,
    /// The only object that the parameter can reach, if that is certain.
    object: Option<ObjectId>,
    promises: Promises,
    /// The address that was passed, and the time of the call.
    start: u64,
    opened: u32,
    /// Once the call is over, what a pointer that is based on the parameter may still do.
    afterwards: Option<Permission>,
    /// A pointer that is based on the parameter went through `ptrtoint`.
    is_exposed: bool,
    /// The accesses so far that matter to its promises, and whether each was based on it.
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
    pub fn conflicts_with(&self, other: &Self) -> bool {
        self.object == other.object
            && (self.mode == Mode::Write || other.mode == Mode::Write)
            && self.bytes.start < other.bytes.end
            && other.bytes.start < self.bytes.end
    }
}

/// When an object was allocated, and when one of its bytes was last written.
#[derive(Clone, Copy)]
pub struct Ages {
    pub born: u32,
    pub written: u32,
}

/// A call of a function whose `memory` attribute denies it something.
pub struct Activation {
    effects: Effects,
    opened: u32,
    /// Those of its pointer parameters, if it treats their memory differently from the rest.
    parameters: Vec<ScopeId>,
    /// Its writes through pointers that it may not read through.
    writes: Vec<Touch>,
}

#[derive(Default)]
pub struct Scopes {
    all: Vec<Scope>,
    open: Vec<ScopeId>,
    pub activations: Vec<Activation>,
}

impl Scopes {
    pub fn open(&mut self, pointer: &mut Scalar, promises: Promises, now: u32) -> ScopeId {
        let id = self.add(pointer, promises, now);
        self.open.push(id);
        id
    }

    fn add(&mut self, pointer: &mut Scalar, promises: Promises, now: u32) -> ScopeId {
        let id = ScopeId(self.all.len().try_into().expect("fuel runs out first"));
        let provenance = &mut pointer.provenance;
        self.all.push(Scope {
            parent: provenance.scope.replace(id),
            object: provenance.object.filter(|_| !provenance.is_cast),
            promises,
            start: pointer.bits,
            opened: now,
            afterwards: None,
            is_exposed: false,
            log: Vec::new(),
        });
        id
    }

    /// Enters a defined function with these pointers for parameters.
    pub fn activate<'a>(
        &mut self,
        effects: Effects,
        pointers: impl Iterator<Item = &'a mut Scalar>,
        now: u32,
    ) {
        if effects.argument_memory.and(effects.other_memory) != Permission::ALL {
            let apart = pointers.filter(|_| effects.argument_memory != effects.other_memory);
            let parameters = apart.map(|it| self.open(it, Promises::default(), now)).collect();
            self.activations.push(Activation {
                effects,
                opened: now,
                parameters,
                writes: Vec::new(),
            });
        }
    }

    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    /// Ends a call, which may have a result.
    pub fn close_all_but(&mut self, count: usize, result: Option<&mut Value>) {
        let closed = self.open.split_off(count);
        for &id in &closed {
            let scope = &mut self.all[usize::from(id.0)];
            scope.afterwards =
                Some(scope.promises.captures.map_or(Permission::ALL, |it| it.others));
        }
        // The result may keep more rights than other copies, so it gets a scope of its own.
        if let (Some(Value::Scalar(pointer)), Some(first)) = (result, closed.first())
            && pointer.provenance.scope.is_some_and(|it| it.0 >= first.0)
        {
            let mut kept = Permission::ALL;
            while let Some(id) = pointer.provenance.scope.filter(|it| it.0 >= first.0) {
                let scope = &self.all[usize::from(id.0)];
                let captures = scope.promises.captures.filter(|_| closed.contains(&id));
                kept = kept
                    .and(captures.map(|it| it.returned).or(scope.afterwards).expect("it is over"));
                pointer.provenance.scope = scope.parent;
            }
            self.narrow(pointer, kept);
        }
    }

    pub fn narrow(&mut self, pointer: &mut Scalar, kept: Permission) {
        let id = self.add(pointer, Promises::default(), 0);
        self.all[usize::from(id.0)].afterwards = Some(kept);
    }

    pub fn expose(&mut self, pointer: Provenance) {
        for ScopeId(index) in self.ancestry(pointer).collect::<Vec<_>>() {
            self.all[usize::from(index)].is_exposed = true;
        }
    }

    /// Two pointers to one object have the same rights if this is equal.
    pub fn rights(&self, pointer: Provenance) -> (Option<ScopeId>, Permission) {
        (self.ancestry(pointer).find(|id| self.open.contains(id)), self.left_by_captures(pointer))
    }

    fn left_by_captures(&self, pointer: Provenance) -> Permission {
        let closed = self.ancestry(pointer).filter_map(|id| self.all[usize::from(id.0)].afterwards);
        closed.fold(Permission::ALL, Permission::and)
    }

    /// What the `memory` attribute of a call allows through a pointer.
    fn permission(&self, call: &Activation, pointer: Provenance) -> Permission {
        let Effects { argument_memory, other_memory, .. } = call.effects;
        match call.parameters.iter().any(|&id| self.is_based_on(pointer, id)) {
            _ if pointer.is_cast => argument_memory.or(other_memory),
            true => argument_memory,
            false => other_memory,
        }
    }

    /// Checks an access to a mutable object from the time `born` against `captures`, and a write
    /// against `memory`. LLVM speculates loads whatever `memory` says, so they only yield poison.
    pub fn permit(&self, pointer: Provenance, mode: Mode, born: u32) -> Run<()> {
        let kept = if pointer.is_cast { Permission::ALL } else { self.left_by_captures(pointer) };
        require(
            if mode == Mode::Write { kept.write } else { kept.read },
            "an access that breaks `captures`",
        )?;
        let younger = self.activations.iter().filter(|call| born < call.opened);
        let mut permissions = younger.map(|call| self.permission(call, pointer));
        require(
            mode != Mode::Write || permissions.all(|it| it.write),
            "a write that breaks `memory`",
        )
    }

    /// Whether a call under way has said that it has no use for what the byte at `address` held, and
    /// has not written it since. To read it then yields poison.
    ///
    /// In the original, only a write under the same promise counts, since LLVM may drop a write
    /// through another pointer if it changes nothing.
    pub fn withholds(&self, at: Scalar, byte: &Touch, ages: Ages, side: Side) -> bool {
        let pointer = at.provenance;
        let is_fresh = |opened, has_written: bool| match side {
            Side::Original => has_written,
            Side::Optimised => ages.written >= opened,
        };
        let by_parameter = |id: ScopeId| {
            let scope @ Scope { promises, start, opened, afterwards, log, .. } =
                &self.all[usize::from(id.0)];
            let offset = u32::try_from(at.bits.wrapping_sub(*start)).unwrap_or(u32::MAX);
            afterwards.is_none()
                && scope.covers(byte.object)
                && (promises.writeonly || promises.initializes.unbounded_shr(offset) & 1 == 1)
                && !is_fresh(
                    *opened,
                    log.iter().any(|(it, is_based)| *is_based && it.conflicts_with(byte)),
                )
        };
        let by_function = |call: &Activation| {
            ages.born < call.opened
                && !self.permission(call, pointer).read
                && !is_fresh(call.opened, call.writes.iter().any(|it| it.conflicts_with(byte)))
        };
        let may_be_unrelated = pointer.is_cast && side == Side::Optimised;
        !may_be_unrelated && self.ancestry(pointer).any(by_parameter)
            || self.activations.iter().any(by_function)
    }

    /// Whether a `noalias` parameter that `pointer` is not based on may be using the object.
    pub fn is_reserved(&self, object: ObjectId, pointer: Provenance) -> bool {
        self.open.iter().any(|&id| {
            let scope = &self.all[usize::from(id.0)];
            scope.promises.noalias && scope.covers(object) && !self.is_based_on(pointer, id)
        })
    }

    /// Notes an access. Returns false for a read that breaks `noalias`, and so yields poison.
    pub fn touch(&mut self, touch: &Touch, pointer: Provenance, side: Side) -> Run<bool> {
        for index in (0..self.activations.len()).filter(|_| touch.mode == Mode::Write) {
            if !self.permission(&self.activations[index], pointer).read {
                self.activations[index].writes.push(touch.clone());
            }
        }
        let mut is_allowed = true;
        for &id in &self.open {
            let is_based = self.is_based_on(pointer, id);
            let scope = &mut self.all[usize::from(id.0)];
            let may_be_either = side == Side::Optimised && pointer.is_cast && scope.is_exposed;
            if may_be_either || !scope.covers(touch.object) {
                continue;
            }
            let writes = touch.mode == Mode::Write;
            require(
                !(writes && is_based && scope.promises.readonly),
                "a write through `readonly`",
            )?;
            if !scope.promises.noalias {
                scope.log.extend((writes && is_based).then(|| (touch.clone(), true)));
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
