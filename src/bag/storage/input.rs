//! Bytes that can be passed over as well as read.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Take};

pub(super) trait Input: Read {
    /// Moves on by `length` bytes, and fails if there are fewer.
    fn pass(&mut self, length: u64) -> io::Result<()>;
}

pub(super) fn array<const N: usize>(input: &mut dyn Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}

impl<R: Read> Input for BufReader<R> {
    fn pass(&mut self, mut length: u64) -> io::Result<()> {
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
    fn pass(&mut self, length: u64) -> io::Result<()> {
        shorten(self, length)?;
        self.get_mut().pass(length)
    }
}

/// An uncompressed file, in which passing over is a seek.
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
    fn pass(&mut self, length: u64) -> io::Result<()> {
        // What is left of a record that the file cuts off must not be taken for the next one.
        shorten(&mut self.0, length).inspect_err(|_| self.0.set_limit(0))?;
        self.0.get_mut().seek_relative(length as i64)
    }
}

fn shorten<R>(input: &mut Take<R>, length: u64) -> io::Result<()> {
    input.set_limit(input.limit().checked_sub(length).ok_or(ErrorKind::UnexpectedEof)?);
    Ok(())
}

/// Keeps the CRC-32 of all that is read through it.
pub(super) struct Checked<R>(R, crc32fast::Hasher);

impl<R> Checked<R> {
    pub(super) fn new(input: R) -> Self {
        Self(input, crc32fast::Hasher::new())
    }

    pub(super) fn checksum(self) -> u32 {
        self.1.finalize()
    }
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&length| self.1.update(&buffer[..length]))
    }
}
