//! What a search minimises: your own [`Cost`], or a ready one over your own numbers.
//!
//! | Cost | Whole | After a move |
//! |---|---|---|
//! | a closure | as you write it | the move is applied, costed and undone |
//! | [`Route`] | O(n) | O(1); O(length) for a reversal if costs are not symmetric |
//! | [`Assignment`] | O(n²) | O(kn) for k places moved |

mod assignment;
mod haystack;
mod route;
mod table;

pub use assignment::Assignment;
pub use haystack::Haystack;
pub use route::Route;
pub use table::Table;

use crate::mutation::Move;
use crate::{Element, Error, PermutationView, ScratchView};

/// The cost of a permutation: lower is better.
///
/// Any closure from `&PermutationView<E>` to an `Ord + Copy` value is a cost. Write the type of
/// its argument out, because Rust cannot infer it through this trait. Implement the trait yourself
/// for delta evaluation of moves, or to borrow the search's scratch.
///
/// ```
/// use permevo::{Cost, Permutation, PermutationView, Scratch};
///
/// let mut first_element = |order: &PermutationView| order[0];
/// let order = Permutation::<3>::new([2, 0, 1])?;
/// assert_eq!(first_element.cost(&order, &mut Scratch::<3>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    note = "a cost is a closure such as `|order: &PermutationView| -> u32 {{ … }}`, with the argument's type written out",
    note = "its result must be `Ord + Copy`: scale a floating-point cost to an integer"
)]
pub trait Cost<E: Element = u8> {
    /// The type of a cost.
    type Value: Ord + Copy;

    /// The cost of `permutation`. It must be the same every time, until the search is told to
    /// evaluate again.
    ///
    /// # Errors
    /// If the permutation or the scratch has the wrong size, or the cost does not fit its type.
    fn cost(
        &mut self,
        permutation: &PermutationView<E>,
        scratch: &mut ScratchView<E>,
    ) -> Result<Self::Value, Error>;

    /// What `permutation`, which costs `cost` now, would cost after `change`, which is not applied.
    ///
    /// Answer for the moves where that is cheaper than a whole cost; [`Move`] says which ones each
    /// mutation draws. For any other give `None`, and a [local search](crate::local) applies the
    /// move, asks for the whole cost, and undoes it.
    #[inline]
    fn cost_after(
        &mut self,
        permutation: &PermutationView<E>,
        cost: Self::Value,
        change: &Move<'_, E>,
    ) -> Option<Self::Value> {
        let _ = (permutation, cost, change);
        None
    }

    /// Checks a `cost` that was added up from deltas, if those rest on a promise. A local
    /// search calls it when it ends a pass or its budget.
    ///
    /// # Errors
    /// If the promise was false.
    #[inline]
    fn verify(&mut self, permutation: &PermutationView<E>, cost: Self::Value) -> Result<(), Error> {
        let _ = (permutation, cost);
        Ok(())
    }
}

#[diagnostic::do_not_recommend]
impl<E: Element, C: Ord + Copy, F: FnMut(&PermutationView<E>) -> C> Cost<E> for F {
    type Value = C;

    fn cost(
        &mut self,
        permutation: &PermutationView<E>,
        _: &mut ScratchView<E>,
    ) -> Result<C, Error> {
        Ok(self(permutation))
    }
}
