// The introduction's A a = B f(a, a) and A b = B f(b, b), whose solution has two holes.
global x, y;

main() {
    if (*) { x := a; y := f(a, a); } else { x := b; y := f(b, b); }
    assert y = f(x, x);
}
