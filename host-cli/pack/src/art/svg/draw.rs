//! From a parsed SVG to pixels.

use image::RgbaImage;
use resvg::tiny_skia::{Pixmap, Rect, Transform};
use resvg::usvg::{Node, Tree};

use super::effort::Effort;
use crate::art::raster::{self, Crop, Scale};
use crate::diagnostic::{Checked, problem};

/// Draws the whole tree, or the element `id` cut to its own bounds. It is cropped and scaled as it is
/// drawn, which keeps it sharp.
pub(crate) fn render(
    tree: &Tree,
    id: Option<&str>,
    crop: Option<Crop>,
    scale: Scale,
) -> Checked<RgbaImage> {
    let pixmap = if let Some(id) = id {
        let absent = || problem!("nothing visible in it has the id `{id}`");
        let node = tree.node_by_id(id).ok_or_else(absent)?;
        let (bounds, layer) = tight_bounds(node)
            .zip(node.abs_layer_bounding_box())
            .ok_or_else(absent)?;
        let (left, top) = (
            (bounds.left() + 0.01).floor(),
            (bounds.top() + 0.01).floor(),
        );
        let (width, height) = (
            (bounds.right() - 0.01).ceil() - left,
            (bounds.bottom() - 0.01).ceil() - top,
        );
        let (mut pixmap, view) = canvas(width, height, crop, scale)?;
        // `render_node` leaves out the parents' transforms and shifts by the layer's corner: mend both.
        let own = if let Node::Group(group) = node {
            group.transform()
        } else {
            Transform::identity()
        };
        let parents = node
            .abs_transform()
            .pre_concat(own.invert().unwrap_or_default());
        let transform = view.pre_translate(-left, -top).pre_concat(parents);
        Effort::on(&pixmap).node(node, transform)?;
        resvg::render_node(
            node,
            transform.pre_translate(layer.x(), layer.y()),
            &mut pixmap.as_mut(),
        );
        pixmap
    } else {
        let (mut pixmap, view) = canvas(tree.size().width(), tree.size().height(), crop, scale)?;
        Effort::on(&pixmap).group(tree.root(), view)?;
        resvg::render(tree, view, &mut pixmap.as_mut());
        pixmap
    };
    let mut art =
        RgbaImage::from_raw(pixmap.width(), pixmap.height(), pixmap.take()).unwrap_or_default();
    raster::demultiply(&mut art);
    Ok(art)
}

/// The empty pixels for a drawing of this size, and the transform that puts it on them.
fn canvas(
    width: f32,
    height: f32,
    crop: Option<Crop>,
    scale: Scale,
) -> Checked<(Pixmap, Transform)> {
    let [x, y, width, height] = match crop {
        Some(crop) => crop
            .within(Scale::default().of(width, height))?
            .map(|number| number as f32),
        None => [0.0, 0.0, width, height],
    };
    let (wide, high) = scale.of(width, height);
    raster::check_size(wide, high)?;
    let pixmap = Pixmap::new(wide, high).ok_or_else(|| problem!("it has no pixels"))?;
    Ok((
        pixmap,
        Transform::from_scale(wide as f32 / width, high as f32 / height).pre_translate(-x, -y),
    ))
}

/// A group's own bounds grow with each rotation inside it, so these are taken from its leaves.
fn tight_bounds(node: &Node) -> Option<Rect> {
    match node {
        Node::Group(group) if group.filters().is_empty() => group
            .children()
            .iter()
            .filter_map(tight_bounds)
            .reduce(|all, next| all.join(&next).unwrap_or(all)),
        Node::Group(group) => group
            .abs_layer_bounding_box()
            .map(|bounds| bounds.to_rect()),
        leaf => leaf.abs_stroke_bounding_box(),
    }
}
