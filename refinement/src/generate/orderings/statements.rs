//! Translates the definitions and statements of a sketch into SSA form.

use super::{Operand, Place, Type, Writer, chance};

/// Each lets other code see the globals, by calling back, synchronising or unwinding.
const PAUSES: [&str; 4] =
    ["call void @unknown()", "call void @visit()", "fence seq_cst", "call void @risk()"];

impl Writer {
    /// Returns whether a run can get past them.
    pub(super) fn statements(&mut self, mut lines: &[&'static str]) -> bool {
        while let Some((line, body)) = take_statement(&mut lines) {
            let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
            match keyword {
                "global" => self.global(rest),
                "pub" | "fn" => self.function(keyword == "pub", rest, body),
                "if" => {
                    let has_else = lines.first().is_some_and(|it| it.trim() == "else");
                    let otherwise = has_else.then(|| take_statement(&mut lines)).flatten();
                    self.conditional(rest, [body, otherwise.map_or(&[], |it| it.1)]);
                }
                "while" => self.repeat(rest, body),
                "given" if self.slips() => {}
                "given" => self.given(rest),
                "check" => self.check(rest),
                "pause" => self.pause(),
                "setjmp" => self.emit("call void @mark()"),
                "return" => {
                    let result = self.evaluate(rest);
                    self.emit(format!("ret {result}"));
                    return false;
                }
                _ => self.assign(keyword, rest.strip_prefix("= ").expect("it is an assignment")),
            }
        }
        true
    }

    /// A second element lets a store with a varying index hit or miss the variable.
    fn global(&mut self, definition: &'static str) {
        let (name, initial) = definition.split_once(" = ").expect("it has an initial value");
        let it = self.evaluate(initial);
        self.emit(format!("{name} = internal global [2 x {}] [{it}, {it}]", it.ty));
    }

    fn function(&mut self, is_exported: bool, header: &'static str, body: &[&'static str]) {
        let (mut words, number) = (header.split(' '), self.number);
        let name = words.next().expect("it has a name");
        let parameter = |it| {
            let ty = if it == "p" { Type::Pointer } else { number };
            (it, Operand { ty, name: format!("%.{it}") })
        };
        let parameters: Vec<_> = words.map(parameter).collect();
        let noundef = self.one_of(&["", "noundef", "noundef"]);
        let list = parameters.iter().map(|(_, it)| format!("{} {noundef} {}", it.ty, it.name));
        let list = list.collect::<Vec<_>>().join(", ");
        let linkage = if is_exported || self.slips() { "" } else { "internal" };
        self.emit(format!("define {linkage} {number} @{name}({list}) {{"));
        let block = self.fresh_name();
        self.enter(Place { block, variables: parameters.into_iter().collect() });
        if self.statements(body) {
            self.emit(format!("ret {number} 0"));
        }
        self.emit("}");
    }

    fn enter(&mut self, place: Place) {
        self.emit(format!("{}:", place.block));
        self.place = place;
    }

    fn successor(&mut self) -> Place {
        Place { block: self.fresh_name(), ..self.place.clone() }
    }

    /// Returns where a run goes if the condition is true, and if it is false.
    fn branch(&mut self, condition: &'static str) -> [Place; 2] {
        if let Some(opposite) = condition.strip_prefix("not ") {
            let [yes, no] = self.branch(opposite);
            return [no, yes];
        }
        let condition = self.evaluate(condition);
        let [yes, no] = [self.successor(), self.successor()];
        self.emit(format!("br {condition}, label %{}, label %{}", yes.block, no.block));
        [yes, no]
    }

    fn jump(&mut self, block: &str) -> Place {
        self.emit(format!("br label %{block}"));
        self.place.clone()
    }

    /// Enters a block from these places, and keeps the variables that all of them have.
    fn join(&mut self, block: String, from: &[Place]) {
        self.enter(Place { block, ..Place::default() });
        for (&variable, first) in &from[0].variables {
            if from.iter().all(|it| it.variables.get(variable) == Some(first)) {
                self.place.variables.insert(variable, first.clone());
            } else if from.iter().all(|it| it.variables.contains_key(variable)) {
                let phi = self.define(first.ty, phi(variable, from));
                self.place.variables.insert(variable, phi);
            }
        }
    }

