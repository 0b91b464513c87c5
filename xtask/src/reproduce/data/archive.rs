//! The files in a `.zip` or `.tar.gz`, unpacked in memory, so that their names reach no disk.

use std::io::Read;

use anyhow::{Result, ensure};
use flate2::read::{DeflateDecoder, GzDecoder};
use rawzip::{CompressionMethod, ZipArchive};

const MAX_BYTES: u64 = 256 << 20;

pub(super) fn members(archive: &[u8]) -> Result<Vec<Vec<u8>>> {
    let (mut members, mut room) = (Vec::new(), MAX_BYTES);
    let mut unpack = |member: &mut dyn Read| {
        let mut content = Vec::new();
        room -= member.take(room).read_to_end(&mut content)? as u64;
        ensure!(room > 0, "it unpacks to more than {} MiB", MAX_BYTES >> 20);
        members.push(content);
        Ok(())
    };
    if archive.starts_with(b"PK") {
        let zip = ZipArchive::from_slice(archive)?;
        let mut headers = zip.entries();
        while let Some(header) = headers.next_entry()? {
            let mut packed = zip.get_entry(header.wayfinder())?.data();
            if header.compression_method() == CompressionMethod::DEFLATE {
                unpack(&mut DeflateDecoder::new(packed))?;
            } else {
                unpack(&mut packed)?;
            }
        }
    } else {
        for entry in tar::Archive::new(GzDecoder::new(archive)).entries()? {
            unpack(&mut entry?)?;
        }
    }
    Ok(members)
}
