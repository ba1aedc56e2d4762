//! gzip as its own program reads it: any number of members, and then perhaps zeros that fill a tape's last block.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use super::Reader;

pub(super) struct Members {
    /// `None` after the last.
    current: Option<GzDecoder<BufReader<Reader>>>,
}

impl Members {
    pub(super) fn new(reader: Reader) -> Self {
        Self { current: Some(GzDecoder::new(BufReader::with_capacity(1 << 15, reader))) }
    }
}

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.current = self.current.take().filter(|_| has_more).map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Whether anything follows the zeros.
fn skip_zeros(reader: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let waiting = reader.fill_buf()?;
        let zeros = waiting.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!waiting.is_empty());
        }
        reader.consume(zeros);
    }
}
