//! Plain execution, over terms that are shared so that equal ones have equal numbers.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;

use super::generate::{GLOBALS, Sample, Statement, Tree, VARIABLES};

/// The value of each of [`VARIABLES`].
pub(super) type State = [usize; 5];

pub(super) struct Machine<'a> {
    sample: &'a Sample,
    /// Whether a right-hand side with several variables is evaluated, rather than treated as `?`.
    extended: bool,
    terms: HashMap<(String, Vec<usize>), usize>,
    /// The probes that the current run has passed.
    visits: Vec<(usize, State)>,
    fuel: usize,
}

/// Decides the branches and the values of `?`. Without a decision, the run ends.
trait Oracle {
    fn branch(&mut self) -> Option<bool>;
    fn value(&mut self) -> Option<&'static str>;
}

impl Oracle for (Rng, u32) {
    fn branch(&mut self) -> Option<bool> {
        Some(self.0.u32(..100) < self.1)
    }

    fn value(&mut self) -> Option<&'static str> {
        self.0.choice(["a", "g(a)", "f(a, a)", "b"]).filter(|_| self.0.u32(..4) == 0)
    }
}

impl Oracle for std::slice::Iter<'_, bool> {
    fn branch(&mut self) -> Option<bool> {
        self.next().copied()
    }

    fn value(&mut self) -> Option<&'static str> {
        None
    }
}

impl<'a> Machine<'a> {
    pub(super) fn new(sample: &'a Sample, extended: bool) -> Self {
        Self { sample, extended, terms: HashMap::new(), visits: Vec::new(), fuel: 0 }
    }

    /// The states in which many random runs pass each probe.
    pub(super) fn explore(&mut self) -> Vec<BTreeSet<State>> {
        let mut states = vec![BTreeSet::new(); self.sample.claims.len()];
        for seed in 0..60 {
            let oracle = &mut (Rng::with_seed(seed), [25, 45, 65][seed as usize % 3]);
            for (probe, state) in self.run(oracle, 120) {
                states[probe].insert(state);
            }
        }
        states
    }

    /// The probes that a run of `steps` steps passes after its last step.
    pub(super) fn follow(&mut self, branches: &[bool], steps: usize) -> Vec<(usize, State)> {
        let earlier = steps.checked_sub(1).map_or(0, |it| self.run(&mut branches.iter(), it).len());
        self.run(&mut branches.iter(), steps).split_off(earlier)
    }

    pub(super) fn satisfies(&mut self, state: &State, (left, right): &(Tree, Tree)) -> bool {
        self.evaluate(left, state) == self.evaluate(right, state)
    }

    fn evaluate(&mut self, Tree(name, arguments): &Tree, state: &State) -> usize {
        if let Some(index) = VARIABLES.iter().position(|variable| variable == name) {
            return state[index];
        }
        let arguments = arguments.iter().map(|it| self.evaluate(it, state)).collect();
        self.intern(name, arguments)
    }

    fn intern(&mut self, name: &str, arguments: Vec<usize>) -> usize {
        let next = self.terms.len();
        *self.terms.entry((name.to_owned(), arguments)).or_insert(next)
    }

    fn any(&mut self, oracle: &mut impl Oracle) -> usize {
        match oracle.value() {
            Some(text) => self.evaluate(&Tree::parse(text), &State::default()),
            None => self.intern("?", vec![self.terms.len()]),
        }
    }

    fn run(&mut self, oracle: &mut impl Oracle, steps: usize) -> Vec<(usize, State)> {
        self.fuel = steps;
        let mut state = VARIABLES.map(|_| self.any(oracle));
        self.block(&self.sample.bodies[0], &mut state, oracle);
        std::mem::take(&mut self.visits)
    }

    fn step(&mut self) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        Some(())
    }

    fn block(
        &mut self,
        block: &[Statement],
        state: &mut State,
        oracle: &mut impl Oracle,
    ) -> Option<()> {
        for statement in block {
            if !matches!(statement, Statement::Probe(_)) {
                self.step()?;
            }
            match statement {
                Statement::Probe(probe) => self.visits.push((*probe, *state)),
                Statement::Assign(target, value) => {
                    let index = VARIABLES.iter().position(|it| it == target).unwrap();
                    state[index] = match value {
                        Some(it) if self.extended || it.variables() < 2 => self.evaluate(it, state),
                        _ => self.any(oracle),
                    };
                }
                Statement::Call(callee) => {
                    let mut inner = *state;
                    inner[GLOBALS.len()..].fill_with(|| self.any(oracle));
                    self.block(&self.sample.bodies[*callee], &mut inner, oracle)?;
                    state[..GLOBALS.len()].copy_from_slice(&inner[..GLOBALS.len()]);
                }
                Statement::If(first, second) => {
                    self.block(if oracle.branch()? { first } else { second }, state, oracle)?;
                }
                Statement::While(body) => {
                    while oracle.branch()? {
                        self.block(body, state, oracle)?;
                        self.step()?;
                    }
                }
            }
        }
        Some(())
    }
}
