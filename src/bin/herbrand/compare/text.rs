//! The format for people.

use std::io::{self, Write};

use super::Comparison;
use super::figures::{Figures, Function};
use super::remarks::{Place, Remark};
use super::variants::Variants;

/// So much fits on a screen. The JSON has all.
const MAX_FUNCTIONS: usize = 10;
const MAX_REMARKS: usize = 3;

type Row = [String; 11];
const HEADINGS: [&str; 11] =
    ["", "text", "GVN", "pass", "checks", "GVN", "pass", "CPU time", "GVN", "pass", "rewrites"];

/// The verdict comes last, where the reader of a log looks.
pub(super) fn write(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    let Comparison { units, total, functions, notes, verdict } = comparison;
    let mut rows = vec![HEADINGS.map(str::to_owned)];
    rows.extend(units.iter().map(|it| row(&it.name, &it.figures)));
    rows.extend((units.len() > 1).then(|| row("total", total)));
    write_table(out, &rows)?;

    if !functions.is_empty() {
        let (shown, all) = (functions.len().min(MAX_FUNCTIONS), functions.len());
        writeln!(out, "\nThe functions that changed most ({shown} of {all}):")?;
        functions[..shown].iter().try_for_each(|it| write_function(out, it, units.len() > 1))?;
    }
    writeln!(out)?;
    notes.iter().try_for_each(|it| writeln!(out, "note: {it}"))?;
    writeln!(out, "{}", verdict.message)
}

fn row(name: &str, &Figures { ref rewrites, text, checks, cpu_seconds: time }: &Figures) -> Row {
    let added = |seconds: f64| signed((100.0 * (seconds / time.plain - 1.0)).round() as i64) + "%";
    let kinds = Vec::from_iter(rewrites.iter().map(|(kind, count)| format!("{kind} {count}")));
    [
        name.to_owned(),
        text.plain.to_string(),
        signed(text.change_by_gvn()),
        signed(text.change()) + &share(text),
        checks.plain.to_string(),
        signed(checks.change_by_gvn()),
        signed(checks.change()),
        format!("{:.2} s", time.plain),
        added(time.gvn),
        added(time.pass),
        if kinds.is_empty() { "none".to_owned() } else { kinds.join(", ") },
    ]
}

fn signed(change: i64) -> String {
    if change == 0 { "0".to_owned() } else { format!("{change:+}") }
}

fn share(text: Variants<u64>) -> String {
    match text.change() == 0 || text.plain == 0 {
        true => String::new(),
        false => format!(" ({:+.2}%)", 100.0 * text.change() as f64 / text.plain as f64),
    }
}

fn write_table(out: &mut dyn Write, rows: &[Row]) -> io::Result<()> {
    let width = |column: usize| rows.iter().map(|it| it[column].chars().count()).max().unwrap_or(0);
    let widths = Vec::from_iter((0..HEADINGS.len()).map(width));
    for [name, numbers @ .., rewrites] in rows {
        write!(out, "{name:0$}", widths[0])?;
        for (number, width) in numbers.iter().zip(&widths[1..]) {
            write!(out, "  {number:>width$}")?;
        }
        writeln!(out, "  {rewrites}")?;
    }
    Ok(())
}

fn write_function(out: &mut dyn Write, function: &Function, names_unit: bool) -> io::Result<()> {
    let Function { name, unit, text, checks, remarks, .. } = function;
    let changes = [("text", text), ("checks", checks)].into_iter().filter(|it| it.1.change() != 0);
    let changes =
        Vec::from_iter(changes.map(|(what, it)| format!("{what} {} -> {}", it.plain, it.pass)));
    let unit = if names_unit { format!(" in {unit}") } else { String::new() };
    writeln!(out, "{}", format!("  {name}{unit}: {}", changes.join(", ")).trim_end())?;
    for Remark { place, message, .. } in remarks.iter().take(MAX_REMARKS) {
        let place = place.as_ref().map(|Place { file, line }| format!("{file}:{line}: "));
        writeln!(out, "    {}{message}", place.unwrap_or_default())?;
    }
    match remarks.len().saturating_sub(MAX_REMARKS) {
        0 => Ok(()),
        more => writeln!(out, "    and {more} more"),
    }
}
