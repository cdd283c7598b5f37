//! The words, strings and signs of a `.geo` script, without its comments.

use std::ops::Range;

pub(super) struct Tokens<'a> {
    source: &'a str,
    places: Vec<Range<usize>>,
    /// The indices of the semicolons.
    ends: Vec<usize>,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a str) -> Self {
        let mut tokens = Self { source, places: Vec::new(), ends: Vec::new() };
        let mut start = 0;
        while let Some(first) = source[start..].chars().next() {
            let rest = &source[start..];
            let through = |opening: usize, mark: &str| match rest[opening..].find(mark) {
                Some(at) => opening + at + mark.len(),
                None => rest.len(),
            };
            let is_comment = rest.starts_with("//") || rest.starts_with("/*");
            let length = match first {
                '/' if is_comment => through(2, if rest.starts_with("//") { "\n" } else { "*/" }),
                '"' | '\'' => through(1, &rest[..1]),
                _ if is_in_word(first) => rest.find(|letter| !is_in_word(letter)).unwrap_or(rest.len()),
                _ => first.len_utf8(),
            };

            if first == ';' {
                tokens.ends.push(tokens.places.len());
            }
            if !is_comment && !first.is_whitespace() {
                tokens.places.push(start..start + length);
            }
            start += length;
        }
        tokens
    }

    pub fn count(&self) -> usize {
        self.places.len()
    }

    /// The text of a token; empty beyond the last.
    pub fn get(&self, index: usize) -> &'a str {
        self.places.get(index).map_or("", |place| &self.source[place.clone()])
    }

    /// The bytes from the start of one token to the end of another.
    pub fn span(&self, first: usize, last: usize) -> Range<usize> {
        self.places[first].start..self.places[last].end
    }

    /// The first semicolon after a token.
    pub fn statement_end(&self, index: usize) -> Option<usize> {
        self.ends.get(self.ends.partition_point(|&end| end < index)).copied()
    }

    /// The bracket that closes the one at `opening`. That is `opening` itself if the script is at fault.
    pub fn closing(&self, opening: usize) -> usize {
        /// Far more tokens than any name or message has. It keeps the search short in a damaged file.
        const FARTHEST: usize = 1000;

        let mut depth = 0;
        for index in opening..opening + FARTHEST {
            match self.get(index) {
                "(" | "[" => depth += 1,
                ")" | "]" => depth -= 1,
                ";" | "" => break,
                _ => {}
            }
            if depth <= 0 {
                return index;
            }
        }
        opening
    }
}

fn is_in_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// Whether a token is a name or a number.
pub(super) fn is_word(token: &str) -> bool {
    token.starts_with(is_in_word)
}

/// What a token holds between its quotes, if it is a string.
pub(super) fn string(token: &str) -> Option<&str> {
    let quote = token.chars().next().filter(|first| ['"', '\''].contains(first))?;
    token[1..].strip_suffix(quote)
}
