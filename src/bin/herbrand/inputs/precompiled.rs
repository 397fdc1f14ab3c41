//! Puts the source of a precompiled header in its place, since that has the C library's `assert`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::Language;
use super::flags::Flags;
use super::selection::resolve;

/// The source of each precompiled header that the database makes. All paths are resolved.
#[derive(Default)]
pub(super) struct Precompiled(HashMap<PathBuf, PathBuf>);

impl Precompiled {
    pub(super) fn add(&mut self, output: PathBuf, source: &Path) {
        // GCC also takes a folder of that name, with a file for each language.
        let folder = output.parent().filter(|it| it.extension().is_some_and(|it| it == "gch"));
        for name in [folder.map(Path::to_owned), Some(output)].into_iter().flatten() {
            self.0.insert(name, source.to_owned());
        }
    }

    pub(super) fn replace(&self, flags: &mut Flags, directory: &Path) -> Result<(), String> {
        let searched = flags.kept.iter().filter(|it| it.name == "-I").flat_map(|it| &it.value);
        let folders: Vec<_> = [directory.to_owned()]
            .into_iter()
            .chain(searched.map(|it| directory.join(it)))
            .collect();
        for header in &mut flags.headers {
            if let Some(source) = self.source_of_include(header, &folders) {
                source.clone_into(header);
            }
        }

        let Some(index) = flags.kept.iter().rposition(|it| it.name == "-include-pch") else {
            return Ok(());
        };
        let given = flags.kept[index].value.clone().unwrap_or_default();
        let precompiled = resolve(&directory.join(&given));
        let beside = Some(precompiled.with_extension(""))
            .filter(|it| it.is_file() && Language::of(it) == Some(Language::Header));
        let is_included = |header: &Path| {
            flags.headers.iter().any(|it| resolve(&directory.join(it)) == resolve(header))
        };
        match beside.or_else(|| self.0.get(&precompiled).cloned()) {
            Some(header) => {
                flags.kept.remove(index);
                if !is_included(&header) {
                    flags.headers.insert(0, header);
                }
            }
            None if precompiled.exists() && flags.headers.is_empty() => {
                return Err(format!("the source of {given} is not known; pass -- -include HEADER"));
            }
            // It is dropped with a note.
            None => {}
        }
        Ok(())
    }

    /// Meson and qmake include a header that exists only in its precompiled form.
    fn source_of_include(&self, header: &Path, folders: &[PathBuf]) -> Option<&PathBuf> {
        let places = folders.iter().map(|it| it.join(header)).take_while(|it| !it.is_file());
        let mut names =
            places.flat_map(|it| ["gch", "pch"].map(|end| format!("{}.{end}", it.display())));
        names.find_map(|it| self.0.get(&resolve(Path::new(&it))))
    }
}
