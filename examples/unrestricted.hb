// The variant of section 7, whose initial value `a` also occurs in a template.
// Its summary is the second round-robin table.
global x, y;

main() {
    x := a;
    y := a;
    p();
    assert x = y;
}

p() {
    if (*) {
        x := f(x, a, x);
        p();
        y := f(y, a, y);
    }
}
