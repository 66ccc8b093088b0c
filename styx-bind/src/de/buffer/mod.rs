//! Binding through serde's buffer.
//!
//! `flatten`, `untagged` and `tag` copy values into a private buffer before any field type is
//! known, so a scalar has to be offered as text or as a number without knowing which is wanted.
//! All that comes back out is refusals, which serde makes with our error type even when it then
//! swallows them. So the type's `Deserialize` is run more than once.
//!
//! - A **site** is the nearest value whose type we were told, through `next_value::<T>` and the
//!   like. Only that value is run again, from a tape of its own (`entry`, `site`).
//! - Each node of the tape is marked with the **reading** to offer (`reading`).
//! - A **probe** is a run in which some value is made to fail. The visitors that refuse it are its
//!   **takers** (`taker`). A **frame** keeps the run short, or other refusals out of the way
//!   (`frame`).
//!
//! Solving a site has three steps, and the last two define the result:
//!
//! 1. `survey` guesses readings from what is known of each place in the type (`learn`, `memory`).
//!    It is only a shortcut, which [`bind_without_shortcuts`] leaves out.
//! 2. `search` runs the real value and cures each refusal in turn, so that every variant has its
//!    chance (`cure`, `align`). The portable options hold some cures back (`portable`).
//! 3. `audit` looks for what the buffer lets through without a refusal: a wrong reading
//!    (`doubt`), or a key that nothing uses (`usage`, `pickers`, `give_way`). Where it cannot tell
//!    which variant has won (`standing`, `acceptors`, `rivals`), that is an error.
//!
//! `blame` finds the place of an error, and `spelling` the field that a key is meant for.
//! What all this assumes about serde is in `crate::serde_private`.

mod acceptors;
mod align;
mod audit;
mod blame;
mod cure;
mod doubt;
mod entry;
mod frame;
mod give_way;
mod learn;
mod memory;
mod pickers;
mod portable;
mod reading;
mod rivals;
mod search;
mod site;
mod spelling;
mod standing;
mod survey;
mod taker;
mod usage;
mod wrapper;

pub use entry::bind_without_shortcuts;
#[cfg(feature = "derive")]
pub(super) use entry::type_bit;
pub(super) use entry::{Buffering, Target, interruption};
pub(super) use reading::{as_name, is_failing, refuse_failing};
pub(super) use wrapper::{GUESSED, unchecked_guess};
