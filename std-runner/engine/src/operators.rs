//! The operators of a run: built in, or anything that implements the core's traits.

use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::crossover::Crossover;
use permevo::internal::trusted_mut;
use permevo::mutation::{Move, Mutation};
use permevo::rand_core::Rng;
use permevo::{Element, PermutationView, ScratchView};
use rand_pcg::Pcg64Mcg;

use super::changes::detached;
use super::rows;
use super::simd::Block;
use crate::Error;

/// Changes the rows of a pair, or one row. Tells whether anything may have changed.
pub(super) type RowOperator<'a> =
    Box<dyn FnMut(&mut [Block], &mut Pcg64Mcg) -> Result<bool, permevo::Error> + 'a>;

/// What many runs share, and each gets its own [`RowOperator`] from.
pub trait OperatorSource: Send + Sync {
    fn start(&self, len: usize) -> Result<RowOperator<'_>, Error>;

    /// Only a mutation has moves.
    fn moves(&self, _len: usize) -> MoveSource<'_> {
        Box::new(|_, _| Ok(Move::Stay))
    }
}

/// Draws a move, whose lists go in the scratch.
type MoveSource<'a> = Box<
    dyn for<'s> FnMut(
            &'s mut ScratchView<u32>,
            &mut dyn Rng,
        ) -> Result<Move<'s, u32>, permevo::Error>
        + Send
        + 'a,
>;

/// A user's mutation, for orders of 32-bit elements and of one length.
pub struct WideMutation<'a>(RefCell<MoveSource<'a>>);

impl<'a> WideMutation<'a> {
    pub fn new(source: &'a dyn OperatorSource, len: usize) -> Self {
        Self(RefCell::new(source.moves(len)))
    }
}

impl Mutation<u32> for WideMutation<'_> {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        _: usize,
        scratch: &'s mut ScratchView<u32>,
        mut rng: &mut R,
    ) -> Result<Move<'s, u32>, permevo::Error> {
        self.0.borrow_mut()(scratch, &mut rng)
    }
}

#[derive(Clone)]
pub enum Operator<'a, BuiltIn> {
    BuiltIn(BuiltIn),
    /// It may look at the elements, so they keep their own names.
    Own(Arc<dyn OperatorSource + 'a>),
}

pub type Crossing<'a> = Operator<'a, AnyCrossover>;
pub type Mutating<'a> = Operator<'a, AnyMutation>;

// An operator is only ever called through `&self`, by a run that ends at a panic.
impl<B> UnwindSafe for Operator<'_, B> {}
impl<B> RefUnwindSafe for Operator<'_, B> {}

impl<B: fmt::Debug> fmt::Debug for Operator<'_, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(operator) => operator.fmt(f),
            Self::Own(_) => f.write_str("Own"),
        }
    }
}

impl<B> Operator<'_, B> {
    pub fn is_built_in(&self) -> bool {
        matches!(self, Self::BuiltIn(_))
    }

    /// Refuses a length that the operator's type of element cannot hold.
    pub fn check(&self, len: usize) -> Result<(), Error> {
        match self {
            Self::BuiltIn(_) => Ok(()),
            Self::Own(source) => source.start(len).map(drop),
        }
    }
}

impl<'a> Crossing<'a> {
    pub fn own<E: Element>(crossover: impl Crossover<E> + Send + Sync + 'a) -> Self {
        if crossover.is_active() {
            Self::Own(Arc::new(OwnCrossover(crossover, PhantomData)))
        } else {
            Self::BuiltIn(permevo::crossover::NoCrossover.into())
        }
    }
}

impl<'a> Mutating<'a> {
    pub fn own<E: Element>(mutation: impl Mutation<E> + Send + Sync + 'a) -> Self {
        Self::Own(Arc::new(OwnMutation(mutation, PhantomData)))
    }
}

type Applied = Result<(), Error>;

