//! What the C standard says of library functions beyond their attributes.

/// Mathematical functions, which also come with the suffixes `f` and `l`. `lgamma` is missing
/// because it sets `signgam`.
const MATHEMATICS: &[&str] = &[
    "acos",
    "acosh",
    "asin",
    "asinh",
    "atan",
    "atan2",
    "atanh",
    "cbrt",
    "ceil",
    "copysign",
    "cos",
    "cosh",
    "erf",
    "exp",
    "exp10",
    "exp2",
    "expm1",
    "fabs",
    "fdim",
    "floor",
    "fmax",
    "fmin",
    "fmod",
    "frexp",
    "hypot",
    "ilogb",
    "ldexp",
    "log",
    "log10",
    "log1p",
    "log2",
    "logb",
    "modf",
    "nearbyint",
    "nextafter",
    "pow",
    "remainder",
    "remquo",
    "rint",
    "round",
    "scalbln",
    "scalbn",
    "sin",
    "sinh",
    "sqrt",
    "tan",
    "tanh",
    "tgamma",
    "trunc",
];

/// Functions that have hooks are missing: those on streams take locks and run a custom stream's
/// callbacks, and those with a format run registered handlers. `strtok` writes through a pointer
/// that is no argument.
const OTHERS: &[&str] = &[
    "abs",
    "atof",
    "atoi",
    "atol",
    "atoll",
    "bcmp",
    "bcopy",
    "bzero",
    "labs",
    "llabs",
    "memccpy",
    "memchr",
    "memcmp",
    "memcpy",
    "memmove",
    "mempcpy",
    "memrchr",
    "memset",
    "stpcpy",
    "stpncpy",
    "strcasecmp",
    "strcat",
    "strchr",
    "strcmp",
    "strcpy",
    "strcspn",
    "strlen",
    "strncasecmp",
    "strncat",
    "strncmp",
    "strncpy",
    "strnlen",
    "strpbrk",
    "strrchr",
    "strspn",
    "strstr",
    "strtod",
    "strtof",
    "strtol",
    "strtold",
    "strtoll",
    "strtoul",
    "strtoull",
];

/// The answers below for one function. By default, nothing is known.
#[derive(Clone, Copy, Default)]
pub(super) struct Routine {
    pub(super) touches_only_arguments_and_errno: bool,
    pub(super) allocates: bool,
    pub(super) uses_allocator: bool,
}

impl Routine {
    pub(super) fn named(name: &str) -> Self {
        Self {
            touches_only_arguments_and_errno: touches_only_arguments_and_errno(name),
            allocates: allocates(name),
            uses_allocator: uses_allocator(name),
        }
    }
}

/// Whether a library function writes nothing that the program can see but `errno` and what its
/// arguments point to, and neither calls back nor waits for another thread.
fn touches_only_arguments_and_errno(name: &str) -> bool {
    let is_in = |list: &[&str], name: &str| list.binary_search(&name).is_ok();
    is_in(OTHERS, name)
        || is_in(MATHEMATICS, name)
        || name.strip_suffix(['f', 'l']).is_some_and(|stem| is_in(MATHEMATICS, stem))
}

/// Whether a library function sets `errno` when memory runs out, which LLVM's attributes omit.
fn allocates(name: &str) -> bool {
    matches!(
        name,
        "aligned_alloc"
            | "calloc"
            | "malloc"
            | "memalign"
            | "posix_memalign"
            | "pvalloc"
            | "realloc"
            | "reallocarray"
            | "reallocf"
            | "strdup"
            | "strndup"
            | "valloc"
    )
}

/// Whether a function is part of the allocator, which a program may replace with its own.
pub(super) fn uses_allocator(name: &str) -> bool {
    allocates(name) || name == "free"
}

/// Whether a function gives memory back, in C, C++ or Rust.
pub(super) fn frees(name: &str) -> bool {
    name == "free"
        || name.starts_with("_Zdl")
        || name.starts_with("_Zda")
        || name.ends_with("__rust_dealloc")
}

/// Whether a module with this symbol may have put `errno` in an object of its own. It may if it
/// defines what some C library keeps `errno` in or asks for its place, or if it can redirect newlib's
/// pointer to it. The libraries' own names are reserved ones, unlike a program's `saved_errno`.
pub(crate) fn supplies_errno(name: &str, is_defined: bool) -> bool {
    let stem = name.trim_start_matches('_');
    let is_accessor = matches!(stem, "errno" | "errno_location" | "getreent")
        || name == "__error"
        || name.starts_with("__") && name.contains("errno");
    is_defined && is_accessor || stem == "impure_ptr"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errno_is_supplied_by_the_definition_of_a_reserved_name() {
        for name in ["errno", "_errno_location", "_getreent", "__aeabi_errno_addr", "__error"] {
            assert!(supplies_errno(name, true) && !supplies_errno(name, false), "{name}");
        }
        assert!(supplies_errno("_impure_ptr", false));
        assert!(!supplies_errno("saved_errno", true));
    }

    #[test]
    fn every_listed_function_is_found() {
        assert!(
            MATHEMATICS.iter().chain(OTHERS).all(|name| touches_only_arguments_and_errno(name))
        );
        assert!(touches_only_arguments_and_errno("log1pf"));
        assert!(
            !["qsort", "printf", "snprintf", "malloc", "lgammaf", "strtok"]
                .into_iter()
                .any(touches_only_arguments_and_errno)
        );
    }
}
