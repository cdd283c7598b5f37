//! The numbers of a `DataArray` in VTK's XML formats: as text, in base64 or appended, and packed or not.
//!
//! vtkio is not used here: it cannot read raw appended data, drops a faulty array and
//! the names of components without a word, and panics on a file that is cut short.

use super::source::LARGEST_FILE;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::read::ZlibDecoder;
use roxmltree::Node;
use std::io::Read;

const CUT_SHORT: &str = "is cut short";

/// How a file stores its arrays.
pub(super) struct Storage<'a> {
    is_big_endian: bool,
    /// The bytes of each number in the header of an array.
    header_size: usize,
    compressor: &'a str,
    /// What follows the `_` of the appended data.
    appended: &'a [u8],
    is_raw: bool,
}

/// Parts a file into its XML and its appended data, which need not be text.
pub(super) fn split(bytes: &[u8]) -> (String, &[u8]) {
    const TAG: &[u8] = b"<AppendedData";
    let tag = bytes.windows(TAG.len()).position(|window| window == TAG);
    let mark = tag.and_then(|tag| Some(tag + bytes[tag..].iter().position(|&byte| byte == b'_')?));
    match mark {
        Some(mark) => (
            format!("{}</AppendedData></VTKFile>", String::from_utf8_lossy(&bytes[..mark])),
            &bytes[mark + 1..],
        ),
        None => (String::from_utf8_lossy(bytes).into_owned(), &[]),
    }
}

impl<'a> Storage<'a> {
    /// `root` is the `VTKFile` element.
    pub fn new(root: Node<'a, '_>, appended: &'a [u8]) -> Self {
        Self {
            is_big_endian: root.attribute("byte_order") == Some("BigEndian"),
            header_size: if root.attribute("header_type") == Some("UInt64") { 8 } else { 4 },
            compressor: root.attribute("compressor").unwrap_or(""),
            appended,
            is_raw: root.children().any(|node| node.attribute("encoding") == Some("raw")),
        }
    }

    /// The numbers of an array; or what is wrong, to follow its name.
    pub fn numbers(&self, array: Node) -> Result<Vec<f64>, String> {
        let texts = array.children().filter(Node::is_text).filter_map(|node| node.text());
        let words = texts.flat_map(str::split_ascii_whitespace);
        let bytes = match array.attribute("format").unwrap_or("ascii") {
            "ascii" => {
                let number =
                    |word: &str| word.parse().map_err(|_| format!("holds `{word:.20}`, which is no number"));
                return words.map(number).collect();
            }
            "binary" => self.unpack(Stream::new(words.collect::<String>().as_bytes(), false))?,
            "appended" => {
                let offset = array.attribute("offset").and_then(|offset| offset.trim().parse().ok());
                let data = self.appended.get(offset.ok_or("has no offset")?..).ok_or(CUT_SHORT)?;
                self.unpack(Stream::new(data, self.is_raw))?
            }
            other => return Err(format!("has the unknown format `{other:.20}`")),
        };

        let (size, convert): (usize, fn(u64) -> f64) = match array.attribute("type").unwrap_or("") {
            "Float32" => (4, |bits| f32::from_bits(bits as u32).into()),
            "Float64" => (8, f64::from_bits),
            "Int8" => (1, |bits| (bits as i8).into()),
            "Int16" => (2, |bits| (bits as i16).into()),
            "Int32" => (4, |bits| (bits as i32).into()),
            "Int64" => (8, |bits| bits as i64 as f64),
            "UInt8" => (1, |bits| bits as f64),
            "UInt16" => (2, |bits| bits as f64),
            "UInt32" => (4, |bits| bits as f64),
            "UInt64" => (8, |bits| bits as f64),
            other => return Err(format!("is of the type `{other:.20}`, which is no number")),
        };
        Ok(bytes.chunks_exact(size).map(|bytes| convert(self.bits(bytes))).collect())
    }

    fn bits(&self, bytes: &[u8]) -> u64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    }

    /// The bytes of an array, from its header on.
    fn unpack(&self, mut stream: Stream) -> Result<Vec<u8>, String> {
        let mut header = || Ok::<_, String>(self.bits(&stream.take(self.header_size as u64)?));
        match self.compressor {
            "" => {
                let length = header()?;
                return stream.take(length);
            }
            "vtkZLibDataCompressor" => {}
            other => return Err(format!("is packed by {other:.30}, and only zlib is read")),
        }

        let (blocks, block_size, _last_size) = (header()?, header()?, header()?);
        let packed_sizes = (0..blocks).map(|_| header()).collect::<Result<Vec<_>, _>>()?;
        let mut bytes = Vec::new();
        for size in packed_sizes {
            let packed = stream.take(size)?;
            let mut block =
                ZlibDecoder::new(&packed[..]).take(block_size.min(LARGEST_FILE).saturating_add(1));
            block.read_to_end(&mut bytes).map_err(|_| "is damaged, and cannot be unpacked")?;
            if bytes.len() as u64 > LARGEST_FILE {
                return Err(format!("is larger than the limit of {} MB", LARGEST_FILE >> 20));
            }
        }
        Ok(bytes)
    }
}

/// Bytes that are raw, or in base64. A header and its data may be encoded together or apart.
struct Stream<'a> {
    rest: &'a [u8],
    is_raw: bool,
    /// Decoded, and not yet taken.
    spare: Vec<u8>,
}

impl<'a> Stream<'a> {
    fn new(rest: &'a [u8], is_raw: bool) -> Self {
        Self { rest, is_raw, spare: Vec::new() }
    }

    fn take(&mut self, count: u64) -> Result<Vec<u8>, String> {
        let count = count.min(LARGEST_FILE) as usize;
        let mut bytes = std::mem::take(&mut self.spare);
        while bytes.len() < count {
            let lacking = count - bytes.len();
            let length = if self.is_raw { lacking } else { 4 * lacking.div_ceil(3) };
            let mut next = self.rest.get(..length).ok_or(CUT_SHORT)?;
            if self.is_raw {
                bytes.extend(next);
            } else {
                if let Some(padding) = next.iter().position(|&byte| byte == b'=') {
                    next = &next[..4 * (padding / 4 + 1)];
                }
                BASE64_STANDARD.decode_vec(next, &mut bytes).map_err(|_| "is not sound base64")?;
            }
            self.rest = &self.rest[next.len()..];
        }
        self.spare = bytes.split_off(count);
        Ok(bytes)
    }
}
