//! The planner, driven as a router's firmware would drive it.

mod capacity;
mod costs;
mod evidence;
mod failures;
mod mesh;
mod readings;
mod relays;
mod rollout;
mod saved;
mod seeded;
