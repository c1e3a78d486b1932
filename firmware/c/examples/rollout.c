// Spares the busiest relay of a mesh whose radios hop, and moves the nodes without a loop.

#include <stdio.h>

#include "owatree.h"

enum { NODES = 5, LINKS = 6, CHANNELS = 2, GATEWAY = 0 };

static uint64_t memory[OWATREE_ANY_PLANNER_WORDS(NODES, LINKS, CHANNELS)];
static uint64_t rollout_memory[OWATREE_ROLLOUT_WORDS(NODES)];

static const owatree_config config = {
    .nodes = NODES,
    .links = LINKS,
    .scenarios = CHANNELS,
    .hopping = 1,
    .criterion = {.objective = OWATREE_ENERGY},
};

// Two ends, and the ETX on each channel.
static const uint16_t heard[LINKS][2 + CHANNELS] = {
    {1, 0, 128, 128}, {2, 0, 128, 256}, {3, 1, 128, 128},
    {4, 1, 128, 128}, {4, 2, 140, 140}, {4, 3, 128, 128},
};

// The parents that the nodes have at first. The gateway has none.
static uint64_t parents[NODES] = {GATEWAY, 3, GATEWAY, 4, 2};

#define TRY(call)                                  \
    do {                                           \
        int32_t code = (call);                     \
        if (code != OWATREE_OK) {                  \
            printf("%s\n", owatree_message(code)); \
            return 1;                              \
        }                                          \
    } while (0)

int main(void) {
    owatree_planner *planner;
    static const owatree_node root = {.is_root = 1};
    TRY(owatree_planner_init(&config, memory, sizeof memory / sizeof *memory, &planner));
    TRY(owatree_planner_set_node(planner, GATEWAY, &root, NULL));
    for (size_t link = 0; link < LINKS; link++) {
        for (uint16_t channel = 0; channel < CHANNELS; channel++) {
            static owatree_reading reading = {.kind = OWATREE_SAMPLE_ETX};
            reading.from = heard[link][0];
            reading.to = heard[link][1];
            reading.scenario = channel;
            reading.value = heard[link][2 + channel];
            TRY(owatree_planner_report(planner, &reading, NULL));
        }
    }
    TRY(owatree_planner_replan(planner));
    while (owatree_planner_step(planner) == OWATREE_BUSY) {
    }

    owatree_rollout *rollout;
    TRY(owatree_rollout_init(rollout_memory, sizeof rollout_memory / sizeof *rollout_memory, &rollout));
    for (uint64_t node = 1; node < NODES; node++) {
        TRY(owatree_rollout_confirm(rollout, node, parents[node], 0));
    }
    static owatree_move moves[NODES];
    for (size_t count = 1, round = 1; count > 0; round++) {
        TRY(owatree_rollout_moves(rollout, planner, moves, NODES, &count));
        for (const owatree_move *move = moves; move < moves + count; move++) {
            // A real node answers later, over the mesh.
            printf("round %u: %u -> %u\n", (unsigned)round, (unsigned)move->node, (unsigned)move->parent);
            parents[move->node] = move->parent;
            TRY(owatree_rollout_confirm(rollout, move->node, move->parent, move->number));
        }
    }

    for (uint64_t node = 1; node < NODES; node++) {
        static owatree_estimate link;
        uint32_t cost;
        TRY(owatree_planner_estimate(planner, node, parents[node], OWATREE_EVERY_SCENARIO, &link));
        TRY(owatree_planner_route_cost(planner, node, &cost));
        printf("%u -> %u: link %u, route %u\n", (unsigned)node, (unsigned)parents[node],
               (unsigned)link.cost, (unsigned)cost);
    }
    return 0;
}
