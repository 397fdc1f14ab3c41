//! Translates the expressions of a sketch. Any constant, variable or operator may slip.

use std::collections::VecDeque;

use super::{BOOL, Operand, Type, Writer, chance};

type Tokens = VecDeque<&'static str>;

const INDEX: Type = Type::Integer(64);
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
const ARITHMETIC: [&str; 16] =
    ["+", "+", "-", "-", "*", "/", "/", "%", "%", "<<", ">>", "&", "|", "^", "min", "max"];

/// An operator, with its signedness as LLVM abbreviates it.
#[derive(Clone, Copy)]
struct Operator {
    symbol: &'static str,
    sign: char,
    has_flag: bool,
}

impl Operator {
    fn flag(self, flag: &str) -> &str {
        if self.has_flag { flag } else { "" }
    }
}

impl Writer {
    pub(super) fn evaluate(&mut self, text: &'static str) -> Operand {
        let words = text.split(' ').flat_map(|it| it.split_inclusive('('));
        let mut tokens = Tokens::new();
        for word in words {
            let inner = word.trim_end_matches(')');
            tokens.push_back(inner);
            tokens.extend(std::iter::repeat_n(")", word.len() - inner.len()));
        }
        self.expression(&mut tokens, self.number)
    }

    /// Compares a value with something. Nothing uses the result, so it may be poison.
    pub(super) fn probe(&mut self, value: &Operand) {
        if value.ty != BOOL {
            let tokens: &[_] = match self.rng.u32(..5) {
                _ if value.ty == Type::Pointer => &["_"],
                0 | 1 => &["#"],
                2 | 3 => &["_"],
                _ => &["_", "+", "#"],
            };
            let other = self.expression(&mut tokens.iter().copied().collect(), value.ty);
            let operator = self.operator("~");
            self.binary(operator, value.clone(), other);
        }
    }

    /// A constant or a wildcard at its start gets the type `ty`.
    fn expression(&mut self, tokens: &mut Tokens, ty: Type) -> Operand {
        let mut value = self.term(tokens, ty);
        while let Some(token) = tokens.pop_front().filter(|&it| it != ")") {
            value = if token == "?" {
                let yes = self.term(tokens, ty);
                assert_eq!(tokens.pop_front(), Some(":"));
                let no = self.term(tokens, yes.ty);
                self.define(yes.ty, format!("select {value}, {yes}, {no}"))
            } else {
                let operator = self.operator(token);
                let is_step = value.ty == Type::Pointer && operator.symbol == "+";
                let other = self.term(tokens, if is_step { self.number } else { value.ty });
                self.binary(operator, value, other)
            };
        }
        value
    }

    fn term(&mut self, tokens: &mut Tokens, ty: Type) -> Operand {
        let (token, number) = (tokens.pop_front().expect("a term follows"), self.number);
        if let Some(own) = self.place.variables.get(token).cloned() {
            return if self.slips() && self.rng.bool() { self.any_variable(own.ty) } else { own };
        }
        if let Some(&count) = self.functions.get(token) {
            let arguments: Vec<_> =
                (0..count).map(|_| self.term(tokens, number).to_string()).collect();
            return self
                .define(number, format!("call {number} @{token}({})", arguments.join(", ")));
        }
        match token {
            "(" => self.expression(tokens, ty),
            "_" => self.any_variable(ty),
            "any" => self.define(number, format!("call {number} @any()")),
            "flip" => self.define(BOOL, "call i1 @flip()".to_owned()),
            _ if token.starts_with('@') => {
                self.define(number, format!("load {number}, ptr {token}"))
            }
            _ if token.starts_with(char::is_lowercase) => {
                let (operator, operand) = (self.operator(token), self.term(tokens, number));
                self.unary(operator, operand)
            }
            _ => self.constant(token, ty),
        }
    }

    fn any_variable(&mut self, ty: Type) -> Operand {
        let all: Vec<_> = self.place.variables.values().filter(|it| it.ty == ty).collect();
        self.rng.choice(all).cloned().unwrap_or_else(|| self.constant("#", ty))
    }

    fn constant(&mut self, token: &str, ty: Type) -> Operand {
        let Type::Integer(width) = ty else { return Operand { ty, name: "null".to_owned() } };
        let (half, limit) = (1i128 << (width - 1), self.limit);
        let mut value = match token {
            "K" => limit,
            "MAX" if self.is_signed => half - 1,
            "MAX" => -1,
            "#" => self.one_of(&[0, 0, 1, 1, 2, 2, 3, 4, -1, -2, limit, half - 1, half]),
            _ => token.parse().expect("it is a number"),
        };
        if self.slips() {
            value += self.one_of(&[-1, 1]);
        }
        Operand { ty, name: ((value + half).rem_euclid(2 * half) - half).to_string() }
    }

    fn operator(&mut self, token: &'static str) -> Operator {
        let (rest, mut is_signed) = match token.split_once('.') {
            Some((rest, sign)) => (rest, sign == "s"),
            None => (token, self.is_signed),
        };
        let mut symbol = rest.trim_end_matches('!');
        let mut has_flag = symbol != rest;
        if let "~" | "$" = symbol {
            symbol = self.one_of(if symbol == "~" { &COMPARISONS } else { &ARITHMETIC });
            is_signed ^= chance(&mut self.rng, 20);
            has_flag = chance(&mut self.rng, 30);
        }
        is_signed ^= self.slips() && self.rng.bool();
        has_flag ^= self.slips();
        let twins = [["<", "<="], [">", ">="], ["min", "max"]];
        if let Some(twins) = twins.iter().find(|it| it.contains(&symbol))
            && self.slips()
        {
            symbol = twins[usize::from(twins[0] == symbol)];
        }
        Operator { symbol, sign: if is_signed { 's' } else { 'u' }, has_flag }
    }

