//! Tells which units of a build make up which programs.
//!
//! A compilation database has no commands that link. So each `main` gets the units that it needs,
//! as a linker takes them from an archive. Whatever that leaves in doubt is checked as a library,
//! which covers every way of linking it.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::is_in_runtime;
use crate::llvm::ir::{Linkage, Module, Symbol};

/// What a linker sees of a unit.
#[derive(Default)]
pub(super) struct Interface {
    name: String,
    target: String,
    needed: Vec<String>,
    /// The symbols that it defines, and that no other unit of the program may define.
    strong: Vec<String>,
    /// Those that it defines for others, who may have a copy too.
    instances: Vec<String>,
    /// Those that it defines or uses only if no other unit defines them.
    weak: Vec<String>,
    /// Those among its strong symbols that take the place of the C or C++ library's.
    pub(super) replacements: Vec<String>,
    /// It has code that may run although nothing names it, such as a constructor.
    runs_unasked: bool,
}

impl Interface {
    pub(super) fn of(name: &str, module: &Module) -> Self {
        let mut found =
            Self { name: name.to_owned(), target: module.target_triple(), ..Self::default() };
        found.runs_unasked =
            module.has_free_assembly() || module.symbols().any(Symbol::has_section);
        for symbol in module.symbols() {
            let name = symbol.name();
            match symbol.linkage() {
                Linkage::Local | Linkage::Shared => {}
                Linkage::Appended => found.runs_unasked |= name.starts_with("llvm.global_"),
                Linkage::Weak => found.weak.push(name),
                Linkage::Instance => found.instances.push(name),
                Linkage::Strong if !symbol.is_declaration() => found.strong.push(name),
                Linkage::Strong | Linkage::Borrowed => found.needed.push(name),
            }
        }
        found.replacements.extend(found.strong.iter().filter(|it| is_in_runtime(it)).cloned());
        found
    }

    fn has_main(&self) -> bool {
        self.strong.iter().any(|it| it == "main")
    }

    fn defined(&self) -> impl Iterator<Item = &str> {
        self.strong.iter().chain(&self.instances).chain(&self.weak).map(String::as_str)
    }
}

/// Units that are linked and checked together.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Group {
    pub(super) units: Vec<usize>,
    /// Why other units may be linked with them too.
    pub(super) doubt: Option<String>,
}

pub(super) struct Programs<'a> {
    units: &'a [Interface],
    /// The units without `main` that define each symbol, by their target and its name.
    providers: FxHashMap<(&'a str, &'a str), Vec<usize>>,
    /// The units without `main` that change a program by being linked, even if it needs none.
    intruders: Vec<usize>,
    /// The units that cannot be linked with all others, or come from the same file as another.
    rivals: FxHashSet<usize>,
}

impl<'a> Programs<'a> {
    /// `None` if all the units can be one program.
    pub(super) fn find(units: &'a [Interface]) -> Option<Self> {
        let mut programs = Self {
            units,
            providers: FxHashMap::default(),
            intruders: Vec::new(),
            rivals: rivals(units, 0..units.len()),
        };
        if programs.rivals.is_empty() && units.iter().all(|it| it.target == units[0].target) {
            return None;
        }
        programs.rivals = rivals(units, programs.parts());
        for index in programs.parts() {
            let unit = &units[index];
            for symbol in unit.defined() {
                programs.providers.entry((&unit.target, symbol)).or_default().push(index);
            }
            if unit.runs_unasked || !unit.replacements.is_empty() {
                programs.intruders.push(index);
            }
        }
        Some(programs)
    }

