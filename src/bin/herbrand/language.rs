//! What kind of code a file has.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Language {
    C,
    Cxx,
    PreprocessedC,
    PreprocessedCxx,
    Header,
    Ir,
    /// Assembly, or anything else that may be linked into a program but cannot be checked.
    Other,
}

impl Language {
    pub(crate) fn of(file: &Path) -> Option<Self> {
        Some(match file.extension()?.to_str()? {
            "c" => Self::C,
            "cc" | "cp" | "cpp" | "cxx" | "c++" | "C" | "CC" | "CPP" | "CXX" | "C++" => Self::Cxx,
            "i" => Self::PreprocessedC,
            "ii" => Self::PreprocessedCxx,
            "h" | "H" | "hh" | "hp" | "hpp" | "hxx" | "h++" | "tcc" => Self::Header,
            "ll" | "bc" => Self::Ir,
            "s" | "S" | "sx" | "asm" => Self::Other,
            _ => return None,
        })
    }
}

#[cfg(llvm)]
impl Language {
    const NAMES: [(Self, &str); 4] = [
        (Self::C, "c"),
        (Self::Cxx, "c++"),
        (Self::PreprocessedC, "cpp-output"),
        (Self::PreprocessedCxx, "c++-cpp-output"),
    ];

    /// The language that `-x name` chooses, unless that leaves it to the extension.
    pub(crate) fn named(name: &str) -> Option<Self> {
        match Self::NAMES.iter().find(|it| it.1 == name) {
            Some(&(language, _)) => Some(language),
            None if name == "none" => None,
            None if name.ends_with("-header") => Some(Self::Header),
            None => Some(Self::Other),
        }
    }

    /// Its name after `-x`, if it is one that we have clang compile.
    pub(crate) fn name(self) -> Option<&'static str> {
        Self::NAMES.iter().find(|it| it.0 == self).map(|it| it.1)
    }

    /// What a driver such as `g++` takes it for.
    pub(crate) fn for_cxx_driver(self) -> Self {
        match self {
            Self::C => Self::Cxx,
            Self::PreprocessedC => Self::PreprocessedCxx,
            other => other,
        }
    }

    pub(crate) fn is_cxx(self) -> bool {
        matches!(self, Self::Cxx | Self::PreprocessedCxx)
    }

    pub(crate) fn is_preprocessed(self) -> bool {
        matches!(self, Self::PreprocessedC | Self::PreprocessedCxx)
    }
}
