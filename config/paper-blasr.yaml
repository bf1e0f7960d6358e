# Laid over paper.yaml, this gives it the paper's own BLASR alignments: some 170 GB for chromosome 1.
#   ./run --configfile config/paper.yaml config/paper-blasr.yaml
name: paper-blasr

sources:
  mother:
    reads:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG004_NA24143_mother/PacBio_MtSinai_NIST/MtSinai_blasr_bam_GRCh37/hg004_gr37_{chromosome}.bam
  father:
    reads:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG003_NA24149_father/PacBio_MtSinai_NIST/MtSinai_blasr_bam_GRCh37/hg003_gr37_{chromosome}.bam
  child:
    reads:
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG002_NA24385_son/PacBio_MtSinai_NIST/MtSinai_blasr_bam_GRCh37/hg002_gr37_{chromosome}.bam
      # The son's seem to be withdrawn. These are the same reads, probably without qualities.
      - https://ftp-trace.ncbi.nlm.nih.gov/ReferenceSamples/giab/data/AshkenazimTrio/HG002_NA24385_son/PacBio_MtSinai_NIST/PacBio_minimap2_bam/HG002_PacBio_GRCh37.bam

md5:
  hg002_gr37_1.bam: 3fd34dc919f164e5a964e25e80ef6014
  hg002_gr37_20.bam: 3bb4ef5b9b1a3c36ec753a968facc62d
  hg002_gr37_22.bam: eaa9e363017a1128815ab4b37c3a9c12
  hg003_gr37_1.bam: d7b6c095656df3ac746c8cc8b3ec7c60
  hg003_gr37_20.bam: 1db87209916f39e79de2b89219865a28
  hg003_gr37_22.bam: 3ccd56c89560a60e76592a161a5c32d3
  hg004_gr37_1.bam: 181a07f3cd3e772a28764e259eebed48
  hg004_gr37_20.bam: c12063f394482f953a0e1ea02846b15b
  hg004_gr37_22.bam: c26a0d69d6c5357f360957406d648cae
