//! Markers: calls of functions that do not exist, which show what an optimised program can get to.
//!
//! Each marker is a function of its own, so every copy that inlining makes is a use of it, and two
//! assertions cannot be merged into one.

use cranelift_entity::{EntityRef, entity_impl};
use rustc_hash::FxHashSet;

use crate::llvm::ir::{Kind, Module, Val};

/// How the names of all functions begin that check declares for itself. The shim agrees.
const OWN_PREFIX: &str = "herbrand.";

/// An assertion of the source, which may have many copies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Site(u32);
entity_impl!(Site);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Marker {
    /// A function with assertions is entered.
    Enters(usize),
    /// The condition is about to be tested.
    Reaches(Site),
    Fails(Site),
}

impl Marker {
    fn name(self) -> String {
        let (kind, number) = match self {
            Self::Enters(number) => ("enters", number),
            Self::Reaches(site) => ("reaches", site.index()),
            Self::Fails(site) => ("fails", site.index()),
        };
        format!("{kind}.{number}")
    }

    pub(super) fn of(function: Val) -> Option<Self> {
        let name = own_name(function)?;
        let (kind, number) = name.split_once('.')?;
        let number = number.parse::<u32>().ok().filter(|&it| it < u32::MAX)? as usize;
        match kind {
            "enters" => Some(Self::Enters(number)),
            "reaches" => Some(Self::Reaches(Site::new(number))),
            "fails" => Some(Self::Fails(Site::new(number))),
            _ => None,
        }
    }

    pub(super) fn called_by(instruction: Val) -> Option<Self> {
        Self::of(callee(instruction)?)
    }

    pub(super) fn add(self, module: &Module, before: Val) {
        module.add_marker(before, &self.name(), matches!(self, Self::Fails(_)));
    }
}

/// The rest of the name, if check has declared this function.
pub(super) fn own_name(function: Val) -> Option<String> {
    function.name().strip_prefix(OWN_PREFIX).map(str::to_owned)
}

/// The function that an instruction calls by name, if it does.
pub(super) fn callee(instruction: Val) -> Option<Val> {
    let called = instruction.is_call().then(|| instruction.called_operand());
    called.filter(|it| it.kind() == Kind::Function)
}

/// Whether nothing but direct calls uses a function.
pub(super) fn is_only_called(function: Val) -> bool {
    let calls = |user| callee(user) == Some(function) && user.arguments().all(|it| it != function);
    function.users().all(calls)
}

/// Makes a failure end the run.
pub(super) fn stop_at_failures(module: &Module) {
    let is_failure = |&it: &Val| matches!(Marker::of(it), Some(Marker::Fails(_)));
    module.stop_at(&module.functions().filter(is_failure).collect::<Vec<_>>());
}

/// Lets loads move above the start of each assertion that is still open. Until then that marker
/// might not return, so that undefined behaviour after a plain proof does not make it look vacuous.
pub(super) fn let_loads_pass(module: &Module) {
    let survivors = Survivors::of(module);
    for function in module.functions() {
        if let Some(Marker::Reaches(site)) = Marker::of(function)
            && survivors.has(Marker::Fails(site))
        {
            module.let_return(function);
        }
    }
}

/// The markers that are still called.
#[derive(Default)]
pub(super) struct Survivors(FxHashSet<Marker>);

impl Survivors {
    pub(super) fn of(module: &Module) -> Self {
        let called = module.functions().filter(|it| it.users().next().is_some());
        Self(called.filter_map(Marker::of).collect())
    }

    pub(super) fn has(&self, marker: Marker) -> bool {
        self.0.contains(&marker)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn failures(&self) -> usize {
        self.0.iter().filter(|it| matches!(it, Marker::Fails(_))).count()
    }

    /// Adds those of another program.
    pub(super) fn merge(&mut self, other: Self) {
        self.0.extend(other.0);
    }
}
