//! `check` and `infer` are sound and complete, judged by their JSON.

use std::collections::HashMap;

use serde_json::{Value, to_value};

use super::generate::{Sample, Tree, VARIABLES, generate};
use super::machine::Machine;
use super::seeds;
use crate::Program;

type Claim = (Tree, Tree);

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// Each claim with its probe and what `check` says of it.
fn verdicts<'a>(sample: &'a Sample, program: &Program) -> Vec<(usize, &'a Claim, Value)> {
    let (report, (_, lines)) = (to_value(program.check()).unwrap(), sample.source());
    let verdict = |assertion: &Value| {
        let line = assertion["line"].as_u64().unwrap() as usize;
        let probe = (0..lines.len()).filter(|&it| lines[it] <= line).max_by_key(|&it| lines[it]);
        let probe = probe.unwrap();
        (probe, &sample.claims[probe][line - lines[probe]], assertion.clone())
    };
    list(&report["assertions"]).iter().map(verdict).collect()
}

#[test]
fn runs_confirm_every_verdict() {
    let (mut held, mut held_with_three_variables, mut replayed, mut shortened) = (0, 0, 0, 0);
    for seed in seeds() {
        let sample = generate(seed, false);
        let (source, _) = sample.source();
        let mut machine = Machine::new(&sample, false);
        let states = machine.explore();
        let program = Program::parse("random", &source).unwrap();
        for (probe, claim, assertion) in verdicts(&sample, &program) {
            let confirmed = match assertion["verdict"].as_str().unwrap() {
                "unreachable" => states[probe].is_empty(),
                "holds" => {
                    held += usize::from(states[probe].len() > 1);
                    held_with_three_variables += usize::from(claim.1.to_string() == "f(y, z)");
                    states[probe].iter().all(|state| machine.satisfies(state, claim))
                }
                _ => {
                    let path = list(&assertion["counterexample"]["path"]);
                    if path.iter().any(|step| step["omitted"].is_string()) {
                        shortened += 1;
                        continue;
                    }
                    replayed += 1;
                    let branches: Vec<_> =
                        path.iter().filter_map(|it| it["taken"].as_bool()).collect();
                    let ends = machine.follow(&branches, path.len());
                    ends.iter().any(|(at, state)| *at == probe && !machine.satisfies(state, claim))
                }
            };
            assert!(confirmed, "seed {seed}: {assertion:#}\n{source}");
        }
    }
    println!("{held} held, {replayed} refuted, {shortened} refuted by a path too long to show");
    let programs = seeds().count();
    assert!(held > programs && replayed > programs && held_with_three_variables > programs / 20);
    assert!(shortened < replayed / 100);
}

/// The most general unifier of some equalities, which decides what they imply.
#[derive(Default)]
struct Unifier(HashMap<String, Tree>);

impl Unifier {
    fn resolve(&self, Tree(name, arguments): &Tree) -> Tree {
        match self.0.get(name) {
            Some(bound) => self.resolve(bound),
            None => Tree(name.clone(), arguments.iter().map(|it| self.resolve(it)).collect()),
        }
    }

    fn unify(&mut self, left: &Tree, right: &Tree) {
        match (self.resolve(left), self.resolve(right)) {
            (left, right) if left == right => {}
            (Tree(name, _), term) | (term, Tree(name, _)) if VARIABLES.contains(&name.as_str()) => {
                self.0.insert(name, term);
            }
            (left, right) => left.1.iter().zip(&right.1).for_each(|(a, b)| self.unify(a, b)),
        }
    }
}

/// What `infer` lists on a line, or `None` if that includes a term in compressed notation.
fn inferred(report: &Value, line: usize) -> Option<Vec<Claim>> {
    let mut points = list(&report["procedures"]).iter().flat_map(|it| list(&it["points"]));
    let point = points.find(|point| point["line"] == line).unwrap();
    let side = |side: &Value| side.as_str().filter(|it| !it.contains(['$', '•'])).map(Tree::parse);
    list(&point["equalities"]).iter().map(|it| side(&it["left"]).zip(side(&it["right"]))).collect()
}

#[test]
fn inferred_equalities_hold_and_imply_the_valid_assertions() {
    let (mut listed, mut with_several_variables, mut implied) = (0, 0, 0);
    for seed in seeds() {
        let sample = generate(seed, false);
        let (source, lines) = sample.source();
        let mut machine = Machine::new(&sample, false);
        let states = machine.explore();
        let program = Program::parse("random", &source).unwrap();
        let report = to_value(program.infer()).unwrap();
        let verdicts = verdicts(&sample, &program);
        for (probe, &line) in lines.iter().enumerate() {
            let Some(equalities) = inferred(&report, line) else { continue };
            let mut unifier = Unifier::default();
            for equality @ (left, right) in &equalities {
                let holds = states[probe].iter().all(|state| machine.satisfies(state, equality));
                assert!(holds, "seed {seed}, line {line}: {left} = {right} is wrong\n{source}");
                unifier.unify(left, right);
                listed += 1;
                with_several_variables += usize::from(right.variables() > 1);
            }
            for (_, (left, right), assertion) in verdicts.iter().filter(|it| it.0 == probe) {
                let follows = unifier.resolve(left) == unifier.resolve(right);
                let agrees = assertion["verdict"] != if follows { "fails" } else { "holds" };
                assert!(agrees, "seed {seed}: `infer` disagrees with {assertion:#}\n{source}");
                implied += usize::from(follows && left != right);
            }
        }
    }
    println!("{listed} listed, {with_several_variables} with several variables, {implied} implied");
    let programs = seeds().count();
    assert!(listed > programs && implied > programs && with_several_variables > programs / 100);
}

/// The verdict must not depend on what else has been asked, nor on which terms that made small.
#[test]
fn an_assertion_alone_gets_the_same_verdict() {
    for seed in seeds().step_by(4) {
        let sample = generate(seed, false);
        let (source, _) = sample.source();
        for (_, _, assertion) in verdicts(&sample, &Program::parse("all", &source).unwrap()) {
            let others = |&(line, number): &(&str, u64)| {
                !line.starts_with("assert") || assertion["line"] == number
            };
            let alone: Vec<_> = source.lines().zip(1..).filter(others).map(|(it, _)| it).collect();
            let holds = Program::parse("one", alone.join("\n")).unwrap().check().all_hold();
            assert_eq!(
                holds,
                assertion["verdict"] != "fails",
                "seed {seed}: {assertion}\n{source}"
            );
        }
    }
}
