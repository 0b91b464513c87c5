//! How far the five measures choose the same edges.

use netsens_sensitivity::{Analysis, Candidates, Error, Measure, Query, RankedEdge, Scores, Wide};

use super::Request;
use crate::console::Console;

pub(super) const MEASURES: [Measure; 5] =
    [Measure::Total, Measure::Perron, Measure::Root, Measure::Etc, Measure::Egtc];
/// Scores that differ by a smaller share than this tie.
const TIE: f64 = 1e-9;

pub(super) struct Agreement {
    pub(super) new: Overlap,
    pub(super) vulnerable: Overlap,
    pub(super) failures: Vec<(Measure, Error)>,
}

pub(super) struct Overlap {
    /// The length of the lists. It is 0 if there is no choice to make.
    pub(super) length: usize,
    /// How much of the row's list is on the column's or ties with it, if both lists are known.
    pub(super) shared: [[Option<usize>; 5]; 5],
}

impl Agreement {
    pub(super) fn new(request: Request<'_>, analysis: &Analysis<'_>, console: &Console) -> Self {
        let absent = Query::new().candidates(Candidates::Absent).top(request.top);
        let (mut failures, mut done) = (Vec::new(), 0);
        let scores = MEASURES.map(|measure| {
            let ranking = analysis.measure(measure).rank(&absent);
            done += 1;
            console.advance(done, MEASURES.len());
            ranking
                .map(|ranking| ranking.scores)
                .map_err(|error| failures.push((measure, error)))
                .ok()
        });
        let [new, vulnerable] = [false, true].map(|removal| overlap(request, &scores, removal));
        Self { new, vulnerable, failures }
    }
}

fn overlap(request: Request<'_>, scores: &[Option<Scores<'_>>; 5], removal: bool) -> Overlap {
    let query = Query::new().candidates(Candidates::Absent).by_removal(removal);
    // Lists that hold most of the candidates could not help agreeing.
    let half = query.candidate_count(request.network).map_or(0, |count| count / 2);
    let length = half.min(request.top as u64) as usize;
    let key = |edge: &RankedEdge| if removal { edge.loss() } else { edge.relative };
    let lists = scores.each_ref().map(|scores| {
        let scores = scores.as_ref()?;
        let list = scores.select(&query.clone().top(length)).ok()?;
        let last = Some(key(list.last()?)).filter(|last| last.is_resolved())?;
        Some((scores, list, last))
    });
    let shared = lists.each_ref().map(|row| {
        lists.each_ref().map(|column| {
            let ((_, list, _), (scores, _, last)) = (row.as_ref()?, column.as_ref()?);
            let resolution = last.bound() - last.value().abs();
            let cutoff = last.value() - resolution - last.bound() * Wide::from(TIE);
            let scored = list.iter().map(|edge| key(&scores.edge(edge.source, edge.target)));
            Some(scored.filter(|score| score.value() >= cutoff).count())
        })
    });
    Overlap { length, shared }
}
