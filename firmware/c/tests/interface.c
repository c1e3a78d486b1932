// Every function of the header, with good and bad arguments. It prints only what fails.

#include <stdio.h>

#include "owatree.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static int failures;

static void expect(int holds, unsigned line) {
    if (!holds) {
        printf("interface.c:%u fails\n", line);
        failures++;
    }
}

#define EXPECT(condition) expect(condition, __LINE__)
#define OK(call) EXPECT((call) == OWATREE_OK)

static int64_t weights[256] = {2, 1};
static uint64_t memory[OWATREE_ANY_PLANNER_WORDS(8, 12, 2)], other[COUNT(memory)];
static owatree_config config;

static owatree_config *small(void) {
    static const owatree_config base = {
        .nodes = 4, .links = 4, .scenarios = 2, .criterion = {.weights = weights}};
    config = base;
    return &config;
}

static void the_constant_sizes_are_enough(void) {
    static const uint32_t sizes[] = {1, 2, 5, 16, 33, 65, 256, 3001};
    for (size_t case_ = 0; case_ < 8 * 8 * 7; case_++) {
        uint32_t nodes = sizes[case_ % 8], links = sizes[case_ / 8 % 8], scenarios = sizes[case_ / 64];
        owatree_config *sized = small();
        sized->nodes = nodes, sized->links = links, sized->scenarios = scenarios;
        sized->criterion.kind = OWATREE_LEXIMAX;
        sized->max_changes = 1;
        size_t words, promised = OWATREE_PLANNER_WORDS(nodes, links, scenarios);
        OK(owatree_planner_words(sized, &words));
        EXPECT(words <= promised && promised <= words + words / 8 + 64);
        sized->flow = OWATREE_FLOW_UP, sized->max_stretch = 1000;
        for (uint8_t objective = 0; objective <= OWATREE_ENERGY; objective++) {
            sized->criterion.objective = objective;
            sized->criterion.kind = objective == OWATREE_ENERGY ? OWATREE_OWA : OWATREE_LEXIMAX;
            OK(owatree_planner_words(sized, &words));
            EXPECT(words <= OWATREE_ANY_PLANNER_WORDS(nodes, links, scenarios));
        }
    }
}

static int32_t init(const owatree_config *with) {
    owatree_planner *planner;
    return owatree_planner_init(with, memory, COUNT(memory), &planner);
}

static void a_bad_configuration_is_refused(void) {
    static const int16_t falling[] = {5, 0, 4, 1000};
    owatree_planner *planner;
    EXPECT(init(NULL) == OWATREE_BAD_POINTER);
    EXPECT(owatree_version() == OWATREE_VERSION);
    EXPECT(owatree_planner_init_for(OWATREE_VERSION + 1, small(), memory, COUNT(memory), &planner) ==
           OWATREE_BAD_HEADER);
    EXPECT(owatree_planner_init(small(), NULL, 9, &planner) == OWATREE_BAD_POINTER);
    EXPECT(owatree_planner_init(small(), memory, SIZE_MAX, &planner) == OWATREE_BAD_POINTER);
    EXPECT(owatree_planner_init(small(), memory, COUNT(memory), NULL) == OWATREE_BAD_POINTER);
    for (size_t words = 0; words < 400; words += 57) {
        EXPECT(owatree_planner_init(small(), memory, words, &planner) == OWATREE_NO_MEMORY && !planner);
    }
    EXPECT((small()->criterion.weights = NULL, init(&config)) == OWATREE_BAD_POINTER);
    EXPECT((small()->criterion.kind = 9, init(&config)) == OWATREE_BAD_CRITERION);
    EXPECT((small()->criterion.kind = OWATREE_WOWA, init(&config)) == OWATREE_BAD_POINTER);
    EXPECT((small()->criterion.kind = OWATREE_CHOQUET, init(&config)) == OWATREE_BAD_CRITERION);
    EXPECT((small()->criterion.objective = 3, init(&config)) == OWATREE_BAD_ARGUMENT);
    EXPECT((small()->nodes = 0, init(&config)) == OWATREE_BAD_SIZE);
    EXPECT((small()->links = UINT32_MAX, init(&config)) == OWATREE_BAD_SIZE);
    EXPECT((small()->scenarios = 257, init(&config)) == OWATREE_BAD_SIZE);
    EXPECT((small()->flow = 3, init(&config)) == OWATREE_BAD_ARGUMENT);
    EXPECT((small()->max_stretch = 999, init(&config)) == OWATREE_BAD_ARGUMENT);
    EXPECT((small()->smoothing = 1001, init(&config)) == OWATREE_BAD_ARGUMENT);
    EXPECT((small()->curve = falling, config.curve_points = 2, init(&config)) == OWATREE_BAD_ARGUMENT);
}

static owatree_dropped dropped;

