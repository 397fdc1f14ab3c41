// The fragment of section 7: x2 holds f(a, a), which is small because x3's template contains it.
global x1, x2, x3;

main() {
    x1 := a;
    x2 := f(x1, a);
    x3 := g(x2, f(a, a));
    assert x3 = g(x2, x2);
}
