//! Reads text files in the encodings and line endings that editors save.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Why a file could not be read as text.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub(crate) struct TextError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("it is larger than the limit of {}", size(*.0))]
    TooLarge(usize),
    #[error("it is damaged or cut short: it begins as {0} but does not go on so")]
    Damaged(&'static str),
    #[error("line {line} is in another encoding than the rest; save it all as UTF-8")]
    Mixed { line: usize },
    #[error("it is a zip archive or a spreadsheet, not text; unpack it, or save it as CSV")]
    Zip,
    #[error("it is UTF-32; save it as UTF-8")]
    Utf32,
    #[error("it is not text: line {line} holds the control character {:#04x}", u32::from(*character))]
    Binary { line: usize, character: char },
}

/// Reads a file in UTF-8, UTF-16 or Windows-1252. Line endings become `\n`.
pub(crate) fn read(path: &Path, max_bytes: usize) -> Result<String, TextError> {
    let decoded = read_bytes(path, max_bytes).and_then(|bytes| decode(&bytes));
    let (text, encoding) = decoded.map_err(|cause| TextError { path: path.to_owned(), cause })?;
    if encoding == WINDOWS_1252 {
        log::warn!("{} is read as Windows-1252; if letters look wrong, save it as UTF-8", path.display());
    }
    Ok(text)
}

fn read_bytes(path: &Path, max_bytes: usize) -> Result<Vec<u8>, Cause> {
    // A pipe or a device reports no useful size, so count the bytes as they are read.
    let mut bytes = Vec::new();
    File::open(path)?.take((max_bytes as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() > max_bytes { Err(Cause::TooLarge(max_bytes)) } else { Ok(bytes) }
}

fn decode(bytes: &[u8]) -> Result<(String, &'static Encoding), Cause> {
    match bytes {
        [b'P', b'K', 3, 4, ..] => return Err(Cause::Zip),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(Cause::Utf32),
        _ => {}
    }
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None => unmarked_encoding(bytes)?,
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    let text = text.ok_or(Cause::Damaged(encoding.name()))?;
    // Some tools add a second byte order mark, and old ones end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    match text.char_indices().find(|(_, c)| c.is_ascii_control() && !c.is_ascii_whitespace()) {
        Some((at, character)) => Err(Cause::Binary { line: text[..at].split('\n').count(), character }),
        None => Ok((text, encoding)),
    }
}

/// Our files are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_encoding(bytes: &[u8]) -> Result<&'static Encoding, Cause> {
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let mostly_zero = |side: usize| 2 * pairs.iter().filter(|pair| pair[side] == 0).count() > pairs.len();
    if mostly_zero(1) {
        return Ok(UTF_16LE);
    } else if mostly_zero(0) {
        return Ok(UTF_16BE);
    }
    let Err(error) = str::from_utf8(bytes) else { return Ok(UTF_8) };
    let multibyte =
        bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    let invalid = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    // Windows-1252 is seldom valid UTF-8 by chance, and reading a mixture as such would garble every accent.
    if multibyte > invalid {
        return Err(Cause::Mixed { line: bytes[..error.valid_up_to()].split(|byte| *byte == b'\n').count() });
    }
    Ok(WINDOWS_1252)
}

fn size(bytes: usize) -> String {
    if bytes >= 1 << 20 { format!("{} MiB", bytes >> 20) } else { format!("{bytes} bytes") }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "name: Zoë’s €\nrate: 20\n";

    fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(order).collect()
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_clean_text() {
        for end in ["\n", "\r\n", "\r"] {
            let plain = CLEAN.replace('\n', end);
            for text in [&plain, &format!("\u{feff}{plain}")] {
                for bytes in
                    [text.clone().into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]
                {
                    assert_eq!(decode(&bytes).unwrap().0, CLEAN);
                }
            }
        }
        assert_eq!(decode(b"name: Zo\xeb\x92s \x80\r\nrate: 20\r\n").unwrap().0, CLEAN);
        assert_eq!(decode(b"").unwrap().0, "");
    }

    #[test]
    fn what_is_not_text_is_refused_by_its_cause() {
        let refusal = |bytes: &[u8]| decode(bytes).unwrap_err().to_string();
        assert!(refusal(b"a: 1\nb: \0\n").contains("line 2 holds the control character 0x00"));
        assert!(refusal(b"Zo\xc3\xab\nZo\xc3\xab\nZo\xeb").contains("line 3 is in another encoding"));
        assert!(refusal(b"PK\x03\x04").contains("spreadsheet"));
        assert!(refusal(b"\xff\xfea\0b").contains("cut short"));
        assert!(refusal(b"\xff\xfe\0\0a\0\0\0").contains("UTF-32"));
    }

    #[test]
    fn reading_stops_at_the_limit() {
        let endless = read(Path::new("/dev/zero"), 1 << 20).unwrap_err();
        assert_eq!(endless.to_string(), "cannot read /dev/zero: it is larger than the limit of 1 MiB");
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "1234").unwrap();
        assert_eq!(read(file.path(), 4).unwrap(), "1234");
        assert!(read(file.path(), 3).is_err());
    }
}
