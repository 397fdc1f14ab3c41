//! Lists all that can change a cell of a private global, so that a prover can find its invariants.
//!
//! Only the program's own stores can reach such a cell. So where it holds an unknown value, as on
//! entry or after an unknown call, that is its initial value or one that a store has left. Cells that
//! are compared or computed from each other form a *family*, and stores to it in a row are one change.
//! Threads do no harm: a cell that one has accessed cannot change until it synchronises, and a proof
//! knows no more of any other cell than the invariants.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Cells, Exhaustion, Purpose, Question, Shape};
use crate::budget::Budget;
use crate::memory::{Event, EventKind, Ir, Location, Lowered, Pointer, Source, Tag, Type};
use crate::program::{Contents, Def, Family, FamilyData, Follow, Point, Proc, Program, Value};

/// Each member costs a search at each store to any other. `at <= end <= length` has three.
const MAX_MEMBERS: usize = 4;
/// How far back from a test or a store the loads of related cells are looked for.
const MAX_SLICE: u64 = 24;

/// A value that a cell of a private global holds where other code may have run.
#[derive(Clone, Copy)]
pub(super) struct Found<I: Ir> {
    pub(super) value: Value,
    pub(super) cell: Location<I>,
    pub(super) shape: Shape<I>,
}

type Key<I> = (Value, i64, Type<I>, Option<Tag<I>>);

type Indices<I> = FxHashMap<Key<I>, Option<usize>>;

/// A cell whose stores are all known.
struct Member<I: Ir> {
    cell: Location<I>,
    shape: Shape<I>,
    initial: Value,
    /// Their events, each with the value that it stores.
    stores: Vec<(usize, Value)>,
    /// The indices of the members of its family, itself included.
    kin: SmallVec<[usize; MAX_MEMBERS]>,
    family: Option<Family>,
}

fn key<I: Ir>(cell: &Location<I>, shape: &Shape<I>) -> Key<I> {
    (cell.base(), cell.offset(), shape.ty, shape.tag)
}

