//! External solvers as child processes.
