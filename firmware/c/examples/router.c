// A gateway plans the routes of four nodes, and then loses a relay.

#include <stdio.h>

#include "owatree.h"

enum { NODES = 16, LINKS = 40, CHANNELS = 2 };
enum { GATEWAY = 0xA0, BARN, PUMP, FIELD };

static uint64_t memory[OWATREE_PLANNER_WORDS(NODES, LINKS, CHANNELS)];

// The worse channel counts twice.
static const int64_t weights[CHANNELS] = {2, 1};

static const owatree_config config = {
    .nodes = NODES,
    .links = LINKS,
    .scenarios = CHANNELS,
    .criterion = {.weights = weights},
    .limits = {.max_depth = 3, .max_children = 4},
    .min_gain = 20000,
};

// What the stack's neighbour tables hold: 128 times ETX on each channel.
static const struct {
    uint64_t from, to;
    int32_t etx[CHANNELS];
} heard[] = {
    {BARN, GATEWAY, {130, 140}},
    {PUMP, GATEWAY, {150, 135}},
    {FIELD, BARN, {128, 400}},
    {FIELD, PUMP, {170, 180}},
};

#define TRY(call)                                     \
    do {                                              \
        if ((call) < 0) {                             \
            printf("error at %u\n", (unsigned)__LINE__); \
            return 1;                                 \
        }                                             \
    } while (0)

// Tells the nodes whose routes have changed, in an order that forms no loop.
static void announce(const owatree_planner *planner) {
    static uint32_t announced;
    owatree_plan plan;
    owatree_route route;
    owatree_planner_plan(planner, &plan);
    for (uint32_t index = 0; owatree_planner_route(planner, index, &route) == OWATREE_OK; index++) {
        if (route.since > announced && route.depth != 0) {
            printf("plan %u: %X ", (unsigned)plan.number, (unsigned)route.node);
            if (route.depth < 0) {
                printf("is unreachable\n");
            } else {
                printf("through %X\n", (unsigned)route.parent);
            }
        }
    }
    announced = plan.number;
}

int main(void) {
    owatree_planner *planner;
    TRY(owatree_planner_init(&config, memory, sizeof memory / sizeof *memory, &planner));
    TRY(owatree_planner_set_node(planner, GATEWAY, &(owatree_node){.is_root = 1}, NULL));

    for (size_t row = 0; row < sizeof heard / sizeof *heard; row++) {
        for (uint16_t channel = 0; channel < CHANNELS; channel++) {
            owatree_reading reading = {
                .from = heard[row].from,
                .to = heard[row].to,
                .scenario = channel,
                .kind = OWATREE_SAMPLE_ETX,
                .value = heard[row].etx[channel],
            };
            TRY(owatree_planner_report(planner, &reading, NULL));
        }
    }
    TRY(owatree_planner_replan(planner));
    while (owatree_planner_step(planner) == OWATREE_BUSY) {
        // Serve the radio.
    }
    announce(planner);

    TRY(owatree_planner_node_down(planner, PUMP, 1));
    announce(planner);
    return 0;
}
