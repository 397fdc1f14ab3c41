"""Generators of IR modules in shapes that make an analysis quadratic or worse.

Each takes a size and yields lines. Each module makes one comparison that is true, and hands the
result to `@expect`, so a pass cannot look fast by giving up.
"""

from collections.abc import Callable, Iterator
from itertools import chain

Lines = Iterator[str]
Shape = Callable[[int], Lines]

PURE = "memory(none) nounwind willreturn nosync nocallback"
EFFECT = "memory(inaccessiblemem: readwrite) nounwind willreturn nosync nocallback"
DECLARATIONS = f"""\
declare noundef i32 @step(i32) {PURE}
declare noundef i32 @mix(i32, i32) {PURE}
declare noundef i32 @read() {EFFECT}
declare noundef i1 @choose() {EFFECT}
declare void @keep(i32) {EFFECT}
declare void @expect(i1) {EFFECT}"""
FOLDED = "call void @expect(i1 true)"

ENTRY = "define void @entry(i32 noundef %seed) {\nstart:"
END = "ret void\n}"
# Opens a function of `%a0` and `%b0`, which only its caller knows to be equal.
TWINS = f"""\
{ENTRY}
call void @twins(i32 %seed, i32 %seed)
{END}
define internal void @twins(i32 %a0, i32 %b0) {{
start:"""
# A callee with an effect, which writes no memory that the shapes read.
TICK = """\
@ticks = global i32 0
define internal void @tick(i32 %x) {
store i32 %x, ptr @ticks
ret void
}"""

SHAPES: dict[str, Shape] = {}


def shape(generator: Shape) -> Shape:
    SHAPES[generator.__name__.replace("_", "-")] = generator
    return generator


def module(generator: Shape, size: int) -> Lines:
    for line in chain([DECLARATIONS], generator(size)):
        yield f"{line}\n"


def expect_equal(left: str, right: str) -> str:
    return f"%equal = icmp eq i32 {left}, {right}\ncall void @expect(i1 %equal)"


def either(name: str, first: str, second: str) -> str:
    return f"%{name} = call i1 @choose()\nbr i1 %{name}, label %{first}, label %{second}"


def step_twins(new: object, old: object) -> str:
    return "\n".join(f"%{twin}{new} = call i32 @step(i32 %{twin}{old})" for twin in "ab")


def twin_phis(name: object, *edges: tuple[object, str]) -> Lines:
    """Phis `%aNAME` and `%bNAME`. An edge is the suffix of a pair of twins, and a block."""
    for twin in "ab":
        incoming = ", ".join(f"[%{twin}{suffix}, %{block}]" for suffix, block in edges)
        yield f"%{twin}{name} = phi i32 {incoming}"


@shape
def call_chain(n: int) -> Lines:
    """Two arguments stay equal down n calls."""
    yield from (ENTRY, f"call void @level{n}(i32 %seed, i32 %seed)", END)
    for i in range(n, -1, -1):
        yield f"define internal void @level{i}(i32 %a0, i32 %b0) {{"
        if i:
            yield from (step_twins(1, 0), f"call void @level{i - 1}(i32 %a1, i32 %b1)")
        else:
            yield expect_equal("%a0", "%b0")
        yield END


@shape
def recursive_ring(n: int) -> Lines:
    """Each of n mutually recursive functions returns one step of its argument."""
    for i in range(n):
        yield f"define internal i32 @member{i}(i32 %x) {{"
        yield either("stop", "here", "onward")
        yield "here:\n%own = call i32 @step(i32 %x)\nret i32 %own"
        yield f"onward:\n%next = call i32 @member{(i + 1) % n}(i32 %x)\nret i32 %next\n}}"
    yield from (ENTRY, "%a = call i32 @step(i32 %seed)", "%b = call i32 @member0(i32 %seed)")
    yield from (expect_equal("%a", "%b"), END)


@shape
def shared_expression(n: int) -> Lines:
    """Two terms of depth n, with 2^n leaves each."""
    yield TWINS
    for i in range(n):
        for twin in "ab":
            yield f"%{twin}{i + 1} = call i32 @mix(i32 %{twin}{i}, i32 %{twin}{i})"
    yield from (expect_equal(f"%a{n}", f"%b{n}"), END)


