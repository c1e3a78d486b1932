//! The names and positions that a file gives its nodes. They only serve pictures and reports, so
//! one that makes no sense is passed over.

use super::json::Object;
use super::table::cell::key;
use super::table::records::Member;
use crate::{Network, Position};

#[derive(Default)]
pub(super) struct Details(Vec<(String, Option<String>, Option<Position>)>);

impl Details {
    pub(super) fn add(&mut self, label: &str, name: Option<&str>, position: Option<Position>) {
        let name = name.filter(|name| !name.is_empty() && *name != label);
        if name.is_some() || position.is_some() {
            (self.0).push((label.to_owned(), name.map(str::to_owned), position));
        }
    }

    /// Takes them from a node of any JSON format.
    pub(super) fn add_object(&mut self, label: &str, node: &Object<'_>) {
        let names = ["hostname", "name", "label"].map(|member| node.text(member));
        let name = names.iter().find(|name| !name.is_empty() && *name != label);
        let location = node
            .inner("location")
            .or_else(|| node.inner("properties")?.inner("location"));
        let members = location.as_ref().unwrap_or(node).flattened();
        self.add(label, name.map(AsRef::as_ref), position(&members));
    }

    /// What came later replaces what came earlier.
    pub(super) fn apply(&self, network: &mut Network) {
        for (label, name, position) in &self.0 {
            if let Some(node) = network.node(label) {
                let name = name.as_ref().filter(|name| *name != network.label(node));
                name.into_iter()
                    .for_each(|name| network.set_name(node, name));
                position
                    .iter()
                    .for_each(|&at| network.set_position(node, at));
            } else if let Some(name) = name {
                (network.provenance.dropped_names).insert(label.clone(), name.clone());
            }
        }
    }
}

/// The coordinate that a name stands for. networkx's `pos` is a list, and so comes numbered.
pub(super) fn axis(name: &str) -> Option<&'static str> {
    Some(match key(name).as_str() {
        "lat" | "latitude" => "lat",
        "lon" | "lng" | "long" | "longitude" => "lon",
        "x" | "pos1" | "east" | "easting" => "x",
        "y" | "pos2" | "north" | "northing" => "y",
        "z" => "z",
        _ => return None,
    })
}

/// The position among a node's attributes.
pub(super) fn position(attributes: &[Member<'_>]) -> Option<Position> {
    let [lat, lon, x, y] = ["lat", "lon", "x", "y"].map(|wanted| {
        let (_, text, _) = attributes
            .iter()
            .find(|(name, ..)| axis(name) == Some(wanted))?;
        text.trim().parse().ok()
    });
    // Routers that know no place report 0, 0.
    let globe = lat.zip(lon).filter(|&degrees| degrees != (0.0, 0.0));
    (globe.map(|(lat, lon)| Position::Globe { lat, lon }))
        .into_iter()
        .chain(x.zip(y).map(|(x, y)| Position::Plane { x, y }))
        .find(|position| position.is_valid())
}
