//! The records of a page's bindings.

use uarttft_image::page as record;

use super::assets::Assets;
use super::converter::{Converter, Place, UNCOMPRESSED, same_size};
use super::pictures;
use crate::diagnostic::Checked;
use crate::first::model::{Binding, Declared, Widget};
use crate::first::records::NO_PICTURE;

pub(super) fn record(
    Declared {
        origin,
        value: binding,
    }: &Declared<Binding>,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<record::Binding> {
    let widget = match binding.widget {
        Widget::Record(widget) => widget,
        Widget::Icons {
            ref icons,
            at,
            limits,
        } => {
            let icons = converter.bitmaps(icons, Place::Corner(at), UNCOMPRESSED)?;
            same_size(&icons, origin.span_of("icons"))?;
            record::Widget::Icon {
                first: assets.store.run(&icons)?,
                storage: icons[0].storage,
                at,
                limits,
            }
        }
        Widget::Bit {
            bit,
            ref pictures,
            at,
        } => {
            let icons = converter.bitmaps(pictures, Place::Corner(at), UNCOMPRESSED)?;
            same_size(&icons, origin.span_of("off"))?;
            let numbers = pictures::numbers(&icons, assets)?;
            let (on, off) = (numbers[0], numbers.get(1).copied().unwrap_or(NO_PICTURE));
            record::Widget::BitIcon {
                bit,
                off,
                on,
                storage: icons[0].storage,
                at,
            }
        }
    };
    Ok(record::Binding {
        variable: binding.variable.address,
        report: binding.report,
        unsigned: binding.unsigned,
        widget,
    })
}
