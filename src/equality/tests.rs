use Verdict::{Contradiction, Implied, Strengthened};

use super::*;

/// Every variable can hold every small term.
struct Everything {
    terms: Terms,
    small: Vec<Term>,
}

impl Universe for Everything {
    fn terms(&mut self) -> &mut Terms {
        &mut self.terms
    }

    fn small_values(&mut self, _: Value, _: &mut Budget) -> Result<Vec<Term>, Exhausted> {
        Ok(self.small.clone())
    }
}

fn equality(terms: &mut Terms, text: &str) -> Equality {
    let (left, right) = text.split_once('=').unwrap();
    Equality { left: terms.parse(left), right: terms.parse(right) }
}

/// Adds each `s = t`, read as `A s = B t`, to one conjunction.
fn verdicts(small: &[&str], equalities: &[&str]) -> Vec<Verdict> {
    let mut terms = Terms::with_small(small);
    let small = small.iter().map(|text| terms.parse(text)).collect();
    let mut universe = Everything { terms, small };
    let mut conjunction = Conjunction::default();
    let mut add = |text: &&str| {
        let equality = equality(&mut universe.terms, text);
        conjunction.add(equality, (), &mut universe, &mut Budget::unlimited()).unwrap()
    };
    equalities.iter().map(&mut add).collect()
}

fn solve(terms: &mut Terms, first: &str, second: &str) -> Equality {
    let mut system = GroundSystem::new(equality(terms, first));
    let second = equality(terms, second);
    assert_eq!(system.add(second, terms, &mut Budget::unlimited()), Ok(Strengthened));
    system.solved().unwrap()
}

/// The example of the introduction: `A = B f(•, •)`.
#[test]
fn a_solution_may_repeat_its_hole() {
    let terms = &mut Terms::default();
    assert_eq!(solve(terms, "a = f(a, a)", "b = f(b, b)"), equality(terms, "_ = f(_, _)"));
}

/// The example after Theorem `t:solve`: `A = •` and `B = f(a, •, g b)`.
#[test]
fn two_ground_equalities_have_one_solution() {
    let terms = &mut Terms::with_small(&["g(b)"]);
    let solved = solve(terms, "f(a, g(b), g(b)) = g(b)", "f(a, g(c), g(b)) = g(c)");
    assert_eq!(solved, equality(terms, "f(a, _, g(b)) = _"));
}

/// The last example of section 9.2, whose solution has the large subterm `h(b, r, b)`.
#[test]
fn a_solution_may_have_large_subterms() {
    let term = |hole: &str| {
        let inner = format!("h(b, r(c), {hole}), h(b, r(c), b)");
        format!("f(g(a, {inner}), g({hole}, {inner})) = {hole}")
    };
    assert_eq!(
        verdicts(&[], &[&term("a"), &term("b"), &term("k(c)"), "f(a, a) = c"]),
        [Strengthened, Strengthened, Implied, Contradiction]
    );
}

#[test]
fn one_ground_equality_is_never_false() {
    assert_eq!(verdicts(&[], &["a = b", "a = c"]), [Strengthened, Contradiction]);
}

#[test]
fn swapped_arguments_have_no_solution() {
    assert_eq!(verdicts(&[], &["f(a, b) = a", "f(b, a) = b"]), [Strengthened, Contradiction]);
}

/// Theorem `t:onevar`: two different terms for one constant determine the variable.
#[test]
fn one_variable_equalities_hold_for_a_small_value_only() {
    let equalities = ["f(x, a) = C", "f(a, x) = C", "f(x, x) = C", "g(x) = C"];
    assert_eq!(verdicts(&["a"], &equalities), [Strengthened, Strengthened, Implied, Contradiction]);
    assert_eq!(verdicts(&["b"], &equalities[..2]), [Strengthened, Contradiction]);
}

fn rounds(letter: &str, count: usize) -> Vec<String> {
    let step = |term: &String| Some(letter.replace('_', term));
    let side = |variable: &str| std::iter::successors(Some(variable.to_owned()), step);
    side("x").zip(side("y")).take(count).map(|(left, right)| format!("{left} = {right}")).collect()
}

/// Table 1: the third round adds nothing.
#[test]
fn first_round_robin_table() {
    let rounds = rounds("f(_, _)", 3);
    let rounds: Vec<_> = rounds.iter().map(String::as_str).collect();
    assert_eq!(verdicts(&[], &rounds), [Strengthened, Strengthened, Implied]);
}

/// Table 2: with the small term `a`, the third round counts and the fourth adds nothing.
#[test]
fn second_round_robin_table() {
    let rounds = rounds("f(_, a, _)", 4);
    let rounds: Vec<_> = rounds.iter().map(String::as_str).collect();
    assert_eq!(verdicts(&["a"], &rounds), [Strengthened, Strengthened, Strengthened, Implied]);
}

#[test]
fn different_letters_may_coincide_on_a_small_term() {
    let equalities = ["g(x) = g(y)", "f(x, a) = f(a, y)", "f(x, b) = f(b, y)"];
    assert_eq!(verdicts(&["a"], &equalities), [Strengthened, Strengthened, Contradiction]);
    assert_eq!(verdicts(&[], &equalities[..2]), [Strengthened, Contradiction]);
}

#[test]
fn templates_cancel_their_common_suffix() {
    let equalities = ["g(h(_)) = h(_)", "g(_) = _", "_ = _"];
    assert_eq!(verdicts(&[], &equalities), [Strengthened, Implied, Contradiction]);
    assert_eq!(verdicts(&[], &["g(_) = h(_)"]), [Contradiction]);
}
