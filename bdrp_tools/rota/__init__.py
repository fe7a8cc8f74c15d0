"""Makes rotas: annealing on the cycle of lines, and a flow of whole lines for the bound and the proofs."""
