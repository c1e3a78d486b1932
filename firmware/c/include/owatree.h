// owatree's planner and solver, for C99 and C++. `ci/c --header` writes this file.
//
// Nothing is allocated: the caller lends all memory. A function returns OWATREE_OK or a negative
// code, also for a null pointer or a value out of range. Pointers that are not null must be valid
// for the stated lengths, and lent memory must not overlap them. Zero a structure before you fill
// it in: zero is each field's default. A planner must be used by one thread at a time.

#ifndef OWATREE_H
#define OWATREE_H

#include <stddef.h>
#include <stdint.h>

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

// A link costs the transmissions of a packet and its acknowledgement.
#define OWATREE_FLOW_BOTH 0

// Only delivery from child to parent counts.
#define OWATREE_FLOW_UP 1

// Only delivery from parent to child counts.
#define OWATREE_FLOW_DOWN 2

// Stands for a cost of 0, where 0 stands for the default.
#define OWATREE_NO_COST 65535

// An ordered weighted average of the scenarios' totals.
#define OWATREE_OWA 0

// The worst total, then the next, and so on.
#define OWATREE_LEXIMAX 1

// OWA with an importance for each scenario. Values come multiplied by the importances' sum.
#define OWATREE_WOWA 2

// A Choquet integral, over at most 12 scenarios.
#define OWATREE_CHOQUET 3

// Each node's path to its root, times its traffic.
#define OWATREE_SUM_PATHS 0

// The tree's links.
#define OWATREE_SUM_LINKS 1

// The nodes are ranked by their energy, in place of the scenarios by their totals.
#define OWATREE_ENERGY 2

// Of n ranked nodes, the busiest counts n + 1 times, and each other once.
#define OWATREE_ENERGY_CENTDIAN 0

// Only the busiest nodes count, once each.
#define OWATREE_ENERGY_WORST 1

// Each node counts once.
#define OWATREE_ENERGY_MEAN 2

// From the busiest down, they count n times, n - 1 times, and so on.
#define OWATREE_ENERGY_DECREASING 3

// No tree was found, and nothing is proved.
#define OWATREE_UNKNOWN 0

// There is a tree, not proved the best.
#define OWATREE_FEASIBLE 1

// The tree is proved the best.
#define OWATREE_OPTIMAL 2

// It is proved that no tree obeys the rules.
#define OWATREE_INFEASIBLE 3

// Success.
#define OWATREE_OK 0

// owatree_planner_step has more to do.
#define OWATREE_BUSY 1

// A pointer is null or misaligned, or is no planner.
#define OWATREE_BAD_POINTER -1

// A setting, sample, scenario, node or link is out of range, or a link is a loop.
#define OWATREE_BAD_ARGUMENT -2

// The criterion does not suit the scenarios or the objective, or the lean library lacks a part.
#define OWATREE_BAD_CRITERION -3

// The number of nodes, links or scenarios is out of range.
#define OWATREE_BAD_SIZE -4

// The lent memory or buffer is too short.
#define OWATREE_NO_MEMORY -5

// Costs, weights or traffic are too large for exact arithmetic.
#define OWATREE_OVERFLOW -6

// The objective or a limit needs a root.
#define OWATREE_NEEDS_ROOT -7

// There is no such node, link or route.
#define OWATREE_NOT_FOUND -8

// The saved state is damaged.
#define OWATREE_DAMAGED -9

// The state was saved by a later release.
#define OWATREE_NEWER_VERSION -10

// The saved state has other scenarios, or more nodes or links, than the planner.
#define OWATREE_MISMATCH -11

// The program was compiled with the header of a later release than the library's.
#define OWATREE_BAD_HEADER -12

// No node had a parent.
#define OWATREE_REASON_START 0

// A route had failed, or broke a rule.
#define OWATREE_REASON_REPAIR 1

// A node has come, or come back.
#define OWATREE_REASON_JOIN 2

