// owatree's planner and solver, for C99 and C++. `ci/c --header` writes this file.
//
// Nothing is allocated: the caller lends all memory. A function returns OWATREE_OK or a negative
// code, also for a null pointer or a value out of range. Pointers that are not null must be valid
// for the stated lengths, and lent memory must not overlap them. Zero a structure before you fill
// it in: zero is each field's default. A planner must be used by one thread at a time.
