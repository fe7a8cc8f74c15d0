# The parts of the default benchmark, a row each: `make bench-NAME` runs one, and `make bench` all.
# Parts share the runs that they have in common.

BENCH_PARTS ?= default peers highs small solve long paired liveable rotas scale \
               $(if $(bench_workforce),workforce) $(if $(bench_new_york),new-york) $(if $(bench_has_shifts),shifts)

bench_p80 := $(addprefix P80_,0 1 2 3 4 5 6 7 8 9 10)
bench_part = BENCH_METHODS="$(1)" BENCH_INSTANCES="$(strip $(2))"

part.default  = $(call bench_part,default,$(bench_p80) irregular_36 mixed_40 examples/every_rule varied_120x28)
part.peers    = $(call bench_part,quick cp-sat,$(bench_p80) mixed_40)
part.highs    = $(call bench_part,compact-highs,P80_1 P80_9)
part.small    = $(call bench_part,solve cp-sat,$(addprefix small_rules_,a b c d))
part.solve    = $(call bench_part,solve,$(bench_p80))
part.long     = $(call bench_part,long,$(bench_p80))
part.paired   = $(call bench_part,paired,P80_5 varied_120x28)
part.liveable = $(call bench_part,default cp-sat,live_36)
part.rotas    = $(call bench_part,rota,rota_27 salaried_27x28 salaried_270x28)
part.scale    = $(call bench_part,default,alike_36x28 alike_360x28 alike_36x364 varied_1000x28 \
                  salaried_36x28 salaried_360x28 salaried_36x280)

# Public instances are not in the repository. These parts run those that are in the folder BENCH_DATA.
bench_data       = $(if $(BENCH_DATA),$(sort $(wildcard $(addprefix $(BENCH_DATA)/,$(1)))))
bench_workforce  = $(call bench_data,rws_*)
bench_new_york   = $(call bench_data,nyc_*)
bench_has_shifts = $(call bench_data,Instance[1-9]*.txt shifts_[0-9][0-9])

part.workforce = $(call bench_part,rota,$(bench_workforce))
part.new-york  = $(call bench_part,default,$(bench_new_york))
part.shifts    = BENCH_SHIFTS="$(BENCH_DATA)"

bench_part_targets := $(patsubst part.%,bench-%,$(filter part.%,$(.VARIABLES)))

.PHONY: bench-parts $(bench_part_targets)

# One after another, under `make -j` too.
bench-parts:
	$(if $(BENCH_DATA),$(if $(bench_workforce)$(bench_new_york)$(bench_has_shifts),,\
		$(error $(BENCH_DATA) holds no public instance. benchmark/README.md says what BENCH_DATA may hold)))
	@for part in $(BENCH_PARTS); do $(MAKE) --no-print-directory bench-$$part || exit; done
	@for part in $(BENCH_PARTS); do printf '# %s\n\n' $$part; cat $(BENCH_OUT)/$$part.md; echo; done \
		> $(BENCH_OUT)/$(BENCH_REPORT).md

$(bench_part_targets): bench-%:
	@$(MAKE) --no-print-directory bench $(part.$*) BENCH_REPORT=$*
