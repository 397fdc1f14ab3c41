//! Finds the assertions that held in a baseline and no longer do.
//!
//! An assertion is known by its file, its function and its condition, and duplicates by their order.
//! That does not always say which is which: if one of two duplicates is left, either may have been
//! deleted, and an assertion that is new in one function may have come from another. A false alarm
//! costs an update of the baseline, while a missed one loses a proof for good. So an unknown
//! assertion is a regression whenever it *may* be one that held.

use std::collections::{BTreeMap, BTreeSet};

use super::{Entry, Name};

#[derive(Default)]
pub(in crate::check) struct Comparison<'a> {
    /// In the order of the run's assertions.
    pub(in crate::check) regressions: Vec<Regression<'a>>,
    /// How many proofs the baseline does not guard under their present names.
    pub(in crate::check) new_proofs: usize,
    /// For each file of the baseline, how many that held are no longer found under their names.
    pub(in crate::check) missing: BTreeMap<&'a str, usize>,
    /// The baseline has assertions, and the run has none.
    pub(in crate::check) has_lost_all: bool,
}

pub(in crate::check) struct Regression<'a> {
    /// Its place among the run's assertions.
    pub(in crate::check) index: usize,
    /// What it is taken to have been.
    pub(in crate::check) was: &'a Entry,
    /// It may as well be another assertion with that condition.
    pub(in crate::check) is_guess: bool,
}

impl Comparison<'_> {
    pub(in crate::check) fn passes(&self) -> bool {
        self.regressions.is_empty() && !self.has_lost_all
    }
}

/// The assertions of one name, in the order of the source.
#[derive(Default)]
struct Duplicates<'a> {
    before: Vec<&'a Entry>,
    /// The place of each among the run's assertions, and whether it holds.
    now: Vec<(usize, bool)>,
}

/// `is_expanded` tells whether macros have made the condition at an index of `run`.
pub(super) fn compare<'a>(
    baseline: &'a [Entry],
    run: &[Entry],
    is_expanded: impl Fn(usize) -> bool,
) -> Comparison<'a> {
    let mut by_name = BTreeMap::<Name, Duplicates>::new();
    for entry in baseline {
        by_name.entry(entry.name()).or_default().before.push(entry);
    }
    for (index, entry) in run.iter().enumerate() {
        by_name.entry(entry.name()).or_default().now.push((index, entry.holds));
    }
    let has_lost_all = run.is_empty() && !baseline.is_empty();
    let mut comparison = Comparison { has_lost_all, ..Comparison::default() };
    by_name.values().for_each(|duplicates| duplicates.count_changes(&mut comparison));

    follow_renamed_files(&mut by_name, baseline, run);
    // Where a proof may have left, by condition and by function.
    let (mut origins, mut gone) = (BTreeMap::<&str, Vec<&Duplicates>>::new(), BTreeMap::new());
    for (name, duplicates) in &by_name {
        if duplicates.now.len() < duplicates.before.len()
            && let Some(proof) = first_proof(&duplicates.before)
        {
            origins.entry(&name.condition).or_default().push(duplicates);
            gone.entry((name.file, name.function)).or_insert(proof);
        }
    }
    for (name, duplicates) in &by_name {
        let origins = origins.get(&*name.condition).map_or(&[][..], Vec::as_slice);
        comparison.regressions.extend(duplicates.regressions(origins));
        // A macro may have changed the condition of an assertion that nobody has edited.
        if let Some(&was) = gone.get(&(name.file, name.function)).filter(|_| duplicates.has_grown())
        {
            let suspects =
                duplicates.now.iter().filter(|&&(index, holds)| !holds && is_expanded(index));
            comparison.regressions.extend(suspects.map(|&(index, _)| Regression {
                index,
                was,
                is_guess: true,
            }));
        }
    }
    comparison.regressions.sort_by_key(|it| it.index);
    comparison.regressions.dedup_by_key(|it| it.index);
    comparison
}

/// Joins the duplicates of a file that only the baseline has to those of a file that only the run has,
/// if their function and condition leave no choice.
fn follow_renamed_files(
    by_name: &mut BTreeMap<Name, Duplicates>,
    baseline: &[Entry],
    run: &[Entry],
) {
    let [old_files, new_files] =
        [baseline, run].map(|entries| BTreeSet::from_iter(entries.iter().map(|it| &*it.file)));
    let mut candidates = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
    for (name, duplicates) in by_name {
        let (gone, new) = candidates.entry((name.function, &name.condition)).or_default();
        if !new_files.contains(name.file) {
            gone.push(duplicates);
        } else if !old_files.contains(name.file) {
            new.push(duplicates);
        }
    }
    for (gone, new) in candidates.values_mut() {
        if let ([gone], [new]) = (&mut gone[..], &mut new[..]) {
            new.before.append(&mut gone.before);
        }
    }
}

