//! Plain execution, over terms that are shared so that equal ones have equal numbers.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;

use super::generate::{GLOBALS, Sample, Statement, Tree, VARIABLES};

/// The value of each of [`VARIABLES`].
pub(super) type State = [usize; 5];

pub(super) struct Machine<'a> {
    sample: &'a Sample,
    numbers: HashMap<(String, Vec<usize>), usize>,
    terms: Vec<(String, Vec<usize>)>,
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
    pub(super) fn new(sample: &'a Sample) -> Self {
        Self { sample, numbers: HashMap::new(), terms: Vec::new(), visits: Vec::new(), fuel: 0 }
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

    /// Short equalities that all of `states` satisfy: for each variable, with each choice of others.
    pub(super) fn conjectures(&self, states: &BTreeSet<State>) -> Vec<(Tree, Tree)> {
        let mut found = Vec::new();
        for (x, name) in VARIABLES.iter().enumerate().filter(|_| !states.is_empty()) {
            let values: Vec<_> = states.iter().map(|state| state[x]).collect();
            for others in (0..1 << VARIABLES.len()).filter(|others| others >> x & 1 == 0) {
                let term = self.generalise(&values, states, others, &mut 40);
                let claim = term.map(|term| (Tree::parse(name), term));
                found.extend(claim.filter(|it| !found.contains(it)));
            }
        }
        found
    }

    /// A term over the bit set of `variables` that has one of `values` in each state.
    fn generalise(
        &self,
        values: &[usize],
        states: &BTreeSet<State>,
        variables: u32,
        fuel: &mut u32,
    ) -> Option<Tree> {
        *fuel = fuel.checked_sub(1)?;
        let fits =
            |&y: &usize| variables >> y & 1 == 1 && states.iter().map(|it| &it[y]).eq(values);
        if let Some(y) = (0..VARIABLES.len()).find(fits) {
            return Some(Tree::parse(VARIABLES[y]));
        }
        let (name, arguments) = &self.terms[values[0]];
        if name == "?" || values.iter().any(|&it| self.terms[it].0 != *name) {
            return None;
        }
        let arguments = (0..arguments.len()).map(|index| {
            let parts: Vec<_> = values.iter().map(|&it| self.terms[it].1[index]).collect();
            self.generalise(&parts, states, variables, fuel)
        });
        Some(Tree(name.clone(), arguments.collect::<Option<_>>()?))
    }

    fn evaluate(&mut self, Tree(name, arguments): &Tree, state: &State) -> usize {
        if let Some(index) = VARIABLES.iter().position(|variable| variable == name) {
            return state[index];
        }
        let arguments = arguments.iter().map(|it| self.evaluate(it, state)).collect();
        self.intern(name, arguments)
    }

    fn intern(&mut self, name: &str, arguments: Vec<usize>) -> usize {
        *self.numbers.entry((name.to_owned(), arguments)).or_insert_with_key(|term| {
            self.terms.push(term.clone());
            self.terms.len() - 1
        })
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
                        Some(it) => self.evaluate(it, state),
                        None => self.any(oracle),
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
