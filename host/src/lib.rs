//! Finds and proves the best spanning tree of a network with several cost scenarios.
