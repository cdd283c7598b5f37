//! From the text of a formula to its tree, by recursive descent.

use super::functions::{self, Meaning};
use super::term::Term;

/// The most characters. It bounds the depth of the tree of a long sum, and so the stack that its value needs.
const LONGEST: usize = 4000;
/// How deeply brackets, signs and powers may lie in each other.
const DEEPEST: usize = 64;

/// A fault in a formula.
#[derive(Debug)]
pub(crate) struct Mistake {
    /// The character at fault, from 0.
    pub at: usize,
    pub problem: String,
    pub cure: String,
}

impl Mistake {
    fn new(at: usize, problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { at, problem: problem.into(), cure: cure.into() }
    }

    /// The text round the fault, with a mark before the character.
    pub fn marked(&self, text: &str) -> String {
        const SHOWN_EITHER_SIDE: usize = 24;
        let start = self.at.saturating_sub(SHOWN_EITHER_SIDE);
        let characters = || text.chars().map(|c| if c.is_control() { ' ' } else { c });
        let before: String = characters().take(self.at).skip(start).collect();
        let after: String = characters().skip(self.at).take(SHOWN_EITHER_SIDE).collect();
        format!("{before}▶{after}")
    }
}

/// Parses a whole formula.
pub(super) fn parse(text: &str, dimension: usize) -> Result<Term, Mistake> {
    let plain = |c: char| match c {
        '−' | '–' => '-',
        '×' | '·' | '⋅' => '*',
        _ => c,
    };
    let characters: Vec<char> = text.chars().map(plain).collect();
    if characters.len() > LONGEST {
        let problem = format!("it is longer than the limit of {LONGEST} characters");
        return Err(Mistake::new(LONGEST, problem, "give the values as a table, with `file`"));
    }

    let mut parser = Parser { characters, at: 0, depth: 0, dimension };
    let term = parser.sum()?;
    match parser.peek() {
        None => Ok(term),
        Some(next) => Err(parser.out_of_place(next)),
    }
}

struct Parser {
    characters: Vec<char>,
    at: usize,
    depth: usize,
    dimension: usize,
}

