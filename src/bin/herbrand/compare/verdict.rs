//! Whether the pass is worth turning on, as far as size and checks tell.

use serde::Serialize;

use super::figures::Figures;
use super::variants::Variants;

#[derive(Serialize)]
pub(super) struct Verdict {
    outcome: Outcome,
    pub(super) message: String,
}

/// A gain has to go beyond the control. A loss counts against the plain build.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Gain,
    Mixed,
    Nothing,
    Loss,
}

impl Verdict {
    pub(super) fn on(&Figures { text, checks, .. }: &Figures) -> Self {
        let gains = text.own_gain() > 0 || checks.own_gain() > 0;
        let (outcome, summary) = match (gains, text.change() > 0 || checks.change() > 0) {
            (true, false) => (Outcome::Gain, "gains here"),
            (true, true) => (Outcome::Mixed, "gains and loses here"),
            (false, false) => (Outcome::Nothing, "buys nothing here"),
            (false, true) => (Outcome::Loss, "buys nothing here"),
        };
        let effects = [effect(text, "byte", " of text"), effect(checks, "check", "")];
        let effects = Vec::from_iter(effects.into_iter().flatten()).join(" and ");
        let details = if effects.is_empty() { effects } else { format!(": it {effects}") };
        let message =
            format!("The pass {summary}{details}. This measures size and checks, not speed.");
        Self { outcome, message }
    }
}

fn effect(figure: Variants<u64>, noun: &str, of: &str) -> Option<String> {
    let count = figure.change().unsigned_abs();
    let amount = format!("{count} {noun}{}{of}", if count == 1 { "" } else { "s" });
    match (figure.change(), figure.own_gain()) {
        (0, _) => None,
        (1.., _) => Some(format!("adds {amount}")),
        (_, 0) => Some(format!("saves {amount} (no more than GVN)")),
        (_, own) => Some(format!("saves {amount} ({own} beyond GVN)")),
    }
}

#[cfg(test)]
mod tests {
    use super::Outcome::*;
    use super::*;

    #[test]
    fn only_what_beats_both_other_builds_is_a_gain() {
        for (text, checks, outcome, words) in [
            ([9, 9, 9], [2, 2, 2], Nothing, "buys nothing here. "),
            ([9, 12, 9], [2, 3, 2], Nothing, "buys nothing here. "),
            ([9, 4, 5], [2, 2, 2], Nothing, "nothing here: it saves 4 bytes of text (no more than"),
            ([9, 12, 10], [2, 2, 2], Loss, "buys nothing here: it adds 1 byte of text. "),
            ([9, 8, 5], [2, 2, 2], Gain, "gains here: it saves 4 bytes of text (3 beyond GVN). "),
            ([9, 9, 9], [2, 5, 1], Gain, "gains here: it saves 1 check (1 beyond GVN). "),
            ([9, 9, 11], [2, 2, 0], Mixed, "it adds 2 bytes of text and saves 2 checks"),
        ] {
            let [text, checks] =
                [text, checks].map(|[plain, gvn, pass]| Variants { plain, gvn, pass });
            let verdict = Verdict::on(&Figures { text, checks, ..Figures::default() });
            assert_eq!(verdict.outcome, outcome);
            assert!(verdict.message.contains(words), "{}", verdict.message);
        }
    }
}
