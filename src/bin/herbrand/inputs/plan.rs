//! Turns the command line and the database into a list of what to compile.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use herbrand::llvm::{Census, Unit};

use super::compilation::{Command, Compilation, locate};
use super::database::{Database, Entry};
use super::flags::Flags;
use super::linker::Linking;
use super::precompiled::Precompiled;
use super::selection::{Paths, resolve};
use super::{Goal, Language, Sources, response_files};
use crate::unreadable;

#[derive(Default)]
pub(super) struct Plan {
    /// No two have the same recipe.
    pub(super) compilations: Vec<Compilation>,
    /// The files that are IR already, unless they are to be compiled too.
    pub(super) units: Vec<Unit>,
    pub(super) linking: Linking,
    pub(super) notes: BTreeSet<String>,
    /// The files that may have assertions, but are neither C nor C++.
    unchecked: BTreeSet<String>,
    /// The words after `--`.
    typed: Vec<String>,
    ignored: Vec<String>,
    goal: Goal,
    /// The resolved paths of the files that are accounted for. Other operands are unknown code.
    known: HashSet<PathBuf>,
    precompiled: Precompiled,
}

/// An entry of the database, read as far as it can be.
struct Candidate<'a> {
    entry: &'a Entry,
    source: PathBuf,
    language: Language,
    /// An error matters only if the file has to be compiled.
    command: Result<Command, String>,
}

impl<'a> Candidate<'a> {
    fn new(entry: &'a Entry, ignored: &[String]) -> Self {
        let command = Command::of_entry(entry, ignored);
        let language = command.as_ref().map_or(Language::of(&entry.file), |it| Some(it.language));
        let language = language.unwrap_or(Language::Other);
        Self { entry, source: resolve(&entry.source()), language, command }
    }

    fn outputs(&self) -> impl Iterator<Item = PathBuf> {
        let of_entry = self.entry.output.as_ref().map(|it| self.entry.directory.join(it));
        let of_command = |it: &Command| Some(it.directory.join(it.flags.output.as_ref()?));
        let of_command = self.command.as_ref().ok().and_then(of_command);
        of_command.into_iter().chain(of_entry).map(|it| resolve(&it))
    }

    /// Each path that matches has to learn so, which rules out stopping at the first.
    fn is_among(&self, paths: &mut Paths) -> bool {
        let places = [self.source.clone(), resolve(&self.entry.directory)];
        places.into_iter().chain(self.outputs()).filter(|it| paths.cover(it)).count() > 0
    }
}

impl Plan {
    pub(super) fn new(sources: &Sources, goal: Goal) -> Result<Self, String> {
        let mut plan = Self {
            typed: typed_flags(sources).map_err(|it| format!("error: {it}"))?,
            ignored: sources.ignore_flag.clone(),
            goal,
            ..Self::default()
        };
        let database = sources.build.as_deref().map(Database::read).transpose()?;
        let (mut seen, mut selected) = (HashSet::new(), Vec::new());
        for file in &sources.files {
            if !seen.insert(file.canonicalize().map_err(|it| unreadable(file, it))?) {
                continue;
            }
            let name = file.display().to_string();
            match Language::of(file) {
                _ if file.is_dir() && database.is_some() => selected.push(file.clone()),
                Some(Language::Ir) => plan.add_ir(file, name)?,
                Some(Language::Other) => plan.linking.add_other_code(has(file)),
                Some(Language::Header) => {
                    return Err(format!("error: {name} is a header; name a file that includes it"));
                }
                _ if database.is_some() => selected.push(file.clone()),
                Some(language) => {
                    plan.add(name, None, Ok(Command::of_file(file, language, &plan.ignored)))?;
                }
                None if goal == Goal::Code => {
                    return Err(format!(
                        "error: {name} is not C, C++ or LLVM IR, so clang cannot build it"
                    ));
                }
                None => {
                    return Err(format!(
                        "error: {name} is not C, C++ or LLVM IR; a .hb program is read alone"
                    ));
                }
            }
        }
        if let Some(database) = &database {
            let selected = (!sources.files.is_empty()).then_some(&selected[..]);
            plan.add_database(database, selected, &sources.exclude)?;
        }
        if let Some(first) = plan.unchecked.first() {
            let count = plan.unchecked.len();
            let fate = if goal == Goal::Assertions { "not checked" } else { "left out" };
            plan.notes.insert(format!(
                "files that are neither C nor C++ are {fate}: {count}, such as {first}"
            ));
        }
        let mut recipes = HashSet::new();
        plan.compilations.retain(|it| recipes.insert(it.recipe.clone()));
        Ok(plan)
    }

