//! What the paper's EA does for all members at once: tournaments of two, inheriting costs and
//! rates, and perturbing the rates.

use std::array::from_fn;
use std::hint::select_unpredictable;

use bytemuck::{Zeroable, cast, cast_slice, cast_slice_mut};
use permevo::internal::rates;

use super::columns::{Columns, SECTION, Section};
use super::draws::{Draws, INDEXES, WORDS};
use super::simd::{Block, Lane, Simd};

/// With fewer members, their columns are quicker read one at a time than by look-ups. So they are
/// on any CPU but those that have look-ups in 128 bytes.
const FEWEST_TO_LOOK_UP: usize = 24;

/// Two blocks of 16-bit lanes as a block of their low bytes and one of their high bytes, or the other way round.
#[inline(always)]
fn byte_planes(simd: impl Simd, [a, b]: [Block; 2]) -> [Block; 2] {
    let low_bytes = 0x00ff_i16.splat();
    let lows = simd.blend_bits(low_bytes, a, simd.shift_words_left(b, 8));
    let highs = simd.blend_bits(low_bytes, simd.shift_words_right(a, 8), b);
    [lows, highs]
}

/// Members' numbers, ready to look up any column.
#[derive(Clone, Copy)]
struct Indexes([Block; 2]);

impl Indexes {
    #[inline(always)]
    fn new(simd: impl Simd, members: &Section) -> Self {
        // Where `byte_planes` puts a member.
        let byte = |member: u16| (member & 64) | (member & 31) << 1 | (member >> 5 & 1);
        let [first, second]: [[Block; 2]; 2] = cast(Section(from_fn(|lane| byte(members.0[lane]))));
        Self([byte_planes(simd, first)[0], byte_planes(simd, second)[0]])
    }

    #[inline(always)]
    fn look_up(self, simd: impl Simd, column: &Section) -> Section {
        let [first, second]: [[Block; 2]; 2] = cast(*column);
        let first = byte_planes(simd, first);
        let second = byte_planes(simd, second);
        let mut found = [[Block::zeroed(); 2]; 2];
        for (half, indexes) in found.iter_mut().zip(&self.0) {
            let lows = simd.look_up(&[first[0], second[0]], indexes);
            let highs = simd.look_up(&[first[1], second[1]], indexes);
            *half = byte_planes(simd, [lows, highs]);
        }
        cast(found)
    }
}

/// Gives each child a parent, and that one's cost and rates. No member costs less than `least`.
#[inline(always)]
pub(super) fn select<S: Simd>(
    simd: S,
    members: &Columns,
    least: i64,
    parents: &mut [u32],
    children: &mut Columns,
    draws: &mut Draws,
) {
    let size = members.costs.len();
    let count = size - 1;
    let entrants = draws.index_pairs(simd, count, [size; 2]);
    let mut narrow_costs = Section::zeroed();
    if S::HAS_COMPRESS
        && (FEWEST_TO_LOOK_UP..=SECTION).contains(&size)
        && narrow(&members.costs, least, &mut narrow_costs)
    {
        let blocks = count.div_ceil(INDEXES);
        let entrants = [
            narrowed(&entrants[0][..blocks]),
            narrowed(&entrants[1][..blocks]),
        ];
        select_in_lanes(
            simd,
            &entrants,
            &narrow_costs,
            least,
            members,
            parents,
            children,
        );
    } else {
        select_singly(
            entrants.map(<[_]>::as_flattened),
            members,
            &mut parents[..count],
            children,
        );
    }
}

#[inline(always)]
fn narrowed(indexes: &[[u32; INDEXES]]) -> Section {
    let mut section = Section::zeroed();
    for index in 0..SECTION / INDEXES {
        if let Some(indexes) = indexes.get(index) {
            section.0.as_chunks_mut().0[index] =
                from_fn::<_, INDEXES, _>(|lane| indexes[lane] as u16);
        }
    }
    section
}

