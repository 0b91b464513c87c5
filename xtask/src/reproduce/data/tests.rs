//! Downloads from a server on loopback, the cache, fingerprints and stand-ins.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};
use tempfile::TempDir;

use super::*;

const MARKET: &str = "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 .5\n2 3 1\n3 1 2\n";
const TABLE: &str = "0 0.50 0\n0 0 1e0\n2 0 0\n";
const NAMES: &str = "AMS\nJFK\nLHR\n";

fn triangle() -> Source {
    let edges = [(0, 1, 0.5), (1, 2, 1.0), (2, 0, 2.0)];
    let network = Network::from_edges(3, Direction::Directed, edges).unwrap();
    Source { name: "triangle", fingerprint: fingerprint(&network), nodes: 3, edges: 5, ..AIR500 }
}

/// Answers one request and then closes its port.
fn serve_once(status: &'static str, body: Vec<u8>) -> (Places, TempDir) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mirror = Some(format!("http://{}/", listener.local_addr().unwrap()));
    std::thread::spawn(move || {
        let mut stream = listener.accept().unwrap().0;
        drop(listener);
        let lines = BufReader::new(&stream).lines().map(Result::unwrap);
        let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        assert_eq!(request[0], "GET /air500.zip HTTP/1.1");
        write!(stream, "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n", body.len()).unwrap();
        stream.write_all(&body).unwrap();
    });
    let home = TempDir::new().unwrap();
    (Places { folder: None, cache: home.path().join("cache"), mirror }, home)
}

fn tar_gz(files: &[&str]) -> Vec<u8> {
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    for (index, file) in files.iter().enumerate() {
        let mut header = tar::Header::new_gnu();
        header.set_size(file.len() as u64);
        archive.append_data(&mut header, format!("folder/{index}"), file.as_bytes()).unwrap();
    }
    archive.into_inner().unwrap().finish().unwrap()
}

fn zip(files: &[&str]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (index, file) in files.iter().enumerate() {
        let name = index.to_string();
        let new = archive.new_file(&*name).compression_method(rawzip::CompressionMethod::DEFLATE);
        let (mut entry, config) = new.start().unwrap();
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
        writer.write_all(file.as_bytes()).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

#[test]
fn a_download_in_either_layout_is_checked_and_then_comes_from_the_cache() {
    for archive in [tar_gz(&["Read me\n", MARKET, NAMES]), zip(&[NAMES, "1 2\n2 3\n", TABLE])] {
        let (places, _home) = serve_once("200 OK", archive);
        for _ in 0..2 {
            let data = triangle().obtain(&places).unwrap();
            assert_eq!(data.origin.stand_in, None);
            assert_eq!((data.network.weight(0, 1), &*data.network.name(1)), (0.5, "JFK"));
        }
    }
}

#[test]
fn a_damaged_cache_is_downloaded_again() {
    let (places, _home) = serve_once("200 OK", tar_gz(&[MARKET]));
    write_whole(&triangle().file(&places.cache), |out| Ok(out.write_all(b"1 2\n")?)).unwrap();
    assert_eq!(triangle().obtain(&places).unwrap().origin.stand_in, None);
}

#[test]
fn a_bad_download_gives_a_stand_in_with_the_cause_and_is_not_kept() {
    let cases = [
        ("404 Not Found", Vec::new(), "404"),
        ("200 OK", b"<html>Sign in</html>".to_vec(), "not a sound archive"),
        ("200 OK", zip(&[MARKET])[..60].to_vec(), "not a sound archive"),
        ("200 OK", tar_gz(&[&MARKET.replace(".5", ".501")]), "has the paper's edges"),
    ];
    for (status, body, cause) in cases {
        let (places, _home) = serve_once(status, body);
        let origin = triangle().obtain(&places).unwrap().origin;
        assert_eq!(origin.name, "stand-in for triangle");
        assert!(origin.stand_in.unwrap().contains(cause), "{cause}");
        assert!(!places.cache.exists());
    }
}

#[test]
fn stand_ins_have_the_size_and_kind_of_the_real_networks() {
    let kinds = [(USAIR97, false, true), (AIR500, true, false), (USROADS48, false, false)];
    for (source, is_directed, is_weighted) in kinds {
        let network = (source.stand_in)(source.nodes, source.edges).unwrap();
        assert_eq!((network.node_count(), network.edge_count()), (source.nodes, source.edges));
        assert_eq!((network.is_directed(), network.is_weighted()), (is_directed, is_weighted));
        assert_eq!(network.strong_components().count(), 1);
    }
}
