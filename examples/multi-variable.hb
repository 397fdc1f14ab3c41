// Section 8's equality with three variables. No two of them are related.
global x, y, z;

main() {
    p();
    assert x = f(g(y), z);
}

p() {
    if (*) {
        y := ?;
        z := h(y);
        x := f(g(y), h(y));
    } else {
        p();
        z := x;
        y := k(z);
        x := f(g(k(z)), z);
    }
}
