//! The verdict on each assertion, from the markers that are left.

use std::collections::BTreeSet;
use std::fmt;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::markers::{Marker, Site};
use super::prover::{Attempt, Outcomes};
use super::sites::{Position, SiteData, Sites};

/// The verdicts on a program. They display and serialise as `herbrand check` prints them.
#[derive(Serialize)]
pub struct Findings {
    all_hold: bool,
    assertions: Vec<Assertion>,
    notes: Vec<Note>,
}

#[derive(Serialize)]
struct Note {
    message: String,
}

/// An assertion of the source, with the verdict on all its copies.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Assertion {
    /// The path from the current directory if the file is below it.
    pub file: String,
    /// It is 0 if the IR does not tell.
    pub line: u32,
    /// It is 0 if there is no code or no debug information.
    pub column: u32,
    /// The condition.
    pub text: String,
    /// What is known of it.
    #[serde(flatten)]
    pub verdict: Verdict,
    /// The function that has it, without parameters or template arguments, if it has code.
    pub function: Option<String>,
    /// Says where, if a run gets to it only through undefined behaviour.
    pub warning: Option<String>,
}

impl Assertion {
    /// The condition, cut off after about a line, since macros can make one fill a screen.
    pub fn short_text(&self) -> String {
        const MAX_CHARACTERS: usize = 100;
        match self.text.char_indices().nth(MAX_CHARACTERS) {
            Some((end, _)) => format!("{}...", &self.text[..end]),
            None => self.text.clone(),
        }
    }
}

/// What is known of an assertion.
#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
pub enum Verdict {
    /// No run fails it.
    Holds(Proof),
    /// It may be true or false.
    Unknown {
        /// What stands in the way of a proof, if that is known.
        obstacle: Option<String>,
    },
}

/// How an assertion holds.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Proof {
    /// The pass is not needed.
    pub llvm_alone: bool,
    /// The functions whose summaries are needed.
    pub summaries: BTreeSet<String>,
    /// The orderings that were proved by induction, such as `` `kept <= i` ``.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub invariants: BTreeSet<String>,
    /// Its function is entered, but no run gets to its condition.
    pub vacuous: bool,
    /// It might fail if a run went on after failing another.
    pub assumes_earlier: bool,
}

impl Findings {
    pub(super) fn new(sites: &Sites, outcomes: &Outcomes, notes: Vec<String>) -> Self {
        // The preprocessor gives no columns, so an assertion with code has a second site without.
        let key =
            |Position { file, line, text, .. }: &Position| (file.clone(), *line, text.clone());
        let has_code = |data: &&SiteData| !data.entries.is_empty();
        let compiled: FxHashSet<_> =
            sites.all.values().filter(has_code).map(|it| key(&it.position)).collect();
        let mut listed: Vec<_> = (sites.all.iter())
            .filter(|(_, data)| has_code(data) || !compiled.contains(&key(&data.position)))
            .collect();
        listed.sort_by_key(|(_, data)| &data.position);

        let assertions = listed.into_iter().map(|(site, data)| {
            let Position { file, line, column, text } = data.position.clone();
            let verdict = outcomes.verdict(site, data);
            let (function, warning) =
                (data.function.clone(), outcomes.warnings.get(&site).cloned());
            Assertion { file, line, column, text, function, verdict, warning }
        });
        let assertions: Vec<_> = assertions.collect();
        Self {
            all_hold: assertions.iter().all(|it| matches!(it.verdict, Verdict::Holds(_))),
            notes: notes.into_iter().map(|message| Note { message }).collect(),
            assertions,
        }
    }

    /// Whether every assertion is proved.
    pub fn all_hold(&self) -> bool {
        self.all_hold
    }

    /// In the order of their places in the source.
    pub fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    /// The remarks that are printed before the verdicts.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(|it| it.message.as_str())
    }

    /// Adds a remark that is printed before the verdicts.
    pub fn note(&mut self, message: &str) {
        self.notes.insert(0, Note { message: message.to_owned() });
    }
}

