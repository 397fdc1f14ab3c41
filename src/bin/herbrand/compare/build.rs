//! Builds a file, or links all files, in each variant.
//!
//! A build stops at optimised bitcode, in which checks can be told, and then goes on to generate
//! code. The variants have the same commands, but for the plugin and its options.

use std::collections::BTreeMap;
use std::env;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use herbrand::llvm::{Census, LLVM_MAJOR};
use tempfile::TempPath;

use super::code::Code;
use super::remarks::{self, Remark};
use super::variants::Variants;
use crate::inputs::{Compilation, Finished, Project};
use crate::progress::Progress;
use crate::{parallel, unreadable};

const PASS: &str = "herbrand-eq";
const OPTIONS_VARIABLE: &str = "HERBRAND_OPTIONS";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Variant {
    Plain,
    Gvn,
    Pass,
    /// The pass with debug information and a record. It is not measured, so neither can change the
    /// code or the time.
    Remarks,
}

/// The builds of one file, or of the linked program.
pub(super) struct Builds {
    pub(super) name: String,
    pub(super) variants: Variants<Build>,
    pub(super) remarks: Vec<Remark>,
}

pub(super) struct Build {
    pub(super) code: Code,
    pub(super) rewrites: BTreeMap<String, u64>,
    pub(super) has_run_pass: bool,
    pub(super) cpu_time: Duration,
}

/// Optimised bitcode, with what all the steps that led to it have printed and taken.
struct Optimised {
    bitcode: TempPath,
    log: String,
    remarks: Vec<Remark>,
    cpu_time: Duration,
}

pub(super) struct Builder<'a> {
    pub(super) project: &'a Project,
    pub(super) plugin: &'a Path,
    pub(super) options: &'a str,
    /// Whether a link keeps all that is exported, even if there is a `main`.
    pub(super) is_library: bool,
    pub(super) progress: &'a Progress,
}

