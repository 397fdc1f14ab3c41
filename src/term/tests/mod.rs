mod notation;

use num_bigint::BigUint;

use super::*;
use crate::budget::Budget;

fn factors(terms: &mut Terms, term: Term) -> BigUint {
    terms.words.length(term.word)
}

#[test]
fn templates_factorise_into_irreducible_letters() {
    let mut terms = Terms::default();
    let template = terms.parse("f(g(h(_)), a, h(_))");
    assert_eq!(template.word, terms.product(&["f(g(_), a, _)", "h(_)"]));
    assert_eq!(factors(&mut terms, template), 2u8.into());
}

/// The example after Theorem `t:unique`, except that atoms are always small here.
#[test]
fn ground_terms_factorise_down_to_the_small_ones() {
    const TERM: &str = "f(h(f(2, h(1))), h(f(2, h(1))))";
    let mut terms = Terms::with_small(&["h(1)"]);
    let (term, marker) = (terms.parse(TERM), terms.parse("f(2, h(1))"));
    assert_eq!(term, Term { word: terms.product(&["f(_, _)", "h(_)"]), end: marker.end });

    let mut terms = Terms::default();
    let (term, marker) = (terms.parse(TERM), terms.parse("h(1)"));
    let word = terms.product(&["f(_, _)", "h(_)", "f(2, _)"]);
    assert_eq!(term, Term { word, end: marker.end });
}

/// The example before Theorem `t:unique`: three templates that agree on one small term.
#[test]
fn different_templates_agree_on_a_small_term() {
    let mut terms = Terms::with_small(&["h(1)"]);
    let (small, whole) = (terms.parse("h(1)"), terms.parse("h(f(h(1), h(1)))"));
    for text in ["h(f(_, h(1)))", "h(f(h(1), _))", "h(f(_, _))"] {
        let template = terms.parse(text).word;
        assert_eq!(terms.apply(template, small), whole);
    }
}

#[test]
fn a_letter_on_a_small_term_is_factorised_again() {
    let mut terms = Terms::default();
    let (letter, small) = (terms.parse("f(k(_, a), k(a, _))").word, terms.parse("a"));
    let applied = terms.apply(letter, small);
    assert_eq!(applied, terms.parse("f(k(a, a), k(a, a))"));
    assert_eq!(applied.word, terms.product(&["f(_, _)"]));
}

#[test]
fn two_variables_or_a_large_constant_make_no_term() {
    let mut terms = Terms::default();
    let symbol = Operator::from_u32(0).into();
    let [x, y, large] = ["x", "y", "g(a)"].map(|text| terms.parse(text));
    assert_eq!(terms.build(symbol, &[x, y]), None);
    assert_eq!(terms.build(symbol, &[x, large]), None);
}

#[test]
fn generalising_huge_terms_expands_nothing() {
    let mut terms = Terms::default();
    let exponent = BigUint::from(1u8) << 200;
    let [a, b] = ["a", "b"].map(|text| terms.parse(text));
    let [plain, nested] = ["f(_, _)", "f(_, f(_, _))"].map(|text| {
        let letter = terms.parse(text).word;
        terms.words.power(letter, &exponent)
    });
    let budget = &mut Budget::without_reserve(10_000);

    let (first, second) = (terms.apply(plain, a), terms.apply(plain, b));
    let found = terms.generalise(first, second, budget).unwrap();
    assert_eq!((found.shared, found.core), (plain, (a, b)));

    let second = terms.apply(nested, a);
    assert_eq!(terms.generalise(first, second, budget).unwrap().shared, Word::EMPTY);
}
