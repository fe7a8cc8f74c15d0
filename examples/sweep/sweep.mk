# What a kinder roster costs: one depot, solved at several values of one weight, and then compared.
#
#   make sweep
#   make sweep DEPOT=my/depot WEIGHT='rules.run.lone days off.weight' VALUES='10 60 300'
#
# WEIGHT is any key that --set takes. Each value starts from the pots of the one before: a schedule stays
# legal under another weight, and only its cost is counted again. A stopped sweep resumes.

DEPOT       ?= examples/depot
WEIGHT      ?= costs.start_change
VALUES      ?= 0 0.1 0.5 2 10
SWEEP_OUT   ?= results/sweep
SWEEP_FLAGS ?=

sweep_quoted   = '$(subst ','\'',$(1))'
sweep_roster   = $(SWEEP_OUT)/weight-$(1).parquet
sweep_rosters  = $(foreach value,$(VALUES),$(call sweep_roster,$(value)))
sweep_inputs   = echo $(call sweep_quoted,$(DEPOT) $(WEIGHT) $(SWEEP_FLAGS)); \
  find -L $(call sweep_quoted,$(DEPOT)) -type f ! -name '*.parquet*' ! -name '*.html' ! -name inputs \
    -exec cksum {} + 2>/dev/null | sort || true

.PHONY: sweep sweep-always
sweep: $(sweep_rosters)
	$(BIN)/bdrp-report $^ --private -o $(SWEEP_OUT)/comparison.html
	@$(BIN)/bdrp-report $^

# Rewritten only when a variable or a file of the depot changes, which puts every roster out of date.
$(SWEEP_OUT)/inputs: sweep-always
	@mkdir -p $(@D)
	@($(sweep_inputs)) | cmp -s - $@ || ($(sweep_inputs)) > $@

# The roster for the value $(1), from the pots of the roster $(2). After Ctrl-C a solver still writes its best
# so far, which must not pass for a finished result, so the file gets its name in a step of its own.
define sweep_step
$(call sweep_roster,$(1)): $(SWEEP_OUT)/inputs | $(2) $(INSTALLED_TO_RUN)
	$$(BIN)/bdrp-solve $$(call sweep_quoted,$$(DEPOT)) --set $$(call sweep_quoted,$$(WEIGHT)=$(1)) \
	  $(if $(2),--pots $(2)) $$(SWEEP_FLAGS) > $$@.part
	@mv $$@.part $$@
sweep_before := $(call sweep_roster,$(1))
endef
ifneq ($(filter sweep,$(MAKECMDGOALS)),)
ifneq ($(words $(VALUES)),$(words $(sort $(VALUES))))
$(error VALUES holds a value twice)
endif
$(if $(strip $(VALUES)),,$(error VALUES is empty. Give some, as in: VALUES='0 1 5'))
$(if $(findstring :,$(VALUES)),$(error VALUES cannot hold a colon, as each names a file. Give weights, not times))
sweep_before :=
$(foreach value,$(VALUES),$(eval $(call sweep_step,$(value),$(sweep_before))))
endif
