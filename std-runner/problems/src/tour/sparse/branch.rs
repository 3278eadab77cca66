//! Branch and bound over the edges, with the propagation of Vandegriend and Culberson (1998).
//!
//! A node with only two edges left needs both. A node that has two needs no other. And no edge may
//! join the two ends of a chain, until that is the whole cycle.

use permevo::internal::below;
use permevo_search::Clock;
use rand_pcg::Pcg64Mcg;

use super::network::Network;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Open,
    Taken,
    Dropped,
}

/// What is needed to take a decision back.
enum Change {
    Edge(usize),
    FarEnd { node: usize, was: usize },
}

pub(super) struct Outcome {
    /// The edges of the lightest cycle under the bound.
    pub(super) best: Option<Vec<usize>>,
    /// Whether no other is lighter.
    pub(super) is_complete: bool,
}

pub(super) struct Branching<'a> {
    network: &'a Network,
    pub(super) states: Vec<State>,
    /// For each node, how many of its edges are taken, and how many are not dropped.
    taken: Vec<usize>,
    left: Vec<usize>,
    /// For the end of a chain of taken edges, its other end.
    far_ends: Vec<usize>,
    count: usize,
    /// The order in which to decide the nodes, if there is one.
    pub(super) sweep: Vec<usize>,
    trail: Vec<Change>,
    pending: Vec<(usize, State)>,
}

impl<'a> Branching<'a> {
    /// With all that the forced edges imply. None if that rules out every cycle.
    pub(super) fn new(network: &'a Network) -> Option<Self> {
        let mut root = Self {
            network,
            states: vec![State::Open; network.edges.len()],
            taken: vec![0; network.len()],
            left: network.incident.iter().map(Vec::len).collect(),
            far_ends: (0..network.len()).collect(),
            count: 0,
            sweep: Vec::new(),
            trail: Vec::new(),
            pending: Vec::new(),
        };
        let forced = (0..network.edges.len()).filter(|&edge| network.edges[edge].is_forced);
        root.pending.extend(forced.map(|edge| (edge, State::Taken)));
        ((0..network.len()).all(|node| root.imply(node)) && root.propagate()).then_some(root)
    }

    /// Queues what a node's counts imply. Tells whether it can still have two edges.
    fn imply(&mut self, node: usize) -> bool {
        let implied = match (self.taken[node], self.left[node]) {
            (3.., _) | (_, 0 | 1) => return false,
            (2, 3..) => State::Dropped,
            (0 | 1, 2) => State::Taken,
            _ => return true,
        };
        let open = self.network.incident[node]
            .iter()
            .filter(|&&edge| self.states[edge] == State::Open);
        self.pending.extend(open.map(|&edge| (edge, implied)));
        true
    }

    /// Tells whether there is no contradiction.
    fn propagate(&mut self) -> bool {
        while let Some((edge, state)) = self.pending.pop() {
            if self.states[edge] != state
                && !(self.states[edge] == State::Open && self.decide(edge, state))
            {
                self.pending.clear();
                return false;
            }
        }
        true
    }

    fn decide(&mut self, edge: usize, state: State) -> bool {
        let ends @ [one, other] = self.network.edges[edge].ends;
        self.states[edge] = state;
        self.trail.push(Change::Edge(edge));
        if state == State::Dropped {
            ends.iter().for_each(|&end| self.left[end] -= 1);
            return self.imply(one) && self.imply(other);
        }
        ends.iter().for_each(|&end| self.taken[end] += 1);
        self.count += 1;
        let [first, last] = ends.map(|end| self.far_ends[end]);
        if first == other {
            return self.count == self.network.len() && self.imply(one) && self.imply(other);
        }
        for (node, far_end) in [(first, last), (last, first)] {
            let was = std::mem::replace(&mut self.far_ends[node], far_end);
            self.trail.push(Change::FarEnd { node, was });
        }
        if self.count + 1 < self.network.len()
            && let Some(closing) = self.network.edge_between(first, last)
            && self.states[closing] == State::Open
        {
            self.pending.push((closing, State::Dropped));
        }
        self.imply(one) && self.imply(other)
    }

