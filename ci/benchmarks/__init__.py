"""Benchmarks that drive the release build of the owatree command."""
