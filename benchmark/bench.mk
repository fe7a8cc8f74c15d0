# `make bench` and `make bench-ablation`. benchmark/README.md describes the variables.

BENCH_OUT       ?= results/bench

# With none of these given, `make bench` runs the parts of parts.mk.
bench_choices   := INSTANCES METHODS FOLDER SHIFTS BUNDLED GENERATED
bench_is_chosen := $(filter-out undefined,$(foreach name,$(bench_choices),$(origin BENCH_$(name))))

# The shift scheduling benchmark: its own files Instance7.txt, or folders shifts_07 made from them.
ifdef BENCH_SHIFTS
bench_texts     := $(wildcard $(BENCH_SHIFTS)/Instance[1-9].txt $(BENCH_SHIFTS)/Instance[1-9][0-9].txt)
bench_folder_of  = $(BENCH_OUT)/instances/shifts_$(shell printf %02d $(patsubst Instance%.txt,%,$(notdir $(1))))
bench_converted := $(sort $(foreach text,$(bench_texts),$(call bench_folder_of,$(text))))
bench_shifts    := $(or $(bench_converted),$(sort $(wildcard $(BENCH_SHIFTS)/shifts_[0-9][0-9])))
BENCH_INSTANCES ?= $(bench_shifts)
BENCH_METHODS   ?= shifts
BENCH_SEEDS     ?= 1
BENCH_REFERENCE ?= benchmark/shifts_best.csv
BENCH_REPORT    ?= shifts
endif

BENCH_METHODS   ?= default quick compact-highs cp-sat
BENCH_ABLATION  ?= hybrid no-crossover no-pots restarts
BENCH_SEEDS     ?= 1 2 3
BENCH_BUNDLED   ?= $(bench_p80)
BENCH_GENERATED ?= alike_36x28 alike_360x28 alike_36x98 varied_36x28 varied_360x28
BENCH_REFERENCE ?=
BENCH_REPORT    ?= summary
BENCH_GIVE_UP   ?= 900
BENCH_CPSAT     ?= $(BENCH_OUT)/cpsat-venv
BENCH_WARM_UP   ?= bdrp-parse P80_2 | bdrp-cg --iterations 2 | bdrp-ga --iterations 2
ifdef BENCH_FOLDER
BENCH_INSTANCES ?= $(patsubst %/instance.toml,%,$(sort $(wildcard $(BENCH_FOLDER)/*/instance.toml)))
else
BENCH_INSTANCES ?= $(BENCH_BUNDLED) $(BENCH_GENERATED)
endif

include benchmark/methods.mk
include benchmark/parts.mk

bench_path    = PATH="$(abspath $(BIN)):$$PATH"
bench_made   := $(addprefix $(BENCH_OUT)/instances/,$(filter alike_% varied_% salaried_%,$(BENCH_INSTANCES)))
bench_paths  := $(patsubst %/,%,$(BENCH_INSTANCES))
bench_source  = $(firstword $(filter %/$(1),$(bench_paths) $(bench_made) $(bench_shifts)) $(1))
bench_ready  := bench-warm-up $(addsuffix /instance.toml,$(bench_made) $(bench_converted)) \
                $(if $(filter cp-sat,$(BENCH_METHODS)),$(BENCH_CPSAT)/installed)
bench_runs   := $(foreach instance,$(notdir $(bench_paths)),$(foreach method,$(BENCH_METHODS),\
                $(foreach seed,$(BENCH_SEEDS),$(BENCH_OUT)/runs/$(method)/$(instance)/$(seed).json)))

.PHONY: bench bench-ablation bench-warm-up bench-always

ifeq ($(bench_is_chosen),)
bench: bench-parts
else
bench: $(bench_runs) | $(INSTALLED)
	$(if $^,,$(error nothing to run. Check BENCH_FOLDER, BENCH_SHIFTS, BENCH_INSTANCES, BENCH_METHODS and BENCH_SEEDS))
	@"$(PYTHON)" -m benchmark.summary -o $(BENCH_OUT)/$(BENCH_REPORT) \
		$(if $(BENCH_REFERENCE),--reference $(BENCH_REFERENCE)) $^
endif

bench-ablation:
	@$(MAKE) --no-print-directory bench BENCH_METHODS="$(BENCH_ABLATION)" BENCH_REPORT=ablation

# Compiles the usual kernels. A run that has to compile others is made again.
bench-warm-up: | $(INSTALLED)
	@export $(bench_path); { $(BENCH_WARM_UP); } > /dev/null

# A method's script is rewritten only when its text changes, and only then are its runs out of date.
.PRECIOUS: $(BENCH_OUT)/methods/%.sh
$(BENCH_OUT)/methods/%.sh: bench-always
	$(if $(method.$*),,$(error benchmark/methods.mk has no method $*))
	@mkdir -p $(@D)
	@echo '$(method.$*)' | cmp -s - $@ || echo '$(method.$*)' > $@

define bench_rule
$(filter $(BENCH_OUT)/runs/$(1)/%,$(bench_runs)): $(BENCH_OUT)/methods/$(1).sh | $(bench_ready)
	@$$(bench_path) "$$(PYTHON)" -m benchmark.measure $$< "$$(call bench_source,$$(notdir $$(@D)))" \
		$$(basename $$(@F)) -o $$@ --give-up $$(BENCH_GIVE_UP)
endef
$(foreach method,$(BENCH_METHODS),$(eval $(call bench_rule,$(method))))

$(BENCH_OUT)/instances/%/instance.toml: | $(INSTALLED)
	"$(PYTHON)" -m benchmark.generate $(@D)

define bench_conversion
$(call bench_folder_of,$(1))/instance.toml: $(1) benchmark/shifts.py | $(INSTALLED)
	"$$(PYTHON)" -m benchmark.shifts $$< $$(@D)
endef
$(foreach text,$(bench_texts),$(eval $(call bench_conversion,$(text))))

$(BENCH_CPSAT)/installed: benchmark/requirements-cpsat.txt | $(INSTALLED)
	"$(PYTHON)" -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet -r $<
	touch $@
