# The counterparts of the paper's Tables 1 and 2, with our default and the SearchCol loop beside them.
#
#   make -j2 experiments                     all eleven synthetic P80 look-alikes, within an hour
#   make -j2 experiments LIMITS=paper        with the paper's own limits: up to 2.5 hours an instance
#   make experiments INSTANCES=my/depot      bundled names, or folders
#
# Every file is a target, so a stopped run resumes. A changed variable makes again only what it bears on.

INSTANCES ?= $(addprefix P80_,0 1 2 3 4 5 6 7 8 9 10)
RESULTS   ?= results/experiments
SEED      ?= 0
RUNS      ?= 10
LIMITS    ?= short
PLOTTED   ?= $(notdir $(firstword $(experiment_sources)))

# Column generation goes on until the master is within 1% of its own bound, or its time is up.
ifeq ($(LIMITS),short)
CG1_LIMIT ?= --gap 1 --time-limit 170
CG2_LIMIT ?= --gap 1 --time-limit 170
MIP_LIMIT ?= --time-limit 30
else ifeq ($(LIMITS),paper)
CG1_LIMIT ?= --time-limit 1800
CG2_LIMIT ?= --time-limit 1800
MIP_LIMIT ?= --time-limit 5400
else ifneq ($(filter experiments,$(MAKECMDGOALS)),)
$(error LIMITS must be short or paper)
endif
GA_LIMIT         ?=
SEARCHCOL_LIMIT  ?= --iterations 5
DEFAULT_CG_LIMIT ?=
DEFAULT_GA_LIMIT ?=

# What makes each file. Every command keeps to one core, so that `make -j` shares the machine fairly.
experiment_flags          = --seed $(SEED) --jobs 1 --quiet
experiment.pots-ga1       = bdrp-cg --preset ga1 $(CG1_LIMIT)
experiment.pots-ga2       = bdrp-cg --preset ga2 $(CG2_LIMIT)
experiment.pots-default   = bdrp-cg $(DEFAULT_CG_LIMIT)
experiment.roster-mip     = bdrp-mipsearch $(MIP_LIMIT)
experiment.roster-ga1     = bdrp-ga --preset paper --runs $(RUNS) $(GA_LIMIT)
experiment.roster-ga2     = $(experiment.roster-ga1)
experiment.roster-loop    = bdrp-searchcol --preset paper $(SEARCHCOL_LIMIT)
experiment.roster-default = bdrp-ga $(DEFAULT_GA_LIMIT)

experiment_scripts := $(dir $(lastword $(MAKEFILE_LIST)))
experiment_sources  = $(patsubst %/,%,$(INSTANCES))
experiment_folders  = $(addprefix $(RESULTS)/,$(notdir $(experiment_sources)))
experiment_methods  = mip ga1 ga2 loop default
experiment_rosters  = $(foreach folder,$(1),$(experiment_methods:%=$(folder)/roster-%.parquet))

# Rewrites the target only when its text changes, so that only then is what depends on it out of date.
experiment_note = mkdir -p $(@D); echo '$(1)' | cmp -s - $@ || echo '$(1)' > $@

.PHONY: experiments experiments-always
experiments: $(addprefix $(RESULTS)/,tables.md comparison.txt convergence.png)
	@cat $<

$(RESULTS)/tables.md: $(call experiment_rosters,$(experiment_folders)) $(RESULTS)/notes/instances \
		$(addprefix $(experiment_scripts),tables.py results.py)
	$(PYTHON) $(experiment_scripts)tables.py $(experiment_folders) > $@

$(RESULTS)/comparison.txt: $(call experiment_rosters,$(experiment_folders)) $(RESULTS)/notes/instances
	COLUMNS=240 $(BIN)/bdrp-report $(filter %.parquet,$^) -o $@

$(RESULTS)/convergence.png: $(call experiment_rosters,$(RESULTS)/$(PLOTTED)) $(RESULTS)/notes/instances \
		$(addprefix $(experiment_scripts),convergence.py results.py)
	$(PYTHON) $(experiment_scripts)convergence.py $(RESULTS)/$(PLOTTED) $@

$(RESULTS)/notes/instances: experiments-always
	@$(call experiment_note,$(INSTANCES); plotted: $(PLOTTED))

# An instance's files are those of its folder. A bundled one has none, and does not change.
define experiment_instance
$(RESULTS)/$(notdir $(1))/instance.parquet: $(wildcard $(1)/*) | $(INSTALLED)
	@mkdir -p $$(@D)
	$(BIN)/bdrp-parse $(1) --quiet -o $$@
endef
$(foreach source,$(experiment_sources),$(eval $(call experiment_instance,$(source))))

# The file $(1) from the file $(2). After Ctrl-C a solver still writes its best so far, which must not
# pass for a finished result, so the file gets its name in a step of its own.
define experiment_step
$(RESULTS)/notes/$(1): experiments-always
	@$$(call experiment_note,$$(experiment.$(1)) $$(experiment_flags))

$(experiment_folders:%=%/$(1).parquet): %/$(1).parquet: %/$(2).parquet $(RESULTS)/notes/$(1)
	$(BIN)/$$(experiment.$(1)) $$(experiment_flags) $$< -o $$@.part
	@mv $$@.part $$@
endef
$(eval $(call experiment_step,pots-ga1,instance))
$(eval $(call experiment_step,pots-ga2,instance))
$(eval $(call experiment_step,pots-default,instance))
$(eval $(call experiment_step,roster-mip,pots-ga2))
$(eval $(call experiment_step,roster-ga1,pots-ga1))
$(eval $(call experiment_step,roster-ga2,pots-ga2))
$(eval $(call experiment_step,roster-loop,pots-ga2))
$(eval $(call experiment_step,roster-default,pots-default))
