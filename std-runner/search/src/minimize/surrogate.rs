//! Surrogate models: linear models of the cost, learnt from the moves that have been costed.
//!
//! Where one predicts an arm's moves well, a move that it expects to be rejected is not worth an evaluation.

use permevo::Element;

use super::position::{Change, Edge, Position};
use super::proposal::{ARM_COUNT, Arm};

/// An error is a mean over about this many moves.
const ERROR_MEMORY: f64 = 64.0;
/// A model is trusted while its error is under this share of that of guessing the mean.
const TRUSTED_ERROR: f64 = 0.8;

/// What a model has a weight for.
#[derive(Clone, Copy)]
enum Model {
    UndirectedEdges,
    DirectedEdges,
    Positions,
}

const MODELS: [Model; 3] = [
    Model::UndirectedEdges,
    Model::DirectedEdges,
    Model::Positions,
];

/// The weights that a move adds to a model's cost, and as many that it takes away.
struct Terms {
    pairs: [[usize; 2]; 4],
    count: usize,
}

/// How well one arm's moves have been predicted.
#[derive(Clone, Copy, Default)]
struct Record {
    errors: [f64; MODELS.len()],
    mean_rise: f64,
    error_of_mean: f64,
}

pub(super) struct Surrogate {
    len: usize,
    weights: [Vec<f64>; MODELS.len()],
    records: [Record; ARM_COUNT],
}

/// A model that is trusted with an arm.
#[derive(Clone, Copy)]
pub(super) struct Screen {
    model: Model,
    error: f64,
}

impl Surrogate {
    pub(super) fn new(len: usize) -> Self {
        Self {
            len,
            weights: MODELS.map(|_| vec![0.0; len * len]),
            records: [Record::default(); ARM_COUNT],
        }
    }

    pub(super) fn screen(&self, arm: Arm) -> Option<Screen> {
        let record = &self.records[arm.index()];
        let models = MODELS.into_iter().zip(record.errors);
        let (model, error) = models.min_by(|a, b| a.1.total_cmp(&b.1))?;
        (error < TRUSTED_ERROR * record.error_of_mean).then_some(Screen { model, error })
    }

    /// The predicted rise, less the model's usual error.
    pub(super) fn optimistic_rise<E: Element>(
        &self,
        screen: Screen,
        position: &Position<E>,
        change: Change,
    ) -> f64 {
        let terms = self.terms(screen.model, position, change);
        self.predict(screen.model, &terms) - screen.error
    }

    /// One step of normalised least mean squares for each model.
    pub(super) fn learn<E: Element>(
        &mut self,
        arm: Arm,
        position: &Position<E>,
        change: Change,
        rise: f64,
    ) {
        let mut record = self.records[arm.index()];
        let blend = |mean: &mut f64, value: f64| *mean += (value - *mean) / ERROR_MEMORY;
        let surprise = (rise - record.mean_rise).abs();
        for model in MODELS {
            let terms = self.terms(model, position, change);
            let error = rise - self.predict(model, &terms);
            let is_blind = terms.count == 0;
            let size = if is_blind { surprise } else { error.abs() };
            blend(&mut record.errors[model as usize], size);
            let step = model.learning_rate(change) * error / (2 * terms.count) as f64;
            for &[added, removed] in &terms.pairs[..terms.count] {
                self.weights[model as usize][added] += step;
                self.weights[model as usize][removed] -= step;
            }
        }
        blend(&mut record.error_of_mean, surprise);
        blend(&mut record.mean_rise, rise);
        self.records[arm.index()] = record;
    }

    fn predict(&self, model: Model, terms: &Terms) -> f64 {
        let weights = &self.weights[model as usize];
        let pairs = terms.pairs[..terms.count].iter();
        pairs
            .map(|&[added, removed]| weights[added] - weights[removed])
            .sum()
    }

    #[inline]
    fn terms<E: Element>(&self, model: Model, position: &Position<E>, change: Change) -> Terms {
        let cell = |row: usize, column: usize| row * self.len + column;
        let index = |[from, to]: Edge| match model {
            Model::UndirectedEdges => cell(from.min(to), from.max(to)),
            _ => cell(from, to),
        };
        let mut terms = Terms {
            pairs: Default::default(),
            count: 0,
        };
        let mut push = |added, removed| {
            terms.pairs[terms.count] = [added, removed];
            terms.count += 1;
        };
        match (model, change) {
            (Model::Positions, Change::Swap(first, second)) => {
                for (from, to) in [(first, second), (second, first)] {
                    push(cell(position.at(from), to), cell(position.at(from), from));
                }
            }
            // Any other move shifts too many items to learn from.
            (Model::Positions, _) => {}
            _ => {
                let rewiring = position.rewiring(change);
                for (&made, &broken) in rewiring.made().iter().zip(rewiring.broken()) {
                    push(index(made), index(broken));
                }
            }
        }
        terms
    }
}

impl Model {
    fn learning_rate(self, change: Change) -> f64 {
        match (self, change) {
            // The rise is mostly of inner edges, which the terms leave out.
            (Self::DirectedEdges, Change::Reverse(..)) => 0.0,
            // What a place is worth depends on the other items, so each rise is only a hint.
            (Self::Positions, _) => 0.5,
            _ => 1.0,
        }
    }
}
