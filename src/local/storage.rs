//! The memory of a local search.

use crate::error::Buffer;
use crate::view::check_len;
use crate::{Element, Error, PermutationView, ScratchView};

/// All the memory of an [`Annealer`](super::Annealer) or a [`Climber`](super::Climber) on up to
/// `N` elements: the current order and the best. It is fit for a `static`.
///
/// ```
/// use permevo::local::Storage;
///
/// let mut storage = const { Storage::<64>::new() };
/// assert_eq!(size_of_val(&storage), 128);
/// assert!(storage.buffers_for(37).is_ok());
/// let error = storage.buffers_for(65).unwrap_err();
/// assert_eq!(error.to_string(), "the order has room for 64, and 65 are needed");
/// ```
#[derive(Clone, Debug)]
pub struct Storage<const N: usize, E = u8> {
    current: [E; N],
    best: [E; N],
}

impl<const N: usize, E: Element> Storage<N, E> {
    /// Empty storage.
    pub const fn new() -> Self {
        crate::element::assert_fits::<E, N>();
        Self {
            current: [E::ZERO; N],
            best: [E::ZERO; N],
        }
    }

    /// Lends the memory to a search of length `N`.
    pub fn buffers(&mut self) -> Buffers<'_, E> {
        Buffers::unchecked(&mut self.current, &mut self.best)
    }

    /// Lends the memory to a search of a length known at run time.
    ///
    /// # Errors
    /// If `len` is past `N`.
    pub fn buffers_for(&mut self, len: usize) -> Result<Buffers<'_, E>, Error> {
        Buffer::Order.must_have_room(len, N)?;
        Ok(Buffers::unchecked(
            &mut self.current[..len],
            &mut self.best[..len],
        ))
    }
}

impl<const N: usize, E: Element> Default for Storage<N, E> {
    fn default() -> Self {
        Self::new()
    }
}

/// The memory that a local search borrows: from a [`Storage`], or from slices.
///
/// It has no scratch unless you lend some. Of the built-in mutations only the cycles and the
/// scrambles need it, and of the built-in costs only [`Haystack`](crate::Haystack).
///
/// ```
/// use permevo::{Permutation, Scratch, local::Buffers};
///
/// let [mut current, mut best] = [[0_u8; 3]; 2];
/// let mut scratch = Scratch::<3>::new();
/// let buffers = Buffers::new(&mut current, &mut best)?.with_mutation_scratch(&mut scratch);
/// assert!(buffers.starting_from(&Permutation::<3>::new([2, 0, 1])?).is_ok());
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Debug)]
pub struct Buffers<'a, E = u8> {
    pub(super) current: &'a mut [E],
    pub(super) best: &'a mut [E],
    pub(super) mutation_scratch: &'a mut ScratchView<E>,
    pub(super) cost_scratch: &'a mut ScratchView<E>,
    /// Whether `current` holds an order to start from.
    pub(super) is_warm: bool,
}

impl<'a, E: Element> Buffers<'a, E> {
    /// Takes two slices as long as the permutation. Their content is ignored.
    ///
    /// # Errors
    /// If their lengths differ, or are past [`Element::MAX_LEN`].
    pub fn new(current: &'a mut [E], best: &'a mut [E]) -> Result<Self, Error> {
        check_len::<E>(current.len())?;
        Buffer::Best.must_hold(current.len(), best.len())?;
        Ok(Self::unchecked(current, best))
    }

    fn unchecked(current: &'a mut [E], best: &'a mut [E]) -> Self {
        Self {
            current,
            best,
            mutation_scratch: ScratchView::new(&mut []),
            cost_scratch: ScratchView::new(&mut []),
            is_warm: false,
        }
    }

    /// Starts the search from `order`, instead of a random one. Its best is then never worse.
    ///
    /// # Errors
    /// If the lengths differ.
    pub fn starting_from(mut self, order: &PermutationView<E>) -> Result<Self, Error> {
        crate::view::trusted_mut(self.current).copy_from(order)?;
        self.is_warm = true;
        Ok(self)
    }

    /// Lends the mutation this scratch, in which a long move stays while it is costed.
    #[must_use]
    pub fn with_mutation_scratch(self, mutation_scratch: &'a mut ScratchView<E>) -> Self {
        Self {
            mutation_scratch,
            ..self
        }
    }

    /// Lends the cost this scratch.
    #[must_use]
    pub fn with_cost_scratch(self, cost_scratch: &'a mut ScratchView<E>) -> Self {
        Self {
            cost_scratch,
            ..self
        }
    }
}
