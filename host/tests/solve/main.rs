//! `solve` and `evaluate`, as the library's and the command's users meet them.

mod answers;
mod brute;
mod certificates;
mod command;
mod floats;
mod mesh;
mod misread;
mod oracle;
mod output;
mod recurring;
mod refusals;
mod relays;
mod rooted;
mod routes;
mod seeded;
mod stopping;
mod typed;