impl<I: Ir> Cells<'_, I> {
    pub(super) fn describe_families(&mut self, model: &mut impl Lowered<I>) {
        if self.found.is_empty() {
            return;
        }
        let (mut members, indices) = self.members(model);
        self.relate(model.program(), &mut members, &indices);
        // The searches for the other members find more such values.
        while let Some(Found { value, cell, shape }) = self.found.pop() {
            let Some(&Some(index)) = indices.get(&key(&cell, &shape)) else { continue };
            let family = members[index]
                .family
                .unwrap_or_else(|| self.add_family(model, &mut members, index));
            let at = model.program().point(value).expect("it has a place");
            let contents = members[index].kin.iter().map(|&it| match it == index {
                true => value,
                false => self.content_after(model, &members[it], shape, at),
            });
            let contents = contents.collect();
            model.program_mut().conditions.found_in.insert(value, (family, contents));
            self.answer_requests(model);
        }
    }

    /// The cells that have been found and can be members, and the index of each that has been found.
    fn members(&mut self, model: &mut impl Lowered<I>) -> (Vec<Member<I>>, Indices<I>) {
        let mut writes = FxHashMap::<Pointer<I>, Vec<usize>>::default();
        for (index, event) in self.memory.events.all.iter().enumerate() {
            if let EventKind::Write(written, _) = &event.kind
                && self.memory.private.of(written).is_some()
            {
                writes.entry(written.object).or_default().push(index);
            }
        }
        let (mut members, mut indices) = (Vec::new(), Indices::<I>::default());
        for found in self.found.clone() {
            indices.entry(key(&found.cell, &found.shape)).or_insert_with(|| {
                let writes = writes.get(&found.cell.object).map_or(&[][..], Vec::as_slice);
                members.push(self.member(model, found, writes, members.len())?);
                Some(members.len() - 1)
            });
        }
        (members, indices)
    }

    /// A cell is a member if it starts as a number, and each write to its global sets it or misses it.
    fn member(
        &mut self,
        model: &mut impl Lowered<I>,
        Found { value, cell, shape }: Found<I>,
        writes: &[usize],
        index: usize,
    ) -> Option<Member<I>> {
        let (memory, program, mut stores) = (self.memory, model.program(), Vec::new());
        // Any others are in functions that were not lowered.
        guard!("family-has-all-stores", writes.len() == memory.private.of(&cell)?.stores.len())
            .then_some(())?;
        self.budgets[1].renew();
        self.budgets[1].spend(writes.len()).ok()?;
        for &event in writes {
            let Event { point, kind: EventKind::Write(written, source), .. } =
                memory.events.all[event]
            else {
                continue;
            };
            let place = (program.source(written.base()), written.offset());
            match source {
                Source::Stored(stored, ty)
                    if place == (cell.base(), cell.offset()) && ty == shape.ty =>
                {
                    stores.push((event, stored))
                }
                _ if guard!(
                    "family-is-not-overwritten",
                    self.misses(program.blocks[point.block].proc, &written, &cell)
                ) => {}
                _ => return None,
            }
        }
        let initial =
            model.initial_at(cell.base(), cell.offset(), shape.ty, program.point(value)?)?;
        // Truth values are in no order, and would only take the place of another member.
        model.program().constant(initial)?;
        (model.program().operator_of(initial)?.width > Some(1)).then_some(())?;
        Some(Member { cell, shape, initial, stores, kin: smallvec![index], family: None })
    }

    /// Whether a store in `proc` misses a cell of the same global. Alias analysis cannot be asked, since
    /// the two may be named in different functions.
    fn misses(&self, proc: Proc, written: &Location<I>, cell: &Location<I>) -> bool {
        let oracle = self.memory.oracle;
        let is_beside = || {
            let [least, greatest] = oracle.offsets(written.pointer, written.object)?;
            let end = greatest.saturating_add(written.length.exact()?);
            Some(end <= cell.offset() || cell.offset() + cell.length.exact()? <= least)
        };
        is_beside() == Some(true)
            || written.tag.zip(cell.tag).is_some_and(|(a, b)| !oracle.tags_may_alias(proc, a, b))
    }

    /// Makes one family of the members that a test or a store is computed from, as far as they fit.
    fn relate(&self, program: &Program, members: &mut [Member<I>], indices: &Indices<I>) {
        let (mut loaded, mut blocks) = (FxHashMap::default(), Vec::new());
        for Event { kind, point, .. } in &self.memory.events.all {
            if let EventKind::Read(cell, Some(load)) = kind
                && let Some(global) = self.memory.private.of(cell)
                && let tag = cell.tag.filter(|_| !global.has_one_type)
                && let Some(&Some(index)) =
                    indices.get(&(program.source(cell.base()), cell.offset(), load.ty, tag))
            {
                loaded.insert(load.found, index);
                blocks.push(point.block);
            }
        }
        let mut procs: Vec<_> = blocks.into_iter().map(|it| program.blocks[it].proc).collect();
        procs = procs.chunk_by(|a, b| a == b).filter(|it| it.len() > 1).map(|it| it[0]).collect();
        let blocks = procs.into_iter().flat_map(|it| program.blocks_of(it));
        let tests = blocks.filter_map(|it| Some((program.conditions.branches[it]?.tested, None)));
        let stores = members
            .iter()
            .enumerate()
            .flat_map(|(index, it)| it.stores.iter().map(move |it| (it.1, Some(index))));
        for (root, mut first) in tests.chain(stores).collect::<Vec<_>>() {
            _ = program.slice([root], &mut Budget::without_reserve(MAX_SLICE), |value| {
                let Some(&index) = loaded.get(&value) else {
                    let is_local =
                        !matches!(program.values[value].def, Def::Input(_) | Def::Result(..));
                    return if is_local { Follow::Sources } else { Follow::Nothing };
                };
                let [a, b] = [*first.get_or_insert(index), index].map(|it| &members[it].kin);
                if a != b && a.len() + b.len() <= MAX_MEMBERS {
                    let kin: SmallVec<_> = a.iter().chain(b).copied().collect();
                    kin.iter().for_each(|&it: &usize| members[it].kin.clone_from(&kin));
                }
                Follow::Nothing
            });
        }
    }

    fn add_family(
        &mut self,
        model: &mut impl Lowered<I>,
        members: &mut [Member<I>],
        index: usize,
    ) -> Family {
        let (events, kin) = (&self.memory.events.all, members[index].kin.clone());
        let stores = kin.iter().flat_map(|&it| {
            members[it].stores.iter().map(move |&(event, stored)| (event, stored, it))
        });
        let mut stores: Vec<_> = stores.collect();
        stores.sort_unstable();
        let mut changes = Vec::new();
        for (position, &(event, stored, written)) in stores.iter().enumerate() {
            if stores.get(position + 1).is_some_and(|next| self.is_unseen_between(event, next.0)) {
                continue;
            }
            let at = events[event].point;
            let contents = kin.iter().map(|&it| match it == written {
                true => stored,
                false => self.content_after(model, &members[it], members[it].shape, at),
            });
            changes.push((at.just_after(), contents.collect()));
        }
        let (program, somewhere) = (model.program_mut(), events[0].point);
        let variables =
            kin.iter().map(|_| program.add_value(Def::Unknown, Some(somewhere))).collect();
        let initial: Contents = kin.iter().map(|&it| members[it].initial).collect();
        let family = program.conditions.families.push(FamilyData { variables, initial, changes });
        kin.iter().for_each(|&it| members[it].family = Some(family));
        family
    }

    /// Whether no other code can run between two stores. No value is then [`Found`] between them, so only
    /// the second has to keep an invariant.
    fn is_unseen_between(&self, first: usize, second: usize) -> bool {
        let events = &self.memory.events.all;
        let is_access =
            |it: &Event<I>| matches!(it.kind, EventKind::Read(..) | EventKind::Write(..));
        guard!(
            "stores-in-a-row",
            self.memory
                .oracle
                .leads_straight_to(events[first].instruction, events[second].instruction),
            events[first].point.block == events[second].point.block
        ) && guard!("stores-without-fence", events[first..second].iter().all(is_access))
    }

    /// What a member holds after the instruction at `at`, for a load with the promises of `like`.
    fn content_after(
        &mut self,
        model: &mut impl Lowered<I>,
        member: &Member<I>,
        like: Shape<I>,
        at: Point,
    ) -> Value {
        let Shape { offset, length, ty, tag, .. } = member.shape;
        let value = model.program_mut().add_value(Def::Unknown, Some(at.just_after()));
        let exhaustion = Exhaustion::StepsIn(model.program().blocks[at.block].proc);
        let shape = Shape { offset, length, ty, tag, ..like };
        let question = Question {
            value,
            cell: member.cell.without_promises(),
            shape,
            purpose: Purpose::Use,
            exhaustion,
        };
        self.define(model, question, None);
        value
    }
}
