//! Counts what the frames hold, and notices values that are no observations.

use ising_diagnostics::{Diagnostic, Setting, text};

use crate::codes::{MISSING_CODE, ONE_VALUE};

/// What programs and people write where they have no value, beside 99, 999 and so on.
const CODES: [f64; 12] = [
    -9.0,
    -128.0,
    255.0,
    -32767.0,
    -32768.0,
    32767.0,
    65535.0,
    -2147483647.0,
    -2147483648.0,
    2147483647.0,
    -8888.0,
    -888.0,
];

/// From here on, as with NetCDF's 9.97e36 or the lowest 32-bit float, any number may be a code.
const HUGE: f64 = 1e19;

/// The lowest and the highest of some values.
type Range = [f64; 2];
const EMPTY: Range = [f64::INFINITY, f64::NEG_INFINITY];

#[derive(Debug)]
pub(super) struct Census {
    pub frames: u64,
    /// The time after the last frame.
    pub span: u64,
    values: u64,
    unseen: u64,
    /// That of the values which look like no code.
    range: Range,
    /// Those which do, each with its count.
    suspects: Vec<(f64, u64)>,
}

impl Default for Census {
    fn default() -> Self {
        Self {
            frames: 0,
            span: 0,
            values: 0,
            unseen: 0,
            range: EMPTY,
            suspects: Vec::new(),
        }
    }
}

impl Census {
    pub fn add(&mut self, time: u64, frame: &[f64]) {
        let ([mut low, mut high], mut rest) = (EMPTY, frame.iter());
        while let Some(&value) = rest.find(|&&value| !(low <= value && value <= high)) {
            self.unseen += u64::from(value.is_nan());
            (low, high) = (low.min(value), high.max(value));
        }
        let range = [low, high];
        self.add_values(time, frame.iter().copied(), range);
    }

    pub fn add_bytes(&mut self, time: u64, frame: &[i8]) {
        // Spins soon span their range, and a branch that is never taken is faster than a minimum.
        let [mut low, mut high] = [frame.first().copied().unwrap_or(0); 2];
        let mut rest = frame.iter();
        while let Some(&value) =
            rest.find(|&&value| value.wrapping_sub(low) as u8 > high.abs_diff(low))
        {
            (low, high) = (low.min(value), high.max(value));
        }
        let range = [low, high].map(f64::from);
        self.add_values(time, frame.iter().map(|&value| value.into()), range);
    }

    fn add_values(
        &mut self,
        time: u64,
        values: impl ExactSizeIterator<Item = f64>,
        mut ends: Range,
    ) {
        const MOST_SUSPECTS: usize = 16;
        (self.frames, self.span) = (self.frames + 1, time + 1);
        self.values += values.len() as u64;
        // −1 is a spin, but among counts it is a code.
        let is_suspect = |value: f64| looks_like_code(value) || (value == -1.0 && ends[1] > 1.0);
        if ends.into_iter().any(is_suspect) {
            ends = range(values.filter(|&value| {
                if !is_suspect(value) {
                    return true;
                }
                let known = self.suspects.len();
                match self.suspects.iter_mut().find(|(code, _)| *code == value) {
                    Some((_, count)) => *count += 1,
                    None if known < MOST_SUSPECTS => self.suspects.push((value, 1)),
                    None => return true,
                }
                false
            }));
        }
        self.range = [self.range[0].min(ends[0]), self.range[1].max(ends[1])];
    }

    /// Such as `4% unseen`.
    pub fn unseen_in_words(&self) -> String {
        match 100.0 * self.unseen as f64 / self.values.max(1) as f64 {
            0.0 => "none unseen".to_owned(),
            ..0.5 => "under 1% unseen".to_owned(),
            share => format!("{share:.0}% unseen"),
        }
    }

    /// With `is_long`, the rows that are absent were taken as unseen.
    pub fn doubts(&self, is_long: bool) -> Vec<Diagnostic> {
        let [low, high] = self.range;
        let mut doubts = Vec::new();
        for &(code, count) in self.suspects.iter().filter(|_| low < high) {
            let is_far = (low - code).max(code - high) > high - low;
            if is_far || (code < 0.0 && low >= 0.0) {
                let code = match code.abs() < HUGE {
                    true => code.to_string(),
                    false => format!("{code:e}"),
                };
                doubts.push(MISSING_CODE.says(text![
                    format!(
                        "{code}, in {count} of the cells, is read as a value, though the others lie \
                        from {low} to {high}; if it means that a site was not seen, pass "
                    ),
                    Setting::number("missing", code)
                ]));
            }
        }
        if is_long && low == high && self.unseen > 0 && self.suspects.is_empty() {
            doubts.push(ONE_VALUE.says(text![
                "every row has the same value, and an absent row is an unseen site; if the rows are events, pass ",
                Setting::switch("events", true)
            ]));
        }
        doubts
    }
}

fn range(values: impl Iterator<Item = f64>) -> Range {
    values.fold(EMPTY, |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

fn looks_like_code(value: f64) -> bool {
    // Also 999.9 and 99.99.
    let mut nines = [99.0, 999.0, 9999.0, 99_999.0, 999_999.0, 9_999_999.0].into_iter();
    let is_near = |nines: f64| {
        let tails = [0.0, 0.9, 0.99].into_iter();
        { tails }.any(|tail| (value.abs() - nines - tail).abs() < 1e-7 * nines)
    };
    value.abs() >= 9.0
        && (CODES.contains(&value) || nines.any(is_near) || (HUGE..f64::MAX).contains(&value.abs()))
}
