//! Empty rows between rows of data, where a value may have been lost.

use super::row::Row;
use std::ops::Range;

/// Some lines with nothing on them.
pub(super) struct Gap {
    pub lines: Range<usize>,
    /// Whether empty cells are written out there, as `""` or `,,`.
    pub has_cells: bool,
}

impl Gap {
    /// The gaps among the rows of a file, in their order.
    pub fn among(rows: &[Row]) -> Vec<Self> {
        let (mut gaps, mut start, mut has_cells) = (Vec::new(), 1, false);
        for row in rows {
            if row.extent() == 0 {
                has_cells |= !row.cells.is_empty();
                continue;
            }
            if row.line > start {
                gaps.push(Self { lines: start..row.line, has_cells });
            }
            (start, has_cells) = (row.line + 1, false);
        }
        gaps
    }

    /// Whether the lines just above and just below are both among some rows.
    pub fn is_between(&self, rows: &[Row]) -> bool {
        let has = |line: usize| rows.binary_search_by_key(&line, |row| row.line).is_ok();
        has(self.lines.start - 1) && has(self.lines.end)
    }
}
