//! The memory of an adaptive EA.

use crate::error::Buffer;
use crate::view::{check_len, trusted, trusted_mut};
use crate::{Element, Error, PermutationView, Scratch, ScratchView};

/// Room for one member's cost and rates, for use with [`Buffers::new`].
#[derive(Clone, Copy, Debug)]
pub struct Member<C> {
    /// `None` while the genes have changed since they were evaluated.
    pub(super) cost: Option<C>,
    pub(super) crossover_rate: i16,
    pub(super) mutation_rate: i16,
    pub(super) sigma: i16,
    /// Chosen for the operator whose turn it is.
    pub(super) chosen: bool,
}

impl<C> Member<C> {
    /// An unused record.
    pub const EMPTY: Self = Self {
        cost: None,
        crossover_rate: 0,
        mutation_rate: 0,
        sigma: 0,
        chosen: false,
    };

    /// Two references cannot overlap, so this links no `memmove`, as an assignment would.
    #[inline]
    pub(super) fn copy_from(&mut self, other: &Self)
    where
        C: Copy,
    {
        *self = *other;
    }
}

/// All the memory of an [`AdaptiveEa`](super::AdaptiveEa) with `P` members of length `N` and costs
/// of type `C`. It is fit for a `static`.
///
/// It holds `(2P + 9) N` elements and `2P + 1` [`Member`]s: two generations, the elite and scratch.
/// [`Eax`](crate::crossover::Eax) needs more scratch, which [`Buffers::with_scratch`] lends it.
///
/// ```
/// use permevo::evolve::Storage;
///
/// static STORAGE: std::sync::Mutex<Storage<100, 100, u32>> = std::sync::Mutex::new(Storage::new());
/// assert!(size_of_val(&STORAGE) < 25_000);
/// ```
///
/// A length past 256 needs a wider element, as in `Storage<300, 20, u32, u16>`. Without it, or with
/// a population under 2, the build fails:
///
/// ```compile_fail,E0080
/// let storage = permevo::evolve::Storage::<300, 20, u32>::new();
/// ```
///
/// ```compile_fail,E0080
/// let storage = permevo::evolve::Storage::<10, 1, u32>::new();
/// ```
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Storage<const N: usize, const P: usize, C, E = u8> {
    members: [[Member<C>; P]; 2],
    elite: Member<C>,
    genes: [[[E; N]; P]; 2],
    elite_genes: [E; N],
    scratch: Scratch<N, E>,
}

impl<const N: usize, const P: usize, C: Copy, E: Element> Storage<N, P, C, E> {
    /// Empty storage.
    pub const fn new() -> Self {
        const {
            assert!(
                N <= E::MAX_LEN,
                "the element type is too narrow for this length: u8 (the default) holds 256 elements. \
         Name a wider one last, as in Storage<300, 20, u32, u16>, and let the cost take \
         &PermutationView<u16>"
            );
        }
        const { assert!(P >= 2, "a population needs at least 2 members") };
        Self {
            members: [[Member::EMPTY; P]; 2],
            elite: Member::EMPTY,
            genes: [[[E::ZERO; N]; P]; 2],
            elite_genes: [E::ZERO; N],
            scratch: Scratch::new(),
        }
    }

