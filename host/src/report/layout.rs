//! Places a forest's nodes in layers, so that no two boxes overlap and no two of its links cross.
//!
//! Subtrees are pushed together until their outlines touch, as in Reingold and Tilford's method.
//! A merge reads only the levels that both outlines have, so the whole layout takes linear time.

use std::ops::Range;

/// The height of a node's box.
pub(super) const BOX_HEIGHT: f64 = 22.0;
const BETWEEN_SIBLINGS: f64 = 8.0;
const BETWEEN_ROWS: f64 = 26.0;
const BETWEEN_COLUMNS: f64 = 40.0;
const BETWEEN_TREES: f64 = 28.0;
const MOST_STRETCH: f64 = 3.0;
/// A drawing this wide fits a screen; height costs only scrolling.
const PAGE_WIDTH: f64 = 1200.0;

/// A node to place. Each tree's nodes come together, in breadth-first order from its root.
pub(super) struct NodeBox {
    /// Its parent's position in the list.
    pub(super) parent: Option<usize>,
    pub(super) width: f64,
}

/// Where a node's box lies.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub(super) centre: [f64; 2],
    pub(super) width: f64,
    /// Whether its tree grows to the right, and not downwards.
    pub(super) is_sideways: bool,
}

/// The place of each box, and the size of the drawing.
pub(super) fn arrange(boxes: &[NodeBox]) -> (Vec<Place>, [f64; 2]) {
    let starts: Vec<_> = (0..boxes.len())
        .filter(|&at| boxes[at].parent.is_none())
        .chain([boxes.len()])
        .collect();
    let trees: Vec<_> = starts
        .windows(2)
        .map(|ends| place_tree(boxes, ends[0]..ends[1]))
        .collect();
    let page_width = trees
        .iter()
        .map(|(_, size)| size[0])
        .fold(PAGE_WIDTH, f64::max);
    let (mut places, mut size, mut corner) = (Vec::new(), [0.0f64; 2], [0.0; 2]);
    for (tree, tree_size) in trees {
        if corner[0] + tree_size[0] > page_width {
            corner = [0.0, size[1] + BETWEEN_TREES];
        }
        places.extend(tree.into_iter().map(|place| Place {
            centre: [0, 1].map(|axis| place.centre[axis] + corner[axis]),
            ..place
        }));
        size = [0, 1].map(|axis| size[axis].max(corner[axis] + tree_size[axis]));
        corner[0] += tree_size[0] + BETWEEN_TREES;
    }
    (places, size)
}

/// Downwards, unless that is too wide for a page and sideways is narrower.
fn place_tree(boxes: &[NodeBox], tree: Range<usize>) -> (Vec<Place>, [f64; 2]) {
    let local = |node_box: &NodeBox| NodeBox {
        parent: node_box.parent.map(|parent| parent - tree.start),
        ..*node_box
    };
    let boxes: Vec<_> = boxes[tree.clone()].iter().map(local).collect();
    let (downwards, sideways) = (place_layers(&boxes, false), place_layers(&boxes, true));
    if downwards.1[0] <= sideways.1[0].max(PAGE_WIDTH) {
        downwards
    } else {
        sideways
    }
}

fn place_layers(boxes: &[NodeBox], is_sideways: bool) -> (Vec<Place>, [f64; 2]) {
    let (mut depths, mut thickness) = (Vec::<usize>::new(), Vec::<f64>::new());
    for node_box in boxes {
        let depth = node_box.parent.map_or(0, |parent| depths[parent] + 1);
        depths.push(depth);
        thickness.resize(thickness.len().max(depth + 1), 0.0);
        thickness[depth] = thickness[depth].max(if is_sideways {
            node_box.width
        } else {
            BOX_HEIGHT
        });
    }
    let gap = if is_sideways {
        BETWEEN_COLUMNS
    } else {
        BETWEEN_ROWS
    };
    let mut length = -gap;
    let middle = |thickness: &f64| {
        length += gap + thickness;
        length - thickness / 2.0
    };
    let middles: Vec<_> = thickness.iter().map(middle).collect();
    let (offsets, breadth) = spread(boxes, |node_box| {
        if is_sideways {
            BOX_HEIGHT
        } else {
            node_box.width
        }
    });
    // A tall, thin tree would hide the other links behind its own.
    let stretch = if is_sideways {
        1.0
    } else {
        ((1.2 * length).min(PAGE_WIDTH) / breadth).clamp(1.0, MOST_STRETCH)
    };
    let turned = |across, along| {
        if is_sideways {
            [along, across]
        } else {
            [across, along]
        }
    };
    let place = |at: usize| Place {
        centre: turned(stretch * offsets[at], middles[depths[at]]),
        // Boxes fill their column, so that links run only between the columns.
        width: if is_sideways {
            thickness[depths[at]]
        } else {
            boxes[at].width
        },
        is_sideways,
    };
    (
        (0..boxes.len()).map(place).collect(),
        turned(stretch * breadth, length),
    )
}

