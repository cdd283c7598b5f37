//! The words and flags in which laboratories say how a test ended.

use crate::sheet::Header;
use crate::sheet::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Failed,
    RanOut,
}

impl Outcome {
    pub fn opposite(self) -> Self {
        match self {
            Self::Failed => Self::RanOut,
            Self::RanOut => Self::Failed,
        }
    }
}

const RAN_OUT: &str = "runout|runouts|run out|run outs|ran out|survived|survivor|survival|censored|suspended|\
    suspension|unbroken|unfailed|intact|no failure|non failure|not failed|no fail|did not fail|didn't fail|\
    without failure|no fracture|not fractured|not broken|no break|did not break|no rupture|durchläufer|durchlaeufer|\
    kein bruch|ohne bruch|nicht gebrochen|non rompu|non rompue";
const FAILED: &str = "failed|failure|fail|fracture|fractured|broken|broke|break|rupture|ruptured|cracked|bruch|\
    gebrochen|rompu|rompue";
/// These mean a run-out only where they stand alone.
const BRIEFLY_RAN_OUT: &str = "ro|r o|dnf|stopped|discontinued|no crack|not cracked|uncracked";
/// Words that add nothing to an outcome: "test stopped at 1e7 cycles".
const FILLERS: [&str; 10] =
    ["test", "specimen", "was", "at", "after", "cycles", "e", "x", "million", "right"];

/// What a cell says about its test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Statement {
    Blank,
    /// A flag, whose sense the header gives.
    Flag(bool),
    Says(Outcome),
    /// A remark that speaks of a run-out, but perhaps not of this test's: "retest of a run-out".
    MentionsRunOut,
    Other,
}

impl Statement {
    pub fn of(text: &str) -> Self {
        let flag = Words::new(text.trim_end_matches('.'));
        let number = text.replace(',', ".").parse::<f64>().ok();
        if flag.is_any("|–|—") {
            return Self::Blank;
        } else if number == Some(1.0) || flag.is_any("yes|y|true|t|x|✓|✔|ja|j|wahr|oui|vrai|tak") {
            return Self::Flag(true);
        } else if number == Some(0.0) || flag.is_any("no|n|false|nein|falsch|non|faux|nie") {
            return Self::Flag(false);
        }

        let spaced = Words::new(text);
        let letters = spaced.as_str().split(|c: char| !c.is_alphabetic() && c != '\'');
        let kept: Vec<_> = letters.filter(|word| !word.is_empty() && !FILLERS.contains(word)).collect();
        let words = Words::new(&kept.join(" "));
        // RO-1 is the name of a specimen.
        let is_name = kept.len() == 1 && kept[0].len() < 4 && text.contains(|c: char| c.is_ascii_digit());

        if words.is_any(RAN_OUT) || (words.is_any(BRIEFLY_RAN_OUT) && !is_name) {
            Self::Says(Outcome::RanOut)
        } else if let Some(phrase) = RAN_OUT.split('|').find(|phrase| words.has_any(phrase)) {
            let mut rest = words.as_str().to_owned();
            for phrase in RAN_OUT.split('|') {
                rest = rest.replace(phrase, " ");
            }
            let is_retest = Words::new(&rest).has_any(FAILED) || words.has_any("retest|retested|of|from");
            let opens = words.as_str().starts_with(phrase) || words.as_str().starts_with("stopped");
            if opens && !is_retest { Self::Says(Outcome::RanOut) } else { Self::MentionsRunOut }
        } else if words.has_any(FAILED) && !words.has_any("no|not|non|without|un") {
            Self::Says(Outcome::Failed)
        } else {
            Self::Other
        }
    }

    /// The same in a column of outcomes, where single letters are understood too.
    pub fn of_outcome(text: &str, topic: Topic) -> Self {
        match (text.to_lowercase().as_str(), topic) {
            // F for false is the opposite of F for failed.
            ("f", Topic::Flags(_)) => Self::Flag(false),
            ("f" | "b", Topic::Outcome) => Self::Says(Outcome::Failed),
            ("r" | "s" | "d" | "nf", Topic::Outcome) => Self::Says(Outcome::RanOut),
            ("n/a" | "na", Topic::Flags(Outcome::RanOut)) => Self::Blank,
            ("*" | "+" | ">" | "→", Topic::Flags(Outcome::RanOut)) => Self::Flag(true),
            ("none", Topic::Flags(_)) => Self::Flag(false),
            _ => Self::of(text),
        }
    }
}

/// What a header says that its column tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Topic {
    /// Whether the test had this outcome.
    Flags(Outcome),
    /// How the test ended, with no hint of what a flag would mean.
    Outcome,
    Other,
}

impl Topic {
    pub fn of(header: &Header) -> Self {
        let (name, whole) = (Words::new(&header.name()), Words::new(&header.to_string()));
        if let Some(outcome) = legend(&whole) {
            return Self::Flags(outcome);
        }

        let names_run_out =
            name.has_any(RAN_OUT) || name.has_any("censor|censoring") || name.is_any(BRIEFLY_RAN_OUT);
        let is_negated = name.has_any("no|not|non|without|kein|ohne|nicht");
        let names_failure = name.has_any(FAILED) && !(names_run_out && is_negated);
        match (names_run_out, names_failure) {
            (true, false) => Self::Flags(Outcome::RanOut),
            // "Surface failure" and "Failure mode" tell how a test failed, not whether.
            (false, true) if name.has_any("mode|type|location|site|origin|surface|internal|grip") => {
                Self::Other
            }
            (false, true) => Self::Flags(Outcome::Failed),
            (true, true) => Self::Outcome,
            (false, false) if name.has_any("status|result|outcome|event|state|ergebnis") => Self::Outcome,
            (false, false) => Self::Other,
        }
    }
}

/// The outcome for which a header such as `Status (1 = failed, 0 = run-out)` has the flag 1.
fn legend(header: &Words) -> Option<Outcome> {
    for entry in header.as_str().split(['(', ')', '[', ']', ',', ';', '/']) {
        let Some((left, right)) = entry.split_once(['=', ':']) else { continue };
        if let (Statement::Flag(flag), Statement::Says(outcome))
        | (Statement::Says(outcome), Statement::Flag(flag)) =
            (Statement::of(left.trim()), Statement::of(right.trim()))
        {
            return Some(if flag { outcome } else { outcome.opposite() });
        }
    }
    None
}
