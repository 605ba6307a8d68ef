"""One CasADi system, a quasi-Newton warm start, and IPOPT."""
