//! Zip archives, checked whole before anything is taken out.

use std::io::{self, Cursor, Read};

use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use crate::{Error, Result, limits};

pub struct Archive {
    bytes: Vec<u8>,
    members: Vec<Member>,
}

struct Member {
    name: String,
    index: usize,
}

fn unreadable(error: ZipError) -> Error {
    match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => Error::new(format!(
            "is a zip that is locked or packed in a way that netplace does not read ({error}); unpack it first"
        )),
        _ => Error::new(format!("is a damaged zip or xlsx file ({error}); fetch it again")),
    }
}

impl Archive {
    pub(super) fn new(bytes: Vec<u8>) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(&bytes)).map_err(unreadable)?;
        let mut members = Vec::new();
        // Declared sizes can lie, so the entries are unpacked once and measured.
        let mut allowance = limits::unpacked_bytes(bytes.len() as u64);
        for index in 0..zip.len() {
            let mut entry = zip.by_index(index).map_err(unreadable)?;
            if !matches!(entry.compression(), CompressionMethod::Stored | CompressionMethod::DEFLATE) {
                return Err(unreadable(ZipError::UnsupportedArchive("not deflated")));
            }
            let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
            let size = io::copy(&mut entry.by_ref().take(allowance + 1), &mut io::sink())?;
            allowance =
                allowance.checked_sub(size).ok_or_else(|| Error::new("expands more than 400-fold; unpack it first"))?;
            // Folders, and what file managers leave in them.
            let file = name.rsplit('/').next().unwrap_or("");
            if !matches!(file, "" | ".DS_Store" | "Thumbs.db" | "desktop.ini")
                && !file.starts_with("._")
                && !name.starts_with("__MACOSX")
            {
                members.push(Member { name, index });
            }
        }
        Ok(Self { bytes, members })
    }

    /// The files in it.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|member| member.name.as_str())
    }

    pub fn extract(&self, name: &str) -> Result<Vec<u8>> {
        let member = self.members.iter().find(|member| member.name == name);
        let member = member.ok_or_else(|| unreadable(ZipError::FileNotFound))?;
        let mut zip = ZipArchive::new(Cursor::new(&self.bytes)).map_err(unreadable)?;
        super::whole(zip.by_index(member.index).map_err(unreadable)?, limits::DOCUMENT_BYTES)
    }

    /// The document of a KMZ: `doc.kml`, or else its one KML file with placemarks, beside any pictures and links to it.
    pub(super) fn placemarks(&self) -> Result<Option<Vec<u8>>> {
        let mut documents = Vec::new();
        for name in self.names().filter(|name| name.to_lowercase().ends_with(".kml")) {
            let bytes = self.extract(name)?;
            match memchr::memmem::find(&bytes, b"Placemark") {
                Some(_) if name == "doc.kml" => return Ok(Some(bytes)),
                Some(_) => documents.push(bytes),
                None => {}
            }
        }
        let has_shapefile = self.names().any(|name| name.to_lowercase().ends_with(".shp"));
        Ok(documents.pop().filter(|_| documents.is_empty() && !has_shapefile))
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}
