//! Markers: calls of functions that do not exist, which show what an optimised program can get to.
//!
//! Each marker is a function of its own, so every copy that inlining makes is a use of it, and two
//! assertions cannot be merged into one.

use cranelift_entity::{EntityRef, entity_impl};
use rustc_hash::FxHashSet;

use crate::llvm::ir::{CallSite, Func, Inst, Module, Val};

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

    pub(super) fn of(function: Func) -> Option<Self> {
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

    pub(super) fn called_by(instruction: Inst) -> Option<Self> {
        Self::of(callee(instruction)?)
    }

    pub(super) fn add(self, module: &mut Module, before: Inst) {
        module.add_marker(before, &self.name(), matches!(self, Self::Fails(_)));
    }
}

/// The rest of the name, if check has declared this function.
pub(super) fn own_name(function: impl Into<Val>) -> Option<String> {
    function.into().name().strip_prefix(OWN_PREFIX).map(str::to_owned)
}

/// Whether check has declared this function, and it stands for no code of the program.
pub(in crate::llvm) fn is_inert(function: Func) -> bool {
    own_name(function).is_some_and(|it| it != "unknown-code")
}

/// Whether check has put this function in the place of a `ptrtoint`.
pub(in crate::llvm) fn hides_address(function: Func) -> bool {
    own_name(function).is_some_and(|it| it.starts_with("address."))
}

/// The function that an instruction calls by name, if it does.
pub(super) fn callee(instruction: impl Into<Val>) -> Option<Func> {
    instruction.into().as_call()?.called_operand().as_func()
}

/// Whether nothing but direct calls uses a function.
pub(super) fn is_only_called(function: Func) -> bool {
    let only_calls = |call: CallSite| {
        call.called_operand() == function && call.arguments().all(|it| it != function)
    };
    function.users().all(|user| user.as_call().is_some_and(only_calls))
}

/// Makes a failure end the run.
pub(super) fn stop_at_failures(module: &mut Module) {
    let is_failure = |&it: &Func| matches!(Marker::of(it), Some(Marker::Fails(_)));
    let failures: Vec<_> = module.functions().filter(is_failure).collect();
    module.stop_at(&failures);
}

/// Lets loads move above the start of each assertion that is still open. Until then that marker
/// might not return, so that undefined behaviour after a plain proof does not make it look vacuous.
pub(super) fn let_loads_pass(module: &mut Module) {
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
