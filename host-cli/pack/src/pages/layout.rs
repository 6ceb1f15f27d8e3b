//! Gives each widget its box. Rows and columns are CSS flex boxes, and grids are CSS grids.

use taffy::prelude::{
    AlignItems, AvailableSpace, Display, FlexDirection, JustifyContent, NodeId, Position, Size,
    Style, TaffyTree, auto, fr, length,
};

use super::kit::Kit;
use super::model::{Flow, Group, Justify, Kind, Widget};
use super::widgets::Styled;
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::Rect;

/// A widget in its place.
pub(super) struct Placed<'p> {
    pub(super) widget: &'p Widget,
    pub(super) area: Rect,
    /// The place of its container in the same list.
    pub(super) parent: Option<usize>,
}

/// The room for a page or a pop-up, which is centred on the screen.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) width: i32,
    /// Without one, it is as high as its widgets need.
    pub(super) height: Option<i32>,
}

/// How far widgets shrink on a crowded page, in percent: across, and down.
const TIGHTEST: [i32; 2] = [60, 80];

/// `root` and all that it holds, parents first.
pub(super) fn lay_out<'p>(
    kit: &'p Kit<'p>,
    root: &'p Widget,
    room: Room,
) -> Checked<Vec<Placed<'p>>> {
    let mut percent = [100; 2];
    loop {
        let placed = attempt(kit, root, room, percent).map_err(|cause| problem!("{cause}"))?;
        let Some((widget, axis, pixels)) = overflow(kit, &placed) else {
            return Ok(placed);
        };
        if widget.place.at.is_none() && percent[axis] > TIGHTEST[axis] {
            percent[axis] -= 10;
            continue;
        }
        let edge = ["right", "bottom"][axis];
        let advice = match widget.place.at {
            Some(_) => "`at` is [x, y, width, height], from the corner of what holds the widget",
            None => "move some widgets elsewhere, or make all smaller with `scale` under [theme]",
        };
        let problem = problem!(
            "this `{}` reaches {pixels} pixels past the {edge} edge",
            widget.word
        );
        return Err(problem.advise(advice).at(widget.span.clone()));
    }
}

/// The first widget that sticks out of its container: on which axis, and how far.
fn overflow<'p>(kit: &Kit, placed: &[Placed<'p>]) -> Option<(&'p Widget, usize, i32)> {
    let whole = placed[0]
        .area
        .intersection(kit.project.screen)
        .unwrap_or_default();
    placed.iter().find_map(
        |&Placed {
             widget,
             area,
             parent,
         }| {
            let parent = &placed[parent?];
            let room = match &parent.widget.kind {
                // The pixel is for rounding.
                Kind::Group(group) if widget.place.at.is_none() => {
                    parent.area.inset(group.padding - 1, group.padding - 1)
                }
                _ => whole,
            };
            let beyond = [
                area.right() - room.right().min(whole.right()),
                area.bottom() - room.bottom().min(whole.bottom()),
            ];
            let axis = beyond.iter().position(|&pixels| pixels > 0)?;
            (!matches!(widget.kind, Kind::Space)).then_some((widget, axis, beyond[axis]))
        },
    )
}

fn attempt<'p>(
    kit: &'p Kit<'p>,
    root: &'p Widget,
    room: Room,
    [across, down]: [i32; 2],
) -> Result<Vec<Placed<'p>>, taffy::TaffyError> {
    let screen = kit.project.screen;
    let mut tree = TaffyTree::new();
    let mut style = own_style(Styled::new(kit, root), down);
    style.size.width = length(room.width as f32);
    style.max_size = Size {
        width: length(room.width as f32),
        height: length(screen.height as f32),
    };
    style.min_size.width = auto();
    if let Some(height) = room.height {
        (style.size.height, style.min_size.height) = (length(height as f32), auto());
    }
    let node = grow(&mut tree, Styled::new(kit, root), style, down)?;
    let unbounded = Size {
        width: AvailableSpace::MaxContent,
        height: AvailableSpace::MaxContent,
    };
    tree.compute_layout_with_measure(node, unbounded, |inputs, _, leaf, style| {
        let measure = |known: Size<Option<f32>>, available: Size<AvailableSpace>| {
            let width = known.width.unwrap_or(match available.width {
                AvailableSpace::Definite(width) => width,
                AvailableSpace::MinContent => 0.0,
                AvailableSpace::MaxContent => screen.width as f32,
            });
            let size = leaf.map_or(Rect::default(), |leaf| leaf.measure(width as i32));
            Size {
                width: (size.width * across / 100) as f32,
                height: (size.height * down / 100) as f32,
            }
        };
        taffy::compute_leaf_layout(inputs, style, |_, _| 0.0, measure)
    })?;

    let height = (tree.layout(node)?.size.height as i32).clamp(1, screen.height);
    let whole = screen.centred(room.width, height);
    let mut placed: Vec<Placed> = Vec::new();
    let mut waiting = vec![(node, root, None)];
    while let Some((node, widget, parent)) = waiting.pop() {
        let (layout, origin) = (
            tree.layout(node)?,
            parent.map_or(whole, |n: usize| placed[n].area),
        );
        let (x, y) = (
            origin.x + layout.location.x as i32,
            origin.y + layout.location.y as i32,
        );
        let area = Rect::new(x, y, layout.size.width as i32, layout.size.height as i32);
        if let Kind::Group(group) = &widget.kind {
            let children = tree.children(node)?.into_iter().zip(&group.children).rev();
            waiting.extend(children.map(|(node, child)| (node, child, Some(placed.len()))));
        }
        placed.push(Placed {
            widget,
            area: parent.map_or(whole, |_| area),
            parent,
        });
    }
    Ok(placed)
}

