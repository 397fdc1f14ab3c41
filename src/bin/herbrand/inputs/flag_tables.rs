//! What is known of the flags of clang and GCC, beyond what clang can be asked.

use std::collections::HashSet;
use std::sync::OnceLock;

/// A set of words. A pattern that ends in `*` stands for all that begin with the rest of it.
pub(super) struct Patterns {
    text: &'static str,
    words_and_prefixes: OnceLock<(HashSet<&'static str>, Vec<&'static str>)>,
}

impl Patterns {
    pub(super) const fn new(text: &'static str) -> Self {
        Self { text, words_and_prefixes: OnceLock::new() }
    }

    pub(super) fn has(&self, word: &str) -> bool {
        let (words, prefixes) = self.words_and_prefixes.get_or_init(|| {
            let patterns = self.text.split_whitespace();
            (patterns.clone().collect(), patterns.filter_map(|it| it.strip_suffix('*')).collect())
        });
        words.contains(word) || prefixes.iter().any(|it| word.starts_with(it))
    }
}

/// Other spellings of the flags that matter here.
pub(super) const ALIASES: &[(&str, &str)] = &[
    ("--define-macro", "-D"),
    ("--entry", "-e"),
    ("--for-linker", "-Xlinker"),
    ("--force-link", "-u"),
    ("--include", "-include"),
    ("--language", "-x"),
    ("--no-standard-includes", "-nostdinc"),
    ("--no-standard-libraries", "-nostdlib"),
    ("--output", "-o"),
    ("--shared", "-shared"),
    ("--specs", "-specs"),
    ("--std", "-std"),
];

/// Flags whose value may be joined to them, and is of interest.
pub(super) const JOINED: &[&str] = &[
    "-D",
    "-I",
    "-o",
    "-x",
    "-include",
    "-working-directory=",
    "-working-directory",
    "-std=",
    "-specs=",
];

/// Flags whose value is the next word: those of clang's driver, its front end, GCC and Darwin.
pub(super) static TAKE_A_VALUE: Patterns = Patterns::new(
    "-A -B -D -F -G -I -L -MF -MJ -MQ -MT -T -Tbss -Tdata -Ttext -U -V -b -e -l -o -u -x -z
    -Xanalyzer -Xarch_* -Xassembler -Xclang -Xclangas -Xcuda-* -Xlinker -Xoffload-*
    -Xopenmp-target* -Xpreprocessor -arch -ccc-gcc-name -ccc-install-dir -cxx-isystem
    -darwin-target-variant -darwin-target-variant-triple -dependency-dot -dependency-file
    -dsym-dir -dumpdir -fdebug-compilation-dir -fmodule-implementation-of
    -fmodules-user-build-path -fnew-alignment -ftrapv-handler -gcc-toolchain
    -gen-cdb-fragment-path -iapinotes-modules -idirafter -iframework -iframeworkwithsysroot
    -imacros -imultilib -include -include-pch -index-store-path -index-unit-output-path -iprefix
    -iquote -isysroot -isystem -isystem-after -ivfsoverlay -iwithprefix -iwithprefixbefore
    -iwithsysroot -meabi -mllvm -mmlir -module-dependency-dir -mthread-model -object-file-name
    -resource-dir -rpath -serialize-diagnostics -specs -std -stdlib++-isystem -target -vfsoverlay
    -working-directory

    --analyzer-output --assert --config --define-macro --encoding --entry --for-assembler
    --for-linker --force-link --imacros --include --include-directory --include-directory-after
    --include-prefix --include-with-prefix --include-with-prefix-after
    --include-with-prefix-before --language --library-directory --no-system-header-prefix --output
    --param --prefix --rtlib --serialize-diagnostics --specs --std --stdlib --sysroot
    --system-header-prefix --undefine-macro --vfsoverlay

    -add-plugin -coverage-data-file -coverage-notes-file -diagnostic-log-file -header-include-file
    -load -opt-record-file -opt-record-format -opt-record-passes -plugin -plugin-arg-*
    -serialize-diagnostic-file -split-dwarf-file -split-dwarf-output -stack-usage-file
    -target-feature

    -aux-info -dumpbase -dumpbase-ext -imultiarch -wrapper --dumpbase --dumpdir

    -bundle_loader -compatibility_version -current_version -exported_symbols_list -filelist
    -force_load -framework -init -install_name -umbrella -undefined -unexported_symbols_list
    -weak_framework -weak_library",
);

