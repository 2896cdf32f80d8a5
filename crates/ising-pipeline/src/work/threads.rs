//! The threads that a run may start beyond those that it cannot do without.

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::Scope;

use super::memory::{self, STACK};

/// A number of threads. Under `ulimit -v` their stacks count as memory, and the stacks of many
/// waiting points would leave no room for the lattice that they wait for.
pub(crate) struct SpareThreads(AtomicU64);

impl SpareThreads {
    /// As many as fit into a quarter of the memory that the `largest` stage leaves.
    pub fn beside(largest: u64) -> Self {
        Self((memory::total().saturating_sub(largest) / 4 / STACK).into())
    }

    /// Takes one thread for good, if one is left.
    pub fn take(&self) -> bool {
        let fewer = |count: u64| count.checked_sub(1);
        let taken = self
            .0
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, fewer);
        taken.is_ok()
    }

    /// Runs `body` on a thread, unless none is left or the system has none to give.
    pub fn spawn<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        body: impl FnOnce() + Send + 'scope,
    ) -> bool {
        let body = move || {
            body();
            self.0.fetch_add(1, Ordering::Relaxed);
        };
        self.take()
            && std::thread::Builder::new()
                .spawn_scoped(scope, body)
                .is_ok()
    }
}
