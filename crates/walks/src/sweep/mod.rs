//! Walks from many seed nodes, sixteen at a time. Each seed has a lane of a block of vectors, and the
//! work stays in the ball that the walks reach. If the root is small, a sweep of all nodes is linear.

mod ball;
mod diagonal;
mod powers;
mod series;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

pub(crate) use ball::Ball;
pub(crate) use diagonal::{by_quadrature, diagonal, diagonal_cost, suits_quadrature};
use netsens_graph::Network;
use rayon::prelude::*;
pub(crate) use series::{BlockSeries, Resolved, SeriesReport, SeriesRows};

use crate::cost::LANES;
use crate::{Error, Walks};

/// The wanted nodes, each once, in an order in which those of a block are near each other and so
/// reach much the same nodes.
pub(crate) fn in_neighborhoods(network: &Network, wanted: &[usize]) -> Vec<usize> {
    let mut is_waiting = vec![false; network.node_count()];
    wanted.iter().for_each(|&node| is_waiting[node] = true);
    let mut order = Vec::with_capacity(wanted.len());
    // A block grows by breadth, and the next starts at the rim of the last.
    let mut rim: Vec<usize> = wanted.iter().rev().copied().collect();
    while let Some(start) = rim.pop() {
        if !std::mem::take(&mut is_waiting[start]) {
            continue;
        }
        let (mut next, end) = (order.len(), (order.len() + 1).next_multiple_of(LANES));
        order.push(start);
        while let Some(&node) = order.get(next) {
            for (target, _) in network.neighbors(node) {
                if is_waiting[target] && order.len() < end {
                    is_waiting[target] = false;
                    order.push(target);
                } else if is_waiting[target] && rim.len() < 2 * wanted.len() {
                    rim.push(target);
                }
            }
            next += 1;
        }
    }
    order
}

/// Runs `work` on each block of `items`, with a `room` that it may reuse, and reports the progress.
pub(crate) fn each_block<T: Send, Room: Send, R: Send>(
    walks: &Walks<'_>,
    items: &mut [T],
    room: impl Fn() -> Room + Sync + Send,
    work: impl Fn(&mut Room, &mut [T]) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let (done, count, rooms) = (AtomicUsize::new(0), items.len(), Mutex::new(Vec::new()));
    let idle = || rooms.lock().unwrap_or_else(PoisonError::into_inner);
    let run = |block: &mut [T]| {
        let used = idle().pop();
        let mut own = used.unwrap_or_else(&room);
        let result = work(&mut own, block);
        idle().push(own);
        (walks.progress)(done.fetch_add(block.len(), Ordering::Relaxed) + block.len(), count);
        result
    };
    items.par_chunks_mut(LANES).map(run).collect()
}