    /// `selected` has files and folders, unless all entries are wanted.
    fn add_database(
        &mut self,
        database: &Database,
        selected: Option<&[PathBuf]>,
        excluded: &[PathBuf],
    ) -> Result<(), String> {
        let candidates = database.entries.iter().map(|it| Candidate::new(it, &self.ignored));
        let (headers, candidates): (Vec<_>, Vec<_>) =
            candidates.partition(|it| it.language == Language::Header);
        for header in &headers {
            header.outputs().for_each(|it| self.precompiled.add(it, &header.source));
        }
        self.known = candidates.iter().map(|it| it.source.clone()).collect();

        let given = selected.unwrap_or_default();
        let (mut wanted, mut unwanted) = (Paths::new(given), Paths::new(excluded));
        let has_folder = given.iter().any(|it| it.is_dir());
        let mut names: HashMap<_, _> = given.iter().map(|it| (resolve(it), it.clone())).collect();
        let (mut taken, mut left_out) = (HashSet::new(), Vec::new());
        for candidate in candidates {
            let is_wanted = selected.is_none() || wanted.cover(&candidate.source);
            let is_excluded = !excluded.is_empty() && candidate.is_among(&mut unwanted);
            let Candidate { entry, source, language, command } = candidate;
            if !is_excluded && let Ok(command) = &command {
                self.linking.read(&command.flags.for_linker);
            }
            if language.name().is_none() {
                self.add_other(entry, is_wanted && !is_excluded);
            } else if is_wanted && !is_excluded {
                let name = names.entry(source.clone()).or_insert_with(|| entry.source());
                if let Err(error) = source.metadata() {
                    return Err(unreadable(name, error) + "\nnote: it is " + &entry.place);
                }
                self.add(name.display().to_string(), Some(&entry.place), command)?;
                taken.insert(source);
            } else if has_folder || is_wanted {
                left_out.push(source);
            }
        }
        if left_out.iter().any(|it| !taken.contains(it)) {
            self.linking.add_other_code("some files of the build are left out".to_owned());
        }
        for header in &headers {
            header.is_among(&mut unwanted);
        }
        match wanted.first_unmatched().or(unwanted.first_unmatched()).map(|it| it.display()) {
            Some(path) => {
                Err(format!("error: {} has no entry for {path}", database.path.display()))
            }
            None => Ok(()),
        }
    }

    /// Accounts for an entry that is neither C nor C++.
    fn add_other(&mut self, entry: &Entry, is_wanted: bool) {
        let name = entry.file.display();
        // Assembly has no assertions to miss.
        if Language::of(&entry.file) != Some(Language::Other) {
            self.unchecked.extend(is_wanted.then(|| name.to_string()));
        } else if !entry.source().exists() {
            self.notes.insert(format!("{name} is left out, as it does not exist"));
            return;
        }
        self.linking.add_other_code(has(&entry.file));
    }

    fn add_ir(&mut self, file: &Path, name: String) -> Result<(), String> {
        let ir = fs::read(file).map_err(|it| unreadable(file, it))?;
        if self.goal == Goal::Code {
            return self.add_ir_to_compile(file, name, &ir);
        }
        self.units.push(Unit { name, ir, directory: PathBuf::new(), written: Vec::new() });
        let mut flags = Flags::ignoring(&self.ignored);
        flags.read(&self.typed, true).map_err(|it| format!("error: {it}"))?;
        self.add_linked(&flags, Path::new(""));
        Ok(())
    }

    fn add_ir_to_compile(&mut self, file: &Path, name: String, ir: &[u8]) -> Result<(), String> {
        let Census { target, functions } = Census::of(&name, ir)?;
        if !functions.is_empty() && functions.iter().all(|it| it.is_optnone) {
            self.notes.insert(format!(
                "no pass changes {name}, as its functions are optnone, like those of -O0"
            ));
        }
        let mut command = Command::of_file(file, Language::Ir, &self.ignored);
        // Clang would replace the module's target by its own.
        if !target.is_empty() {
            command.flags.read(&[format!("--target={target}")], false)?;
        }
        self.add(name, None, Ok(command))
    }

    fn add(
        &mut self,
        name: String,
        entry: Option<&str>,
        command: Result<Command, String>,
    ) -> Result<(), String> {
        let recipe = command.and_then(|mut command| {
            command.add_typed(&self.typed)?;
            self.precompiled.replace(&mut command.flags, &command.directory)?;
            self.add_linked(&command.flags, &command.directory);
            self.notes.extend(entry.and_then(|_| command.toolchain.doubt(&command.flags)));
            if self.goal == Goal::Code {
                self.note_departures(&command.flags);
            } else if self.goal == Goal::Assertions && command.flags.defines_ndebug {
                let note = "-DNDEBUG is ignored, since it would leave nothing to check";
                self.notes.insert(note.to_owned());
            }
            command.into_recipe(self.goal)
        });
        let recipe = recipe.map_err(|it| locate(&format!("error: {it}"), &name, entry))?;
        self.compilations.push(Compilation { name, entry: entry.map(str::to_owned), recipe });
        Ok(())
    }

    /// Says where the code will not be that of the build.
    fn note_departures(&mut self, flags: &Flags) {
        if flags.level_with_pass().is_none() {
            let note = "files with -O0 or no -O are built with -O2, as the pass would not run";
            self.notes.insert(note.to_owned());
        }
        self.notes.extend(flags.unfollowed.iter().map(|it| match it.starts_with("-flto") {
            true => format!(
                "the build's {it} is not followed; only --lto turns on LTO, which is then full"
            ),
            false => format!("the build's {it} is not followed"),
        }));
    }

    fn add_linked(&mut self, flags: &Flags, directory: &Path) {
        self.linking.read(&flags.for_linker);
        let operands = flags.operands.iter().map(|it| &it.path);
        let mut operands = operands.filter(|it| Language::of(it) != Some(Language::Header));
        if let Some(file) = operands.find(|it| !self.known.contains(&resolve(&directory.join(it))))
        {
            self.linking.add_other_code(has(file));
        }
    }
}

fn typed_flags(sources: &Sources) -> Result<Vec<String>, String> {
    let words = sources.flags.iter().map(|word| {
        word.to_str().map(str::to_owned).ok_or_else(|| format!("the flag {word:?} is not UTF-8"))
    });
    response_files::expand(words.collect::<Result<_, _>>()?, Path::new(""))
}

fn has(file: &Path) -> String {
    format!("the build has {}", file.display())
}