fn first_proof<'a>(entries: &[&'a Entry]) -> Option<&'a Entry> {
    entries.iter().copied().find(|it| it.holds)
}

impl<'a> Duplicates<'a> {
    fn count_changes(&self, comparison: &mut Comparison<'a>) {
        let held = self.before.iter().filter(|it| it.holds).count();
        let hold = self.now.iter().filter(|(_, holds)| *holds).count();
        comparison.new_proofs += hold.saturating_sub(held);
        let fewer = self.before.len().saturating_sub(self.now.len());
        let missing = fewer.min(held.saturating_sub(hold));
        if missing > 0 {
            *comparison.missing.entry(&self.before[0].file).or_default() += missing;
        }
    }

    fn regressions(&self, origins: &[&Self]) -> impl Iterator<Item = Regression<'a>> {
        let unknown = self.now.iter().enumerate().filter(|(_, (_, holds))| !holds);
        unknown.filter_map(move |(place, &(index, _))| {
            let candidates = self.candidates(place);
            if let Some(was) = first_proof(candidates) {
                let is_guess = self.has_grown() || candidates.iter().any(|it| !it.holds);
                return Some(Regression { index, was, is_guess });
            }
            let was = origins.iter().find_map(|origin| self.proof_from(origin, place))?;
            Some(Regression { index, was, is_guess: true })
        })
    }

    fn has_grown(&self) -> bool {
        self.now.len() > self.before.len()
    }

    /// What the twin at `place` may have been, wherever others were added or deleted.
    fn candidates(&self, place: usize) -> &[&'a Entry] {
        let (before, now) = (self.before.len(), self.now.len());
        let (added, deleted) = (now.saturating_sub(before), before.saturating_sub(now));
        &self.before[place.saturating_sub(added)..before.min(place + deleted + 1)]
    }

    /// A proof that may have left `origin` to become the twin at `place`.
    fn proof_from(&self, origin: &Self, place: usize) -> Option<&'a Entry> {
        let is_renamed = self.before.is_empty()
            && origin.now.is_empty()
            && origin.before.len() == self.now.len();
        match is_renamed {
            true => first_proof(&origin.before[place..=place]),
            false => first_proof(&origin.before).filter(|_| self.has_grown()),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    /// Macros have made the conditions that begin with a digit.
    fn compare<'a>(baseline: &'a [Entry], run: &[Entry]) -> Comparison<'a> {
        super::compare(baseline, run, |it| run[it].text.starts_with(char::is_numeric))
    }

    /// In `+a/f/p -a/g/q`, `p` holds in the function `f` of the file `a`, and `q` is unknown.
    fn entries(text: &str) -> Vec<Entry> {
        let entry = |word: &str| {
            let [file, function, text] = Vec::from_iter(word[1..].split('/'))[..] else { panic!() };
            let (text, holds) = (text.replace('_', " "), word.starts_with('+'));
            Entry { file: file.into(), function: function.into(), text, holds }
        };
        text.split_whitespace().map(entry).collect()
    }

    /// `expected` has the indices of the regressions, with a `?` after each guess.
    #[track_caller]
    fn check(baseline: &str, run: &str, expected: &str) {
        let show = |it: &Regression| format!("{}{}", it.index, if it.is_guess { "?" } else { "" });
        let baseline = entries(baseline);
        let found = Vec::from_iter(compare(&baseline, &entries(run)).regressions.iter().map(show));
        assert_eq!(found.join(" "), expected);
    }

    #[test]
    fn only_a_lost_proof_is_a_regression() {
        check("+a/f/p -a/f/q", "-a/f/q +a/f/p", "");
        check("+a/f/p -a/f/q", "-a/f/q -a/f/p", "1");
        check("+a/f/p -a/f/q", "+a/f/q -a/f/r", "");
        check("+a/f/p==q", "-a/f/p_==_q", "0");
    }

    #[test]
    fn duplicates_are_told_by_their_order() {
        check("+a/f/p -a/f/p", "+a/f/p -a/f/p", "");
        check("+a/f/p -a/f/p", "-a/f/p +a/f/p", "0");
        check("+a/f/p +a/f/p", "-a/f/p", "0");
        check("+a/f/p -a/f/p", "+a/f/p", "");
        check("+a/f/p -a/f/p", "-a/f/p", "0?");
        check("+a/f/p", "+a/f/p -a/f/p", "1?");
        check("+a/f/p -a/f/p", "+a/f/p +a/f/p -a/f/p", "");
    }

    #[test]
    fn other_functions_have_their_own_assertions() {
        check("+a/f/p", "+a/f/p -a/g/p -b/f/p", "");
        check("+a/f/p -a/g/p", "-a/g/p", "");
        check("+a/f/p -a/g/p", "-a/f/p +a/g/p", "0");
        check("+a/f/p -b/f/p", "-b/f/p", "");
    }

    #[test]
    fn a_proof_is_followed_where_it_goes() {
        check("+a/f/p -a/f/p", "+a/g/p -a/g/p", "");
        check("+a/f/p -a/f/p", "-a/g/p +a/g/p", "0?");
        check("+a/f/p -a/g/p", "+b/f/p -b/g/p", "");
        check("+a/f/p -a/g/p", "-b/f/p +b/g/p", "0");
        check("+a/f/p -b/f/p", "-c/f/p +d/f/p", "0?");
        check("+a/f/p +a/f/p", "+a/f/p -b/g/p", "1?");
        check("+a/f/p -a//p", "-a//p -a//p", "0? 1?");
    }

    #[test]
    fn a_macro_may_change_a_condition() {
        check("+a/f/1", "-a/f/2", "0?");
        check("+a/f/1", "+a/f/2", "");
        check("+a/f/1", "-a/f/p", "");
        check("+a/f/1", "+a/f/1 -a/f/2", "");
        check("+a/f/1 -a/f/2", "-a/f/2 -a/g/3", "");
    }

    #[test]
    fn changes_are_counted() {
        let baseline = entries("+a/f/p +a/f/q -a/f/r -a/f/s +b/f/t +b/g/t");
        let comparison = compare(&baseline, &entries("-a/f/p +a/f/r +a/g/u"));
        assert_eq!(comparison.new_proofs, 2);
        assert_eq!(Vec::from_iter(comparison.missing), [("a", 1), ("b", 2)]);
        assert!(!compare(&baseline, &[]).passes());
        assert!(compare(&[], &[]).passes());
    }

    fn any_entries(most: usize) -> impl Strategy<Value = Vec<Entry>> {
        vec("[-+][ab]/[fg]/[pq]", 1..most).prop_map(|words| entries(&words.join(" ")))
    }

    proptest! {
        #[test]
        fn a_run_passes_its_own_baseline(run in any_entries(12)) {
            let comparison = compare(&run, &run);
            prop_assert!(comparison.passes());
            prop_assert!(comparison.new_proofs == 0 && comparison.missing.is_empty());
        }

        #[test]
        fn no_edit_hides_a_regression(
            baseline in any_entries(12),
            verdicts in vec(any::<bool>(), 12),
            added in any_entries(4),
            (edit, place) in (0..5, 0..12_usize),
        ) {
            // Each assertion of the run, with whether it held.
            let again = |(old, holds): (&Entry, _)| (Entry { holds, ..old.clone() }, old.holds);
            let mut run = Vec::from_iter(baseline.iter().zip(verdicts).map(again));
            let place = place % run.len();
            let edited = run[place].0.clone();
            let in_file = run.iter_mut().map(|it| &mut it.0).filter(|it| it.file == edited.file);
            match edit {
                0 => in_file.for_each(|it| it.file = "c".into()),
                1 => in_file
                    .filter(|it| it.function == edited.function)
                    .for_each(|it| it.function = "h".into()),
                2 => run[place].0.function.clear(),
                3 => drop(run.remove(place)),
                _ => drop(run.splice(place..place, added.into_iter().map(|it| (it, false)))),
            }
            let (run, held): (Vec<_>, Vec<_>) = run.into_iter().unzip();
            let regressions = compare(&baseline, &run).regressions;
            for index in (0..run.len()).filter(|&it| held[it] && !run[it].holds) {
                prop_assert!(regressions.iter().any(|it| it.index == index));
            }
        }
    }
}
