//! The tester must report wrong transformations, and only those.

use inkwell::context::Context;
use inkwell::module::Module;

use crate::check::{Checker, Counts};
use crate::llvm::{self, Passes, Reader};
use crate::{generate, shrink};

const DECLARATIONS: &str = "
    @public = global i8 0
    @private = internal global i8 0
    @errno = external global i32
    declare i64 @strtol(ptr, ptr, i32)
    declare void @unknown()
    declare void @stop() noreturn nounwind
    declare void @show(i8) memory(inaccessiblemem: readwrite) nosync nounwind
    declare i8 @survey() memory(read) nounwind willreturn
    declare ptr @malloc(i64)
    declare void @free(ptr)
    declare i32 @personality(...)
";

fn module<'c>(context: &'c Context, text: &str) -> Module<'c> {
    let text = DECLARATIONS.to_owned() + &text.replace(';', "\n");
    let module = llvm::parse(context, "test", &text).unwrap();
    module.verify().unwrap();
    module
}

/// Whether the tester objects if each `«old→new»` in the text goes from old to new.
fn objects(text: &str) -> bool {
    let (context, mut reader) = (Context::create(), Reader::default());
    let [(module, old), (_, new)] = [0, 1].map(|side| {
        let pieces = text.split(['«', '»']).map(|it| it.split('→').cycle().nth(side).unwrap());
        let module = module(&context, &pieces.collect::<String>());
        let program = reader.read(&module).unwrap();
        (module, program)
    });
    let checker = Checker { passes: &Passes::new(), pipelines: &[], inputs: 64 };
    let results = [(&String::new(), new)];
    checker.compare((&module, &old), None, &results, &mut Counts::default()).unwrap().is_some()
}

/// Whether a run refutes some beliefs, whose lines are separated by `;`.
fn refutes(text: &str, beliefs: &str) -> bool {
    let context = Context::create();
    let module = module(&context, text);
    let program = Reader::default().read(&module).unwrap();
    let checker = Checker { passes: &Passes::new(), pipelines: &[], inputs: 64 };
    let (beliefs, pipeline) = (beliefs.replace(';', "\n"), String::new());
    let stated = Some((&pipeline, &beliefs[..]));
    checker.compare((&module, &program), stated, &[], &mut Counts::default()).unwrap().is_some()
}

fn function(body: &str) -> String {
    format!("define i8 @f(i8 %x, ptr %p, ptr %q) personality ptr @personality {{ {body} }}")
}

#[track_caller]
fn is_wrong(body: &str) {
    assert!(objects(&function(body)), "{body}");
}

#[track_caller]
fn is_right(body: &str) {
    assert!(!objects(&function(body)), "{body}");
}

#[test]
fn a_value_may_only_become_more_defined() {
    is_right("%r = add «nuw→» i8 %x, 1; ret i8 %r");
    is_wrong("%r = add «→nuw» i8 %x, 1; ret i8 %r");
    is_right("ret i8 «undef→3»");
    is_wrong("ret i8 «3→undef»");
    is_wrong("ret i8 «undef→poison»");
    is_right("%r = add i8 undef, 0; ret i8 «%r→undef»");
}

#[test]
fn a_freeze_may_choose_anything_but_only_once() {
    let frozen = "%a = freeze i2 poison; %b = freeze i2 poison;
        %y = zext i2 %a to i8; %z = zext i2 %b to i8; call void @show(i8 %y); call void @stop()";
    is_right(&format!("{}; ret i8 0", frozen.replace("(i8 %y)", "(i8 «%y→3»)")));
    is_right(&format!("{}; ret i8 0", frozen.replace("(i8 %y)", "(i8 «%y→%z»)")));
    let twice = "(i8 %y); call void @show(i8 «%y→%z»)";
    is_wrong(&format!("{}; ret i8 0", frozen.replace("(i8 %y)", twice)));
    is_right("%a = freeze i8 poison; ret i8 «%a→77»");
}

