
use super::*;
use std::cell::Cell;
thread_local!(static D: Cell<usize> = Cell::new(0));
static ON: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| std::env::var_os("DBG").is_some());
pub struct T;
impl Drop for T { fn drop(&mut self) { D.set(D.get()-1) } }
pub fn question(c: Value, t: bool) { if *ON { eprintln!("QUESTION {c} {t}") } }
impl Search<'_, '_> {
  fn show(&self, f: Formula) -> String { let n = if f.is_negated() {"!"} else {""}; match self.decider.formulas.node(f) {
    Node::Number(x) => format!("{}", x.read(Signed)), Node::Leaf(v) => format!("{n}{}{v}", match self.decider.formulas.birth(f).map(|b| b.by as u8) {Some(0)=>"in.",Some(1)=>"phi.",Some(2)=>"call.",_=>""}),
    Node::Apply(s, o) => format!("{n}{}({})", match s { Symbol::Compute(o,_) => format!("{o:?}"), Symbol::Compare(r) => format!("{r:?}"), Symbol::Select => "sel".into(), Symbol::And => "and".into(), _ => "op".into()}, o.iter().filter(|&&it| it != Formula::FALSE).map(|&it| self.show(it)).collect::<Vec<_>>().join(",")), _ => "?".into() } }
  pub(super) fn dbg(&self, w: &str, b: &Bound) -> T { D.set(D.get()+1); if *ON {
    eprintln!("{:d$}{w} @{} {} {:+}", "", self.place.point.block, b.terms().map(|(i,f)| format!("{f:+}{}[{}]", if i.signedness==Signed {"s"} else {"u"}, self.show(i.formula))).collect::<Vec<_>>().join(" "), b.constant, d=D.get()); } T }
}

pub fn x(n: &str) -> bool { static X: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| std::env::var("X").unwrap_or_default()); X.split(',').any(|it| it == n) }
