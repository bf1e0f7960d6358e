# The paper's study: chromosome 1 of the Genome in a Bottle Ashkenazi trio, real and simulated.
# The locations come from public indexes and listings. None has been requested by this workflow.
name: paper
datasets: [simulated, real]
chromosome: "1"
region: null
depth: 30

simulation:
  min_crossovers: 0
  chunks: 16

sources:
  reference:
    - https://ftp.1000genomes.ebi.ac.uk/vol1/ftp/technical/reference/human_g1k_v37.fasta.gz
    - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/release/references/GRCh37/hs37d5.fa.gz
  panel:
    - https://ftp.1000genomes.ebi.ac.uk/vol1/ftp/release/20130502/ALL.chr{chromosome}.phase3_shapeit2_mvncall_integrated_v5b.20130502.genotypes.vcf.gz
    - https://hgdownload.cse.ucsc.edu/gbdb/hg19/1000Genomes/phase3/ALL.chr{chromosome}.phase3_shapeit2_mvncall_integrated_v5a.20130502.genotypes.vcf.gz
  genetic_map:
    - http://mathgen.stats.ox.ac.uk/impute/1000GP_Phase3/genetic_map_chr{chromosome}_combined_b37.txt
    - https://github.com/odelaneau/shapeit4/raw/v4.2.2/maps/genetic_maps.b37.tar.gz
  phasing_label: 10X Genomics
  mother:
    calls:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/NIST_CallsIn2Technologies_05182015/HG004-multiall-fullcombine.vcf.gz
      - https://ftp.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/NIST_CallsIn2Technologies_05182015/HG004-multiall-fullcombine.vcf.gz
    reads:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG004_NA24143_mother/PacBio_MtSinai_NIST/MtSinai_blasr_bam_GRCh37/hg004_gr37_{chromosome}.bam
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG004_NA24143_mother/PacBio_MtSinai_NIST/PacBio_minimap2_bam/HG004_PacBio_GRCh37.bam
    phasing:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/10XGenomics_calls_08142015/NA24143_phased_variants.vcf.gz
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/10XGenomics_ChromiumGenome_LongRanger2.1_09302016/NA24143_hg19/NA24143_hg19_phased_variants.vcf.gz
  father:
    calls:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/NIST_CallsIn2Technologies_05182015/HG003-multiall-fullcombine.vcf.gz
      - https://ftp.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/NIST_CallsIn2Technologies_05182015/HG003-multiall-fullcombine.vcf.gz
    reads:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG003_NA24149_father/PacBio_MtSinai_NIST/MtSinai_blasr_bam_GRCh37/hg003_gr37_{chromosome}.bam
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG003_NA24149_father/PacBio_MtSinai_NIST/PacBio_minimap2_bam/HG003_PacBio_GRCh37.bam
    phasing:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/10XGenomics_calls_08142015/NA24149_phased_variants.vcf.gz
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/10XGenomics_ChromiumGenome_LongRanger2.1_09302016/NA24149_hg19/NA24149_hg19_phased_variants.vcf.gz
  child:
    calls:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/NIST_CallsIn2Technologies_05182015/HG002-multiall-fullcombine.vcf.gz
      - https://ftp.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/NIST_CallsIn2Technologies_05182015/HG002-multiall-fullcombine.vcf.gz
    reads:
      # The paper's files, which seem to be withdrawn; then the same reads, aligned by others.
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG002_NA24385_son/PacBio_MtSinai_NIST/MtSinai_blasr_bam_GRCh37/hg002_gr37_{chromosome}.bam
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG002_NA24385_son/PacBio_MtSinai_NIST/PacBio_minimap2_bam/HG002_PacBio_GRCh37.bam
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG002_NA24385_son/PacBio_MtSinai_NIST/Baylor_NGMLR_bam_GRCh37/HG002_PB_70x_RG_HP10XtrioRTG.bam
    phasing:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/10XGenomics_calls_08142015/NA24385_phased_variants.vcf.gz
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/analysis/10XGenomics_ChromiumGenome_LongRanger2.1_09302016/NA24385_hg19/NA24385_hg19_phased_variants.vcf.gz

md5:
  human_g1k_v37.fasta: 0ce84c872fc0072a885926823dcd0338
  hg002_gr37_1.bam: 3fd34dc919f164e5a964e25e80ef6014
  hg002_gr37_20.bam: 3bb4ef5b9b1a3c36ec753a968facc62d
  hg002_gr37_22.bam: eaa9e363017a1128815ab4b37c3a9c12
  hg003_gr37_1.bam: d7b6c095656df3ac746c8cc8b3ec7c60
  hg003_gr37_20.bam: 1db87209916f39e79de2b89219865a28
  hg003_gr37_22.bam: 3ccd56c89560a60e76592a161a5c32d3
  hg004_gr37_1.bam: 181a07f3cd3e772a28764e259eebed48
  hg004_gr37_20.bam: c12063f394482f953a0e1ea02846b15b
  hg004_gr37_22.bam: c26a0d69d6c5357f360957406d648cae
