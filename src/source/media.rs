//! Tells the binary files that have a source file's name by custom.

use std::path::Path;

/// This much of a file's start is enough to tell.
pub const START_BYTES: u64 = 4096;

/// Each packet of an MPEG transport stream starts with it.
const SYNC_BYTE: u8 = 0x47;

/// Where the first packet starts, and how far apart they are: as broadcast, with time codes, and with error correction.
const PACKETS: [(usize, usize); 3] = [(0, 188), (4, 192), (0, 204)];

/// macOS keeps a file's attributes in `._NAME` on disks that have no room for them.
const APPLE_DOUBLE: [u8; 4] = [0, 5, 0x16, 7];

pub fn is_media(path: &Path, bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(START_BYTES as usize)];
    let is_named_as_video = || {
        path.extension()
            .is_some_and(|extension| ["ts", "mts"].iter().any(|known| extension.eq_ignore_ascii_case(known)))
    };
    start.starts_with(&APPLE_DOUBLE) || (is_named_as_video() && (has_packets(start) || is_noise(start)))
}

fn has_packets(start: &[u8]) -> bool {
    let is_in_step = |&(first, length): &(usize, usize)| {
        start.len() >= length && start[first..].iter().step_by(length).all(|&byte| byte == SYNC_BYTE)
    };
    PACKETS.iter().any(is_in_step) && str::from_utf8(start).map_or(true, |text| text.contains('\0'))
}

/// As an encrypted segment is. One in ten random bytes is a control character. Text has none, but for the zeros of UTF-16.
fn is_noise(start: &[u8]) -> bool {
    let is_control = |byte: &&u8| (1..0x20).contains(*byte) && !byte.is_ascii_whitespace();
    encoding_rs::Encoding::for_bom(start).is_none()
        && start.iter().filter(is_control).count() > start.len() / 20 + 4
}