@shape
def many_phis(n: int) -> Lines:
    """One loop with n phis, of which each equals just one other."""
    pairs = range(n // 2)
    yield ENTRY
    yield from (f"%first{i} = call i32 @read()" for i in pairs)
    yield "br label %loop\nloop:"
    for i in pairs:
        for twin in "ab":
            yield f"%{twin}{i} = phi i32 [%first{i}, %start], [%{twin}{i}.next, %loop]"
    for i in pairs:
        yield step_twins(f"{i}.next", i)
        yield f"call void @keep(i32 %a{i})\ncall void @keep(i32 %b{i})"
    yield from (either("again", "loop", "exit"), "exit:", expect_equal("%a0", "%b0"), END)


@shape
def many_diamonds(n: int) -> Lines:
    """Twins through n branches in a row: 2^n paths, each with its own term."""
    yield TWINS
    for i in range(n):
        yield either(f"side{i}", f"left{i}", f"right{i}")
        yield f"left{i}:\n{step_twins(f'{i}.left', i)}\nbr label %join{i}\nright{i}:"
        yield from (f"%{twin}{i}.right = xor i32 %{twin}{i}, 5" for twin in "ab")
        yield f"br label %join{i}\njoin{i}:"
        yield from twin_phis(i + 1, (f"{i}.left", f"left{i}"), (f"{i}.right", f"right{i}"))
    yield from (expect_equal(f"%a{n}", f"%b{n}"), END)


def exported_readers(n: int) -> Lines:
    """n private globals, none of them dead."""
    for i in range(n):
        yield f"@cell{i} = internal global i32 0"
        yield f"define i32 @reader{i}() {{\n%x = load i32, ptr @cell{i}\nret i32 %x\n}}"


@shape
def many_globals(n: int) -> Lines:
    """n globals, each with a function that writes it."""
    yield from exported_readers(n)
    for i in range(n):
        yield f"define internal void @writer{i}(i32 %x) {{\nstore i32 %x, ptr @cell{i}\n{END}"
    yield ENTRY
    yield from (f"call void @writer{i}(i32 %seed)" for i in range(n))
    yield from ("%first = load i32, ptr @cell0", expect_equal("%first", "%seed"), END)


@shape
def switch_in_loop(n: int) -> Lines:
    """An interpreter with n opcodes, each of which treats the twins alike."""
    yield from (TWINS, "br label %loop\nloop:")
    yield from twin_phis("", (0, "start"), *((f".{i}", f"case{i}") for i in range(n)))
    yield "%opcode = call i32 @read()\nswitch i32 %opcode, label %exit ["
    yield from (f"i32 {i}, label %case{i}" for i in range(n))
    yield "]"
    for i in range(n):
        yield f"case{i}:"
        yield from (f"%{twin}.{i} = call i32 @mix(i32 %{twin}, i32 {i})" for twin in "ab")
        yield "br label %loop"
    yield from ("exit:", expect_equal("%a", "%b"), END)


@shape
def many_callers(n: int) -> Lines:
    """One callee, to which each of n callers passes its own pair of equal values."""
    yield "define internal void @callee(i32 %a, i32 %b) {"
    yield from (expect_equal("%a", "%b"), END)
    for i in range(n):
        yield f"define void @caller{i}(i32 noundef %x) {{\n%y = call i32 @mix(i32 %x, i32 {i})"
        yield from ("call void @callee(i32 %y, i32 %y)", END)


@shape
def live_globals(n: int) -> Lines:
    """n globals are all stored, then live across n calls, then all loaded."""
    yield from (*exported_readers(n), TICK, ENTRY)
    yield from (f"%in{i} = call i32 @read()\nstore i32 %in{i}, ptr @cell{i}" for i in range(n))
    yield from (f"call void @tick(i32 {i})" for i in range(n))
    for i in range(n):
        yield f"%out{i} = load i32, ptr @cell{i}\ncall void @keep(i32 %out{i})"
    yield from (expect_equal(f"%in{n - 1}", f"%out{n - 1}"), END)


@shape
def fields_behind_calls(n: int) -> Lines:
    """One block: a store, n calls, then loads of n fields, the stored one first."""
    yield from (f"@record = global [{n} x i32] zeroinitializer", TICK, ENTRY)
    yield "store i32 %seed, ptr @record"
    yield from (f"call void @tick(i32 {i})" for i in range(n))
    for i in range(n):
        yield f"%field{i} = load i32, ptr getelementptr inbounds (i8, ptr @record, i64 {4 * i})"
        yield f"call void @keep(i32 %field{i})"
    yield from (expect_equal("%field0", "%seed"), END)


@shape
def nested_loops(n: int) -> Lines:
    """Twins stepped in the innermost of n loops."""
    yield from (TWINS, "br label %head0\nhead0:\nbr label %head1")
    for i in range(1, n + 1):
        yield f"head{i}:"
        yield from twin_phis(i, (i - 1, f"head{i - 1}"), (".inner", f"latch{i}"))
        yield f"br label %head{i + 1}"
    yield from (f"head{n + 1}:", step_twins(".inner", n), f"br label %latch{n}")
    for i in range(n, 0, -1):
        yield from (f"latch{i}:", either(f"again{i}", f"head{i}", f"latch{i - 1}"))
    yield from ("latch0:", expect_equal("%a.inner", "%b.inner"), END)


@shape
def many_counters(n: int) -> Lines:
    """n counters that are all equal on entry. Only the first and the last have the same step."""
    yield from (ENTRY, "br label %loop\nloop:")
    yield from (f"%count{i} = phi i32 [0, %start], [%next{i}, %loop]" for i in range(n + 1))
    for i in range(n + 1):
        yield f"%next{i} = add i32 %count{i}, {i % n + 1}\ncall void @keep(i32 %count{i})"
    yield from (either("again", "loop", "exit"), "exit:")
    yield from (expect_equal("%count0", f"%count{n}"), END)


@shape
def shifting_counters(n: int) -> Lines:
    """Two counters that n branches scale and step, each its own way, so that b stays 4 a."""
    yield from (ENTRY, "%a0 = add i32 %seed, 0", "%b0 = mul i32 %seed, 4", "br label %join0")
    yield "join0:"
    for i in range(n):
        yield either(f"side{i}", f"left{i}", f"right{i}")
        for side, factor in (("left", 1), ("right", 2 * i + 2)):
            yield f"{side}{i}:"
            for twin, step in (("a", i + 1), ("b", 4 * i + 4)):
                yield f"%{twin}{i}.{side}.scaled = mul i32 %{twin}{i}, {factor}"
                yield f"%{twin}{i}.{side} = add i32 %{twin}{i}.{side}.scaled, {step}"
            yield f"br label %join{i + 1}"
        yield f"join{i + 1}:"
        yield from twin_phis(i + 1, (f"{i}.left", f"left{i}"), (f"{i}.right", f"right{i}"))
    yield from (f"%scaled = shl i32 %a{n}, 2", expect_equal("%scaled", f"%b{n}"), END)


@shape
def early_exits(n: int) -> Lines:
    """n checks in a row, any of which may leave for the same block."""
    yield from (TWINS, "br label %check0")
    for i in range(n):
        yield from (f"check{i}:", step_twins(i + 1, i), either(f"bad{i}", "exit", f"check{i + 1}"))
    yield f"check{n}:\nret void\nexit:"
    yield from twin_phis("", *((i + 1, f"check{i}") for i in range(n)))
    yield from (expect_equal("%a", "%b"), END)


@shape
def bypassed_exits(n: int) -> Lines:
    """n checks in a row and then n cases of a switch lead to a block that has another way in."""
    yield from (TWINS, either("far", "check0", "bypass"))
    for i in range(n):
        yield from (f"check{i}:", either(f"bad{i}", f"check{i + 1}", "exit"))
    yield f"check{n}:\nswitch i32 %a0, label %done ["
    yield from (f"i32 {i}, label %exit" for i in range(n))
    yield "]\ndone:\nret void\nbypass:\nbr label %exit\nexit:"
    yield from (expect_equal("%a0", "%b0"), END)


@shape
def tested_by_callers(n: int) -> Lines:
    """A test is known down n calls, each of which makes a check that fails only at the top."""
    yield from (ENTRY, "%other = call i32 @read()", "%small = icmp ult i32 %seed, 100")
    yield from ("br i1 %small, label %call, label %done", "call:")
    yield from (f"call void @level{n}(i32 %seed, i32 %other)", "br label %done\ndone:", END)
    for i in range(n + 1):
        yield f"define internal void @level{i}(i32 %x, i32 %y) {{"
        yield from (f"%differs = icmp ne i32 %y, {i}", "br i1 %differs, label %on, label %fail")
        yield from ("fail:\ncall void @keep(i32 %y)\nunreachable", "on:")
        if i:
            yield f"call void @level{i - 1}(i32 %x, i32 %y)"
        else:
            yield from ("%small = icmp ule i32 %x, 99", "call void @expect(i1 %small)")
        yield END


def keeps_its_value(name: str, pointers: str, between: str) -> Lines:
    """A function that stores its `%seed` through `%p`, and expects to load it again."""
    yield f"define internal void @{name}({pointers}, i32 %seed) {{\nstore i32 %seed, ptr %p"
    yield from (between, "%v = load i32, ptr %p", expect_equal("%v", "%seed"), END)


@shape
def pointers_down_a_chain(n: int) -> Lines:
    """n functions that each ask all callers above them whether two parameters are apart."""
    yield from (ENTRY, "%p = alloca i32\n%q = alloca i32")
    yield "call void @last(ptr %p, ptr %q, i32 %seed)\ncall void @link0(ptr %p, ptr %q)"
    yield END
    for i in range(n):
        yield f"define internal void @link{i}(ptr nocapture %p, ptr nocapture %q) {{"
        yield f"store i32 {i}, ptr %p\nstore i32 -1, ptr %q\n%v = load i32, ptr %p"
        yield from ("call void @keep(i32 %v)", f"call void @link{i + 1}(ptr %q, ptr %p)", END)
    yield f"define internal void @link{n}(ptr nocapture %p, ptr nocapture %q) {{\n{END}"
    yield from keeps_its_value("last", "ptr %p, ptr %q", "store i32 0, ptr %q")


@shape
def overwritten_far_below(n: int) -> Lines:
    """n stores, each of which only the last of n callees below it overwrites."""
    yield from (
        TWINS,
        "%p = alloca i32\ncall void @level0(ptr %p)",
        expect_equal("%a0", "%b0"),
        END,
    )
    for i in range(n):
        yield f"define internal void @level{i}(ptr %p) {{\n%slot = alloca i32"
        yield from (f"store i32 {i}, ptr %slot", f"call void @level{i + 1}(ptr %slot)")
        yield from (f"call void @level{i + 1}(ptr %p)", END)
    yield f"define internal void @level{n}(ptr %p) {{\nstore i32 0, ptr %p\n{END}"


@shape
def calls_through_one_cell(n: int) -> Lines:
    """n calls in a loop through a pointer that is loaded anew for each."""
    yield "define void @method(ptr %object) {\nret void\n}"
    yield from (
        TWINS,
        "%object = alloca ptr\nstore ptr @method, ptr %object\nbr label %loop\nloop:",
    )
    yield from (f"%f{i} = load ptr, ptr %object\ncall void %f{i}(ptr %object)" for i in range(n))
    yield from (either("again", "loop", "exit"), "exit:", expect_equal("%a0", "%b0"), END)


@shape
def advancing_indices(n: int) -> Lines:
    """A ring of n functions that store at a varying index, and pass their pointer on advanced."""
    yield from (TWINS, "%p = alloca [1024 x i32]\ncall void @ring0(ptr %p, i8 0)")
    yield from ("%v = load i32, ptr %p\ncall void @keep(i32 %v)", expect_equal("%a0", "%b0"), END)
    for i in range(n):
        yield f"define internal void @ring{i}(ptr %p, i8 %i) {{\n%j = zext i8 %i to i64"
        yield "%at = getelementptr inbounds i32, ptr %p, i64 %j\nstore i32 0, ptr %at"
        yield from (either("deeper", "on", "back"), "on:\n%next = getelementptr i8, ptr %p, i64 -4")
        yield from (f"call void @ring{(i + 1) % n}(ptr %next, i8 %i)\nbr label %back\nback:", END)


FAILS = "fail:\ncall void @keep(i32 0)\nunreachable"


def check(name: object, comparison: str) -> str:
    """Goes on to the block `passedNAME`, or else to `fail`."""
    branch = f"br i1 %check{name}, label %passed{name}, label %fail"
    return f"%check{name} = icmp {comparison}\n{branch}\npassed{name}:"


def expect_ordered(comparison: str) -> Lines:
    """A check that only orderings decide. Ends the function."""
    yield from (check("", comparison), "call void @expect(i1 %check)", "ret void", FAILS, "}")


def ring_counter(name: object, before: str) -> Lines:
    """A loop after the block `before`, which leaves `%ringNAME` below 12."""
    yield f"br label %loop{name}\nloop{name}:"
    yield f"%ring{name} = phi i32 [0, %{before}], [%next{name}, %loop{name}]"
    yield f"%last{name} = icmp eq i32 %ring{name}, 11\n%up{name} = add i32 %ring{name}, 1"
    yield f"%next{name} = select i1 %last{name}, i32 0, i32 %up{name}"
    yield from (either(f"again{name}", f"loop{name}", f"after{name}"), f"after{name}:")


@shape
def checks_of_one_counter(n: int) -> Lines:
    """n checks of one counter, each of which needs a lemma of its own or can fail."""
    yield from (ENTRY, *ring_counter("", "start"))
    for i in range(n):
        yield either(f"wanted{i}", f"test{i}", f"join{i}")
        yield f"test{i}:\n%bound{i} = call i32 @read()\n%sum{i} = add i32 %ring, {i}"
        yield check(i, f"ult i32 %sum{i}, {f'%bound{i}' if i % 2 else 2 * i + 12}")
        yield f"br label %join{i}\njoin{i}:"
    yield from expect_ordered("ult i32 %ring, 12")


@shape
def checks_in_a_row_of_loops(n: int) -> Lines:
    """n loops hand on one counter, so that each check could go back through all before it."""
    yield from (ENTRY, "%out0 = add i32 0, 0\nbr label %passed0\npassed0:")
    for i in range(1, n + 1):
        yield f"br label %loop{i}\nloop{i}:"
        yield f"%in{i} = phi i32 [%out{i - 1}, %passed{i - 1}], [%out{i}, %loop{i}]"
        yield f"%up{i} = add nsw i32 %in{i}, 1\n%side{i} = call i1 @choose()"
        yield f"%out{i} = select i1 %side{i}, i32 %in{i}, i32 %up{i}"
        yield from (either(f"again{i}", f"loop{i}", f"after{i}"), f"after{i}:")
        yield check(i, f"ne i32 %out{i}, {i if i % 2 else -i}")
    yield from (*ring_counter("", f"passed{n}"), *expect_ordered("ult i32 %ring, 12"))


@shape
def checks_of_a_global(n: int) -> Lines:
    """n functions each store to two related globals, and check another bound of them."""
    yield "@at = internal global i32 0\n@end = internal global i32 0"
    for i in range(n):
        yield f"define void @user{i}() {{\n%at = load i32, ptr @at\n%end = load i32, ptr @end"
        yield f"%sum = sub i32 %end, %at\n{check('', f'ule i32 %sum, {i}')}"
        yield f"store i32 {i}, ptr @at\nstore i32 {i + i % 7}, ptr @end\nret void\n{FAILS}\n}}"
    yield from (ENTRY, *ring_counter("", "start"), *expect_ordered("ult i32 %ring, 12"))


@shape
def checks_down_a_term(n: int) -> Lines:
    """A term of depth n, with a check at each level."""
    yield from (ENTRY, "%x0 = sub i32 %seed, 1")
    for i in range(n):
        yield f"%x{i + 1} = udiv exact i32 %x{i}, %seed\n{check(i, f'ugt i32 %x{i + 1}, {i}')}"
    yield from (*ring_counter("", f"passed{n - 1}"), *expect_ordered("ult i32 %ring, 12"))


PROFILE_SUMMARY = """\
!llvm.module.flags = !{!0}
!0 = !{i32 1, !"ProfileSummary", !{
  !{!"ProfileFormat", !"InstrProf"}, !{!"TotalCount", i64 1000}, !{!"MaxCount", i64 1000},
  !{!"MaxInternalCount", i64 1}, !{!"MaxFunctionCount", i64 1000}, !{!"NumCounts", i64 2},
  !{!"NumFunctions", i64 2}, !{!"DetailedSummary", !{!{i32 999999, i64 1, i32 2}}}}}
!1 = !{!"function_entry_count", i64 1000}"""


@shape
def calls_under_a_profile(n: int) -> Lines:
    """The follow-up inlines n calls of a helper that has shrunk, all in one function."""
    yield "@mode = global i32 0\ndefine void @set(i32 %x) noinline {\nstore i32 %x, ptr @mode"
    yield from (END, "define void @helper() !prof !1 {\ncall void @set(i32 1)")
    yield from ("%mode = load i32, ptr @mode", expect_equal("%mode", "1"))
    yield "br i1 %equal, label %done, label %never\nnever:\ncall void @keep(i32 0)"
    yield from ("br label %done\ndone:", END)
    yield "define void @entry() !prof !1 {\nbr label %test0"
    for i in range(n):
        yield from (f"test{i}:", either(f"wanted{i}", f"call{i}", f"test{i + 1}"))
        yield f"call{i}:\ncall void @helper()\nbr label %test{i + 1}"
    yield from (f"test{n}:", END, PROFILE_SUMMARY)


# The shapes that are meant for the follow-up, which then runs after the pass.
FOLLOWED_UP = {calls_under_a_profile}
