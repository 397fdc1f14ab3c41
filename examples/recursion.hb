// The running example (Figure 1). Its summary is the first round-robin table.
global x, y;

main() {
    x := a;
    y := a;
    p();
    assert x = y;
}

p() {
    if (*) {
        x := f(x, x);
        p();
        y := f(y, y);
    }
}