/// Each node's position across the layers, from 0, and the breadth that they take.
fn spread(boxes: &[NodeBox], breadth: impl Fn(&NodeBox) -> f64) -> (Vec<f64>, f64) {
    // For each node, the outline of the children placed so far, and where the last of them stands.
    let mut below = vec![(Outline::default(), 0.0); boxes.len()];
    let mut middles = vec![0.0; boxes.len()];
    let mut offsets = vec![0.0; boxes.len()];
    let mut whole = Outline::default();
    // Going backwards meets children before parents, and siblings from right to left.
    for (at, node_box) in boxes.iter().enumerate().rev() {
        let (mut outline, leftmost) = std::mem::take(&mut below[at]);
        middles[at] = leftmost / 2.0;
        outline.shift -= middles[at];
        outline
            .levels
            .push([-0.5, 0.5].map(|side| side * breadth(node_box) - outline.shift));
        match node_box.parent {
            Some(parent) => {
                offsets[at] = below[parent].0.add_on_the_left(outline);
                below[parent].1 = offsets[at];
            }
            None => whole = outline,
        }
    }
    let edges = whole
        .levels
        .as_flattened()
        .iter()
        .map(|edge| edge + whole.shift);
    let (left, right) = edges.fold((0.0f64, 0.0f64), |(left, right), edge| {
        (left.min(edge), right.max(edge))
    });
    for (at, node_box) in boxes.iter().enumerate() {
        offsets[at] += node_box
            .parent
            .map_or(-left, |parent| offsets[parent] - middles[parent]);
    }
    (offsets, right - left)
}

/// The left and right edge of each level of some subtrees, the deepest first, all moved by `shift`.
#[derive(Clone, Default)]
struct Outline {
    levels: Vec<[f64; 2]>,
    shift: f64,
}

impl Outline {
    /// Moves a subtree as close as it fits, merges it in, and gives how far it moved.
    fn add_on_the_left(&mut self, mut other: Self) -> f64 {
        let shared = self.levels.iter().rev().zip(other.levels.iter().rev());
        let room =
            shared.map(|(own, new)| own[0] + self.shift - new[1] - other.shift - BETWEEN_SIBLINGS);
        let offset = room.reduce(f64::min).unwrap_or(0.0);
        other.shift += offset;
        if other.levels.len() > self.levels.len() {
            std::mem::swap(self, &mut other);
        }
        for (own, new) in self.levels.iter_mut().rev().zip(other.levels.iter().rev()) {
            let new = new.map(|edge| edge + other.shift - self.shift);
            *own = [own[0].min(new[0]), own[1].max(new[1])];
        }
        offset
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_forest(random: &mut fastrand::Rng) -> Vec<NodeBox> {
        let mut boxes = Vec::new();
        for _ in 0..random.usize(1..4) {
            let mut parent = boxes.len();
            boxes.push(NodeBox {
                parent: None,
                width: 30.0,
            });
            let stride = random.usize(2..12);
            for _ in 0..random.usize(..100) {
                parent = (parent + usize::from(random.usize(..stride) < 2)).min(boxes.len() - 1);
                boxes.push(NodeBox {
                    parent: Some(parent),
                    width: random.u8(22..160).into(),
                });
            }
        }
        boxes
    }

    #[test]
    fn boxes_stay_apart_inside_the_drawing_and_links_do_not_cross() {
        for seed in 0..100 {
            let boxes = random_forest(&mut fastrand::Rng::with_seed(seed));
            let (places, size) = arrange(&boxes);
            let half = |place: &Place| [place.width / 2.0, BOX_HEIGHT / 2.0];
            for (at, a) in places.iter().enumerate() {
                assert!(
                    (0..2).all(
                        |axis| (half(a)[axis] - 1e-6..size[axis] - half(a)[axis] + 1e-6)
                            .contains(&a.centre[axis])
                    ),
                    "seed {seed}"
                );
                let is_apart = |b: &Place| {
                    (0..2).any(|axis| {
                        (a.centre[axis] - b.centre[axis]).abs() > half(a)[axis] + half(b)[axis]
                    })
                };
                assert!(places[..at].iter().all(is_apart), "seed {seed}");
            }
            // Links cannot cross while each layer keeps its breadth-first order.
            for at in (1..places.len()).filter(|&at| boxes[at].parent.is_some()) {
                let (a, b) = (places[at - 1].centre, places[at].centre);
                let across = usize::from(places[at].is_sideways);
                assert!(
                    a[1 - across] < b[1 - across] || a[across] < b[across],
                    "seed {seed}"
                );
            }
        }
    }
}
