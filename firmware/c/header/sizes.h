
// Call these four by their short names, which tell the library which header you have.
#define owatree_planner_words(...) owatree_planner_words_for(OWATREE_VERSION, __VA_ARGS__)
#define owatree_planner_init(...) owatree_planner_init_for(OWATREE_VERSION, __VA_ARGS__)
#define owatree_solve_words(...) owatree_solve_words_for(OWATREE_VERSION, __VA_ARGS__)
#define owatree_solve(...) owatree_solve_for(OWATREE_VERSION, __VA_ARGS__)

// 1 if the library is built for a Rust target without an operating system, where it takes less
// memory. The CMake target defines it.
#ifndef OWATREE_BARE_METAL
#if defined(__unix__) || defined(__APPLE__) || defined(_WIN32)
#define OWATREE_BARE_METAL 0
#else
#define OWATREE_BARE_METAL 1
#endif
#endif

// Enough words for a planner with OWATREE_FLOW_BOTH that sums paths or links with no stretch, as a
// constant.
// owatree_planner_words gives the exact number, which is a little lower.
#if !OWATREE_BARE_METAL
#define OWATREE_PLANNER_WORDS(nodes, links, scenarios) \
    OWATREE_WORDS_(nodes, links, scenarios, 238, 65, 16, 380, 7600)
#else
#define OWATREE_PLANNER_WORDS(nodes, links, scenarios) \
    OWATREE_WORDS_(nodes, links, scenarios, 174, 43, 8, 200, 3300)
#endif

// The same for any flow, stretch and objective.
#define OWATREE_ANY_PLANNER_WORDS(nodes, links, scenarios) \
    OWATREE_PLANNER_WORDS(2 * (nodes), 3 * (links), scenarios)

#define OWATREE_WORDS_(n, l, s, per_node, per_link, per_square, per_scenario, rest) \
    (((n) * (per_node) + (l) * (per_link) + (l) * (s) * 21 / 4 +                    \
      (s) * ((s) * (per_square) + (per_scenario)) + (rest)) / 8)

// The words of a roll-out for so many nodes.
#define OWATREE_ROLLOUT_WORDS(nodes) (6 * (nodes) + 4)

// The most bytes that owatree_planner_save writes.
#define OWATREE_SAVED_BYTES(nodes, links, scenarios) \
    (24 + 54 * (nodes) + (18 + 3 * (scenarios)) * (links))
