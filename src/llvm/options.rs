//! The one grammar of `herbrand-eq<...>` and `HERBRAND_OPTIONS`.
//!
//! Options are separated by `;` or `,`. A switch is `name` or `no-name`; a budget is `name=number`.
//! The option `trace=name` takes the name of a function.

use std::fmt;
use std::ops::Index;

/// Declares an enum whose variants have names.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $name {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)*];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}

named! {
    /// A kind of rewrite. Each has a switch, which is on by default.
    RewriteKind {
        /// An operation or a phi is replaced by an equal value.
        Values = "values",
        /// Computations that run side by side are merged, losing the flags in which they differ.
        Twins = "twins",
        Loads = "loads",
        /// The result of a call is replaced by what it is known to be, or by an earlier call's.
        Calls = "calls",
        Arguments = "arguments",
        /// A comparison of equal values is folded.
        Compares = "compares",
        /// A comparison is folded, or given an equal operand, by what has been tested before.
        Conditions = "conditions",
        /// A load or a call is moved out of a loop.
        Hoists = "hoists",
        Stores = "stores",
        /// A parameter gets that attribute.
        NoAlias = "noalias",
        /// A private copy of an ODR function is called.
        Copies = "copies",
    }
}

named! {
    /// Any other switch. Only `profit`, `linear`, `orderings` and `solver` are on by default.
    Switch {
        Profit = "profit",
        Linear = "linear",
        /// Without it, conditions are decided by equalities alone.
        Orderings = "orderings",
        /// Without it, congruence gets no help from the paper's solver.
        Solver = "solver",
        /// Only the paper's class of programs is understood.
        Paper = "paper",
        /// Only the rewrites that unlock other passes are made.
        Early = "early",
        /// Only the functions around those that the last follow-up changed are looked at.
        Revisit = "revisit",
        /// No rewrite is made, but the follow-up passes run as if.
        Control = "control",
        /// In a default pipeline, GVN and NewGVN run in place of the rounds.
        Gvn = "gvn",
        SingleThread = "single-thread",
        MainOnce = "main-once",
        Verify = "verify",
        /// Nothing is edited, and a remark tells the refinement tester all that the pass believes.
        Beliefs = "beliefs",
        Stats = "stats",
        Timing = "timing",
        InjectPanic = "inject-panic",
    }
}

named! {
    /// A budget, in steps for each question.
    Limit {
        Proof = "proof-steps",
        Conditions = "condition-steps",
        Orderings = "ordering-steps",
        Memory = "memory-steps",
        Callers = "caller-depth",
        Leaders = "leader-tries",
        Phis = "phi-steps",
        Targets = "target-steps",
        Profit = "profit-steps",
    }
}

impl Limit {
    /// These bound the cost of the pass, and are round numbers rather than optima. `stats` shows
    /// how often each runs out.
    fn default_steps(self) -> u64 {
        match self {
            Self::Proof => 2000,
            Self::Conditions => 32,
            Self::Orderings => 1024,
            Self::Memory => 1000,
            Self::Callers => 3,
            Self::Leaders => 8,
            Self::Phis => 64,
            Self::Targets => 256,
            Self::Profit => 2000,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Options {
    rewrites: [bool; RewriteKind::ALL.len()],
    switches: [bool; Switch::ALL.len()],
    limits: [u64; Limit::ALL.len()],
    /// The symbol of the function whose decisions are printed.
    pub(crate) traced: Option<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            rewrites: [true; RewriteKind::ALL.len()],
            switches: std::array::from_fn(|index| {
                matches!(
                    Switch::ALL[index],
                    Switch::Profit | Switch::Linear | Switch::Orderings | Switch::Solver
                )
            }),
            limits: std::array::from_fn(|index| Limit::ALL[index].default_steps()),
            traced: None,
        }
    }
}

impl Options {
    /// The paper's class has no arithmetic.
    pub(crate) fn wants_arithmetic(&self) -> bool {
        self[Switch::Linear] && !self[Switch::Paper]
    }

    /// What sets the output of this round apart from that of the others.
    pub(crate) fn round(&self) -> &'static str {
        match (self[Switch::Revisit], self[Switch::Early]) {
            (true, _) => " (revisit)",
            (false, true) => " (early)",
            (false, false) => "",
        }
    }