    /// Lends the memory to an EA.
    pub fn buffers(&mut self) -> Buffers<'_, C, E> {
        self.lend(N, P)
    }

    /// Lends the memory to an EA whose length and population are known at run time.
    ///
    /// ```
    /// let mut storage = permevo::evolve::Storage::<64, 20, u32>::new();
    /// assert!(storage.buffers_for(37, 12).is_ok());
    /// let error = storage.buffers_for(37, 30).unwrap_err();
    /// assert_eq!(error.to_string(), "the population has room for 20, and 30 are needed");
    /// ```
    ///
    /// # Errors
    /// If `len` is past `N`, or `population` is under 2 or past `P`.
    pub fn buffers_for(
        &mut self,
        len: usize,
        population: usize,
    ) -> Result<Buffers<'_, C, E>, Error> {
        Buffer::Order.must_have_room(len, N)?;
        Buffer::Population.must_have_room(population, P)?;
        check_population(population)?;
        Ok(self.lend(len, population))
    }

    #[inline(always)]
    fn lend(&mut self, len: usize, population: usize) -> Buffers<'_, C, E> {
        let [members, next_members] = &mut self.members;
        let [genes, next_genes] = &mut self.genes;
        Buffers {
            current: Generation {
                genes: genes.as_flattened_mut(),
                members: &mut members[..population],
                len,
            },
            next: Generation {
                genes: next_genes.as_flattened_mut(),
                members: &mut next_members[..population],
                len,
            },
            elite_genes: &mut self.elite_genes[..len],
            elite: &mut self.elite,
            scratch: &mut self.scratch,
            given: 0,
        }
    }
}

impl<const N: usize, const P: usize, C: Copy, E: Element> Default for Storage<N, P, C, E> {
    fn default() -> Self {
        Self::new()
    }
}

/// Whose costs are asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Batch {
    Members,
    Offspring,
}

#[derive(Debug)]
pub(super) struct Generation<'a, C, E> {
    pub(super) genes: &'a mut [E],
    pub(super) members: &'a mut [Member<C>],
    /// The length of each order.
    pub(super) len: usize,
}

impl<C, E> Generation<'_, C, E> {
    pub(super) fn order(&self, row: usize) -> &PermutationView<E> {
        trusted(&self.genes[row * self.len..][..self.len])
    }

    pub(super) fn order_mut(&mut self, row: usize) -> &mut PermutationView<E> {
        trusted_mut(&mut self.genes[row * self.len..][..self.len])
    }

    pub(super) fn iter(
        &self,
    ) -> impl Iterator<Item = (&PermutationView<E>, Option<C>)> + use<'_, C, E>
    where
        C: Copy,
    {
        let genes = &*self.genes;
        let len = self.len;
        let rows = self.members.iter().enumerate();
        rows.map(move |(row, member)| (trusted(&genes[row * len..][..len]), member.cost))
    }
}

/// The memory that an [`AdaptiveEa`](super::AdaptiveEa) borrows: from a [`Storage`], or from
/// slices when the sizes are known only at run time.
///
/// ```
/// use permevo::{ScratchView, evolve::{Buffers, Member}};
///
/// let len = 1000;
/// let population = 50;
/// let mut genes = vec![0_u16; (2 * population + 1) * len];
/// let mut members = vec![Member::<u64>::EMPTY; 2 * population + 1];
/// let mut scratch = vec![0; ScratchView::<u16>::required(len)];
/// let scratch = ScratchView::new(&mut scratch);
/// assert!(Buffers::new(len, population, &mut genes, &mut members, scratch).is_ok());
/// ```
#[derive(Debug)]
pub struct Buffers<'a, C, E = u8> {
    pub(super) current: Generation<'a, C, E>,
    pub(super) next: Generation<'a, C, E>,
    pub(super) elite_genes: &'a mut [E],
    pub(super) elite: &'a mut Member<C>,
    pub(super) scratch: &'a mut ScratchView<E>,
    /// The first rows of `current` that hold orders to start from.
    pub(super) given: usize,
}

