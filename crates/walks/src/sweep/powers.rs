//! Single entries of the powers of a network. The walks go out from the seeds, and no further than they
//! can return from.

use netsens_krylov::vector::vectorized;

use super::ball::{Block, sum_of};
use super::series::SeriesRows;
use crate::power_norms::steady_growth;
use crate::{Error, Walks};

/// Testing for a steady growth takes passes of its own, so it follows only every so many products.
const TEST_INTERVAL: usize = 4;

impl SeriesRows {
    /// The `wanted` entries of `(factor A)ᵏ`, each from `k = 0` to `last`. Their rows must be among the seeds.
    /// It also tells whether the later ones come from a [steady growth](steady_growth).
    pub(crate) fn powers(
        &mut self,
        walks: &Walks<'_>,
        seeds: &[usize],
        wanted: &[(usize, usize)],
        factor: f64,
        last: usize,
    ) -> Result<(Vec<Vec<f64>>, bool), Error> {
        let network = walks.network;
        self.restart(seeds);
        for lane in 0..seeds.len() {
            (self.term.entries[lane].0[lane], self.term.is_reached[lane]) = (1.0, true);
        }
        // Without directions, the way back to the seeds is as long as the way out.
        let distance = |&(row, column): &(usize, usize)| match seeds.contains(&column) {
            _ if network.is_directed() => last,
            true => 0,
            false if network.weight(row, column) > 0.0 => 1,
            false => last,
        };
        let farthest = wanted.iter().map(distance).max().unwrap_or(0);
        let (mut powers, mut reached) =
            (vec![Vec::with_capacity(last + 1); wanted.len()], Vec::new());
        for power in 0..=last {
            walks.check_cancelled()?;
            for (powers, &(row, column)) in powers.iter_mut().zip(wanted) {
                let at = self.ball.place(column).zip(self.ball.place(row));
                powers.push(at.map_or(0.0, |(place, lane)| self.term.entries[place][lane]));
            }
            reached.push(self.ball.len());
            let places = reached[power.min(last - power + farthest)];
            let is_tested =
                power % TEST_INTERVAL == 0 && power < last / 2 && places == self.ball.len();
            let old = is_tested.then(|| self.term.entries.clone());
            // The next power is needed this far out. If the walks have left all those places, they can fetch it.
            let needed = (last + farthest).saturating_sub(power + 1);
            let rows = reached.get(needed).copied().unwrap_or(self.ball.len());
            // The ball then stops growing and `rows` can only fall, so all later powers are fetched too.
            if !network.is_directed() && self.ball.are_open(rows) {
                self.fetch(rows, factor);
            } else {
                self.advance(places, factor, 0.0, Block::ZERO);
            }
            let Some(old) = old.filter(|_| places == self.ball.len()) else { continue };
            let pairs = |lane| {
                old.iter().zip(&self.term.entries).map(move |(old, new)| (old[lane], new[lane]))
            };
            let growths: Option<Vec<f64>> =
                (0..seeds.len()).map(|lane| steady_growth(pairs(lane))).collect();
            let Some(growths) = growths else { continue };
            for (powers, &(row, _)) in powers.iter_mut().zip(wanted) {
                let growth = self.ball.place(row).map_or(0.0, |lane| growths[lane]);
                (power..last).for_each(|earlier| powers.push(powers[earlier] * growth));
            }
            return Ok((powers, true));
        }
        Ok((powers, false))
    }

    /// Replaces the term by its product with `factor A` in the first `rows`, which are open, for a symmetric `A`. That takes
    /// half the time of passing it on, and leaves the other places and the sums unfit for use.
    fn fetch(&mut self, rows: usize, factor: f64) {
        let (ball, term) = (&self.ball, &self.term.entries);
        vectorized(
            #[inline(always)]
            || {
                for (place, next) in self.next.entries[..rows].iter_mut().enumerate() {
                    let edges = ball.edges(place).map(|(target, weight)| (target, factor * weight));
                    *next = Block(sum_of(edges, |target| &term[target].0));
                }
            },
        );
        std::mem::swap(&mut self.term, &mut self.next);
    }
}
