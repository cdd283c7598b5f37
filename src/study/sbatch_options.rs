//! The user's options for `sbatch`, read as `sbatch` reads them.
//!
//! Of a repeated option `sbatch` takes the last, without a word. So each one is passed on, merged with karb's
//! own, or refused.

use crate::InputError;

/// The long options that take no value, or take one only after `=`.
const FLAGS: [&str; 24] = [
    "consolidate-segments",
    "contiguous",
    "exclusive",
    "get-user-env",
    "help",
    "hold",
    "ignore-pbs",
    "nice",
    "no-kill",
    "no-requeue",
    "oom-kill-step",
    "overcommit",
    "oversubscribe",
    "parsable",
    "propagate",
    "quiet",
    "reboot",
    "requeue",
    "spread-job",
    "spread-segments",
    "stepmgr",
    "use-min-nodes",
    "verbose",
    "wait",
];
/// The short options that take no value.
const SHORT_FLAGS: &str = "hHIOQsvVW";
/// The short option whose value, if it has one, is joined to it.
const NO_KILL: char = 'k';
/// The options with which `sbatch` submits no job, or another than karb's script.
const NO_JOB: [&str; 5] = ["wrap", "test-only", "help", "usage", "version"];

/// What the user asks of `sbatch`.
#[derive(Debug, Default)]
pub(super) struct SbatchOptions {
    /// The words to pass on.
    pub words: Vec<String>,
    /// The user's `--array`.
    array: Option<String>,
    pub names_job: bool,
    pub names_output: bool,
}

/// One option, and the words that give it.
struct SbatchOption {
    /// The long name, or as much of it as was written; empty for a short option that karb need not know.
    name: String,
    value: Option<String>,
    words: Vec<String>,
}

impl SbatchOption {
    /// `sbatch` accepts the start of a name for the whole.
    fn is(&self, name: &str) -> bool {
        !self.name.is_empty() && name.starts_with(&self.name)
    }
}

impl SbatchOptions {
    /// Reads the options of the command line, and those of the environment that karb's own would override.
    pub fn read(words: &[String]) -> Result<Self, InputError> {
        let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
        let mut options = Self {
            words: Vec::new(),
            array: variable("SBATCH_ARRAY_INX"),
            names_job: variable("SBATCH_JOB_NAME").is_some(),
            names_output: variable("SBATCH_OUTPUT").is_some(),
        };

        for option in split(words)? {
            if NO_JOB.iter().any(|name| option.is(name)) {
                return Err(refusal(&option.words.join(" "), "with it no case would be run", "leave it out"));
            }
            options.names_job |= option.is("job-name");
            options.names_output |= option.is("output");
            if option.is("array") {
                options.array = Some(option.value.unwrap_or_default());
            } else if !option.is("quiet") {
                // `--quiet` would hide the job's number, by which karb knows that it was accepted.
                options.words.extend(option.words);
            }
        }
        Ok(options)
    }

    /// The most tasks that may run at once, by the user's `--array`.
    ///
    /// karb numbers the tasks itself, so any indices there must stand for all the cases, or all that are missing.
    pub fn throttle(&self, cases: usize, missing: usize) -> Result<Option<usize>, InputError> {
        let Some(array) = &self.array else { return Ok(None) };
        let refuse = |problem: &str| {
            let cure = "karb gives each missing case a task; to run at most 2 at once, write --array=%2";
            refusal(&format!("--array={array}"), problem, cure)
        };

        let (indices, throttle) = match array.split_once('%') {
            None => (array.as_str(), None),
            Some((indices, limit)) => match limit.parse() {
                Ok(limit) if limit > 0 => (indices, Some(limit)),
                _ => return Err(refuse("the limit after % must be a whole number above zero")),
            },
        };
        let is_left_to_karb = indices.is_empty() && throttle.is_some();
        let covers_all = tasks_in(indices).is_some_and(|tasks| tasks >= cases || tasks == missing);
        if !is_left_to_karb && !covers_all {
            return Err(refuse(&format!("its indices are not those of the study's {cases} cases")));
        }
        Ok(throttle)
    }
}

/// The number of tasks in a range that counts from 0 or from 1.
fn tasks_in(indices: &str) -> Option<usize> {
    let (first, last) = indices.split_once('-').unwrap_or((indices, indices));
    let (first, last): (usize, usize) = (first.parse().ok()?, last.parse().ok()?);
    (first <= 1 && first <= last).then(|| (last - first).saturating_add(1))
}

/// Groups words into options, as `getopt_long` does.
fn split(words: &[String]) -> Result<Vec<SbatchOption>, InputError> {
    let mut options = Vec::new();
    let mut words = words.iter().peekable();
    while let Some(word) = words.next() {
        if let Some(long) = word.strip_prefix("--").filter(|long| !long.is_empty()) {
            let mut option = SbatchOption { name: long.into(), value: None, words: vec![word.clone()] };
            if let Some((name, value)) = long.split_once('=') {
                option.name = name.into();
                option.value = Some(value.into());
            } else if !FLAGS.iter().any(|flag| option.is(flag)) {
                // A site's plugins add flags, so an option that follows is not taken for a value.
                option.value = words.next_if(|next| !next.starts_with('-')).cloned();
                option.words.extend(option.value.clone());
            }
            options.push(option);
        } else if word.starts_with('-') && word != "-" && word != "--" {
            split_short(&word[1..], &mut words, &mut options)?;
        } else {
            return Err(refusal(
                word,
                "it is no option, and karb supplies the script of the job",
                "give each option as --name=value",
            ));
        }
    }
    Ok(options)
}

/// Reads letters such as the `Hc4` of `-Hc4`. The first that takes a value has the rest, or else the next word.
fn split_short<'a>(
    letters: &str,
    words: &mut impl Iterator<Item = &'a String>,
    options: &mut Vec<SbatchOption>,
) -> Result<(), InputError> {
    for (index, letter) in letters.char_indices() {
        let name = match letter {
            'a' => "array",
            'h' => "help",
            'J' => "job-name",
            'o' => "output",
            'Q' => "quiet",
            'V' => "version",
            _ => "",
        };
        let mut option = SbatchOption { name: name.into(), value: None, words: vec![format!("-{letter}")] };
        if SHORT_FLAGS.contains(letter) {
            options.push(option);
            continue;
        }

        let rest = &letters[index + letter.len_utf8()..];
        if !rest.is_empty() || letter == NO_KILL {
            option.words[0] += rest;
            option.value = Some(rest.into());
        } else if let Some(value) = words.next() {
            option.words.push(value.clone());
            option.value = Some(value.clone());
        } else {
            return Err(refusal(&option.words[0], "it has no value", "write one after it"));
        }
        options.push(option);
        break;
    }
    Ok(())
}

fn refusal(option: &str, reason: &str, cure: &str) -> InputError {
    InputError::new(format!("`{option}` cannot be passed to sbatch: {reason}"), "--slurm", cure)
}
