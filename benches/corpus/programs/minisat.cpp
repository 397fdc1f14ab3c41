// Simplifies and decides random 3-SAT problems near the threshold of satisfiability.
#include "minisat/simp/SimpSolver.h"
#include "workload.h"

int main() {
  const int variables = 120, clauses = 511;
  uint32_t state = 1;
  for (int round = 0; round < 4; round++) {
    Minisat::SimpSolver solver;
    for (int i = 0; i < variables; i++)
      solver.newVar();
    for (int i = 0; i < clauses; i++) {
      Minisat::vec<Minisat::Lit> clause;
      while (clause.size() < 3)
        clause.push(Minisat::toLit(random_below(&state, 2 * variables)));
      solver.addClause(clause);
    }
    bool satisfiable = solver.solve();
    printf("%d after %d conflicts\n", satisfiable, int(solver.conflicts));
  }
}
