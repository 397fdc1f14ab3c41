//! The size and the run-time checks of what one build has generated.

use std::collections::{BTreeMap, HashMap};

use herbrand::llvm::{Census, Definition};
use object::{Object, ObjectSection, ObjectSymbol, SectionKind};

pub(super) struct Code {
    /// The bytes of all sections with instructions, the padding between functions included.
    pub(super) text: u64,
    /// They go by their symbols.
    pub(super) functions: BTreeMap<String, Body>,
}

pub(super) struct Body {
    pub(super) name: String,
    /// It is 0 in the formats that give a symbol no size, Mach-O and COFF.
    pub(super) text: u64,
    pub(super) checks: u64,
}

impl Code {
    /// `object` is the object file of the module that `census` is of.
    pub(super) fn of(census: Census, object: &[u8]) -> object::Result<Self> {
        let object = object::File::parse(object)?;
        let sections = object.sections().filter(|it| it.kind() == SectionKind::Text);
        let sizes: HashMap<_, _> =
            object.symbols().filter_map(|it| Some((it.name().ok()?, it.size()))).collect();
        let body = |Definition { symbol, name, checks, .. }| {
            let text = sizes.get(String::as_str(&symbol)).copied().unwrap_or(0);
            (symbol, Body { name, text, checks: checks as u64 })
        };
        let functions = census.functions.into_iter().map(body).collect();
        Ok(Self { text: sections.map(|it| it.size()).sum(), functions })
    }

    pub(super) fn checks(&self) -> u64 {
        self.functions.values().map(|it| it.checks).sum()
    }
}
