//! Decides random 3-SAT problems near the threshold of satisfiability.

use batsat::{BasicSolver, Lit, SolverInterface};

fn run() {
    let mut random = workload::Random::default();
    for _ in 0..4 {
        let mut solver = BasicSolver::default();
        let variables: Vec<_> = (0..120).map(|_| solver.new_var_default()).collect();
        for _ in 0..511 {
            let mut literal =
                || Lit::new(variables[random.below(120) as usize], random.below(2) == 0);
            solver.add_clause_reuse(&mut vec![literal(), literal(), literal()]);
        }
        let answer = solver.solve_limited(&[]);
        println!("{answer:?} after {} conflicts", solver.num_conflicts());
    }
}

workload::main!(run);