/// Flags that do not reach clang. By paragraph, they choose another output; write files; change
/// what the preprocessor prints; start other programs; change the positions that the
/// report needs; instrument the code; or concern later stages.
pub(super) static DROPPED: Patterns = Patterns::new(
    "-c -S -E -### -v -fsyntax-only -fdriver-only -emit-* -extract-api -rewrite-* -ast-* -print-*
    -dump* -ccc-print-* -help -verify-pch -module-file-info -Xanalyzer --analyze* --assemble
    --compile --dump* --help* --migrate --precompile --preprocess --print-* --verbose --version
    -fcolor-diagnostics -fdiagnostics-color* -fdiagnostics-format* -fansi-escape-codes -analyze*
    -fdump-record-layouts* -fdump-vtable-layouts --driver-mode=gcc

    -M* --dependencies --user-dependencies --write-dependencies --write-user-dependencies
    -dependency-* -sys-header-deps -module-dependency-dir -header-include-* -aux-info -gen-*
    -fcrash-diagnostics* -ftime-trace* -ftime-report* -fproc-stat-report* -fstack-usage
    -stack-usage-file -serialize-diagnostic* --serialize-diagnostics* -diagnostic-log-file
    -fsave-optimization-record* -foptimization-record-* -opt-record-* -save-stats* --save-stats*
    -stats-file* -split-dwarf-* -index-* -fmodules -fcxx-modules -fimplicit-module*
    -fmodules-cache-path* -fmodule-output* -fmodule-header* -fcodegen-data-* -fthin-link-bitcode*
    -fthinlto-* --symbol-graph-dir* --emit-* -fixit*

    -P -C -CC -H -dD -dE -dI -dM -dN -dU --comments* --no-line-commands --trace-includes
    -fdirectives-only -fkeep-system-includes -fminimize-whitespace -frewrite-*
    -fuse-line-directives -fpch-*

    -no-integrated-cpp --no-integrated-cpp -save-temps* --save-temps* -fno-integrated-cc1
    -no-integrated-as -fno-integrated-as -via-file-asm --via-file-asm -fembed-bitcode* -wrapper
    -fplugin-arg-* -plugin-arg-*

    -g* --debug* -fdebug-prefix-map* -ffile-prefix-map* -fmacro-prefix-map*
    -fdebug-compilation-dir* -ffile-compilation-dir* -fextend-variable-liveness*

    -fsanitize* -fno-sanitize* -fprofile* -fno-profile* -fcs-profile* -fauto-profile*
    -fmemory-profile* -fcoverage* -ftest-coverage -coverage* --coverage

    -flto* -ffat-lto-objects -fwhole-program-vtables -fvirtual-function-elimination -mllvm -mmlir
    -Wa,* -Xassembler -Xclangas --for-assembler* -Xarch_device -L* -z -fuse-ld=* -rdynamic",
);

/// Flags that do not reach clang either, but name a file that could matter, and so get a note.
pub(super) static DROPPED_WITH_NOTE: Patterns =
    Patterns::new("-fplugin=* -fpass-plugin=* -load -plugin -add-plugin -specs=* -include-pch");

/// Dropped flags that come back where the build's own code is wanted. None writes a file.
pub(super) static SHAPE_CODE: Patterns = Patterns::new(
    "-fsanitize* -fno-sanitize* -fprofile-use* -fprofile-instr-use* -fprofile-sample-use*",
);

/// Dropped flags that would change the code too, and do not come back.
pub(super) static WOULD_SHAPE_CODE: Patterns = Patterns::new(
    "-flto* -fwhole-program-vtables -fvirtual-function-elimination -mllvm -fprofile-arcs
    -fprofile-generate* -fprofile-instr-generate* -fcs-profile-generate* -coverage --coverage",
);

/// Flags of the driver that tell what is linked.
pub(super) static FOR_THE_LINKER: Patterns = Patterns::new(
    "-T* -e* -l* -u* -r -shared -dynamiclib -bundle -nostartfiles -nostdlib -nodefaultlibs -nolibc
    -init -filelist -force_load -framework -weak_framework -weak_library",
);

/// The sanitizers that source code can test for.
pub(super) static VISIBLE_SANITIZERS: Patterns = Patterns::new(
    "address kernel-address hwaddress kernel-hwaddress memory kernel-memory thread leak dataflow
    undefined",
);