    fn conditional(&mut self, condition: &'static str, arms: [&[&'static str]; 2]) {
        let (block, mut ends) = (self.fresh_name(), Vec::new());
        for (place, arm) in self.branch(condition).into_iter().zip(arms) {
            self.enter(place);
            if self.statements(arm) {
                ends.push(self.jump(&block));
            }
        }
        self.join(block, &ends);
    }

    /// Half of the loops are rotated, so that they test before the header and at the latch.
    fn repeat(&mut self, condition: &'static str, body: &[&'static str]) {
        let (is_rotated, after, mut exits) = (self.rng.bool(), self.fresh_name(), Vec::new());
        let mut test = |this: &mut Self| {
            let [stay, leave] = this.branch(condition);
            this.enter(leave);
            exits.push(this.jump(&after));
            this.enter(stay);
        };
        if is_rotated {
            test(self);
        }
        let header = self.successor();
        let before = self.jump(&header.block);
        self.enter(header.clone());
        let is_assigned =
            |it: &str| body.iter().any(|line| line.trim().split(' ').next() == Some(it));
        let mut phis = Vec::new();
        for (&variable, first) in before.variables.iter().filter(|it| is_assigned(it.0)) {
            let phi = self.define(first.ty, String::new());
            self.place.variables.insert(variable, phi);
            phis.push((variable, self.lines.len() - 1));
        }
        if !is_rotated {
            test(self);
        }
        self.statements(body);
        if is_rotated {
            test(self);
        }
        let from = [before, self.jump(&header.block)];
        for (variable, line) in phis {
            self.lines[line] += &phi(variable, &from);
        }
        self.join(after, &exits);
    }

    fn given(&mut self, condition: &'static str) {
        if chance(&mut self.rng, 8) {
            // The world may exit here, so the assumption says nothing of what comes before it.
            self.emit("call void @report()");
            let condition = self.evaluate(condition);
            return self.emit(format!("call void @llvm.assume({condition})"));
        }
        let [yes, no] = self.branch(condition);
        self.enter(no);
        self.emit(format!("ret {} 0", self.number));
        self.enter(yes);
    }

    fn check(&mut self, condition: &'static str) {
        let [yes, no] = self.branch(condition);
        self.enter(no);
        if chance(&mut self.rng, self.exit_rate) {
            self.emit("call void @stop()\nunreachable");
        } else {
            self.emit("call void @report()");
            self.jump(&yes.block);
        }
        self.enter(yes);
        if chance(&mut self.rng, self.probe_rate) {
            // This comes out as a near miss of the check, or as a copy that the check decides.
            let rate = std::mem::replace(&mut self.slip_rate, 20);
            self.evaluate(condition);
            self.slip_rate = rate;
        }
    }

    fn pause(&mut self) {
        let pause = self.one_of(&PAUSES);
        self.emit(pause);
    }

    fn assign(&mut self, target: &'static str, expression: &'static str) {
        let value = self.evaluate(expression);
        if !target.starts_with('@') {
            self.place.variables.insert(target, value.clone());
            while chance(&mut self.rng, self.probe_rate) {
                self.probe(&value);
            }
            return;
        }
        let mut pointer = Operand { ty: Type::Pointer, name: target.replace('?', "") };
        if target.ends_with('?') || self.slips() {
            let index = self.evaluate("count flip");
            let address = format!("getelementptr inbounds {}, {pointer}, {index}", value.ty);
            pointer = self.define(Type::Pointer, address);
        }
        self.emit(format!("store {value}, {pointer}"));
        if self.slips() {
            self.pause();
        }
    }
}

/// Splits off the first line, and those below it that are indented further.
fn take_statement<'a>(
    lines: &mut &'a [&'static str],
) -> Option<(&'static str, &'a [&'static str])> {
    let depth = |line: &str| line.len() - line.trim_start().len();
    let first = lines.split_off_first()?;
    let length = lines.iter().take_while(|it| depth(it) > depth(first)).count();
    Some((first.trim(), lines.split_off(..length)?))
}

fn phi(variable: &str, from: &[Place]) -> String {
    let incoming =
        from.iter().map(|it| format!("[{}, %{}]", it.variables[variable].name, it.block));
    format!("phi {} {}", from[0].variables[variable].ty, incoming.collect::<Vec<_>>().join(", "))
}
