
// Enough words for a planner with OWATREE_FLOW_BOTH and no stretch, as a constant.
// owatree_planner_words gives the exact number, which is a little lower.
#if defined(__unix__) || defined(__APPLE__) || defined(_WIN32)
#define OWATREE_PLANNER_WORDS(nodes, links, scenarios) \
    OWATREE_WORDS_(nodes, links, scenarios, 224, 65, 16, 380, 7000)
#else
#define OWATREE_PLANNER_WORDS(nodes, links, scenarios) \
    OWATREE_WORDS_(nodes, links, scenarios, 160, 43, 8, 200, 3100)
#endif

// The same for any flow and stretch.
#define OWATREE_ANY_PLANNER_WORDS(nodes, links, scenarios) \
    OWATREE_PLANNER_WORDS(2 * (nodes), 3 * (links), scenarios)

#define OWATREE_WORDS_(n, l, s, per_node, per_link, per_square, per_scenario, rest) \
    (((n) * (per_node) + (l) * (per_link) + (l) * (s) * 21 / 4 +                    \
      (s) * ((s) * (per_square) + (per_scenario)) + (rest)) / 8)

// The most bytes that owatree_planner_save writes.
#define OWATREE_SAVED_BYTES(nodes, links, scenarios) \
    (24 + 48 * (nodes) + (18 + 3 * (scenarios)) * (links))