impl Builder<'_> {
    pub(super) fn file(&self, index: usize) -> Result<Builds, String> {
        let file = &self.project.files[index];
        self.builds(self.name(file), file, |variant| self.compile(index, variant, "-emit-llvm"))
    }

    pub(super) fn linked(&self) -> Result<Builds, String> {
        let files = &self.project.files;
        let mut is_library = self.is_library;
        let mut builds = self.builds("the link".to_owned(), &files[0], |variant| {
            let modules = parallel::try_map(files, |it, _| self.compile(it, variant, "-flto"))?;
            if variant == Variant::Plain {
                is_library |= !modules.iter().any(defines_main);
            }
            self.link(modules, variant, is_library)
        })?;
        if builds.variants.plain.code.text == 0 {
            return Err("error: the link keeps no code, as the files export no function".to_owned());
        }
        builds.name = if is_library { "linked library" } else { "linked program" }.to_owned();
        Ok(builds)
    }

    /// A database has full paths, which would crowd a table, and may build a file in several ways.
    fn name(&self, file: &Compilation) -> String {
        let (path, here) = (Path::new(&file.name), env::current_dir().unwrap_or_default());
        let name = path.strip_prefix(here).unwrap_or(path).display();
        let is_shared = self.project.files.iter().filter(|it| it.name == file.name).count() > 1;
        match &file.entry {
            Some(entry) if is_shared => format!("{name} ({entry})"),
            _ => name.to_string(),
        }
    }

    /// Code is generated with the flags of `file`.
    fn builds(
        &self,
        name: String,
        file: &Compilation,
        mut optimise: impl FnMut(Variant) -> Result<Optimised, String>,
    ) -> Result<Builds, String> {
        let mut build = |variant: Variant| {
            let built = optimise(variant).and_then(|it| self.finish(&name, file, it));
            built.map_err(|it| variant.blame(it))
        };
        let variants = Variants {
            plain: build(Variant::Plain)?,
            gvn: build(Variant::Gvn)?,
            pass: build(Variant::Pass)?,
        };
        let remarks = match variants.pass.rewrites.is_empty() {
            true => Vec::new(),
            false => optimise(Variant::Remarks).map_err(|it| Variant::Remarks.blame(it))?.remarks,
        };
        Ok(Builds { name, variants, remarks })
    }

    /// `stage` is the flag that makes clang stop at bitcode.
    fn compile(&self, index: usize, variant: Variant, stage: &str) -> Result<Optimised, String> {
        let (file, count) = (&self.project.files[index], self.project.files.len());
        let name = self.name(file);
        self.progress.show(format!(
            "compiling {} of {count} {}: {name}",
            index + 1,
            variant.manner()
        ));
        self.step(|bitcode, record| {
            self.project.compile(file, |clang| {
                clang.args(["-c", stage, "-o"]).arg(bitcode);
                self.load_plugin(clang, "-fpass-plugin=", variant);
                if variant == Variant::Remarks {
                    clang.arg("-g").arg(format!("-foptimization-record-passes={PASS}"));
                    clang.arg(joined("-foptimization-record-file=", record));
                }
            })
        })
    }

    fn link(
        &self,
        modules: Vec<Optimised>,
        variant: Variant,
        is_library: bool,
    ) -> Result<Optimised, String> {
        self.progress.show(format!("linking {}", variant.manner()));
        // For a bare-metal target, the driver does not pass `-shared` on.
        let roots: &[_] = if is_library { &["-shared", "-Wl,-shared"] } else { &["-Wl,-u,main"] };
        let link = |bitcode: &Path, record: &Path, libraries: &[&str]| {
            let mut lld = self.project.linker(|clang| {
                clang.args(modules.iter().map(|it| &it.bitcode));
                clang.args(libraries).args(roots).arg("-o").arg(bitcode);
            })?;
            self.load_plugin(lld.arg("--lto-emit-llvm"), "--load-pass-plugin=", variant);
            if variant == Variant::Remarks {
                lld.args(["--opt-remarks-passes", PASS, "--opt-remarks-filename"]).arg(record);
            }
            self.project.link(&mut lld)
        };
        // The C and C++ libraries have a say in what stays exported, but a target may lack them here.
        let mut linked = self.step(|bitcode, record| {
            let linked =
                link(bitcode, record, &[]).or_else(|_| link(bitcode, record, &["-nostdlib"]));
            linked.map_err(|it| self.explain_link_error(it, &modules))
        })?;
        for module in modules {
            linked.log += &module.log;
            linked.remarks.extend(module.remarks);
            linked.cpu_time += module.cpu_time;
        }
        Ok(linked)
    }

    fn explain_link_error(&self, mut error: String, modules: &[Optimised]) -> String {
        for (module, file) in modules.iter().zip(&self.project.files) {
            error = error.replace(&*module.bitcode.to_string_lossy(), &self.name(file));
        }
        if error.contains("duplicate symbol") || error.contains("is incompatible with") {
            error
                + "\nnote: --lto needs the files of one program or library; name them, or leave \
                the others out with --exclude"
        } else {
            format!("{error}\nnote: --lto needs lld {LLVM_MAJOR}, and a target with ELF files")
        }
    }

    fn load_plugin(&self, host: &mut Command, flag: &str, variant: Variant) {
        let inherited = env::var_os(OPTIONS_VARIABLE).unwrap_or_default();
        let options = match variant {
            Variant::Plain => return,
            Variant::Gvn => "gvn".into(),
            Variant::Pass | Variant::Remarks => {
                joined(inherited, format!(",{},stats", self.options))
            }
        };
        host.arg(joined(flag, self.plugin)).env(OPTIONS_VARIABLE, options);
    }

    /// `run` gets the paths for the bitcode and for the record of remarks.
    fn step(
        &self,
        run: impl FnOnce(&Path, &Path) -> Result<Finished, String>,
    ) -> Result<Optimised, String> {
        let (bitcode, record) = (self.project.temporary_file()?, self.project.temporary_file()?);
        let Finished { log, cpu_time, .. } = run(&bitcode, &record)?;
        // The pass survives a panic with a warning, and clang's warnings are off.
        if log.contains(" panicked at ") {
            return Err(format!(
                "{}\nerror: the pass had an internal error; please report it",
                log.trim()
            ));
        }
        let remarks = remarks::read(&String::from_utf8_lossy(&read(&record)?))?;
        Ok(Optimised { bitcode, log, remarks, cpu_time })
    }

    fn finish(
        &self,
        name: &str,
        file: &Compilation,
        optimised: Optimised,
    ) -> Result<Build, String> {
        let Optimised { bitcode, log, cpu_time, .. } = optimised;
        let census = Census::of(name, &read(&bitcode)?)?;
        let generated = self.project.generate_code(file, &bitcode);
        let object =
            generated.map_err(|it| format!("{it}\nnote: while generating code for {name}"))?;
        let code = Code::of(census, &object.output)
            .map_err(|it| format!("error: cannot measure the object file of {name}: {it}"))?;
        let has_run_pass = log.lines().any(|it| it.starts_with(PASS));
        Ok(Build {
            code,
            rewrites: rewrites(&log),
            has_run_pass,
            cpu_time: cpu_time + object.cpu_time,
        })
    }
}

impl Variant {
    fn manner(self) -> &'static str {
        match self {
            Self::Plain => "plainly",
            Self::Gvn => "with more GVN",
            Self::Pass => "with the pass",
            Self::Remarks => "for remarks",
        }
    }

    /// The plain build comes first, so an error in another one is not the fault of the input.
    fn blame(self, error: String) -> String {
        match self {
            Self::Plain => error,
            _ => format!("{error}\nnote: the plain build works, but not the one {}", self.manner()),
        }
    }
}

/// Adds up lines such as `herbrand-eq: rewrite.loads 2 (revisit)`.
fn rewrites(log: &str) -> BTreeMap<String, u64> {
    let parse = |line: &str| {
        let mut words = line.strip_prefix(PASS)?.strip_prefix(": rewrite.")?.split(' ');
        Some((words.next()?.to_owned(), words.next()?.parse::<u64>().ok()?))
    };
    let mut counts = BTreeMap::new();
    for (kind, count) in log.lines().filter_map(parse) {
        *counts.entry(kind).or_default() += count;
    }
    counts
}

/// The linker reports a module that cannot be read.
fn defines_main(module: &Optimised) -> bool {
    let census = read(&module.bitcode).and_then(|it| Census::of("", &it));
    census.is_ok_and(|it| it.functions.iter().any(|it| it.symbol == "main"))
}

fn read(file: &Path) -> Result<Vec<u8>, String> {
    fs::read(file).map_err(|it| unreadable(file, it))
}

fn joined(start: impl Into<OsString>, end: impl AsRef<OsStr>) -> OsString {
    let mut joined = start.into();
    joined.push(end);
    joined
}
