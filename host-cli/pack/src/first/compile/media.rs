//! Sounds and cursors.

use uarttft_image::Storage;
use uarttft_image::entry::TextCursor;

use super::artwork::Place;
use super::{Build, bytes};
use crate::diagnostic::Checked;
use crate::first::cursor;
use crate::first::kind::Id;
use crate::limits;
use crate::sound;
use crate::syntax::{Table, Value};

/// The vendor's firmware reads a sound in blocks of this size, and never plays the last two.
const SOUND_BLOCK: usize = 2048;

impl<'a> Build<'a> {
    /// B8
    pub(super) fn sound(&mut self, id: Id, table: &Table) -> Checked<()> {
        let file: Value = table.get("file")?;
        let name = file.to()?;
        let decode = |wav: &[u8]| {
            sound::decode(wav, 11025).map_err(|problem| problem.about(format_args!("`{name}`")))
        };
        let samples = self
            .files
            .read(name, limits::SOURCE_FILE)
            .and_then(|wav| decode(&wav));
        let mut data: Vec<u8> = samples
            .map_err(|problem| problem.at(file.span()))?
            .into_iter()
            .flat_map(i16::to_le_bytes)
            .collect();
        if table.or("pad", true)? {
            data.resize(
                data.len().next_multiple_of(SOUND_BLOCK) + 2 * SOUND_BLOCK,
                0,
            );
        }
        self.media.insert(id, self.store.blob(data.into(), false)?);
        Ok(())
    }

    /// 87
    pub(super) fn cursor(&mut self, id: Id, table: &Table<'a>) -> Checked<()> {
        let mut artwork = self.artwork(table)?;
        artwork.recipe.storage = Some(Storage::Alpha);
        let art = self
            .bitmap(&artwork, Place::Anywhere, &[Storage::Alpha])?
            .to_art();
        let data = cursor::encode(&art).map_err(|problem| problem.at(artwork.span))?;
        self.media.insert(id, self.store.blob(data.into(), false)?);
        Ok(())
    }
}

/// The list under 84.
pub(super) fn text_cursor(table: &Table) -> Checked<Vec<u8>> {
    Ok(bytes(&TextCursor {
        width: table.get("width")?,
        height: table.get("height")?,
        blink: table.or("blink", 30)?,
    }))
}
