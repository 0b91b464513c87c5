//! Matrix-free Krylov methods: Arnoldi, Lanczos, exp(A) v, leading eigenpairs and GMRES.
