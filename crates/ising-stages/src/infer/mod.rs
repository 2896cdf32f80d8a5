//! J and K from a user's files: the stage `Infer`, and what it shares with the verb.

mod figure;
pub(crate) mod stage;
pub(crate) mod table;

pub use figure::figure;