    fn undo_to(&mut self, mark: usize) {
        for change in self.trail.drain(mark..).rev() {
            match change {
                Change::FarEnd { node, was } => self.far_ends[node] = was,
                Change::Edge(edge) => {
                    let was_taken =
                        std::mem::replace(&mut self.states[edge], State::Open) == State::Taken;
                    self.count -= usize::from(was_taken);
                    for end in self.network.edges[edge].ends {
                        self.taken[end] -= usize::from(was_taken);
                        self.left[end] += usize::from(!was_taken);
                    }
                }
            }
        }
    }

    fn open_edges(&self, node: usize) -> impl Iterator<Item = usize> {
        self.network.incident[node]
            .iter()
            .copied()
            .filter(|&edge| self.states[edge] == State::Open)
    }

    /// Twice a lower bound: each node's taken edges, and its lightest others.
    fn doubled_bound(&self) -> i128 {
        let weight = |edge: usize| i128::from(self.network.edges[edge].weight);
        let taken = (0..self.states.len()).filter(|&edge| self.states[edge] == State::Taken);
        let lightest = (0..self.network.len())
            .flat_map(|node| self.open_edges(node).take(2 - self.taken[node]));
        2 * taken.map(weight).sum::<i128>() + lightest.map(weight).sum::<i128>()
    }

    /// An edge of the next node in the sweep, or else of the node with the fewest choices: its lightest, or with no
    /// bound to beat, any.
    fn choose(&self, has_bound: bool, rng: &mut Pcg64Mcg) -> Option<usize> {
        let len = self.network.len();
        let first = below(rng, len);
        let unfinished = (first..len)
            .chain(0..first)
            .filter(|&node| self.taken[node] < 2);
        let next = self
            .sweep
            .iter()
            .copied()
            .find(|&node| self.taken[node] < 2);
        let node = next.or_else(|| {
            unfinished.min_by_key(|&node| 2 * self.left[node] - 3 * self.taken[node])
        })?;
        let skipped = if has_bound {
            0
        } else {
            below(rng, self.left[node] - self.taken[node])
        };
        self.open_edges(node).nth(skipped)
    }

    /// Seeks a cycle lighter than `bound`, or any cycle if there is none, until it has backtracked `backtracks_left` times.
    pub(super) fn search(
        &mut self,
        mut bound: Option<i64>,
        mut backtracks_left: usize,
        clock: Clock<'_>,
        rng: &mut Pcg64Mcg,
    ) -> Outcome {
        let root = self.trail.len();
        let mut decisions = Vec::new();
        let mut best = None;
        let mut is_consistent = true;
        let is_complete = loop {
            if is_consistent
                && bound.is_none_or(|bound| self.doubled_bound() < 2 * i128::from(bound))
            {
                if let Some(edge) = self.choose(bound.is_some(), rng) {
                    decisions.push((self.trail.len(), edge));
                    self.pending.push((edge, State::Taken));
                    is_consistent = self.propagate();
                    if !decisions.len().is_multiple_of(64) || !clock.is_up() {
                        continue;
                    }
                    break false;
                }
                let edges: Vec<_> = (0..self.states.len())
                    .filter(|&edge| self.states[edge] == State::Taken)
                    .collect();
                let weight = edges
                    .iter()
                    .map(|&edge| self.network.edges[edge].weight)
                    .sum();
                best = Some(edges);
                if bound.replace(weight).is_none() {
                    break decisions.is_empty();
                }
            }
            let Some((mark, edge)) = decisions.pop() else {
                break true;
            };
            if backtracks_left == 0 || (backtracks_left.is_multiple_of(16) && clock.is_up()) {
                break false;
            }
            backtracks_left -= 1;
            self.undo_to(mark);
            self.pending.push((edge, State::Dropped));
            is_consistent = self.propagate();
        };
        self.undo_to(root);
        Outcome { best, is_complete }
    }
}