/// Writes how far each cost is above the least, and tells whether sixteen bits hold them all.
#[inline(always)]
fn narrow(costs: &[i64], least: i64, into: &mut Section) -> bool {
    let mut all_bits = 0;
    for (narrow, cost) in into.0.iter_mut().zip(costs) {
        let excess = cost.wrapping_sub(least).cast_unsigned();
        all_bits |= excess;
        *narrow = excess as u16;
    }
    all_bits <= u16::MAX.into()
}

#[inline(always)]
fn select_in_lanes(
    simd: impl Simd,
    [first, second]: &[Section; 2],
    narrow_costs: &Section,
    least: i64,
    members: &Columns,
    parents: &mut [u32],
    children: &mut Columns,
) {
    let first_costs = Indexes::new(simd, first).look_up(simd, narrow_costs).0;
    let second_costs = Indexes::new(simd, second).look_up(simd, narrow_costs).0;
    let winners = Section(from_fn(|lane| {
        select_unpredictable(
            second_costs[lane] < first_costs[lane],
            second.0[lane],
            first.0[lane],
        )
    }));
    let costs: [u16; SECTION] = from_fn(|lane| first_costs[lane].min(second_costs[lane]));
    for (parent, winner) in parents[..SECTION].iter_mut().zip(winners.0) {
        *parent = winner.into();
    }
    for (cost, &excess) in children.costs.iter_mut().zip(&costs) {
        *cost = least.wrapping_add(excess.into());
    }
    let winners = Indexes::new(simd, &winners);
    for (own, inherited) in children.rates.iter_mut().zip(&members.rates) {
        own[0] = winners.look_up(simd, &inherited[0]);
    }
}

/// Slices of one length need one bounds check, and these loops have just the registers that they need.
#[inline(never)]
fn select_singly(
    [firsts, seconds]: [&[u32]; 2],
    members: &Columns,
    parents: &mut [u32],
    children: &mut Columns,
) {
    let costs = &members.costs[..];
    let entrants = firsts.iter().zip(seconds);
    for ((parent, cost), (&first, &second)) in
        parents.iter_mut().zip(&mut children.costs).zip(entrants)
    {
        let first_cost = costs[first as usize];
        let second_cost = costs[second as usize];
        *parent = select_unpredictable(second_cost < first_cost, second, first);
        *cost = first_cost.min(second_cost);
    }
    let inherited = members
        .rates
        .each_ref()
        .map(|it| &cast_slice::<_, u16>(it)[..costs.len()]);
    let own = children
        .rates
        .each_mut()
        .map(|it| &mut cast_slice_mut::<_, u16>(it)[..parents.len()]);
    for (row, &parent) in parents.iter().enumerate() {
        for column in 0..3 {
            own[column][row] = inherited[column][parent as usize];
        }
    }
}

/// Perturbs the rates of the offspring, and then their deviations.
#[inline(always)]
pub(super) fn adapt(simd: impl Simd, children: &mut Columns, draws: &mut Draws) {
    let count = children.costs.len() - 1;
    let blocks = count.div_ceil(WORDS);
    let noise = cast_slice::<_, [[u16; WORDS]; 3]>(&draws.u16s::<3>(simd, count)[..3 * blocks]);
    let [crossover, mutation, sigmas] = children
        .rates
        .each_mut()
        .map(|it| &mut cast_slice_mut::<_, [i16; WORDS]>(it)[..blocks]);
    for (((crossover, mutation), sigmas), noise) in
        crossover.iter_mut().zip(mutation).zip(sigmas).zip(noise)
    {
        *crossover =
            from_fn(|lane| rates::perturb_rate(crossover[lane], sigmas[lane], noise[0][lane]));
        *mutation =
            from_fn(|lane| rates::perturb_rate(mutation[lane], sigmas[lane], noise[1][lane]));
        *sigmas = from_fn(|lane| rates::perturb_sigma(sigmas[lane], noise[2][lane]));
    }
}