/// Adds a widget and its family to the tree.
fn grow<'p>(
    tree: &mut TaffyTree<Styled<'p>>,
    it: Styled<'p>,
    style: Style,
    down: i32,
) -> Result<NodeId, taffy::TaffyError> {
    let Kind::Group(group) = &it.widget.kind else {
        return tree.new_leaf_with_context(style, it);
    };
    // A flex item starts no smaller than its padding. Starting all alike keeps the shares exact.
    let padding = |child: &'p Widget| match &child.kind {
        Kind::Group(inner) => 2 * inner.padding + Styled::new(it.kit, child).heading_height(),
        _ => 0,
    };
    let basis = group.children.iter().map(padding).max().unwrap_or(0);
    let mut children = Vec::new();
    for child in &group.children {
        let child = Styled::new(it.kit, child);
        let mut style = own_style(child, down);
        place(child.widget, group, basis, &mut style);
        children.push(grow(tree, child, style, down)?);
    }
    tree.new_with_children(style, &children)
}

/// How a container arranges what it holds.
fn own_style(it: Styled, down: i32) -> Style {
    let mut style = Style::default();
    let Kind::Group(group) = &it.widget.kind else {
        return style;
    };
    style.gap = Size {
        width: length(group.gap as f32),
        height: length((group.gap * down / 100) as f32),
    };
    style.padding = length(group.padding as f32);
    style.padding.top = length((group.padding + it.heading_height()) as f32);
    let justify = match group.justify {
        Justify::Start => JustifyContent::START,
        Justify::Centre => JustifyContent::CENTER,
        Justify::End => JustifyContent::END,
        Justify::Spread => JustifyContent::SPACE_BETWEEN,
    };
    // Without this, what does not fit would stick out on both sides.
    style.justify_content = JustifyContent {
        safety: JustifyContent::SAFE_CENTER.safety,
        ..justify
    };
    match group.flow {
        Flow::Row => {}
        Flow::Column => style.flex_direction = FlexDirection::Column,
        Flow::Grid(columns) => {
            style.display = Display::Grid;
            style.grid_template_columns = vec![fr(1.0); columns.into()];
            style.grid_auto_rows = vec![fr(1.0)];
        }
    }
    if let Some(extent) = it.widget.extent() {
        let side = |pixels: i32| length((pixels + group.padding) as f32);
        style.min_size = Size {
            width: side(extent.right()),
            height: side(extent.bottom()),
        };
    }
    style
}

/// How a widget takes its part of a container.
fn place(widget: &Widget, container: &Group, basis: i32, style: &mut Style) {
    let pixels = |pixels: Option<i32>| pixels.map_or(auto(), |pixels| length(pixels as f32));
    if let Some(at) = widget.place.at {
        style.position = Position::Absolute;
        (style.inset.left, style.inset.top) = (length(at.x as f32), length(at.y as f32));
        style.size = Size {
            width: pixels(Some(at.width)),
            height: pixels(Some(at.height)),
        };
        style.min_size = auto();
        return;
    }
    style.size = Size {
        width: pixels(widget.place.width),
        height: pixels(widget.place.height),
    };
    let is_space = |widget: &Widget| matches!(widget.kind, Kind::Space);
    let (is_fixed, grows) = match container.flow {
        Flow::Row => {
            let is_packed =
                container.justify != Justify::Start || container.children.iter().any(is_space);
            (
                widget.place.width.is_some(),
                is_space(widget) || !(is_packed || widget.is_compact()),
            )
        }
        Flow::Column => (widget.place.height.is_some(), widget.takes_spare_height()),
        Flow::Grid(_) => (true, false),
    };
    let share = widget.place.share.unwrap_or(grows.into());
    style.flex_shrink = if is_fixed || container.flow == Flow::Column {
        0.0
    } else {
        1.0
    };
    if share > 0 && !is_fixed {
        (style.flex_grow, style.flex_shrink) = (share.into(), 1.0);
        style.flex_basis = length((basis * i32::from(share)) as f32);
    }
    let fills_row = matches!(widget.kind, Kind::Group(_)) || widget.is_greedy();
    if container.flow == Flow::Row && !fills_row {
        style.align_self = Some(AlignItems::SAFE_CENTER);
    }
}
