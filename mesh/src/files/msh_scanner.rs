//! The words and numbers of an MSH file, as text or binary.
//!
//! No count in the file sizes an allocation: a count that is too large runs into the end of the file.

use super::error::ReadError;

pub(super) const CURE: &str = "save it again from Gmsh, as version 2.2 or 4.1";

pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    position: usize,
    pub binary: bool,
    /// Whether the version is 4.1, and not 2.2.
    pub modern: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        Self { bytes, position: 0, binary: false, modern: false }
    }

    /// An error at the present place.
    pub fn error(&self, problem: impl Into<String>) -> ReadError {
        if self.binary {
            return ReadError::new(format!("{}, at byte {}", problem.into(), self.position), CURE);
        }
        ReadError::new(problem, CURE)
            .at(1 + self.bytes[..self.position].iter().filter(|&&byte| byte == b'\n').count())
    }

    fn take_while(&mut self, test: impl Fn(&u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.position..];
        let length = rest.iter().position(|byte| !test(byte)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    pub fn word(&mut self) -> Result<&'a str, ReadError> {
        self.take_while(u8::is_ascii_whitespace);
        match self.take_while(|byte| !byte.is_ascii_whitespace()) {
            [] => Err(self.error("the file ends too soon")),
            word => Ok(std::str::from_utf8(word).unwrap_or("?")),
        }
    }

    pub fn line(&mut self) -> &'a [u8] {
        let line = self.take_while(|&byte| byte != b'\n');
        self.position = (self.position + 1).min(self.bytes.len());
        line
    }

    /// A number that is written out even in a binary file.
    pub fn text<T: std::str::FromStr>(&mut self) -> Result<T, ReadError> {
        let word = self.word()?;
        word.parse().map_err(|_| self.error(format!("`{word:.20}` is not the number that belongs here")))
    }

    fn value<T: std::str::FromStr, const N: usize>(
        &mut self,
        decode: fn([u8; N]) -> T,
    ) -> Result<T, ReadError> {
        if !self.binary {
            return self.text();
        }
        let chunk =
            self.bytes[self.position..].first_chunk().ok_or_else(|| self.error("the file ends too soon"))?;
        self.position += N;
        Ok(decode(*chunk))
    }

    pub fn int(&mut self) -> Result<i64, ReadError> {
        self.value(i32::from_le_bytes).map(i64::from)
    }

    /// A count, or the number of a node or an element.
    pub fn size(&mut self) -> Result<u64, ReadError> {
        if self.modern {
            self.value(u64::from_le_bytes)
        } else {
            self.value(u32::from_le_bytes).map(u64::from)
        }
    }

    pub fn real(&mut self) -> Result<f64, ReadError> {
        self.value(f64::from_le_bytes)
    }

    pub fn list<T>(
        &mut self,
        count: u64,
        read: impl Fn(&mut Self) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let mut items = Vec::new();
        for _ in 0..count {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// Passes the end of a section that has been read.
    pub fn end(&mut self, section: &str) -> Result<(), ReadError> {
        if self.word()? == format!("$End{section}") {
            return Ok(());
        }
        Err(self.error(format!("${section} holds more than its counts say")))
    }

    /// Passes a section, whatever it holds.
    pub fn skip(&mut self, section: &str) -> Result<(), ReadError> {
        let end = format!("$End{section}");
        let rest = &self.bytes[self.position..];
        let Some(length) = rest.windows(end.len()).position(|window| window == end.as_bytes()) else {
            return Err(self.error(format!("${section:.40} has no end")));
        };
        self.position += length + end.len();
        Ok(())
    }
}
