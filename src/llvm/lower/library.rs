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

/// Functions on streams are missing because they take locks, and may run a custom stream's
/// callbacks. Those with a `va_list`, and `strtok`, write through pointers that are no arguments.
const OTHERS: &[&str] = &[
    "abs",
    "aligned_alloc",
    "atof",
    "atoi",
    "atol",
    "atoll",
    "bcmp",
    "bcopy",
    "bzero",
    "calloc",
    "free",
    "labs",
    "llabs",
    "malloc",
    "memccpy",
    "memchr",
    "memcmp",
    "memcpy",
    "memmove",
    "mempcpy",
    "memrchr",
    "memset",
    "posix_memalign",
    "realloc",
    "snprintf",
    "sprintf",
    "sscanf",
    "stpcpy",
    "stpncpy",
    "strcasecmp",
    "strcat",
    "strchr",
    "strcmp",
    "strcpy",
    "strcspn",
    "strdup",
    "strlen",
    "strncasecmp",
    "strncat",
    "strncmp",
    "strncpy",
    "strndup",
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

/// Whether a library function writes nothing that the program can see but `errno` and what its
/// arguments point to, and neither calls back nor waits for another thread.
pub(super) fn touches_only_arguments_and_errno(name: &str) -> bool {
    let is_in = |list: &[&str], name: &str| list.binary_search(&name).is_ok();
    is_in(OTHERS, name)
        || is_in(MATHEMATICS, name)
        || name.strip_suffix(['f', 'l']).is_some_and(|stem| is_in(MATHEMATICS, stem))
}

/// Whether a library function sets `errno` when memory runs out, which LLVM's attributes omit.
pub(super) fn allocates(name: &str) -> bool {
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

/// Whether a library function leaves the memory behind its argument either as it is or gone, so
/// that no later load can see a change.
pub(super) fn only_frees(name: &str) -> bool {
    matches!(name, "free" | "realloc")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_function_is_found() {
        assert!(
            MATHEMATICS.iter().chain(OTHERS).all(|name| touches_only_arguments_and_errno(name))
        );
        assert!(touches_only_arguments_and_errno("log1pf"));
        assert!(
            !["qsort", "printf", "lgammaf", "strtok"]
                .into_iter()
                .any(touches_only_arguments_and_errno)
        );
    }
}