#[test]
fn the_world_reads_public_memory_whenever_it_has_control() {
    let overwritten = |global, between| {
        format!("«store i8 1, ptr {global}→»; {between}; store i8 2, ptr {global}; ret i8 0")
    };
    is_right(&overwritten("@public", "call void @show(i8 0)"));
    is_wrong(&overwritten("@public", "call void @unknown()"));
    is_wrong(&overwritten("@public", "call void @stop()"));
    is_wrong(&overwritten("@public", "%v = call i8 @survey(); call void @show(i8 %v)"));
    is_right(&overwritten("@private", "call void @unknown()"));
    is_wrong("«store i8 1, ptr %p→»; ret i8 0");
    is_wrong(
        "invoke void @unknown() to label %ok unwind label %pad; ok: ret i8 0;
        pad: %e = landingpad {ptr, i32} cleanup; «store i8 1, ptr %p→»; resume {ptr, i32} %e",
    );
}

#[test]
fn the_world_writes_and_calls_back() {
    let across_call = |pointer| {
        format!(
            "store i8 %x, ptr {pointer}; call void @unknown(); %v = load i8, ptr {pointer}; ret i8 «%v→%x»"
        )
    };
    is_wrong(&across_call("%p"));
    is_wrong(&across_call("@private"));
    is_right(&format!("%local = alloca i8; {}", across_call("%local")));
    assert!(!objects(&function(&across_call("%p")).replace("ptr %p,", "ptr noalias %p,")));
}

#[test]
fn new_undefined_behaviour_is_wrong() {
    is_wrong("call void @free(ptr %p); «→%v = load i8, ptr %p»; ret i8 0");
    let shared = "%v = load i8, ptr %q; store i8 %v, ptr %p; ret i8 0";
    assert!(objects(&function(shared).replace("ptr %p,", "ptr «→noalias» %p,")));
    is_right("call void @show(i8 0); store i8 0, ptr null; ret i8 «0→1»");
    is_wrong("call void @show(i8 «0→1»); store i8 0, ptr null; ret i8 0");
}

#[test]
fn an_equal_address_is_not_an_equal_pointer() {
    is_wrong(
        "%old = call ptr @malloc(i64 1); call void @free(ptr %old); %new = call ptr @malloc(i64 1);
        %same = icmp eq ptr %old, %new; br i1 %same, label %yes, label %no;
        yes: store i8 0, ptr «%new→%old»; br label %no; no: ret i8 0",
    );
}

#[test]
fn deleting_an_allocation_moves_no_other() {
    is_right(
        "«%dead = call ptr @malloc(i64 1); %slot = alloca i64→»; %kept = alloca i8;
        %new = call ptr @malloc(i64 1); %a = ptrtoint ptr %new to i8; %b = ptrtoint ptr %kept to i8;
        call void @show(i8 %a); ret i8 %b",
    );
}

#[test]
fn a_defined_function_must_keep_to_its_attributes() {
    let wrapped = |head: &str, body: &str| {
        let call = function("%r = call ptr @g(ptr @public); %v = load i8, ptr %r; ret i8 %v");
        objects(&format!("define internal ptr @g({head} {{ {body} }} {call}"))
    };
    let by_name = "store i8 1, ptr «%p→@public»; ret ptr @private";
    assert!(!wrapped("ptr %p)", by_name) && wrapped("ptr %p) memory(argmem: readwrite)", by_name));
    let returned = "ret ptr «@public→%p»";
    assert!(wrapped("ptr captures(none) %p)", returned));
    assert!(!wrapped("ptr captures(ret: address, provenance) %p)", returned));
    let dropped = "%v = load i8, ptr @public; «store i8 %v, ptr %p→»; ret ptr @public";
    assert!(!wrapped("ptr %p)", dropped) && wrapped("ptr initializes((0, 1)) %p)", dropped));
    let read = "%v = load i8, ptr «@public→%p»; store i8 %v, ptr @private; ret ptr @private";
    assert!(!wrapped("ptr %p)", read) && wrapped("ptr writeonly %p)", read));
    let unused = "«→%v = load i8, ptr @private»; ret ptr @public";
    assert!(!wrapped("ptr %p) memory(none)", unused));
    let used = "%v = load i8, ptr «%p→@public»; store i8 %v, ptr %p; ret ptr %p";
    assert!(!wrapped("ptr %p)", used) && wrapped("ptr %p) memory(argmem: readwrite)", used));
    assert!(wrapped("ptr %p) «→willreturn»", "call void @stop(); unreachable"));
}

