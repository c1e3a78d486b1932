//! `solve` and `evaluate`, as the library's and the command's users meet them.

mod answers;
mod brute;
mod budgets;
mod certificates;
mod command;
mod floats;
mod fronts;
mod mesh;
mod misread;
mod oracle;
mod output;
mod recurring;
mod refusals;
mod relays;
mod rooted;
mod routes;
mod samples;
mod seeded;
mod sensitivity;
mod stopping;
mod typed;