// A better tree was found.
#define OWATREE_REASON_GAIN 3

// Only backups differ.
#define OWATREE_REASON_BACKUP 4

// The node has no backup.
#define OWATREE_BACKUP_NONE 0

// The backup's own route passes the parent, so it stands in only for the link.
#define OWATREE_BACKUP_LINK 1

// The backup's own route avoids the parent.
#define OWATREE_BACKUP_NODE 2

// The node has been declared down.
#define OWATREE_UNREACHABLE_DOWN 0

// Nothing has been heard of it for too long.
#define OWATREE_UNREACHABLE_SILENT 1

// It has no link that may be used.
#define OWATREE_UNREACHABLE_NO_LINK 2

// Its neighbours have no route either.
#define OWATREE_UNREACHABLE_CUT_OFF 3

// A neighbour has a route, but the limits leave no room below it.
#define OWATREE_UNREACHABLE_LIMITS 4

// `value` is the packets delivered out of 1,000.
#define OWATREE_SAMPLE_RATIO 0

// `value` is RSSI in dBm, or whatever else the curve is drawn over.
#define OWATREE_SAMPLE_SIGNAL 1

// `value` is 128 times ETX, as RPL stores it; 65,535 for a dead link.
#define OWATREE_SAMPLE_ETX 2

// `value` is how many of `attempts` transmissions were acknowledged, since the last such reading.
#define OWATREE_SAMPLE_COUNTS 3

// The scenario of a reading that stands for each of them.
#define OWATREE_EVERY_SCENARIO 65535

// A plan uses the link if that pays.
#define OWATREE_LINK_FREE 0

// It uses the link until that fails.
#define OWATREE_LINK_REQUIRED 1

// It never uses the link.
#define OWATREE_LINK_FORBIDDEN 2

// The parent and the link of a root.
#define OWATREE_NONE 4294967295

// Rises with each release that adds to this header. A library serves the headers of its own release
// and of earlier ones, since structures grow only into their reserved room.
#define OWATREE_VERSION 3

// A planner. It lies in the memory that it was lent, which must not be moved or copied.
typedef struct owatree_planner owatree_planner;

// A roll-out. It lives in the memory that was lent to it, and must not be moved.
typedef struct owatree_rollout owatree_rollout;

// What a search has found.
typedef struct owatree_outcome {
    // The tree's value, or INT64_MAX if there is no tree. Values past 64 bits are cut to that range.
    int64_t value;
    // No tree's value is better.
    int64_t bound;
    // OWATREE_UNKNOWN, OWATREE_FEASIBLE, OWATREE_OPTIMAL or OWATREE_INFEASIBLE.
    uint8_t status;
} owatree_outcome;

// The plan in force.
typedef struct owatree_plan {
    // What the last search says of it, for the reachable nodes.
    struct owatree_outcome outcome;
    // Rises whenever a parent, a backup or the unreachable nodes change; 0 before the first plan.
    uint32_t number;
    // How many routes it has.
    uint32_t routes;
    // Why it last changed: OWATREE_REASON_START or one of those that follow it.
    uint8_t reason;
    // Room for later releases. It stays zero.
    uint32_t reserved[4];
} owatree_plan;

// A node's part in the plan.
typedef struct owatree_route {
    // The node.
    uint64_t node;
    // Its next hop, if `depth` is over 0.
    uint64_t parent;
    // The neighbour to turn to if that fails.
    uint64_t backup;
    // The number of the plan that last changed this route.
    uint32_t since;
    // Its hops to a root, or -1 if it is unreachable.
    int32_t depth;
    // OWATREE_BACKUP_NONE, OWATREE_BACKUP_LINK or OWATREE_BACKUP_NODE.
    uint8_t backup_kind;
    // Room for later releases. It stays zero.
    uint32_t reserved[3];
} owatree_route;

