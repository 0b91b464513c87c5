//! A sortable table of edges.

use netsens_graph::Network;
use netsens_sensitivity::{Estimate, Wide};

use super::html::name;
use super::numbers::{self, Effect};
use super::study::Trial;

pub(super) struct Column {
    title: &'static str,
    /// Each cell's markup, and its value unless it is a name.
    cells: Vec<(String, Option<Wide>)>,
}

impl Column {
    fn new(title: &'static str, cells: impl Iterator<Item = (String, Option<Wide>)>) -> Self {
        Self { title, cells: cells.collect() }
    }

    fn of_estimates(title: &'static str, estimates: impl Iterator<Item = Estimate>) -> Self {
        Self::new(title, estimates.map(|number| (numbers::estimate(number), Some(known(number)))))
    }

    pub(super) fn weight(rows: &[Trial]) -> Self {
        let weights = rows.iter().map(|row| row.0.weight);
        Self::new("Weight", weights.map(|weight| (numbers::exact(weight), Some(weight.into()))))
    }

    pub(super) fn after(rows: &[Trial]) -> Self {
        Self::of_estimates("Value after", rows.iter().map(|row| row.1.after))
    }

    pub(super) fn score(rows: &[Trial]) -> Self {
        Self::of_estimates("Score", rows.iter().map(|row| row.0.sensitivity))
    }

    fn header(&self, is_first: bool) -> String {
        let class =
            if self.cells.iter().all(|cell| cell.1.is_none()) { " class=\"name\"" } else { "" };
        let sorted = if is_first { " aria-sort=\"ascending\"" } else { "" };
        format!(
            "<th scope=\"col\"{class}{sorted}><button type=\"button\">{}</button></th>",
            self.title
        )
    }

    /// The script sorts by each number's place in its column, since it cannot hold one past `f64`.
    fn cell(&self, row: usize) -> String {
        let (text, value) = &self.cells[row];
        if value.is_none() {
            return format!("<td class=\"name\">{text}</td>");
        }
        let place = self.cells.iter().filter(|other| other.1 < *value).count();
        format!("<td data-order=\"{place}\">{text}</td>")
    }
}

fn known(number: Estimate) -> Wide {
    if number.is_resolved() { number.value() } else { Wide::ZERO }
}

/// The edges with their change from `before`, followed by the `further` columns.
pub(super) fn edges(
    label: &str,
    network: &Network,
    rows: &[Trial],
    before: Estimate,
    further: Vec<Column>,
) -> String {
    let [from, to] = if network.is_directed() { ["From", "To"] } else { ["Between", "And"] };
    let change = |(_, outcome): &Trial| {
        // Losses that all round to 100% differ in what they leave.
        let after = if outcome.change.is_resolved() { outcome.after } else { before };
        (Effect::new(outcome, before).short(), Some(known(after)))
    };
    let mut columns = vec![
        Column::new(
            "#",
            (1..=rows.len()).map(|rank| (rank.to_string(), Some((rank as f64).into()))),
        ),
        Column::new(from, rows.iter().map(|row| (name(network, row.0.source), None))),
        Column::new(to, rows.iter().map(|row| (name(network, row.0.target), None))),
        Column::new("Change", rows.iter().map(change)),
    ];
    columns.extend(further);
    let head: String =
        columns.iter().zip(0..).map(|(column, index)| column.header(index == 0)).collect();
    let line = |row| {
        format!("<tr>{}</tr>\n", columns.iter().map(|column| column.cell(row)).collect::<String>())
    };
    format!(
        "<div class=\"scroll\" role=\"region\" aria-label=\"{label}\" tabindex=\"0\">\
         <table class=\"edges\">\n<thead><tr>{head}</tr></thead>\n<tbody>\n{}</tbody></table></div>\n",
        (0..rows.len()).map(line).collect::<String>()
    )
}
