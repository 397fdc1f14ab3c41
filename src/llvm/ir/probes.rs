//! The probes of `herbrand infer`: calls whose arguments are the variables of the source.

use super::facts::{PlaceFacts, ProbeFacts, Sign};
use super::ffi::{Scratch, Slice};
use super::handles::{CallSite, Func, Val};
use super::{Host, Module};

/// A pointer as the source would write it.
pub(crate) struct Pointer {
    pub(crate) text: String,
    /// The size of what it points to, or 0 if that is not known.
    pub(crate) stride: u64,
}

impl Module {
    shim! {
        /// Adds probes to the loops, calls and returns of functions that are defined, or else to their
        /// entries and exits.
        pub(crate) fn add_probes<'a>(self: &mut Module, functions: Slice<'a, Func>, at_boundaries: bool);
        /// The file that defines a function, if the debug information tells.
        pub(crate) fn source_path(self: &Module, function: Func) -> Scratch as Option<String>;
    }
}

impl Func {
    pub(crate) fn probes(self) -> impl Iterator<Item = CallSite> {
        self.instructions().filter_map(|it| it.as_call()).filter(|it| it.is_probe())
    }

    shim! {
        /// It is 0 unless the debug information gives each variable one address, as it does before
        /// optimisation.
        pub(crate) fn first_line(self: Func) -> u32;
        /// The last line on which it has code.
        pub(crate) fn last_line(self: Func) -> u32;
        /// Whether the compiler has made it up, as it does a thunk.
        pub(crate) fn is_artificial(self: Func) -> bool;
        /// Whether its source could name the function or the global that a constant points into.
        pub(crate) fn may_name(self: Func, address: Val) -> bool;
        /// Whether the source calls it by its name with the arguments that the IR has.
        pub(crate) fn is_plainly_called(self: Func) -> bool;
        pub(crate) fn result_sign(self: Func) -> Sign;
    }
}

/// All but the first stop the process if the call is no probe, or has no such argument.
impl CallSite {
    shim! {
        pub(crate) fn is_probe(self: CallSite) -> bool;
        pub(crate) fn probe_facts(self: CallSite) -> ProbeFacts;
        /// The callee, or without source variables, the block or the instruction.
        pub(crate) fn probe_label(self: CallSite) -> Scratch as String;
        pub(crate) fn place_facts(self: CallSite, index: usize) -> PlaceFacts;
        pub(crate) fn place_name(self: CallSite, index: usize) -> Scratch as String;
    }
}

impl Host {
    /// The address of the member that lies `offset` bytes behind an argument of a probe.
    pub(crate) fn member(&self, probe: CallSite, index: usize, offset: i64) -> Option<Pointer> {
        let mut stride = 0;
        Some(Pointer { text: self.write_member(probe, index, offset, &mut stride)?, stride })
    }

    /// A constant that is the address of a function, or of a global or a part of it, in `user`.
    pub(crate) fn address(&self, constant: Val, user: Func) -> Option<Pointer> {
        let mut stride = 0;
        Some(Pointer { text: self.write_address(constant, user, &mut stride)?, stride })
    }

    shim! {
        fn write_member<'a>(self: &Host, probe: CallSite, index: usize, offset: i64, stride: &'a mut u64) -> Scratch as Option<String>;
        fn write_address<'a>(self: &Host, constant: Val, user: Func, stride: &'a mut u64) -> Scratch as Option<String>;
    }
}