// What the readings say of a link.
typedef struct owatree_estimate {
    // 128 times the expected transmissions.
    uint32_t cost;
    // 0 if it is dead, stale, never heard, declared down or forbidden.
    uint8_t is_working;
    // Room for later releases. It stays zero.
    uint32_t reserved[2];
} owatree_estimate;

// How a tree is scored. A planner keeps the pointers, so their numbers must outlive it unchanged.
typedef struct owatree_criterion {
    // One for each scenario, the first for the worst total. For OWATREE_CHOQUET, the capacity of
    // each set of scenarios, by bit mask. OWATREE_LEXIMAX has none.
    const int64_t *weights;
    // For OWATREE_WOWA, one for each scenario.
    const int64_t *importance;
    // OWATREE_OWA, OWATREE_LEXIMAX, OWATREE_WOWA or OWATREE_CHOQUET.
    uint8_t kind;
    // OWATREE_SUM_PATHS or OWATREE_SUM_LINKS: what a scenario's total is. Or OWATREE_ENERGY, which
    // reads `energy_weights` in place of the fields above.
    uint8_t objective;
    // If not 0, each total counts less the best that its scenario allows.
    uint8_t regret;
    // OWATREE_ENERGY_CENTDIAN or one of those that follow it.
    uint8_t energy_weights;
    // For OWATREE_ENERGY_WORST, how many nodes count: 1.
    uint16_t worst_nodes;
} owatree_criterion;

// Limits on a node's place in the tree. 0 is none, or for one node the general one.
typedef struct owatree_limits {
    // Hops to a root.
    uint16_t max_depth;
    // Children.
    uint16_t max_children;
    // Links, that to the parent included.
    uint16_t max_degree;
} owatree_limits;

// How a planner is set up. Only the capacity and the criterion's weights have no default.
typedef struct owatree_config {
    // The most nodes that it holds at one time.
    uint32_t nodes;
    // The most pairs of neighbours.
    uint32_t links;
    // The channels, times of day or other scenarios: 1 to 256.
    uint32_t scenarios;
    // How a tree is scored.
    struct owatree_criterion criterion;
    // For the nodes that have none of their own.
    struct owatree_limits limits;
    // OWATREE_FLOW_BOTH, OWATREE_FLOW_UP or OWATREE_FLOW_DOWN.
    uint8_t flow;
    // Each path stays within this many thousandths of the node's shortest: 1,000 or more.
    uint32_t max_stretch;
    // The most new links in one search's plan. Failures and newcomers can force more.
    uint32_t max_changes;
    // A working tree stays unless another gains this many millionths of its value: 40,000 for
    // OWATREE_ENERGY, and otherwise none.
    uint32_t min_gain;
    // A search ends after this much work, in units of one or two instructions: 500 million.
    uint64_t work_limit;
    // The weight of a new reading, in thousandths: 100.
    uint16_t smoothing;
    // The cost of a link with no readings, where a perfect one costs 128: 256.
    uint16_t unknown_cost;
    // The cost of a link that delivers nothing, which caps all costs: 2,048.
    uint16_t dead_cost;
    // The number of points in `curve`.
    uint16_t curve_points;
    // Pairs of a signal and the packets that it delivers out of 1,000, by rising signal. The
    // default suits IEEE 802.15.4 RSSI. The planner keeps the pointer.
    const int16_t *curve;
    // The most traffic that a node other than a root relays for others.
    uint32_t max_load;
    // 1 for a radio that hops: `scenarios` are its channels, and the criterion has one weight. With
    // n, the criterion has n scenarios, and a reading's is its channel times n plus the criterion's.
    uint16_t hopping;
    // The energy of receiving a unit of traffic: 128. OWATREE_NO_COST makes it 0.
    uint16_t receive_cost;
    // What a search adds to the cost of a link that the plan does not use: 48 for OWATREE_ENERGY,
    // and otherwise 0. OWATREE_NO_COST makes it 0.
    uint16_t switch_cost;
    // The cost from which a search avoids a link that no shortest path needs: 208 for OWATREE_ENERGY,
    // and otherwise none, as for OWATREE_NO_COST. A search whose costs this or `switch_cost` has
    // raised gives no bound, and is never OWATREE_OPTIMAL.
    uint16_t weak_cost;
    // Room for later releases. It stays zero.
    uint32_t reserved[8];
} owatree_config;

