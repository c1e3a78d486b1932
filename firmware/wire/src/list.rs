//! Lists that are read in place, one item at a time, so that a frame needs no second buffer.

use core::marker::PhantomData;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Refusal, unreadable};

/// Leaves room in a frame for the longest fields that come with a list.
const MAX_BYTES: usize = 224;

/// Items packed end to end behind their length in bytes. A [`Packer`] makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct List<'a, T> {
    bytes: &'a [u8],
    item: PhantomData<T>,
}

impl<'a, T: DeserializeOwned> List<'a, T> {
    /// The items, up to and including the first that cannot be read.
    pub fn iter(&self) -> impl Iterator<Item = Result<T, Refusal>> + use<'a, T> {
        let mut rest = self.bytes;
        core::iter::from_fn(move || {
            let bytes = core::mem::take(&mut rest);
            (!bytes.is_empty()).then(|| {
                let (item, after) = postcard::take_from_bytes(bytes).map_err(unreadable)?;
                rest = after;
                Ok(item)
            })
        })
    }
}

impl<T> Serialize for List<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.bytes)
    }
}

impl<'de: 'a, 'a, T> Deserialize<'de> for List<'a, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = <&[u8]>::deserialize(deserializer)?;
        if bytes.len() > MAX_BYTES {
            return Err(D::Error::custom("the list is too long"));
        }
        Ok(Self {
            bytes,
            item: PhantomData,
        })
    }
}

/// The buffer behind an outgoing [`List`].
#[derive(Debug)]
pub struct Packer([u8; MAX_BYTES]);

impl Default for Packer {
    fn default() -> Self {
        Self([0; MAX_BYTES])
    }
}

impl Packer {
    /// Packs as many of the first items as fit in one frame, and says how many that was.
    pub fn pack<T: Serialize>(
        &mut self,
        items: impl IntoIterator<Item = T>,
    ) -> (List<'_, T>, usize) {
        let (mut length, mut count) = (0, 0);
        for item in items {
            let Ok(written) = postcard::to_slice(&item, &mut self.0[length..]) else {
                break;
            };
            length += written.len();
            count += 1;
        }
        (
            List {
                bytes: &self.0[..length],
                item: PhantomData,
            },
            count,
        )
    }
}
