//! The memory of an adaptive EA.

use crate::error::same_len;
use crate::view::check_len;
use crate::{Element, Error, Scratch, ScratchView};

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
        let ([members, next_members], [genes, next_genes]) = (&mut self.members, &mut self.genes);
        Buffers {
            current: Generation {
                genes: genes.as_flattened_mut(),
                members,
            },
            next: Generation {
                genes: next_genes.as_flattened_mut(),
                members: next_members,
            },
            elite_genes: &mut self.elite_genes,
            elite: &mut self.elite,
            scratch: &mut self.scratch,
        }
    }
}

impl<const N: usize, const P: usize, C: Copy, E: Element> Default for Storage<N, P, C, E> {
    fn default() -> Self {
        Self::new()
    }
}

#[derive(Debug)]
pub(super) struct Generation<'a, C, E> {
    pub(super) genes: &'a mut [E],
    pub(super) members: &'a mut [Member<C>],
}

/// The memory that an [`AdaptiveEa`](super::AdaptiveEa) borrows: from a [`Storage`], or from
/// slices when the sizes are known only at run time.
///
/// ```
/// use permevo::{ScratchView, evolve::{Buffers, Member}};
///
/// let (len, population) = (1000, 50);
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
        let rows = same_len(2 * population + 1, members.len())?;
        same_len(rows.saturating_mul(len), genes.len())?;
        scratch.take(len, 0)?;
        let (elite_genes, genes) = genes.split_at_mut(len);
        let (genes, next_genes) = genes.split_at_mut(population * len);
        let (elite, members) = members.split_at_mut(1);
        let (members, next_members) = members.split_at_mut(population);
        Ok(Self {
            current: Generation { genes, members },
            next: Generation {
                genes: next_genes,
                members: next_members,
            },
            elite_genes,
            elite: &mut elite[0],
            scratch,
        })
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
    /// let (mut storage, mut scratch) = (Storage::<12, 20, u8>::new(), Scratch::<24>::new());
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
    match population {
        2..=0x0100_0000 => Ok(()),
        _ => Err(Error::Invalid(
            "a population needs from 2 to 16,777,216 members",
        )),
    }
}