// One measurement of a link.
typedef struct owatree_reading {
    // The node that transmitted: an EUI-64, a short address or any other number.
    uint64_t from;
    // The node that it transmitted to.
    uint64_t to;
    // Seconds on any clock. It is compared only with other readings from the same node.
    uint32_t time;
    // What was measured.
    int32_t value;
    // For OWATREE_SAMPLE_COUNTS.
    uint16_t attempts;
    // From 0, or OWATREE_EVERY_SCENARIO.
    uint16_t scenario;
    // OWATREE_SAMPLE_RATIO, OWATREE_SAMPLE_SIGNAL, OWATREE_SAMPLE_ETX or OWATREE_SAMPLE_COUNTS.
    uint8_t kind;
    // Room for later releases. It stays zero.
    uint32_t reserved[1];
} owatree_reading;

// What a full planner gave up in one call.
typedef struct owatree_dropped {
    // Unreachable nodes that were forgotten with their links.
    uint64_t nodes[2];
    // The ends of a link that was forgotten.
    uint64_t link[2];
    // How many of `nodes` there are.
    uint8_t node_count;
    // 1 if there is a `link`.
    uint8_t link_count;
    // 1 if there was no room, and the call had no other effect.
    uint8_t itself;
} owatree_dropped;

// One node's role and limits.
typedef struct owatree_node {
    // How many times its path counts: 1.
    uint32_t traffic;
    // Each takes the place of the general one.
    struct owatree_limits limits;
    // If not 0, it is a gateway.
    uint8_t is_root;
    // If not 0, it relays for no other.
    uint8_t is_leaf;
    // If not 0, it sends nothing of its own: its traffic is 0.
    uint8_t is_idle;
    // If not 0, it is on mains power, and its energy does not count.
    uint8_t is_on_mains;
    // The most traffic that it relays for others, in place of the general limit.
    uint32_t max_load;
    // Room for later releases. It stays zero.
    uint32_t reserved[4];
} owatree_node;

// An order to one node, which must ignore it unless its number is above all that it has taken.
typedef struct owatree_move {
    // The node.
    uint64_t node;
    // The parent to take. The node's own address stands for none.
    uint64_t parent;
    // Counts the node's moves from 1. A move that is given again keeps its number.
    uint32_t number;
    // Room for later releases. It stays zero.
    uint32_t reserved[1];
} owatree_move;

// Some nodes or links, by their numbers.
typedef struct owatree_list {
    // May be null if there are none.
    const uint32_t *items;
    // How many there are.
    uint32_t count;
} owatree_list;

