//! The serial protocol between owatree and a board, for both ends. `docs/wire.md` lists its bytes.
//!
//! The host sends one [`Request`] and waits for its [`Reply`]. A problem travels as tables of
//! integers in many small frames, so neither end needs a large buffer.
//!
//! postcard numbers variants and fields by position. The format is therefore extended only by
//! adding a variant at the end of an enum, or a field at the end of a reply.
//!
//! ```
//! use owatree_wire::{MAX_FRAME, Receiver, Request, encode};
//!
//! let mut buffer = [0; MAX_FRAME];
//! let (last, rest) = encode(7, &Request::Status, &mut buffer).split_last().unwrap();
//!
//! let mut receiver = Receiver::new();
//! assert!(rest.iter().all(|&byte| receiver.push(byte).is_none()));
//! let frame = receiver.push(*last).unwrap().unwrap();
//! assert_eq!((frame.sequence(), frame.request()), (7, Ok(Request::Status)));
//! ```

#![no_std]
#![forbid(unsafe_code)]

mod command;
mod frame;
mod list;
mod plan;
mod reading;
mod reply;
mod request;

pub use command::{Command, Flow, LinkRule, NodeRules};
pub use frame::{Frame, MAX_FRAME, Message, Receiver, UNREADABLE, VERSION, encode};
pub use list::{List, Packer};
pub use plan::{Dropped, Reason, Route};
pub use reading::{Address, Reading, Sample};
#[doc(hidden)]
pub use reading::{DEFAULT_CURVE, Evidence};
pub use reply::{Clock, Info, Progress, Refusal, Reply, State, Usage};
pub use request::{CostType, Output, Request, Retired, Setting, Shape, Table};

/// The speed of a real serial port, which has 8 data bits, no parity and 1 stop bit.
pub const BAUD_RATE: u32 = 115_200;

/// postcard reports an unknown variant as a custom error, which tells a newer peer from a broken one.
fn unreadable(error: postcard::Error) -> Refusal {
    match error {
        postcard::Error::SerdeDeCustom => Refusal::Unsupported,
        _ => Refusal::Malformed,
    }
}
