// The appendix's locals: each activation has its own t, so p restores x.
global x, y;

main() {
    y := g(x);
    p();
    assert y = g(x);
}

p() {
    local t;
    t := x;
    x := ?;
    if (*) {
        p();
    }
    x := t;
}