/// Flags of GCC that keep the meaning of a program, with `-fno-` and `-mno-` written as `-f` and
/// `-m`. By paragraph: diagnostics and other output, optimisation, hardening, and choice of code.
pub(super) static HARMLESS: Patterns = Patterns::new(
    "-W* -Q -pass-exit-codes -time* -fanalyzer* -fcallgraph-info* -fcanon-prefix-map
    -fcanonical-system-headers -fchecking* -fcompare-debug* -fconcepts* -fcyclomatic-complexity
    -fcondition-coverage -fconstexpr-* -fdebug-* -fdeps-* -fdiagnostics-* -fdump-* -fdwarf2-*
    -feliminate-* -femit-* -fgnu-unique -flarge-source-files -fmax-* -fmem-report*
    -fmerge-debug-strings -fmodule-mapper* -fmodules-ts -fopt-info* -fpretty-templates
    -frecord-gcc-switches -freport-bug -fstack-usage -ftrack-macro-expansion* -fuse-linker-plugin
    -fvar-tracking* -fworking-directory

    --param* -faggressive-loop-optimizations -falign-* -fallocation-dce -fallow-store-data-races
    -fauto-inc-dec -fbit-tests -fbranch-* -fcaller-saves -fcode-hoisting
    -fcombine-stack-adjustments -fcompare-elim -fconserve-stack -fcprop-registers -fcrossjumping
    -fcse-* -fdce -fdeclone-ctor-dtor -fdefer-pop -fdelayed-branch -fdevirtualize* -fdse
    -fearly-inlining -fexpensive-optimizations -fforward-propagate -ffunction-cse -fgcse*
    -fgraphite* -fguess-branch-probability -fhoist-adjacent-loads -fif-conversion*
    -findirect-inlining -finline-* -fipa-* -fira-* -fisolate-erroneous-* -fivopts
    -fkeep-static-functions -flifetime-dse* -flimit-function-alignment -flive-* -floop-* -flra-*
    -fmalloc-dce* -fmin-function-alignment* -fmodulo-sched* -fmove-loop-* -foptimize-strlen
    -fpartial-inlining -fpeel-loops -fpeephole* -fpredictive-commoning -fprefetch-loop-arrays
    -fprintf-return-value -free -frename-registers -freorder-* -frerun-* -fsched*
    -fsection-anchors -fsel-sched* -fselective-scheduling* -fshrink-wrap* -fsimd-cost-model*
    -fsplit-ivs-in-unroller -fsplit-loops -fsplit-paths -fsplit-wide-types* -fssa-* -fstdarg-opt
    -fstore-merging -fstrict-volatile-bitfields -fthread-jumps -ftoplevel-reorder -ftracer
    -ftree-* -funroll-* -funswitch-loops -fvect-cost-model* -fversion-loops-for-strides -fvpt
    -fweb

    -fasan-shadow-offset* -fcf-protection* -fharden-* -fstack-check* -fstack-clash-protection
    -fstack-limit* -fstack-protector-explicit -fstrub* -fzero-call-used-regs* -mfentry*
    -mforce-indirect-call -mfunction-return* -mharden-sls* -mindirect-branch* -mmanual-endbr
    -mnop-mcount -mprofile-kernel -mrecord-mcount -mrecord-return -mstack-protector-guard*

    -mabi=lp64 -maccumulate-* -malign-functions* -malign-jumps* -malign-loops* -malign-stringops
    -mapcs* -masm-syntax-unified -mavx256-split-* -mbranch-cost* -mcall-prologues
    -mdirect-extern-access -mdiv -mexplicit-relocs -mfancy-math-387 -mfdiv -mfix-*
    -mfp16-format=ieee -mfp-ret-in-387 -mincoming-stack-boundary* -minline-* -mlong-calls
    -mlongcalls -mmemcpy-strategy* -mmemset-strategy* -mmultiple -momit-leaf-frame-pointer
    -mpic-data-is-text-relative -mplt -mpoke-function-name -mpreferred-stack-boundary* -mpush-args
    -mrelax -mriscv-attribute -msched-* -mshorten-memrefs -msingle-pic-base -mskip-rax-setup
    -mslow-flash-data -mstrict-X -mstring -mstringop-strategy* -mtext-section-literals
    -mthumb-interwork -mtraceback* -mtune* -mword-relocations",
);

/// Files for GCC's `-specs` that only choose a C library or harden the code.
pub(super) static HARMLESS_SPECS: Patterns = Patterns::new(
    "nano.specs nosys.specs rdimon.specs picolibc* musl-gcc.specs redhat-* pie-* no-pie-*",
);

/// Flags by which GCC changes the meaning, and which clang accepts but ignores.
pub(super) static ONLY_GCC_OBEYS: Patterns =
    Patterns::new("-funsigned-bitfields -fno-signed-bitfields -fnon-call-exceptions -fplugin=*");

/// Flags that change the meaning in a way that the IR would not show. They have a late pass add
/// calls of the program's hooks, or choose another driver or another search for headers.
pub(super) static REFUSED: Patterns =
    Patterns::new("-finstrument-functions-* -finstrument-function-* --driver-mode=* -I-");
