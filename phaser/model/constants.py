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

# ---- All of a person's reads at one site

# Chances that a read shows the wrong allele, beyond what its own weight allows. A coarse grid.
NOISE_LEVELS = 0.0, 0.03, 0.15, 0.4
# Shares of reads that show allele 1 at a false call, on both haplotypes alike. A coarse grid.
FALSE_CALL_LEVELS = 0.02, 0.15, 0.3, 0.5, 0.7, 0.85, 0.98
# Bases that an indel and its repeat span: where each context after that of substitutions begins.
REPEAT_FLOORS = 1, 5, 8, 12
# Odds of the lowest noise against none, in each context, until the calls say more. They rise as
# the errors of real HiFi and nanopore reads do. Each further level is rarer by the tail, and a
# false call as rare as the last.
NOISE_BY_CONTEXT = 0.01, 0.03, 0.1, 0.3, 0.6
NOISE_TAIL = 1 / 3
# Sites: the weight of those odds, against the calls seen. Judged.
PRIOR_SITES = 20

# ---- Large variants

# Cost: the most that one read says of a large variant, for an aligner may misplace it. Judged.
SUREST_LARGE_ENTRY = 25
# Bases: how far along a tandem repeat an aligner may move a gap. Truvari's default allowance.
MOST_SHIFT = 500
# Shares of reads whose change in length is about the stated one, and only roughly so; and by what
# share of that length each is off, beyond the read's own errors. Judged.
LENGTH_SHARES, LENGTH_ERRORS = (0.8, 0.18), (0.02, 0.15)
# Share of reads whose change in length has nothing to do with either allele. Judged.
ODD_LENGTH = 0.02
# Costs, for a read without a gap that covers only part of where one might be: if the variant would
# hardly hide in that part, and if it might, as half of all insertions repeat their neighbourhood.
UNBROKEN_WEIGHTS = 12, 3
# Costs, for a read that is clipped at a breakpoint: by a long piece, and by a short one. Judged.
CLIP_WEIGHTS = 20, 10
# Cost of each edit between a read and a long allele. Low, since errors in repeats come together.
EDIT_WEIGHT = 8
# As NOISE_BY_CONTEXT, for structural variants, repeats, and alleles whose lengths differ by less
# than so many bases. Judged.
LARGE_NOISE_BY_CONTEXT, CLOSE_LENGTHS = (0.1, 0.1, 0.3), 5

# ---- Unreliable stretches

# Share of the genome, and mean bases: about those of the duplications that a reference lacks.
UNRELIABLE_SHARE, UNRELIABLE_LENGTH = 0.01, 10_000
# Chance that a call there has a phase at all. Inheritance may still place it, at a PQ of about 11.
TRUST_IF_UNRELIABLE = 0.92
# Chance of being unreliable down to which the fringe of such a stretch lowers PQ. Judged.
SUSPICION = 0.05
# Share of calls whose reads look clean even there; all other kinds are as common as one another.
CLEAN_AMONG_UNRELIABLE = 0.3
# Share of sites with a Mendelian conflict there. Set on the first 700 kb of CEPH's chromosome 1.
CONFLICTS_IF_UNRELIABLE = 0.2
# Cost: the most that one site says for a stretch. It takes a run to overcome the share above.
MOST_EVIDENCE_OF_SITE = 15
# Bases: calls closer than this, as in one tandem repeat, are misread together and count as one.
SHARED_NOISE = 200
# Times the usual depth. Reads of yet more copies fit neither haplotype, and are found by that.
PILED_COPIES = 1.5, 2, 3
# Cost: the most that depth says in one read's length, for it has other causes too. Judged.
MOST_EVIDENCE_OF_DEPTH = 30
# Bases: depth counts once in this length, however short the reads. Real Illumina depth drifts so.
SHARED_DEPTH = 3000
# Bases: copies differ more often, so a clean call this far from the last speaks against them.
LONE_CALL_GAP = 1000
# So many calls within so many bases are a crowd: 20 times what two human haplotypes differ by.
CROWD_CALLS, CROWD_LENGTH = 30, 1500
# Share of crowds that stray reads cause, and those reads' share of the depth. Judged.
UNRELIABLE_AMONG_CROWDS, STRAY_SHARE = 0.3, 0.25

# ---- Reads of another person

# Share of heterozygous calls at which they are homozygous: about a stranger's or a parent's, and
# the least that counts, which lies between a sibling's and what false calls cause.
HOMOZYGOUS_IN_ANOTHER, LEAST_HOMOZYGOUS_IN_ANOTHER = 0.5, 0.25
# Cost: the likelihood ratio on one contig from which the reads are left out. Judged.
LEAST_EVIDENCE_OF_ANOTHER = 30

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

# Chance that a call without a GQ is wrong, until the family's conflicts say more. Judged.
USUAL_ERROR_RATE = 1e-3
# Chances: the least for any call, and the most for one without a GQ. Judged.
ERROR_RATE_RANGE = 1e-5, 0.05
# Where each class of GQ after the first begins. What a class is worth is learned.
GQ_FLOORS = 5, 10, 15, 20, 30, 40, 60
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
# Bases. Where someone has no call, allele frequencies favour some inheritance states. Neighbours
# share their history, so the sites within this length count as one. On the CEPH quartet without its
# mother, 1,000 takes alike haplotypes for shared ones, and 15,000 is outweighed by wrong calls.
LINKED_LENGTH = 5_000

# ---- A reference panel. "Set" means on real 1000 Genomes haplotypes, each against 596 others.

# Jumps from one copied haplotype to another in a centimorgan. Set.
JUMPS_PER_CM = 3
# Centimorgans: the least between two steps, for gene conversion and a map's errors. Set.
LEAST_DISTANCE = 2e-3
# Chance that an allele differs from the copied one: by mutation, or a wrong call. Set.
COPYING_ERROR = 2e-3
# Mismatches in one step: more are as well explained by jumping away and back.
MOST_MISMATCHES = 2
# Cost up to which the model's odds hold, and the share of the rest that does. Set: moves that it
# puts at 20 to 40 were right once in 80.
PANEL_EXACT_COST, PANEL_DISCOUNT = 10, 0.6
# Factor on the doubt that a call is real, if the panel has its allele. Judged.
DOUBT_IF_KNOWN = 0.1
# Costs: the most that it says of a call, and of a link. Judged.
PANEL_SUREST_CALL, PANEL_SUREST_LINK = 40, 50
# Chance: reads and inheritance steer the search among the panel's haplotypes no harder than this.
SUREST_GUESS = 1e-4
# Share of the alleles that the panel leads one to expect: calls with more are a whole genome's.
LEAST_CALLED_SHARE = 0.5
# Bases: a longer gap between records was not called, whatever the calls are.
LONGEST_CALL_GAP = 50_000

# ---- A phased VCF among the inputs

# Cost of flipping a call of its sets, or switching between two. Phasers err once in 100 to 1,000.
GIVEN_PHASE_COST = 25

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
LEAST_GAIN_OF_ANCHOR = 2  # cost: by how much PAQ must beat PQ to be written
SURE_ENOUGH_TO_IMPUTE = 0.99
# Chance. Reads of one haplotype that all lack a new allele cast doubt on it, and yet place it.
LEAST_BELIEF_IN_MUTATION = 0.1
# Bases: two crossovers this close in one meiosis are a gene conversion, or bad calls.
CLOSEST_PAIR = 50_000
# Likelihood ratio: a crossover's interval ends where the data fit it this much worse than at best.
LEAST_FIT = 0.01
