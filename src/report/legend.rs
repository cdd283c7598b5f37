//! The legend of a plot. It stands under the axes, where it can cover nothing.

/// The size of its letters, and a width that an average one stays under.
pub(super) const FONT: i32 = 15;
const LETTER: i32 = 9;
pub(super) const LINE: i32 = 21;
/// The room for the sample before a label, and after the label.
pub(super) const SAMPLE: i32 = 28;
const GAP: i32 = 10;

/// One label, broken into lines that fit.
pub(super) struct Entry {
    pub left: i32,
    pub row: i32,
    pub lines: Vec<String>,
}

/// Sets labels in rows of a width, and counts the rows.
pub(super) fn lay_out<'a>(labels: impl Iterator<Item = &'a str>, width: i32) -> (Vec<Entry>, i32) {
    let (mut entries, mut left, mut row, mut rows) = (Vec::new(), 0, 0, 0);
    for label in labels {
        let letters: Vec<_> = label.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        let own = SAMPLE + LETTER * letters.len() as i32;
        if left > 0 && left + own > width {
            (left, row) = (0, rows);
        }
        let lines: Vec<String> =
            letters.chunks(((width - SAMPLE) / LETTER) as usize).map(|line| line.iter().collect()).collect();
        rows = row + lines.len() as i32;
        entries.push(Entry { left, row, lines });
        left += own + GAP;
    }
    (entries, rows)
}
