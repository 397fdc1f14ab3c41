//! Other ways to prove a claim that fails as it stands. Each replaces it by claims that imply it.

use smallvec::SmallVec;

use super::Decider;
use super::facts::{EdgeFacts, Place};
use super::formulas::{Birth, Formula, Node, Origin, Symbol};
use super::memo::Entry;
use super::search::{Outcome, Question};
use crate::program::Operation::Resize;
use crate::program::{Number, Relation, Value};

/// Each split of a select doubles the work and supposes a fact or two, so this allows about four.
const MAX_SUPPOSED: usize = 8;
/// The nodes of `i + 1 == n`, the most common equation by far, which has nothing to cancel.
const SIZE_OF_EXIT_TEST: u32 = 5;

type Lemmas = [Formula; 3];

impl Question<'_, '_> {
    /// Whether a claim holds at a place whose facts have been applied to it already.
    pub(super) fn holds_as_simplified(&mut self, claim: Formula, at: Place) -> Outcome {
        let Decider { formulas, facts, .. } = self.decider;
        let holds = match formulas.as_comparison(claim) {
            Some((Relation::Equal, a, b)) => {
                // An equality can use a test. Its opposite gains only if its sides cancel.
                let sums = usize::from(formulas.is_linear(a)) + usize::from(formulas.is_linear(b));
                match formulas.width(a).filter(|_| sums > usize::from(claim.is_negated())) {
                    Some(width) => self.holds_as_equation(claim, width, at)?,
                    None => self.holds(claim)?,
                }
            }
            Some(_) => self.holds(claim)? || self.holds_by_last_step(claim, at)?,
            None => facts.covers_all_cases(formulas, claim, at.point) || self.holds(claim)?,
        };
        if holds || !self.decider.formulas.has_hidden_parts(claim) {
            return Ok(holds);
        }
        let Some(condition) = self.decider.formulas.first_choice(claim) else {
            let applied = self.decider.formulas.with_calls_as_operators(claim);
            return self.retry(|this| Ok(applied != claim && this.holds_at(applied, at)?));
        };
        self.retry(|this| {
            Ok(at.edge.len() < MAX_SUPPOSED
                && this.holds_if(claim, condition, at)?
                && guard!("claim-on-both-arms", this.holds_if(claim, !condition, at)?))
        })
    }

    /// Makes another attempt after a failure, which stays blind only if this one is blind too.
    fn retry(&mut self, proof: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let was_blind = self.is_blind;
        let outcome = self.attempt(proof);
        self.is_blind &= was_blind;
        outcome
    }

    /// A select is a branch: each arm has the condition as a fact, or is never taken.
    fn holds_if(&mut self, claim: Formula, condition: Formula, at: Place) -> Outcome {
        let Decider { formulas, facts, .. } = self.decider;
        let (arm, mut edge) = (formulas.supposing(claim, condition), EdgeFacts::from(at.edge));
        edge.extend(facts.suppose(formulas, (condition, None), at.point));
        Ok(self.holds_at(arm, Place { edge: &edge, ..at })? || self.is_never_true(condition, at)?)
    }

    /// `i + 1 < n` if `i < n` and `i + 1 != n`, which is how LLVM writes the test of a counted loop.
    fn holds_by_last_step(&mut self, claim: Formula, at: Place) -> Outcome {
        let formulas = &mut self.decider.formulas;
        let (less, a, b) = formulas.as_comparison(claim).expect("it is an ordering");
        let (counter, next, bound) = if hazard!("step-below-bound", claim.is_negated()) {
            // A loop that starts at one needs `1 < n`, whose form is `!(n < 2)`.
            let Some(Number { bits: 2, width }) = formulas.as_number(b) else { return Ok(false) };
            (formulas.number(Number::new(0, width)), formulas.number(Number::new(1, width)), a)
        } else {
            match formulas.as_step(a) {
                Some((counter, step)) if guard!("step-by-one", step == 1) => (counter, a, b),
                _ => return Ok(false),
            }
        };
        let goes_on = !formulas.compare(Relation::Equal, next, bound);
        if !guard!("step-misses-bound", self.simplify(goes_on, at) == Formula::TRUE) {
            return Ok(false);
        }
        let earlier = self.decider.formulas.compare(less, counter, bound);
        self.retry(|this| this.holds_at(earlier, at))
    }

    /// Cancels what the sides of an equality have in common, and uses the equalities that have just
    /// been tested. After a loop that ends at `i + 1 == n`, `sum + 3 == 3 * n` is `sum == 3 * i`.
    fn holds_as_equation(&mut self, mut claim: Formula, width: u32, at: Place) -> Outcome {
        let Decider { program, formulas, facts, memo, .. } = self.decider;
        let tests = if claim.is_negated() { vec![] } else { facts.equalities_near(formulas, at) };
        let sum = formulas.difference(claim, width).expect("it is an equality of that width");
        if tests.is_empty() && formulas.size(claim) <= SIZE_OF_EXIT_TEST && sum.terms.len() > 1 {
            return self.holds(claim);
        }
        let (birth, mut variants) = (formulas.birth(claim), SmallVec::<[_; 4]>::new());
        for (test, tested) in tests {
            let Some(zero) = formulas.difference(test, width) else { continue };
            for rest in sum.eliminations(&zero) {
                variants.push((formulas.equation(rest), tested));
            }
            // An earlier join may have been decided by the same test.
            if formulas.birth(test) < birth && birth.is_some_and(|it| it.by == Origin::Phi) {
                variants.push((formulas.or(claim, !test), tested));
            }
        }
        if let Some(&(_, tested)) = variants.iter().find(|it| it.0 == Formula::TRUE) {
            memo.trail.extend(tested.map(Entry::UsedTest));
            return Ok(true);
        }

        // Facts are looked up by their form. So the claim is rewritten only if terms cancel, or if
        // it has to be recognised when it comes round a loop.
        let balanced = formulas.equation(sum).negated_if(claim.is_negated());
        let saved = formulas.size(claim).saturating_sub(formulas.size(balanced));
        let is_in_loop = birth.is_some_and(|it| !program.latches(it.point.block).is_empty());
        if saved > 0 || !claim.is_negated() && (is_in_loop || self.cancelled > 0) {
            claim = self.simplify(balanced, at);
        }
        // In a loop the claim itself comes last, since a summary could prove it by demanding that
        // the loop runs only once.
        variants.insert(if is_in_loop { variants.len() } else { 0 }, (claim, None));
        self.cancelled += saved;
        self.is_blind = true;
        let mut holds = false;
        for (variant, tested) in variants {
            holds = holds
                || self.retry(|this| {
                    this.decider.memo.trail.extend(tested.map(Entry::UsedTest));
                    this.holds(variant)
                })?;
        }
        self.cancelled -= saved;
        Ok(holds)
    }