impl Outcomes {
    fn verdict(&self, site: Site, data: &SiteData) -> Verdict {
        let unknown = |obstacle: &str| Verdict::Unknown { obstacle: Some(obstacle.to_owned()) };
        if hazard!("assertion-without-entries", data.entries.is_empty()) {
            return unknown(match data.is_disabled {
                _ if data.is_indirect => "this function may be called through a pointer",
                true => "the source defines NDEBUG",
                false => "clang generates no code for it: it is unused, or cannot be reached",
            });
        }
        let cannot_fail = |it: &Attempt| !it.survivors.has(Marker::Fails(site));
        let is_entered =
            |it: &Attempt| data.entries.iter().any(|&e| it.survivors.has(Marker::Enters(e)));
        let is_vacuous =
            |it: &Attempt| data.is_conditional && !it.survivors.has(Marker::Reaches(site));

        let attempts = [&self.herbrand, &self.as_written, &self.herbrand_assuming];
        let Some(proof) = attempts.into_iter().find(|it| cannot_fail(it)) else {
            let mut explanations = attempts.iter().filter_map(|it| it.explanations.of(site));
            return Verdict::Unknown { obstacle: explanations.find_map(|it| it.obstacle.clone()) };
        };
        let is_reached = proof.survivors.has(Marker::Reaches(site));
        if hazard!("dead-through-undefined", !is_reached && self.warnings.contains_key(&site)) {
            return Verdict::Unknown { obstacle: None };
        }
        let assumes_earlier = !cannot_fail(&self.herbrand) && !cannot_fail(&self.as_written);
        if assumes_earlier
            && hazard!("vacuous-after-assumption", !is_entered(proof) || is_vacuous(proof))
        {
            return unknown("a run gets there only by failing an earlier assertion");
        }
        if hazard!("assertion-not-entered", !is_entered(proof)) {
            return unknown("its function is never called");
        }
        let explanation = proof.explanations.of(site);
        let llvm_alone = cannot_fail(&self.llvm)
            || cannot_fail(&self.llvm_assuming) && !is_vacuous(&self.llvm_assuming);
        let explanation = explanation.filter(|_| !llvm_alone);
        Verdict::Holds(Proof {
            llvm_alone,
            summaries: explanation.map(|it| it.summaries.clone()).unwrap_or_default(),
            invariants: explanation.map(|it| it.invariants.clone()).unwrap_or_default(),
            vacuous: !is_reached,
            assumes_earlier,
        })
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.notes.iter().try_for_each(|note| writeln!(f, "note: {}", note.message))?;
        let (mut holding, mut by_llvm) = (0, 0);
        for assertion @ Assertion { file, line, verdict, warning, .. } in &self.assertions {
            write!(f, "{file}:{line}: assert({}) ", assertion.short_text())?;
            match verdict {
                Verdict::Holds(proof) => {
                    holding += 1;
                    by_llvm += usize::from(proof.llvm_alone);
                    writeln!(f, "{proof}")?;
                }
                Verdict::Unknown { obstacle: Some(it) } => writeln!(f, "is unknown: {it}")?,
                Verdict::Unknown { obstacle: None } => writeln!(f, "is unknown")?,
            }
            warning.iter().try_for_each(|it| writeln!(f, "{file}:{line}: warning: {it}"))?;
        }
        match self.assertions.len() {
            0 => writeln!(f, "the program has no assertions"),
            total => {
                writeln!(f, "assertions that hold: {holding} of {total}, {by_llvm} by LLVM alone")
            }
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.vacuous, self.assumes_earlier) {
            (_, true) => "holds if the assertions before it do, by ",
            (true, false) => "holds vacuously, as no run gets there, by ",
            (false, false) => "holds, by ",
        })?;
        let list = |names: &BTreeSet<String>, one, several| {
            let names = Vec::from_iter(names.iter().map(String::as_str));
            let what = if names.len() == 1 { one } else { several };
            (!names.is_empty()).then(|| format!("the {what} {}", names.join(", ")))
        };
        let grounds = [
            list(&self.invariants, "invariant", "invariants"),
            list(&self.summaries, "summary of", "summaries of"),
        ];
        match Vec::from_iter(grounds.into_iter().flatten()).join(" and ").as_str() {
            _ if self.llvm_alone => f.write_str("LLVM alone"),
            "" => f.write_str("herbrand"),
            grounds => f.write_str(grounds),
        }
    }
}
