//! How many tasks the site lets us have in the queue, learnt from what it takes and refuses.
//!
//! Slurm tells the limit only through its accounting, and never how much of it other jobs take up.

/// Bounds on the number of our tasks that fit in the queue.
#[derive(Default)]
pub(super) struct QueueLimit {
    /// So many have been taken.
    least: usize,
    /// More than so many have been refused.
    most: Option<usize>,
    /// Whether `most` is only a guess, which grows until something is refused.
    is_hopeful: bool,
}

impl QueueLimit {
    /// How many tasks to offer while `queued` are there: what is known to fit, or else half of
    /// what might.
    pub fn offer(&self, queued: usize) -> usize {
        match self.most {
            None => usize::MAX,
            Some(_) if queued < self.least => self.least - queued,
            Some(most) => most.saturating_sub(queued).div_ceil(2),
        }
    }

    /// Notes that the queue took what brought our tasks to `total`.
    pub fn taken(&mut self, total: usize) {
        self.least = self.least.max(total);
        if self.is_hopeful {
            self.most = self.most.map(|most| most.max(2 * total));
        }
    }

    /// Notes that the queue refused `offered` more tasks beside `queued`.
    pub fn refused(&mut self, queued: usize, offered: usize) {
        self.least = queued;
        self.most = Some(queued + offered - 1);
        self.is_hopeful = false;
    }

    /// Allows for other jobs having left since the last refusal.
    pub fn hope(&mut self) {
        self.most = self.most.map(|most| most + 1);
        self.is_hopeful = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Fills a queue that holds `limit`, with arrays of up to 1000. Gives the calls of `sbatch`.
    fn fill(room: &mut QueueLimit, queued: &mut usize, limit: usize) -> usize {
        let mut calls = 0;
        while let offered @ 1.. = room.offer(*queued).min(1000) {
            calls += 1;
            if *queued + offered <= limit {
                *queued += offered;
                room.taken(*queued);
            } else {
                room.refused(*queued, offered);
            }
        }
        calls
    }

    #[test]
    fn a_limit_is_found_in_few_calls_and_followed_when_it_moves() {
        for limit in [0, 1, 2, 7, 100, 999, 1000, 2500] {
            let (mut room, mut queued) = (QueueLimit::default(), 0);
            assert!(fill(&mut room, &mut queued, limit) <= 13, "{limit}");
            assert_eq!(queued, limit);
            queued /= 2;
            assert_eq!(
                fill(&mut room, &mut queued, limit),
                (limit - limit / 2).div_ceil(1000)
            );
            queued = 0;
            fill(&mut room, &mut queued, limit / 3);
            assert_eq!(queued, limit / 3);
            room.hope();
            fill(&mut room, &mut queued, limit + 1);
            assert_eq!(queued, limit + 1);
        }
    }
}
