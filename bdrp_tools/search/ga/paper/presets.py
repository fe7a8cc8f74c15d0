"""The settings of section 5."""

from bdrp_tools.search.ga.settings import GaSettings

GA_PRESETS = {
    "paper": GaSettings(
        population=200,
        crossover="two-point",
        crossover_rate=80,
        mutation_rate=15,
        gene_rate=None,
        stall=5000,
        generations=None,
        close_enough=0,
        improvement=False,
        elitism=False,
        uniform_share=40,
        biased_share=30,
        rounded_share=10,
        first_share=10,
        last_share=10,
    ),
}
