//! Long lists of whole numbers as short text. `unpack` in `scene.js` reads it.

use base64::Engine;

/// Stores the change of each number from that `stride` places before it: with its sign in the lowest bit, seven bits to a
/// byte, and the bytes in Base64.
pub(super) fn pack(numbers: &[i32], stride: usize) -> String {
    let mut bytes = Vec::with_capacity(2 * numbers.len());
    for (index, &number) in numbers.iter().enumerate() {
        let change = number - index.checked_sub(stride).map_or(0, |before| numbers[before]);
        let mut rest = ((change << 1) ^ (change >> 31)) as u32;
        while rest >= 0x80 {
            bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        bytes.push(rest as u8);
    }
    base64::engine::general_purpose::STANDARD.encode(bytes)
}
