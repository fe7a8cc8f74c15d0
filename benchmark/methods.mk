# The benchmark's methods, a row each. A row is a shell pipeline that reads the instance $$SOURCE,
# takes $$SEED, and writes a roster or a rota to standard output. $$DRIVERS is the instance's number of
# drivers. Changing a row or a limit reruns its method. A row may hold no single quote.

# Seconds. With start-up, the two quick stages make 6 s in all.
BENCH_PEER_LIMIT ?= 60
BENCH_QUICK_CG   ?= 1
BENCH_QUICK_GA   ?= 2.7
BENCH_EQUAL_CG   ?= 2
BENCH_EQUAL_GA   ?= 8
BENCH_LONG_CG    ?= 15
BENCH_LONG_GA    ?= 45
BENCH_POTS_MIP   ?= 5

# Seconds for each of the two stages, on the shift scheduling instances 1 to 12, 13 to 19, and the rest.
BENCH_SHIFTS_SMALL  ?= 30
BENCH_SHIFTS_MEDIUM ?= 60
BENCH_SHIFTS_LARGE  ?= 150

bench_parse = bdrp-parse "$$SOURCE"
bench_cg    = $(bench_parse) | bdrp-cg --seed $$SEED
bench_ga    = bdrp-ga --seed $$SEED
bench_equal = $(bench_cg) --time-limit $(BENCH_EQUAL_CG) | $(bench_ga) --time-limit $(BENCH_EQUAL_GA)
bench_both  = $(shell awk "BEGIN { print $(BENCH_EQUAL_CG) + $(BENCH_EQUAL_GA) }")
bench_half  = case "$$SOURCE" in *_0?|*_1[0-2]) half=$(BENCH_SHIFTS_SMALL);; *_1?) half=$(BENCH_SHIFTS_MEDIUM);; \
              *) half=$(BENCH_SHIFTS_LARGE);; esac

method.default        = $(bench_cg) | $(bench_ga)
method.solve          = bdrp-solve "$$SOURCE" --seed $$SEED
method.paired         = $(bench_parse) --set rules.min_consecutive_days_off=2 | bdrp-cg --seed $$SEED | $(bench_ga)
method.rota           = $(bench_parse) | bdrp-rota --lines $$DRIVERS --seed $$SEED
method.quick          = $(bench_cg) --time-limit $(BENCH_QUICK_CG) | $(bench_ga) --time-limit $(BENCH_QUICK_GA)
method.long           = $(bench_cg) --time-limit $(BENCH_LONG_CG) | $(bench_ga) --time-limit $(BENCH_LONG_GA)
method.shifts         = $(bench_half); $(bench_cg) --time-limit $$half | $(bench_ga) --time-limit $$half
method.compact-highs  = $(bench_parse) | bdrp-mipsearch --compact --seed $$SEED --time-limit $(BENCH_PEER_LIMIT)
method.cp-sat         = $(bench_parse) | "$(PYTHON)" -m benchmark.peer "$(BENCH_CPSAT)/bin/python" $(BENCH_PEER_LIMIT) $$SEED

# Searches that only combine the pots' schedules.
method.pots-mip       = $(bench_cg) | bdrp-mipsearch --seed $$SEED --time-limit $(BENCH_POTS_MIP)
method.pots-paper-ga  = $(bench_cg) | $(bench_ga) --preset paper

# The ablation, at equal time.
method.hybrid         = $(bench_equal)
method.no-crossover   = $(bench_equal) --crossover-rate 0
method.no-pots        = $(bench_parse) | $(bench_ga) --no-pots --time-limit $(bench_both)
method.restarts       = $(method.no-pots) --population 6 --iterations 0
method.no-improvement = $(bench_equal) --no-improvement
