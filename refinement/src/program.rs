//! The subset of LLVM IR that the interpreter runs, as plain data.

pub use inkwell::IntPredicate;
pub use inkwell::values::InstructionOpcode as Opcode;

#[derive(PartialEq)]
pub struct Program {
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
}

#[derive(PartialEq)]
pub struct Global {
    pub name: String,
    pub address: u64,
    pub size: u64,
    /// The scalars of the initialiser, with their offsets. Other bytes are zero.
    pub contents: Vec<(u64, Type, Operand)>,
    pub is_exported: bool,
    pub is_constant: bool,
}

#[derive(PartialEq)]
pub struct Function {
    pub name: String,
    pub address: u64,
    pub signature: Signature,
    pub parameters: Vec<(Type, Promises)>,
    pub result: (Type, Promises),
    pub is_exported: bool,
    /// The linker may put any other function in its place.
    pub is_weak: bool,
    pub is_optnone: bool,
    pub effects: Effects,
    /// The parameters come first.
    pub register_count: usize,
    /// Empty in a declaration.
    pub blocks: Vec<Block>,
}

/// Equal for equal function types.
#[derive(Clone, Copy, PartialEq)]
pub struct Signature(pub usize);

/// What a function's attributes allow it.
#[derive(Clone, Copy, PartialEq)]
pub struct Effects {
    pub argument_memory: Permission,
    pub other_memory: Permission,
    /// It may write more than what its arguments point to, if only what the module cannot reach.
    pub writes_elsewhere: bool,
    pub sets_errno: bool,
    pub reads_inaccessible: bool,
    pub is_convergent: bool,
    pub is_strictfp: bool,
    pub calls_back: bool,
    pub synchronises: bool,
    pub frees: bool,
    pub unwinds: bool,
    pub may_return: bool,
    pub must_return: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Permission {
    pub read: bool,
    pub write: bool,
}

impl Permission {
    pub const ALL: Self = Self { read: true, write: true };

    pub fn and(self, other: Self) -> Self {
        Self { read: self.read && other.read, write: self.write && other.write }
    }

    pub fn or(self, other: Self) -> Self {
        Self { read: self.read || other.read, write: self.write || other.write }
    }
}

/// What may be done after a call through the copies of a pointer that it was passed.
#[derive(Clone, Copy, PartialEq)]
pub struct Captures {
    pub returned: Permission,
    pub others: Permission,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Type {
    Void,
    Integer(u32),
    Pointer,
    /// With this many scalar fields.
    Struct(usize),
}

impl Type {
    pub fn bits(self) -> u32 {
        match self {
            Self::Integer(bits) => bits,
            _ => 64,
        }
    }

    pub fn bytes(self) -> u64 {
        self.bits().div_ceil(8).into()
    }

    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits())
    }

    pub fn signed(self, value: u64) -> i64 {
        let spare = 64 - self.bits();
        (value << spare) as i64 >> spare
    }
}

/// What the attributes of an argument or a result, or the metadata of a load, say of a value.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Promises {
    pub range: Option<[u64; 2]>,
    pub nonnull: bool,
    pub align: Option<u64>,
    pub noundef: bool,
    pub dereferenceable: Option<u64>,
    pub noalias: bool,
    pub readonly: bool,
    pub writeonly: bool,
    /// One bit for each of the first bytes behind the pointer.
    pub initializes: u64,
    pub dead_on_return: bool,
    pub captures: Option<Captures>,
    /// The size of the copy that the callee gets.
    pub byval: Option<u64>,
}

#[derive(PartialEq)]
pub struct Block {
    pub phis: Vec<Phi>,
    pub instructions: Vec<Instruction>,
}

#[derive(PartialEq)]
pub struct Phi {
    pub register: usize,
    pub ty: Type,
    pub incoming: Vec<(usize, Operand)>,
}

#[derive(PartialEq)]
pub struct Instruction {
    pub register: usize,
    pub ty: Type,
    pub action: Action,
}

#[derive(PartialEq)]
pub enum Operand {
    Register(usize),
    Integer(u64),
    Undef,
    Poison,
    /// The address of a global, or of a function. Functions are numbered after the globals.
    Symbol(usize),
    Struct(Vec<Operand>),
    Expression(Type, Box<Operation>),
}

/// A computation that only needs its operands.
#[derive(PartialEq)]
pub struct Operation {
    pub operator: Operator,
    pub flags: Flags,
    pub operands: Vec<(Type, Operand)>,
}

#[derive(PartialEq)]
pub enum Operator {
    Binary(Opcode),
    Cast(Opcode),
    Compare(IntPredicate),
    /// `getelementptr`, with one step for each index.
    Offset(Vec<Step>),
    Select,
    Freeze,
    Extract(usize),
    Insert(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    Field { offset: u64 },
    Element { size: u64 },
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Flags {
    pub nuw: bool,
    /// Also `nusw`.
    pub nsw: bool,
    pub exact: bool,
    pub disjoint: bool,
    pub nneg: bool,
    pub samesign: bool,
    pub inbounds: bool,
}

#[derive(PartialEq)]
pub enum Action {
    Compute(Operation),
    /// `slot` is an offset in the frame. With lifetime markers, the object starts out dead.
    Alloca {
        slot: u64,
        size: u64,
        has_markers: bool,
    },
    Load(Access, Promises),
    Store(Access, Type, Operand),
    /// `atomicrmw`, which exchanges if it has no operator.
    Update(Access, Option<Opcode>, Operand),
    CompareExchange {
        access: Access,
        ty: Type,
        expected: Operand,
        new: Operand,
    },
    Fence,
    Call(Box<Call>),
    LandingPad,
    /// `br` and `switch`.
    Branch {
        on: Operand,
        cases: Vec<(u64, usize)>,
        default: usize,
    },
    Return(Operand),
    Resume,
    Unreachable,
}

#[derive(PartialEq)]
pub struct Access {
    pub pointer: Operand,
    pub align: u64,
    pub tag: Option<Tag>,
    pub is_volatile: bool,
    /// It is volatile, or ordered more strongly than `monotonic`.
    pub synchronises: bool,
    /// A store with `!alias.scope`, or a load with `!noalias`. All scopes count as one.
    pub has_scope: bool,
    /// What may be done through the pointer that a store leaves in memory.
    pub captures: Option<Permission>,
    /// A load that the pass has made, and may have speculated.
    pub is_new: bool,
}

/// A TBAA tag in a flat hierarchy: scalars below `char`, and structs of scalars. A tag of `char`
/// is read as no tag.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Tag {
    pub scalar: u16,
    /// The struct, and the offset in it.
    pub field: Option<(u16, u16)>,
}

impl Tag {
    pub fn may_alias(self, other: Self) -> bool {
        self.scalar == other.scalar && self.field.zip(other.field).is_none_or(|(a, b)| a == b)
    }
}

#[derive(PartialEq)]
pub struct Call {
    pub callee: Operand,
    pub signature: Signature,
    pub arguments: Vec<(Operand, Promises)>,
    pub result: Promises,
    /// Equal for calls whose results have the same name.
    pub site: Site,
    /// The normal and the unwinding successor of an `invoke`.
    pub successors: Option<[usize; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Site(pub u64);
