//! Text in any encoding, as UTF-8 in blocks of whole lines.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Reader;
use super::code_page::{CodePage, Decoded};
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::{Error, Result, limits};
use crate::{Message, message};

/// Small enough to stay in cache from reading to parsing.
const BLOCK_BYTES: u64 = 1 << 19;

/// Whole lines, the last ending in a line feed.
#[derive(Default)]
pub struct Block {
    pub text: String,
    pub first_line: u64,
}

/// What is known of the bytes that come from the reader.
#[derive(Clone, Copy, PartialEq)]
enum Bytes {
    AsciiSoFar,
    Utf8,
    Windows1252,
    /// From a known encoding, with U+FFFD for what was not valid in it.
    Transcoded,
}

pub struct Text {
    reader: Reader,
    bytes: Bytes,
    /// Lines end in a bare carriage return.
    old_mac: bool,
    longest_line: usize,
    /// 0 where it is not known.
    size_on_disk: u64,
    carry: Vec<u8>,
    next_line: u64,
    ended: bool,
    head: Option<Block>,
    /// That the encoding was guessed.
    notice: Option<Message>,
}

/// The encoding that the start of a file marks or declares.
fn marked_encoding(start: &[u8]) -> Result<Option<&'static Encoding>> {
    if start.starts_with(&[0xFF, 0xFE, 0, 0]) || start.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err(Error::new("is in UTF-32, which netplace does not read; save it as UTF-8"));
    }
    let zeros = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let declared = || {
        let declaration = String::from_utf8_lossy(start.strip_prefix(b"<?xml")?);
        let label = declaration.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
        Encoding::for_label(label.as_bytes()).filter(|found| found.is_ascii_compatible() && *found != UTF_8)
    };
    Ok(match Encoding::for_bom(start) {
        Some((encoding, _)) => Some(encoding),
        None if zeros(1) > start.len() / 8 && zeros(0) * 8 < zeros(1) => Some(UTF_16LE),
        None if zeros(0) > start.len() / 8 && zeros(1) * 8 < zeros(0) => Some(UTF_16BE),
        None => declared(),
    })
}

impl Text {
    pub(super) fn new(reader: Reader, start: &[u8], size_on_disk: u64, options: &ReadOptions) -> Result<Self> {
        let (reader, bytes): (Reader, _) =
            match CodePage::asked(options)?.or(marked_encoding(start)?.map(CodePage::Web)) {
                None => (reader, Bytes::AsciiSoFar),
                Some(CodePage::Web(encoding)) if encoding == UTF_8 => (reader, Bytes::Utf8),
                Some(page @ CodePage::Dos(_)) => {
                    (Box::new(Decoded { reader, page, ready: Default::default() }), Bytes::Transcoded)
                }
                Some(CodePage::Web(known)) => (
                    Box::new(DecodeReaderBytesBuilder::new().encoding(Some(known)).bom_override(true).build(reader)),
                    Bytes::Transcoded,
                ),
            };
        let first_sign = start.iter().find(|byte| byte.is_ascii_graphic());
        let is_document = matches!(first_sign, Some(b'<' | b'{'));
        if is_document {
            limits::check_size(size_on_disk, limits::DOCUMENT_BYTES)?;
        }
        let longest_line = if is_document { limits::DOCUMENT_BYTES } else { limits::LINE_BYTES };
        let mut text = Self {
            reader,
            bytes,
            old_mac: false,
            longest_line,
            size_on_disk,
            carry: Vec::new(),
            next_line: 1,
            ended: false,
            head: None,
            notice: None,
        };
        let mut head = Block::default();
        text.next_block(&mut head)?;
        head.text.drain(..head.text.len() - head.text.trim_start_matches('\u{FEFF}').len());
        text.head = Some(head);
        Ok(text)
    }

    /// The first block, to tell the format from.
    pub fn head(&self) -> &str {
        self.head.as_ref().map_or("", |head| &head.text)
    }

    /// Whether the head is all there is.
    pub fn is_short(&self) -> bool {
        self.ended
    }

