//! Looking for words in a header or a remark, however they are joined.

/// Text in lower case, whose words are parted by single spaces.
pub(crate) struct Words(String);

impl Words {
    /// `CycleCount`, `cycle_count` and `Cycle-count` all become `cycle count`; `MPa` and `dadN` stay whole.
    pub fn new(text: &str) -> Self {
        let letters: Vec<_> = text.chars().collect();
        let is_lower = |at: usize| letters.get(at).is_some_and(|c| c.is_lowercase());

        let mut spaced = String::new();
        for (at, &letter) in letters.iter().enumerate() {
            if letter.is_uppercase() && at >= 2 && is_lower(at - 2) && is_lower(at - 1) && is_lower(at + 1) {
                spaced.push(' ');
            }
            spaced.push(match letter {
                '_' | '-' => ' ',
                '∆' => 'Δ',
                _ => letter,
            });
        }
        Self(spaced.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" "))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether the text holds any of some words or phrases, listed with `|` between them, with no letter on
    /// either side.
    pub fn has_any(&self, list: &str) -> bool {
        let is_letter = |c: Option<char>| c.is_some_and(char::is_alphabetic);
        let has = |word: &str| {
            self.0.match_indices(word).any(|(at, _)| {
                let (before, after) = (&self.0[..at], &self.0[at + word.len()..]);
                !is_letter(before.chars().next_back()) && !is_letter(after.chars().next())
            })
        };
        list.split('|').filter(|word| !word.is_empty()).any(has)
    }

    /// Whether the whole text is one of such a list.
    pub fn is_any(&self, list: &str) -> bool {
        list.split('|').any(|word| word == self.0)
    }
}
