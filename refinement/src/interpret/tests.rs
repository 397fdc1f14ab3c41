//! Small programs whose outcome LangRef decides.

use inkwell::context::Context;

use super::trace::Seen::{self, Plain, Poison, Undef};
use super::{Choices, Stop, record};
use crate::llvm::{self, Reader};

const DECLARATIONS: &str = r#"
    @a = internal global [2 x i8] [i8 1, i8 2]
    @b = internal global i8 3
    @fixed = internal constant i8 4
    declare ptr @malloc(i64)
    declare void @free(ptr)
    declare void @llvm.assume(i1)
    declare i8 @llvm.ctpop.i8(i8)
    declare i8 @llvm.abs.i8(i8, i1)
    declare void @llvm.lifetime.start.p0(ptr)
    declare void @llvm.lifetime.end.p0(ptr)
    declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
    declare void @llvm.memset.p0.i64(ptr, i8, i64, i1)

    define internal i8 @store_then_load(ptr noalias %p, ptr %q) {
      store i8 7, ptr %p
      %v = load i8, ptr %q
      ret i8 %v
    }
    define internal i8 @load_then_store(ptr noalias %p, ptr %q) {
      %v = load i8, ptr %q
      store i8 7, ptr %p
      ret i8 %v
    }
    define internal void @clear(ptr byval(i8) %p) {
      store i8 0, ptr %p
      ret void
    }
    define internal ptr @dangling() {
      %local = alloca i8
      ret ptr %local
    }
    define internal noundef i8 @three() {
      ret i8 3
    }
    define internal i8 @identity(i8 %x) {
      ret i8 %x
    }

    !0 = !{!"char", !{!"root"}, i64 0}
    !1 = !{!"one", !0, i64 0}
    !2 = !{!"other", !0, i64 0}
    !10 = !{!0, !0, i64 0}
    !11 = !{!1, !1, i64 0}
    !12 = !{!2, !2, i64 0}
"#;