    fn unary(&mut self, operator: Operator, a: Operand) -> Operand {
        let Operator { symbol, sign, has_flag } = operator;
        let (to, opcode) = match symbol {
            "abs" => {
                return self.define(a.ty, format!("call {} @llvm.abs({a}, i1 {has_flag})", a.ty));
            }
            "beside" => {
                let pair = format!("{{{0}, {0}}}", a.ty);
                let both = self.define(a.ty, format!("insertvalue {pair} zeroinitializer, {a}, 1"));
                return self.define(a.ty, format!("extractvalue {pair} {}, 0", both.name));
            }
            "not" => return self.define(BOOL, format!("xor {a}, true")),
            "freeze" => return self.define(a.ty, format!("freeze {a}")),
            "wide" if sign == 's' && !has_flag => (self.wide, "sext".to_owned()),
            "wide" => (self.wide, format!("zext {}", operator.flag("nneg"))),
            "narrow" => (self.number, format!("trunc {}", operator.flag(&format!("n{sign}w")))),
            "count" => (self.number, "zext".to_owned()),
            "address" => (INDEX, "ptrtoint".to_owned()),
            "offset" => (self.number, "ptrtoint".to_owned()),
            "pointer" => (Type::Pointer, "inttoptr".to_owned()),
            _ => unreachable!("no sketch has `{symbol}`"),
        };
        self.define(to, format!("{opcode} {a} to {to}"))
    }

    fn binary(&mut self, operator: Operator, a: Operand, b: Operand) -> Operand {
        let (Operator { symbol, sign, .. }, ty) = (operator, a.ty);
        let no_wrap = format!("n{sign}w");
        let no_wrap = operator.flag(if chance(&mut self.rng, 15) { "nuw nsw" } else { &no_wrap });
        let (exact, is_logical) = (operator.flag("exact"), ty == BOOL && self.rng.bool());
        let call = |name: String| format!("call {ty} @llvm.{name}({a}, {b})");
        let opcode = match symbol {
            "+" if ty == Type::Pointer => return self.step(operator, a, b),
            "&" if is_logical => return self.define(ty, format!("select {a}, {b}, i1 false")),
            "|" if is_logical => return self.define(ty, format!("select {a}, i1 true, {b}")),
            "min" | "max" => return self.define(ty, call(format!("{sign}{symbol}"))),
            "monus" => return self.define(ty, call("usub.sat".to_owned())),
            "add" | "sub" | "mul" | "add?" | "sub?" | "mul?" => {
                let (name, pair) = (format!("{sign}{}", &symbol[..3]), format!("{{{ty}, i1}}"));
                let call = format!("call {pair} @llvm.{name}.with.overflow({a}, {b})");
                let extract = format!("extractvalue {pair} {}", self.define(ty, call).name);
                return match symbol.ends_with('?') {
                    true => self.define(BOOL, format!("{extract}, 1")),
                    false => self.define(ty, format!("{extract}, 0")),
                };
            }
            "+" => format!("add {no_wrap}"),
            "-" => format!("sub {no_wrap}"),
            "*" => format!("mul {no_wrap}"),
            "<<" => format!("shl {no_wrap}"),
            "/" => format!("{sign}div {exact}"),
            "%" => format!("{sign}rem"),
            ">>" => format!("{}shr {exact}", if sign == 's' { 'a' } else { 'l' }),
            "&" => "and".to_owned(),
            "|" => format!("or {}", operator.flag("disjoint")),
            "^" => "xor".to_owned(),
            "==" => "icmp eq".to_owned(),
            "!=" => "icmp ne".to_owned(),
            _ => {
                let sign = if ty == Type::Pointer && !self.slips() { 'u' } else { sign };
                let direction = if symbol.starts_with('<') { 'l' } else { 'g' };
                let strictness = if symbol.ends_with('=') { 'e' } else { 't' };
                format!("icmp {} {sign}{direction}{strictness}", operator.flag("samesign"))
            }
        };
        let result = if opcode.starts_with("icmp") { BOOL } else { ty };
        self.define(result, format!("{opcode} {a}, {}", b.name))
    }

    fn step(&mut self, operator: Operator, base: Operand, mut index: Operand) -> Operand {
        if !index.name.starts_with('%') {
            index.ty = self.one_of(&[index.ty, INDEX, INDEX]);
        } else if index.ty != INDEX && (index.ty == self.wide || chance(&mut self.rng, 60)) {
            let opcode = if operator.sign == 's' { "sext" } else { "zext" };
            index = self.define(INDEX, format!("{opcode} {index} to {INDEX}"));
        }
        let flags = match operator.sign {
            's' => self.one_of(&["inbounds", "inbounds", "nusw"]),
            _ => self.one_of(&["inbounds nuw", "nuw"]),
        };
        let (flags, element) = (operator.flag(flags), self.element);
        self.define(Type::Pointer, format!("getelementptr {flags} {element}, {base}, {index}"))
    }
}
