//! Text from the user's files enters the page through this module alone.

use netsens_graph::Network;
use netsens_sensitivity::{Error, RankedEdge};

use crate::output::printable;

/// A longer name is cut, so that no file can swell the page.
const MAX_NAME: usize = 120;

/// Text that is safe between tags and in a quoted attribute.
pub(super) fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(printable(text).into_owned(), |text, (c, entity)| text.replace(*c, entity))
}

/// Replaces each `{{slot}}` in one pass, so that nothing filled in is taken for a slot.
pub(super) fn fill(template: &str, content: impl Fn(&str) -> String) -> String {
    let piece = |piece: &str| match piece.split_once("}}") {
        Some((slot, rest)) => content(slot) + rest,
        None => piece.to_owned(),
    };
    template.split("{{").map(piece).collect()
}

/// At most `limit` characters of a text, not yet escaped.
pub(super) fn shortened(text: &str, limit: usize) -> String {
    let text = printable(text);
    if text.chars().nth(limit).is_none() {
        return text.into_owned();
    }
    text.chars().take(limit - 1).collect::<String>().trim_end().to_owned() + "…"
}

pub(super) fn name(network: &Network, node: usize) -> String {
    escape(&shortened(&network.name(node), MAX_NAME))
}

/// An edge in a sentence. `bdi` keeps right-to-left names from turning the arrow around.
pub(super) fn pair(network: &Network, edge: &RankedEdge) -> String {
    let link = if network.is_directed() { "→" } else { "—" };
    let [source, target] = [edge.source, edge.target].map(|node| name(network, node));
    format!("<b><bdi>{source}</bdi>&nbsp;{link} <bdi>{target}</bdi></b>")
}

/// What stands in the place of a part that has nothing to show.
pub(super) fn gap(sentence: &str) -> String {
    format!("<p class=\"gap\">{sentence}</p>\n")
}

pub(super) fn failure(error: &Error) -> String {
    gap(&format!("This could not be computed: {}.", escape(&error.to_string())))
}
