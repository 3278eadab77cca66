//! The heuristic sequencing crossover.

use rand_core::Rng;

use super::Crossover;
use crate::error::same_len;
use crate::{Element, Error, PermutationView, ScratchView};

/// A dispatch rule: how good an element would be as the next in a sequence.
///
/// A closure `|sequence: &[E], candidate: E|` that returns any `Ord` value is one. Implement the
/// trait to carry state along the sequence, such as the time, instead of working it out again.
///
/// ```
/// use permevo::crossover::Heuristic;
///
/// let nearest = |sequence: &[u8], candidate: u8| {
///     core::cmp::Reverse(sequence.last().map_or(0, |last| last.abs_diff(candidate)))
/// };
/// assert!(nearest.priority(&(), &[5], 6) > nearest.priority(&(), &[5], 9));
/// ```
pub trait Heuristic<E: Element = u8> {
    /// What is remembered about the sequence so far. It starts as the default.
    type State: Default;
    /// Higher is better.
    type Priority: Ord;

    /// How good `candidate` would be after `sequence`.
    fn priority(&self, state: &Self::State, sequence: &[E], candidate: E) -> Self::Priority;

    /// Notes that `chosen` follows `sequence`.
    fn advance(&self, state: &mut Self::State, sequence: &[E], chosen: E);
}

impl<E: Element, P: Ord, F: Fn(&[E], E) -> P> Heuristic<E> for F {
    type State = ();
    type Priority = P;

    fn priority(&self, (): &(), sequence: &[E], candidate: E) -> P {
        self(sequence, candidate)
    }

    fn advance(&self, (): &mut (), _: &[E], _: E) {}
}

/// The heuristic sequencing crossover, `heurx`: each parent offers its first unused element, and
/// the child takes the offer that a heuristic ranks highest. The earlier parent wins a tie.
///
/// It preserves every precedence that all the parents share. Cost: O(Mn) for M parents.
/// Source: Cicirello (2010). Its home is the [`SteadyStateGa`](crate::evolve::SteadyStateGa).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::HeurX};
///
/// let highest_first = HeurX::new(|_: &[u8], candidate: u8| candidate);
/// let parents = [Permutation::<4>::new([0, 3, 1, 2])?, Permutation::<4>::new([1, 0, 2, 3])?];
/// let mut child = Permutation::<4>::identity();
/// highest_first.offspring(&parents, &mut child, &mut Scratch::<4>::new())?;
/// assert_eq!(child.as_slice(), [1, 0, 3, 2]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct HeurX<H> {
    heuristic: H,
}

impl<H> HeurX<H> {
    /// The crossover that follows `heuristic`.
    pub const fn new(heuristic: H) -> Self {
        Self { heuristic }
    }

    /// Overwrites `child` with the offspring of two or more `parents`.
    ///
    /// # Errors
    /// If there are fewer than two parents, a length differs, or the scratch is too small. The
    /// usual scratch for length n serves up to 6n parents; each further one needs an element more.
    pub fn offspring<E: Element>(
        &self,
        parents: &[impl AsRef<PermutationView<E>>],
        child: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
    ) -> Result<(), Error>
    where
        H: Heuristic<E>,
    {
        if parents.len() < 2 {
            return Err(Error::Invalid("heurx needs at least two parents"));
        }
        for parent in parents {
            same_len(child.len(), parent.as_ref().len())?;
        }
        let work = work_for(child.len(), parents.len(), scratch)?;
        self.dispatch(|index| parents[index].as_ref(), &mut child.0, work);
        Ok(())
    }

    /// `work` is from [`work_for`], and its length gives the number of parents.
    pub(crate) fn dispatch<'p, E: Element>(
        &self,
        parent: impl Fn(usize) -> &'p [E],
        child: &mut [E],
        work: &mut [E],
    ) where
        H: Heuristic<E>,
    {
        work.fill(E::ZERO);
        let (used, work) = work.split_at_mut(child.len());
        let (offered_at, cursors) = work.split_at_mut(child.len());
        offered_at.fill(E::ONE);
        let mut state = H::State::default();
        for place in 0..child.len() {
            let mut best: Option<(H::Priority, E)> = None;
            for (index, cursor) in cursors.iter_mut().enumerate() {
                let parent = parent(index);
                let mut at = cursor.index();
                while used[parent[at].index()] == E::ONE {
                    at += 1;
                }
                *cursor = E::from_index(at);
                // An element offered twice for one place is ranked once. The stamp is never 1,
                // which stands for "not yet", before a narrow element type wraps it at the end.
                let offer = parent[at];
                let stamp = E::from_index(place + 2);
                if core::mem::replace(&mut offered_at[offer.index()], stamp) != stamp
                    || best.is_none()
                {
                    let priority = self.heuristic.priority(&state, &child[..place], offer);
                    if best.as_ref().is_none_or(|(highest, _)| priority > *highest) {
                        best = Some((priority, offer));
                    }
                }
            }
            if let Some((_, chosen)) = best {
                self.heuristic.advance(&mut state, &child[..place], chosen);
                used[chosen.index()] = E::ONE;
                child[place] = chosen;
            }
        }
    }
}

/// Two lanes, and a cursor for each parent.
pub(crate) fn work_for<E>(
    len: usize,
    parents: usize,
    scratch: &mut ScratchView<E>,
) -> Result<&mut [E], Error> {
    let needed = if len == 0 {
        0
    } else {
        (2 * len).saturating_add(parents)
    };
    Ok(&mut scratch.take_at_least(len, needed)?[..needed])
}

/// With two parents. The children differ only where the heuristic ties.
impl<E: Element, H: Heuristic<E>> Crossover<E> for HeurX<H> {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        _: &mut R,
    ) -> Result<(), Error> {
        let len = same_len(a.len(), b.len())?;
        let (old, work) = scratch.take(len)?.split_at_mut(2 * len);
        old[..len].copy_from_slice(a);
        old[len..].copy_from_slice(b);
        let (old_a, old_b) = old.split_at(len);
        let work = &mut work[..2 * len + 2 * len.min(1)];
        self.dispatch(|index| [old_a, old_b][index], &mut a.0, work);
        self.dispatch(|index| [old_b, old_a][index], &mut b.0, work);
        Ok(())
    }
}