// A graph whose nodes and links are numbered from 0, and the rules for its tree.
typedef struct owatree_problem {
    // Up to 32,767.
    uint32_t nodes;
    // Up to 32,767 on a bare-metal target, and 4,194,304 elsewhere.
    uint32_t links;
    // 1 to 256.
    uint32_t scenarios;
    // Two nodes for each link.
    const uint16_t *ends;
    // Link after link, one for each scenario.
    const int32_t *costs;
    // How a tree is scored.
    struct owatree_criterion criterion;
    // For all nodes.
    struct owatree_limits limits;
    // If not 0, costs are gains.
    uint8_t maximize;
    // If not 0, a link may be used only with its first end as the parent.
    uint8_t is_directed;
    // Gateways. With none, the tree hangs from node 0.
    struct owatree_list roots;
    // Nodes that may have no children.
    struct owatree_list leaves;
    // Links that the tree must have.
    struct owatree_list required;
    // Links that it may not have.
    struct owatree_list forbidden;
    // The links of the present tree, from which the search starts.
    struct owatree_list current;
    // The most links that are not in `current`; 0 for no limit.
    uint32_t max_changes;
    // Null, or for each node how many times its path counts.
    const uint32_t *traffic;
    // Null, or each node's own limit on its depth, beside the general one; UINT32_MAX for none.
    const uint32_t *max_depth_by_node;
    // The same for its children.
    const uint32_t *max_children_by_node;
    // The same for its links.
    const uint32_t *max_degree_by_node;
    // Null, or the most that each node's path may cost, summed over the scenarios.
    const int64_t *max_length_by_node;
    // The search ends after this much work, in units of one or two instructions; 0 for no limit.
    uint64_t work_limit;
    // Null, or the most traffic that each node relays for others; INT64_MAX for no limit.
    const int64_t *max_load_by_node;
    // For OWATREE_ENERGY, which takes one scenario: null, or 1 for each node on mains power and
    // otherwise 0.
    const uint8_t *mains;
    // For OWATREE_ENERGY, the energy of receiving a unit of traffic.
    uint32_t receive_cost;
    // Room for later releases. It stays zero.
    uint32_t reserved[8];
} owatree_problem;

// A node's way to its root.
typedef struct owatree_hop {
    // The next node.
    uint32_t parent;
    // The link to it.
    uint32_t link;
} owatree_hop;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// A result code in English. The text is static.
const char *owatree_message(int32_t code);

// Describes the plan in force.
int32_t owatree_planner_plan(const struct owatree_planner *planner, struct owatree_plan *plan);

// Gives the route of this index, from 0. Each comes after its parent's, and the unreachable nodes
// last. Changing parents in this order forms no loop on the way from any earlier plan.
int32_t owatree_planner_route(const struct owatree_planner *planner,
                              uint32_t index,
                              struct owatree_route *route);

// Gives one node's route.
int32_t owatree_planner_find(const struct owatree_planner *planner,
                             uint64_t node,
                             struct owatree_route *route);

// Gives the estimate of the link from a node to a possible parent, in one of the criterion's
// scenarios, or with OWATREE_EVERY_SCENARIO as the mean over them.
int32_t owatree_planner_estimate(const struct owatree_planner *planner,
                                 uint64_t node,
                                 uint64_t parent,
                                 uint16_t scenario,
                                 struct owatree_estimate *estimate);

// Gives the sum of the mean estimates along a node's route, or OWATREE_NOT_FOUND if it has none.
int32_t owatree_planner_route_cost(const struct owatree_planner *planner,
                                   uint64_t node,
                                   uint32_t *cost);

// Gives OWATREE_UNREACHABLE_DOWN or one of those that follow it, or OWATREE_NOT_FOUND unless the
// plan lists the node as unreachable.
int32_t owatree_planner_why_unreachable(const struct owatree_planner *planner,
                                        uint64_t node,
                                        uint8_t *cause);

// Gives the exact number of words that owatree_planner_init needs.
int32_t owatree_planner_words_for(uint32_t version,
                                  const struct owatree_config *config,
                                  size_t *words);

// Makes an empty planner in `memory`, which may hold anything. There is nothing to free.
int32_t owatree_planner_init_for(uint32_t version,
                                 const struct owatree_config *config,
                                 uint64_t *memory,
                                 size_t words,
                                 struct owatree_planner **planner);

// Takes a reading in, adding its nodes and link if they are new. `dropped` may be null.
int32_t owatree_planner_report(struct owatree_planner *planner,
                               const struct owatree_reading *reading,
                               struct owatree_dropped *dropped);

// Replaces a node's role and limits, adding the node if it is new. `dropped` may be null.
int32_t owatree_planner_set_node(struct owatree_planner *planner,
                                 uint64_t address,
                                 const struct owatree_node *node,
                                 struct owatree_dropped *dropped);

