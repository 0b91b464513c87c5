//! Matrix entries in the order in which they were listed.

/// Entries a chunk. Chunks let the list grow without being copied or holding twice its size.
const CHUNK: usize = 1 << 16;

/// A run of entries.
#[derive(Debug, Default)]
pub(crate) struct Chunk {
    /// The row and column of each entry.
    pub(crate) pairs: Vec<[u32; 2]>,
    /// A positive weight for each entry. Those past its end are 1.
    pub(crate) weights: Vec<f64>,
}

impl Chunk {
    /// Adds an entry, unless its weight is 0.
    #[inline]
    pub(crate) fn push(&mut self, row: u32, column: u32, weight: f64) {
        if weight == 0.0 {
            return;
        }
        if weight != 1.0 {
            self.weights.resize(self.pairs.len(), 1.0);
            self.weights.push(weight);
        }
        self.pairs.push([row, column]);
    }
}

/// A list of entries: 8 bytes each, or 16 with weights.
#[derive(Debug, Default)]
pub(crate) struct Entries {
    pub(super) chunks: Vec<Chunk>,
}

impl Entries {
    /// Adds an entry, unless its weight is 0.
    #[inline]
    pub(crate) fn push(&mut self, row: u32, column: u32, weight: f64) {
        if self.chunks.last().is_none_or(|chunk| chunk.pairs.len() >= CHUNK) {
            self.chunks.push(Chunk::default());
        }
        let last = self.chunks.len() - 1;
        self.chunks[last].push(row, column, weight);
    }

    pub(crate) fn push_chunk(&mut self, chunk: Chunk) {
        if !chunk.pairs.is_empty() {
            self.chunks.push(chunk);
        }
    }

    pub(crate) fn append(&mut self, mut other: Self) {
        self.chunks.append(&mut other.chunks);
    }

    pub(crate) fn len(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.pairs.len()).sum()
    }

    /// Moves each node to `places[node]`.
    pub(crate) fn renumber(&mut self, places: &[u32]) {
        for chunk in &mut self.chunks {
            for node in chunk.pairs.as_flattened_mut() {
                *node = places[*node as usize];
            }
        }
    }
}