    /// Whether a comparison of phis at a loop header holds because it keeps step with the test of
    /// the loop. The lemmas may rest on the claim, since each is proved on the edges into the header.
    pub(super) fn holds_by_lemmas(&mut self, claim: Formula, birth: Birth) -> Outcome {
        let Some((test, proposals)) = self.propose_lemmas(claim, birth) else { return Ok(false) };
        for lemmas in proposals {
            let holds = self.attempt(|this| {
                this.decider.memo.assumed.assume((claim, this.frame));
                this.decider.memo.trail.push(Entry::UsedTest(test));
                lemmas.into_iter().try_fold(true, |holds, lemma| {
                    if !guard!("every-lemma-is-proved", holds) {
                        Ok(false)
                    } else if this.decider.formulas.birth(lemma) == Some(birth) {
                        this.holds_by_induction(lemma, birth)
                    } else {
                        this.holds_on_edges(lemma, birth.point.block)
                    }
                })
            })?;
            if holds {
                return Ok(true);
            }
        }
        // Only one of a claim and its opposite has lemmas, so the other may yet succeed.
        self.is_blind = false;
        Ok(false)
    }

    /// The test of a loop that goes on while `i + 1 != n` or `i + 1 < n`, and lists of lemmas that
    /// each imply `claim`. Only two kinds of claim have any:
    ///
    /// - `a != b` follows from `i != n` or `i < n`, and `a - b == i - n` or `a - b == n - i`.
    /// - `a < b` follows from `i < n`, `a == i` and `b == n`.
    fn propose_lemmas(&mut self, claim: Formula, birth: Birth) -> Option<(Value, Vec<Lemmas>)> {
        let Decider { program, formulas, facts, .. } = self.decider;
        let &latch = program.latches(birth.point.block).first()?;
        let (relation, a, b) = formulas.as_comparison(claim)?;
        // To save work, what changes in the loop must be a phi or a conversion of one.
        if [a, b].iter().any(|&it| formulas.size(it) > 2 && formulas.birth(it) == Some(birth)) {
            return None;
        }
        let (goes_on, test) = facts.condition(formulas, latch, birth.point.block)?;
        let (own_relation, x, y) = formulas.as_comparison(goes_on)?;
        let (counter, bound) = [(x, y), (y, x)].into_iter().find_map(|(next, bound)| {
            let (counter, _) = formulas.as_step(next)?;
            let is_counter = formulas.birth(counter) == Some(birth);
            (is_counter && formulas.birth(bound) < Some(birth)).then_some((counter, bound))
        })?;
        // Phis are often compared with constants that have nothing to do with the bound.
        if formulas.as_number(b).is_some_and(|it| it.bits != 0) && formulas.birth(bound).is_some() {
            return None;
        }
        let (width, is_equality) = (formulas.width(a)?, relation == Relation::Equal);
        let in_range = if guard!("lemma-width", formulas.width(counter) == Some(width)) {
            let relation = if is_equality { own_relation } else { relation };
            formulas.compare(relation, counter, bound).negated_if(relation == Relation::Equal)
        } else {
            // LLVM widens a counter that is an index. While it is below `zext n` it fits in the
            // type of `n`, and as a signed number too if `n` is positive.
            let Node::Apply(Symbol::Compute(Resize, wide), [n, ..]) = formulas.node(bound) else {
                return None;
            };
            guard!("lemma-bound-fits", formulas.width(n)? == width && width < wide).then_some(())?;
            let zero = formulas.number(Number::new(0, width));
            let is_signed = hazard!("lemma-signed-bound", relation == Relation::SignedLess);
            let fits = if is_signed { formulas.compare(relation, zero, n) } else { Formula::TRUE };
            let below = formulas.compare(Relation::UnsignedLess, counter, bound);
            formulas.and(below, fits)
        };
        let mut is_zero = |parts: &[_]| formulas.equation(formulas.sum(parts, width));
        let proposals = if in_range.positive() == claim.positive() {
            return None;
        } else if hazard!("lemma-polarity", claim.is_negated() != is_equality) {
            Vec::new()
        } else if is_equality {
            let tracks = [1, -1].map(|it| is_zero(&[(a, 1), (b, -1), (counter, -it), (bound, it)]));
            tracks.map(|lemma| [lemma, in_range, Formula::TRUE]).to_vec()
        } else {
            vec![[is_zero(&[(a, 1), (counter, -1)]), is_zero(&[(b, 1), (bound, -1)]), in_range]]
        };
        Some((test, proposals))
    }
}
