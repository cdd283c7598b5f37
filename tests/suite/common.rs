//! Running the binary in a scratch folder.

use assert_cmd::Command;
use karb::{Model, Results};
use std::fs;
use std::path::PathBuf;
use tempfile::TempDir;

pub const HEADLINE: &str = include_str!("../../models/beam.toml");

/// A folder that holds `model.toml`.
pub struct Scratch(TempDir);

pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new(model: impl AsRef<[u8]>) -> Self {
        let scratch = Self(TempDir::new().unwrap());
        scratch.write("model.toml", model);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// Runs karb with arguments that are separated by spaces.
    pub fn karb(&self, arguments: &str) -> Outcome {
        self.output(Command::new(env!("CARGO_BIN_EXE_karb")).args(arguments.split(' ')))
    }

    /// Runs karb from a shell, after some commands that set its limits.
    pub fn in_shell(&self, before: &str, arguments: &str) -> Outcome {
        let script = format!("{before}; exec \"$0\" {arguments}");
        self.output(Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_karb")]))
    }

    fn output(&self, command: &mut Command) -> Outcome {
        let output = command.current_dir(self.0.path()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Runs karb, which must succeed, and returns its standard output.
    pub fn ok(&self, arguments: &str) -> String {
        let outcome = self.karb(arguments);
        assert_eq!(outcome.status, Some(0), "{arguments}: {}{}", outcome.stdout, outcome.stderr);
        outcome.stdout
    }
}

/// Runs a model through the library, with settings.
pub fn solve(model: &str, settings: &[&str]) -> Results {
    let scratch = Scratch::new(model);
    karb::run(&Model::open_with(scratch.path("model.toml"), settings).unwrap()).unwrap()
}

/// The headline model without its growth law.
pub fn without_growth() -> &'static str {
    HEADLINE.split("[growth]").next().unwrap()
}

#[track_caller]
pub fn assert_close(value: impl Into<Option<f64>>, expected: impl Into<Option<f64>>, share: f64) {
    let (value, expected) = (value.into().unwrap(), expected.into().unwrap());
    assert!((value / expected - 1.0).abs() <= share, "{value} is not within {share} of {expected}");
}
