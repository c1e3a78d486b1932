// The lean library refuses what it lacks. The exit status counts what it took.

#include "owatree.h"

static const int64_t falling[] = {2, 1}, rising[] = {1, 2}, capacity[] = {0, 1, 1, 2};

static owatree_config lacking[] = {
    {.criterion = {.weights = rising}},
    {.criterion = {.weights = falling, .objective = OWATREE_SUM_LINKS}},
    {.criterion = {.weights = falling, .regret = 1}},
    {.criterion = {.kind = OWATREE_LEXIMAX}},
    {.criterion = {.kind = OWATREE_WOWA, .weights = falling, .importance = falling}},
    {.criterion = {.kind = OWATREE_CHOQUET, .weights = capacity}},
    {.criterion = {.weights = falling}, .max_stretch = 1100},
};

int main(void) {
    int taken = 0;
    for (owatree_config *config = lacking; config < lacking + sizeof lacking / sizeof *lacking; config++) {
        size_t words;
        config->nodes = config->links = config->scenarios = 2;
        taken += owatree_planner_words(config, &words) != OWATREE_BAD_CRITERION;
    }
    return taken;
}
