//! A surface of triangles from an STL file, in text or in binary.

use crate::InputError;
use crate::syntax::text;
use glam::DVec3;
use std::collections::HashMap;
use std::path::Path;

/// The most bytes of a file, which is about a million triangles in binary.
const LARGEST_FILE: u64 = 64 << 20;
/// A binary file has a header, a count, and a record for each triangle, of so many bytes.
const HEADER: usize = 80;
const COUNT: usize = 4;
const RECORD: usize = 50;
/// Two corners are one if they are within this share of the surface's size, as each triangle writes its own.
const SAME_CORNER: f64 = 1e-6;

/// The points of a surface, and the corners of its triangles.
pub(super) fn read(path: &Path) -> Result<(Vec<DVec3>, Vec<[usize; 3]>), InputError> {
    let bytes = text::read_bytes(path, LARGEST_FILE)?;
    let corners = match in_binary(&bytes) {
        Some(corners) => corners,
        None => in_text(path, &text::decode(path, &bytes).content)?,
    };
    if corners.is_empty() || !corners.iter().all(|corner| corner.is_finite()) {
        return Err(InputError::new(
            "this is no STL file, or it is damaged",
            path.display(),
            "export the surface again, as STL",
        ));
    }
    Ok(joined(&corners))
}

/// A binary file is known by its length, since its header may begin as a text file does.
fn in_binary(bytes: &[u8]) -> Option<Vec<DVec3>> {
    let count = u32::from_le_bytes(bytes.get(HEADER..HEADER + COUNT)?.try_into().ok()?) as usize;
    let records = &bytes[HEADER + COUNT..];
    if records.len() / RECORD != count {
        return None;
    }
    let mut corners = Vec::new();
    for record in records.as_chunks::<RECORD>().0 {
        let numbers: Vec<_> =
            record.as_chunks::<4>().0.iter().map(|&number| f64::from(f32::from_le_bytes(number))).collect();
        // The first three are the normal.
        corners.extend(numbers[3..].as_chunks().0.iter().copied().map(DVec3::from_array));
    }
    Some(corners)
}

fn in_text(path: &Path, content: &str) -> Result<Vec<DVec3>, InputError> {
    let (mut corners, mut is_closed) = (Vec::new(), false);
    for (index, line) in content.lines().enumerate() {
        let fault = |problem: &str| {
            InputError::new(
                problem,
                format!("{}:{}", path.display(), index + 1),
                "export the surface again, as STL",
            )
            .quoting(line)
        };
        let mut words = line.split_whitespace();
        match words.next().map(str::to_lowercase).as_deref() {
            Some("vertex") => match words.map(str::parse).collect::<Result<Vec<f64>, _>>().as_deref() {
                Ok(&[x, y, z]) => corners.push(DVec3::new(x, y, z)),
                _ => return Err(fault("a vertex takes three numbers")),
            },
            Some("endloop") if corners.len() % 3 != 0 => return Err(fault("a facet takes three vertices")),
            Some("endsolid") => is_closed = true,
            Some("solid" | "facet") => is_closed = false,
            Some("outer" | "endloop" | "endfacet" | "color") | None => {}
            Some(word) if corners.is_empty() || is_closed || word.starts_with('#') => {}
            Some(_) => return Err(fault("this is no line of an STL file")),
        }
    }
    Ok(if is_closed && corners.len() % 3 == 0 { corners } else { Vec::new() })
}

/// Gives the corners that are at one place one number.
fn joined(corners: &[DVec3]) -> (Vec<DVec3>, Vec<[usize; 3]>) {
    let size = corners.iter().map(|corner| corner.distance(corners[0])).fold(f64::MIN_POSITIVE, f64::max);
    let (mut points, mut in_box) = (Vec::new(), HashMap::new());
    let mut number = |corner: &DVec3| {
        let own = ((corner - corners[0]) / (SAME_CORNER * size)).round().as_i64vec3();
        let mut around =
            (0..27).map(|index| own + glam::I64Vec3::new(index % 3, index / 3 % 3, index / 9) - 1);
        around.find_map(|near| in_box.get(&near).copied()).unwrap_or_else(|| {
            points.push(*corner);
            in_box.insert(own, points.len() - 1);
            points.len() - 1
        })
    };
    let triangles =
        corners.as_chunks::<3>().0.iter().map(|triangle| triangle.each_ref().map(&mut number)).collect();
    (points, triangles)
}
