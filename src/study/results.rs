//! What a study came to.

use crate::Summary;
use std::fmt;
use std::path::PathBuf;

/// What a study came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyResults {
    /// The cases, in the order of `study.csv`.
    pub cases: Vec<StudyCase>,
    /// The table as it is shown, with its header.
    pub(super) rows: Vec<Vec<String>>,
}

/// What one case of a study came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyCase {
    /// Each key that is swept, with its value as text.
    pub settings: Vec<(String, String)>,
    /// Its result folder.
    pub folder: PathBuf,
    /// Its summary, or why it has none.
    pub outcome: Result<Summary, String>,
}

/// The table, without the columns that are empty throughout.
impl fmt::Display for StudyResults {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut lines = vec![String::new(); self.rows.len()];
        for column in 0..self.rows[0].len() {
            if self.rows[1..].iter().all(|row| row[column].is_empty()) {
                continue;
            }
            let width = self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            for (line, row) in lines.iter_mut().zip(&self.rows) {
                *line += &format!("  {:>width$}", row[column]);
            }
        }
        writeln!(f, "{}", lines.join("\n"))
    }
}
