//! Writes a function as its source, with the equalities as comments.

use std::fmt;

use rustc_hash::FxHashSet;

use super::{Kind, Listing, Point};
use crate::llvm::infer::classes::Class;

impl Point {
    fn label(&self) -> String {
        match (self.kind, self.callee.as_deref()) {
            (Kind::Loop, _) => "invariant".to_owned(),
            (Kind::Return, _) => "at return".to_owned(),
            (Kind::Call, callee) => format!("after {}", callee.unwrap_or("the call")),
            (Kind::Within, callee) => format!("when {} returns", callee.unwrap_or("the call")),
        }
    }
}

impl Listing {
    /// The equalities of a point, without what the statement above makes obvious, and without what a
    /// return repeats at once.
    pub(super) fn worth_showing(&self, point: &Point) -> Vec<Class> {
        let line_above = self.source.code_before(point.line);
        let above = match point.kind {
            Kind::Call => Some(point.site.lines()),
            Kind::Return => {
                Some(line_above..=line_above).filter(|it| self.source.stand_alone(it.clone()))
            }
            Kind::Loop | Kind::Within => None,
        };
        let next = point.successors.iter().map(|&it| &self.points[it]);
        let repeat = next.filter(|_| point.kind == Kind::Call && point.line > 0).find(|it| {
            it.kind == Kind::Return && (it.line, it.column) == (point.line, point.column)
        });
        let mut classes = point.equalities.clone();
        classes.retain(|class| repeat.is_none_or(|it| !it.equalities.contains(class)));
        for Class(sides) in &mut classes {
            let is_assigned = |left: &String, sides: &[String]| {
                sides.iter().any(|right| {
                    above.clone().is_some_and(|it| self.source.assign(it, left, right))
                })
            };
            while let Some(index) = sides.iter().position(|it| is_assigned(it, sides)) {
                sides.remove(index);
            }
        }
        classes.retain(Class::says_something);
        classes
    }

    /// The line that the comments of a point follow.
    fn comments_after(&self, point: &Point) -> u32 {
        let starts_line = point.column as usize <= self.source.indentation(point.line).len() + 1;
        let is_before = point.kind == Kind::Loop || point.kind == Kind::Return && starts_line;
        point.site.last_line - u32::from(is_before)
    }

    /// Without the text of the source, there are only the points.
    fn write_points(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for point in self.points.iter().filter(|it| !it.equalities.is_empty()) {
            match point.line {
                0 => writeln!(f, "  {}", point.statement)?,
                line => writeln!(f, "  line {line}")?,
            }
            point
                .equalities
                .iter()
                .try_for_each(|it| writeln!(f, "    ; {}: {it}", point.label()))?;
        }
        Ok(())
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.points.is_empty() && self.points.iter().all(|it| !it.reachable) {
            return writeln!(f, "  no run gets to any of its loops, calls and returns");
        } else if self.source.is_missing() {
            return self.write_points(f);
        }
        let mut points: Vec<_> = self.points.iter().collect();
        points.sort_by_key(|it| self.comments_after(it));
        let mut points = points.into_iter().peekable();
        // One line may make many calls, most of which change nothing.
        let mut shown = FxHashSet::default();
        for number in self.heading.line..=self.last_line.max(self.heading.line) + 1 {
            while let Some(point) = points.next_if(|it| self.comments_after(it) < number) {
                let is_at_brace = self.source.code(point.line).starts_with('}');
                let indentation = self.source.indentation(match point.kind {
                    Kind::Return if is_at_brace => self.source.code_before(point.line),
                    _ => point.site.first_line,
                });
                for class in self.worth_showing(point) {
                    if shown.insert((point.site.last_line, class.clone()))
                        || point.kind != Kind::Within
                    {
                        writeln!(f, "      | {indentation}// {}: {class}", point.label())?;
                    }
                }
            }
            if number <= self.last_line {
                let line = format!("{number:>5} | {}", self.source.line(number));
                writeln!(f, "{}", line.trim_end())?;
            }
        }
        Ok(())
    }
}