// Makes a link OWATREE_LINK_FREE, OWATREE_LINK_REQUIRED or OWATREE_LINK_FORBIDDEN, adding it if it
// is new. `dropped` may be null.
int32_t owatree_planner_set_link(struct owatree_planner *planner,
                                 uint64_t one_end,
                                 uint64_t other_end,
                                 uint8_t rule,
                                 struct owatree_dropped *dropped);

// Names a route that is already in use, so that a plan leaves it only for a reason. `dropped` may
// be null.
int32_t owatree_planner_set_parent(struct owatree_planner *planner,
                                   uint64_t node,
                                   uint64_t parent,
                                   struct owatree_dropped *dropped);

// Declares a node down, which repairs the plan at once, or with an `is_down` of 0 takes that back.
int32_t owatree_planner_node_down(struct owatree_planner *planner, uint64_t node, uint8_t is_down);

// The same for a link.
int32_t owatree_planner_link_down(struct owatree_planner *planner,
                                  uint64_t one_end,
                                  uint64_t other_end,
                                  uint8_t is_down);

// Forgets a node and its links, and repairs the plan at once.
int32_t owatree_planner_remove_node(struct owatree_planner *planner, uint64_t node);

// The same for a link.
int32_t owatree_planner_remove_link(struct owatree_planner *planner,
                                    uint64_t one_end,
                                    uint64_t other_end);

// Says that a batch of readings is whole. The plan at once leaves what has failed and takes
// newcomers in, and owatree_planner_step then looks for a better one.
int32_t owatree_planner_replan(struct owatree_planner *planner);

// Does a bounded piece of work, and returns OWATREE_BUSY if there is more. The plan may change.
int32_t owatree_planner_step(struct owatree_planner *planner);

// Ends the running search where it stands, and takes its tree if that gains enough.
int32_t owatree_planner_finish(struct owatree_planner *planner);

// Writes the nodes, links, estimates and plan into `room` bytes, with a version and a checksum,
// and gives their `length`.
int32_t owatree_planner_save(const struct owatree_planner *planner,
                             uint8_t *buffer,
                             size_t room,
                             size_t *length);

// Replaces all that a planner knows with what owatree_planner_save wrote, on any target. Its
// capacity may be larger, and its other settings different.
int32_t owatree_planner_restore(struct owatree_planner *planner,
                                const uint8_t *saved,
                                size_t length);

// Makes a roll-out that knows no node's parent. OWATREE_ROLLOUT_WORDS sizes its memory.
int32_t owatree_rollout_init(uint64_t *memory, size_t words, struct owatree_rollout **rollout);

// Takes a node's report: the parent that it has, or its own address for none, and the number of the
// last move that it has taken, or 0.
int32_t owatree_rollout_confirm(struct owatree_rollout *rollout,
                                uint64_t node,
                                uint64_t parent,
                                uint32_t number);

// Makes room by forgetting a node that has gone for good.
int32_t owatree_rollout_forget(struct owatree_rollout *rollout, uint64_t node);

// Writes the moves towards the plan that are safe now, as many as there is `room` for, and their
// `count`. They may arrive in any order or not at all. Each is given again until it is answered.
int32_t owatree_rollout_moves(struct owatree_rollout *rollout,
                              const struct owatree_planner *planner,
                              struct owatree_move *moves,
                              size_t room,
                              size_t *count);

// Gives a number of words that is enough for owatree_solve. More makes hard problems faster.
int32_t owatree_solve_words_for(uint32_t version,
                                const struct owatree_problem *problem,
                                size_t *words);

// Finds the best tree, and returns when that is proved or the work limit is reached. If there is a
// tree, `hops` gets an entry for each node.
int32_t owatree_solve_for(uint32_t version,
                          const struct owatree_problem *problem,
                          uint64_t *memory,
                          size_t words,
                          struct owatree_hop *hops,
                          struct owatree_outcome *outcome);

// The library's OWATREE_VERSION.
uint32_t owatree_version(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* OWATREE_H */
