//! Random programs in which valid equalities are frequent, and so are near misses.
//!
//! A program picks one *theme*, an equality that its statements tend to establish and preserve.
//! Stray statements then break it on some paths.

use std::fmt;

use fastrand::Rng;

pub(super) const GLOBALS: [&str; 3] = ["x", "y", "z"];
pub(super) const VARIABLES: [&str; 5] = ["x", "y", "z", "s", "t"];

const LETTERS: [&str; 10] = [
    "g(_)",
    "h(_)",
    "f(_, _)",
    "f(_, a)",
    "f(a, _)",
    "f(g(_), _)",
    "f(_, g(a))",
    "k(_, b, _)",
    "f(g(_), h(_))",
    "f(f(_, a), f(a, _))",
];
const GROUND: [&str; 6] = ["a", "a", "b", "g(a)", "f(a, a)", "f(a, g(a))"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tree(pub(super) String, pub(super) Vec<Tree>);

impl Tree {
    pub(super) fn parse(text: &str) -> Self {
        let Some((name, rest)) = text.split_once('(') else {
            return Self(text.trim().to_owned(), Vec::new());
        };
        let mut depth = 0;
        let at_top_level = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ',' && depth == 0
        };
        let arguments = rest.strip_suffix(')').unwrap().split(at_top_level);
        Self(name.trim().to_owned(), arguments.map(Self::parse).collect())
    }

    pub(super) fn variables(&self) -> usize {
        VARIABLES.iter().filter(|name| self.mentions(name)).count()
    }

    fn mentions(&self, name: &str) -> bool {
        self.0 == name || self.1.iter().any(|it| it.mentions(name))
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arguments: Vec<_> = self.1.iter().map(Self::to_string).collect();
        if arguments.is_empty() {
            f.write_str(&self.0)
        } else {
            write!(f, "{}({})", self.0, arguments.join(", "))
        }
    }
}

#[derive(Clone)]
pub(super) enum Statement {
    /// `None` is `?`.
    Assign(&'static str, Option<Tree>),
    Call(usize),
    If(Vec<Statement>, Vec<Statement>),
    While(Vec<Statement>),
    /// A place for assertions, by number.
    Probe(usize),
}

/// The bodies of the procedures, of which the first is `main`.
#[derive(Clone)]
pub(super) struct Sample {
    pub(super) bodies: Vec<Vec<Statement>>,
    /// What each probe asserts.
    pub(super) claims: Vec<Vec<(Tree, Tree)>>,
}

impl Sample {
    /// The source, and the first line of each probe. Each assertion has a line of its own.
    pub(super) fn source(&self) -> (String, Vec<usize>) {
        let mut lines = vec!["global x, y, z;".to_owned()];
        let mut probes = vec![0; self.claims.len()];
        for (index, body) in self.bodies.iter().enumerate() {
            lines.push(format!("{}() {{ local s, t;", name(index)));
            self.write(body, &mut lines, &mut probes);
            lines.push("}".to_owned());
        }
        (lines.join("\n"), probes)
    }

