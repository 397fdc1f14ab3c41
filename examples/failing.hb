// f(•, a) and f(a, •) agree on a, so the assertion survives one round but not two.
global x, y;

main() {
    x := a;
    y := a;
    while (*) {
        step();
    }
    assert x = y;
}

step() {
    x := f(x, a);
    y := f(a, y);
}
