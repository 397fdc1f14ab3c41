"""generate.py SHAPE SIZE: prints a module that is too long to keep.

In each, `@test` returns a comparison that is true.
"""

import sys
from collections.abc import Callable, Iterator


def doubling(size: int) -> Iterator[str]:
    """x_n and y_n each apply their predecessor twice, so their terms have depth 2^n."""
    yield "declare i32 @f(i32 noundef, i32 noundef) memory(none)"
    for side in "xy":
        yield f"define internal i32 @{side}0(i32 %v) {{"
        yield "%r = call i32 @f(i32 noundef %v, i32 noundef %v)\nret i32 %r\n}"
        for i in range(1, size + 1):
            yield f"define internal i32 @{side}{i}(i32 %v) {{"
            yield f"%half = call i32 @{side}{i - 1}(i32 %v)"
            yield f"%r = call i32 @{side}{i - 1}(i32 %half)\nret i32 %r\n}}"
    for name, other in (("test", size), ("half_as_deep", size - 1)):
        yield f"define i1 @{name}(i32 %v) {{"
        yield f"%x = call i32 @x{size}(i32 %v)\n%y = call i32 @y{other}(i32 %v)"
        yield "%same = icmp eq i32 %x, %y\nret i1 %same\n}"


def calls(size: int) -> Iterator[str]:
    """A chain of calls hands a value down to a store."""
    yield "@g = internal global i32 0"
    yield "define internal void @f0(i32 %v) {\nstore i32 %v, ptr @g\nret void\n}"
    for i in range(1, size + 1):
        yield f"define internal void @f{i}(i32 %v) {{\ncall void @f{i - 1}(i32 %v)\nret void\n}}"
    yield f"define i1 @test(i32 %v) {{\ncall void @f{size}(i32 %v)\n%w = load i32, ptr @g"
    yield "%same = icmp eq i32 %v, %w\nret i1 %same\n}"


def expression(size: int) -> Iterator[str]:
    """A callee and its caller compute one deep expression with shared operands."""

    def chain() -> Iterator[str]:
        for i in range(size):
            yield f"%v{i + 1} = mul i32 %v{i}, %v{i}"

    yield "define internal i32 @deep(i32 %v0) {"
    yield from chain()
    yield f"ret i32 %v{size}\n}}\ndefine i1 @test(i32 %v0) {{\n%r = call i32 @deep(i32 %v0)"
    yield from chain()
    yield f"%same = icmp eq i32 %r, %v{size}\nret i1 %same\n}}"


def diamonds(size: int) -> Iterator[str]:
    """Two values take the same way through a chain of branches."""
    yield "define i1 @test(i1 %c, i32 %x0) {\nb0:\n%y0 = add i32 %x0, 1\n%z0 = add i32 %x0, 1"
    for i in range(size):
        yield f"br i1 %c, label %s{i}, label %b{i + 1}\ns{i}:"
        for side in "yz":
            yield f"%{side}s{i} = mul i32 %{side}{i}, 3"
        yield f"br label %b{i + 1}\nb{i + 1}:"
        for side in "yz":
            yield f"%{side}{i + 1} = phi i32 [ %{side}{i}, %b{i} ], [ %{side}s{i}, %s{i} ]"
    yield f"%same = icmp eq i32 %y{size}, %z{size}\nret i1 %same\n}}"


def reloads(size: int) -> Iterator[str]:
    """Copies the elements of an array, and then does so again."""
    yield "define i1 @test(ptr %array, ptr noalias %out) {"
    for name in ("first", "again"):
        for i in range(size):
            yield f"%at.{name}{i} = getelementptr i32, ptr %array, i64 {i}"
            yield f"%{name}{i} = load i32, ptr %at.{name}{i}"
            yield f"store i32 %{name}{i}, ptr %out"
    yield "%same = icmp eq i32 %first0, %again0\nret i1 %same\n}"


SHAPES: dict[str, Callable[[int], Iterator[str]]] = {
    shape.__name__: shape for shape in (doubling, calls, expression, diamonds, reloads)
}

if __name__ == "__main__":
    print("\n".join(SHAPES[sys.argv[1]](int(sys.argv[2]))))