static int32_t hear(owatree_planner *planner, uint64_t from, uint64_t to, uint8_t kind, int32_t value) {
    static owatree_reading reading = {.attempts = 8, .scenario = OWATREE_EVERY_SCENARIO};
    reading.from = from, reading.to = to, reading.kind = kind, reading.value = value;
    return owatree_planner_report(planner, &reading, &dropped);
}

static owatree_route route;

static uint64_t parent(const owatree_planner *planner, uint64_t node) {
    OK(owatree_planner_find(planner, node, &route));
    return route.depth > 0 ? route.parent : 0;
}

static void plan(owatree_planner *planner) {
    OK(owatree_planner_replan(planner));
    while (owatree_planner_step(planner) == OWATREE_BUSY) {
    }
}

static void a_planner_takes_every_command(void) {
    owatree_planner *planner, *second;
    static owatree_plan summary;
    static uint8_t saved[OWATREE_SAVED_BYTES(4, 4, 2)];
    size_t length;
    OK(owatree_planner_init(small(), memory, COUNT(memory), &planner));
    OK(owatree_planner_set_node(planner, UINT64_MAX, &(owatree_node){.is_root = 1}, NULL));
    OK(hear(planner, 1, UINT64_MAX, OWATREE_SAMPLE_ETX, 128));
    OK(hear(planner, 2, UINT64_MAX, OWATREE_SAMPLE_COUNTS, 4));
    OK(hear(planner, 3, 1, OWATREE_SAMPLE_RATIO, 1000));
    OK(hear(planner, 3, 2, OWATREE_SAMPLE_SIGNAL, -60));
    EXPECT(!dropped.itself && hear(planner, 4, 1, OWATREE_SAMPLE_ETX, 128) == OWATREE_OK && dropped.itself);
    plan(planner);
    OK(owatree_planner_plan(planner, &summary));
    EXPECT(summary.routes == 4 && summary.reason == OWATREE_REASON_START);
    EXPECT(summary.outcome.status == OWATREE_OPTIMAL && summary.outcome.value == 3 * (128 + 256 + 128 + 128));
    EXPECT(parent(planner, 3) == 1 && route.backup == 2 && route.backup_kind == OWATREE_BACKUP_NODE);

    OK(owatree_planner_link_down(planner, 1, 3, 1));
    EXPECT(parent(planner, 3) == 2);
    OK(owatree_planner_link_down(planner, 1, 3, 0));
    OK(owatree_planner_set_parent(planner, 3, 1, NULL));
    OK(owatree_planner_replan(planner));
    EXPECT(parent(planner, 3) == 1);
    OK(owatree_planner_set_link(planner, 3, 1, OWATREE_LINK_FORBIDDEN, NULL));
    OK(owatree_planner_replan(planner));
    EXPECT(owatree_planner_step(planner) == OWATREE_BUSY);
    OK(owatree_planner_finish(planner));
    EXPECT(owatree_planner_step(planner) == OWATREE_OK && parent(planner, 3) == 2);

    EXPECT(owatree_planner_save(planner, saved, 20, &length) == OWATREE_NO_MEMORY);
    OK(owatree_planner_save(planner, saved, sizeof saved, &length));
    OK(owatree_planner_init(small(), other, COUNT(other), &second));
    EXPECT(owatree_planner_restore(second, saved, length - 1) == OWATREE_DAMAGED);
    OK(owatree_planner_restore(second, saved, length));
    EXPECT(parent(second, 3) == 2);
    // The same bytes on every target.
    printf("saved:");
    for (size_t place = length - 4; place < length; place++) {
        printf(" %X", saved[place]);
    }
    printf("\n");

    OK(owatree_planner_set_node(planner, 2, &(owatree_node){.is_leaf = 1}, NULL));
    plan(planner);
    EXPECT(parent(planner, 3) == 0 && route.depth == -1);
    OK(hear(planner, 4, 1, OWATREE_SAMPLE_ETX, 128));
    EXPECT(dropped.node_count == 1 && dropped.nodes[0] == 3 && !dropped.itself);
    OK(owatree_planner_remove_link(planner, 4, 1));
    OK(owatree_planner_remove_node(planner, 4));
    EXPECT(owatree_planner_find(planner, 4, &route) == OWATREE_NOT_FOUND);

    EXPECT(owatree_planner_route(planner, UINT32_MAX, &route) == OWATREE_NOT_FOUND);
    EXPECT(owatree_planner_route(planner, 0, NULL) == OWATREE_BAD_POINTER);
    EXPECT(owatree_planner_node_down(planner, 77, 1) == OWATREE_NOT_FOUND);
    EXPECT(owatree_planner_set_link(planner, 1, 2, 3, NULL) == OWATREE_BAD_ARGUMENT);
    EXPECT(owatree_planner_set_node(planner, 1, NULL, NULL) == OWATREE_BAD_POINTER);
    EXPECT(owatree_planner_report(planner, NULL, NULL) == OWATREE_BAD_POINTER);
    EXPECT(hear(planner, 1, 1, OWATREE_SAMPLE_ETX, 128) == OWATREE_BAD_ARGUMENT);
    EXPECT(hear(planner, 1, 2, OWATREE_SAMPLE_RATIO, -1) == OWATREE_BAD_ARGUMENT);
    EXPECT(hear(planner, 1, 2, OWATREE_SAMPLE_COUNTS, 9) == OWATREE_BAD_ARGUMENT);
    EXPECT(hear(planner, 1, 2, 4, 1) == OWATREE_BAD_ARGUMENT);

    // Neither nothing nor a copy is a planner.
    for (size_t word = 0; word < COUNT(memory); word++) {
        ((volatile uint64_t *)other)[word] = memory[word];
    }
    EXPECT(owatree_planner_step(NULL) == OWATREE_BAD_POINTER);
    EXPECT(owatree_planner_step(second) == OWATREE_BAD_POINTER);
}

