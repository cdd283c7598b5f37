//! Numbers as people write them.

/// How a file marks decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Point,
    Comma,
    /// Every comma stands before three digits, and nothing shows what it means.
    Unsure,
    /// Both marks are in use, so each cell must speak for itself.
    Mixed,
}

/// A cell without the spaces and apostrophes that group thousands, and with a plain minus.
fn tidy(cell: &str) -> String {
    let cell = cell.trim_start_matches('=').trim_matches('"').replace('−', "-");
    let groups: Vec<_> = cell.split([' ', '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}']).collect();
    let thousands = |group: &&str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if groups[1..].iter().all(thousands) { groups.concat() } else { cell }
}

/// Whether a mark could group thousands: three digits after each, and one to three before the first.
fn could_group(digits: &str, mark: char) -> bool {
    let mut groups = digits.trim_start_matches(['-', '+']).split(mark);
    let starts = groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && first.bytes().all(|byte| byte.is_ascii_digit())
    });
    starts && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()))
}

fn parse(cell: &str, decimal: char, grouping: char) -> Option<f64> {
    let cell = tidy(cell);
    let (whole, fraction) = cell.split_once(decimal).unwrap_or((&cell, ""));
    let whole = if could_group(whole, grouping) { whole.replace(grouping, "") } else { whole.to_owned() };
    let plain = if cell.contains(decimal) { format!("{whole}.{fraction}") } else { whole };
    let has_stray_point = grouping == '.' && !cell.contains(decimal) && plain.contains('.');
    plain.replace(['d', 'D'], "e").parse().ok().filter(|value: &f64| value.abs() < 1e30 && !has_stray_point)
}

/// How many cells are numbers in either style.
pub(super) fn count(cells: &[String]) -> usize {
    cells.iter().filter(|cell| parse(cell, '.', ',').or_else(|| parse(cell, ',', '.')).is_some()).count()
}

/// Whether a row is a sum or a mean of those above.
pub(super) fn is_total(cells: &[String]) -> bool {
    cells.iter().any(|cell| {
        ["total", "sum", "mean", "average"].iter().any(|word| cell.to_lowercase().starts_with(word))
    })
}

impl Style {
    /// The style of the cells that can be read in one way only.
    pub fn of<'a>(cells: impl Iterator<Item = &'a String>) -> Self {
        let (mut points, mut commas, mut unsure) = (0, 0, false);
        for cell in cells.filter(|cell| cell.contains(['.', ','])) {
            match (parse(cell, '.', ','), parse(cell, ',', '.')) {
                (Some(_), None) => points += 1,
                (None, Some(_)) => commas += 1,
                (Some(_), Some(_)) => unsure |= cell.contains(','),
                (None, None) => {}
            }
        }
        match (points, commas) {
            (0, 0) if unsure => Self::Unsure,
            (0, 1..) => Self::Comma,
            (1.., 1..) => Self::Mixed,
            _ => Self::Point,
        }
    }

    /// The number in a cell; `None` if it is empty or marked as missing. An error holds the fault and its cure.
    pub fn parse(self, cell: &str) -> Result<Option<f64>, (&'static str, &'static str)> {
        if ["", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none"].contains(&cell.to_lowercase().as_str())
        {
            return Ok(None);
        }
        let (by_point, by_comma) = (parse(cell, '.', ','), parse(cell, ',', '.'));
        let is_ambiguous = by_point.zip(by_comma).is_some_and(|(point, comma)| point != comma);
        if is_ambiguous && (self == Self::Mixed || (self == Self::Unsure && cell.contains(','))) {
            return Err((
                "has a mark that could stand for decimals or thousands",
                "save the file with a point for decimals, and nothing between thousands",
            ));
        }
        let value = if self == Self::Comma { by_comma } else { by_point.or(by_comma) };
        value.map(Some).ok_or((
            "is not a number like the others",
            "mend it, or remove the row; units belong in the header",
        ))
    }
}
