//! Rainflow counting by ASTM E1049.

/// Like cycles between two levels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counted {
    /// The peak.
    pub max: f64,
    /// The valley.
    pub min: f64,
    /// How many there are; 0.5 for a half cycle.
    pub count: f64,
}

/// The peaks and valleys of a history, with its first and last points.
pub fn turning_points(history: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut points: Vec<f64> = Vec::new();
    for value in history {
        match points[..] {
            [.., last] if value == last => {}
            [.., before, ref mut last] if (value > *last) == (*last > before) => *last = value,
            _ => points.push(value),
        }
    }
    points
}

/// The cycles and half cycles of one pass through a history, in the order of their peaks.
pub fn count(history: &[f64]) -> Vec<Counted> {
    extract(&turning_points(history.iter().copied()), false)
}

/// The cycles of a history that repeats, all of which close. They come in the order of their peaks.
pub fn count_repeating(history: &[f64]) -> Vec<Counted> {
    let start = (0..history.len()).rev().max_by(|&a, &b| history[a].total_cmp(&history[b])).unwrap_or(0);
    let points = turning_points(history.iter().cycle().skip(start).take(history.len() + 1).copied());
    let mut cycles = extract(&points, true);
    // Counting starts at the highest peak; the block is turned back to start where the history does.
    let lead_in = turning_points(history.iter().take(start + 1).copied())
        .windows(2)
        .filter(|pair| pair[0] > pair[1])
        .count();
    let shift = lead_in.min(cycles.len());
    cycles.rotate_right(shift);
    cycles
}

fn extract(points: &[f64], repeats: bool) -> Vec<Counted> {
    let mut cycles = Vec::new();
    let mut record = |a: usize, b: usize, count: f64| {
        let (peak, valley) = if points[a] > points[b] { (a, b) } else { (b, a) };
        cycles.push((peak, Counted { max: points[peak], min: points[valley], count }));
    };
    let mut stack = Vec::new();
    for index in 0..points.len() {
        stack.push(index);
        while let [.., a, b, c] = stack[..]
            && (points[c] - points[b]).abs() >= (points[b] - points[a]).abs()
        {
            let holds_start = stack.len() == 3 && !repeats;
            record(a, b, if holds_start { 0.5 } else { 1.0 });
            stack.drain(stack.len() - 3..stack.len() - if holds_start { 2 } else { 1 });
        }
    }
    stack.windows(2).for_each(|pair| record(pair[0], pair[1], 0.5));
    cycles.sort_by_key(|cycle| cycle.0);
    cycles.into_iter().map(|cycle| cycle.1).collect()
}
