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
    extract(&turning_points(history.iter().copied()), Start::HalfCycle)
}

/// The cycles of a history that repeats, all of which close. They come in the order of their peaks.
pub fn count_repeating(history: &[f64]) -> Vec<Counted> {
    let highest = (0..history.len()).rev().max_by(|&a, &b| history[a].total_cmp(&history[b])).unwrap_or(0);
    let peak_to_peak = history.iter().cycle().skip(highest).take(history.len() + 1);
    let mut cycles = extract(&turning_points(peak_to_peak.copied()), Start::Closes);

    // Counting starts at the highest peak; the block is turned back to start where the history does.
    let lead_in = turning_points(history.iter().take(highest + 1).copied());
    let earlier_peaks = lead_in.windows(2).filter(|pair| pair[0] > pair[1]).count();
    let shift = earlier_peaks.min(cycles.len());
    cycles.rotate_right(shift);
    cycles
}

/// What becomes of a range that holds the first point.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    /// It counts as half a cycle, as in a single pass.
    HalfCycle,
    /// It closes like any other, as in a history that repeats.
    Closes,
}

/// The three-point method, on turning points.
fn extract(points: &[f64], start: Start) -> Vec<Counted> {
    let mut cycles_by_peak = Vec::new();
    let mut record = |a: usize, b: usize, count: f64| {
        let (peak, valley) = if points[a] > points[b] { (a, b) } else { (b, a) };
        cycles_by_peak.push((peak, Counted { max: points[peak], min: points[valley], count }));
    };

    let mut stack = Vec::new();
    for index in 0..points.len() {
        stack.push(index);
        while let [.., a, b, c] = stack[..]
            && (points[c] - points[b]).abs() >= (points[b] - points[a]).abs()
        {
            if stack.len() == 3 && start == Start::HalfCycle {
                record(a, b, 0.5);
                stack.remove(0);
            } else {
                record(a, b, 1.0);
                stack.drain(stack.len() - 3..stack.len() - 1);
            }
        }
    }

    // What never closed counts as half cycles.
    for pair in stack.windows(2) {
        record(pair[0], pair[1], 0.5);
    }

    cycles_by_peak.sort_by_key(|&(peak, _)| peak);
    cycles_by_peak.into_iter().map(|(_, cycle)| cycle).collect()
}