    fn write(&self, block: &[Statement], lines: &mut Vec<String>, probes: &mut [usize]) {
        for statement in block {
            match statement {
                Statement::Assign(target, Some(value)) => {
                    lines.push(format!("{target} := {value};"))
                }
                Statement::Assign(target, None) => lines.push(format!("{target} := ?;")),
                Statement::Call(callee) => lines.push(format!("{}();", name(*callee))),
                Statement::If(first, second) => {
                    lines.push("if (*) {".to_owned());
                    self.write(first, lines, probes);
                    if !second.is_empty() {
                        lines.push("} else {".to_owned());
                        self.write(second, lines, probes);
                    }
                    lines.push("}".to_owned());
                }
                Statement::While(body) => {
                    lines.push("while (*) {".to_owned());
                    self.write(body, lines, probes);
                    lines.push("}".to_owned());
                }
                Statement::Probe(probe) => {
                    probes[*probe] = lines.len() + 1;
                    let claims = self.claims[*probe].iter();
                    lines.extend(claims.map(|(left, right)| format!("assert {left} = {right};")));
                }
            }
        }
    }
}

fn name(procedure: usize) -> String {
    if procedure == 0 { "main".to_owned() } else { format!("p{procedure}") }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Theme {
    /// `x = u y`, kept by `x := u v x` and `y := v u y`.
    Conjugates,
    /// `x = y`, kept by different letters that agree on a small term.
    Coincidence,
    /// `x = w f(y, z)`, where each part is ground or built on one value.
    Parts,
    /// `x = y`, kept by right-hand sides with several variables.
    Accumulators,
    Chaos,
}

struct Generator {
    rng: Rng,
    theme: Theme,
    letters: Vec<&'static str>,
    u: String,
    v: String,
    w: String,
    procedures: usize,
    /// Out of a hundred statements.
    strays: u32,
    claims: Vec<Vec<(Tree, Tree)>>,
}

/// A program, with many right-hand sides that have several variables if it is to be `extended`.
pub(super) fn generate(seed: u64, extended: bool) -> Sample {
    use Theme::{Accumulators, Chaos, Coincidence, Conjugates, Parts};
    let mut rng = Rng::with_seed(seed);
    let theme =
        match rng.choice([Conjugates, Conjugates, Coincidence, Parts, Parts, Chaos]).unwrap() {
            _ if extended && rng.bool() => Accumulators,
            theme => theme,
        };
    let mut generator = Generator {
        theme,
        letters: (0..rng.usize(1..4)).map(|_| rng.choice(LETTERS).unwrap()).collect(),
        u: String::new(),
        v: String::new(),
        w: "_".to_owned(),
        procedures: rng.usize(2..5),
        strays: if theme == Chaos { 60 } else { rng.choice([0, 0, 5, 15]).unwrap() },
        claims: Vec::new(),
        rng,
    };
    generator.u = if theme == Conjugates { generator.word(0) } else { "_".to_owned() };
    generator.v = generator.word(1);
    if generator.rng.u32(..3) == 0 {
        generator.w = generator.word(1);
    }

    let mut bodies: Vec<_> = (0..generator.procedures).map(|_| generator.block(0)).collect();
    bodies[0].splice(0..0, generator.establish());
    bodies[0].extend([Statement::Call(1), generator.probe()]);
    Sample { bodies, claims: generator.claims }
}

fn fill(template: &str, inner: &str) -> String {
    template.replace('_', inner)
}

fn assign(target: &'static str, value: &str) -> Statement {
    Statement::Assign(target, (value != "?").then(|| Tree::parse(value)))
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn word(&mut self, shortest: usize) -> String {
        (0..self.rng.usize(shortest..3)).fold("_".to_owned(), |word, _| {
            fill(&word, self.letters[self.rng.usize(..self.letters.len())])
        })
    }

    fn term(&mut self) -> String {
        let end = if self.rng.u32(..4) == 0 { self.pick(&GROUND) } else { self.pick(&VARIABLES) };
        fill(&self.word(0), end)
    }

    fn block(&mut self, depth: usize) -> Vec<Statement> {
        (0..self.rng.usize(1..4)).flat_map(|_| self.statements(depth)).collect()
    }

    fn call(&mut self) -> Statement {
        let callee = if self.rng.u32(..20) == 0 { 0 } else { self.rng.usize(1..self.procedures) };
        let call = Statement::Call(callee);
        if self.rng.u32(..6) == 0 { call } else { Statement::If(vec![call], Vec::new()) }
    }

    fn statements(&mut self, depth: usize) -> Vec<Statement> {
        if self.rng.u32(..100) < self.strays {
            let value = match self.rng.u32(..10) {
                0 => "?".to_owned(),
                1 => format!("f({}, {})", self.term(), self.term()),
                _ => self.term(),
            };
            return vec![assign(self.pick(&VARIABLES), &value)];
        }
        match self.rng.u32(..if depth < 2 { 11 } else { 8 }) {
            0 => self.establish(),
            1 | 2 => self.preserve(),
            3 => {
                let mut statements = self.preserve();
                statements.insert(statements.len() - 1, self.call());
                statements
            }
            4 => vec![self.call()],
            5 => {
                let saved = [assign("s", "y"), self.call(), self.probe(), assign("y", "s")];
                saved.into_iter().chain([assign("x", &fill(&self.u, "s"))]).collect()
            }
            6 => vec![assign("t", "x"), assign("x", "y"), assign("y", "t")],
            7 => vec![self.probe()],
            8 => vec![Statement::While(self.block(depth + 1))],
            9 => vec![Statement::If(self.block(depth + 1), Vec::new())],
            _ => vec![Statement::If(self.block(depth + 1), self.block(depth + 1))],
        }
    }

    fn establish(&mut self) -> Vec<Statement> {
        let start = if self.rng.bool() { self.pick(&GROUND) } else { "?" };
        match self.theme {
            Theme::Coincidence => vec![assign("x", "a"), assign("y", "a")],
            Theme::Parts => [vec![assign("t", start)], self.parts_of("t")].concat(),
            _ => vec![assign("y", start), assign("x", &fill(&self.u, "y"))],
        }
    }

    fn parts_of(&mut self, source: &str) -> Vec<Statement> {
        let [y, z] = [(); 2].map(|()| {
            let end = if self.rng.u32(..3) == 0 { self.pick(&GROUND) } else { source };
            fill(&self.word(0), end)
        });
        vec![assign("y", &y), assign("z", &z), assign("x", &fill(&self.w, &format!("f({y}, {z})")))]
    }

    fn preserve(&mut self) -> Vec<Statement> {
        let [left, right] = match self.theme {
            Theme::Parts => {
                let source = self.pick(&GLOBALS);
                return [vec![assign("t", source)], self.parts_of("t")].concat();
            }
            Theme::Coincidence => [(); 2].map(|()| self.pick(&LETTERS[2..5]).to_owned()),
            Theme::Accumulators => {
                let step = fill(&self.word(0), self.pick(&["f(_, z)", "f(z, _)", "f(_, s)"]));
                let (input, next) = (self.pick(&["z", "s"]), self.pick(&["?", "g(z)", "f(x, z)"]));
                let [x, y] = ["x", "y"].map(|it| assign(it, &fill(&step, it)));
                return vec![assign(input, next), x, y];
            }
            Theme::Conjugates | Theme::Chaos => [fill(&self.u, &self.v), fill(&self.v, &self.u)],
        };
        vec![assign("x", &fill(&left, "x")), assign("y", &fill(&right, "y"))]
    }

    fn probe(&mut self) -> Statement {
        let (u, constant) = (fill(&self.u, "y"), fill(&self.word(0), self.pick(&GROUND)));
        let claims = [
            ("x".to_owned(), u.clone()),
            ("x".to_owned(), "f(y, z)".to_owned()),
            ("f(x, z)".to_owned(), format!("f({u}, z)")),
            (self.pick(&GLOBALS).to_owned(), constant),
            (self.pick(&GLOBALS).to_owned(), self.term()),
            (self.pick(&GLOBALS).to_owned(), format!("f({}, {})", self.term(), self.term())),
            (self.term(), self.term()),
        ];
        self.claims.push(claims.iter().map(|(l, r)| (Tree::parse(l), Tree::parse(r))).collect());
        Statement::Probe(self.claims.len() - 1)
    }
}
