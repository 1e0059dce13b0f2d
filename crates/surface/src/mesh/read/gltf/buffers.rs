//! The binary data of a glTF file: in its own container, in its text, or in files beside it.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::document::{Document, damaged, item};
use crate::mesh::Error;
use crate::mesh::limits::Budget;
use crate::mesh::read::companions::Companions;

const MAGIC: &[u8] = b"glTF";
const HEADER_BYTES: usize = 12;
const JSON_CHUNK: &[u8] = b"JSON";
const BINARY_CHUNK: &[u8] = b"BIN\0";

/// The chunks of a GLB file, or the text of any other.
pub struct Container<'a> {
    pub json: &'a [u8],
    pub binary: Option<&'a [u8]>,
}

impl<'a> Container<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        if !bytes.starts_with(MAGIC) {
            return Ok(Self { json: bytes, binary: None });
        }

        let mut rest = bytes.get(HEADER_BYTES..).ok_or(Error::Truncated("the header"))?;
        let json = take_chunk(&mut rest, JSON_CHUNK)?;
        let json = json.ok_or_else(|| damaged("its first chunk is not JSON".to_owned()))?;
        Ok(Self { json, binary: take_chunk(&mut rest, BINARY_CHUNK)? })
    }
}

/// The contents of the next chunk, if there is one of this `kind`.
fn take_chunk<'a>(rest: &mut &'a [u8], kind: &[u8]) -> Result<Option<&'a [u8]>, Error> {
    let Some((length, after_length)) = rest.split_first_chunk() else { return Ok(None) };
    let Some(contents) = after_length.strip_prefix(kind) else { return Ok(None) };

    let split = contents.split_at_checked(u32::from_le_bytes(*length) as usize);
    let (chunk, after) = split.ok_or(Error::Truncated("the rest of a chunk"))?;
    *rest = after;
    Ok(Some(chunk))
}

pub struct Buffers<'a>(Vec<Cow<'a, [u8]>>);

impl<'a> Buffers<'a> {
    pub fn load(
        document: &Document,
        binary_chunk: Option<&'a [u8]>,
        companions: Companions,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut buffers = Vec::new();
        for buffer in &document.buffers {
            let Some(uri) = &buffer.uri else {
                buffers.push(binary_chunk.ok_or(Error::Truncated("the binary chunk"))?.into());
                continue;
            };

            let bytes = match uri.strip_prefix("data:") {
                Some(data) => decoded(data)?,
                None => companion(uri, companions)?,
            };
            budget.charge(bytes.len(), 1)?;
            buffers.push(bytes.into());
        }
        Ok(Self(buffers))
    }

    pub fn bytes(&self, buffer: usize) -> Result<&[u8], Error> {
        Ok(item(&self.0, buffer, "buffer")?)
    }
}

/// The bytes of a data URI, from after its scheme.
fn decoded(data: &str) -> Result<Vec<u8>, Error> {
    let text = data.split_once(";base64,").map(|(_, text)| text.trim_end_matches('='));
    let bytes = text.and_then(|text| STANDARD_NO_PAD.decode(text).ok());
    bytes.ok_or_else(|| damaged("a buffer is not in base 64".to_owned()))
}

/// The bytes of the file that a relative `uri` names.
fn companion(uri: &str, companions: Companions) -> Result<Vec<u8>, Error> {
    let name = unescaped(uri);

    // A model may come from anywhere, so it must not name any file that it likes.
    let is_beside =
        !name.contains(':') && name.split(['/', '\\']).all(|own| !matches!(own, "" | ".."));
    if !is_beside {
        let what =
            format!("the buffer `{}`, which is not in the mesh's folder,", name.escape_debug());
        return Err(Error::unsupported(what, "export one .glb file"));
    }

    companions(&name).map_err(|cause| {
        let what = format!("the buffer `{}` ({cause})", name.escape_debug());
        Error::unsupported(what, "copy it beside the mesh, or export one .glb file")
    })
}

/// A URI with each `%` and two hexadecimal digits replaced by their byte.
fn unescaped(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();

    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