    /// Overwrites `block` with the next one, the head first. False at the end.
    pub fn next_block(&mut self, block: &mut Block) -> Result<bool> {
        if let Some(head) = self.head.take() {
            *block = head;
            return Ok(true);
        }
        let mut bytes = std::mem::take(&mut block.text).into_bytes();
        bytes.clear();
        bytes.append(&mut self.carry);
        while !self.ended {
            let before = bytes.len();
            bytes.reserve(BLOCK_BYTES as usize);
            self.ended = (self.reader.by_ref().take(BLOCK_BYTES).read_to_end(&mut bytes)? as u64) < BLOCK_BYTES;
            let fresh = &mut bytes[before..];
            if self.next_line == 1 && before == 0 {
                let count = |byte| memchr::memchr_iter(byte, fresh).count();
                self.old_mac = count(b'\r') > 2 * count(b'\n');
            }
            if self.old_mac {
                for byte in fresh.iter_mut().filter(|byte| **byte == b'\r') {
                    *byte = b'\n';
                }
            }
            if let (false, Some(last)) = (self.ended, memchr::memrchr(b'\n', fresh)) {
                self.carry.extend(bytes.drain(before + last + 1..));
                break;
            }
            if bytes.len() > self.longest_line {
                return Err(Error::at(
                    self.next_line,
                    "this line is over 64 MiB long; check that the file is text, and its format",
                ));
            }
        }
        if self.ended && bytes.last() == Some(&0x1A) {
            // The end-of-file mark of DOS.
            bytes.pop();
        }
        if bytes.last().is_some_and(|&last| last != b'\n') {
            bytes.push(b'\n');
        }
        block.first_line = self.next_line;
        block.text = self.decode(bytes)?;
        self.next_line += memchr::memchr_iter(b'\n', block.text.as_bytes()).count() as u64;
        Ok(!block.text.is_empty())
    }

    fn decode(&mut self, bytes: Vec<u8>) -> Result<String> {
        let first_line = self.next_line;
        let line_of = |bytes: &[u8], at: usize| first_line + memchr::memchr_iter(b'\n', &bytes[..at]).count() as u64;
        if let Some(at) = memchr::memchr(0, &bytes) {
            return Err(Error::at(
                line_of(&bytes, at),
                message!("has a zero byte, so it is damaged or not text; if it is text, give `--*encoding`"),
            ));
        }
        if self.bytes == Bytes::Windows1252 {
            return Ok(WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned());
        }
        let invalid = |line| {
            Error::at(
                line,
                message!("this is not valid in the encoding of the rest; mend the line, or give `--*encoding`"),
            )
        };
        match String::from_utf8(bytes) {
            Ok(text) => {
                if self.bytes == Bytes::AsciiSoFar && !text.is_ascii() {
                    self.bytes = Bytes::Utf8;
                }
                match if self.bytes == Bytes::Transcoded { text.find('\u{FFFD}') } else { None } {
                    Some(at) => Err(invalid(line_of(text.as_bytes(), at))),
                    None => Ok(text),
                }
            }
            Err(error) => {
                let (at, bytes) = (error.utf8_error().valid_up_to(), error.into_bytes());
                let line = line_of(&bytes, at);
                let broken = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
                let whole = bytes
                    .utf8_chunks()
                    .flat_map(|chunk| chunk.valid().chars())
                    .filter(|letter| !letter.is_ascii())
                    .count();
                if self.bytes != Bytes::AsciiSoFar || !bytes[..at].is_ascii() || whole >= broken {
                    return Err(invalid(line));
                }
                self.bytes = Bytes::Windows1252;
                self.notice = Some(message!(
                    "line {} is not UTF-8, so the file was read as Windows-1252 (Latin-1); `--*encoding` names another",
                    line
                ));
                self.decode(bytes)
            }
        }
    }

    /// Gives the text to `read`. A guess at the encoding is said: in `notices`, or as a remark on an error.
    pub fn read<T>(mut self, notices: &mut Notices, read: impl FnOnce(&mut Text) -> Result<T>) -> Result<T> {
        let value = read(&mut self).map_err(|error| error.with_remark(self.notice.as_ref()))?;
        notices.note_each(self.notice);
        Ok(value)
    }

    /// All that is left.
    pub fn whole(&mut self) -> Result<String> {
        let (mut all, mut block) = (String::new(), Block::default());
        while self.next_block(&mut block)? {
            all.push_str(&block.text);
            limits::check_size(self.size_on_disk.max(all.len() as u64), limits::DOCUMENT_BYTES)?;
        }
        Ok(all)
    }

    /// Calls `take` with the number of each line and its trimmed text.
    pub fn for_each_line(&mut self, mut take: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
        let mut block = Block::default();
        while self.next_block(&mut block)? {
            for (line, number) in block.text.lines().zip(block.first_line..) {
                take(number, line.trim())?;
            }
        }
        Ok(())
    }
}