    /// The units without `main`.
    fn parts(&self) -> impl Iterator<Item = usize> + use<'a> {
        let units = self.units;
        (0..units.len()).filter(|&it| !units[it].has_main())
    }

    fn providers(&self, user: usize, symbol: &'a str) -> &[usize] {
        self.providers.get(&(&self.units[user].target, symbol)).map_or(&[], Vec::as_slice)
    }

    /// Each `main` with what it needs.
    pub(super) fn executables(&self) -> impl Iterator<Item = Group> {
        (0..self.units.len()).filter(|&it| self.units[it].has_main()).map(|it| self.executable(it))
    }

    fn executable(&self, main: usize) -> Group {
        let (mut members, mut doubt) = (vec![main], None);
        let mut strong: FxHashSet<&str> = self.units[main].strong.iter().map(|it| &**it).collect();
        let mut defined: FxHashSet<_> = self.units[main].defined().collect();
        let mut next = 0;
        while let Some(&user) = members.get(next) {
            next += 1;
            for symbol in &self.units[user].needed {
                let providers = self.providers(user, symbol);
                let Some(&first) = providers.first().filter(|_| !defined.contains(&**symbol))
                else {
                    continue;
                };
                let unit = &self.units[first];
                let fits = unit.strong.iter().all(|it| !strong.contains(&**it));
                if fits && guard!("check-one-provider", providers.len() == 1) {
                    strong.extend(unit.strong.iter().map(String::as_str));
                    defined.extend(unit.defined());
                    members.push(first);
                } else {
                    doubt.get_or_insert_with(|| {
                        format!("it is not clear which file defines {symbol}")
                    });
                }
            }
        }

        let is_member: FxHashSet<_> = members.iter().copied().collect();
        let weak = members.iter().flat_map(|&it| &self.units[it].weak);
        let overriders =
            weak.filter(|it| !strong.contains(&***it)).flat_map(|it| self.providers(main, it));
        let other = self.intruders.iter().chain(overriders).find(|it| !is_member.contains(it));
        let other = guard!("check-optional-units", other, None);
        let doubt =
            doubt.or_else(|| Some(format!("{} may be linked too", self.units[*other?].name)));
        Group { units: members, doubt }
    }

    /// The groups that are left to check as libraries, given the units that have been checked as
    /// parts of whole programs and are not exposed to unknown code.
    pub(super) fn libraries(&self, settled: &FxHashSet<usize>) -> Vec<Group> {
        let mut pending: Vec<_> = self.parts().filter(|it| !settled.contains(it)).collect();
        let mut open = BTreeSet::new();
        while let Some(user) = pending.pop() {
            if open.insert(user) {
                let unit = &self.units[user];
                let used = unit.needed.iter().chain(&unit.weak);
                let used = used.flat_map(|it| self.providers(user, it));
                pending.extend(used.filter(|_| guard!("check-library-needs", true, false)));
            }
        }
        // A rival is linked with nothing, since it might get the wrong partner.
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut by_target = FxHashMap::default();
        for index in open {
            let new = groups.len();
            let group = match self.rivals.contains(&index) {
                true => new,
                false => *by_target.entry(&self.units[index].target).or_insert(new),
            };
            groups.resize(new.max(group + 1), Vec::new());
            groups[group].push(index);
        }
        groups.into_iter().map(|units| Group { units, doubt: None }).collect()
    }
}

/// Those among some units that share a strong symbol, or their file, with another of them.
fn rivals(units: &[Interface], among: impl Iterator<Item = usize>) -> FxHashSet<usize> {
    let (mut found, mut symbols, mut files) =
        (FxHashSet::default(), FxHashMap::default(), FxHashMap::default());
    for index in among {
        let Interface { name, target, strong, .. } = &units[index];
        let same_file = guard!("check-built-twice", files.insert((target, name), index), None);
        let same_symbol = strong.iter().filter_map(|it| symbols.insert((target, it), index));
        found.extend(same_symbol.chain(same_file).flat_map(|other| [other, index]));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As in `a.c: main f? g~`, where `f` is needed and `g` is weak.
    fn unit(description: &str) -> Interface {
        let (name, symbols) = description.split_once(": ").unwrap();
        let mut unit = Interface { name: name.to_owned(), ..Interface::default() };
        for symbol in symbols.split(' ') {
            match (symbol.strip_suffix('?'), symbol.strip_suffix('~')) {
                (Some(needed), _) => unit.needed.push(needed.to_owned()),
                (_, Some(weak)) => unit.weak.push(weak.to_owned()),
                _ => unit.strong.push(symbol.to_owned()),
            }
        }
        unit
    }

    fn executables(units: &[&str]) -> Vec<(Vec<usize>, bool)> {
        let units: Vec<_> = units.iter().map(|it| unit(it)).collect();
        let programs = Programs::find(&units).unwrap();
        programs.executables().map(|it| (it.units, it.doubt.is_some())).collect()
    }

    #[test]
    fn units_that_can_be_linked_are_one_program() {
        assert!(Programs::find(&[unit("a: main f? g~"), unit("b: f g")]).is_none());
    }

    #[test]
    fn each_main_gets_what_it_needs() {
        let found = executables(&["a: main f?", "b: main g?", "c: f g?", "d: g"]);
        assert_eq!(found, [(vec![0, 2, 3], false), (vec![1, 3], false)]);
    }

    #[test]
    fn a_choice_of_definitions_leaves_a_doubt() {
        assert_eq!(executables(&["a: main f?", "b: f", "b: f"]), [(vec![0], true)]);
        let found = executables(&["a: main f?", "b: main f? hook", "c: f hook~", "d: hook"]);
        assert_eq!(found, [(vec![0, 2], true), (vec![1, 2], false)]);
    }

    #[test]
    fn what_is_left_is_a_library_with_all_that_it_may_call() {
        let units = ["a: main", "b: f g?", "b: f", "c: g", "d: h", "e: i"].map(unit);
        let libraries = Programs::find(&units).unwrap().libraries(&[3, 5].into_iter().collect());
        let libraries: Vec<_> = libraries.into_iter().map(|it| it.units).collect();
        assert_eq!(libraries, [vec![1], vec![2], vec![3, 4]]);
    }
}
