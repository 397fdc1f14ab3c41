//! What to call a value in a message: by its source if there is any, or else as the IR does.

use super::ir::{Host, Kind, Opcode, Val};

/// Describes values from where one instruction, parameter or function stands.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    host: &'a Host,
    at: Val,
    /// Whether the reader has source code in front of them, to whom `%7` would mean nothing.
    pub(super) has_source: bool,
}

impl<'a> Names<'a> {
    pub(super) fn at(host: &'a Host, at: Val) -> Self {
        Self { host, at, has_source: function_of(at).has_source_lines() }
    }

    /// As in `` `p->len` ``, `42`, `a load` or `load %v of @g`.
    pub(super) fn value(self, value: Val) -> String {
        if !self.has_source {
            return self.in_ir(value);
        }
        match self.host.source_name(value, self.at) {
            Some(name) if value.is_constant() => name,
            Some(name) => format!("`{name}`"),
            None => nameless(value),
        }
    }

    /// What a load reads. The viewpoint must be an instruction.
    pub(super) fn place(self, load: Val) -> String {
        if !self.has_source {
            return self.in_ir(load);
        }
        if let Some(place) = self.host.source_place(load, self.at) {
            return format!("`{place}`");
        }
        match self.host.source_name(load, self.at) {
            Some(variable) => format!("the memory that `{variable}` comes from"),
            None => "the memory that it reads".to_owned(),
        }
    }

    pub(super) fn value_with_line(self, value: Val) -> String {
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

    pub(super) fn function(self, function: Val) -> String {
        let demangled = self.has_source.then(|| self.host.source_name(function, function));
        demangled.flatten().unwrap_or_else(|| function.name())
    }

    /// Front ends discard names, so a value is also told by what it is.
    fn in_ir(self, value: Val) -> String {
        let host = self.host;
        let name = || host.operand_name(value);
        match (value.kind(), value.opcode()) {
            (Kind::Parameter, _) => format!("parameter {}", name()),
            (Kind::Instruction, Some(Opcode::LLVMCall | Opcode::LLVMInvoke)) => {
                let callee = host.operand_name(value.called_operand());
                if value.ty().is_void() {
                    format!("call of {callee}")
                } else {
                    format!("call {} of {callee}", name())
                }
            }
            (Kind::Instruction, Some(Opcode::LLVMLoad))
                if value.operand(0).kind() == Kind::GlobalVariable =>
            {
                format!("load {} of {}", name(), host.operand_name(value.operand(0)))
            }
            (Kind::Instruction, _) => format!("{} {}", host.operation_name(value), name()),
            _ => name(),
        }
    }
}

fn nameless(value: Val) -> String {
    use Opcode::*;
    let what = match (value.kind(), value.opcode()) {
        (Kind::Parameter, _) => return format!("parameter {}", value.parameter_facts().index + 1),
        (Kind::Instruction, Some(LLVMLoad)) => "a load",
        (Kind::Instruction, Some(LLVMStore)) => "a store",
        (Kind::Instruction, Some(LLVMCall | LLVMInvoke)) => "a call",
        (Kind::Instruction, Some(LLVMICmp | LLVMFCmp)) => "a comparison",
        (Kind::Instruction, Some(LLVMGetElementPtr | LLVMAlloca)) => "an address",
        (Kind::Instruction, Some(LLVMPHI | LLVMSelect)) => "a value that depends on the path",
        (Kind::Instruction, _) => "an intermediate result",
        _ => "a constant",
    };
    what.to_owned()
}

/// Of an instruction, a parameter or a function.
pub(super) fn function_of(value: Val) -> Val {
    match value.kind() {
        Kind::Instruction => value.block().function(),
        Kind::Parameter => value.parent_function(),
        _ => value,
    }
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
pub(super) fn is_reserved(function: Val) -> bool {
    let name = function.name();
    ["llvm.", "__", "_ZSt", "_ZNS", "_ZNKS"].iter().any(|prefix| name.starts_with(prefix))
}
