// The two ground equalities of section 4, whose one solution is f(a, •, g(b)).
global x, y;

main() {
    if (*) {
        x := f(a, g(b), g(b));
        y := g(b);
    } else {
        x := f(a, g(c), g(b));
        y := g(c);
    }
    assert x = f(a, y, g(b));
}
