"""The numbers that decide what `phaser phase` concludes; docs/method.md tells the model itself.

A cost is phred: -10 log10 of a chance. "Judged" means chosen by reasoning and checked on the
benchmarks, but not fitted to any data. Sizes of buffers and windows stand beside their kernels.
"""

from dataclasses import dataclass

Floats = tuple[float, ...]


@dataclass(frozen=True)
class Parameters:
    # ---- The survey

    # Bases in a tile, the tiles whose calls are looked at, and the most records of each.
    tile_length: int = 65_536
    surveyed_tiles: int = 128
    tile_records: int = 500
    # Reads are looked at in the first of these, up to so many tiles and records at the least.
    read_tiles: int = 24
    read_records: int = 2000

    # ---- One read at one site

    # Pieces of reads from which a contig learns their error rates, and in how many rounds.
    training_segments: int = 2000
    training_rounds: int = 4
    # Errors: the weight of what base qualities claim, against the errors seen. Judged.
    prior_events: float = 3
    # Chance that a piece of a read has nothing to do with its window, and is random bases. Judged.
    stray: float = 1e-3
    # Cost: however clear its bases, a read may be misplaced. Judged.
    surest_entry: float = 35

    # ---- All of a person's reads at one site

    # Reads over a site in a person's draft; and rounds of mending it by all the others.
    draft_coverage: int = 5
    draft_rounds: int = 8
    # Chances that a read shows the wrong allele, beyond what its own weight allows. A coarse grid.
    noise_levels: Floats = 0.0, 0.03, 0.15, 0.4
    # Shares of reads that show allele 1 at a false call, on both haplotypes alike. A coarse grid.
    false_call_levels: Floats = 0.02, 0.15, 0.3, 0.5, 0.7, 0.85, 0.98
    # Bases that an indel and its repeat span: where each context after substitutions begins.
    repeat_floors: Floats = 1, 5, 8, 12
    # Odds of the lowest noise against none, in each context, until the calls say more. They rise as
    # the errors of real HiFi and nanopore reads do. Each further level is rarer by the tail, and a
    # false call as rare as the last.
    noise_by_context: Floats = 0.01, 0.03, 0.1, 0.3, 0.6
    noise_tail: float = 1 / 3
    # Sites: the weight of those odds, against the calls seen. Judged.
    prior_sites: float = 20

    # ---- Large variants

    # Cost: the most that one read says of a large variant, for an aligner may misplace it. Judged.
    surest_large_entry: float = 25
    # Bases: how far along a tandem repeat an aligner may move a gap. Truvari's default allowance.
    most_shift: int = 500
    # Shares of reads whose change in length is about the stated one, and only roughly so; and by
    # what share of that length each is off, beyond the read's own errors. Judged.
    length_shares: Floats = 0.8, 0.18
    length_errors: Floats = 0.02, 0.15
    # Share of reads whose change in length has nothing to do with either allele. Judged.
    odd_length: float = 0.02
    # Costs, for a read without a gap that covers only part of where one might be: if the variant
    # would hardly hide in that part, and if it might, as half of all insertions repeat their flank.
    unbroken_weights: Floats = 12, 3
    # Costs, for a read that is clipped at a breakpoint: by a long piece, and by a short one.
    clip_weights: Floats = 20, 10
    # Chance that a read shows a homozygous indel nearby: its gap may lie outside the region.
    homozygous_shown: float = 0.9
    # Cost of each edit between a read and a long allele. Low, as errors in repeats come together.
    edit_weight: float = 8
    # As noise_by_context, for structural variants, repeats, and alleles whose lengths differ by
    # less than so many bases. Judged.
    large_noise_by_context: Floats = 0.1, 0.1, 0.3
    close_lengths: int = 5

    # ---- Unreliable stretches

    # Share of the genome, and mean bases: about those of the duplications that a reference lacks.
    unreliable_share: float = 0.01
    unreliable_length: float = 10_000
    # Chance that a call there has a phase at all. Inheritance may place it, at a PQ of about 11.
    trust_if_unreliable: float = 0.92
    # Chance of being unreliable down to which the fringe of such a stretch lowers PQ. Judged.
    suspicion: float = 0.05
    # Share of the calls there whose reads fit no two haplotypes, beyond the sample's usual. A
    # copy's own differences look clean, and may far outnumber the person's.
    misfits_if_unreliable: float = 0.05
    # Share of sites with a Mendelian conflict there. Set on the first 700 kb of CEPH's chr1.
    conflicts_if_unreliable: float = 0.2
    # Cost: the most that one site says for a stretch. It takes a run to overcome the share above.
    most_evidence_of_site: float = 15
    # Bases: calls closer than this, as in one tandem repeat, go wrong together and count as one.
    shared_noise: float = 200
    # Calls on each side over which their density is taken.
    crowd_calls: int = 4
    # Bases in which depth and density count once, and the cost of the share of the sample that is
    # as deep, or as crowded, at which they speak neither way.
    pile_length: float = 3000
    usual_rarity: float = 7
    # Times the usual depth: anything deeper is a target, or a repeat that other signs will show.
    most_copies: float = 3

    # ---- Reads of another person

    # Share of heterozygous calls at which they are homozygous: about a stranger's or a parent's.
    # A person's own are so at false calls, and a few stray reads have the other allele.
    homozygous_in_another: float = 0.5
    false_calls: float = 0.1
    stray_reads: float = 0.01
    # Shares that one allele may have of a person's reads all over a tile. All but the first cost.
    allele_shares: Floats = 0.5, 0.7, 0.85, 0.95
    skew_cost: float = 10
    # Cost: the likelihood ratio that settles it either way, and the most that one tile gives.
    least_evidence_of_another: float = 30

    # ---- Whole reads

    # Cost for a read to change haplotypes, which limits what one alone can prove. Judged.
    chimera_cost: float = 45
    # Weight between the places where it may: any sooner, overruling its entries is cheaper.
    chimera_spacing: float = 60
    # Costs: the most that pooled reads may prove of a call, and of a link. Both lie beyond the
    # highest PQ, and keep the solver's sums within float32.
    heaviest_entry: float = 70
    dearest_switch: float = 90
    # Bits of the solver's table, for reads and inheritance states. Each doubles the time. Judged.
    table_bits: int = 10

    # ---- Called genotypes

    # Chance that a call without a GQ is wrong, until the family's conflicts say more. Judged.
    usual_error_rate: float = 1e-3
    # Chances: the least for any call, and the most for one without a GQ. Judged.
    error_rate_range: Floats = 1e-5, 0.05
    # Where each class of GQ after the first begins. What a class is worth is learned.
    gq_floors: Floats = 5, 10, 15, 20, 30, 40, 60
    # Chance: even a call with GQ 0 is the caller's best guess. Judged.
    worst_call: float = 0.3
    # Share of wrong calls that show as a conflict, by the number of parents with a call. Judged.
    detected: Floats = 0, 0.1, 0.17
    # Chance: reads are asked about a homozygous call that is wrong more often. Saves time only.
    doubtful_call: float = 2e-3
    # Cost by which a new allele is likelier than the best of calls being wrong. Judged.
    mutation_lead: float = 3
    # Cost of writing off a site that fits no inheritance. As dear as two wrong calls.
    artefact_cost: float = 60
    # Cost: combinations of genotypes this much less likely than a site's best are left out.
    slack: float = 40

    # ---- Inheritance

    # Cost: a flat stretch of a genetic map must not forbid a crossover. Judged.
    dearest_crossover: float = 70
    # Bases. Where someone has no call, allele frequencies favour some inheritance states.
    # Neighbours share their history, so the sites within this length count as one. On the CEPH
    # quartet without its mother, 1,000 takes alike haplotypes for shared ones, and 15,000 is
    # outweighed by wrong calls.
    linked_length: float = 5_000

    # ---- Pruning the states of large families; tests/model/test_states.py bounds the loss

    always_exact_bits: int = 2  # up to a quartet, or three generations, every state is visited
    plausible: float = 1e-6  # chance: the least for a state that is kept
    most_states: int = 32  # a site
    # Two costs and a chance, all lenient: this model only has to keep what the full one may choose.
    pruning_error_cost: float = 23
    pruning_crossover_cost: float = 35
    least_likelihood: float = 1e-6

    # ---- A reference panel. "Set" means on real 1000 Genomes haplotypes, each against 596 others.

    # Jumps from one copied haplotype to another in a centimorgan. Set.
    jumps_per_cm: float = 3
    # Centimorgans: the least between two steps, for gene conversion and a map's errors. Set.
    least_distance: float = 2e-3
    # A step ends after so many centimorgans, or homozygous sites.
    longest_step: float = 0.02
    most_sites_a_step: int = 50
    # Chance that an allele differs from the copied one: by mutation, or a wrong call. Set.
    copying_error: float = 2e-3
    # Mismatches in one step: more are as well explained by jumping away and back.
    most_mismatches: int = 2
    # Steps that a window is for, and those that it also sees on either side.
    window_steps: int = 150
    window_margin: int = 60
    # Haplotypes chosen for a window, whose square is the size of its table; and paths drawn there.
    chosen_haplotypes: int = 96
    drawn_paths: int = 64
    # Cost up to which the model's odds hold, and the share of the rest that does. Set: moves that
    # it puts at 20 to 40 were right once in 80.
    panel_exact_cost: float = 10
    panel_discount: float = 0.6
    # Factor on the doubt that a call is real, if the panel has its allele. Judged.
    doubt_if_known: float = 0.1
    # Costs: the most that it says of a call, and of a link. Judged.
    panel_surest_call: float = 40
    panel_surest_link: float = 50
    # The least PQ of the links by which reads and inheritance steer the search among the panel's
    # haplotypes, and the least chance that they leave to any other phase.
    guess_pq: float = 6
    surest_guess: float = 1e-4
    # Share of new haplotypes: someone with less is not worth a bit of the solver's table.
    least_new_share: float = 0.2
    # Share of the alleles that the panel leads one to expect: calls with more are a whole genome's.
    least_called_share: float = 0.5
    # Bases: a longer gap between records was not called, whatever the calls are.
    longest_call_gap: float = 50_000

    # ---- A phased VCF among the inputs

    # Cost of flipping a call of its sets, or switching between two. Phasers err once in 100-1,000.
    given_phase_cost: float = 25

    # ---- Checks of parents, twins and sexes

    # Calls with a lower GQ are wrong too often to count in full.
    poor_gq: float = 20
    poor_weight: float = 0.25
    # Where there are enough calls with this GQ, a parent is judged by those alone.
    good_gq: float = 30
    enough_good_calls: int = 200
    least_conflicts: int = 20
    # Sites at which a child and a wrong parent have no allele in common: the least share of a
    # stranger's, beyond the other parent's. An uncle has half, and so may noisy calls.
    unlike_parent: float = 0.3
    most_noise: float = 0.45
    # Share of a child's calls: so many clean new alleles come from a parent who is not there.
    most_mutations: float = 0.01
    # Bases over which relatives' sharing of haplotypes is as good as independent.
    shared_length: float = 30e6
    # Kinship: the least difference from the PED's. That of a half and a full sibling is 0.125.
    least_kinship_gap: float = 0.07
    # Siblings without a parent's calls may need so many crossovers for each that the map expects,
    # and for each of ten more that bad regions cause.
    most_crossovers: float = 4
    # Standard errors from which any measure of a sample is a finding.
    significance: float = 4.5
    # Shares of the sites at which a family varies. Siblings differ at about a third of them where
    # they share one haplotype, and two call sets of one person at well under the first figure.
    most_differing: float = 0.05
    differing_in_run: float = 0.15
    # A run of differences needs so many sites beyond that share, and this share of the contig:
    # anything shorter may be a badly called region.
    least_differences: float = 10
    shortest_differing_run: float = 0.02
    # Sites and bases: on less than this, too many ordinary siblings are the same.
    least_twin_sites: int = 100
    least_twin_span: int = 1_000_000
    # Over half of a woman's variants on X are heterozygous; callers give a man a few percent.
    most_heterozygous_in_male: float = 0.25
    least_heterozygous_in_female: float = 0.1
    least_x_heterozygous: int = 20
    least_x_variants: int = 40
    # Bases: a woman is hardly homozygous for so long by chance.
    shortest_single_x: int = 5_000_000
    # Bases: in an unknown build, a shorter piece of X may be pseudoautosomal.
    longest_pseudoautosomal: int = 10_000_000

    # ---- Files merged from single samples

    # The fewest missing calls that show it; and the chance that one is no 0/0, until the conflicts
    # say more.
    least_blank_calls: int = 20
    blank_error_rate: float = 0.01

    # ---- Allele depths

    # Reads: deeper sites are scaled down to this, for their biases outweigh their counting error.
    most_depth: int = 60
    # Cost: a read that shows an allele less surely is not counted.
    counted_entry: float = 10
    # Share of the reads that show the other allele at a homozygous call, and of the sites that fit
    # no genotype. Judged.
    misread_share: float = 0.005
    odd_sites: float = 0.02
    # Share of the reads: less contamination cannot be told from what paralogues do to real calls.
    least_contamination: float = 0.03
    # And more cannot be told from heterozygous calls; nor any, at less than this depth.
    most_contamination: float = 0.4
    least_depth_of_mixture: float = 8
    # Bases: the depths within this length may all come from the same few reads.
    balance_window: int = 250_000
    # Share of the reads, beyond a half, that one parent's alleles have in the faintest mosaic; and
    # the cost of the likelihood ratio that it takes, somewhere in a genome.
    least_imbalance: float = 0.025
    least_evidence_of_imbalance: float = 80
    # Share of the cells: a gain in more of them is a trisomy.
    least_trisomy: float = 0.8
    # Where one parent is heterozygous, so is the child half of the time. This is too often.
    most_heterozygous: float = 0.6

    # ---- De novo variants. These four are chances for a base.

    mutation_rate: float = 2.4e-8  # in a person
    heterozygosity: float = 1e-3
    # Of artefacts that everyone's reads share, and of those in one sample. Judged.
    shared_artefacts: float = 1e-5
    own_artefacts: float = 2.4e-8
    # Shares of the reads with the allele: at those, and at a true call, for reads favour REF.
    artefact_shares: Floats = 0.04, 0.1, 0.2, 0.3
    heterozygous_share: float = 0.48

    # ---- Disomies and deletions

    least_lead: int = 5  # sites in favour, beyond those against
    most_against: float = 1 / 3  # for each in favour
    # Share of the sites that speak for one inside it. Wrong calls are set against this.
    conflicts_in_disomy: float = 0.1
    # Wrong calls in a long run of homozygosity meet no site against them, but are far sparser.
    least_conflict_share: float = 0.02
    # Bases. Paralogues that vary in number mimic shorter stretches, but with heterozygous calls.
    long_disomy: int = 1_000_000
    # Shares of the calls that are heterozygous: the most in a shorter deletion, and the least in a
    # heterodisomy, where it is about half, as anywhere else.
    most_false_calls: float = 0.03
    least_heterozygous_share: float = 0.15
    # With one parent's calls, only a long lack of conflicts speaks against heterodisomy. In one
    # there are 3 or 4 heterozygous calls for each conflict, and elsewhere hundreds.
    heterozygous_weight_in_duo: float = 0.03
    # Heterodisomy has a third as many conflicts as isodisomy, and a wrong call of either of two
    # people speaks against it.
    difference_weight: float = 0.5
    # Share of a contig's sites that counts as all of it.
    nearly_all: float = 0.9
    # Of the usual depth: a deletion has half, and a disomy all. In between, nothing is said.
    most_depth_of_deletion: float = 0.7
    least_depth_of_disomy: float = 0.8
    least_usual_depth: float = 4
    # Bases. Everyone has shorter deletions, and so they draw no warning; disomies are longer.
    shortest_notable: int = 100_000
    # Heterodisomy on so many chromosomes, or of so much of the run, is a wrong sample.
    many_contigs: int = 3
    most_of_the_run: float = 0.75

    # ---- What is written. These are conventions, not estimates.

    # Share of a set's calls that may have the wrong parent, where PO is 1.
    origin_doubt: float = 0.05
    # Chance from which a call counts as sound: its parent of origin is stated, and an unreliable
    # stretch lets it go.
    sound_call: float = 0.95
    # Share of a sample's heterozygous calls that may be given up without a warning.
    most_given_up: float = 0.05
    least_gain_of_anchor: float = 2  # cost: by how much PAQ must beat PQ to be written
    sure_enough_to_impute: float = 0.99
    # Chance. Reads of one haplotype that all lack a new allele cast doubt on it, and yet place it.
    least_belief_in_mutation: float = 0.1
    # Bases: two crossovers this close in one meiosis are a gene conversion, or bad calls.
    closest_pair: float = 50_000
    # Likelihood ratio: a crossover's interval ends where the data fit it this much worse.
    least_fit: float = 0.01


DEFAULTS = Parameters()