impl<B: OperatorSource> Operator<'_, B> {
    /// The operator on a pair of orders, or on one, outside any run.
    pub fn on_orders(
        &self,
        len: usize,
    ) -> Result<impl FnMut(&mut [Vec<u32>], &mut Pcg64Mcg) -> Applied, Error> {
        let mut operator = match self {
            Self::BuiltIn(source) => source.start(len),
            Self::Own(source) => source.start(len),
        }?;
        let stride = rows::stride(len);
        let mut blocks = rows::row_of(0..len).repeat(2);
        Ok(move |orders: &mut [Vec<u32>], rng: &mut Pcg64Mcg| {
            let blocks = &mut blocks[..stride * orders.len()];
            blocks
                .chunks_mut(stride)
                .zip(&*orders)
                .for_each(|(row, order)| rows::write(order, row));
            operator(blocks, rng)?;
            blocks
                .chunks(stride)
                .zip(orders)
                .for_each(|(row, order)| rows::read(row, order));
            Ok(())
        })
    }
}

/// An operator's type of element need not be the engine's, so it works on copies of the rows.
struct Copies<E> {
    orders: [Vec<E>; 2],
    scratch: Vec<E>,
}

impl<E: Element> Copies<E> {
    fn new(len: usize) -> Result<Self, Error> {
        let mut order = vec![E::default(); len];
        PermutationView::identity_in(&mut order)?;
        // EAX needs the scratch of twice the length.
        let scratch = vec![E::default(); ScratchView::<E>::required(2 * len)];
        Ok(Self {
            orders: [order.clone(), order],
            scratch,
        })
    }
}

fn cross_copies<E: Element>(
    crossover: &impl Crossover<E>,
    len: usize,
) -> Result<RowOperator<'_>, Error> {
    let Copies {
        orders: [mut a, mut b],
        mut scratch,
    } = Copies::new(len)?;
    Ok(Box::new(move |pair, rng| {
        let (row_a, row_b) = pair.split_at_mut(pair.len() / 2);
        rows::read(row_a, &mut a);
        rows::read(row_b, &mut b);
        crossover.cross(
            trusted_mut(&mut a),
            trusted_mut(&mut b),
            ScratchView::new(&mut scratch),
            rng,
        )?;
        rows::write(&a, row_a);
        rows::write(&b, row_b);
        Ok(true)
    }))
}

fn mutate_copy<E: Element>(
    mutation: &impl Mutation<E>,
    len: usize,
) -> Result<RowOperator<'_>, Error> {
    let Copies {
        orders: [mut order, _],
        mut scratch,
    } = Copies::new(len)?;
    Ok(Box::new(move |row, rng| {
        rows::read(row, &mut order);
        let change =
            mutation.mutate(trusted_mut(&mut order), ScratchView::new(&mut scratch), rng)?;
        rows::write(&order, row);
        Ok(!matches!(change, Move::Stay))
    }))
}

struct OwnCrossover<X, E>(X, PhantomData<E>);

impl<E: Element, X: Crossover<E> + Send + Sync> OperatorSource for OwnCrossover<X, E> {
    fn start(&self, len: usize) -> Result<RowOperator<'_>, Error> {
        cross_copies(&self.0, len)
    }
}

impl OperatorSource for AnyCrossover {
    fn start(&self, len: usize) -> Result<RowOperator<'_>, Error> {
        cross_copies::<u16>(self, len)
    }
}

struct OwnMutation<M, E>(M, PhantomData<E>);

impl<E: Element, M: Mutation<E> + Send + Sync> OperatorSource for OwnMutation<M, E> {
    fn start(&self, len: usize) -> Result<RowOperator<'_>, Error> {
        mutate_copy(&self.0, len)
    }

    fn moves(&self, len: usize) -> MoveSource<'_> {
        let mut own_scratch = vec![E::default(); ScratchView::<E>::required(len)];
        Box::new(move |scratch, rng| {
            let change = self.0.draw(len, ScratchView::new(&mut own_scratch), rng)?;
            let Move::Swaps(firsts, seconds) = change else {
                return Ok(detached(&change).unwrap_or(Move::Stay));
            };
            let [wide_firsts, wide_seconds] = scratch.lanes(firsts.len().min(seconds.len()))?;
            rows::convert(firsts, wide_firsts);
            rows::convert(seconds, wide_seconds);
            Ok(Move::Swaps(wide_firsts, wide_seconds))
        })
    }
}

impl OperatorSource for AnyMutation {
    fn start(&self, len: usize) -> Result<RowOperator<'_>, Error> {
        mutate_copy::<u16>(self, len)
    }
}
