//! Readers that can skip bytes.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Take};

pub(super) trait Input: Read {
    /// Skips `length` bytes, and fails if there are fewer.
    fn skip(&mut self, length: u64) -> io::Result<()>;
}

pub(super) fn array<const N: usize>(input: &mut dyn Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}

/// Takes a field that follows its length.
pub(super) fn prefixed<'a>(body: &mut &'a [u8]) -> io::Result<&'a [u8]> {
    let length = u32::from_le_bytes(array(body)?);
    body.split_off(..length as usize).ok_or(ErrorKind::UnexpectedEof.into())
}

/// The first bytes of a file: enough for any magic number, and for the header of a database.
pub(super) fn start_of(input: impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    input.take(100).read_to_end(&mut start)?;
    Ok(start)
}

impl<R: Read> Input for BufReader<R> {
    fn skip(&mut self, mut length: u64) -> io::Result<()> {
        while length > 0 {
            let step = length.min(self.fill_buf()?.len() as u64);
            if step == 0 {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            self.consume(step as usize);
            length -= step;
        }
        Ok(())
    }
}

impl<I: Input + ?Sized> Input for Take<&mut I> {
    fn skip(&mut self, length: u64) -> io::Result<()> {
        shorten(self, length)?;
        self.get_mut().skip(length)
    }
}

/// An uncompressed file, in which skipping is a seek.
pub(super) struct Plain(Take<BufReader<File>>);

impl Plain {
    pub(super) fn new(file: File, size: u64) -> Self {
        Self(BufReader::new(file).take(size))
    }
}

impl Read for Plain {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Input for Plain {
    fn skip(&mut self, length: u64) -> io::Result<()> {
        // The rest of a truncated record must not be read as the next record.
        shorten(&mut self.0, length).inspect_err(|_| self.0.set_limit(0))?;
        self.0.get_mut().seek_relative(length as i64)
    }
}

fn shorten<R>(input: &mut Take<R>, length: u64) -> io::Result<()> {
    input.set_limit(input.limit().checked_sub(length).ok_or(ErrorKind::UnexpectedEof)?);
    Ok(())
}

/// Keeps the CRC-32 of all that is read through it.
pub(super) struct Crc32Reader<R>(R, crc32fast::Hasher);

impl<R> Crc32Reader<R> {
    pub(super) fn new(input: R) -> Self {
        Self(input, crc32fast::Hasher::new())
    }

    pub(super) fn checksum(self) -> u32 {
        self.1.finalize()
    }
}

impl<R: Read> Read for Crc32Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&length| self.1.update(&buffer[..length]))
    }
}