impl<'a, C, E: Element> Buffers<'a, C, E> {
    /// Takes `2 * population + 1` members, and `len` genes for each. Their content is ignored.
    ///
    /// # Errors
    /// If the population is under 2, `len` is past [`Element::MAX_LEN`], a slice has another
    /// length, or the scratch is too small.
    pub fn new(
        len: usize,
        population: usize,
        genes: &'a mut [E],
        members: &'a mut [Member<C>],
        scratch: &'a mut ScratchView<E>,
    ) -> Result<Self, Error> {
        check_len::<E>(len)?;
        check_population(population)?;
        let rows = Buffer::Members.must_hold(2 * population + 1, members.len())?;
        Buffer::Genes.must_hold(rows.saturating_mul(len), genes.len())?;
        scratch.take(len)?;
        let (elite_genes, genes) = genes.split_at_mut(len);
        let (genes, next_genes) = genes.split_at_mut(population * len);
        let (elite, members) = members.split_at_mut(1);
        let (members, next_members) = members.split_at_mut(population);
        Ok(Self {
            current: Generation {
                genes,
                members,
                len,
            },
            next: Generation {
                genes: next_genes,
                members: next_members,
                len,
            },
            elite_genes,
            elite: &mut elite[0],
            scratch,
            given: 0,
        })
    }

    /// Makes `order` a member of the first population, in place of a random one. Call it once for
    /// each order. The search's best is then never worse than they are.
    ///
    /// ```
    /// use permevo::evolve::{AdaptiveEa, Storage};
    /// use permevo::{Permutation, PermutationView, crossover::Pmx, mutation::Swap};
    /// # let rng = rand_pcg::Pcg64Mcg::new(2023);
    ///
    /// let descents = |order: &PermutationView| order.windows(2).filter(|two| two[0] > two[1]).count();
    /// let mut storage = Storage::<40, 10, usize>::new();
    /// let buffers = storage.buffers().starting_from(&Permutation::<40>::identity())?;
    /// assert_eq!(AdaptiveEa::new(buffers, Pmx, Swap, descents, rng)?.best_cost(), 0);
    /// # Ok::<(), permevo::Error>(())
    /// ```
    ///
    /// # Errors
    /// If its length differs, or every member is already given.
    pub fn starting_from(mut self, order: &PermutationView<E>) -> Result<Self, Error> {
        Buffer::Population.must_have_room(self.given + 1, self.current.members.len())?;
        self.current.order_mut(self.given).copy_from(order)?;
        self.given += 1;
        Ok(self)
    }

    /// The rows of a batch, and the scratch to cost them with.
    pub(super) fn rows_mut(
        &mut self,
        batch: Batch,
    ) -> (&mut Generation<'a, C, E>, &mut ScratchView<E>) {
        match batch {
            Batch::Members => (&mut self.current, self.scratch),
            Batch::Offspring => (&mut self.next, self.scratch),
        }
    }

    /// Uses this scratch instead, for an operator or a cost that needs more.
    ///
    /// ```
    /// use permevo::evolve::{AdaptiveEa, Storage};
    /// use permevo::{PermutationView, Scratch, crossover::Eax, mutation::Reversal};
    /// # let rng = rand_pcg::Pcg64Mcg::new(2023);
    ///
    /// // Twelve cities on a line.
    /// let eax = Eax::undirected(|from: usize, to: usize| from.abs_diff(to) as i32);
    /// let length = |tour: &PermutationView| -> u8 {
    ///     (0..12).map(|at| tour[at].abs_diff(tour[(at + 1) % 12])).sum()
    /// };
    /// let mut storage = Storage::<12, 20, u8>::new();
    /// let mut scratch = Scratch::<24>::new();
    /// let buffers = storage.buffers().with_scratch(&mut scratch);
    /// let mut ea = AdaptiveEa::new(buffers, eax, Reversal, length, rng)?;
    /// for _ in 0..50 {
    ///     ea.step()?;
    /// }
    /// assert_eq!(ea.best_cost(), 22);
    /// # Ok::<(), permevo::Error>(())
    /// ```
    #[must_use]
    pub fn with_scratch(self, scratch: &'a mut ScratchView<E>) -> Self {
        Self { scratch, ..self }
    }
}

pub(super) fn check_population(population: usize) -> Result<(), Error> {
    match population as u64 {
        2..=0x0100_0000 => Ok(()),
        _ => Err(Error::Invalid(
            "a population needs from 2 to 16,777,216 members",
        )),
    }
}
