//! COMP, the completion of Fandinno et al.
