//! The paper's three real networks: from a folder, the cache or a download, or else a stand-in.

mod archive;
mod download;
mod stand_in;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use netsens_graph::{Direction, Network, Reader};

use super::files::write_whole;

/// A published network.
pub(super) struct Source {
    pub(super) name: &'static str,
    address: &'static str,
    fingerprint: u64,
    nodes: usize,
    edges: usize,
    stand_in: fn(usize, usize) -> Result<Network>,
}

pub(super) const USAIR97: Source = Source {
    name: "USAir97",
    address: "https://sparse.tamu.edu/MM/Pajek/USAir97.tar.gz",
    fingerprint: 0x8ba8_eb37_bc0a_3f65,
    nodes: 332,
    edges: 2126,
    stand_in: |nodes, edges| stand_in::flights(nodes, edges, Direction::Undirected),
};

pub(super) const AIR500: Source = Source {
    name: "Air500",
    address: "https://www.dynamic-connectome.org/pubs/suppl/air500.zip",
    fingerprint: 0x138a_983a_59ee_e701,
    nodes: 500,
    edges: 24_009,
    stand_in: |nodes, edges| stand_in::flights(nodes, edges, Direction::Directed),
};

pub(super) const USROADS48: Source = Source {
    name: "usroads-48",
    address: "https://sparse.tamu.edu/MM/Gleich/usroads-48.tar.gz",
    fingerprint: 0xe343_ebf1_27df_eb49,
    nodes: 126_146,
    edges: 161_950,
    stand_in: stand_in::roads,
};

/// Where the networks are looked for, in this order.
pub(super) struct Places {
    pub(super) folder: Option<PathBuf>,
    pub(super) cache: PathBuf,
    /// A server that has the archives under their own file names, in place of their publishers.
    pub(super) mirror: Option<String>,
}

/// A network, ready to compute with.
pub(super) struct Data {
    pub(super) network: Network,
    pub(super) origin: Origin,
    /// Whether the nodes have names of their own.
    pub(super) is_labelled: bool,
}

/// What results were computed from.
#[derive(Clone, PartialEq)]
pub(super) struct Origin {
    /// The network's name, which says so if it is a stand-in.
    pub(super) name: String,
    /// For a stand-in: why it was used, and how to get the real network.
    pub(super) stand_in: Option<String>,
}

impl Source {
    /// The real network if it can be had. A wrong file in the user's own folder is an error.
    pub(super) fn obtain(&self, places: &Places) -> Result<Data> {
        if let Some(folder) = places.folder.as_ref().filter(|folder| self.file(folder).exists()) {
            return self.read(folder);
        }
        self.read(&places.cache).or_else(|_| self.download(places)).or_else(|cause| {
            let Self { name, address, .. } = self;
            let advice = format!(
                "{name} could not be had ({cause:#}), so a seeded random network of its size \
                 stands in, and is compared with nothing. Get it from {address}, save it as \
                 {name}.mtx in a folder, and pass that folder as --data."
            );
            Ok(Data {
                network: (self.stand_in)(self.nodes, self.edges)?,
                origin: Origin { name: format!("stand-in for {name}"), stand_in: Some(advice) },
                is_labelled: false,
            })
        })
    }

    fn file(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.mtx", self.name))
    }

    fn read(&self, folder: &Path) -> Result<Data> {
        let file = self.file(folder);
        let labels = file.with_extension("labels");
        let is_labelled = labels.exists();
        let reader = if is_labelled { Reader::new().labels(labels) } else { Reader::new() };
        let network = reader.read_path(&file)?.network;
        ensure!(
            fingerprint(&network) == self.fingerprint,
            "{} is not the paper's {}: its {} edges on {} nodes differ from the {} on {} at {}",
            file.display(),
            self.name,
            network.edge_count(),
            network.node_count(),
            self.edges,
            self.nodes,
            self.address
        );
        Ok(Data { network, origin: Origin { name: self.name.into(), stand_in: None }, is_labelled })
    }

    /// The layout of an archive is not relied on: any member with the right edges will do.
    fn download(&self, places: &Places) -> Result<Data> {
        let address = match (&places.mirror, self.address.rsplit_once('/')) {
            (Some(mirror), Some((_, file))) => format!("{}/{file}", mirror.trim_end_matches('/')),
            _ => self.address.to_owned(),
        };
        eprintln!("downloading {address}");
        let members = archive::members(&download::get(&address).context("the download failed")?)
            .context("the download is not a sound archive")?;
        let network = members
            .iter()
            .filter_map(|member| Some(Reader::new().read(&member[..], self.name).ok()?.network))
            .find(|network| fingerprint(network) == self.fingerprint)
            .context("no file in the download has the paper's edges")?;
        let file = self.file(&places.cache);
        if let Some(labels) = members.iter().find(|member| lists_names(member, self.nodes)) {
            write_whole(&file.with_extension("labels"), |out| Ok(out.write_all(labels)?))?;
        }
        write_whole(&file, |out| Ok(network.write_matrix_market(out)?))?;
        self.read(&places.cache)
    }
}

/// Whether a file has one line with a word in it for each node.
fn lists_names(file: &[u8], nodes: usize) -> bool {
    let text = String::from_utf8_lossy(file);
    let has_word =
        |line: &str| line.as_bytes().windows(2).any(|w| w.iter().all(u8::is_ascii_alphabetic));
    text.lines().count() == nodes && text.lines().all(has_word)
}

/// The FNV-1a hash of the size, the direction and the edges, with weights to six digits. Unlike a
/// hash of the bytes, it is the same for every format, order of lines and way to write a number.
fn fingerprint(network: &Network) -> u64 {
    let heading = format!("{} {}\n", network.node_count(), network.is_directed());
    let edges =
        network.edges().map(|(source, target, weight)| format!("{source} {target} {weight:.5e}\n"));
    std::iter::once(heading)
        .chain(edges)
        .flat_map(String::into_bytes)
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
        })
}
