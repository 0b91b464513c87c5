//! What the nodes are called.

use std::borrow::Cow;
use std::sync::Arc;

/// The nodes' names, shared between a network and its changed copies.
#[derive(Debug, Clone)]
pub(crate) enum Names {
    /// Node `i` is called `i + 1`, and no text is stored.
    Numbered,
    Text(Arc<[String]>),
}

impl Names {
    pub(crate) fn get(&self, node: usize) -> Cow<'_, str> {
        match self {
            Self::Numbered => (node + 1).to_string().into(),
            Self::Text(names) => names[node].as_str().into(),
        }
    }
}