    pub(crate) fn with(mut self, limit: Limit, value: u64) -> Self {
        self.limits[limit as usize] = value;
        self
    }

    /// Applies the options in `text`, later ones overriding earlier ones.
    pub(crate) fn parse(&mut self, text: &str) -> Result<(), BadOption> {
        let mut options = text.split([';', ',']).map(str::trim).filter(|option| !option.is_empty());
        options.try_for_each(|option| self.set(option).ok_or_else(|| BadOption(option.to_owned())))
    }

    /// Conditions fold comparisons, so whoever turns that off turns them off too.
    pub(crate) fn uses_conditions(&self) -> bool {
        self[RewriteKind::Conditions] && self[RewriteKind::Compares] && !self[Switch::Paper]
    }

    pub(crate) fn uses_orderings(&self) -> bool {
        self.uses_conditions() && self[Switch::Orderings]
    }

    fn set(&mut self, option: &str) -> Option<()> {
        if let Some((name, value)) = option.split_once('=') {
            let (name, value) = (name.trim_end(), value.trim_start());
            if name == "trace" {
                // A bracket would end the name of the pass in a pipeline.
                let is_symbol = !value.is_empty() && !value.contains(['<', '>', '(', ')']);
                self.traced = Some(is_symbol.then(|| value.to_owned())?);
            } else {
                let index = Limit::ALL.iter().position(|limit| limit.name() == name)?;
                self.limits[index] = value.parse().ok()?;
            }
            return Some(());
        }
        let name = option.strip_prefix("no-").unwrap_or(option);
        let switch = match RewriteKind::ALL.iter().position(|kind| kind.name() == name) {
            Some(index) => &mut self.rewrites[index],
            None => {
                &mut self.switches[Switch::ALL.iter().position(|switch| switch.name() == name)?]
            }
        };
        *switch = name == option;
        Some(())
    }
}

impl Index<RewriteKind> for Options {
    type Output = bool;

    fn index(&self, kind: RewriteKind) -> &bool {
        &self.rewrites[kind as usize]
    }
}

impl Index<Switch> for Options {
    type Output = bool;

    fn index(&self, switch: Switch) -> &bool {
        &self.switches[switch as usize]
    }
}

impl Index<Limit> for Options {
    type Output = u64;

    fn index(&self, limit: Limit) -> &u64 {
        &self.limits[limit as usize]
    }
}

/// An option that is not in the grammar.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct BadOption(String);

impl fmt::Display for BadOption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = RewriteKind::ALL.iter().map(|kind| kind.name());
        let switches: Vec<_> =
            kinds.chain(Switch::ALL.iter().map(|switch| switch.name())).collect();
        let limits: Vec<_> = Limit::ALL.iter().map(|limit| format!("{}=N", limit.name())).collect();
        write!(
            f,
            "invalid option '{}'. Switches (turn one off with no-NAME): {}. Budgets (N is a whole number): {}. \
             Tracing (NAME is the symbol of a function): trace=NAME",
            self.0.escape_debug(),
            switches.join(", "),
            limits.join(", ")
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Options, BadOption> {
        let mut options = Options::default();
        options.parse(text).map(|()| options)
    }

    #[test]
    fn later_options_override_earlier_ones() {
        let options = parse(" no-loads; verify,proof-steps = 7;;no-calls,calls,").unwrap();
        assert!(
            !options[RewriteKind::Loads] && options[RewriteKind::Calls] && options[Switch::Verify]
        );
        assert_eq!(options[Limit::Proof], 7);
        assert_eq!(parse(""), Ok(Options::default()));
    }

    #[test]
    fn a_bad_option_is_named_beside_the_valid_ones() {
        for text in [
            "verfy",
            "no-",
            "no-proof-steps=1",
            "proof-steps",
            "proof-steps=-1",
            "verify=1",
            "trace",
            "trace=",
            "trace=f<int>",
        ] {
            let message = parse(text).unwrap_err().to_string();
            assert!(message.contains(&format!("'{text}'")) && message.contains("memory-steps=N"));
        }
    }
}
