//! A whole network as bytes, for Python's pickles.
//!
//! The bytes are JSON, so that a field which is added later can have a default. Floats are kept as
//! their bits.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::delivery::LinkDelivery;
use super::{Costs, Delivery, Direction, Labels, Network, Position, Provenance};
use crate::number::Parts;
use crate::{Decimal, Error, Result, Spelling};

#[derive(Serialize, Deserialize)]
struct Stored {
    labels: Labels,
    scenarios: Vec<String>,
    ends: Vec<[u32; 2]>,
    rows: Vec<u32>,
    costs: StoredCosts,
    aside: Vec<(String, StoredCosts)>,
    gateways: Vec<u32>,
    dead_costs: Vec<Parts>,
    /// None if the network has no direction.
    is_up: Option<bool>,
    names: HashMap<u32, String>,
    positions: HashMap<u32, StoredPosition>,
    delivery: Option<StoredDelivery>,
    provenance: Provenance,
}

#[derive(Serialize, Deserialize)]
enum StoredCosts {
    Small(Vec<i32>),
    Any(Vec<Parts>),
}

#[derive(Serialize, Deserialize)]
enum StoredPosition {
    Plane(u64, u64),
    Globe(u64, u64),
}

#[derive(Serialize, Deserialize)]
struct StoredDelivery {
    tries: u32,
    are_channels: bool,
    /// The two ratios, and the chance of success.
    cells: Vec<([Option<u64>; 2], u64)>,
}

impl Network {
    /// Its notes keep only their words, in which options have this spelling.
    #[doc(hidden)]
    pub fn to_stored(&self, spelling: Spelling) -> Vec<u8> {
        let parts = |costs: &[Decimal]| costs.iter().map(|cost| cost.to_parts()).collect();
        let table = |costs: &Costs| match costs {
            Costs::Small(costs) => StoredCosts::Small(costs.clone()),
            Costs::Any(costs) => StoredCosts::Any(parts(costs)),
        };
        let position = |(&node, &position)| match position {
            Position::Plane { x, y } => (node, StoredPosition::Plane(x.to_bits(), y.to_bits())),
            Position::Globe { lat, lon } => {
                (node, StoredPosition::Globe(lat.to_bits(), lon.to_bits()))
            }
        };
        let cell = |cell: &LinkDelivery| {
            (
                cell.ratios.map(|it| it.map(f64::to_bits)),
                cell.success.to_bits(),
            )
        };
        let mut provenance = self.provenance.clone();
        (provenance.notes.iter_mut()).for_each(|note| *note = note.spelled(spelling));
        let stored = Stored {
            labels: self.labels.clone(),
            scenarios: self.scenarios.clone(),
            ends: self.ends.clone(),
            rows: self.rows.clone(),
            costs: table(&self.costs),
            aside: (self.aside.iter())
                .map(|(name, costs)| (name.clone(), table(costs)))
                .collect(),
            gateways: self.gateways.clone(),
            dead_costs: parts(&self.dead_costs),
            is_up: self.direction.map(|direction| direction == Direction::Up),
            names: self.names.clone(),
            positions: self.positions.iter().map(position).collect(),
            delivery: self.delivery.as_ref().map(|delivery| StoredDelivery {
                tries: delivery.tries,
                are_channels: delivery.are_channels,
                cells: delivery.cells.iter().map(cell).collect(),
            }),
            provenance,
        };
        serde_json::to_vec(&stored).expect("every key is text or a whole number")
    }

    /// The bytes are trusted to be those of [`to_stored`](Self::to_stored), as a pickle is.
    #[doc(hidden)]
    pub fn from_stored(bytes: &[u8]) -> Result<Self> {
        let stored: Stored = serde_json::from_slice(bytes)
            .map_err(|error| Error::malformed(format!("the stored network is damaged: {error}")))?;
        let decimals = |costs: Vec<Parts>| costs.into_iter().map(Decimal::from_parts).collect();
        let table = |costs| match costs {
            StoredCosts::Small(costs) => Costs::Small(costs),
            StoredCosts::Any(costs) => Costs::Any(decimals(costs)),
        };
        let float = f64::from_bits;
        let position = |(node, position)| match position {
            StoredPosition::Plane(x, y) => (
                node,
                Position::Plane {
                    x: float(x),
                    y: float(y),
                },
            ),
            StoredPosition::Globe(lat, lon) => (
                node,
                Position::Globe {
                    lat: float(lat),
                    lon: float(lon),
                },
            ),
        };
        let cell = |(ratios, success): ([Option<u64>; 2], u64)| LinkDelivery {
            ratios: ratios.map(|ratio| ratio.map(float)),
            success: float(success),
        };
        Ok(Self {
            delivery: stored.delivery.map(|delivery| Delivery {
                scenarios: stored.scenarios.len(),
                tries: delivery.tries,
                are_channels: delivery.are_channels,
                cells: delivery.cells.into_iter().map(cell).collect(),
            }),
            labels: stored.labels,
            scenarios: stored.scenarios,
            ends: stored.ends,
            rows: stored.rows,
            costs: table(stored.costs),
            aside: (stored.aside.into_iter())
                .map(|(name, costs)| (name, table(costs)))
                .collect(),
            gateways: stored.gateways,
            dead_costs: decimals(stored.dead_costs),
            direction: (stored.is_up).map(|is_up| {
                if is_up {
                    Direction::Up
                } else {
                    Direction::Down
                }
            }),
            names: stored.names,
            positions: stored.positions.into_iter().map(position).collect(),
            provenance: stored.provenance,
        })
    }
}
