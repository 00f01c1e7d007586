/* An IPASIR library that hands each call to CaDiCaL, and misbehaves as MISCHIEF says. */
#include <ccadical.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int calls;

static int is(const char *mischief) { return !strcmp(getenv("MISCHIEF"), mischief); }

void *ipasir_init(void) {
    if (is("chatter")) {
        puts("5-,-5");
        fflush(stdout);
    }
    return ccadical_init();
}

void ipasir_release(void *solver) { ccadical_release(solver); }

void ipasir_assume(void *solver, int literal) { ccadical_assume(solver, literal); }

void ipasir_add(void *solver, int literal) {
    if (!is("deaf") || calls < 3) ccadical_add(solver, literal);
}

int ipasir_solve(void *solver) {
    if (++calls == 3 && is("crash")) raise(SIGSEGV);
    if (calls == 3 && is("exit")) exit(0);
    return calls == 3 && is("give up") ? 0 : ccadical_solve(solver);
}

int ipasir_val(void *solver, int literal) {
    int value = ccadical_val(solver, literal);
    if (is("lie") && calls > 2) return -value;
    return is("zeros") && value < 0 ? 0 : value;
}
