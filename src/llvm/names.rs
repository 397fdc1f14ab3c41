//! What to call a value in a message: by its source if there is any, or else as the IR does.

use super::ir::{Func, Host, Kind, Load, Opcode, Val};

/// Describes values from where one instruction, parameter or function stands.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    host: &'a Host,
    at: Val,
    /// Whether the reader has source code in front of them, to whom `%7` would mean nothing.
    pub(super) has_source: bool,
}

impl<'a> Names<'a> {
    pub(super) fn at(host: &'a Host, at: impl Into<Val>) -> Self {
        let at = at.into();
        Self { host, at, has_source: at.enclosing_function().has_source_lines() }
    }

    /// As in `` `p->len` ``, `42`, `a load` or `load %v of @g`.
    pub(super) fn value(self, value: impl Into<Val>) -> String {
        let value = value.into();
        if !self.has_source {
            return self.in_ir(value);
        }
        match self.host.source_name(value, self.at) {
            Some(name) if value.is_constant() => name,
            Some(name) => format!("`{name}`"),
            None => nameless(value),
        }
    }

    /// The name of a value within an expression. A load goes by what it reads.
    pub(super) fn variable(self, value: Val) -> Option<String> {
        if !self.has_source {
            let global = value.as_load().and_then(|it| it.operand(0).as_global());
            return Some(self.host.operand_name(global.map_or(value, Val::from)));
        }
        let place = value.as_load().and_then(|it| self.host.source_place(it, self.at));
        place.or_else(|| self.host.source_name(value, self.at))
    }

    /// What a load reads.
    pub(super) fn place(self, load: Load) -> String {
        if !self.has_source {
            return self.in_ir(load.val());
        }
        if let Some(place) = self.host.source_place(load, self.at) {
            return format!("`{place}`");
        }
        match self.host.source_name(load, self.at) {
            Some(variable) => format!("the memory that `{variable}` comes from"),
            None => "the memory that it reads".to_owned(),
        }
    }

    pub(super) fn value_with_line(self, value: impl Into<Val>) -> String {
        let value = value.into();
        self.value(value) + &self.line(value).map(|it| format!(" ({it})")).unwrap_or_default()
    }

    /// As in `line 7`, or `list.h:7` for another file.
    pub(super) fn line(self, value: Val) -> Option<String> {
        let (file, line) = value.source_line()?;
        Some(match line_of(self.at).is_none_or(|(here, _)| here == file) {
            true => format!("line {line}"),
            false => file_and_line(&file, line),
        })
    }

    pub(super) fn function(self, function: Func) -> String {
        let demangled = self.has_source.then(|| self.host.source_name(function, function));
        demangled.flatten().unwrap_or_else(|| function.name())
    }

    /// Front ends discard names, so a value is also told by what it is.
    fn in_ir(self, value: Val) -> String {
        let host = self.host;
        let name = || host.operand_name(value);
        if let Some(call) = value.as_call().filter(|_| value.opcode() != Some(Opcode::LLVMCallBr)) {
            let callee = host.operand_name(call.called_operand());
            let result = if call.ty().is_void() { String::new() } else { name() + " " };
            return format!("call {result}of {callee}");
        }
        if let Some(global) = value.as_load().and_then(|it| it.operand(0).as_global()) {
            return format!("load {} of {}", name(), host.operand_name(global));
        }
        match value.as_inst() {
            Some(instruction) => format!("{} {}", host.operation_name(instruction), name()),
            None if value.kind() == Kind::Parameter => format!("parameter {}", name()),
            None => name(),
        }
    }
}

fn nameless(value: Val) -> String {
    use Opcode::*;
    if let Some(parameter) = value.as_param() {
        return format!("parameter {}", parameter.parameter_facts().index + 1);
    }
    let what = match value.opcode().filter(|_| !value.is_constant()) {
        Some(LLVMLoad) => "a load",
        Some(LLVMStore) => "a store",
        Some(LLVMCall | LLVMInvoke) => "a call",
        Some(LLVMICmp | LLVMFCmp) => "a comparison",
        Some(LLVMGetElementPtr | LLVMAlloca) => "an address",
        Some(LLVMPHI | LLVMSelect) => "a value that depends on the path",
        Some(_) => "an intermediate result",
        None => "a constant",
    };
    what.to_owned()
}

/// The source file and line of a value. Phis and parameters have none, so a use lends them one.
pub(super) fn line_of(value: Val) -> Option<(String, u32)> {
    value.source_line().or_else(|| value.users().find_map(Val::source_line))
}

/// As in `list.h:7`, without the folders.
pub(super) fn file_and_line(file: &str, line: u32) -> String {
    format!("{}:{line}", file.rsplit('/').next().unwrap_or(file))
}

/// Whether a function belongs to the compiler or its libraries, by its name.
pub(super) fn is_reserved(function: impl Into<Val>) -> bool {
    let name = function.into().name();
    ["llvm.", "__", "_ZSt", "_ZNS", "_ZNKS"].iter().any(|prefix| name.starts_with(prefix))
}
