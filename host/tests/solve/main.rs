//! `solve` and `evaluate`, as the library's and the command's users meet them.

mod answers;
mod brute;
mod command;
mod misread;
mod oracle;
mod output;
mod refusals;
mod rooted;
mod routes;
mod seeded;
mod stopping;
mod typed;
