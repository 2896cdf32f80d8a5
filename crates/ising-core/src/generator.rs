//! The hot loops' random numbers: sixteen xoshiro128++ generators side by side.

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::backend::{LANES, Lanes, Word};

/// Blackman and Vigna's xoshiro128++ in each 32-bit lane of a word.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Generator([Lanes; 4]);

impl Generator {
    pub(crate) fn new(seeder: &mut impl Rng) -> Self {
        // The one bad state, a lane of 128 zeros, has a chance of 2⁻¹²⁴.
        Self([(); 4].map(|()| Lanes([(); LANES].map(|()| seeder.next_u32()))))
    }

    /// Lends the state to a kernel, which keeps it in vector registers.
    #[inline(always)]
    pub(crate) fn load<W: Word>(&self) -> Running<W> {
        let [a, b, c, d] = &self.0;
        Running([W::load(a), W::load(b), W::load(c), W::load(d)])
    }

    /// Takes back the state that [`Generator::load`] lent.
    #[inline(always)]
    pub(crate) fn store<W: Word>(&mut self, Running([a, b, c, d]): Running<W>) {
        self.0 = [a.lanes(), b.lanes(), c.lanes(), d.lanes()];
    }

    /// The state, to be saved.
    pub(crate) fn words(&self) -> &[Lanes] {
        &self.0
    }

    /// The state, to be restored.
    pub(crate) fn words_mut(&mut self) -> &mut [Lanes] {
        &mut self.0
    }

    /// One word, for code that is not hot.
    pub(crate) fn next_lanes(&mut self) -> [u32; LANES] {
        let mut running = self.load::<Lanes>();
        let word = running.next();
        self.store(running);
        word.0
    }
}

/// A [`Generator`] while a kernel draws from it.
pub(crate) struct Running<W>([W; 4]);

impl<W: Word> Running<W> {
    #[inline(always)]
    pub(crate) fn next(&mut self) -> W {
        let [a, b, c, d] = self.0;
        let mixed = d.xor(b);
        self.0 = [
            a.xor(mixed),
            b.xor3(c, a),
            c.xor3(a, b.shift_left(9)),
            mixed.rotate_left(11),
        ];
        a.add(d).rotate_left(7).add(a)
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, BufWriter, Write};
    use std::process::{Command, Stdio};

    use rand::SeedableRng;
    use rand::rngs::Xoshiro128PlusPlus;

    use super::*;
    use crate::Stream;

    #[test]
    fn every_lane_is_xoshiro128_plus_plus() {
        let mut generator = Generator::new(&mut Stream::new(1).rng());
        let mut oracles: [_; LANES] = std::array::from_fn(|lane| {
            let state = generator.0.map(|word| word.0[lane].to_le_bytes());
            Xoshiro128PlusPlus::from_seed(state.as_flattened().try_into().unwrap())
        });
        for _ in 0..100 {
            assert_eq!(
                generator.next_lanes(),
                oracles.each_mut().map(Rng::next_u32)
            );
        }
    }

    /// Feeds the words to dieharder in the order that the kernels draw them.
    #[test]
    #[ignore = "needs dieharder, and takes an hour unless ISING_DIEHARDER names fewer tests"]
    fn the_interleaved_lanes_pass_dieharder() {
        let selection = std::env::var("ISING_DIEHARDER").unwrap_or_else(|_| "-a".to_owned());
        let mut battery = Command::new("dieharder")
            .args(["-g", "200"])
            .args(selection.split_whitespace())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("dieharder is installed");
        let mut input = BufWriter::with_capacity(1 << 16, battery.stdin.take().unwrap());
        std::thread::spawn(move || {
            let mut generator = Generator::new(&mut Stream::new(1).rng());
            while input
                .write_all(generator.next_lanes().map(u32::to_le_bytes).as_flattened())
                .is_ok()
            {}
        });
        let report = BufReader::new(battery.stdout.take().unwrap()).lines();
        let report: Vec<String> = report
            .map(Result::unwrap)
            .inspect(|line| eprintln!("{line}"))
            .collect();
        assert!(battery.wait().unwrap().success());
        assert!(report.iter().any(|line| line.contains("PASSED")));
        // FAILED is a p-value within 10⁻⁶ of 0 or 1: a false alarm in one battery of 4000.
        assert!(!report.iter().any(|line| line.contains("FAILED")));
    }
}
