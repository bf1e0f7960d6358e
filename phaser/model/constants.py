"""Every number of the default method's probability model; docs/method.md tells the model itself.

A cost is phred: -10 log10 of a chance. Each note ends with what set the value. "Judged" means
chosen by reasoning and checked on the benchmarks' simulated families, but not fitted to any data.
"""

import numpy as np

# ---- One read at one site

# Errors: the weight of what base qualities claim, against the errors seen. Judged.
PRIOR_EVENTS = 3
# Chance that a piece of a read has nothing to do with its window, and is random bases. Judged.
STRAY = 1e-3
# Cost: however clear its bases, a read may be misplaced. Judged.
SUREST_ENTRY = 35

# ---- Whole reads

# Cost for a read to change haplotypes, which limits what one alone can prove. Judged.
CHIMERA_COST = 45
# Weight between the places where it may: any sooner, overruling its entries is cheaper.
CHIMERA_SPACING = 60
# Costs: the most that pooled reads may prove of a call, and of a link. Both lie beyond the highest
# PQ, and keep the solver's sums within float32.
HEAVIEST_ENTRY, DEAREST_SWITCH = 70, 90
# Bits of the solver's table, for reads and inheritance states. Each doubles the time. Judged.
TABLE_BITS = 10

# ---- Called genotypes

# Chance that a call is wrong, until the family's conflicts say more; and its limits. Judged.
USUAL_ERROR_RATE = 1e-3
ERROR_RATE_RANGE = 1e-4, 0.05
# Chance: even a call with GQ 0 is the caller's best guess. Judged.
WORST_CALL = 0.3
# Share of wrong calls that show as a conflict, by the number of parents with a call. Judged.
DETECTED = np.array([0, 0.1, 0.17])
# Chance: reads are asked about a homozygous call that is wrong more often. Saves time only.
DOUBTFUL_CALL = 2e-3
# Cost of writing off a site that fits no inheritance. As dear as two wrong calls.
ARTEFACT_COST = 60
# Cost: combinations of genotypes this much less likely than a site's best are left out, for time.
SLACK = 40.0

# ---- Inheritance

# Cost: a flat stretch of a genetic map must not forbid a crossover. Judged.
DEAREST_CROSSOVER = 70
# Exponent. Where someone has no call, some inheritance states explain a site in more ways than
# others. Sites are far from independent in this: counted in full, a run of homozygosity in an
# absent parent would look as if all children had the same haplotype. Set on simulated sextets.
COUNTING = 0.1

# ---- Pruning the inheritance states of large families; tests/model/test_states.py bounds the loss

ALWAYS_EXACT_BITS = 2  # up to a quartet, or three generations, every state is visited
PLAUSIBLE = 1e-6  # chance: the least for a state that is kept
MOST_STATES = 32  # a site
# Two costs and a chance, all lenient: this model only has to keep what the full one might choose.
PRUNING_ERROR_COST = 23.0
PRUNING_CROSSOVER_COST = 35
LEAST_LIKELIHOOD = 1e-6

# ---- What is written. These are conventions, not estimates.

HIGHEST_PQ = 60  # float32 sums resolve no more
COIN_TOSS = 0.49  # chance: a link that is wrong so often is a tie, whatever --min-pq allows
ORIGIN_DOUBT = 0.05  # share of a set's calls that may have the wrong parent, where PO is 1
SURE_ENOUGH_TO_IMPUTE = 0.99
# Chance. Reads of one haplotype that all lack a new allele cast doubt on it, and yet place it.
LEAST_BELIEF_IN_MUTATION = 0.1
# Bases: two crossovers this close in one meiosis are a gene conversion, or bad calls.
CLOSEST_PAIR = 50_000
# Likelihood ratio: a crossover's interval ends where the data fit it this much worse than at best.
LEAST_FIT = 0.01
