//! Numbers as people write them.

/// Marks that can only stand between thousands.
const SEPARATORS: [char; 9] = [' ', '\'', '’', '`', '´', '_', '\u{a0}', '\u{202f}', '\u{2009}'];
const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
/// No measurement comes near this, but loggers write such values for a fault.
const LARGEST: f64 = 1e30;
/// Longer text is a sentence, whatever numbers it holds.
const LONGEST_REMARK: usize = 48;

/// A mark that stands before the decimals. The other one may then stand between thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// The number in a text, if its decimals follow this mark.
pub(super) fn parse(text: &str, decimal: Mark) -> Option<f64> {
    let is_plain = !text.contains(decimal.other().symbol());
    let value = match text.parse::<f64>() {
        Ok(value) if is_plain => value,
        _ => parse_spelling(text, decimal)?,
    };
    (value.abs() < LARGEST).then_some(value)
}

/// The number in a text under either mark, the point first.
pub(super) fn parse_either(text: &str) -> Option<f64> {
    parse(text, Mark::Point).or_else(|| parse(text, Mark::Comma))
}

fn parse_spelling(text: &str, decimal: Mark) -> Option<f64> {
    if !text.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let text = with_plain_exponent(&with_plain_sign(text));

    let digits_end = text.find([decimal.symbol(), 'e']).unwrap_or(text.len());
    let (whole, rest) = text.split_at(digits_end);
    let grouping = decimal.other().symbol();
    if rest.contains(grouping) {
        return None;
    }

    let groups: Vec<_> = whole.split(|c| c == grouping || SEPARATORS.contains(&c)).collect();
    // Nobody groups the digits before an exponent, so 1.234e-5 has decimals.
    if groups.len() > 1 && (!are_thousands(&groups) || rest.contains('e')) {
        return None;
    }
    (groups.concat() + &rest.replace(',', ".")).parse().ok()
}

/// Without a spreadsheet's `="…"` or a sign for degrees, and with an ASCII minus in front.
fn with_plain_sign(text: &str) -> String {
    let bare = text.trim_start_matches('=').trim_matches('"').trim_end_matches('°').trim();
    let plain = bare.replace(['−', '–'], "-");
    match plain.strip_suffix('-') {
        Some(digits) => format!("-{digits}"),
        None => plain,
    }
}

/// With Fortran's `D`, `× 10^6` and `· 10⁶` all written as `e`.
fn with_plain_exponent(text: &str) -> String {
    let mut plain = String::new();
    for c in text.chars() {
        let raised = SUPERSCRIPTS.iter().position(|&digit| digit == c);
        if (raised.is_some() || c == '⁻') && !plain.contains('^') {
            plain.push('^');
        }
        match (raised, c) {
            (Some(digit), _) => plain += &digit.to_string(),
            (None, '⁻') => plain.push('-'),
            (None, 'd' | 'D' | 'E') => plain.push('e'),
            (None, _) => plain.push(c),
        }
    }

    let Some((factor, exponent)) = plain.split_once("10^") else { return plain };
    if factor.is_empty() {
        return format!("1e{exponent}");
    }
    match factor.trim_end().strip_suffix(['x', 'X', '×', '*', '·', '⋅']) {
        Some(factor) => format!("{}e{exponent}", factor.trim_end()),
        None => plain,
    }
}

/// Whether groups of digits are thousands: 1,234,567, or 12,34,567 as in India.
fn are_thousands(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return false };
    let has_digits =
        |group: &str, count: usize| group.len() == count && group.bytes().all(|byte| byte.is_ascii_digit());

    let first = first.trim_start_matches(['-', '+']);
    let starts_well = !first.starts_with('0') && (1..=3).any(|count| has_digits(first, count));
    let is_western = middle.iter().all(|group| has_digits(group, 3));
    let is_indian = first.len() < 3 && middle.iter().all(|group| has_digits(group, 2));
    starts_well && (is_western || is_indian) && has_digits(last, 3)
}

/// A number with something written beside it, such as `>1e7` or `320 MPa`.
pub(super) struct Remarked<'a> {
    pub before: &'a str,
    pub number: &'a str,
    pub after: &'a str,
}

impl<'a> Remarked<'a> {
    /// Splits a text round the longest number that starts at its first digit.
    pub fn split(text: &'a str) -> Option<Self> {
        if text.len() > LONGEST_REMARK {
            return None;
        }
        let first_digit = text.find(|c: char| c.is_ascii_digit())?;
        let before = &text[..first_digit];
        let before = before.strip_suffix(['-', '−']).unwrap_or(before);

        let rest = &text[before.len()..];
        for (at, digit) in rest.char_indices().rev().filter(|(_, c)| c.is_numeric()) {
            let (number, after) = rest.split_at(at + digit.len_utf8());
            if parse_either(number).is_some() {
                return Some(Self { before, number, after });
            }
        }
        None
    }

    /// Whether the text is meant as a value, unlike a name (`S1`, `2a`), a date or a time.
    pub fn is_value(&self) -> bool {
        const HEDGES: [&str; 5] = ["about", "approx", "ca", "circa", "over"];
        let is_signs = |text: &str| text.chars().all(|c| " <>=≤≥~≈()+*†%→↑".contains(c));

        let before = self.before.trim_end_matches([' ', '.']).to_lowercase();
        let is_words = self.after.starts_with(' ')
            && self.after.split_whitespace().count() <= 2
            && (self.after.contains("/m") || !self.after.contains(|c: char| c.is_ascii_digit()));
        (is_signs(&before) || HEDGES.contains(&before.as_str())) && (is_signs(self.after) || is_words)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_number_agree() {
        let spellings = "1520000|1,520,000|1.520.000|1 520 000|1'520'000.0|1\u{202f}520\u{202f}000,00|15,20,000|\
                         1_520_000|1.52e6|1,52E+06|1.52D6|1.52 × 10^6|1,52·10⁶|=\"1520000\"";
        for text in spellings.split('|') {
            assert_eq!(parse_either(text), Some(1.52e6), "{text}");
        }
        for text in ["-2.5", "−2,5", "2.5-", "-25x10⁻¹"] {
            assert_eq!(parse_either(text), Some(-2.5), "{text}");
        }
    }

    #[test]
    fn dates_names_and_faults_are_no_numbers() {
        for text in ["1.2.2020", "01.02.20", "2020-01-02", "8:05", "1 2", "1,5.2", "2a", "inf", "NaN", "9e99"]
        {
            assert_eq!(parse_either(text), None, "{text}");
        }
        assert_eq!(parse("1.234e-5", Mark::Comma), None);
    }
}
