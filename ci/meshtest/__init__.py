"""The test that ci/mesh runs: BIRD routers in network namespaces, steered by the board."""