/// Runs instructions that are separated by `;` and define the `i8 %r`. Returns that, or the
/// undefined behaviour.
fn run(body: &str) -> Result<Seen, &'static str> {
    let body = body.replace(';', "\n");
    let text = format!("{DECLARATIONS} define i8 @main() {{ entry: {body}\n ret i8 %r }}");
    let context = Context::create();
    let module = llvm::parse(&context, "test", &text).unwrap();
    module.verify().unwrap();
    let program = Reader::default().read(&module).unwrap();
    let beliefs = Default::default();
    let trace = record(&program, &beliefs, 0, Choices::default());
    match trace.stop {
        Stop::Finished => Ok(trace.events[1].values[0]),
        Stop::Undefined(reason) => Err(reason),
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn yields(expected: Seen, body: &str) {
    assert_eq!(run(body), Ok(expected), "{body}");
}

#[track_caller]
fn is_undefined(reason: &str, body: &str) {
    assert_eq!(run(body), Err(reason), "{body}");
}

#[test]
fn arithmetic_wraps_unless_a_flag_makes_poison() {
    for (operator, flag, breaking, wrapped, keeping) in [
        ("add", "nsw", "127, 1", 128, "-1, 1"),
        ("add", "nuw", "-1, 1", 0, "127, 1"),
        ("sub", "nuw", "0, 1", 255, "-128, 1"),
        ("sub", "nsw", "-128, 1", 127, "0, 1"),
        ("mul", "nsw", "64, 2", 128, "-64, 2"),
        ("shl", "nsw", "64, 1", 128, "-1, 7"),
        ("shl", "nuw", "-1, 1", 254, "64, 1"),
        ("lshr", "exact", "-1, 1", 127, "-2, 1"),
        ("ashr", "exact", "-3, 1", 254, "-4, 2"),
        ("sdiv", "exact", "-7, 2", 253, "-8, 2"),
        ("or", "disjoint", "3, 6", 7, "1, 6"),
    ] {
        yields(Plain(wrapped), &format!("%r = {operator} i8 {breaking}"));
        yields(Poison, &format!("%r = {operator} {flag} i8 {breaking}"));
        let plain = run(&format!("%r = {operator} i8 {keeping}")).unwrap();
        yields(plain, &format!("%r = {operator} {flag} i8 {keeping}"));
    }
    yields(Poison, "%r = shl i8 1, 8");
    yields(Plain(255), "%r = srem i8 -7, 2");
}

#[test]
fn casts_comparisons_and_intrinsics() {
    yields(Plain(254), "%r = sext i2 2 to i8");
    yields(Poison, "%r = zext nneg i2 2 to i8");
    yields(Poison, "%r = trunc nuw i16 256 to i8");
    yields(Poison, "%r = trunc nsw i16 128 to i8");
    yields(Plain(1), "%c = icmp slt i8 -1, 1; %r = zext i1 %c to i8");
    yields(Poison, "%c = icmp samesign ult i8 -1, 1; %r = zext i1 %c to i8");
    yields(Plain(8), "%r = call i8 @llvm.ctpop.i8(i8 -1)");
    yields(Plain(128), "%r = call i8 @llvm.abs.i8(i8 -128, i1 false)");
    yields(Poison, "%r = call i8 @llvm.abs.i8(i8 -128, i1 true)");
}

#[test]
fn intrinsics_read_their_operands_with_their_own_signedness() {
    for (name, result) in [("umin", 1), ("umax", 255), ("smin", 255), ("smax", 1), ("usub.sat", 0)]
    {
        yields(Plain(result), &format!("%r = call i8 @llvm.{name}(i8 1, i8 -1)"));
    }
    for (name, operands, wrapped, overflows) in [
        ("add", "i8 -1, i8 1", 0, [1, 0]),
        ("add", "i8 127, i8 1", 128, [0, 1]),
        ("sub", "i8 0, i8 1", 255, [1, 0]),
        ("sub", "i8 -128, i8 1", 127, [0, 1]),
        ("mul", "i8 -1, i8 2", 254, [1, 0]),
        ("mul", "i8 64, i8 2", 128, [0, 1]),
    ] {
        for (sign, overflows) in ['u', 's'].into_iter().zip(overflows) {
            let call = format!("%p = call {{i8, i1}} @llvm.{sign}{name}.with.overflow({operands})");
            yields(Plain(wrapped), &format!("{call}; %r = extractvalue {{i8, i1}} %p, 0"));
            let bit = "%o = extractvalue {i8, i1} %p, 1; %r = zext i1 %o to i8";
            yields(Plain(overflows), &format!("{call}; {bit}"));
        }
    }
}

#[test]
fn poison_spreads_until_it_is_frozen_or_not_selected() {
    yields(Poison, "%r = and i8 poison, 0");
    yields(Plain(1), "%r = select i1 true, i8 1, i8 poison");
    yields(Poison, "%r = select i1 poison, i8 1, i8 1");
    yields(Plain(0), "%f = freeze i2 poison; %d = sub i2 %f, %f; %r = zext i2 %d to i8");
    yields(
        Undef,
        "%p = insertvalue {i8, i8} undef, i8 poison, 0; %r = extractvalue {i8, i8} %p, 1",
    );
}

#[test]
fn some_uses_are_undefined() {
    is_undefined("a division by zero or poison", "%r = udiv i8 1, poison");
    is_undefined("a division that overflows", "%r = srem i8 -128, -1");
    is_undefined(
        "a branch on poison or undef",
        "br i1 undef, label %x, label %x; x: %r = add i8 0, 0",
    );
    is_undefined("a false assumption", "call void @llvm.assume(i1 false); %r = add i8 0, 0");
}

#[test]
fn phis_are_assigned_together() {
    let body =
        "br label %x; x: %r = phi i8 [1, %entry], [%s, %x]; %s = phi i8 [2, %entry], [%r, %x];
        %c = icmp eq i8 %s, 2; br i1 %c, label %x, label %y; y:";
    yields(Plain(2), body);
}

#[test]
fn broken_promises_make_poison_and_beside_noundef_are_undefined() {
    yields(Plain(255), "%r = call range(i8 -1, 1) i8 @identity(i8 -1)");
    yields(Poison, "%r = call i8 @identity(i8 range(i8 -1, 1) 1)");
    yields(Poison, "%r = load i8, ptr @b, !range !{i8 0, i8 3}");
    let reason = "poison or undef under `noundef`";
    is_undefined(reason, "%r = load i8, ptr @b, !range !{i8 0, i8 3}, !noundef !{}");
    is_undefined(reason, "%r = call noundef i8 @identity(i8 undef)");
    is_undefined(reason, "%r = call range(i8 0, 3) i8 @three()");
    let call = "%r = call i8 @store_then_load(ptr @a, ptr dereferenceable(2) @b)";
    is_undefined("an access out of bounds", call);
}

#[test]
fn a_pointer_reaches_only_its_own_object() {
    let distance = "%x = ptrtoint ptr @a to i64; %y = ptrtoint ptr @b to i64; %d = sub i64 %y, %x";
    let reach = format!("{distance}; %p = getelementptr i8, ptr @a, i64 %d; %r = load i8, ptr %p");
    is_undefined("an access out of bounds", &reach);
    let detour = |flag| {
        format!(
            "%p = getelementptr {flag} i8, ptr @a, i64 3; %q = getelementptr i8, ptr %p, i64 -2;
            %r = load i8, ptr %q"
        )
    };
    yields(Plain(2), &detour(""));
    is_undefined("an access through poison or undef", &detour("inbounds"));
    let cast = "%x = ptrtoint ptr @a to i64; %y = add i64 %x, 1; %p = inttoptr i64 %y to ptr";
    yields(Plain(2), &format!("{cast}; %r = load i8, ptr %p"));
    is_undefined("a write to a constant", "store i8 4, ptr @fixed; %r = add i8 0, 0");
}

#[test]
fn only_a_cast_pointer_outlives_its_object() {
    let reuse = |pointer| {
        format!(
            "%old = call ptr @malloc(i64 1); %x = ptrtoint ptr %old to i64;
            %cast = inttoptr i64 %x to ptr; call void @free(ptr %old);
            %new = call ptr @malloc(i64 1); %y = ptrtoint ptr %new to i64; store i8 9, ptr %new;
            %r = load i8, ptr {pointer}"
        )
    };
    yields(Plain(9), &reuse("%cast"));
    is_undefined("an access to a freed object", &reuse("%old"));
    is_undefined("an access to a freed object", "%p = call ptr @dangling(); %r = load i8, ptr %p");
    is_undefined(
        "a release of what was not allocated",
        "call void @free(ptr @b); %r = add i8 0, 0",
    );
}

#[test]
fn lifetime_markers_forget_the_contents() {
    let [start, end] =
        ["start", "end"].map(|it| format!("call void @llvm.lifetime.{it}.p0(ptr %p)"));
    let used = format!("%p = alloca i8; {start}; store i8 1, ptr %p; {end}");
    yields(Poison, &format!("{used}; %r = load i8, ptr %p"));
    yields(Undef, &format!("{used}; {start}; %r = load i8, ptr %p"));
    is_undefined(
        "a write to a dead `alloca`",
        &format!("{used}; store i8 1, ptr %p; %r = add i8 0, 0"),
    );
}

#[test]
fn memory_is_made_of_bytes() {
    yields(
        Plain(2),
        "%w = load i16, ptr @a, align 1; %h = lshr i16 %w, 8; %r = trunc i16 %h to i8",
    );
    yields(
        Plain(5),
        "call void @llvm.memset.p0.i64(ptr @b, i8 5, i64 1, i1 0); %r = load i8, ptr @b",
    );
    let copy = "%p = alloca ptr; %q = alloca ptr; store ptr @b, ptr %p;
        call void @llvm.memcpy.p0.p0.i64(ptr %q, ptr %p, i64 8, i1 0); %s = load ptr, ptr %q";
    yields(Plain(3), &format!("{copy}; %r = load i8, ptr %s"));
}

#[test]
fn byval_passes_a_copy() {
    yields(Plain(3), "call void @clear(ptr byval(i8) @b); %r = load i8, ptr @b");
}

#[test]
fn noalias_forbids_sharing_a_written_byte() {
    yields(Plain(3), "%r = call i8 @store_then_load(ptr @a, ptr @b)");
    yields(
        Plain(2),
        "%q = getelementptr i8, ptr @a, i64 1; %r = call i8 @load_then_store(ptr @a, ptr %q)",
    );
    yields(Poison, "%r = call i8 @store_then_load(ptr @b, ptr @b)");
    is_undefined("a write that breaks `noalias`", "%r = call i8 @load_then_store(ptr @b, ptr @b)");
    yields(Plain(7), "call i8 @store_then_load(ptr @b, ptr @a); %r = load i8, ptr @b");
    is_undefined(
        "a write through `readonly`",
        "%r = call i8 @load_then_store(ptr readonly @a, ptr @b)",
    );
}

#[test]
fn a_load_that_breaks_its_tag_is_poison() {
    let load = |tag| format!("store i8 1, ptr @b, !tbaa !11; %r = load i8, ptr @b, !tbaa !{tag}");
    yields(Plain(1), &load(10));
    yields(Plain(1), &load(11));
    yields(Poison, &load(12));
}
