//! Lowers what instructions do to memory.

use smallvec::SmallVec;

use super::Model;
use super::body::Body;
use crate::llvm::ir::{
    self, CallSite, Decoded, Extent, Host, Inst, Kind, MemoryInst, Opcode, Tag, Type, Val,
};
use crate::memory::{
    Address, Event, EventKind, Events, Invocation, Ir, Length, Load, Location, Origin, Place,
    Reach, Source,
};
use crate::program::{Def, Point, Proc, Value};

/// Tells [memory](crate::memory) that its instructions, pointers and types are LLVM's.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Llvm;

impl Ir for Llvm {
    type Instruction = Inst;
    type Pointer = Val;
    type Type = Type;
    type Tag = Tag;
}

impl Model {
    /// Where a pointer that is used at `point` points.
    pub(crate) fn address(&mut self, host: &Host, pointer: Val, point: Point) -> Address<Llvm> {
        let found = host.place(pointer);
        let origin = match found.origin {
            ir::Origin::GLOBAL => Origin::Global,
            ir::Origin::LOCAL => Origin::Local,
            other => {
                other.parameter().map_or(Origin::Unknown, |index| Origin::Parameter(index as u16))
            }
        };
        let place = Place {
            pointer,
            base_pointer: found.base,
            object: found.object,
            origin,
            is_anchored: found.base == found.object,
            is_opaque: found.is_opaque,
        };
        Address::new(self.operand(found.base, point.just_before()), found.offset, place)
    }

    /// Describes an instruction that calls one of `callees`.
    pub(crate) fn invocation(
        &mut self,
        host: &Host,
        (instruction, point): (CallSite, Point),
        callees: SmallVec<[Proc; 2]>,
    ) -> Invocation<Llvm> {
        let last = instruction.arguments().rposition(|argument| argument.ty().is_pointer());
        let arguments = instruction.arguments().take(last.map_or(0, |last| last + 1));
        let address =
            |pointer: Val| pointer.ty().is_pointer().then(|| self.address(host, pointer, point));
        let pointers = arguments.map(address).collect();
        Invocation { call: None, callees, pointers, result: None, may_read_anything: false }
    }

    /// The indices of the indirect calls that may go anywhere.
    pub(crate) fn unresolved_calls(
        &self,
        events: &Events<Llvm>,
    ) -> impl Iterator<Item = usize> + Clone {
        self.indirect_calls.iter().copied().filter(|&index| is_unresolved_call(&events.all[index]))
    }
}

pub(crate) fn is_unresolved_call(Event { instruction, kind, .. }: &Event<Llvm>) -> bool {
    matches!(kind, EventKind::Clobber(Reach::Outside))
        && instruction.as_call().is_some_and(|call| {
            matches!(call.called_operand().kind(), Kind::Instruction | Kind::Parameter)
                && !call.has_bundles()
        })
}

impl Body<'_> {
    pub(super) fn event(
        &mut self,
        instruction: impl Into<Inst>,
        point: Point,
        kind: EventKind<Llvm>,
    ) {
        self.model.events.push(instruction.into(), point, kind);
    }

    /// The location of an access at `point`, which touches all of its extent if that has a size.
    fn locate(&mut self, access: Extent, tag: Option<Tag>, point: Point) -> Location<Llvm> {
        let length = access.size.bytes().map_or(Length::Unknown, Length::Exactly);
        self.model.address(self.host, access.pointer, point).at(0, length, tag)
    }

    pub(super) fn read(
        &mut self,
        instruction: impl Into<Inst>,
        point: Point,
        extent: Extent,
        tag: Option<Tag>,
        load: Option<Load<Llvm>>,
    ) {
        let location = self.locate(extent, tag, point);
        self.event(instruction, point, EventKind::Read(location, load));
    }

    pub(super) fn write(
        &mut self,
        instruction: impl Into<Inst>,
        point: Point,
        extent: Extent,
        tag: Option<Tag>,
        source: Source<Llvm>,
    ) {
        let location = self.locate(extent, tag, point);
        self.event(instruction, point, EventKind::Write(location, source));
    }

    /// Lowers an instruction that is no operator, phi or call. Returns the value of a plain load.
    pub(super) fn memory_instruction(&mut self, decoded: &Decoded, point: Point) -> Option<Value> {
        let Decoded { ir: instruction, opcode, .. } = *decoded;
        if let Some(access) = instruction.as_memory_inst() {
            return self.access(access, decoded, point);
        }
        use Opcode::*;
        let reach = match opcode {
            LLVMAlloca | LLVMUnreachable | LLVMIndirectBr | LLVMResume | LLVMExtractValue
            | LLVMInsertValue | LLVMIntToPtr => return None,
            LLVMFence => guard!("fence", Reach::Threads, Reach::Nothing),
            // Landing pads, `va_arg`, and anything new.
            _ => guard!("unknown-instruction", Reach::Everything, Reach::Nothing),
        };
        self.event(instruction, point, EventKind::Clobber(reach));
        None
    }

    fn access(
        &mut self,
        instruction: MemoryInst,
        decoded: &Decoded,
        point: Point,
    ) -> Option<Value> {
        let Decoded { opcode, tag, .. } = *decoded;
        let access = instruction.access();
        let is_plain = guard!("volatile-is-not-plain", !access.is_volatile)
            && guard!("atomic-is-not-plain", !access.is_atomic)
            && access.extent.size.bytes().is_some();
        // Old code synchronises through volatile accesses, and `nosync` rules them out as well.
        if hazard!("atomic-synchronises", access.synchronises)
            || hazard!("volatile-synchronises", access.is_volatile)
        {
            self.event(instruction, point, EventKind::Clobber(Reach::Threads));
        }
        match opcode {
            Opcode::LLVMLoad if is_plain && instruction.ty().is_data() => {
                let found = self.add(Def::Unknown, point);
                let Decoded { is_noundef, has_scopes, .. } = *decoded;
                let load = Load { found, ty: instruction.ty(), is_noundef, has_scopes };
                self.read(instruction, point, access.extent, tag, Some(load));
                return Some(self.guarded(
                    found,
                    guard!("load-annotations", decoded.annotations(), Default::default()),
                    point,
                ));
            }
            Opcode::LLVMLoad => self.event(instruction, point, EventKind::UnknownRead),
            Opcode::LLVMStore if is_plain => {
                let (operand, before) = (instruction.operand(0), point.just_before());
                let (mut stored, ty) = (self.model.operand(operand, before), operand.ty());
                if ty.is_pointer() {
                    stored = self.guarded(
                        stored,
                        guard!("store-annotations", decoded.annotations(), Default::default()),
                        before,
                    );
                }
                self.write(instruction, point, access.extent, tag, Source::Stored(stored, ty));
            }
            _ => {
                self.event(instruction, point, EventKind::UnknownRead);
                self.write(instruction, point, access.extent, tag, Source::Unknown);
            }
        }
        None
    }
}
