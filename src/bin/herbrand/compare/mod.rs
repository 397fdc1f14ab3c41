//! `herbrand compare`: builds a project with and without the pass, and says what that buys.
//!
//! Clang and lld do all the building, with the plugin that a user would load. So the figures are
//! those of a real build, and a crash shows as it would there.

mod build;
mod code;
mod figures;
mod remarks;
mod text;
mod variants;
mod verdict;

use clap::{Arg, Args};
use serde::Serialize;

use self::build::Builder;
use self::figures::{Figures, Function, Unit};
use self::verdict::Verdict;
use crate::controls::escape_controls;
use crate::inputs::Project;
use crate::progress::{self, Progress};
use crate::sources::Sources;
use crate::{flags, outcome, parallel};

#[derive(Args)]
#[command(mut_args(without_hb))]
pub(crate) struct Arguments {
    /// Link the files into one program or library with full LTO, and compare that
    #[arg(long)]
    lto: bool,
    /// With --lto, keep all that the files export [default: if they do not define main]
    #[arg(long, requires = "lto")]
    library: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    sources: Sources,
}

fn without_hb(argument: Arg) -> Arg {
    if argument.get_id() == "files" { argument.help("C, C++, .ll and .bc files") } else { argument }
}

/// It is also the format for scripts, so keys may be added, but never changed.
#[derive(Serialize)]
struct Comparison {
    units: Vec<Unit>,
    total: Figures,
    /// Those that have changed, the most changed first.
    functions: Vec<Function>,
    notes: Vec<String>,
    verdict: Verdict,
}

impl Arguments {
    pub(crate) fn run(mut self) -> Result<(), String> {
        self.sources.take_lone_flag_for_file();
        outcome::print(progress::with(|it| self.compare(it)), self.json, text::write)
    }

    fn compare(&self, progress: &Progress) -> Result<Comparison, String> {
        let options = &self.sources.options.join(",");
        herbrand::llvm::validate_options(options)?;
        let project = &Project::read(&self.sources)?;
        let plugin = &flags::find_plugin()?;
        let builder = Builder { project, plugin, options, is_library: self.library, progress };
        let all_builds = match self.lto {
            true => vec![builder.linked()?],
            false => parallel::try_map(&project.files, |index, _| builder.file(index))?,
        };

        let mut notes = project.notes();
        let idle = all_builds.iter().filter(|it| !it.variants.pass.has_run_pass);
        notes.extend(idle.map(|it| format!("the pass did not run on {}", it.name)));
        if let Some(why) = project.other_code().filter(|_| self.lto && !self.library) {
            notes.push(format!(
                "{why}, but only the files are linked; if other code uses them, pass --library"
            ));
        }
        let units = Vec::from_iter(all_builds.iter().map(Unit::of));
        let total = Figures::total(&units);
        Ok(Comparison {
            verdict: Verdict::on(&total),
            functions: figures::changed_functions(&all_builds),
            notes: notes.iter().map(|it| escape_controls(it)).collect(),
            units,
            total,
        })
    }
}
