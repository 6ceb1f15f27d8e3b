//! Every kind of sound file that is not a plain WAV.

use std::io::{Cursor, ErrorKind};

use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::io::MediaSourceStream;

use super::resample::check_length;
use crate::diagnostic::{Checked, problem};

const ADVICE: &str = "export it as WAV, MP3, Ogg Vorbis or FLAC";

/// The levels of all channels mixed, and their rate.
pub(super) fn decode(file: &[u8]) -> Checked<(Vec<f32>, u32)> {
    let damaged =
        |cause: Error| problem!("the sound file is damaged or cut off: {cause}").advise(ADVICE);
    let stream = MediaSourceStream::new(Box::new(Cursor::new(file)), Default::default());
    let mut container = symphonia::default::get_probe()
        .probe(
            &Default::default(),
            stream,
            Default::default(),
            Default::default(),
        )
        .map_err(|_| {
            problem!("it is not a whole WAV, AIFF, MP3, Ogg or FLAC file").advise(ADVICE)
        })?;
    let open = || {
        let track = container.default_track(TrackType::Audio)?;
        let parameters = track.codec_params.as_ref()?.audio()?;
        let codecs = symphonia::default::get_codecs();
        Some((
            track.id,
            codecs
                .make_audio_decoder(parameters, &Default::default())
                .ok()?,
        ))
    };
    let (track, mut decoder) = open().ok_or_else(|| {
        problem!("its sound is compressed in a way that cannot be read, such as Opus or AAC")
            .advise(ADVICE)
    })?;

    let (mut levels, mut rate, mut interleaved) = (Vec::new(), 0, Vec::<f32>::new());
    loop {
        let packet = match container.next_packet() {
            Ok(Some(packet)) if packet.track_id == track => packet,
            Ok(Some(_)) => continue,
            Ok(None) => break,
            // A stream that was saved as it played just stops.
            Err(Error::IoError(cause))
                if cause.kind() == ErrorKind::UnexpectedEof && !levels.is_empty() =>
            {
                break;
            }
            Err(cause) => return Err(damaged(cause)),
        };
        let sound = match decoder.decode(&packet) {
            Ok(sound) => sound,
            // An MP3 that was cut from a longer one starts with frames that lack their past.
            Err(Error::DecodeError(_)) if levels.is_empty() => continue,
            Err(cause) => return Err(damaged(cause)),
        };
        let channels = sound.spec().channels().count().max(1);
        rate = sound.spec().rate();
        sound.copy_to_vec_interleaved(&mut interleaved);
        let mix = |frame: &[f32]| frame.iter().sum::<f32>() / channels as f32;
        levels.extend(interleaved.chunks_exact(channels).map(mix));
        check_length(levels.len(), rate)?;
    }
    Ok((levels, rate))
}
