//! Links the units of a build into the programs and libraries that a proof has to cover.

use rustc_hash::FxHashSet;

use super::programs::{Group, Interface, Programs};
use super::prover::Prover;
use super::scope::{self, Scope};
use super::{Build, Check, Unit};
use crate::llvm::ir::{Module, OwnedModule, Session};
use crate::llvm::options::Switch;
use crate::llvm::{pass, standalone};

/// Is given a linked program that has been closed, and a prover for its scope.
type Visit<'a> = &'a mut dyn FnMut(OwnedModule, Prover) -> Result<(), String>;

impl Check<'_> {
    /// Lets `mark` edit each unit, and visits each program. Returns notes, which call what is being
    /// proved `claim`.
    pub(in crate::llvm) fn for_each_program(
        &self,
        build: Build,
        claim: &str,
        mark: &mut dyn FnMut(&mut Module, &Unit),
        visit: Visit,
    ) -> Result<Vec<String>, String> {
        standalone::validate(self.options)?;
        let session = Session::new();
        let (mut parts, mut interfaces) = (Vec::new(), Vec::new());
        for unit in build.units {
            (self.progress)(format!("reading {}", unit.name));
            let mut module = session.parse(&unit.name, &unit.ir)?;
            mark(&mut module, &unit);
            module.separate_inline_definitions();
            if build.may_be_several_programs {
                interfaces.push(Interface::of(&unit.name, &module));
            }
            parts.push((unit.name, module));
        }

        let mut run = Run {
            check: self,
            other_code: build.other_code,
            replaceable: build.linker_symbols.into_iter().collect(),
            visit,
            notes: Vec::new(),
        };
        match Programs::find(&interfaces) {
            None => _ = run.check_program(link(parts, build.may_be_several_programs)?, None)?,
            Some(programs) => {
                // A test's own `time` is not linked into the other programs.
                let replacements = interfaces.iter().flat_map(|it| &it.replacements);
                run.replaceable
                    .extend(replacements.filter(|_| guard!("check-mocks", true, false)).cloned());
                run.check_programs(&programs, &parts, claim)?;
            }
        }
        Ok(run.notes)
    }
}

/// A unit's name, and its module with markers.
type Part<'a> = (String, OwnedModule<'a>);

fn link(parts: Vec<Part>, may_have_archives: bool) -> Result<OwnedModule, String> {
    let mut parts = parts.into_iter();
    let (_, mut whole) = parts.next().ok_or("error: there is no file to check")?;
    let (names, others): (Vec<_>, _) = parts.unzip();
    whole.link(others, may_have_archives).map_err(|(index, error)| {
        let name = names.get(index).map_or("them", String::as_str);
        format!("{error}\nnote: while linking {name}; give the files of one program")
    })?;
    Ok(whole)
}

/// The programs of one build that have been checked so far.
struct Run<'a, 'v> {
    check: &'a Check<'a>,
    other_code: Option<String>,
    replaceable: FxHashSet<String>,
    visit: Visit<'v>,
    notes: Vec<String>,
}

impl Run<'_, '_> {
    fn check_programs(
        &mut self,
        programs: &Programs,
        parts: &[Part],
        claim: &str,
    ) -> Result<(), String> {
        let linked =
            |group: &Group| link(group.units.iter().map(|&it| parts[it].clone()).collect(), true);
        let (mut settled, mut count, mut are_all_whole) = (FxHashSet::default(), 0, true);
        for group in programs.executables() {
            count += 1;
            are_all_whole &= self.check_program(linked(&group)?, group.doubt)? == Scope::Program;
            settled.extend(group.units);
        }
        // The unknown code of one program may call a unit that only another is known to need.
        if hazard!("check-open-program", !are_all_whole) {
            settled.clear();
        }
        let libraries = programs.libraries(&settled);
        for group in &libraries {
            self.prove(linked(group)?, Scope::Library)?;
        }
        let note = format!(
            "these files cannot be one program, so {claim} holds only if it does in each that \
             has it (programs: {count}, libraries: {})",
            libraries.len()
        );
        self.notes.insert(0, note);
        Ok(())
    }

    /// Returns the scope in which it was checked. With a `doubt`, the files may not be all.
    fn check_program(
        &mut self,
        module: OwnedModule,
        doubt: Option<String>,
    ) -> Result<Scope, String> {
        let (scope, note) = match (self.check.scope, doubt) {
            (Some(Scope::Library), _) => (Scope::Library, None),
            (_, Some(doubt)) => (Scope::Library, Some(scope::note_on_library(&doubt))),
            (Some(Scope::Program), _) => (Scope::Program, None),
            (None, None) => {
                let (scope, note) = scope::infer(&module, self.other_code.as_deref());
                (scope, Some(note))
            }
        };
        self.notes.extend(note.filter(|it| !self.notes.contains(it)));
        self.prove(module, scope).map(|()| scope)
    }

    fn prove(&mut self, mut module: OwnedModule, scope: Scope) -> Result<(), String> {
        let Check { options, progress, .. } = *self.check;
        scope::close(&mut module, scope, &self.replaceable);
        let main_once = if scope == Scope::Program { "main-once" } else { "" };

        let has_threads =
            !pass::options(options).map_err(|it| format!("error: {it}"))?[Switch::SingleThread];
        let options = format!("no-profit,{main_once},{options}");
        (self.visit)(module, Prover { scope, has_threads, options, progress })
    }
}
