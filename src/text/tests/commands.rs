//! `check` and `infer` are sound and complete, judged by their JSON.

use serde_json::{Value, to_value};

use super::generate::{Sample, Tree, generate};
use super::machine::Machine;
use super::seeds;
use super::unifier::Unifier;
use crate::Program;

type Claim = (Tree, Tree);

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// Random programs, of which one in four leaves the paper's class on purpose.
fn samples() -> impl Iterator<Item = (u64, Sample)> {
    seeds().map(|seed| (seed, generate(seed, seed % 4 == 3)))
}

fn is_of_the_papers_class(program: &Program) -> bool {
    !program.module.combines_variables()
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
    let mut undecided = 0;
    for (seed, sample) in samples() {
        let (source, _) = sample.source();
        let mut machine = Machine::new(&sample);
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
                "undecided" => {
                    undecided += 1;
                    !is_of_the_papers_class(&program)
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
    println!("{undecided} undecided");
    let programs = seeds().count();
    assert!(held > programs && replayed > programs && held_with_three_variables > programs / 20);
    assert!(shortened < replayed / 100 && undecided < replayed / 100);
}

/// What `infer` lists on a line, or `None` if that includes a term in compressed notation.
fn inferred(report: &Value, line: usize) -> Option<Vec<Claim>> {
    let mut points = list(&report["procedures"]).iter().flat_map(|it| list(&it["points"]));
    let point = points.find(|point| point["line"] == line).unwrap();
    let side = |side: &Value| side.as_str().filter(|it| !it.contains(['$', '•'])).map(Tree::parse);
    list(&point["equalities"]).iter().map(|it| side(&it["left"]).zip(side(&it["right"]))).collect()
}

/// The assertions are the generator's, and all short equalities that many runs satisfy. In the
/// paper's class, `infer` does not get to see those.
#[test]
fn inferred_equalities_hold_and_imply_the_valid_assertions() {
    let (mut listed, mut implied, mut with_several_variables) = (0, 0, 0);
    let (mut compared, mut compressed) = (0, 0);
    for (seed, sample) in samples() {
        let mut machine = Machine::new(&sample);
        let states = machine.explore();
        let mut asked = sample.clone();
        for (claims, states) in asked.claims.iter_mut().zip(&states) {
            claims.extend(machine.conjectures(states));
        }
        let program = Program::parse("asked", asked.source().0).unwrap();
        let verdicts = verdicts(&asked, &program);

        let is_complete = is_of_the_papers_class(&program);
        let (source, lines) = if is_complete { &sample } else { &asked }.source();
        let report = to_value(Program::parse("random", &source).unwrap().infer()).unwrap();
        assert!(!is_complete || list(&report["notes"]).is_empty(), "seed {seed}\n{source}");
        for (probe, &first_line) in lines.iter().enumerate() {
            let claims = verdicts.iter().filter(|it| it.0 == probe);
            for ((_, (left, right), assertion), line) in claims.zip(first_line..) {
                let line = if is_complete { first_line } else { line };
                let Some(equalities) = inferred(&report, line) else {
                    compressed += 1;
                    continue;
                };
                let mut unifier = Unifier::default();
                equalities.iter().for_each(|(left, right)| unifier.unify(left, right));
                let follows = unifier.resolve(left) == unifier.resolve(right);
                let agrees = assertion["verdict"] != if follows { "fails" } else { "holds" };
                assert!(agrees, "seed {seed}, line {line}: against {assertion:#}\n{source}");
                compared += 1;
                implied += usize::from(follows && left != right);
                with_several_variables += usize::from(follows && right.variables() > 1);
            }
            for equality @ (left, right) in &inferred(&report, first_line).unwrap_or_default() {
                let holds = states[probe].iter().all(|state| machine.satisfies(state, equality));
                assert!(
                    holds,
                    "seed {seed}, line {first_line}: {left} = {right} is wrong\n{source}"
                );
                listed += 1;
            }
        }
    }
    println!("{listed} listed; {compared} compared, {compressed} not for their notation");
    println!("{implied} implied, {with_several_variables} with several variables");
    let programs = seeds().count();
    assert!(listed > programs && implied > programs && with_several_variables > programs / 10);
    assert!(compressed < compared / 20);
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
                assertion["verdict"] == "holds" || assertion["verdict"] == "unreachable",
                "seed {seed}: {assertion}\n{source}"
            );
        }
    }
}