#[test]
fn other_threads_act_only_where_the_module_synchronises() {
    let across = |ordering| {
        format!(
            "store i8 %x, ptr %p; %flag = load atomic i8, ptr @private {ordering}, align 1;
            %v = load i8, ptr %p; ret i8 «%v→%x»"
        )
    };
    is_right(&across("monotonic"));
    is_wrong(&across("acquire"));
}

#[test]
fn an_unused_value_can_refute_an_equality() {
    let text = function("%a = add i8 %x, 1; %b = add nuw i8 %x, 1; ret i8 0");
    assert!(!refutes(&text, "function f; difference %3 %0 1; difference %4 %3 0; copy %4 ~%3"));
    assert!(refutes(&text, "function f; difference %3 %0 2"));
    assert!(refutes(&text, "function f; same %4 %3"));
    assert!(refutes(&text, "function f; closed"));
}

#[test]
fn a_run_must_be_a_run_of_the_model() {
    let text = "define internal i8 @get() { %v = load i8, ptr @private; ret i8 %v }".to_owned()
        + &function("store i8 %x, ptr @private; %r = call i8 @get(); ret i8 0");
    let beliefs = |passed| {
        format!(
            "function get; closed; input v0 0; copy %0 v0; outputs %0; function f; call %4 {passed}; result v1 %4 0; copy %4 v1"
        )
    };
    assert!(!refutes(&text, &beliefs("%0")) && refutes(&text, &beliefs("7")));

    let twice = |between| {
        function(&format!("%a = load i8, ptr %p; {between}; %b = load i8, ptr %p; ret i8 0"))
    };
    let one_unknown = "function f; unknown v0 0; copy %3 v0; copy %5 v0";
    assert!(!refutes(&twice("store i8 1, ptr @private"), one_unknown));
    assert!(refutes(&twice("store i8 1, ptr %q"), one_unknown));
}

#[test]
fn a_read_of_a_written_byte_refutes_independence() {
    let text = |pointer| {
        function(&format!(
            "call i64 @strtol(ptr %p, ptr null, i32 10); %v = load i8, ptr {pointer}; ret i8 0"
        ))
    };
    let belief = "function f; independent %3 %4";
    assert!(!refutes(&text("@public"), belief) && refutes(&text("@errno"), belief));
}

#[test]
fn a_run_that_turns_out_undefined_refutes_nothing() {
    let text = function("%a = add i8 %x, 1; store i8 0, ptr null; ret i8 0");
    assert!(!refutes(&text, "function f; difference %3 %0 2"));
}

#[test]
fn a_seed_decides_its_module() {
    let text = |seed| generate::generate(&Context::create(), seed).to_string();
    assert_eq!(text(1), text(1));
    assert_ne!(text(1).replace("seed 1", ""), text(2).replace("seed 2", ""));
}

#[test]
fn a_sound_pass_of_llvm_passes() {
    let pipelines = &["function(adce)".to_owned()];
    let (checker, mut counts) =
        (Checker { passes: &Passes::new(), pipelines, inputs: 4 }, Counts::default());
    for seed in 0..200 {
        let failure = checker.check(&generate::generate(&Context::create(), seed), &mut counts);
        assert_eq!(failure.unwrap().map(|it| it.to_string()), None, "seed {seed}");
    }
    assert!(counts.changed > 100 && counts.whole_runs > 100);
}

#[test]
fn most_runs_of_sketches_are_defined() {
    let checker = Checker { passes: &Passes::new(), pipelines: &[], inputs: 2 };
    let mut counts = Counts::default();
    for seed in (0..7000).filter(|&it| generate::is_about_orderings(it)) {
        checker.check(&generate::generate(&Context::create(), seed), &mut counts).unwrap();
    }
    assert!(2 * counts.whole_runs > counts.runs);
}

/// `lower-invoke` is wrong wherever something is thrown.
#[test]
fn a_wrong_pass_is_found_and_its_module_shrunk() {
    let (context, passes) = (Context::create(), &Passes::new());
    let checker = Checker { passes, pipelines: &["function(lower-invoke)".to_owned()], inputs: 6 };
    let fails =
        |module: &Module| matches!(checker.check(module, &mut Counts::default()), Ok(Some(_)));
    let module = (0..2000).map(|seed| generate::generate(&context, seed)).find(fails).unwrap();
    let size = module.to_string().len();
    let small = shrink::shrink(passes, module, fails);
    assert!(fails(&small));
    assert!(small.to_string().len() < size / 3, "{}", small.to_string());
}
