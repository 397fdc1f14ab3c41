//! Control-flow graphs for Graphviz, drawn as in the paper: points are nodes, statements are edges.
//!
//! No name of the language has a quote or a backslash, so labels need no escaping.

use std::fmt;

use super::invariants::{Invariants, Point};

impl Invariants {
    /// The control-flow graphs with their equalities, in the language of Graphviz.
    pub fn dot(&self) -> impl fmt::Display {
        Dot(self)
    }
}

struct Dot<'a>(&'a Invariants);

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph program {{")?;
        writeln!(f, "  graph [fontname=Helvetica, color=gray];")?;
        writeln!(
            f,
            "  node [fontname=Helvetica, fontsize=11, shape=box, style=rounded, height=0.3];"
        )?;
        writeln!(f, "  edge [fontname=Courier, fontsize=11];")?;
        for (proc, listing) in self.0.procedures.iter().enumerate() {
            writeln!(
                f,
                "  subgraph cluster_{proc} {{\n    margin=20; label=\"{}\";",
                listing.name
            )?;
            for (index, point) in listing.points.iter().enumerate() {
                writeln!(f, "    p{proc}_{index} [{}];", attributes(point))?;
                let label = point.statement.strip_suffix(';').unwrap_or_default();
                for next in &point.successors {
                    writeln!(f, "    p{proc}_{index} -> p{proc}_{next} [label=\" {label}\"];")?;
                }
            }
            writeln!(f, "  }}")?;
        }
        if !self.0.definitions.is_empty() {
            let lines: Vec<_> = self.0.definitions.iter().map(|it| format!("{it}\\l")).collect();
            writeln!(f, "  definitions [shape=plain, label=\"{}\"];", lines.concat())?;
        }
        writeln!(f, "}}")
    }
}

fn attributes(point: &Point) -> String {
    let label = match (point.reachable, point.equalities.is_empty()) {
        (false, _) => "unreachable".to_owned(),
        (true, true) => "true".to_owned(),
        (true, false) => point.spell("\\n"),
    };
    let border = if point.successors.is_empty() { ", peripheries=2" } else { "" };
    format!("label=\"{label}\"{border}")
}