impl Parser {
    /// The next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.characters.get(self.at).copied()
    }

    /// Passes over a sign if it comes next.
    fn take(&mut self, sign: &str) -> bool {
        self.peek();
        let length = sign.chars().count();
        let is_next = self.characters[self.at..].iter().copied().take(length).eq(sign.chars());
        if is_next {
            self.at += length;
        }
        is_next
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let start = self.at;
        while self.characters.get(self.at).is_some_and(|&c| belongs(c)) {
            self.at += 1;
        }
        self.characters[start..self.at].iter().collect()
    }

    fn sum(&mut self) -> Result<Term, Mistake> {
        let mut sum = self.product()?;
        loop {
            if self.take("+") {
                sum = Term::of_two(|a, b| a + b, sum, self.product()?);
            } else if self.take("-") {
                sum = Term::of_two(|a, b| a - b, sum, self.product()?);
            } else {
                return Ok(sum);
            }
        }
    }

    fn product(&mut self) -> Result<Term, Mistake> {
        let mut product = self.signed()?;
        loop {
            if self.take("*") {
                product = Term::of_two(|a, b| a * b, product, self.signed()?);
            } else if self.take("/") {
                product = Term::of_two(|a, b| a / b, product, self.signed()?);
            } else {
                return Ok(product);
            }
        }
    }

    /// A sign binds more loosely than a power. Every recursion passes through here, so the depth is counted here.
    fn signed(&mut self) -> Result<Term, Mistake> {
        if self.depth == DEEPEST {
            let problem = format!("it is nested deeper than the limit of {DEEPEST} levels");
            return Err(Mistake::new(self.at, problem, "write it with fewer brackets"));
        }
        self.depth += 1;
        let term = if self.take("-") {
            Term::of_one(|a| -a, self.signed()?)
        } else if self.take("+") {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(term)
    }

    fn power(&mut self) -> Result<Term, Mistake> {
        let base = self.operand()?;
        if self.take("^") || self.take("**") {
            Ok(Term::of_two(f64::powf, base, self.signed()?))
        } else if self.take("²") {
            Ok(Term::of_one(|a| a * a, base))
        } else if self.take("³") {
            Ok(Term::of_one(|a| a * a * a, base))
        } else {
            Ok(base)
        }
    }

    fn operand(&mut self) -> Result<Term, Mistake> {
        const CURE: &str = "put a number, a name or a round bracket there";
        match self.peek() {
            Some('0'..='9' | '.') => self.number(),
            Some(first) if first.is_alphabetic() => self.named(),
            Some('(') => {
                let opening = self.at;
                self.at += 1;
                let inner = self.sum()?;
                self.close(opening)?;
                Ok(inner)
            }
            Some(other) => Err(Mistake::new(self.at, format!("`{other}` stands where a value should"), CURE)),
            None => Err(Mistake::new(self.at, "it ends where a value should follow", CURE)),
        }
    }

    fn close(&mut self, opening: usize) -> Result<(), Mistake> {
        if self.take(")") {
            return Ok(());
        }
        Err(match self.peek() {
            Some(next) => self.out_of_place(next),
            None => Mistake::new(opening, "a bracket is never closed", "add its `)`"),
        })
    }

    fn number(&mut self) -> Result<Term, Mistake> {
        let start = self.at;
        self.take_while(|c| c.is_ascii_digit() || c == '.');
        if let ['e' | 'E', '0'..='9', ..] | ['e' | 'E', '+' | '-', '0'..='9', ..] = self.characters[self.at..]
        {
            self.at += 2;
            self.take_while(|c| c.is_ascii_digit());
        }

        let text: String = self.characters[start..self.at].iter().collect();
        match text.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(Term::Number(number)),
            _ => Err(Mistake::new(
                start,
                format!("`{text:.30}` is not a number"),
                "write one of ordinary size, such as 1.5 or 2e-3",
            )),
        }
    }

    fn name(&mut self) -> String {
        self.take_while(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')
    }

    fn named(&mut self) -> Result<Term, Mistake> {
        let start = self.at;
        let name = self.name();
        let Some(meaning) = functions::meaning(&name) else {
            return Err(Mistake::new(start, format!("`{name:.30}` is unknown"), functions::cure_for(&name)));
        };
        let miscounted = |count: &str| {
            Mistake::new(
                start,
                format!("`{name}` has the wrong number of values"),
                format!("give it {count}"),
            )
        };

        match meaning {
            Meaning::Constant(number) => Ok(Term::Number(number)),
            Meaning::Coordinate(axis) if axis < self.dimension => Ok(Term::Coordinate(axis)),
            Meaning::Coordinate(_) => Err(Mistake::new(
                start,
                "a plane part has no z",
                "write it in x and y; in an axisymmetric part x is the radius, and y runs along the axis",
            )),
            Meaning::OfOne(function) => match <[Term; 1]>::try_from(self.arguments(&name)?) {
                Ok([argument]) => Ok(Term::of_one(function, argument)),
                Err(_) => Err(miscounted("1, with a point for decimals")),
            },
            Meaning::OfTwo(function) => match <[Term; 2]>::try_from(self.arguments(&name)?) {
                Ok([left, right]) => Ok(Term::of_two(function, left, right)),
                Err(_) => Err(miscounted("2, with a comma between")),
            },
            Meaning::OfSeveral(function) => {
                let mut arguments = self.arguments(&name)?;
                if arguments.len() < 2 {
                    return Err(miscounted("2 or more, with commas between"));
                }
                let first = arguments.remove(0);
                Ok(arguments.into_iter().fold(first, |left, right| Term::of_two(function, left, right)))
            }
        }
    }

    fn arguments(&mut self, function: &str) -> Result<Vec<Term>, Mistake> {
        if !self.take("(") {
            let problem = format!("`{function}` lacks its brackets");
            return Err(Mistake::new(self.at, problem, format!("write it as {function}(x)")));
        }
        let opening = self.at - 1;
        let mut arguments = vec![self.sum()?];
        while self.take(",") {
            arguments.push(self.sum()?);
        }
        self.close(opening)?;
        Ok(arguments)
    }

    /// The fault of a character that follows a whole value, and is no operator.
    fn out_of_place(&mut self, next: char) -> Mistake {
        let at = self.at;
        let name = self.name();
        let cure = match next {
            ')' => "remove it, or add its `(`".to_owned(),
            ',' => "use a point for decimals".to_owned(),
            '<' | '>' | '?' => functions::cure_for("if"),
            '=' => "write only what stands to the right of it".to_owned(),
            _ if functions::is_unit(&name) => functions::cure_for(&name),
            _ if next == '(' || next.is_alphanumeric() => "put * between factors".to_owned(),
            _ => "the operators are + - * / and ^".to_owned(),
        };
        let shown = if name.is_empty() { next.to_string() } else { name };
        Mistake::new(at, format!("`{shown:.30}` is out of place"), cure)
    }
}
