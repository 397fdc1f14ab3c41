// The right-hand sides of section 6's initialisation-restricted program, in a loop.
global x, y;

main() {
    if (*) { x := 0; } else { x := a; }
    while (*) {
        x := f(x, h(1));
    }
    y := x;
    y := f(2, h(y));
    assert y = f(2, h(x));
}