static void a_solve_gives_parents(void) {
    static const uint16_t ends[] = {0, 1, 1, 2, 0, 2, 2, 3};
    static const int32_t costs[] = {1, 8, 7, 1, 3, 3, 5, 5};
    static const uint32_t root = 1, far_link = 4;
    static owatree_problem problem = {
        .nodes = 4, .links = 4, .scenarios = 2, .ends = ends, .costs = costs,
        .criterion = {.weights = weights, .objective = OWATREE_SUM_LINKS}};
    static owatree_hop hops[4];
    static owatree_outcome outcome;
    size_t words;
    OK(owatree_solve_words(&problem, &words));
    OK(owatree_solve(&problem, memory, words, hops, &outcome));
    EXPECT(outcome.status == OWATREE_OPTIMAL && outcome.value == 2 * 15 + 9 && outcome.bound == 39);
    EXPECT(hops[0].parent == OWATREE_NONE && hops[1].parent == 2 && hops[2].link == 2 && hops[3].parent == 2);

    problem.limits.max_depth = 1;
    EXPECT(owatree_solve(&problem, memory, words, hops, &outcome) == OWATREE_NEEDS_ROOT);
    problem.roots = (owatree_list){&root, 1};
    OK(owatree_solve(&problem, memory, words, hops, &outcome));
    EXPECT(outcome.status == OWATREE_INFEASIBLE && outcome.value == INT64_MAX);
    problem.limits.max_depth = 2, problem.criterion.objective = OWATREE_SUM_PATHS;
    OK(owatree_solve_words(&problem, &words));
    OK(owatree_solve(&problem, memory, words, hops, &outcome));
    EXPECT(outcome.value == 2 * 20 + 15 && hops[1].link == OWATREE_NONE && hops[0].parent == 1);

    EXPECT(owatree_solve(&problem, memory, 30, hops, &outcome) == OWATREE_NO_MEMORY);
    EXPECT(owatree_solve(&problem, memory, words, NULL, &outcome) == OWATREE_BAD_POINTER);
    problem.current = (owatree_list){&far_link, 1};
    EXPECT(owatree_solve(&problem, memory, words, hops, &outcome) == OWATREE_BAD_ARGUMENT);
    problem.current.count = 0, problem.nodes = 3;
    EXPECT(owatree_solve(&problem, memory, words, hops, &outcome) == OWATREE_BAD_ARGUMENT);
}

static void a_solve_spares_the_busiest_node(void) {
    static const uint16_t ends[] = {0, 1, 1, 2, 0, 2, 2, 3};
    static const int32_t costs[] = {1, 8, 7, 1};
    static const int64_t loads[] = {1, INT64_MAX, INT64_MAX, INT64_MAX};
    static const uint32_t root = 1;
    static owatree_problem problem = {
        .nodes = 4, .links = 4, .scenarios = 1, .ends = ends, .costs = costs, .roots = {&root, 1},
        .criterion = {.objective = OWATREE_ENERGY, .energy_weights = OWATREE_ENERGY_WORST}};
    static owatree_hop hops[4];
    static owatree_outcome outcome;
    size_t words;
    // Node 2 sends two units: at 7 each through node 0, or at 8 if node 0 may not relay them.
    OK(owatree_solve_words(&problem, &words));
    OK(owatree_solve(&problem, memory, words, hops, &outcome));
    EXPECT(outcome.status == OWATREE_OPTIMAL && outcome.value == 14 && hops[2].parent == 0);
    problem.max_load_by_node = loads;
    OK(owatree_solve_words(&problem, &words));
    OK(owatree_solve(&problem, memory, words, hops, &outcome));
    EXPECT(outcome.status == OWATREE_OPTIMAL && outcome.value == 16 && hops[2].parent == 1);
}

int main(void) {
    the_constant_sizes_are_enough();
    a_bad_configuration_is_refused();
    a_planner_takes_every_command();
    a_solve_gives_parents();
    a_solve_spares_the_busiest_node();
    printf("%s\n", owatree_message(OWATREE_DAMAGED));
    return failures;
}
