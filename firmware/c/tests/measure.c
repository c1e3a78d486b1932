// Plans for the network of "network.h" under QEMU, and prints each plan and what it has cost.
// ci/bench-device writes that header.

#include <stdio.h>

#include "network.h"
#include "owatree.h"

// With -icount shift=0, TIM2 ticks once an instruction.
#define TIMER_CONTROL (*(volatile uint32_t *)0x40000000)
#define TIMER_COUNT (*(volatile uint32_t *)0x40000024)
#define PAINT 0xCCCCCCCCu

extern uint32_t bss_end[];

// Energy takes a little more for each node.
static uint64_t memory[OWATREE_PLANNER_WORDS(2 * NODES, LINKS, SCENARIOS)];
static uint32_t instructions, longest_step;

#define TIMED(result, call)                           \
    do {                                              \
        uint32_t start = TIMER_COUNT;                 \
        result = (call);                              \
        uint32_t ticks = TIMER_COUNT - start;         \
        instructions += ticks;                        \
        longest_step = ticks > longest_step ? ticks : longest_step; \
    } while (0)

static void print_if_new(const owatree_planner *planner) {
    static uint32_t printed;
    static owatree_plan plan;
    static owatree_route route;
    owatree_planner_plan(planner, &plan);
    if (plan.number != printed) {
        printed = plan.number;
        printf("plan %u", (unsigned)instructions);
        for (uint32_t index = 0; owatree_planner_route(planner, index, &route) == OWATREE_OK; index++) {
            if (route.depth > 0) {
                printf(" %u:%u", (unsigned)route.node, (unsigned)route.parent);
            }
        }
        printf("\n");
    }
}

int main(void) {
    volatile uint32_t *stack;
    __asm__ volatile("mov %0, sp" : "=r"(stack));
    for (volatile uint32_t *word = bss_end; word < stack; word++) {
        *word = PAINT;
    }
    TIMER_CONTROL = 1;

    static const owatree_config config = {
        .nodes = NODES,
        .links = LINKS,
        .scenarios = SCENARIOS,
        .criterion = {.weights = weights, .objective = OBJECTIVE},
        .limits = {.max_depth = MAX_DEPTH, .max_children = MAX_CHILDREN},
        // The plans are held against the optimum of the true costs.
        .weak_cost = OWATREE_NO_COST,
    };
    static const owatree_node root = {.is_root = 1};
    owatree_planner *planner;
    size_t words;
    int32_t code = owatree_planner_words(&config, &words);
    if (code != OWATREE_OK || words > sizeof memory / sizeof *memory) {
        return 1;
    }
    TIMED(code, owatree_planner_init(&config, memory, words, &planner));
    if (code != OWATREE_OK || owatree_planner_set_node(planner, ROOT, &root, NULL) != OWATREE_OK) {
        return 1;
    }
    for (uint32_t cell = 0; cell < LINKS * SCENARIOS && code == OWATREE_OK; cell++) {
        static owatree_reading reading = {.kind = OWATREE_SAMPLE_ETX};
        reading.from = ends[cell / SCENARIOS][0];
        reading.to = ends[cell / SCENARIOS][1];
        reading.scenario = (uint16_t)(cell % SCENARIOS);
        reading.value = costs[cell];
        TIMED(code, owatree_planner_report(planner, &reading, NULL));
    }
    if (code != OWATREE_OK) {
        return 1;
    }
    printf("readings %u\n", (unsigned)instructions);

    TIMED(code, owatree_planner_replan(planner));
    do {
        print_if_new(planner);
        TIMED(code, owatree_planner_step(planner));
    } while (code == OWATREE_BUSY);
    print_if_new(planner);

    volatile uint32_t *untouched = bss_end;
    while (*untouched == PAINT) {
        untouched++;
    }
    printf("instructions %u\nlongest_step %u\n", (unsigned)instructions, (unsigned)longest_step);
    printf("memory %u\nstack %u\n", (unsigned)(8 * words), (unsigned)(4 * (stack - untouched)));
    return code;
}
